//! The rule model that every front end lowers to.

use crate::diagnostic::Place;
use crate::limits::Limits;
use crate::pattern::Pattern;

/// The name of the first mode.
pub const INITIAL: &str = "INITIAL";

/// A lexer, less its Rust code.
#[derive(Clone, Debug)]
pub struct Grammar {
    /// [`INITIAL`] comes first.
    pub modes: Vec<Mode>,
    /// A tie in length goes to the earlier rule.
    pub rules: Vec<Rule>,
    pub actions: Vec<Action>,
    pub options: Options,
}

#[derive(Clone, Debug)]
pub struct Mode {
    pub name: String,
    /// Where it is declared. For [`INITIAL`] that is where the rules start.
    pub place: Place,
    /// The action to run at the end of input.
    pub eof: Option<usize>,
    /// The action to run on a run of text that no rule matches.
    pub unmatched: Option<usize>,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub pattern: Pattern,
    /// Trailing context: it counts toward the length and is left unread.
    pub context: Option<Pattern>,
    pub modes: Vec<usize>,
    /// An index into [`Grammar::actions`].
    pub action: usize,
    /// The derive's score. The order of the rules already reflects it.
    pub priority: Option<usize>,
    /// The pattern as written, shortened for messages.
    pub text: String,
    pub place: Place,
}

/// What happens to a match.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Action {
    pub effect: Effect,
    pub change: Option<ModeChange>,
    /// The types of the variant's fields with no lifetimes, in their brackets: `(u32, &str)`.
    pub fields: Option<String>,
    /// The words of the callback or the statements.
    pub code: Option<String>,
    /// The groups that it takes from its one rule, by their numbers there.
    pub groups: Vec<Group>,
}

/// A part of a pattern whose text an action gets.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Group {
    pub name: Option<String>,
    /// Whether a match can be without it.
    pub optional: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Effect {
    Token(String),
    Skip,
    More,
    Code,
    /// An error with this message.
    Fail(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ModeChange {
    Begin(usize),
    Push(usize),
    Pop,
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub bytes: bool,
    pub stream: bool,
    pub stack: bool,
    pub emit: bool,
    pub reject: bool,
    pub small: bool,
    pub simd: bool,
    pub long_errors: bool,
    pub eof_chain: bool,
    /// Whether the default error has room for a message.
    pub fail: bool,
    pub kinds: bool,
    pub lines: bool,
    pub incremental: bool,
    pub snapshot: bool,
    /// Whether a byte-order mark is ordinary text even beside a skip rule, as it is to logos.
    pub keeps_bom: bool,
    /// Whether the rules are from a flex file, whose actions are opaque and whose habits are its own.
    pub flex: bool,
    /// Other lexers may share the driver, and need the parts of it that no option asks for.
    pub host: bool,
    pub limits: Limits,
    /// The warnings to leave out.
    pub allow: Vec<String>,
}

impl Options {
    /// The options that are only on or off, and that both front ends spell alike but for `-` and `_`.
    pub const FLAGS: [&'static str; 13] = [
        "stream",
        "stack",
        "emit",
        "reject",
        "small",
        "simd",
        "long_errors",
        "eof_chain",
        "fail",
        "kinds",
        "lines",
        "incremental",
        "snapshot",
    ];

    /// One of [`Self::FLAGS`].
    pub fn flag(&mut self, name: &str) -> Option<&mut bool> {
        let flags = [
            &mut self.stream,
            &mut self.stack,
            &mut self.emit,
            &mut self.reject,
            &mut self.small,
            &mut self.simd,
            &mut self.long_errors,
            &mut self.eof_chain,
            &mut self.fail,
            &mut self.kinds,
            &mut self.lines,
            &mut self.incremental,
            &mut self.snapshot,
        ];
        flags.into_iter().zip(Self::FLAGS).find(|(_, own)| *own == name).map(|(flag, _)| flag)
    }
}

impl Mode {
    pub fn new(name: &str, place: Place) -> Mode {
        Mode { name: name.to_owned(), place, eof: None, unmatched: None }
    }
}

impl Action {
    pub const SKIP: Action = Action::new(Effect::Skip);

    pub const fn new(effect: Effect) -> Action {
        Action { effect, change: None, fields: None, code: None, groups: Vec::new() }
    }

    /// Whether all that it does is yield a variant, with no field or with the token's text as it is.
    pub fn is_plain(&self, bytes: bool) -> bool {
        let text = if bytes { "(&[u8])" } else { "(&str)" };
        let is_simple = self.code.is_none() && self.change.is_none() && self.groups.is_empty();
        self.token().is_some() && is_simple && self.fields.as_ref().is_none_or(|fields| fields == text)
    }

    pub fn token(&self) -> Option<&str> {
        match &self.effect {
            Effect::Token(name) => Some(name),
            _ => None,
        }
    }
}

impl Grammar {
    /// A lexer with one mode and no rules.
    pub fn new(limits: Limits) -> Grammar {
        Grammar {
            modes: vec![Mode::new(INITIAL, 0..0)],
            rules: Vec::new(),
            actions: Vec::new(),
            options: Options { limits, ..Options::default() },
        }
    }

    pub fn mode(&self, name: &str) -> Option<usize> {
        self.modes.iter().position(|mode| mode.name == name)
    }

    /// Adds an action, and turns on the parts of the driver that it needs.
    pub fn add_action(&mut self, action: Action) -> usize {
        self.options.stack |= matches!(action.change, Some(ModeChange::Push(_) | ModeChange::Pop));
        self.options.emit |= action.effect == Effect::Code;
        self.options.fail |= matches!(action.effect, Effect::Fail(_));
        self.actions.push(action);
        self.actions.len() - 1
    }

    /// Whether an unmatched byte-order mark is passed over. A lexer that drops nothing may be lossless.
    pub fn passes_bom(&self) -> bool {
        !self.options.bytes
            && !self.options.keeps_bom
            && self.rules.iter().any(|rule| self.actions[rule.action].effect == Effect::Skip)
    }

    /// An action as a spec file spells it, less any code.
    pub fn describe(&self, action: usize) -> String {
        let action = &self.actions[action];
        let effect = match &action.effect {
            // A variant may have the name of one of the other effects.
            Effect::Token(name) if ["skip", "more", "code"].contains(&name.as_str()) => &format!("r#{name}"),
            Effect::Token(name) => name,
            Effect::Skip => "skip",
            Effect::More => "more",
            Effect::Code => "code",
            Effect::Fail(message) => &format!("fail({})", crate::diagnostic::literal(message)),
        };
        match action.change {
            None => effect.to_owned(),
            Some(ModeChange::Begin(mode)) => format!("{effect}, begin({})", self.modes[mode].name),
            Some(ModeChange::Push(mode)) => format!("{effect}, push({})", self.modes[mode].name),
            Some(ModeChange::Pop) => format!("{effect}, pop"),
        }
    }
}
