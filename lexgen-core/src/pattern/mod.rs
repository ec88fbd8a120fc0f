//! Patterns as trees, and the two syntaxes that they are read from.

pub mod behind;
mod class;
pub mod flex;
mod fold;
pub mod guard;
mod look;
mod mistakes;
mod print;
mod reader;
pub mod regex;

use std::sync::Arc;

pub use look::{Look, Neighbour};
pub use print::{byte_class, Printer};
use regex_syntax::hir::{ClassBytes, ClassBytesRange, ClassUnicode};

/// A regular expression, with case folding and definitions already applied.
#[derive(Clone, Debug, PartialEq)]
pub enum Pattern {
    Byte(u8),
    /// Any one of these bytes.
    Bytes(Arc<ClassBytes>),
    /// The UTF-8 form of any one of these characters.
    Chars(Arc<ClassUnicode>),
    /// The end of input, taken as one symbol after the last byte.
    End,
    Look(Look),
    Ahead(guard::Guard),
    /// It stands only where a match starts.
    Behind(guard::Guard),
    /// A Unicode word boundary: whether it holds, by whether a word's character is before it and after it.
    Boundary([[bool; 2]; 2]),
    /// A group that the rule's action takes, by its number there.
    Group(usize, Box<Pattern>),
    Sequence(Vec<Pattern>),
    Choice(Vec<Pattern>),
    Repeat {
        inner: Box<Pattern>,
        min: u32,
        max: Option<u32>,
        lazy: bool,
    },
    /// The body of a definition. Only `import` looks at the name.
    Named(Arc<str>, Box<Pattern>),
}

impl Pattern {
    pub fn literal(bytes: &[u8]) -> Pattern {
        Pattern::sequence(bytes.iter().map(|&byte| Pattern::Byte(byte)).collect())
    }

    pub fn sequence(mut parts: Vec<Pattern>) -> Pattern {
        if parts.len() == 1 {
            parts.remove(0)
        } else {
            Pattern::Sequence(parts)
        }
    }

    pub fn choice(mut branches: Vec<Pattern>) -> Pattern {
        if branches.len() == 1 {
            branches.remove(0)
        } else {
            Pattern::Choice(branches)
        }
    }

    pub fn byte_ranges(ranges: impl IntoIterator<Item = (u8, u8)>) -> Pattern {
        let ranges = ranges.into_iter().map(|(low, high)| ClassBytesRange::new(low, high));
        Pattern::Bytes(Arc::new(ClassBytes::new(ranges)))
    }

    pub fn children(&self) -> &[Pattern] {
        match self {
            Pattern::Sequence(parts) | Pattern::Choice(parts) => parts,
            Pattern::Repeat { inner, .. } | Pattern::Named(_, inner) | Pattern::Group(_, inner) => {
                std::slice::from_ref(inner)
            }
            _ => &[],
        }
    }

    /// Whether `test` holds for this node or any below it.
    pub fn any(&self, test: &impl Fn(&Pattern) -> bool) -> bool {
        test(self) || self.children().iter().any(|child| child.any(test))
    }

    /// Shows `visitor` this node and each below it, from left to right.
    pub fn visit(&self, visitor: &mut impl FnMut(&Pattern)) {
        visitor(self);
        self.children().iter().for_each(|child| child.visit(visitor));
    }

    /// Whether this node asks about the text beside it, and matches none.
    pub fn is_assertion(&self) -> bool {
        matches!(self, Pattern::Look(_) | Pattern::Ahead(_) | Pattern::Behind(_) | Pattern::Boundary(_))
    }

    /// Whether every match has the group with this number.
    pub fn always_has(&self, group: usize) -> bool {
        match self {
            Pattern::Group(own, _) if *own == group => true,
            Pattern::Repeat { min: 0, .. } => false,
            Pattern::Choice(branches) => branches.iter().all(|branch| branch.always_has(group)),
            _ => self.children().iter().any(|child| child.always_has(group)),
        }
    }

    /// The one text that it matches, if there is just one.
    pub fn only_text(&self) -> Option<Vec<u8>> {
        let mut texts = self.children().iter().map(Pattern::only_text);
        match self {
            Pattern::Byte(byte) => Some(vec![*byte]),
            Pattern::Bytes(class) => class.literal(),
            Pattern::Chars(class) => class.literal(),
            Pattern::Choice(_) => {
                texts.next()?.filter(|first| texts.all(|other| other.as_ref() == Some(first)))
            }
            Pattern::Repeat { min, max, .. } => texts
                .next()?
                .filter(|_| Some(*min) == *max && self.lengths().1 < 1 << 16)
                .map(|text| text.repeat(*min as usize)),
            _ => texts.collect::<Option<Vec<_>>>().map(|parts| parts.concat()),
        }
    }

    pub fn is_lazy(&self) -> bool {
        self.any(&|node| matches!(node, Pattern::Repeat { lazy: true, .. }))
    }

    /// The least and the greatest length of a match, in bytes. `usize::MAX` is unbounded.
    pub fn lengths(&self) -> (usize, usize) {
        let parts = || self.children().iter().map(Pattern::lengths);
        match self {
            Pattern::Byte(_) | Pattern::Bytes(_) | Pattern::End => (1, 1),
            Pattern::Chars(class) => (class.minimum_len().unwrap_or(1), class.maximum_len().unwrap_or(1)),
            Pattern::Look(_) | Pattern::Ahead(_) | Pattern::Behind(_) | Pattern::Boundary(_) => (0, 0),
            Pattern::Sequence(_) | Pattern::Named(..) | Pattern::Group(..) => {
                parts().fold((0, 0), |sum, part| (part.0.saturating_add(sum.0), part.1.saturating_add(sum.1)))
            }
            Pattern::Choice(_) => {
                parts().fold((usize::MAX, 0), |all, part| (all.0.min(part.0), all.1.max(part.1)))
            }
            Pattern::Repeat { inner, min, max, .. } => {
                let (least, most) = inner.lengths();
                (
                    least.saturating_mul(*min as usize),
                    most.saturating_mul(max.map_or(usize::MAX, |n| n as usize)),
                )
            }
        }
    }

    /// The length in bytes that every match has, if there is one.
    pub fn fixed_length(&self) -> Option<usize> {
        let (least, most) = self.lengths();
        (least == most).then_some(least)
    }

    /// The same tree with each node replaced by `rewrite`, children first.
    pub fn map(&self, rewrite: &impl Fn(Pattern) -> Pattern) -> Pattern {
        let all = |parts: &[Pattern]| parts.iter().map(|part| part.map(rewrite)).collect();
        rewrite(match self {
            Pattern::Sequence(parts) => Pattern::Sequence(all(parts)),
            Pattern::Choice(parts) => Pattern::Choice(all(parts)),
            &Pattern::Repeat { ref inner, min, max, lazy } => {
                Pattern::Repeat { inner: Box::new(inner.map(rewrite)), min, max, lazy }
            }
            Pattern::Named(name, inner) => Pattern::Named(name.clone(), Box::new(inner.map(rewrite))),
            Pattern::Group(number, inner) => Pattern::Group(*number, Box::new(inner.map(rewrite))),
            leaf => leaf.clone(),
        })
    }

    /// The same strings, with no preference among them and no assertions.
    pub fn plain(&self) -> Pattern {
        self.map(&|node| match node {
            Pattern::Repeat { inner, min, max, .. } => Pattern::Repeat { inner, min, max, lazy: false },
            look if look.is_assertion() => Pattern::Sequence(Vec::new()),
            other => other,
        })
    }
}
