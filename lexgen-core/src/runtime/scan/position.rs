//! Lines and columns, counted only when they are asked for.

use core::fmt;
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use core::sync::atomic::{fence, AtomicUsize};

use super::machine::{continues, Machine, Window};

/// A place in the input, as an editor shows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    /// The line, from 1.
    pub line: usize,
    /// The column, from 1. A lexer counts it in characters, or if it scans bytes in bytes.
    pub column: usize,
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        ::core::write!(f, "{}:{}", self.line, self.column)
    }
}

/// An offset whose position is known.
#[derive(Clone, Copy, Debug)]
pub struct Mark {
    pub offset: usize,
    pub position: Position,
}

impl Mark {
    pub const fn first(offset: usize) -> Mark {
        Mark { offset, position: Position { line: 1, column: 1 } }
    }

    /// The mark at `offset`, counted from this one. `origin` is the first mark in the window.
    fn moved(self, offset: usize, window: &Window<'_>, origin: Mark, machine: &impl Machine) -> Mark {
        let between = |from: usize, to: usize| &window.bytes[from - window.base..to - window.base];
        let width = |text: &[u8]| {
            machine.tally(text.len());
            count(text, |byte| !(window.text && continues(byte)))
        };
        let passed = between(self.offset.min(offset), self.offset.max(offset));
        let Position { line, column } = self.position;
        machine.tally(passed.len());
        let position = match (count(passed, |byte| byte == b'\n'), offset >= self.offset) {
            (0, true) => Position { line, column: column + width(passed) },
            (0, false) => Position { line, column: column - width(passed) },
            (breaks, forwards) => {
                let before = between(origin.offset, offset);
                let column = match before.iter().rposition(|&byte| byte == b'\n') {
                    Some(at) => 1 + width(&before[at + 1..]),
                    None => origin.position.column + width(before),
                };
                Position { line: if forwards { line + breaks } else { line - breaks }, column }
            }
        };
        Mark { offset, position }
    }
}

/// Sums in bytes, which the compiler turns into vector code. 192 is whole vectors, and fits a byte.
#[inline]
fn count(text: &[u8], test: impl Fn(u8) -> bool) -> usize {
    text.chunks(192).map(|chunk| chunk.iter().fold(0u8, |sum, &byte| sum + test(byte) as u8) as usize).sum()
}

/// The last mark asked for; an offset of 0 is none.
///
/// It changes behind `&self` in a lexer that is `Sync`, on targets with neither a lock nor an atomic swap.
/// Threads that share a lexer all ask about its one token, so they write the same numbers. A writer
/// clears the offset first, and a reader that sees the same offset before and after has a whole mark.
#[derive(Debug, Default)]
pub struct LastMark {
    offset: AtomicUsize,
    line: AtomicUsize,
    column: AtomicUsize,
}

impl LastMark {
    #[inline]
    pub fn get(&self) -> Option<Mark> {
        let offset = self.offset.load(Acquire);
        if offset == 0 {
            return None;
        }
        let position = Position { line: self.line.load(Relaxed), column: self.column.load(Relaxed) };
        fence(Acquire);
        (self.offset.load(Relaxed) == offset).then_some(Mark { offset, position })
    }

    /// The mark at `offset`, or at the nearest end of the window. `origin` is the first mark in that.
    pub fn find(&self, offset: usize, window: &Window<'_>, origin: Mark, machine: &impl Machine) -> Mark {
        let known = self.get().filter(|mark| mark.offset >= origin.offset).unwrap_or(origin);
        let mark = known.moved(
            offset.min(window.base + window.bytes.len()).max(origin.offset),
            window,
            origin,
            machine,
        );
        self.offset.store(0, Relaxed);
        fence(Release);
        self.line.store(mark.position.line, Relaxed);
        self.column.store(mark.position.column, Relaxed);
        self.offset.store(mark.offset, Release);
        mark
    }
}

impl From<Mark> for LastMark {
    #[inline]
    fn from(Mark { offset, position }: Mark) -> Self {
        LastMark { offset: offset.into(), line: position.line.into(), column: position.column.into() }
    }
}
