//! Where a scan stands, and what it can see.

use super::parts::Machine;
use super::tables::Tables;

/// How far a new lexer goes before it scans ahead. Many never get that far.
pub const WARM_UP: usize = 512;

/// The reasons for the next scan to leave the fast path.
pub mod flag {
    /// The last token's text starts the next one.
    pub const MORE: u32 = 1;
    /// The lexer holds a peeked or an emitted item.
    pub const HELD: u32 = 2;
    /// `less` keeps giving the same text back.
    pub const STUCK: u32 = 4;
    /// The end of input has been reported.
    pub const ENDED: u32 = 8;
    /// The running callback has rejected its match.
    pub const REJECTED: u32 = 16;
    /// No reason, unlike the others: a byte-order mark was passed over.
    pub const BOM: u32 = 32;
}

/// The part of the input that is at hand.
#[derive(Clone, Copy)]
pub struct Window<'a> {
    pub bytes: &'a [u8],
    /// The offset of `bytes` in the input.
    pub base: usize,
    /// Whether `bytes` is UTF-8.
    pub text: bool,
    /// Whether the input ends where `bytes` does.
    pub complete: bool,
    /// The most bytes that one scan may take.
    pub limit: usize,
}

/// Where a scan stands. Offsets count from the start of the input.
///
/// `start` and `end` are kept apart: a clone would read the two as one vector, and stall on the
/// two stores that have just written them.
#[repr(C)]
pub struct Cursor<M: Machine> {
    pub start: usize,
    /// The lanes' bits for the tokens that are at hand.
    pub ready: u64,
    pub end: usize,
    /// Unless it is 0, no flag is set and no back-up is remembered; the lanes are not wanted before it.
    pub calm: usize,
    /// The offset of the last empty token, and then a bit for each mode that has yielded one there.
    empty: M::Modes,
    pub mode: u32,
    pub flags: u32,
}

impl<M: Machine> Clone for Cursor<M> {
    #[inline]
    fn clone(&self) -> Self {
        Cursor { empty: self.empty.clone(), ..*self }
    }
}

impl<M: Machine> Cursor<M> {
    #[inline(always)]
    pub fn new(machine: &M, start: usize, end: usize, calm: usize, flags: u32) -> Self {
        Cursor { start, ready: 0, end, calm, empty: machine.no_modes(), mode: 0, flags }
    }

    /// A copy for a scanner that has not scanned ahead.
    #[inline]
    pub fn detached(&self) -> Self {
        Cursor { ready: 0, calm: if self.calm == 0 { 0 } else { self.end + WARM_UP }, ..self.clone() }
    }

    /// Sends the next scan the long way round. Whatever moves the cursor or sets a flag calls this.
    #[inline(always)]
    pub fn disturb(&mut self) {
        (self.ready, self.calm) = (0, 0);
    }

    /// Changes the mode, and returns the old one.
    #[inline(always)]
    pub fn enter(&mut self, mode: u32) -> u32 {
        self.ready = 0;
        core::mem::replace(&mut self.mode, mode)
    }

    /// Goes back to the start of a token that was lost.
    #[inline(always)]
    pub fn give_back(&mut self) {
        self.end = self.start;
        self.disturb();
    }

    /// Where the first line starts.
    #[inline(always)]
    pub fn first(&self) -> usize {
        if self.flags & flag::BOM == 0 {
            0
        } else {
            3
        }
    }

    /// Whether `mode` may yield an empty token at `offset`. It may once.
    pub fn admits_empty(&mut self, offset: usize, mode: usize) -> bool {
        let Some((last, modes)) = self.empty.as_mut().split_first_mut() else { return false };
        if core::mem::replace(last, offset as u64) != offset as u64 {
            modes.fill(0);
        }
        let (word, bit) = (modes[mode / 64], 1 << (mode % 64));
        modes[mode / 64] |= bit;
        word & bit == 0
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

/// The 64 bytes of input that a cursor's `ready` has a bit for.
#[derive(Clone, Copy)]
pub struct Hand<'a> {
    /// The offset of bit 0.
    pub origin: usize,
    /// Where any token ends, skipped or not.
    pub bounds: u64,
    /// The code of the token that ends at each bit.
    pub marks: &'a [u8; 64],
}

impl Hand<'_> {
    /// Moves the cursor over the first token that is ready, and returns its code.
    #[inline(always)]
    pub fn take<M: Machine>(&self, cursor: &mut Cursor<M>) -> usize {
        let (bit, below) = (cursor.ready.trailing_zeros() as usize, cursor.ready - 1);
        let bounds = (self.bounds ^ cursor.ready) & below;
        cursor.start = self.origin + (bounds.leading_zeros() ^ 63) as usize;
        cursor.end = self.origin + bit;
        cursor.ready &= below;
        self.marks[bit % 64] as usize
    }
}
