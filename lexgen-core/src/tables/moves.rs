//! The automaton as the quick scan sees it: without the states inside a character, which are many and cold.

use super::codes::Matches;
use crate::dfa::{Dfa, DEAD};

/// A move that only the full automaton makes.
pub(super) const COLD: u32 = u32::MAX;

pub(super) struct Moves<'a> {
    /// Its labels are the driver's codes.
    pub dfa: &'a Dfa,
    pub matches: &'a Matches<'a>,
    /// The column of each byte, and the bytes of each column. Look-ahead tells apart more than the DFA does.
    pub column_of: [u8; 256],
    pub columns: Vec<Vec<u8>>,
    is_text: bool,
}

impl<'a> Moves<'a> {
    pub fn new(dfa: &'a Dfa, matches: &'a Matches<'a>, is_text: bool) -> Self {
        let (mut keys, mut columns) = (Vec::new(), Vec::new());
        let column_of = std::array::from_fn(|byte| {
            let key = (dfa.classes[byte], byte < 0x80, matches.guards_before(byte as u8));
            let column = keys.iter().position(|known| *known == key).unwrap_or_else(|| {
                keys.push(key);
                columns.push(Vec::new());
                keys.len() - 1
            });
            columns[column].push(byte as u8);
            column as u8
        });
        Moves { dfa, matches, column_of, columns, is_text }
    }

    /// A state, `DEAD` or `COLD`. A state that takes any character has a loop for the rest of its bytes.
    pub fn step(&self, state: u32, byte: u8) -> u32 {
        match self.dfa.step(state, Some(byte)) {
            target if target == DEAD || byte < 0x80 || !self.is_text => target,
            target if self.dfa.step(target, Some(0x80)) == target => target,
            _ => COLD,
        }
    }

    /// The move on each column.
    pub fn row(&self, state: u32) -> Vec<u32> {
        let (columns, mut row, mut column) = (self.columns.as_slice(), vec![DEAD; self.columns.len()], 0);
        while column < columns.len() {
            row.as_mut_slice()[column] = self.step(state, columns[column].as_slice()[0]);
            column += 1;
        }
        row
    }
}
