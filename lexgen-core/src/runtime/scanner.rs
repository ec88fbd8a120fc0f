//! The longest-match loop.
//!
//! It keeps no record of the last accepting state: it runs until the automaton dies and then looks
//! at the last live state. Only if that one will not do is the token scanned again, with care.

use super::backtrack::{Doomed, Scan};
use super::lines::LastMark;
use super::parts::{Ahead, Machine};
use super::source::continues;
use super::tables::{code, cut, Tables};

/// How far a new lexer goes before it scans ahead. Many never get that far.
pub const WARM_UP: usize = 512;

/// How often `less` may go back to one offset before the next character is an error.
const REWINDS: usize = 4096;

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
    fn admits_empty(&mut self, offset: usize, mode: usize) -> bool {
        let Some((last, modes)) = self.empty.as_mut().split_first_mut() else { return false };
        if core::mem::replace(last, offset as u64) != offset as u64 {
            modes.fill(0);
        }
        let (word, bit) = (modes[mode / 64], 1 << (mode % 64));
        modes[mode / 64] |= bit;
        word & bit == 0
    }

    /// The state to scan from at `offset`.
    #[inline(always)]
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

/// Finds one token after another. It knows nothing of the token type.
pub struct Scanner<M: Machine> {
    pub machine: M,
    pub cursor: Cursor<M>,
    /// Where the last match began, which is after the text that `more` kept. Only `reject` needs it.
    pub matched: usize,
    /// The furthest offset that `less` has gone back to, and how often it has since.
    rewinds: (usize, usize),
    pub doomed: Doomed<M>,
    pub lines: LastMark,
    pub ahead: M::Ahead,
}

impl<M: Machine> Clone for Scanner<M> {
    /// What was scanned ahead is left behind, which keeps a clone cheap.
    #[inline(always)]
    fn clone(&self) -> Self {
        Scanner {
            machine: self.machine.clone(),
            cursor: self.cursor.detached(),
            matched: self.matched,
            rewinds: self.rewinds,
            doomed: self.doomed.clone(),
            lines: self.lines.clone(),
            ahead: Ahead::new(self.cursor.end + WARM_UP),
        }
    }
}

impl<M: Machine> Scanner<M> {
    /// A scanner whose last token was `start..end`, in an input of `length` bytes.
    #[inline(always)]
    pub fn new(machine: M, start: usize, end: usize, flags: u32, length: usize) -> Self {
        // Were this a constant, rustc would copy a whole blank block from a static to make a lexer.
        let wake = end + length.min(WARM_UP) + 1;
        let (empty, calm) = (machine.no_modes(), wake);
        Scanner {
            cursor: Cursor { start, end, ready: 0, calm, empty, mode: 0, flags },
            matched: start,
            rewinds: (0, 0),
            doomed: Doomed::new(&machine),
            lines: LastMark::default(),
            ahead: Ahead::new(wake),
            machine,
        }
    }

    /// Moves the end of the token back.
    pub fn rewind(&mut self, end: usize) {
        let (furthest, count) = self.rewinds;
        self.rewinds = if end > furthest { (end, 1) } else { (furthest, count + 1) };
        self.cursor.end = end;
        if self.rewinds.1 > REWINDS {
            self.cursor.flags |= flag::STUCK;
        }
    }

    /// The next token, if the lanes have already found it. Its code may be `LOST`.
    #[inline(always)]
    pub fn reload(&mut self) -> Option<usize> {
        if self.ahead.reload(&mut self.cursor) {
            self.ahead.take(&mut self.cursor)
        } else {
            None
        }
    }

    /// Whether [`scan`](Self::scan) is the best way to the next token.
    #[inline(always)]
    pub fn is_calm(&self) -> bool {
        self.cursor.end < self.cursor.calm || (self.mode() != 0 && self.cursor.calm != 0)
    }

    #[inline(always)]
    fn mode(&self) -> usize {
        let starts = self.machine.tables().starts;
        if starts.bytes.len() == 3 * starts.width {
            0
        } else {
            self.cursor.mode as usize
        }
    }

    /// The plain loop. It returns `SKIP` only if `SKIPS` is set, and `None` for a match that needs care.
    #[inline(always)]
    pub fn scan<const SKIPS: bool>(&mut self, window: Window<'_>) -> Option<usize> {
        let (tables, mode, text) = (self.machine.tables(), self.mode(), window.bytes);
        let mut from = self.cursor.end;
        let found = loop {
            let at = from - window.base;
            if at >= text.len() {
                if !window.complete || !tables.eofs.bytes.is_empty() {
                    break None;
                }
                self.cursor.start = from;
                break Some(code::NONE);
            }
            let first = (mode * 256 + text[at] as usize) * 2;
            let (mut found, next) = if mode < tables.firsts.bytes.len() / tables.firsts.width / 512 {
                (tables.firsts.get(first), tables.firsts.get(first + 1))
            } else {
                (
                    code::NONE,
                    tables.rows.next(self.cursor.start_state(&tables, &window, from, mode), text[at]),
                )
            };
            let mut stop = at + 1;
            if found == code::NONE {
                let state;
                (state, stop) = run(&tables, text, at, next);
                found = tables.rows.code(state);
                let is_final = stop < text.len() || (window.complete && tables.rows.end.is_none());
                if found == code::NONE || found >= tables.indirect || !is_final {
                    self.machine.tally(stop - at);
                    break None;
                }
            }
            self.machine.tally(stop - at + 1);
            if stop - at > window.limit {
                break None;
            }
            if found != code::SKIP || SKIPS {
                (self.cursor.start, self.cursor.end) = (from, stop + window.base);
                return Some(found);
            }
            from = stop + window.base;
        };
        self.cursor.end = from;
        found
    }

    /// Moves the cursor over the next token that is not skipped, and returns its code.
    #[inline(always)]
    pub fn find(&mut self, window: Window<'_>) -> usize {
        self.find_with(window, |own| own.ahead.resume(&own.machine, &mut own.cursor, window))
    }

    /// The same, with `resume` in place of the scanner's own lanes.
    #[inline(always)]
    pub fn find_with(
        &mut self,
        window: Window<'_>,
        mut resume: impl FnMut(&mut Self) -> Option<usize>,
    ) -> usize {
        loop {
            let mut found = None;
            if self.cursor.flags & !flag::BOM == 0 && !self.doomed.is_active() {
                found = resume(self);
                if found.is_none() {
                    found = self.scan::<true>(window);
                }
            }
            let Window { bytes, base, text, complete, limit } = window;
            match found.unwrap_or_else(|| self.find_carefully(bytes, base, text, complete, limit)) {
                code::SKIP => {}
                found => return found,
            }
        }
    }

    /// Finds one match, in any circumstances.
    #[inline(never)]
    fn find_carefully(
        &mut self,
        bytes: &[u8],
        base: usize,
        text: bool,
        complete: bool,
        limit: usize,
    ) -> usize {
        let window = &Window { bytes, base, text, complete, limit };
        let Cursor { end: from, flags, mode, .. } = self.cursor;
        self.cursor.disturb();
        if flags & flag::HELD != 0 {
            return code::HELD;
        }
        if flags & flag::MORE == 0 {
            self.cursor.start = from;
        }
        if from == window.base + window.bytes.len() {
            return if window.complete { self.finish() } else { code::STARVED };
        }
        let tables = self.machine.tables();
        let start = self.cursor.start_state(&tables, window, from, mode as usize);
        let scan = match flags & flag::STUCK {
            0 => self.doomed.scan(&self.machine, window, from, start),
            _ => Scan { code: code::NONE, end: from, reach: from, open: false },
        };
        if scan.reach - self.cursor.start > window.limit {
            return code::OVERSIZE;
        }
        if scan.open {
            return code::STARVED;
        }
        self.cursor.flags &= !(flag::MORE | flag::STUCK);
        self.matched = from;
        self.accept(window, scan.code, scan.end, mode as usize)
    }

    /// Ends the token within the match of `found` that runs from `self.matched` to `end`.
    pub fn accept(&mut self, window: &Window<'_>, mut found: usize, mut end: usize, mode: usize) -> usize {
        let (tables, from) = (self.machine.tables(), self.matched);
        let rest = &window.bytes[from - window.base..];
        if found >= tables.indirect {
            let field = |index: usize| tables.matches.get((found - tables.indirect) * 4 + index);
            let length = end - from - field(1);
            end = from
                + match field(2) {
                    cut::DROP => length - field(3),
                    cut::KEEP => field(3),
                    _ => self.machine.split(field(3), rest, length),
                };
            found = if end > from || self.cursor.admits_empty(from, mode) { field(0) } else { code::NONE };
        }
        if found == code::NONE {
            let is_bom = from == 0 && tables.passes_bom && rest.starts_with(b"\xef\xbb\xbf");
            self.cursor.flags |= if is_bom { flag::BOM } else { 0 };
            found = if is_bom { code::SKIP } else { code::UNMATCHED };
            end = from + 1 + rest[1..].iter().take_while(|&&byte| window.text && continues(byte)).count();
        }
        self.cursor.end = end;
        found
    }

    /// What the end of input yields: its rule, once; else text that `more` left over; else nothing.
    #[inline]
    fn finish(&mut self) -> usize {
        let cursor = &mut self.cursor;
        let (flags, eofs) = (cursor.flags, self.machine.tables().eofs);
        cursor.flags = flags & flag::BOM | flag::ENDED;
        let rule = if flags & flag::ENDED == 0 && !eofs.bytes.is_empty() {
            eofs.get(cursor.mode as usize)
        } else {
            code::NONE
        };
        if rule == code::NONE && cursor.start < cursor.end {
            return code::UNMATCHED;
        }
        (cursor.start, self.matched) = (cursor.end, cursor.end);
        rule
    }
}

/// Runs on from the move to `next` on `text[at]`, until the automaton dies or the text ends.
/// Returns the last live state, if that move was to one, and its offset.
#[inline(always)]
pub fn run(tables: &Tables<'_>, text: &[u8], mut at: usize, mut next: usize) -> (usize, usize) {
    let (rows, mut state) = (&tables.rows, 0);
    loop {
        if next >= tables.looping {
            state = next;
            at += 1;
            if state >= tables.wide {
                at = pass_words(&tables.exits.as_chunks().0[(state - tables.wide) / rows.spacing], text, at);
            }
            // In a state that loops, no load waits for the one before it.
            loop {
                if at >= text.len() {
                    return (state, at);
                }
                next = rows.next(state, text[at]);
                if next != state {
                    break;
                }
                at += 1;
            }
        } else if next == 0 {
            return (state, at);
        } else {
            state = next;
            at += 1;
            if at >= text.len() {
                return (state, at);
            }
            next = rows.next(state, text[at]);
        }
    }
}

/// Passes, eight at a time, the bytes that are not below the first of `exits` and not one of the other three.
#[inline(always)]
fn pass_words(exits: &[u8; 32], text: &[u8], mut at: usize) -> usize {
    const ONES: u64 = u64::MAX / 255;
    let [floor, a, b, c] = [0, 1, 2, 3].map(|index| u64::from_le_bytes(exits.as_chunks().0[index]));
    while let Some(chunk) = text[at..].first_chunk() {
        let word = u64::from_le_bytes(*chunk);
        // All four are ASCII, so a borrow into the top bit of an ASCII byte is a hit, and the lowest hit is real.
        let borrows = word.wrapping_sub(floor)
            | (word ^ a).wrapping_sub(ONES)
            | (word ^ b).wrapping_sub(ONES)
            | (word ^ c).wrapping_sub(ONES);
        let hits = borrows & !word & (ONES << 7);
        if hits != 0 {
            return at + hits.trailing_zeros() as usize / 8;
        }
        at += 8;
    }
    at
}
