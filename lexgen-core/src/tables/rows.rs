//! A DFA's rows in the narrowest layout that suits it.

use super::numbers::{width_of, Numbers};
use super::packed::{self, Packed};
use crate::dfa::{Dfa, DEAD};

/// The data behind the driver's `Rows`.
#[derive(Clone, Debug)]
pub struct Rows {
    pub classes: [u8; 256],
    pub cells: Numbers,
    pub columns: usize,
    pub accept: usize,
    pub end: Option<usize>,
    pub packed: Option<Packed>,
}

impl Rows {
    /// The labels of `dfa` are the driver's codes. Rows that would take more than `most` bytes are packed.
    pub fn new(dfa: &Dfa, most: usize) -> Rows {
        let (accept, states) = (dfa.columns - 1, dfa.size());
        let end = (0..states as u32).any(|state| dfa.step(state, None) != DEAD).then_some(accept + 1);
        let columns = end.unwrap_or(accept) + 1;
        let width = width_of(states.max(dfa.labels.iter().max().map_or(0, |&code| code as usize + 1)) - 1);
        let row = |state: u32, cells: &mut [u32]| {
            cells[columns - 1] = dfa.step(state, None);
            cells[..accept].copy_from_slice(&dfa.row(state)[..accept]);
            cells[accept] = dfa.label(state);
        };
        let rows = |cells: Numbers, packed: Option<Packed>| Rows {
            classes: dfa.classes,
            cells,
            columns,
            accept,
            end,
            packed,
        };
        if states * columns * width > most {
            let (shared, packed) = packed::pack(states, columns, accept, row);
            let rows = rows(Numbers::of(&shared), Some(packed));
            if rows.bytes() < states * columns * width {
                return rows;
            }
        }
        let mut cells = vec![0; states * columns];
        (0..).zip(cells.chunks_mut(columns)).for_each(|(state, cells)| row(state, cells));
        rows(Numbers::with_width(&cells, width), None)
    }

    pub fn bytes(&self) -> usize {
        let lists = self.packed.iter().flat_map(|packed| [&packed.shapes, &packed.palettes, &packed.values]);
        self.classes.len() + lists.chain([&self.cells]).map(|numbers| numbers.bytes.len()).sum::<usize>()
    }
}
