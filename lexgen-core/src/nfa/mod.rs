//! One NFA over bytes for all the rules.

mod kinds;
pub mod simulate;
mod thompson;
mod utf8;

use std::ops::Range;

pub use thompson::{build, Builder};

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
}

impl Nfa {
    /// The targets of a state's unconditional ε-moves.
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
