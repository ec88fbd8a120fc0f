//! The automaton that finds a rule's groups, as the driver reads it.

use super::{CharMap, Numbers, Rows};
use crate::dfa::Tagged;

/// The data behind the driver's `Tagged`.
#[derive(Clone, Debug)]
pub struct Groups {
    pub rows: Rows,
    /// It has one for all where the text before the token makes no difference.
    pub starts: Numbers,
    pub after: Option<CharMap>,
    pub moves: Numbers,
    pub registers: usize,
}

impl Groups {
    /// Rows that would take more than `most` bytes are packed.
    pub fn new(tagged: &Tagged, most: usize) -> Groups {
        Groups {
            rows: Rows::new(&tagged.dfa, most),
            starts: Numbers::of(
                &tagged.dfa.starts[..if tagged.looks_behind() { tagged.dfa.befores } else { 1 }],
            ),
            after: tagged.after.as_ref().map(CharMap::of_starts),
            moves: Numbers::of(&tagged.moves),
            registers: tagged.registers,
        }
    }

    pub fn bytes(&self) -> usize {
        self.rows.bytes()
            + self.starts.bytes.len()
            + self.after.as_ref().map_or(0, CharMap::bytes)
            + self.moves.bytes.len()
    }
}
