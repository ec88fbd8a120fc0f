//! Where a scan stands.

use super::machine::{Machine, Span};
use super::room::{Endings, Set, Slot};

/// How often `less` may give back all of a token before the next character is an error.
const REWINDS: usize = 4096;
/// How many more times it may cut a token that `more` has joined, for each byte that it keeps.
const REWINDS_FOR_A_BYTE: usize = 4;

/// How the next scan begins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    /// With the quick scan, and nothing else to look at.
    Ready,
    /// With a new token too, but something has to be looked at first.
    Wary,
    /// With the current token's text, which `more` has kept.
    More,
    /// In a run of unmatched text.
    Run,
    /// Not at all: a partial lexer has come to a token that more input could change.
    Stopped,
}

/// What the current token is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Current {
    /// One match.
    Alone,
    /// Text that `more` kept, and then a match.
    Joined,
    /// The error that ends a spin of `less`. It cannot be given back.
    Stuck,
    /// What the end of input yields.
    Last,
}

/// All that decides how a scan goes on. A clone saves it in constant time. Offsets count from the start of the input.
///
/// `start` and `end` are kept apart: a copy would read the two as one vector, and stall on the two
/// stores that have just written them.
#[derive(Clone, Debug)]
#[repr(C)]
pub struct Cursor<M: Machine> {
    pub start: usize,
    pub phase: Phase,
    pub current: Current,
    pub mode: u16,
    /// How often `less` has gone back since the last token that moved on.
    pub rewinds: u32,
    pub end: usize,
    pub stack: M::Stack,
    pub empties: M::Empties,
    pub endings: M::Endings,
    pub matched: M::Matched,
    pub shown: M::Shown,
}

impl<M: Machine> Cursor<M> {
    /// A cursor in the initial mode whose last token was `start..end`.
    #[inline(always)]
    pub fn new(start: usize, end: usize, phase: Phase) -> Self {
        let (stack, matched, shown) = Default::default();
        let (current, empties, endings) = (Current::Alone, Set::EMPTY, Endings::NONE);
        Cursor { start, phase, current, mode: 0, rewinds: 0, end, stack, empties, endings, matched, shown }
    }

    /// The span of the current item.
    #[inline(always)]
    pub fn span(&self) -> Span {
        self.shown.get().unwrap_or(self.start..self.end)
    }

    /// Where the current match began, which is after any text that `more` kept.
    #[inline]
    pub fn match_start(&self) -> usize {
        self.matched.get().filter(|_| self.current == Current::Joined).unwrap_or(self.start)
    }

    /// Makes the next scan look before it begins.
    #[inline(always)]
    pub fn alert(&mut self) {
        if self.phase == Phase::Ready {
            self.phase = Phase::Wary;
        }
    }

    /// Whether the next scan is that of a new cursor in the same mode, with the same stack.
    pub fn is_at_rest(&self) -> bool {
        let is_calm = self.rewinds == 0 && self.empties == Set::EMPTY && self.current != Current::Last;
        is_calm && ::core::matches!(self.phase, Phase::Ready | Phase::Wary)
    }

    /// Starts a match at the cursor, unless a run is under way.
    pub fn begin_match(&mut self) {
        if self.phase != Phase::Run {
            self.forget_stall();
            match (self.phase, self.current) {
                (_, Current::Last) => self.start = self.end,
                (Phase::More, _) => {
                    (self.current, self.matched) = (Current::Joined, Slot::new(Some(self.end)))
                }
                _ => (self.current, self.start) = (Current::Alone, self.end),
            }
        }
    }

    /// Undoes the match that began at `from`, so that the next scan finds it again.
    pub fn give_back(&mut self, from: usize) {
        self.empties.put(self.mode as usize, false);
        (self.end, self.phase) = (from, if from > self.start { Phase::More } else { Phase::Wary });
    }

    /// Gives back a run of unmatched text that is under way.
    pub fn leave_run(&mut self) {
        if self.phase == Phase::Run {
            self.give_back(self.match_start());
        }
    }

    /// Keeps `length` bytes of the token. Only a cut that may leave the scan where it was is counted.
    pub fn cut(&mut self, length: usize) {
        match self.current {
            Current::Stuck => return,
            Current::Last if self.start + length < self.end => self.current = Current::Alone,
            _ => {}
        }
        self.end = self.start + length;
        if length == 0 || self.current == Current::Joined {
            self.rewinds = self.rewinds.saturating_add(1);
            self.alert();
        }
    }

    /// Whether `less` keeps giving the same text back.
    pub fn is_stuck(&self) -> bool {
        let most = (self.end - self.start).saturating_mul(REWINDS_FOR_A_BYTE).saturating_add(REWINDS);
        self.rewinds as usize > most.min(u32::MAX as usize - 1)
    }

    /// Clears the counts that keep a scan from spinning, as far as the last match has moved on.
    #[inline]
    pub fn forget_stall(&mut self) {
        if self.end > self.match_start() {
            self.empties.clear();
        }
        if self.end > self.match_start() && self.phase != Phase::More {
            self.rewinds = 0;
        }
    }
}
