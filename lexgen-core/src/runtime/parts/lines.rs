//! Positions for any offset, in the units that editors count.
//!
//! Each byte of the text has a mark: the units of the character that it starts, or that it starts the ending
//! of a line, or that it is inside either. The marks are kept in pieces, and a tree has their sums.

extern crate alloc;

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;

use super::super::scan::{Position, Span};
use super::rope::{check_edit, Measured, Rope, Sum};

/// The usual count of bytes in a piece.
const PIECE: usize = 256;
/// How far from an edit a mark can change: the bytes of a character.
const NEAR: usize = 4;

const INSIDE: u8 = 0;
const ENDING: u8 = 8;

/// What a column counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Columns {
    /// Bytes of UTF-8.
    Bytes,
    /// Characters.
    Chars,
    /// Units of UTF-16, as the Language Server Protocol does by default.
    Utf16,
}

#[derive(Clone, Copy, Debug, Default)]
struct Counts {
    bytes: usize,
    endings: usize,
    units: usize,
}

impl Sum for Counts {
    fn then(self, next: Counts) -> Counts {
        Counts {
            bytes: self.bytes + next.bytes,
            endings: self.endings + next.endings,
            units: self.units + next.units,
        }
    }
}

fn count(marks: &[u8]) -> Counts {
    let sum = |part: fn(u8) -> u8| marks.iter().fold(0u16, |sum, &mark| sum + u16::from(part(mark))) as usize;
    Counts { bytes: marks.len(), endings: sum(|mark| mark / ENDING), units: sum(|mark| mark % ENDING) }
}

/// Marks that start with a character or an ending, and end with all of one.
#[derive(Clone)]
struct Piece(Box<[u8]>);

impl Measured for Piece {
    type Sum = Counts;

    fn sum(&self) -> Counts {
        count(&self.0)
    }
}

fn pieces(text: &[u8], columns: Columns) -> Vec<Piece> {
    let mut marks = Vec::with_capacity(text.len());
    for chunk in text.utf8_chunks() {
        for c in chunk.valid().chars() {
            marks.push(match (c, columns) {
                ('\n', _) if text[..marks.len()].ends_with(b"\r") => INSIDE,
                ('\n' | '\r', _) => ENDING,
                (_, Columns::Bytes) => c.len_utf8() as u8,
                (_, Columns::Chars) => 1,
                (_, Columns::Utf16) => c.len_utf16() as u8,
            });
            marks.resize(marks.len() + c.len_utf8() - 1, INSIDE);
        }
        marks.resize(marks.len() + chunk.invalid().len(), 1);
    }
    let (size, mut rest) = (marks.len().div_ceil((marks.len() / PIECE).max(1)), &marks[..]);
    let piece = || {
        let end = (size..rest.len()).find(|&at| rest[at] != INSIDE).unwrap_or(rest.len());
        let own;
        (own, rest) = rest.split_at(end);
        (end > 0).then(|| Piece(own.into()))
    };
    core::iter::from_fn(piece).collect()
}

/// An index of a text's lines. `\n`, `\r\n` and a lone `\r` each end one. It does not borrow the text.
#[derive(Clone)]
pub struct Lines {
    rope: Rope<Piece>,
    columns: Columns,
}

impl Lines {
    /// Indexes text, or bytes. A byte that is not part of UTF-8 is one column.
    pub fn new<S: AsRef<[u8]> + ?Sized>(source: &S, columns: Columns) -> Lines {
        Lines { rope: Rope::new(pieces(source.as_ref(), columns)), columns }
    }

    /// Follows an edit: `old_range` of the old text has become `new_len` bytes of `new_text`, which is the
    /// whole new text. The index then equals a new one of that text.
    ///
    /// # Panics
    /// If the range does not fit the old text, or the lengths do not add up. The index is then as it was.
    #[track_caller]
    pub fn edit<S: AsRef<[u8]> + ?Sized>(&mut self, old_range: Span, new_len: usize, new_text: &S) {
        let (text, all) = (new_text.as_ref(), self.rope.sum());
        check_edit(&old_range, new_len, all.bytes, text.len());
        let place = |offset: usize| self.rope.find(|sum| sum.bytes > offset);
        let (first, start) =
            place(old_range.start.saturating_sub(NEAR)).map_or((0, 0), |at| (at.number, at.before.bytes));
        let (last, end) = place(old_range.end + NEAR)
            .map_or((self.rope.count(), all.bytes), |at| (at.number + 1, at.before.bytes + at.piece.0.len()));
        self.rope.splice(first..last, pieces(&text[start..end + new_len - old_range.len()], self.columns));
    }

    /// What comes before the character or the ending with which the counts first are enough; or else all.
    fn before(&self, is_enough: impl Fn(&Counts) -> bool) -> Counts {
        let Some(place) = self.rope.find(&is_enough) else { return self.rope.sum() };
        let (marks, up_to) = (&place.piece.0, |end: usize| place.before.then(count(&place.piece.0[..end])));
        let (mut low, mut high) = (0, marks.len());
        while high - low > 1 {
            let middle = (low + high) / 2;
            (low, high) = if is_enough(&up_to(middle)) { (low, middle) } else { (middle, high) };
        }
        up_to(marks[..=low].iter().rposition(|&mark| mark != INSIDE).unwrap_or(0))
    }

    /// What comes before the ending of the line with this number.
    fn line_end(&self, line: usize) -> Counts {
        self.before(|sum| sum.endings >= line)
    }

    /// The position of an offset. One inside a character or a `\r\n` is at its start, and one past the
    /// end is at the end.
    pub fn position(&self, offset: usize) -> Position {
        let before = self.before(|sum| sum.bytes > offset);
        Position { line: before.endings + 1, column: before.units - self.line_end(before.endings).units + 1 }
    }

    /// The offset of a position, unless that is inside a character, or past the end of its line or of the text.
    pub fn offset(&self, Position { line, column }: Position) -> Option<usize> {
        let endings = line.checked_sub(1)?;
        let units = self.line_end(endings).units.checked_add(column.checked_sub(1)?)?;
        let found = self.before(|sum| sum.units > units || sum.endings > endings);
        (found.endings == endings && found.units == units).then_some(found.bytes)
    }
}

/// Indexes are equal if they count alike and agree on every offset.
impl PartialEq for Lines {
    fn eq(&self, other: &Lines) -> bool {
        let [own, others] = [self, other]
            .map(|lines| lines.rope.places(0..lines.rope.count()).flat_map(|place| place.piece.0.iter()));
        self.columns == other.columns && own.eq(others)
    }
}

impl Eq for Lines {}

impl fmt::Debug for Lines {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Counts { bytes, endings, units } = self.rope.sum();
        let mut lines = f.debug_struct("Lines");
        lines
            .field("lines", &(endings + 1))
            .field("bytes", &bytes)
            .field("units", &units)
            .field("columns", &self.columns)
            .finish()
    }
}
