//! Positions for any offset, in the units that editors count.

extern crate alloc;

use alloc::vec::Vec;

use super::super::scan::{Position, Span};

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

/// Characters of one width outside ASCII, side by side.
#[derive(Clone, Debug)]
struct Run {
    bytes: Span,
    /// How many units the text before it has, and how many bytes and units each character has.
    before: usize,
    width: u8,
    units: u8,
}

impl Run {
    /// How many units the text has up to `offset`, which is in this run or before the next.
    fn units_to(&self, offset: usize) -> usize {
        let inside = offset.min(self.bytes.end) - self.bytes.start;
        self.before
            + inside / self.width as usize * self.units as usize
            + offset.saturating_sub(self.bytes.end)
    }
}

/// An index of a text's lines. `\n`, `\r\n` and a lone `\r` each end one. It does not borrow the text.
#[derive(Clone, Debug)]
pub struct Lines {
    /// Each line, less its ending.
    lines: Vec<Span>,
    runs: Vec<Run>,
}

impl Lines {
    /// Indexes text, or bytes. A byte that is not part of UTF-8 is one column.
    pub fn new<S: AsRef<[u8]> + ?Sized>(source: &S, columns: Columns) -> Lines {
        let (text, mut lines, mut start) = (source.as_ref(), Vec::new(), 0);
        while let Some(length) = text[start..].iter().position(|&byte| byte == b'\n' || byte == b'\r') {
            lines.push(start..start + length);
            start += length + 1 + text[start + length..].starts_with(b"\r\n") as usize;
        }
        lines.push(start..text.len());
        let (mut runs, mut base) = (Vec::<Run>::new(), 0);
        for chunk in text.utf8_chunks().filter(|_| columns != Columns::Bytes) {
            for (index, c) in chunk.valid().char_indices().filter(|(_, c)| !c.is_ascii()) {
                let (bytes, width) = (base + index..base + index + c.len_utf8(), c.len_utf8() as u8);
                match runs.last_mut() {
                    Some(last) if last.bytes.end == bytes.start && last.width == width => {
                        last.bytes.end = bytes.end
                    }
                    last => {
                        let before = last.map_or(bytes.start, |last| last.units_to(bytes.start));
                        runs.push(Run {
                            bytes,
                            before,
                            width,
                            units: if columns == Columns::Utf16 { c.len_utf16() as u8 } else { 1 },
                        });
                    }
                }
            }
            base += chunk.valid().len() + chunk.invalid().len();
        }
        Lines { lines, runs }
    }

    fn units_to(&self, offset: usize) -> usize {
        self.runs[..self.runs.partition_point(|run| run.bytes.start <= offset)]
            .last()
            .map_or(offset, |run| run.units_to(offset))
    }

    /// The position of an offset. One inside a character or a `\r\n` is at its start, and one past the
    /// end is at the end.
    pub fn position(&self, offset: usize) -> Position {
        let line = self.lines.partition_point(|line| line.start <= offset);
        let Span { start, end } = self.lines[line - 1];
        Position { line, column: 1 + self.units_to(offset.min(end)) - self.units_to(start) }
    }

    /// The offset of a position, unless that is inside a character, or past the end of its line or of the text.
    pub fn offset(&self, position: Position) -> Option<usize> {
        let line = self.lines.get(position.line.checked_sub(1)?)?;
        let units = self.units_to(line.start).checked_add(position.column.checked_sub(1)?)?;
        let offset = match self.runs[..self.runs.partition_point(|run| run.before <= units)].last() {
            Some(run) => match units.checked_sub(run.units_to(run.bytes.end)) {
                Some(after) => run.bytes.end.checked_add(after)?,
                None => run.bytes.start + (units - run.before) / run.units as usize * run.width as usize,
            },
            None => units,
        };
        (offset <= line.end && self.units_to(offset) == units).then_some(offset)
    }
}
