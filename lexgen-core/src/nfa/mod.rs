//! One NFA over bytes for all the rules.

mod kinds;
pub mod simulate;
mod thompson;
mod utf8;

use std::ops::Range;

pub use thompson::{build, Builder};

use crate::pattern::behind::Behind;
use crate::pattern::guard::Guard;
use crate::pattern::Look;

/// The symbol after the last byte of the input.
pub const END: u16 = 256;

/// A move on any symbol in `low..=high`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Edge {
    pub low: u16,
    pub high: u16,
    pub to: u32,
}

/// What leads out of a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    /// ε-moves to `links[from..to]`, the preferred one first.
    Split { from: u32, to: u32 },
    /// The moves `edges[from..to]`.
    Symbols { from: u32, to: u32 },
    /// An ε-move that is open where the assertion holds.
    Look { look: Look, to: u32 },
    /// An ε-move that says something of the path.
    Mark { mark: Mark, to: u32 },
    /// The state's rule has matched.
    Accept,
    /// It has if one of its [`Fragment::guards`] holds, which these kinds of character make it do.
    Guarded { index: u8, allowed: u32 },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    /// Group `n` starts at tag `2 * n`, and ends at the next.
    Tag(u32),
    /// A character of this kind comes next. See `kinds.rs`.
    Kind(u8),
    /// The kinds that may come next, after a character that is not of a word and after one that is.
    Allow([u32; 2]),
    /// It is open only if this one of [`Nfa::behinds`] holds. Only the ε-moves from a start reach it.
    Behind(u32),
}

/// The part of the NFA that came from one rule. Its number is its rank in a tie.
#[derive(Clone, Debug)]
pub struct Fragment {
    /// The first is the rule's start, which no move leads back to.
    pub states: Range<u32>,
    /// A lazy rule stops at its preferred match, not its longest.
    pub lazy: bool,
    pub has_looks: bool,
    /// Indexes into [`Nfa::guards`].
    pub guards: Vec<usize>,
}

#[derive(Clone, Debug, Default)]
pub struct Nfa {
    pub states: Vec<State>,
    pub links: Vec<u32>,
    pub edges: Vec<Edge>,
    /// The rule of each state.
    pub owners: Vec<u32>,
    pub rules: Vec<Fragment>,
    /// For each mode, the start states of its rules.
    pub starts: Vec<Vec<u32>>,
    pub guards: Vec<Guard>,
    pub behinds: Vec<Guard>,
    /// What the start states tell apart.
    pub behind: Behind,
}

impl Nfa {
    /// Whether a state is a match before `rest`. One with a guard is none unless that is known.
    pub fn accepts(&self, state: u32, rest: Option<&[u8]>) -> bool {
        match self.states[state as usize] {
            State::Guarded { index, .. } => {
                let guard = self.rules[self.owners[state as usize] as usize].guards[usize::from(index)];
                rest.is_some_and(|rest| self.guards[guard].holds(rest))
            }
            other => other == State::Accept,
        }
    }

    /// Whether a state is a look-behind that fails after `text`.
    pub fn is_barred(&self, state: u32, text: &[u8]) -> bool {
        matches!(self.states[state as usize], State::Mark { mark: Mark::Behind(index), .. } if !self.behinds[index as usize].holds_after(text))
    }

    /// The targets of a state's ε-moves, but for those of a [`Look`].
    pub fn links(&self, state: u32) -> &[u32] {
        match &self.states[state as usize] {
            &State::Split { from, to } => &self.links[from as usize..to as usize],
            State::Mark { to, .. } => std::slice::from_ref(to),
            _ => &[],
        }
    }

    pub fn edges(&self, state: u32) -> &[Edge] {
        match self.states[state as usize] {
            State::Symbols { from, to } => &self.edges[from as usize..to as usize],
            _ => &[],
        }
    }
}
