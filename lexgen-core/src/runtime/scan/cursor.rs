//! Where a scan stands.

use super::machine::{Machine, Slot, Span, Window};
use super::tables::Tables;

/// How often `less` may give back all of a token before the next character is an error.
const REWINDS: usize = 4096;
/// How many more times it may cut a token that `more` has joined, for each byte that it keeps.
const REWINDS_FOR_A_BYTE: usize = 4;
/// The length of a byte-order mark.
pub const BOM: usize = 3;

/// The bits of [`Cursor::flags`].
pub mod flag {
    /// The last token's text starts the next one.
    pub const MORE: u16 = 1;
    /// This token starts with such text.
    pub const JOINED: u16 = 1 << 1;
    /// The cursor is in a run of unmatched text.
    pub const RUN: u16 = 1 << 2;
    /// The lexer may hold a peeked or an emitted item.
    pub const HELD: u16 = 1 << 3;
    /// `rewinds` or `empties` is in use at this offset.
    pub const STALLED: u16 = 1 << 4;
    /// `less` keeps giving the same text back.
    pub const STUCK: u16 = 1 << 5;
    /// The scanner remembers failed scans.
    pub const FAILED: u16 = 1 << 6;
    /// The end of input has been reported.
    pub const ENDED: u16 = 1 << 7;
    /// A partial lexer has come to a token that more input could change.
    pub const STOPPED: u16 = 1 << 8;
    /// Each of the above is a reason to scan the next token with care. None of those below is.
    pub const CARE: u16 = (1 << 9) - 1;

    /// The running callback has rejected its match.
    pub const REJECTED: u16 = 1 << 9;
    /// The error being made is about a value, not about unmatched text.
    pub const INVALID: u16 = 1 << 10;
    /// The peeked item that this cursor follows came from the queue, so no scan would find it again.
    pub const QUEUED: u16 = 1 << 11;
    /// A byte-order mark was passed over.
    pub const BOM: u16 = 1 << 12;
    /// More input may follow the source.
    pub const PARTIAL: u16 = 1 << 13;
}

/// All that decides how a scan goes on. A clone saves it in constant time, and `Scanner::restore`
/// goes back to one. Offsets count from the start of the input.
///
/// `start` and `end` are kept apart: a copy would read the two as one vector, and stall on the two
/// stores that have just written them.
#[derive(Clone, Debug)]
#[repr(C)]
pub struct Cursor<M: Machine> {
    pub start: usize,
    pub flags: u16,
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
    pub fn new(machine: &M, start: usize, end: usize, flags: u16) -> Self {
        let ((_, empties, endings), (stack, matched, shown)) = (machine.zeros(), Default::default());
        Cursor { start, flags, mode: 0, rewinds: 0, end, stack, empties, endings, matched, shown }
    }

    #[inline(always)]
    pub fn has(&self, flags: u16) -> bool {
        self.flags & flags != 0
    }

    /// Whether the next scan is in the initial mode, and needs no care.
    #[inline(always)]
    pub fn is_ordinary(&self) -> bool {
        self.flags & flag::CARE | self.mode == 0
    }

    /// The span of the current item.
    #[inline(always)]
    pub fn span(&self) -> Span {
        self.shown.get().unwrap_or(self.start..self.end)
    }

    /// Where the current match began, which is after any text that `more` kept.
    #[inline]
    pub fn match_start(&self) -> usize {
        self.matched.get().filter(|_| self.has(flag::JOINED)).unwrap_or(self.start)
    }

    /// Where the first line starts.
    #[inline(always)]
    pub fn first(&self) -> usize {
        BOM * self.has(flag::BOM) as usize
    }

    /// Keeps `length` bytes of the token. Only a cut that may leave the scan where it was is counted.
    pub fn cut(&mut self, length: usize) {
        self.end = self.start + length;
        if length == 0 || self.has(flag::JOINED) {
            self.rewinds = self.rewinds.saturating_add(1);
            let most = length.saturating_mul(REWINDS_FOR_A_BYTE).saturating_add(REWINDS);
            let is_stuck = self.rewinds as usize > most.min(u32::MAX as usize - 1);
            self.flags |= flag::STALLED | if is_stuck { flag::STUCK } else { 0 };
        }
    }

    /// Whether `mode` may yield an empty token here. It may once.
    pub fn admits_empty(&mut self, mode: usize) -> bool {
        let Some(word) = self.empties.as_mut().get_mut(mode / 16) else { return false };
        let bit = 1 << (mode % 16);
        self.flags |= flag::STALLED;
        core::mem::replace(word, *word | bit) & bit == 0
    }

    /// Clears the counts that keep a scan from spinning, as far as the last match has moved on.
    #[inline]
    pub fn forget_stall(&mut self, machine: &M) {
        if self.has(flag::STALLED) && self.end > self.match_start() {
            self.empties = machine.zeros().1;
            if !self.has(flag::MORE) {
                (self.rewinds, self.flags) = (0, self.flags & !flag::STALLED);
            }
        }
    }

    /// The state to scan from at `offset`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn start_state(&self, tables: &Tables<'_>, window: &Window<'_>, offset: usize, mode: usize) -> usize {
        let before = match tables.anchored {
            false => 0,
            true if offset == self.first() => 0,
            true if window.bytes[offset - window.base - 1] == b'\n' => 1,
            true => 2,
        };
        tables.starts.get(mode * 3 + before)
    }
}
