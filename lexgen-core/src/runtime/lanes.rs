//! Scanning ahead in several lanes at once.
//!
//! A scanner that stops at each token mispredicts a branch for each. Here the restart is fused into
//! the table, so that a block of input is stepped with no branch at all, and in lanes, so that no
//! load waits for the last. Each lane guesses that a token starts where it does.
//!
//! A guess is never trusted. What lies between two marks is a fact about the input: a scan from the
//! first, in the initial mode, finds that token. The cursor uses such facts only from a mark that it
//! has reached itself, and leaves all else to the plain loop.

use core::ops::Range;

use super::cursor::{Cursor, Hand, Window};
use super::parts::{Ahead, Machine};
use super::tables::code;

const LANES: usize = 8;
/// How far a lane runs on into the next.
const OVERRUN: usize = 16;
/// The credit for each word of tokens that a block serves. Each token that it misses costs 1.
const WORD_CREDIT: isize = 4;
/// The longest pause after blocks that did not pay.
const LONGEST_PAUSE: usize = 128 << 10;

const SKIP: u8 = code::SKIP as u8;
const LOST: u8 = code::LOST as u8;

/// The lanes that a lexer carries. They are short, since a lexer gets moved about.
pub type Lanes = Slot<{ 2048 + 64 }, { 2048 / 8 + 8 }>;
/// The lanes of a loop that consumes a lexer. Longer ones have fewer seams.
pub type BulkLanes = Slot<{ 16384 + 64 }, { 16384 / 8 + 8 }>;

/// A fused table. The low byte of a cell is its mark: the code of the token that ended before this
/// byte, if one did. Cell 0 leads to the start state.
#[derive(Clone, Copy)]
pub struct Fusion<'t> {
    /// With classes, cells have four bytes, and the upper three are the next row's first cell.
    /// Without, they have two, the upper one is the next row, and the rows number a power of two.
    pub classes: Option<&'t [u8; 256]>,
    pub cells: &'t [u8],
    /// A cell that leads to the start state after a line feed.
    pub line_start: usize,
}

impl Fusion<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next(&self, cell: usize, byte: u8) -> usize {
        match self.classes {
            Some(classes) => {
                u32::from_le_bytes(self.cells.as_chunks().0[(cell >> 8) + classes[byte as usize] as usize])
                    as usize
            }
            None => u16::from_le_bytes(
                self.cells.as_chunks().0[cell & (self.cells.len() / 2 - 256) | byte as usize],
            ) as usize,
        }
    }
}

/// A machine with a fused table.
pub trait Fused: Machine {
    fn fusion(&self) -> Fusion<'_>;
}

/// Packs each pair of bytes into one, in a loop that the compiler vectorizes.
#[cfg_attr(not(debug_assertions), inline(always))]
fn halve(pairs: &[u8], packed: &mut [u8], pack: impl Fn(u16) -> u16) {
    for (pair, packed) in pairs.as_chunks().0.iter().zip(packed) {
        *packed = pack(u16::from_le_bytes(*pair)) as u8;
    }
}

/// A stepped block. Each array has room to spare, so that no read near its end needs a check.
pub struct Block<const MARKS: usize, const BITS: usize> {
    marks: [u8; MARKS],
    /// A bit for each mark: where any token ends, and where one ends that is not skipped.
    bounds: [u8; BITS],
    ends: [u8; BITS],
    /// The offset of the block.
    base: usize,
    /// Where the [`Hand`] starts in the block, and its other two numbers.
    index: usize,
    origin: usize,
    near_bounds: u64,
    /// How well the block has paid so far, and how long to pause if it turns out not to.
    credit: isize,
    pause: usize,
    /// The offset before which the lanes are not tried.
    wake: usize,
}

impl<const MARKS: usize, const BITS: usize> Block<MARKS, BITS> {
    const SIZE: usize = MARKS - 64;
    const LANE: usize = Self::SIZE / LANES;
    /// The credit at which a block has paid.
    const PAYS: isize = Self::SIZE as isize / 128;

    /// Steps each lane over `range` of its bytes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run(&mut self, fusion: &Fusion<'_>, text: &[u8], cells: &mut [usize; LANES], range: Range<usize>) {
        for pair in range.start / 2..range.end / 2 {
            for (lane, cell) in cells.iter_mut().enumerate() {
                let at = lane * Self::LANE + pair * 2;
                let between = fusion.next(*cell, text[at]);
                *cell = fusion.next(between, text[at + 1]);
                (self.marks[at], self.marks[at + 1]) = (between as u8, *cell as u8);
            }
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn step(&mut self, fusion: &Fusion<'_>, text: &[u8], first: usize) {
        let (text, mut cells) = (&text[..Self::SIZE + OVERRUN], [0; LANES]);
        cells[0] = first;
        self.run(fusion, text, &mut cells, 0..OVERRUN);
        let guessed = cells;
        self.run(fusion, text, &mut cells, OVERRUN..Self::LANE + OVERRUN);
        // Each lane has run on into the next. If it is now where that one was, the seam has healed.
        for lane in 1..LANES {
            let mark = &mut self.marks[lane * Self::LANE + OVERRUN];
            *mark = if cells[lane - 1] >> 8 == guessed[lane] >> 8 { *mark } else { LOST };
        }
        // A token does start at the first byte, unless that byte is already lost.
        self.marks[0] = self.marks[0].max(SKIP);
        self.marks[Self::SIZE - 1] = LOST;
    }

    /// Turns the marks into bits.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn gather(&mut self) {
        let (mut flags, mut twos, mut fours) = ([0; 256], [0; 128], [0; 64]);
        for (index, marks) in self.marks.as_chunks::<256>().0.iter().enumerate() {
            for (flags, &mark) in flags.iter_mut().zip(marks) {
                *flags = mark.min(1) | if mark > SKIP { 0x10 } else { 0 };
            }
            halve(&flags, &mut twos, |pair| pair | pair >> 7);
            halve(&twos, &mut fours, |pair| pair | pair >> 6);
            halve(&fours, &mut self.bounds[index * 32..][..32], |pair| pair & 0xf | pair >> 4 & 0xf0);
            halve(&fours, &mut self.ends[index * 32..][..32], |pair| pair >> 4 & 0xf | pair >> 8 & 0xf0);
        }
    }

    /// Puts the tokens of at least 57 bytes from `index` on at hand, and says whether there are any.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn load<M: Machine>(&mut self, cursor: &mut Cursor<M>, index: usize) -> bool {
        let bits = |set: &[u8; BITS]| {
            set[index % Self::SIZE / 8..].first_chunk().map_or(0, |word| u64::from_le_bytes(*word))
                >> (index % 8)
        };
        (self.index, self.origin, self.near_bounds) = (index, self.base + index, bits(&self.bounds));
        cursor.ready = bits(&self.ends) & !1;
        cursor.ready != 0
    }

    /// The cursor's index in the block, if a known token starts there.
    #[inline(always)]
    fn joins<M: Machine>(&self, cursor: &Cursor<M>) -> Option<usize> {
        let index = cursor.end.wrapping_sub(self.base);
        (index < Self::SIZE && !matches!(self.marks[index], 0 | LOST)).then_some(index)
    }
}

/// The block is not written until it is needed, so a new lexer or a clone does not pay for it.
pub enum Slot<const MARKS: usize, const BITS: usize> {
    /// The offset before which the lanes are not tried.
    Cold(usize),
    Warm(Block<MARKS, BITS>),
}

impl<const MARKS: usize, const BITS: usize> Slot<MARKS, BITS> {
    #[inline(always)]
    fn wake(&mut self) -> &mut usize {
        match self {
            Slot::Cold(wake) | Slot::Warm(Block { wake, .. }) => wake,
        }
    }

    #[cold]
    fn warm(&mut self) {
        let (marks, bounds, ends, credit) = ([0; MARKS], [0; BITS], [0; BITS], Block::<MARKS, BITS>::PAYS);
        *self = Slot::Warm(Block {
            marks,
            bounds,
            ends,
            base: 0,
            index: 0,
            origin: 0,
            near_bounds: 0,
            credit,
            pause: 0,
            wake: 0,
        });
    }

    /// Steps the block at the cursor, if that is possible and likely to pay.
    #[inline(never)]
    fn refill<M: Fused>(&mut self, machine: &M, from: usize, bytes: &[u8], base: usize) {
        let (size, pays) = (Block::<MARKS, BITS>::SIZE, Block::<MARKS, BITS>::PAYS);
        if bytes.len() - (from - base) < size + OVERRUN {
            *self.wake() = base + bytes.len();
            return;
        }
        if let Slot::Cold(_) = self {
            self.warm();
        }
        let Slot::Warm(block) = self else { return };
        let paid = core::mem::replace(&mut block.credit, pays) >= pays;
        block.pause = if paid { block.pause / 2 } else { (block.pause * 2).clamp(size / 4, LONGEST_PAUSE) };
        // A poor block or two among good ones is chance.
        if !paid && block.pause > size {
            block.wake = from + block.pause;
            // The next call halves it, before any block has had its say.
            block.pause *= 2;
            return;
        }
        let fusion = machine.fusion();
        block.step(
            &fusion,
            &bytes[from - base..],
            if bytes[from - base - 1] == b'\n' { fusion.line_start } else { 0 },
        );
        block.gather();
        machine.tally(size + LANES * OVERRUN);
        (block.base, block.wake, block.credit) = (from, from, 0);
    }
}

impl<M: Fused, const MARKS: usize, const BITS: usize> Ahead<M> for Slot<MARKS, BITS> {
    const REACH: usize = Block::<MARKS, BITS>::SIZE;

    #[inline(always)]
    fn new(wake: usize) -> Self {
        Slot::Cold(wake)
    }

    #[inline(always)]
    fn hand(&self) -> Option<Hand<'_>> {
        let Slot::Warm(block) = self else { return None };
        let marks = block.marks[block.index % Block::<MARKS, BITS>::SIZE..].first_chunk()?;
        Some(Hand { origin: block.origin, bounds: block.near_bounds, marks })
    }

    #[inline(always)]
    fn reload(&mut self, cursor: &mut Cursor<M>) -> bool {
        let (true, Slot::Warm(block)) = (cursor.calm != 0 && cursor.mode == 0, self) else { return false };
        let Some(index) = block.joins(cursor) else { return false };
        // Coming back so soon means that a change of mode cut the last word short.
        block.credit += if index.wrapping_sub(block.index) < 32 { -1 } else { WORD_CREDIT };
        block.load(cursor, index)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn resume(&mut self, machine: &M, cursor: &mut Cursor<M>, window: Window<'_>) -> Option<usize> {
        let size = Block::<MARKS, BITS>::SIZE;
        // A skipped token past a stream's limit would go unseen.
        if window.limit < size {
            cursor.calm = usize::MAX;
            return None;
        }
        let is_spent = !matches!(self, Slot::Warm(block) if cursor.end.wrapping_sub(block.base) < size);
        if is_spent && cursor.mode == 0 && cursor.end >= *self.wake() {
            self.refill(machine, cursor.end, window.bytes, window.base);
        }
        cursor.calm = *self.wake();
        let (Slot::Warm(block), 0) = (&mut *self, cursor.mode) else { return None };
        let Some(mut index) = block.joins(cursor) else {
            block.credit -= isize::from(cursor.end >= block.wake);
            return None;
        };
        let mut start = cursor.end;
        // The last mark is an end, so a long token or a long run of skips stops there at the latest.
        while !block.load(cursor, index) {
            start = block.near_bounds.checked_ilog2().map_or(start, |bit| block.origin + bit as usize);
            index += 56;
        }
        let is_long = (block.near_bounds ^ cursor.ready) & (cursor.ready - 1) == 0;
        let found = self.take(cursor)?;
        if is_long {
            cursor.start = start;
        }
        if found == code::LOST {
            (cursor.end, cursor.ready) = (cursor.start, 0);
            return None;
        }
        Some(found)
    }
}
