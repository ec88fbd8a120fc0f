//! A DFA's rows in the narrowest layout that suits it.

use super::packed::{self, Packed};
use crate::dfa::{Dfa, DEAD};

/// Beyond this many bytes, plain rows miss the cache so often that packed ones lose little.
const PLAIN_BYTES: usize = 288 << 10;

/// Little-endian numbers, each as wide as the largest needs.
#[derive(Clone, Debug, Default)]
pub struct Numbers {
    pub bytes: Vec<u8>,
    pub width: usize,
}

fn width_of(largest: usize) -> usize {
    match largest {
        0..=0xff => 1,
        0x100..=0xffff => 2,
        _ => 4,
    }
}

impl Numbers {
    pub fn new(numbers: impl IntoIterator<Item = usize>) -> Numbers {
        Numbers::of(&numbers.into_iter().map(|number| number as u32).collect::<Vec<_>>())
    }

    pub fn of(numbers: &[u32]) -> Numbers {
        let (mut all, mut index) = (0, 0);
        while index < numbers.len() {
            all |= numbers[index];
            index += 1;
        }
        Numbers::with_width(numbers, width_of(all as usize))
    }

    pub fn with_width(numbers: &[u32], width: usize) -> Numbers {
        let mut bytes = vec![0; numbers.len() * width];
        let (out, mut index) = (bytes.as_mut_slice(), 0);
        while index < numbers.len() {
            let (mut number, mut at) = (numbers[index], index * width);
            while number != 0 {
                out[at] = number as u8;
                (number, at) = (number >> 8, at + 1);
            }
            index += 1;
        }
        Numbers { bytes, width }
    }
}

/// The data behind the driver's `Rows`.
#[derive(Clone, Debug)]
pub struct Rows {
    pub classes: [u8; 256],
    pub cells: Numbers,
    pub unit: usize,
    pub spacing: usize,
    pub accept: usize,
    pub end: Option<usize>,
    pub packed: Option<Packed>,
}

impl Rows {
    /// The labels of `dfa` are the driver's codes.
    pub fn new(dfa: &Dfa, small: bool) -> Rows {
        let (accept, states) = (dfa.columns - 1, dfa.size());
        let end = (0..states as u32).any(|state| dfa.step(state, None) != DEAD).then_some(accept + 1);
        let columns = end.unwrap_or(accept) + 1;
        let width = width_of(states.max(dfa.labels.iter().max().map_or(0, |&code| code as usize + 1)) - 1);
        // A state's number is its row's address, divided by as little as the width allows.
        let fits = |&unit: &usize| width_of((states - 1) * columns.div_ceil(unit)) <= width;
        let unit = [1, 2, 4, 8].into_iter().find(fits).filter(|_| !small).unwrap_or(columns);
        let spacing = columns.div_ceil(unit);
        let row = |state: u32, spacing: u32, cells: &mut [u32]| {
            let (old, mut column) = (dfa.row(state), 0);
            while column < accept {
                cells[column] = old[column] * spacing;
                column += 1;
            }
            cells[accept] = dfa.label(state);
            if let Some(end) = end {
                cells[end] = old[accept] * spacing;
            }
        };
        let plain_bytes = states * spacing * unit * width;
        if small || plain_bytes > PLAIN_BYTES {
            let (shared, packed) = packed::pack(states, columns, accept, |state, cells| row(state, 1, cells));
            let rows = Rows {
                classes: dfa.classes,
                cells: Numbers::of(&shared),
                unit: columns,
                spacing: 1,
                accept,
                end,
                packed: Some(packed),
            };
            if rows.bytes() < plain_bytes {
                return rows;
            }
        }
        let mut cells = vec![0; states * spacing * unit];
        (0..)
            .zip(cells.chunks_mut(spacing * unit))
            .for_each(|(state, cells)| row(state, spacing as u32, cells));
        // With a cell for any two bytes that could name one, the compiler drops the check of the index.
        if width == 1 && !small {
            cells.resize(cells.len().max(255 * unit + 256), 0);
        }
        Rows {
            classes: dfa.classes,
            cells: Numbers::with_width(&cells, width),
            unit,
            spacing,
            accept,
            end,
            packed: None,
        }
    }

    pub fn bytes(&self) -> usize {
        let lists = self
            .packed
            .iter()
            .flat_map(|packed| [&packed.shared, &packed.bases, &packed.owners, &packed.values]);
        self.classes.len() + lists.chain([&self.cells]).map(|numbers| numbers.bytes.len()).sum::<usize>()
    }
}
