//! Scanning ahead in several lanes at once.
//!
//! A scanner that stops at each token mispredicts a branch for each. Here the restart is fused into
//! the table, so that a block of input is stepped with no branch at all, and in lanes, so that no
//! load waits for the last. Each lane guesses that a token starts where it does.
//!
//! A guess is never trusted. What lies between two marks is a fact about the input: a scan from the
//! first, in the initial mode, finds that token. The cursor uses such facts only from a mark that it
//! has reached itself, and leaves all else to the quick scan.

use core::ops::Range;

use super::super::scan::{chunk, code, Ahead, Machine, Span, BOM};

/// Enough to hide the latency of a load, and few enough to stay in registers.
const LANES: usize = 8;
/// The bytes of a block. Longer lanes have fewer seams, but leave more of a file's end to the quick scan.
const BLOCK: usize = 8192;
const LANE: usize = BLOCK / LANES;
/// How far a lane runs on into the next, for a wrong guess there to fall into step.
const OVERRUN: usize = 16;
/// The bytes of input that one word has a bit for.
const WORD: usize = 64;
/// A block has paid if it served this many full batches, less one for each that was cut short.
const PAYS: isize = (BLOCK / WORD / 4) as isize;
/// The longest pause after blocks that did not pay.
const LONGEST_PAUSE: usize = 64 * BLOCK;

const SKIP: u8 = code::SKIP as u8;
const LOST: u8 = code::UNDECIDED as u8;

/// A fused table. The low byte of a cell is its mark: the code of the token that ended before this
/// byte, if one did. Cell 0 leads to the start state.
#[derive(Clone, Copy, Debug)]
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
                u32::from_le_bytes(chunk(self.cells, (cell >> 8) + classes[byte as usize] as usize)) as usize
            }
            // The mask keeps the row, and shows the compiler that the index is within the table.
            None => {
                u16::from_le_bytes(chunk(self.cells, cell & (self.cells.len() / 2 - 256) | byte as usize))
                    as usize
            }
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
    for (pair, packed) in pairs.chunks_exact(2).zip(packed) {
        *packed = pack(u16::from_le_bytes([pair[0], pair[1]])) as u8;
    }
}

/// A stepped block.
#[derive(Debug)]
struct Block {
    marks: [u8; BLOCK + OVERRUN],
    /// A bit for each mark: where any token ends, and where one ends that is not skipped.
    /// Each has room to spare, so that no read near its end needs a check.
    bounds: [u8; BLOCK / 8 + 16],
    ends: [u8; BLOCK / 8 + 16],
}

impl Block {
    #[inline(always)]
    fn new() -> Block {
        Block { marks: [0; BLOCK + OVERRUN], bounds: [0; BLOCK / 8 + 16], ends: [0; BLOCK / 8 + 16] }
    }

    /// Steps each lane over `range` of its bytes, two at a time.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run(&mut self, fusion: &Fusion<'_>, text: &[u8], cells: &mut [usize; LANES], range: Range<usize>) {
        for pair in range.start / 2..range.end / 2 {
            for (lane, cell) in cells.iter_mut().enumerate() {
                let at = lane * LANE + pair * 2;
                let between = fusion.next(*cell, text[at]);
                *cell = fusion.next(between, text[at + 1]);
                (self.marks[at], self.marks[at + 1]) = (between as u8, *cell as u8);
            }
        }
    }

    /// Fills the marks, starting from the cell `first`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn step(&mut self, fusion: &Fusion<'_>, text: &[u8], first: usize) {
        let (text, mut cells) = (&text[..BLOCK + OVERRUN], [0; LANES]);
        cells[0] = first;
        self.run(fusion, text, &mut cells, 0..OVERRUN);
        let guessed = cells;
        self.run(fusion, text, &mut cells, OVERRUN..LANE + OVERRUN);
        // Each lane has run on into the next. If it is now where that one was, the seam has healed.
        for lane in 1..LANES {
            let mark = &mut self.marks[lane * LANE + OVERRUN];
            *mark = if cells[lane - 1] >> 8 == guessed[lane] >> 8 { *mark } else { LOST };
        }
        // A token does start at the first byte, unless that byte is already lost.
        self.marks[0] = self.marks[0].max(SKIP);
        self.marks[BLOCK - 1] = LOST;
    }

    /// Turns the marks into bits. Each mark becomes a bound in bit 0 and an end in bit 4; three halvings
    /// then bring the bits of eight marks together. Runs of 256 keep the scratch arrays in the cache.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn gather(&mut self) {
        let (mut flags, mut twos, mut fours) = ([0; 256], [0; 128], [0; 64]);
        let bits = self.bounds.chunks_exact_mut(256 / 8).zip(self.ends.chunks_exact_mut(256 / 8));
        for (marks, (bounds, ends)) in self.marks.chunks_exact(256).zip(bits) {
            for (flags, &mark) in flags.iter_mut().zip(marks) {
                *flags = mark.min(1) | if mark > SKIP { 0x10 } else { 0 };
            }
            halve(&flags, &mut twos, |pair| pair | pair >> 7);
            halve(&twos, &mut fours, |pair| pair | pair >> 6);
            halve(&fours, bounds, |pair| pair & 0xf | pair >> 4 & 0xf0);
            halve(&fours, ends, |pair| pair >> 4 & 0xf | pair >> 8 & 0xf0);
        }
    }
}

/// The tokens that end within a word of some bound, which is bit 0.
#[derive(Debug, Default)]
pub struct Batch {
    ends: u64,
    bounds: u64,
    /// The offset of bit 0, and its index in the block.
    origin: usize,
    index: usize,
}

/// The lanes of one loop.
#[derive(Debug)]
pub struct Lanes {
    /// It is not written until it is needed, so a short input does not pay for it.
    block: Option<Block>,
    /// The input that it covers, and the address of the text that this is in.
    covered: Range<usize>,
    address: usize,
    /// How well the block has paid so far, and how long the last pause was.
    credit: isize,
    pause: usize,
    /// Where the last batch started.
    last: usize,
    /// The offset before which the lanes are not tried.
    wake: usize,
}

impl Lanes {
    /// Steps the block at `from`, if that is possible and likely to pay.
    #[inline(never)]
    fn refill<M: Fused>(&mut self, machine: &M, from: usize, bytes: &[u8]) {
        let has_paid = core::mem::replace(&mut self.credit, PAYS) >= PAYS;
        self.covered = 0..0;
        if bytes.len() - from < BLOCK + OVERRUN {
            self.wake = usize::MAX;
        } else if !has_paid {
            // The pause grows for as long as the first block after one does not pay either.
            self.pause = (self.pause * 2).clamp(BLOCK / 4, LONGEST_PAUSE);
            self.wake = from + self.pause;
        } else {
            if from >= self.wake + BLOCK {
                self.pause = 0;
            }
            let fusion = machine.fusion();
            let block = self.block.get_or_insert_with(Block::new);
            let first = if bytes[from - 1] == b'\n' { fusion.line_start } else { 0 };
            block.step(&fusion, &bytes[from..], first);
            block.gather();
            machine.tally(BLOCK + LANES * OVERRUN);
            (self.covered, self.address, self.credit) = (from..from + BLOCK, bytes.as_ptr() as usize, 0);
        }
    }

    /// The tokens that end within a word of `offset`.
    #[inline(always)]
    fn batch(&self, block: &Block, offset: usize) -> Batch {
        let index = (offset - self.covered.start) % BLOCK;
        let bits = |set: &[u8]| (u128::from_le_bytes(chunk(&set[index / 8..], 0)) >> (index % 8)) as u64;
        Batch { ends: bits(&block.ends) & !1, bounds: bits(&block.bounds), origin: offset, index }
    }

    /// The code and the span of the next token after a batch that has none. The last mark is an end, so
    /// the search stops there at the latest.
    #[inline(never)]
    fn distant(&self, block: &Block, mut offset: usize) -> (usize, Span) {
        let mut start = offset;
        loop {
            let batch = self.batch(block, offset);
            let bounds = batch.bounds & !batch.ends & batch.ends.wrapping_sub(1);
            start = bounds.checked_ilog2().map_or(start, |bit| offset + bit as usize);
            if batch.ends != 0 {
                let bit = batch.ends.trailing_zeros() as usize;
                return (block.marks[batch.index + bit] as usize, start..offset + bit);
            }
            offset += WORD - 1;
        }
    }
}

impl<M: Fused> Ahead<M> for Lanes {
    type Batch = Batch;

    /// The first token may have a start state of its own, so the lanes leave it.
    #[inline(always)]
    fn new(offset: usize) -> Self {
        Lanes {
            block: None,
            covered: 0..0,
            address: 0,
            credit: PAYS,
            pause: 0,
            last: 0,
            wake: offset + BOM.len() + 1,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take(
        &mut self,
        batch: &mut Batch,
        machine: &M,
        text: &[u8],
        offset: usize,
        from_rest: bool,
    ) -> Option<(usize, Span)> {
        let mut distant = None;
        if batch.ends == 0 {
            (offset >= self.wake && from_rest).then_some(())?;
            if !self.covered.contains(&offset) || self.address != text.as_ptr() as usize {
                self.refill(machine, offset, text);
            }
            let block = self.block.as_ref().filter(|_| !self.covered.is_empty())?;
            if let 0 | LOST = block.marks[(offset - self.covered.start) % BLOCK] {
                return None;
            }
            *batch = self.batch(block, offset);
            if batch.ends == 0 {
                let (found, span) = self.distant(block, offset);
                distant = Some((found, span, Batch::default()));
            }
            // Coming back so soon means that something cut the last batch short.
            self.credit += if offset.wrapping_sub(self.last) < WORD / 2 { -1 } else { 1 };
            self.last = offset;
        }
        let (found, span, rest) = Ahead::<M>::split(self, batch).or(distant)?;
        *batch = if found == code::UNDECIDED { Batch::default() } else { rest };
        Some((found, span))
    }

    #[inline(always)]
    fn split(&self, batch: &Batch) -> Option<(usize, Span, Batch)> {
        let (bit, before) = (batch.ends.trailing_zeros() as usize, batch.ends.checked_sub(1)?);
        let start = batch.origin + ((batch.bounds ^ batch.ends) & before | 1).ilog2() as usize;
        let found = self.block.as_ref()?.marks[(batch.index + bit) % BLOCK];
        Some((found as usize, start..batch.origin + bit, Batch { ends: batch.ends & before, ..*batch }))
    }
}
