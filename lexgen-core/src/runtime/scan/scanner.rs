//! The owner of a scan's state, and the careful way to the next match.

use core::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::backtrack::{Failures, Longest};
use super::cursor::{flag, Cursor};
use super::machine::{continues, Machine, Saved, Slot, Window};
use super::position::{LastMark, Mark};
use super::tables::{code, column, cut};

/// A cursor, and what has been learned about the input, which holds wherever the cursor goes.
///
/// The cursor lies between fields that a copy cannot read in one vector with it: see [`Cursor`].
#[derive(Debug)]
#[repr(C)]
pub struct Scanner<M: Machine> {
    pub machine: M,
    pub lines: LastMark,
    pub cursor: Cursor<M>,
    /// Whether something has asked for text past the end of the source.
    pub short: AtomicBool,
    /// The two halves of [`Failures`]. They are apart so that `short` fits beside them.
    failed: M::States,
    failed_at: usize,
}

impl<M: Machine> Clone for Scanner<M> {
    #[inline(always)]
    fn clone(&self) -> Self {
        Scanner {
            machine: self.machine.clone(),
            cursor: self.cursor.clone(),
            lines: self.lines.clone(),
            failed_at: self.failed_at,
            failed: self.failed.clone(),
            short: AtomicBool::new(false),
        }
    }
}

impl<M: Machine> Scanner<M> {
    #[inline(always)]
    pub fn new(machine: M, cursor: Cursor<M>, lines: LastMark) -> Self {
        Scanner {
            cursor,
            lines,
            failed_at: 0,
            failed: machine.zeros().0,
            short: AtomicBool::new(false),
            machine,
        }
    }

    /// Goes to a saved cursor, and returns the one that it leaves.
    #[inline(always)]
    pub fn restore(&mut self, mut saved: Cursor<M>) -> Cursor<M> {
        saved.flags |= self.cursor.flags & flag::FAILED;
        core::mem::replace(&mut self.cursor, saved)
    }

    pub fn failures(&mut self) -> Failures<'_, M> {
        Failures { machine: &self.machine, offset: &mut self.failed_at, states: &mut self.failed }
    }

    /// The line and column of `offset`. `origin` is that of the window's start, if that is not the input's.
    pub fn mark(&self, offset: usize, window: &Window<'_>, origin: Option<Mark>) -> Mark {
        let origin = origin.filter(|origin| origin.offset > 0).unwrap_or(Mark::first(self.cursor.first()));
        self.lines.find(offset, window, origin, &self.machine)
    }

    /// Ends a partial lexer before the current token.
    #[cold]
    pub fn stop(&mut self) {
        self.cursor.end = self.cursor.start;
        self.cursor.flags = self.cursor.flags & !flag::CARE | flag::STOPPED;
        self.short.store(true, Relaxed);
    }

    /// Moves the cursor over one match, in any circumstances. Returns its code, which may be `SKIP`, and
    /// how far the automaton lived. No token, with the text scanned after it, may pass `limit` bytes.
    #[inline(never)]
    pub fn find_carefully(&mut self, window: &Window<'_>, limit: usize) -> (usize, usize) {
        let (from, length) = (self.cursor.end, window.base + window.bytes.len());
        let mode = self.cursor.mode as usize;
        self.begin_match();
        if from == length && !self.cursor.has(flag::RUN) {
            return (if window.complete { self.finish() } else { code::STARVED }, length);
        }
        let mut furthest = from;
        loop {
            let at = self.cursor.end;
            let start = self.cursor.start_state(&self.machine.tables(), window, at, mode);
            let Longest { code: found, end, reach } = match at {
                _ if at == length && !window.complete => return (code::STARVED, length),
                _ if at == length || self.cursor.has(flag::STUCK) => {
                    Longest { code: code::NONE, end: at, reach: at }
                }
                _ => self.failures().longest(window, at, start),
            };
            self.cursor.flags =
                self.cursor.flags & !flag::FAILED | if self.failed_at == 0 { 0 } else { flag::FAILED };
            furthest = furthest.max(reach);
            if reach - self.cursor.start > limit {
                return (code::OVERSIZE, furthest);
            }
            if found == code::STARVED {
                return (found, furthest);
            }
            let fallback = self.machine.tables().fallbacks.get_or_zero(mode);
            let is_in_run = fallback != code::NONE && self.cursor.has(flag::RUN);
            self.cursor.flags &= !(flag::MORE | flag::STUCK | flag::RUN);
            if is_in_run && (found != code::NONE || at == length) {
                return (fallback, furthest);
            }
            match self.accept(window, at, Longest { code: found, end, reach }, mode) {
                code::UNMATCHED if fallback != code::NONE => self.extend_run(window, mode),
                found => return (found, furthest),
            }
        }
    }

    /// Starts a token at the cursor, unless one is under way.
    fn begin_match(&mut self) {
        let cursor = &mut self.cursor;
        if cursor.has(flag::RUN) {
            return;
        }
        cursor.forget_stall(&self.machine);
        if cursor.has(flag::MORE) {
            cursor.matched = Slot::new(Some(cursor.end));
            cursor.flags |= flag::JOINED;
            return;
        }
        cursor.flags &= !flag::JOINED;
        cursor.start = cursor.end;
    }

    /// Ends the token within a match that starts at `from`.
    pub fn accept(&mut self, window: &Window<'_>, from: usize, longest: Longest, mode: usize) -> usize {
        let (tables, rest) = (self.machine.tables(), &window.bytes[from - window.base..]);
        let Longest { code: mut found, mut end, reach } = longest;
        if found >= tables.indirect {
            let (length, argument) =
                (end - from - tables.about(found, column::LATE), tables.about(found, column::ARGUMENT));
            end = from
                + match tables.about(found, column::CUT) {
                    cut::DROP => length - argument,
                    cut::KEEP => argument,
                    _ => self.machine.split(argument, rest, length),
                };
            let is_token = end > from || self.cursor.admits_empty(mode);
            found = if is_token { tables.about(found, column::ACTION) } else { code::NONE };
        }
        if found == code::NONE {
            let is_bom = from == 0 && tables.passes_bom && rest.starts_with(b"\xef\xbb\xbf");
            let is_long =
                tables.long_errors && longest.code == code::NONE && tables.fallbacks.get_or_zero(mode) == 0;
            let length = if is_long && !is_bom { (reach - from).max(1) } else { 1 };
            end = from
                + length
                + rest[length..].iter().take_while(|&&byte| window.text && continues(byte)).count();
            self.cursor.flags |= if is_bom { flag::BOM } else { 0 };
            found = if is_bom { code::SKIP } else { code::UNMATCHED };
        }
        self.cursor.end = end;
        found
    }

    /// Takes into a run of unmatched text each further byte that no rule of the mode starts with.
    fn extend_run(&mut self, window: &Window<'_>, mode: usize) {
        let tables = self.machine.tables();
        let starts = [1, 2].map(|before| tables.starts.get(mode * 3 + before));
        let is_idle = |&&byte: &&u8| {
            (window.text && continues(byte)) || starts.iter().all(|&start| tables.rows.next(start, byte) == 0)
        };
        let count = window.bytes[self.cursor.end - window.base..].iter().take_while(is_idle).count();
        self.machine.tally(count);
        self.cursor.end += count;
        self.cursor.flags |= flag::RUN;
    }

    /// What the end of input yields: its rule, if that is due; else text that `more` left over; else nothing.
    fn finish(&mut self) -> usize {
        let cursor = &mut self.cursor;
        let (mode, depth) = (cursor.mode as usize, cursor.stack.depth() + 1);
        let is_due = match cursor.endings.as_mut().get_mut(mode) {
            Some(last) if *last == 0 || depth < *last => core::mem::replace(last, depth) != depth,
            Some(_) => false,
            None => !cursor.has(flag::ENDED),
        };
        cursor.flags = cursor.flags & !flag::CARE | flag::ENDED;
        let rule = if is_due { self.machine.tables().eofs.get_or_zero(mode) } else { code::NONE };
        if rule == code::NONE && cursor.start < cursor.end {
            return code::UNMATCHED;
        }
        cursor.start = cursor.end;
        rule
    }
}
