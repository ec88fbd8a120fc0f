//! The driver, run on tables in memory. It follows each rule's `=>` action and runs no code.

mod groups;
mod machine;
mod token;
mod views;

use std::io::Read;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

pub(crate) use self::groups::find_groups;
pub use self::groups::{groups, named};
pub use self::token::Matched;
use self::views::char_map;
use crate::automata::Automata;
use crate::grammar::{Action, Effect, Grammar};
use crate::limits::Limits;
use crate::runtime::private::{self as rt, code};
use crate::runtime::{Lexer, Lexgen, Source, Span, Stream};
use crate::tables::{Codes, Layout};

/// A lexer's tables and actions. It is the extras of the lexer that runs it.
#[derive(Clone)]
pub struct Program(Arc<Data>);

struct Data {
    layout: Layout,
    /// The action of each of [`outcomes`].
    actions: Vec<Action>,
    /// The number in the grammar of the action of each rule.
    numbers: Vec<usize>,
    chains_endings: bool,
    steps: AtomicUsize,
    /// Whether each action has code that may steer the scan, and the first such that has matched.
    steers: Vec<bool>,
    passed: OnceLock<usize>,
}

/// The action of each rule, then of each mode's end-of-input rule, and then of each mode's for unmatched text.
pub fn outcomes(grammar: &Grammar) -> Vec<Option<&Action>> {
    let rules = grammar.rules.iter().map(|rule| Some(rule.action));
    let modes =
        grammar.modes.iter().map(|mode| mode.eof).chain(grammar.modes.iter().map(|mode| mode.unmatched));
    rules.chain(modes).map(|action| Some(&grammar.actions[action?])).collect()
}

/// Whether an action's code may move the cursor or change the mode: it calls what does, or hands the lexer on.
fn may_steer(action: &Action) -> bool {
    const METHODS: [&str; 9] = ["less", "more", "bump", "try_bump", "begin", "push", "pop", "reject", "next"];
    const FLEX: [&str; 9] =
        ["yyless", "yymore", "BEGIN", "REJECT", "unput", "input", "yyinput", "yy_push_state", "yy_pop_state"];
    let words: Vec<&str> = action.code.iter().flat_map(|code| code.split(' ')).collect();
    let steers = |words: &[&str]| {
        matches!(words, ["lex", ".", method] if METHODS.contains(method))
            || matches!(words, ["(" | "," | "*", "lex", ")" | "," | "="])
    };
    words.windows(3).any(steers) || words.iter().any(|word| FLEX.contains(word))
}

impl std::fmt::Debug for Program {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Program").finish_non_exhaustive()
    }
}

impl PartialEq for Program {
    fn eq(&self, other: &Program) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Program {
    /// With `all`, the text that rules drop is yielded too.
    pub fn new(grammar: &Grammar, automata: &Automata, all: bool) -> Program {
        let actions = outcomes(grammar);
        let steers: Vec<bool> = actions.iter().map(|action| action.is_some_and(may_steer)).collect();
        // Each rule has two codes: the first for a plain token, the second for one with more to do.
        let code = |(index, action): (usize, &Option<&Action>)| {
            let action = (*action)?;
            Some(match (&action.effect, action.change) {
                _ if steers[index] => code::FIRST_ACTION + 2 * index + 1,
                (Effect::Skip, None) if !all => code::SKIP,
                (Effect::More | Effect::Fail(_), _) | (_, Some(_)) => code::FIRST_ACTION + 2 * index + 1,
                (Effect::Token(_), _) if action.code.is_some() => code::FIRST_ACTION + 2 * index + 1,
                _ => code::FIRST_ACTION + 2 * index + usize::from(!action.groups.is_empty()),
            })
        };
        let mut rules: Vec<Option<usize>> = actions.iter().enumerate().map(code).collect();
        let fallbacks = rules.split_off(grammar.rules.len() + grammar.modes.len());
        let eofs = rules.split_off(grammar.rules.len());
        let codes = Codes {
            rules: rules.into_iter().flatten().collect(),
            eofs,
            fallbacks,
            end: code::FIRST_ACTION + 2 * actions.len(),
        };
        let listed = |action: Option<&Action>| match action.cloned().unwrap_or(Action::SKIP) {
            action if all && action.effect == Effect::Skip => Action { effect: Effect::Code, ..action },
            action => action,
        };
        let layout = Layout::new(grammar, automata, &codes);
        Program(Arc::new(Data {
            layout,
            actions: actions.into_iter().map(listed).collect(),
            numbers: grammar.rules.iter().map(|rule| rule.action).collect(),
            chains_endings: grammar.options.eof_chain,
            steps: AtomicUsize::new(0),
            steers,
            passed: OnceLock::new(),
        }))
    }

    /// A lexer over a whole input.
    pub fn lexer<'s, S: Source + ?Sized>(&self, source: &'s S) -> Lexer<'s, Matched<S>> {
        Lexer::with_extras(source, self.clone())
    }

    /// A lexer over a reader.
    pub fn stream<S: rt::Collect + ?Sized, R: Read>(&self, reader: R) -> Stream<Matched<S>, R> {
        Stream::new(reader, self.clone())
    }

    /// The action with this index in [`outcomes`].
    pub fn action(&self, index: usize) -> &Action {
        &self.0.actions[index]
    }

    /// Where the groups are in the current match of `lex`, whose action has this index.
    pub fn groups<'s, T: Lexgen<'s>>(&self, index: usize, lex: &Lexer<'s, T>) -> Vec<Span> {
        let Some(tagged) = self.0.numbers.get(index).and_then(|action| self.0.layout.groups.get(action))
        else {
            return Vec::new();
        };
        let after = tagged.after.as_ref().map_or(0, |map| rt::after(lex, |text| char_map(map).first(text)));
        find_groups(tagged, &lex.slice().raw()[rt::kept(lex)..], rt::before(lex), after)
    }

    /// That index, for the code of a token with nothing more to do.
    #[inline]
    pub fn plain(found: usize) -> Option<usize> {
        found.checked_sub(code::FIRST_ACTION).filter(|number| number % 2 == 0).map(|number| number / 2)
    }

    pub fn rules(&self) -> usize {
        self.0.numbers.len()
    }

    /// The index of the first action whose code was not run, though it may have changed the items.
    pub fn passed(&self) -> Option<usize> {
        self.0.passed.get().copied()
    }

    pub fn modes(&self) -> usize {
        self.0.layout.starts.bytes.len() / self.0.layout.starts.width / self.0.layout.befores
    }

    /// How many bytes all its lexers have stepped over or counted.
    pub fn steps(&self) -> usize {
        self.0.steps.load(Relaxed)
    }
}

/// A lexer with no rules, which holds a stream's place while a callback has the extras.
impl Default for Program {
    fn default() -> Program {
        let grammar = Grammar::new(Limits::SPEC);
        Program::new(&grammar, &Automata::new(&grammar).expect("no rules are within every limit"), false)
    }
}
