//! What happens to a match, in terms that do not depend on the order of rules or modes.

use std::fmt;

use crate::dfa::Cut;
use crate::diagnostic::literal;
use crate::grammar::Effect;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Change {
    Begin(String),
    Push(String),
    Pop,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Label {
    pub effect: Effect,
    /// The types of the fields, in their brackets.
    pub fields: Option<String>,
    /// Which piece of code runs.
    pub code: Option<usize>,
    /// The pattern, if the action takes groups of it.
    pub groups: Option<String>,
    pub change: Option<Change>,
    pub cut: Cut,
}

/// A mode, less its automaton.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ModeRules {
    pub name: String,
    pub eof: Option<Label>,
    pub unmatched: Option<Label>,
}

impl ModeRules {
    pub fn labels(&mut self) -> impl Iterator<Item = &mut Label> {
        self.eof.iter_mut().chain(&mut self.unmatched)
    }
}

impl Label {
    pub fn new(effect: Effect) -> Label {
        Label { effect, fields: None, code: None, groups: None, change: None, cut: Cut::Drop(0) }
    }

    /// The same, with only what `lexgen tables` shows.
    pub fn coarse(&self) -> Label {
        Label { change: self.change.clone(), cut: self.cut, ..Label::new(self.effect.clone()) }
    }

    /// All of it but the cut.
    pub fn action(&self) -> String {
        let mut text = match &self.effect {
            // A variant may have the name of one of the other effects.
            Effect::Token(name)
                if ["skip", "more", "code"].contains(&name.as_str())
                    || (name == "fail" && self.fields.is_some()) =>
            {
                format!("r#{name}")
            }
            Effect::Token(name) => name.clone(),
            Effect::Skip => "skip".to_owned(),
            Effect::More => "more".to_owned(),
            Effect::Code => "code".to_owned(),
            Effect::Fail(message) => format!("fail({})", literal(message)),
        };
        text.extend(self.fields.clone());
        text.extend(self.code.map(|number| {
            if number == 0 {
                " {code}".to_owned()
            } else {
                format!(" {{code {}}}", number + 1)
            }
        }));
        text.extend(self.groups.iter().map(|pattern| format!(" groups({})", literal(pattern))));
        text.extend(self.change.iter().map(|change| match change {
            Change::Begin(mode) => format!(", begin({mode})"),
            Change::Push(mode) => format!(", push({mode})"),
            Change::Pop => ", pop".to_owned(),
        }));
        text
    }

    /// Where the token ends, if that is not where the match does.
    pub fn note(&self) -> Option<String> {
        match self.cut {
            Cut::Drop(0) => None,
            Cut::Drop(bytes) => Some(format!("less {bytes}")),
            Cut::Keep(bytes) => Some(format!("first {bytes}")),
            Cut::Search(split) => Some(format!("split {split}")),
        }
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.action())?;
        self.note().map_or(Ok(()), |note| write!(f, " ({note})"))
    }
}
