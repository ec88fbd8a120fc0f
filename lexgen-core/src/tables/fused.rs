//! The table of the lanes: the initial mode's busiest states, with the restart fused in.
//!
//! Whatever it leaves out is marked as lost, and the plain loop scans that token.

use super::Numbers;
use crate::dfa::{Dfa, DEAD};
use crate::runtime::private::code;

/// The most that the table may take. Breadth first, the states beyond it are the rarest.
const BYTES: usize = 192 << 10;
const ROWS: usize = 2048;
/// Rows with a cell for each byte are faster, and worth it if their 256 are most of the states.
const WIDE_STATES: usize = 320;
const LOST: u32 = code::LOST as u32;

/// The data behind the driver's `Fusion`.
#[derive(Clone, Debug)]
pub struct Fused {
    pub classes: Option<[u8; 256]>,
    pub cells: Vec<u8>,
    pub line_start: usize,
}

/// A state, and whether the byte before was a line feed where that matters.
type Row = (u32, bool);

struct Builder<'a> {
    dfa: &'a Dfa,
    text: bool,
    anchored: bool,
    /// The number of each state's row, and of its row after a line feed.
    numbers: Vec<[Option<u32>; 2]>,
    /// The state to guess where no token can start: that of a string or a line comment.
    wide: Option<u32>,
}

impl Fused {
    /// The labels of `dfa` are the driver's codes, and those below `indirect` are actions.
    pub fn new(dfa: &Dfa, indirect: usize, text: bool) -> Fused {
        let anchored = dfa.starts[1] != dfa.starts[2];
        let mut builder = Builder { dfa, text, anchored, numbers: vec![[None; 2]; dfa.size()], wide: None };
        let (classes, bytes) = builder.columns();
        let mut rows = Vec::new();
        for row in
            [(builder.start(false), false), (builder.start(true), anchored), (DEAD, false), (DEAD, anchored)]
        {
            builder.add(row, &mut rows);
        }
        let (mut done, most) = (0, (BYTES / 4 / bytes.len()).min(ROWS));
        while let Some(&(state, _)) = rows.get(done).filter(|_| rows.len() < most) {
            let mut last = None;
            for &byte in &bytes {
                let row = builder.hot_move(state, byte);
                if let Some(row) = row.filter(|_| row != last && rows.len() < most) {
                    builder.add(row, &mut rows);
                }
                last = row;
            }
            done += 1;
        }
        let is_wide = rows.len() <= WIDE_STATES;
        if is_wide {
            rows.drain(rows.len().min(256)..).for_each(|(state, after_line)| {
                builder.numbers[state as usize][usize::from(after_line)] = None
            });
        }
        let stride = if is_wide { 1 } else { bytes.len() as u32 };
        let width = |state: u32| (0..0x80).filter(|&byte| dfa.step(state, Some(byte)) == state).count();
        let loops = rows
            .iter()
            .map(|&(state, _)| state)
            .filter(|&state| state != DEAD && dfa.step(state, Some(b' ')) == state);
        let ends_with_line = |state: u32| dfa.step(state, Some(b'\n')) != state;
        builder.wide = loops
            .filter(|&state| width(state) > 64)
            .max_by_key(|&state| (ends_with_line(state), width(state)));

        let restarts = [false, true].map(|after_line| {
            let moves =
                |&byte: &u8| (builder.known_move(builder.start(after_line), byte), builder.guess(byte));
            bytes.iter().map(moves).collect::<Vec<_>>()
        });
        let is_action = |label: u32| label != 0 && (label as usize) < indirect.min(256);
        let mut cells = Vec::new();
        for (own, &(state, after_line)) in (0..).zip(&rows) {
            let label = dfa.label(state);
            let is_start = state == builder.start(after_line) || state == DEAD;
            for (&byte, &(restart, guess)) in bytes.iter().zip(&restarts[usize::from(after_line)]) {
                let (mark, row) = if builder.column_move(state, byte) != Some(DEAD) {
                    builder.known_move(state, byte).map_or((LOST, own), |row| (0, row))
                } else if is_action(label) {
                    (
                        label,
                        restart.or_else(|| builder.number((DEAD, anchored && byte == b'\n'))).unwrap_or(0),
                    )
                } else {
                    (LOST, restart.filter(|_| !is_start).unwrap_or(guess))
                };
                cells.push((row * stride) << 8 | mark);
            }
        }
        let line_start =
            ((builder.number((builder.start(true), anchored)).unwrap_or(0) * stride) << 8) as usize;
        if !is_wide {
            return Fused { classes: Some(classes), cells: Numbers::with_width(&cells, 4).bytes, line_start };
        }
        let mut wide = vec![0; rows.len().next_power_of_two() * 512];
        for (wide, cells) in wide.chunks_mut(512).zip(cells.chunks(bytes.len())) {
            let mut byte = 0;
            while byte < 256 {
                let cell = cells[classes[byte] as usize];
                (wide[byte * 2], wide[byte * 2 + 1]) = (cell as u8, (cell >> 8) as u8);
                byte += 1;
            }
        }
        Fused { classes: None, cells: wide, line_start }
    }
}

impl Builder<'_> {
    fn add(&mut self, row: Row, rows: &mut Vec<Row>) {
        self.numbers[row.0 as usize][usize::from(row.1)].get_or_insert_with(|| {
            rows.push(row);
            rows.len() as u32 - 1
        });
    }

    fn number(&self, row: Row) -> Option<u32> {
        self.numbers.as_slice()[row.0 as usize][row.1 as usize]
    }

    fn start(&self, after_line: bool) -> u32 {
        self.dfa.starts[if after_line { 1 } else { 2 }]
    }

    /// The column of each byte, and a byte of each column. In text, all that matters of a byte
    /// outside ASCII is whether it starts a character.
    fn columns(&self) -> ([u8; 256], Vec<u8>) {
        let (mut keys, mut bytes) = (Vec::new(), Vec::new());
        let classes = std::array::from_fn(|byte| {
            let key = match byte as u8 {
                0x80..=0xbf if self.text => 256,
                0xc0..=0xff if self.text => 257,
                b'\n' if self.anchored => 258,
                _ => usize::from(self.dfa.classes[byte]),
            };
            keys.iter().position(|&known| known == key).unwrap_or_else(|| {
                keys.push(key);
                bytes.push(byte as u8);
                keys.len() - 1
            }) as u8
        });
        (classes, bytes)
    }

    /// The move that every byte of `byte`'s column makes, if they agree.
    fn column_move(&self, state: u32, byte: u8) -> Option<u32> {
        let target = self.dfa.step(state, Some(byte));
        let agrees = |other: u8| self.dfa.step(state, Some(other)) == target;
        match byte {
            0x80 | 0xc0 if self.text => (byte..=byte + 0x3f).all(agrees).then_some(target),
            _ => Some(target),
        }
    }

    fn hot_move(&self, state: u32, byte: u8) -> Option<Row> {
        self.column_move(state, byte)
            .filter(|&target| target != DEAD)
            .map(|target| (target, self.anchored && byte == b'\n'))
    }

    fn known_move(&self, state: u32, byte: u8) -> Option<u32> {
        self.number(self.hot_move(state, byte)?)
    }

    /// Where to go on from when lost at `byte`.
    fn guess(&self, byte: u8) -> u32 {
        let may_be_a_word = self.column_move(self.start(false), 0xc0).is_none() && !byte.is_ascii();
        let inside = self.wide.filter(|_| !may_be_a_word).and_then(|wide| self.known_move(wide, byte));
        inside.or_else(|| self.known_move(self.start(false), byte)).unwrap_or(0)
    }
}
