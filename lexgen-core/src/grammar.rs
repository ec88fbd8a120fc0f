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
    pub place: Place,
    /// The action to run at the end of input.
    pub eof: Option<usize>,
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
    /// Whether Rust runs too: a callback, statements, or the reading of a field.
    pub runs_code: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Effect {
    Token(String),
    Skip,
    More,
    Code,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ModeChange {
    Begin(usize),
    Push(usize),
    Pop,
}

#[derive(Clone, Debug)]
pub struct Options {
    pub bytes: bool,
    pub stream: bool,
    pub stack: bool,
    pub emit: bool,
    pub reject: bool,
    pub small: bool,
    /// Other lexers may share the driver, and need the parts of it that no option asks for.
    pub host: bool,
    pub limits: Limits,
    /// The warnings to leave out.
    pub allow: Vec<String>,
}

impl Action {
    pub const SKIP: Action = Action { effect: Effect::Skip, change: None, runs_code: false };

    /// Whether all that it does is yield a unit variant.
    pub fn is_plain(&self) -> bool {
        self.token().is_some() && !self.runs_code && self.change.is_none()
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
            modes: vec![Mode { name: INITIAL.to_owned(), place: 0..0, eof: None }],
            rules: Vec::new(),
            actions: Vec::new(),
            options: Options {
                bytes: false,
                stream: false,
                stack: false,
                emit: false,
                reject: false,
                small: false,
                host: false,
                limits,
                allow: Vec::new(),
            },
        }
    }

    pub fn mode(&self, name: &str) -> Option<usize> {
        self.modes.iter().position(|mode| mode.name == name)
    }

    /// Adds an action, and turns on the parts of the driver that it needs.
    pub fn add_action(&mut self, action: Action) -> usize {
        self.options.stack |= matches!(action.change, Some(ModeChange::Push(_) | ModeChange::Pop));
        self.options.emit |= action.effect == Effect::Code;
        self.actions.push(action);
        self.actions.len() - 1
    }

    /// Whether an unmatched byte-order mark is passed over. A lexer that drops nothing may be lossless.
    pub fn passes_bom(&self) -> bool {
        !self.options.bytes && self.rules.iter().any(|rule| self.actions[rule.action].effect == Effect::Skip)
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
        };
        match action.change {
            None => effect.to_owned(),
            Some(ModeChange::Begin(mode)) => format!("{effect}, begin({})", self.modes[mode].name),
            Some(ModeChange::Push(mode)) => format!("{effect}, push({})", self.modes[mode].name),
            Some(ModeChange::Pop) => format!("{effect}, pop"),
        }
    }
}
