//! The longest-match loop.
//!
//! It keeps no record of the last accepting state: it runs until the automaton dies and then looks
//! at the last live state. Only if that one will not do is the token scanned again, with care.

use super::backtrack::{Doomed, Scan};
use super::cursor::{flag, Cursor, Window, WARM_UP};
use super::lines::LastMark;
use super::parts::{Ahead, Machine};
use super::source::continues;
use super::tables::{code, cut, Tables};

/// How often `less` may go back to one offset before the next character is an error.
const REWINDS: usize = 4096;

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
    #[cfg_attr(not(debug_assertions), inline(always))]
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
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(machine: M, start: usize, end: usize, flags: u32, length: usize) -> Self {
        // Were this a constant, rustc would copy a whole blank block from a static to make a lexer.
        let wake = end + length.min(WARM_UP) + 1;
        Scanner {
            cursor: Cursor::new(&machine, start, end, wake, flags),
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
    #[cfg_attr(not(debug_assertions), inline(always))]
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
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn find(&mut self, window: Window<'_>) -> usize {
        self.find_with(window, |own| own.ahead.resume(&own.machine, &mut own.cursor, window))
    }

    /// The same, with `resume` in place of the scanner's own lanes.
    #[cfg_attr(not(debug_assertions), inline(always))]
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

    /// Finds one match, in any circumstances. It takes the window in pieces, so that the loops which
    /// call it need not keep one in memory.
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
#[cfg_attr(not(debug_assertions), inline(always))]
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
#[cfg_attr(not(debug_assertions), inline(always))]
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
