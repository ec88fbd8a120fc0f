//! The table of the lanes: the initial mode's busiest states, with the restart fused in.
//!
//! Whatever it leaves out is marked as lost, and the quick scan finds that token.

use super::codes::Matches;
use super::Numbers;
use crate::dfa::{Dfa, DEAD};
use crate::runtime::private::code;

/// The most that the table may take. Breadth first, the states beyond it are the rarest.
const BYTES: usize = 192 << 10;
const ROWS: usize = 2048;
/// Rows with a cell for each byte are faster, but a cell can name only 256 of them. They are worth it
/// if those are most of the states.
const BYTE_ROWS: usize = 256;
const MOST_FOR_BYTE_ROWS: usize = 320;
const LOST: u32 = code::UNDECIDED as u32;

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
    matches: &'a Matches<'a>,
    /// The initial mode's start states after a line feed, after any other character, and after each other kind.
    starts: &'a [u32],
    text: bool,
    anchored: bool,
    /// The number of each state's row, and of its row after a line feed.
    numbers: Vec<[Option<u32>; 2]>,
    /// The state to guess where no token can start: that of a string or a line comment.
    inside: Option<u32>,
    rows: Vec<Row>,
}

impl Fused {
    /// The labels of `dfa` are the driver's codes, and each mode has `befores` start states.
    pub(super) fn new(dfa: &Dfa, matches: &Matches<'_>, befores: usize, text: bool) -> Fused {
        let starts = if befores == 1 { &[dfa.starts[0]; 2] } else { &dfa.starts[1..befores] };
        let (anchored, numbers) = (starts[0] != starts[1], vec![[None; 2]; dfa.size()]);
        let mut builder =
            Builder { dfa, matches, starts, text, anchored, numbers, inside: None, rows: Vec::new() };
        let (classes, bytes) = builder.columns();
        builder.choose_rows(&bytes);
        let by_byte = builder.rows.len() <= MOST_FOR_BYTE_ROWS;
        if by_byte {
            builder.keep_rows(BYTE_ROWS);
        }
        builder.inside = builder.likeliest_loop();
        let stride = if by_byte { 1 } else { bytes.len() as u32 };
        let cells = builder.cells(&bytes, stride);
        let line_start =
            ((builder.number((builder.start(true), anchored)).unwrap_or(0) * stride) << 8) as usize;
        match by_byte {
            true => Fused { classes: None, cells: spread(&cells, bytes.len(), &classes), line_start },
            false => {
                Fused { classes: Some(classes), cells: Numbers::with_width(&cells, 4).bytes, line_start }
            }
        }
    }
}

/// The rows with a cell of two bytes for each byte, and their number a power of two.
fn spread(cells: &[u32], columns: usize, classes: &[u8; 256]) -> Vec<u8> {
    let mut table = vec![0; (cells.len() / columns).next_power_of_two() * 512];
    for (row, cells) in table.chunks_mut(512).zip(cells.chunks(columns)) {
        let mut byte = 0;
        while byte < 256 {
            let cell = cells[classes[byte] as usize];
            (row[byte * 2], row[byte * 2 + 1]) = (cell as u8, (cell >> 8) as u8);
            byte += 1;
        }
    }
    table
}

impl Builder<'_> {
    /// Gives rows to the states nearest the start, as many as fit.
    fn choose_rows(&mut self, bytes: &[u8]) {
        for row in [
            (self.start(false), false),
            (self.start(true), self.anchored),
            (DEAD, false),
            (DEAD, self.anchored),
        ] {
            self.add(row);
        }
        let (mut done, most) = (0, (BYTES / 4 / bytes.len()).min(ROWS));
        while let Some(&(state, _)) = self.rows.get(done).filter(|_| self.rows.len() < most) {
            let mut last = None;
            for &byte in bytes {
                let row = self.hot_move(state, byte);
                if let Some(row) = row.filter(|_| row != last && self.rows.len() < most) {
                    self.add(row);
                }
                last = row;
            }
            done += 1;
        }
    }

    fn keep_rows(&mut self, count: usize) {
        for (state, after_line) in self.rows.drain(self.rows.len().min(count)..) {
            self.numbers[state as usize][usize::from(after_line)] = None;
        }
    }

    /// Among the states that loop on a space and on most of ASCII, one that a line feed ends if there is
    /// one, since a wrong guess of it does not last.
    fn likeliest_loop(&self) -> Option<u32> {
        let stays = |state: u32, byte: u8| self.dfa.step(state, Some(byte)) == state;
        let width = |state: u32| (0..0x80).filter(|&byte| stays(state, byte)).count();
        let loops = self.rows.iter().map(|row| row.0).filter(|&state| state != DEAD && stays(state, b' '));
        loops
            .filter(|&state| width(state) > 0x80 / 2)
            .max_by_key(|&state| (!stays(state, b'\n'), width(state)))
    }

    /// Each row's cells: the next row times `stride`, above a byte of mark.
    fn cells(&self, bytes: &[u8], stride: u32) -> Vec<u32> {
        let restarts = [false, true].map(|after_line| {
            let moves = |&byte: &u8| (self.known_move(self.start(after_line), byte), self.guess(byte));
            bytes.iter().map(moves).collect::<Vec<_>>()
        });
        let mut cells = Vec::new();
        for (own, &(state, after_line)) in (0..).zip(&self.rows) {
            let outcome = |next: Option<u8>| self.matches.outcome(self.dfa.label(state), next) as u32;
            let (usual, varies) = (outcome(None), self.matches.looks_ahead(self.dfa.label(state)));
            let is_start = state == self.start(after_line) || state == DEAD;
            for (&byte, &(restart, guess)) in bytes.iter().zip(&restarts[usize::from(after_line)]) {
                let label = if varies { outcome(Some(byte)) } else { usual };
                let (mark, row) = if self.column_move(state, byte) != Some(DEAD) {
                    self.known_move(state, byte).map_or((LOST, own), |row| (0, row))
                } else if label != LOST && (label as usize) < self.matches.indirect().min(256) {
                    (
                        label,
                        restart.or_else(|| self.number((DEAD, self.anchored && byte == b'\n'))).unwrap_or(0),
                    )
                } else {
                    (LOST, restart.filter(|_| !is_start).unwrap_or(guess))
                };
                cells.push((row * stride) << 8 | mark);
            }
        }
        cells
    }

    fn add(&mut self, row: Row) {
        self.numbers[row.0 as usize][usize::from(row.1)].get_or_insert_with(|| {
            self.rows.push(row);
            self.rows.len() as u32 - 1
        });
    }

    fn number(&self, row: Row) -> Option<u32> {
        self.numbers.as_slice()[row.0 as usize][row.1 as usize]
    }

    fn start(&self, after_line: bool) -> u32 {
        self.starts[usize::from(!after_line)]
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
                _ => usize::from(self.dfa.classes[byte]) + 512 * (byte / 0x80),
            };
            let key = (key, self.matches.guards_before(byte as u8));
            keys.iter().position(|known| *known == key).unwrap_or_else(|| {
                keys.push(key);
                bytes.push(byte as u8);
                keys.len() - 1
            }) as u8
        });
        (classes, bytes)
    }

    /// The move that every byte of `byte`'s column makes, if they agree, and at a start whatever came before.
    fn column_move(&self, state: u32, byte: u8) -> Option<u32> {
        let target = self.dfa.step(state, Some(byte));
        let agrees = |other: u8| self.dfa.step(state, Some(other)) == target;
        let is_alike = |&start: &u32| {
            (byte..=byte + if self.text && byte >= 0x80 { 0x3f } else { 0 })
                .all(|byte| self.dfa.step(start, Some(byte)) == target)
        };
        match byte {
            _ if state == self.starts[1] && !self.starts[2..].iter().all(is_alike) => None,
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
        let inside = self.inside.filter(|_| !may_be_a_word).and_then(|state| self.known_move(state, byte));
        inside.or_else(|| self.known_move(self.start(false), byte)).unwrap_or(0)
    }
}
