//! The owner of a scan's state, and the way from the cursor to the next match.

use core::sync::atomic::AtomicBool;

use super::backtrack::{Failures, Longest, Progress};
use super::cursor::{Current, Cursor, Phase};
use super::machine::{continues, Machine, Window};
use super::position::{LastMark, Mark};
use super::quick::{quick, Head};
use super::room::{Endings, Saved, Set};
use super::tables::{code, column, cut};

/// A byte-order mark.
pub const BOM: &[u8] = b"\xef\xbb\xbf";

/// What is at offset 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Opening {
    /// The start of the input.
    Input,
    /// A byte-order mark that was passed over. The first line starts after it.
    Mark,
    /// Some later part of the input.
    Piece,
}

/// A match, or the reason why there is none.
#[derive(Clone, Copy, Debug)]
pub struct Found {
    pub code: usize,
    /// Where it begins, which is after any text that `more` kept.
    pub from: usize,
    /// How far the automaton lived. A scan that has `STARVED` goes on from there.
    pub reach: Progress,
}

/// A cursor, and what has been learned about the input, which holds wherever the cursor goes.
///
/// The cursor lies between fields that a copy cannot read in one vector with it: see [`Cursor`].
#[derive(Debug)]
#[repr(C)]
pub struct Scanner<M: Machine> {
    pub machine: M,
    pub lines: LastMark,
    pub cursor: Cursor<M>,
    /// Whether a callback has asked a partial lexer for text past the end of its source.
    pub is_short: AtomicBool,
    /// Whether more input may follow the source.
    pub is_partial: bool,
    pub opening: Opening,
    /// Whether the running callback has rejected its match.
    pub is_rejected: bool,
    /// Whether the last error is about a value, and not about unmatched text.
    pub is_invalid: bool,
    /// The two halves of [`Failures`]. They are apart so that the fields above fit beside them.
    failed: M::States,
    pub failed_at: usize,
}

impl<M: Machine> Scanner<M> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(machine: M, cursor: Cursor<M>) -> Self {
        Scanner {
            machine,
            lines: LastMark::default(),
            cursor,
            is_short: AtomicBool::new(false),
            is_partial: false,
            opening: Opening::Input,
            is_rejected: false,
            is_invalid: false,
            failed: Set::EMPTY,
            failed_at: 0,
        }
    }

    /// A clone that has counted no lines.
    #[inline(always)]
    pub fn copy(&self) -> Self {
        let (machine, cursor, failed) = (self.machine.clone(), self.cursor.clone(), self.failed.clone());
        Scanner {
            machine,
            lines: LastMark::default(),
            cursor,
            is_short: AtomicBool::new(false),
            failed,
            ..*self
        }
    }

    pub fn failures(&mut self) -> Failures<'_, M> {
        Failures { machine: &self.machine, offset: &mut self.failed_at, states: &mut self.failed }
    }

    /// Where the first line starts.
    #[inline(always)]
    fn first(&self) -> usize {
        BOM.len() * (self.opening == Opening::Mark) as usize
    }

    /// The line and column of `offset`. `origin` is that of the window's start, if that is not the input's.
    pub fn mark(&self, offset: usize, window: &Window<'_>, origin: Option<Mark>) -> Mark {
        let origin = origin.filter(|origin| origin.offset > 0).unwrap_or(Mark::first(self.first()));
        self.lines.find(offset, window, origin, &self.machine)
    }

    /// Which of a mode's start states is for a token at `offset`.
    #[inline(always)]
    pub fn before(&self, window: &Window<'_>, offset: usize) -> usize {
        match offset {
            _ if self.machine.tables().befores == 1 => 0,
            0 if self.opening == Opening::Piece => 2,
            _ if offset <= self.first() => 0,
            _ => self.machine.before(&window.bytes[..offset - window.base]),
        }
    }

    /// A scan that is about to begin at `at`.
    #[inline]
    pub fn start(&self, window: &Window<'_>, at: usize, mode: usize) -> Progress {
        let tables = self.machine.tables();
        Progress { state: tables.starts.get(mode * tables.befores + self.before(window, at)), at }
    }

    /// Lets the next scan be a quick one, if nothing here stands in its way, and else makes it wary.
    pub fn relax(&mut self) {
        let cursor = &mut self.cursor;
        if cursor.is_at_rest() && cursor.current == Current::Alone && self.failed_at == 0 && !self.is_partial
        {
            cursor.phase = Phase::Ready;
        } else {
            cursor.alert();
        }
    }

    /// The quick scan from the cursor, over no more text than one token may take.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn quick(&self, mut window: Window<'_>, limit: usize) -> Head {
        let Cursor { end, mode, .. } = self.cursor;
        let most = (end - window.base).saturating_add(limit);
        if most < window.bytes.len() {
            (window.bytes, window.complete) = (&window.bytes[..most], false);
        }
        quick(&self.machine, window, end, mode as usize, |offset| self.before(&window, offset))
    }

    /// Whether a quick scan with this code has left its match to be concluded.
    #[inline(always)]
    pub fn is_open(&self, code: usize) -> bool {
        code == code::UNDECIDED || code >= self.machine.tables().indirect
    }

    /// Moves the cursor over one match in any phase, going on from `progress` if the last call starved.
    /// No token, with the text scanned after it, may pass `limit` bytes.
    #[inline(never)]
    pub fn find(&mut self, window: &Window<'_>, limit: usize, progress: Option<Progress>) -> Found {
        if self.cursor.end == 0 && self.opening == Opening::Mark {
            self.opening = Opening::Input;
        }
        let cursor = &mut self.cursor;
        cursor.begin_match();
        if progress.is_some() || self.failed_at != 0 || cursor.phase == Phase::Run || cursor.is_stuck() {
            return self.carefully(window, limit, progress);
        }
        let head = self.quick(*window, limit);
        if head.start > self.cursor.end {
            // Blanks are skipped, and so is any text that was kept for them.
            (self.cursor.end, self.cursor.phase) = (head.start, Phase::Wary);
            self.cursor.begin_match();
        }
        self.conclude(window, limit, head)
    }

    /// Moves the cursor over the match that the quick scan has begun.
    #[inline(never)]
    pub fn conclude(&mut self, window: &Window<'_>, limit: usize, head: Head) -> Found {
        let Head { code, start, end } = head;
        self.cursor.end = start;
        if code != code::UNDECIDED
            && code != code::NONE
            && code < code::ESCAPED
            && end - self.cursor.start <= limit
        {
            let reach = Progress { state: 0, at: end };
            self.cursor.phase = Phase::Wary;
            match self.accept(window, start, Longest { code, end, reach }, self.cursor.mode as usize) {
                // An empty token that may not come again.
                code::UNMATCHED => self.cursor.end = start,
                code => return Found { code, from: start, reach },
            }
        }
        // Within the length of a keyword, the quick scan's state may stand for several.
        let quick = self.machine.tables().quick;
        let is_exact = code >= code::ESCAPED && end - start > quick.keywords.longest;
        let progress =
            is_exact.then(|| Progress { state: quick.meanings.get(code - code::ESCAPED), at: end });
        self.carefully(window, limit, progress)
    }

    /// The careful scan: the full automaton, backing up, errors, and the end of the window.
    fn carefully(&mut self, window: &Window<'_>, limit: usize, mut progress: Option<Progress>) -> Found {
        let (mode, mut furthest) = (self.cursor.mode as usize, 0);
        let from = if self.cursor.phase == Phase::Run { self.cursor.match_start() } else { self.cursor.end };
        self.cursor.alert();
        loop {
            let (at, fallback) = (self.cursor.end, self.machine.tables().fallbacks.get_or_zero(mode));
            let is_stuck = self.cursor.phase != Phase::Run && self.cursor.is_stuck();
            let longest = self.attempt(window, progress.take(), is_stuck);
            furthest = longest.reach.at.max(furthest);
            let found = |code: usize| Found { code, from, reach: Progress { at: furthest, ..longest.reach } };
            if longest.reach.at - self.cursor.start > limit {
                return found(code::OVERSIZE);
            }
            if longest.code == code::STARVED {
                return Found { code: code::STARVED, from, reach: longest.reach };
            }
            let is_in_run = core::mem::replace(&mut self.cursor.phase, Phase::Wary) == Phase::Run;
            if is_in_run && (longest.code != code::NONE || at == window.end()) {
                return found(fallback);
            }
            if at == window.end() {
                return found(self.finish());
            }
            match self.accept(window, at, longest, mode) {
                code::UNMATCHED if is_stuck => self.cursor.current = Current::Stuck,
                code::UNMATCHED if fallback != code::NONE => {
                    self.extend_run(window, mode);
                    continue;
                }
                code => return found(code),
            }
            return found(code::UNMATCHED);
        }
    }

    /// The longest match at the cursor.
    fn attempt(&mut self, window: &Window<'_>, progress: Option<Progress>, is_stuck: bool) -> Longest {
        let (at, mode) = (self.cursor.end, self.cursor.mode as usize);
        let start = self.start(window, at, mode);
        if at == window.end() || is_stuck {
            let code = if at < window.end() || window.complete { code::NONE } else { code::STARVED };
            return Longest { code, end: at, reach: start };
        }
        // A scan that might go where one has failed before must be able to stop there.
        let progress =
            progress.filter(|progress| progress.at > at).or((self.failed_at == 0).then_some(start));
        progress.and_then(|progress| progress.finish(&self.machine, window)).unwrap_or_else(|| {
            let has_long_errors = self.has_long_errors(mode);
            self.failures().longest(window, start, has_long_errors)
        })
    }

    fn has_long_errors(&self, mode: usize) -> bool {
        self.machine.tables().long_errors && self.machine.tables().fallbacks.get_or_zero(mode) == code::NONE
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
            // A mode may yield an empty token once at an offset.
            let is_token = end > from || self.cursor.empties.put(mode, true);
            found = if is_token { tables.about(found, column::ACTION) } else { code::NONE };
        }
        if found == code::NONE {
            let is_bom =
                from == 0 && self.opening != Opening::Piece && tables.passes_bom && rest.starts_with(BOM);
            let is_long = longest.code == code::NONE && !is_bom && self.has_long_errors(mode);
            let length = if is_long { (reach.at - from).max(1) } else { 1 };
            end = from
                + length
                + rest[length..].iter().take_while(|&&byte| window.text && continues(byte)).count();
            self.opening = if is_bom { Opening::Mark } else { self.opening };
            found = if is_bom { code::SKIP } else { code::UNMATCHED };
        }
        self.cursor.end = end;
        found
    }

    /// Takes into a run of unmatched text each further byte that no rule of the mode starts with.
    fn extend_run(&mut self, window: &Window<'_>, mode: usize) {
        let tables = self.machine.tables();
        let starts = || (0..tables.befores).map(|before| tables.starts.get(mode * tables.befores + before));
        let is_idle = |&&byte: &&u8| {
            (window.text && continues(byte)) || starts().all(|start| tables.rows.next(start, byte) == 0)
        };
        let count = window.bytes[self.cursor.end - window.base..].iter().take_while(is_idle).count();
        self.machine.tally(count);
        (self.cursor.end, self.cursor.phase) = (self.cursor.end + count, Phase::Run);
    }

    /// What the end of input yields: its rule, if that is due; else an error for text that `more` has kept;
    /// else nothing.
    fn finish(&mut self) -> usize {
        let (mode, cursor) = (self.cursor.mode as usize, &mut self.cursor);
        let is_first = core::mem::replace(&mut cursor.current, Current::Last) != Current::Last;
        let is_due = match self.machine.chains_endings() {
            true => cursor.endings.is_due(mode, cursor.stack.depth()),
            false => is_first,
        };
        match self.machine.tables().eofs.get_or_zero(mode) {
            rule if is_due && rule != code::NONE => rule,
            _ if cursor.start < cursor.end => code::UNMATCHED,
            _ => code::NONE,
        }
    }
}
