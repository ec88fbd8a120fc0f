//! Scanning ahead in several lanes at once.
//!
//! A scanner that stops at each token mispredicts a branch for each. Here the restart is fused into
//! the table, so that a block of input is stepped with no branch at all, and in lanes, so that no
//! load waits for the last. Each lane guesses that a token starts where it does.
//!
//! A guess is never trusted. What lies between two marks is a fact about the input: a scan from the
//! first, in the initial mode, finds that token. The cursor uses such facts only from a mark that it
//! has reached itself, and leaves all else to the plain loop.

use super::parts::{Ahead, Machine};
use super::scanner::{Cursor, Window};
use super::tables::code;

const LANES: usize = 8;
const LANE: usize = 256;
const BLOCK: usize = LANES * LANE;
/// How far a new lexer goes before it scans ahead. Many never get that far.
const WARM_UP: usize = 512;
/// The longest pause after blocks that did not pay.
const LONGEST_PAUSE: usize = 64 * BLOCK;

/// Marks a place where the last token is unknown, and so is the start of the next.
const LOST: u8 = code::UNMATCHED as u8;

/// The fused table of a lexer.
pub trait Fused: Machine {
    /// The column of each byte, and the cells. The low byte of a cell is the code of the token that
    /// ended before the byte, if one did. The rest is the next row's first cell. Row 0 is the start,
    /// and row 1 the start after a line feed.
    fn fused(&self) -> (&[u8; 256], &[u8], usize);
}

/// A stepped block. Each bit set has a bit for each mark, and room to read a word at its end.
struct Block {
    marks: [u8; BLOCK + 64],
    /// Where any token ends, and where one ends that is not skipped.
    bounds: [u8; BLOCK / 8 + 16],
    ends: [u8; BLOCK / 8 + 16],
}

pub struct Lanes {
    /// The offset before which there is no need to ask.
    wake: usize,
    /// The offset of the block, and within it that of bit 0 of the cursor's `ready` and of `bounds`.
    base: usize,
    index: usize,
    bounds: u64,
    /// How well the block has paid so far, and how long to pause if it turns out not to.
    credit: isize,
    pause: usize,
    block: Option<Block>,
}

/// The bits from `index` on: at least 57 of them.
#[inline(always)]
fn bits(set: &[u8; BLOCK / 8 + 16], index: usize) -> u64 {
    set[index / 8..].first_chunk().map_or(0, |word| u64::from_le_bytes(*word)) >> (index % 8)
}

impl Block {
    #[inline(always)]
    fn fill<M: Fused>(&mut self, machine: &M, text: &[u8; BLOCK], first: usize) {
        let (classes, cells, _) = machine.fused();
        let cells = cells.as_chunks::<4>().0;
        let mut rows = [0; LANES];
        rows[0] = first;
        for index in 0..LANE {
            for (lane, row) in rows.iter_mut().enumerate() {
                let at = lane * LANE + index;
                let cell = u32::from_le_bytes(cells[*row + classes[text[at] as usize] as usize]);
                self.marks[at] = cell as u8;
                *row = (cell >> 8) as usize;
            }
        }
        for lane in 1..=LANES {
            self.marks[lane * LANE] = LOST;
        }
        self.marks[0] = code::SKIP as u8;
        const LOW: u64 = u64::MAX / 255 * 0x7f;
        let gather =
            |word: u64| ((((word & LOW) + LOW) | word) & !LOW).wrapping_mul(0x0002_0408_1020_4081) >> 56;
        for (index, word) in self.marks.as_chunks::<8>().0[..=BLOCK / 8].iter().enumerate() {
            let word = u64::from_le_bytes(*word);
            self.bounds[index] = gather(word) as u8;
            self.ends[index] = gather(word & !(u64::MAX / 255)) as u8;
        }
    }
}

impl Lanes {
    /// Steps the block at the cursor, if that is possible and likely to pay.
    #[inline(never)]
    fn refill<M: Fused>(&mut self, machine: &M, from: usize, window: &Window<'_>) -> bool {
        if self.block.is_some() && core::mem::replace(&mut self.credit, BLOCK as isize) < BLOCK as isize / 64
        {
            self.pause = (self.pause * 2).clamp(BLOCK / 2, LONGEST_PAUSE);
            self.wake = from + self.pause;
            return false;
        }
        let at = from - window.base;
        let Some(text) = window.bytes[at..].first_chunk().filter(|_| window.limit >= BLOCK) else {
            self.wake = window.base + window.bytes.len();
            return false;
        };
        let first = if window.bytes[at - 1] == b'\n' { machine.fused().2 } else { 0 };
        let empty =
            || Block { marks: [0; BLOCK + 64], bounds: [0; BLOCK / 8 + 16], ends: [0; BLOCK / 8 + 16] };
        self.block.get_or_insert_with(empty).fill(machine, text, first);
        machine.tally(BLOCK);
        (self.base, self.wake, self.credit) = (from, from, 0);
        self.pause -= self.pause / 4;
        true
    }
}

impl<M: Fused> Ahead<M> for Lanes {
    #[inline]
    fn new(offset: usize) -> Self {
        Lanes { wake: offset + WARM_UP, base: 0, index: 0, bounds: 0, credit: 0, pause: 0, block: None }
    }

    #[inline(always)]
    fn take(&self, cursor: &mut Cursor<M>) -> Option<usize> {
        let ready = cursor.ready;
        if ready == 0 {
            return None;
        }
        let block = self.block.as_ref()?;
        let end = ready.trailing_zeros() as usize;
        let found = block.marks[(self.index + end) % BLOCK];
        cursor.ready = ready & (ready - 1);
        let start = ((self.bounds & !ready & (ready - 1)) | 1).ilog2() as usize;
        cursor.start = self.base + self.index + start;
        if found == LOST || self.index + end >= BLOCK {
            (cursor.end, cursor.ready) = (cursor.start, 0);
            return None;
        }
        cursor.end = self.base + self.index + end;
        Some(found as usize)
    }

    #[inline(always)]
    fn resume(&mut self, machine: &M, cursor: &mut Cursor<M>, window: &Window<'_>) -> Option<usize> {
        if cursor.end < self.wake || cursor.mode != 0 {
            return None;
        }
        if (self.block.is_none() || cursor.end - self.base >= BLOCK)
            && !self.refill(machine, cursor.end, window)
        {
            return None;
        }
        let block = self.block.as_ref()?;
        let mut index = cursor.end - self.base;
        if matches!(block.marks[index], 0 | LOST) {
            self.credit -= 1;
            return None;
        }
        let mut start = index;
        let mut ready = bits(&block.ends, index) & !1;
        if ready == 0 {
            // A long token, or a long run of skipped ones. There is a last end just after the block.
            while ready == 0 {
                let bounds = bits(&block.bounds, index) & ((1 << 56) - 1);
                start = bounds.checked_ilog2().map_or(start, |bit| index + bit as usize);
                index += 56;
                ready = bits(&block.ends, index);
            }
            let before = bits(&block.bounds, index) & !ready & (ready - 1);
            start = before.checked_ilog2().map_or(start, |bit| index + bit as usize);
            let end = index + ready.trailing_zeros() as usize;
            cursor.start = self.base + start;
            if block.marks[end] == LOST {
                cursor.end = cursor.start;
                return None;
            }
            cursor.end = self.base + end;
            return Some(block.marks[end] as usize);
        }
        self.credit += ready.count_ones() as isize;
        (self.index, self.bounds, cursor.ready) = (index, bits(&block.bounds, index), ready);
        self.take(cursor)
    }
}
