//! The longest-match loop.
//!
//! It keeps no record of the last accepting state: it runs until the automaton dies and then looks
//! at the last live state. Only if that one will not do is the token scanned again, with care.

use super::backtrack::{Doomed, Scan};
use super::lines::LastMark;
use super::parts::{is_direct, Ahead, Machine};
use super::source::continues;
use super::tables::{code, cut, Tables};

/// The reasons for the next scan to leave the fast path.
pub mod flag {
    /// The last token's text starts the next one.
    pub const MORE: u8 = 1;
    /// The lexer holds a peeked or an emitted item.
    pub const HELD: u8 = 2;
    /// `less` keeps giving the same text back.
    pub const STUCK: u8 = 4;
    /// The end of input has been reported.
    pub const ENDED: u8 = 8;
    /// The running callback has rejected its match.
    pub const REJECTED: u8 = 16;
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
pub struct Cursor<M: Machine> {
    pub start: usize,
    pub end: usize,
    /// The lanes' bits for the tokens that are at hand. Whatever moves the cursor clears them.
    pub ready: u64,
    /// The furthest offset where scanning stood still, and how: by `less`, or by an empty token in these modes.
    stall: usize,
    rewinds: u16,
    empty: M::Modes,
    pub mode: u16,
    pub flags: u8,
    /// The length of the byte-order mark that was passed over.
    pub bom: u8,
}

impl<M: Machine> Clone for Cursor<M> {
    #[inline]
    fn clone(&self) -> Self {
        Cursor { empty: self.empty.clone(), ..*self }
    }
}

impl<M: Machine> Cursor<M> {
    /// How often `less` may go back to one offset before the next character is an error.
    const REWINDS: u16 = 4096;

    /// A copy for a scanner that has not scanned ahead.
    #[inline]
    pub fn detached(&self) -> Self {
        Cursor { ready: 0, ..self.clone() }
    }

    fn stall_at(&mut self, offset: usize) {
        if offset > self.stall {
            self.stall = offset;
            self.rewinds = 0;
            self.empty.as_mut().fill(0);
        }
    }

    /// Moves the end of the token back.
    pub fn rewind(&mut self, end: usize) {
        self.end = end;
        self.stall_at(end);
        self.rewinds = self.rewinds.saturating_add(1);
        if self.rewinds > Self::REWINDS {
            self.flags |= flag::STUCK;
        }
    }

    /// Whether `mode` may yield an empty token at `offset`. It may once.
    pub fn admits_empty(&mut self, offset: usize, mode: usize) -> bool {
        self.stall_at(offset);
        let Some(word) = self.empty.as_mut().get_mut(mode / 64) else { return false };
        let bit = 1 << (mode % 64);
        core::mem::replace(word, *word | bit) & bit == 0
    }

    /// The state to scan from at `offset`.
    #[inline(always)]
    pub fn start_state(&self, tables: &Tables<'_>, window: &Window<'_>, offset: usize, mode: usize) -> usize {
        let before = match tables.anchored {
            false => 0,
            true if offset == self.bom as usize => 0,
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
    pub doomed: Doomed<M>,
    pub lines: LastMark,
    pub ahead: M::Ahead,
}

impl<M: Machine> Clone for Scanner<M> {
    /// What was scanned ahead is left behind, which keeps a clone cheap.
    #[inline]
    fn clone(&self) -> Self {
        Scanner {
            machine: self.machine.clone(),
            cursor: self.cursor.detached(),
            matched: self.matched,
            doomed: self.doomed.clone(),
            lines: self.lines.clone(),
            ahead: Ahead::new(self.cursor.end),
        }
    }
}

impl<M: Machine> Scanner<M> {
    /// A scanner whose last token was `start..end`.
    #[inline]
    pub fn new(machine: M, start: usize, end: usize, bom: u8) -> Self {
        let empty = machine.no_modes();
        Scanner {
            cursor: Cursor { start, end, ready: 0, stall: 0, rewinds: 0, empty, mode: 0, flags: 0, bom },
            matched: start,
            doomed: Doomed::new(&machine),
            lines: LastMark::default(),
            ahead: Ahead::new(end),
            machine,
        }
    }

    /// Moves the cursor over the next token that is not skipped, and returns its code.
    #[inline(always)]
    pub fn find(&mut self, window: Window<'_>) -> usize {
        loop {
            if self.cursor.flags == 0 && !self.doomed.is_active() {
                if let Some(found) = self.ahead.resume(&self.machine, &mut self.cursor, &window) {
                    return found;
                }
                let tables = self.machine.tables();
                let from = self.cursor.end;
                let start = self.cursor.start_state(&tables, &window, from, self.cursor.mode as usize);
                let (state, stop) = run(&tables, window.bytes, from - window.base, start);
                let (found, end) = (tables.rows.code(state), stop + window.base);
                self.machine.tally(end - from + 1);
                let is_final = stop < window.bytes.len() || (window.complete && tables.rows.end.is_none());
                if is_direct(&tables, found) && is_final && end - from <= window.limit {
                    self.cursor.end = end;
                    if found == code::SKIP {
                        continue;
                    }
                    (self.cursor.start, self.matched) = (from, from);
                    return found;
                }
            }
            match self.find_carefully(&window) {
                code::SKIP => {}
                found => return found,
            }
        }
    }

    /// Finds one match, in any circumstances.
    #[inline(never)]
    fn find_carefully(&mut self, window: &Window<'_>) -> usize {
        let Cursor { end: from, flags, mode, .. } = self.cursor;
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
            self.cursor.bom |= if is_bom { 3 } else { 0 };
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
        let flags = core::mem::replace(&mut cursor.flags, flag::ENDED);
        let rule = if flags & flag::ENDED == 0 {
            self.machine.tables().eofs.get(cursor.mode as usize)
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

/// Runs from `at` until the automaton dies or the text ends. Returns the last live state and its offset.
#[inline(always)]
pub fn run(tables: &Tables<'_>, text: &[u8], mut at: usize, mut state: usize) -> (usize, usize) {
    let rows = &tables.rows;
    while at < text.len() {
        let mut next = rows.next(state, text[at]);
        // In a state that loops, no load waits for the one before it.
        while next >= tables.looping {
            state = next;
            at += 1;
            if state >= tables.wide {
                at = pass_words(&tables.exits[(state - tables.wide) / rows.spacing * 4..][..4], text, at);
            }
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
        }
        if next == 0 {
            break;
        }
        state = next;
        at += 1;
    }
    (state, at)
}

/// Passes, eight at a time, the bytes that are not below `exits[0]` and not one of the other three.
#[inline(always)]
fn pass_words(exits: &[u8], text: &[u8], mut at: usize) -> usize {
    const ONES: u64 = u64::MAX / 255;
    let (floor, a, b, c) =
        (exits[0] as u64 * ONES, exits[1] as u64 * ONES, exits[2] as u64 * ONES, exits[3] as u64 * ONES);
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
