//! Lines and columns, counted only when they are asked for.

use core::fmt;
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use core::sync::atomic::{fence, AtomicUsize};

use super::source::{continues, Source};

/// A place in the input, as an editor shows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    /// The line, from 1. Each `\n` starts a new one.
    pub line: usize,
    /// The column, from 1, in characters (in a byte lexer, in bytes).
    pub column: usize,
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}

/// An offset whose position is known.
#[derive(Clone, Copy)]
pub struct Mark {
    pub offset: usize,
    pub position: Position,
}

impl Mark {
    pub const fn first(offset: usize) -> Mark {
        Mark { offset, position: Position { line: 1, column: 1 } }
    }

    /// The mark at `offset`, counted from this one. `source` starts at `base`, and holds `origin`.
    pub fn moved<S: Source + ?Sized>(self, offset: usize, source: &S, base: usize, origin: Mark) -> Mark {
        let between = |from: usize, to: usize| &source.raw()[from - base..to - base];
        let width = |text: &[u8]| if S::TEXT { count(text, |byte| !continues(byte)) } else { text.len() };
        let passed = between(self.offset.min(offset), self.offset.max(offset));
        let Position { line, column } = self.position;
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

/// Sums in bytes, which the compiler turns into wide vector code.
#[inline]
fn count(text: &[u8], test: impl Fn(u8) -> bool) -> usize {
    text.chunks(192).map(|chunk| chunk.iter().fold(0u8, |sum, &byte| sum + test(byte) as u8) as usize).sum()
}

/// The last mark asked for. It is atomic only so that a lexer stays `Sync`: threads that share one
/// all ask about the same token, so they write the same numbers. An offset of 0 is no mark.
#[derive(Default)]
pub struct LastMark {
    offset: AtomicUsize,
    line: AtomicUsize,
    column: AtomicUsize,
}

impl LastMark {
    #[inline]
    fn get(&self) -> Option<Mark> {
        let offset = self.offset.load(Acquire);
        if offset == 0 {
            return None;
        }
        let position = Position { line: self.line.load(Relaxed), column: self.column.load(Relaxed) };
        fence(Acquire);
        (self.offset.load(Relaxed) == offset).then_some(Mark { offset, position })
    }

    /// The mark at `offset`. `source` starts at `base`, and holds `origin`.
    pub fn find<S: Source + ?Sized>(&self, offset: usize, source: &S, base: usize, origin: Mark) -> Mark {
        let known = self.get().filter(|mark| mark.offset >= origin.offset).unwrap_or(origin);
        let mark = known.moved(offset.max(origin.offset), source, base, origin);
        self.offset.store(0, Relaxed);
        fence(Release);
        self.line.store(mark.position.line, Relaxed);
        self.column.store(mark.position.column, Relaxed);
        self.offset.store(mark.offset, Release);
        mark
    }
}

impl Clone for LastMark {
    #[inline]
    fn clone(&self) -> Self {
        self.get().map_or_else(Self::default, |Mark { offset, position }| LastMark {
            offset: offset.into(),
            line: position.line.into(),
            column: position.column.into(),
        })
    }
}
