//! Scanning with a lexer that was compiled at run time.

use std::fmt;
use std::ops::Range;

use crate::grammar::Effect;
use crate::interpret::Program;
use crate::Compiled;

/// An item of [`Compiled::scan`].
#[derive(Clone)]
pub struct Lexeme {
    program: Program,
    /// The index of its action in the program.
    action: Option<usize>,
    span: Range<usize>,
}

impl Compiled {
    /// The items of `text`, which are those that `lexgen run` lists. It follows `=>` actions, and runs no code.
    ///
    /// ```
    /// let lexer = lexgen_core::compile("%%\n\" \" => skip\n[0-9]+ => Int\n")?;
    /// let items: Vec<_> = lexer.scan("12 x").collect();
    /// assert_eq!((items[0].rule(), items[0].token(), items[0].span()), (Some(2), Some("Int"), 0..2));
    /// assert_eq!((items[1].rule(), items[1].token(), items[1].span()), (None, None, 3..4));
    /// # Ok::<(), lexgen_core::Error>(())
    /// ```
    pub fn scan<'t>(&self, text: &'t str) -> impl Iterator<Item = Lexeme> + use<'t> {
        let grammar = self.unit.grammar();
        let program = self.program.get_or_init(|| Program::new(grammar, &self.unit.automata, false)).clone();
        let (mut chars, mut bytes) = match grammar.options.bytes {
            true => (None, Some(program.lexer(text.as_bytes()).spanned())),
            false => (Some(program.lexer(text).spanned()), None),
        };
        std::iter::from_fn(move || {
            let (action, span) = match &mut chars {
                Some(lexer) => lexer.next().map(|(item, span)| (item.ok().map(|found| found.0), span))?,
                None => bytes.as_mut()?.next().map(|(item, span)| (item.ok().map(|found| found.0), span))?,
            };
            Some(Lexeme { program: program.clone(), action, span })
        })
    }
}

impl Lexeme {
    /// The number of its rule, from 1; 0 for an `<<EOF>>` or `<<UNMATCHED>>` rule; `None` if no rule matches.
    pub fn rule(&self) -> Option<usize> {
        self.action.map(|index| if index < self.program.rules() { index + 1 } else { 0 })
    }

    /// The name of its token, if its action names one.
    pub fn token(&self) -> Option<&str> {
        match &self.program.action(self.action?).effect {
            Effect::Token(name) => Some(name),
            _ => None,
        }
    }

    /// Where it is in the text, in bytes.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }
}

impl fmt::Debug for Lexeme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Lexeme")
            .field("rule", &self.rule())
            .field("token", &self.token())
            .field("span", &self.span)
            .finish()
    }
}
