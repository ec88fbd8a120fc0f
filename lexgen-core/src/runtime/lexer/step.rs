//! From a match to an item.

use super::super::scan::{code, Head, Machine, Phase, Slot, Window};
use super::error::ErrorKind;
use super::handle::Lexer;
use super::held::Held;
use super::source::Source;
use super::token::{Item, Lexgen, Pending, Verdict};

/// How far past the automaton's last step a scan can have looked: one character.
const SIGHT: usize = 4;

/// What one match gives.
#[derive(Debug)]
pub enum Step<I> {
    Item(I),
    /// No item, so the scan goes on.
    Again,
    End,
}

impl<'s, T: Lexgen<'s>> Iterator for Lexer<'s, T> {
    type Item = Result<T, T::Error>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next(&mut self) -> Option<Self::Item> {
        if self.scanner.cursor.phase != Phase::Ready {
            return self.next_warily();
        }
        let code = self.scan();
        match self.plain(code) {
            Some(token) => Some(Ok(token)),
            None if code == code::NONE => None,
            None => self.next_after(code),
        }
    }

    #[inline]
    fn fold<B, F: FnMut(B, Self::Item) -> B>(mut self, init: B, mut f: F) -> B {
        self.drain(init, |sum, item, _| f(sum, item))
    }
}

impl<'s, T: Lexgen<'s>> Lexer<'s, T> {
    /// Moves the cursor as far as the quick scan goes. A lexer that is `Ready` has all of its input, and holds no item.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn scan(&mut self) -> usize {
        let window = Window { bytes: self.source.raw(), base: 0, text: T::Source::TEXT, complete: true };
        let head = self.scanner.quick(window, usize::MAX);
        self.note_sight(head.end + SIGHT);
        (self.scanner.cursor.start, self.scanner.cursor.end) = (head.start, head.end);
        head.code
    }

    /// The token of a quick scan, if that needs no code.
    #[inline(always)]
    fn plain(&self, code: usize) -> Option<T> {
        let text = || self.source.part(self.scanner.cursor.start..self.scanner.cursor.end);
        T::__plain(code, text).filter(|_| !self.is_open(code))
    }

    /// The next item after a quick scan that has found anything else. It is kept apart, so that a parser with many
    /// calls of `next` has one copy of the actions.
    #[inline]
    fn next_after(&mut self, mut code: usize) -> Option<Item<'s, T>> {
        loop {
            code = match code {
                _ if self.is_open(code) => self.conclude(code),
                _ => match self.act(code) {
                    Step::Item(item) => return Some(item),
                    Step::End => return None,
                    Step::Again if self.scanner.cursor.phase != Phase::Ready => return self.next_warily(),
                    Step::Again => self.scan(),
                },
            };
            if let Some(token) = self.plain(code) {
                return Some(Ok(token));
            }
        }
    }

    #[inline(never)]
    fn next_warily(&mut self) -> Option<Item<'s, T>> {
        loop {
            match self.step_warily() {
                Step::Item(item) => return Some(item),
                Step::End => return None,
                Step::Again => {}
            }
        }
    }

    /// Moves over one match, whether or not it gives an item.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in super::super) fn step(&mut self) -> Step<Item<'s, T>> {
        if self.scanner.cursor.phase != Phase::Ready {
            return self.step_warily();
        }
        let code = self.scan();
        let code = if self.is_open(code) { self.conclude(code) } else { code };
        self.plain(code).map_or_else(|| self.settle(code), |token| Step::Item(Ok(token)))
    }

    /// Whether a quick scan with this code has left its match to be concluded.
    #[inline(always)]
    fn is_open(&self, code: usize) -> bool {
        code == code::UNDECIDED || code >= self.scanner.machine.tables().indirect
    }

    #[inline(never)]
    fn conclude(&mut self, code: usize) -> usize {
        let head = Head { code, start: self.scanner.cursor.start, end: self.scanner.cursor.end };
        let found = self.scanner.conclude(&self.window(), usize::MAX, head);
        self.note_sight(found.reach.at + SIGHT);
        self.scanner.relax();
        found.code
    }

    /// The same as `step`, for a lexer in any phase. A partial one goes on to the end of a token.
    #[inline]
    fn step_warily(&mut self) -> Step<Item<'s, T>> {
        let mut checkpoint = None;
        loop {
            let progress = self.unpause();
            match self.release() {
                Step::Again if self.scanner.cursor.phase == Phase::Stopped => return Step::End,
                Step::Again => self.read_all(),
                step => return step,
            }
            let found = self.scanner.find(&self.window(), usize::MAX, progress);
            self.note_sight(found.reach.at + SIGHT);
            if self.origin.view().is_none() {
                self.scanner.relax();
            }
            if !self.scanner.is_partial {
                return self.settle(found.code);
            }
            match self.settle_partly(found, &mut checkpoint) {
                Step::Again if checkpoint.is_some() => {}
                step => return step,
            }
        }
    }

    /// What the match at the cursor gives, whatever its code.
    #[inline(never)]
    pub(in super::super) fn settle(&mut self, code: usize) -> Step<Item<'s, T>> {
        let text = || self.text(self.scanner.cursor.start..self.scanner.cursor.end);
        T::__plain(code, text).map_or_else(|| self.act(code), |token| Step::Item(Ok(token)))
    }

    /// The same for a code that is not that of a plain token.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn act(&mut self, code: usize) -> Step<Item<'s, T>> {
        let verdict = match code {
            code::FIRST_ACTION.. => T::__act(self, code),
            code::SKIP => return Step::Again,
            code::NONE => return Step::End,
            _ => Verdict::Unmatched,
        };
        let item = match verdict {
            Verdict::Token(token) => Ok(token),
            Verdict::Skip => return Step::Again,
            Verdict::Error(error) => Err(self.blame(code, ErrorKind::InvalidValue, Some(error))),
            Verdict::Invalid => Err(self.blame(code, ErrorKind::InvalidValue, None)),
            Verdict::Unmatched => Err(self.blame(code::UNMATCHED, ErrorKind::Unmatched, None)),
        };
        // Emitted items come before this one, even if the callback has peeked at the first of them.
        if <T::__Machine as Machine>::Shown::IS_REAL {
            if let Some(Held::Queued(..)) = self.held.view() {
                self.steer();
            }
            if self.held.view().is_none() && !self.queue.is_empty() {
                self.queue.put(item, None, false);
                return Step::Again;
            }
        }
        Step::Item(item)
    }

    /// The error of the match with this code: its own, or else the lexer's.
    #[inline]
    fn blame(&mut self, code: usize, kind: ErrorKind, own: Option<T::Error>) -> T::Error {
        self.scanner.is_invalid = kind == ErrorKind::InvalidValue;
        let error = own.unwrap_or_else(|| T::__error(self, kind));
        self.watch.get().iter().for_each(|watch| watch.blame(code));
        error
    }

    /// In a stream's callback, puts all the rest of the input in the source.
    #[inline(always)]
    pub(super) fn read_all(&mut self) {
        if self.supply.view().is_some() {
            self.source = self.text(self.base()..self.reach_or_abandon(usize::MAX));
        }
    }
}
