//! From a match to an item.

use super::super::scan::{code, Head, Machine, Phase, Slot, Window};
use super::error::ErrorKind;
use super::outcome::{Held, Pending, Step, Verdict};
use super::source::Source;
use super::token::{Item, Lexer, Lexgen};

/// How far past the automaton's last step a scan can have looked: one character.
const SIGHT: usize = 4;

impl<'s, T: Lexgen<'s>> Iterator for Lexer<'s, T> {
    type Item = Result<T, T::Error>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let mut open = None;
            if self.scanner.cursor.phase == Phase::Ready {
                let (source, Head { code, start, end }) = (self.source, self.scan());
                if let Some(token) =
                    T::__plain(code, || source.part(start..end)).filter(|_| !self.scanner.is_open(code))
                {
                    return Some(Ok(token));
                }
                match code {
                    code::NONE => return None,
                    code::SKIP => continue,
                    _ if self.scanner.is_open(code) => open = Some(code),
                    _ => match self.act(code) {
                        Some(item) => return Some(item),
                        None => continue,
                    },
                }
            }
            // Returned straight from the call, this item would force those above into memory too.
            match self.step_warily(open) {
                Step::Item(item) => return Some(item),
                Step::End => return None,
                Step::Again => {}
            }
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
    fn scan(&mut self) -> Head {
        let window = Window { bytes: self.source.raw(), base: 0, text: T::Source::TEXT, complete: true };
        let head = self.scanner.quick(window, usize::MAX);
        self.note_sight(head.end + SIGHT);
        (self.scanner.cursor.start, self.scanner.cursor.end) = (head.start, head.end);
        head
    }

    /// Moves over one match, whether or not it gives an item.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in super::super) fn step(&mut self) -> Step<Item<'s, T>> {
        match (self.scanner.cursor.phase == Phase::Ready).then(|| self.scan()) {
            Some(Head { code, start, end }) if !self.scanner.is_open(code) => {
                let token = T::__plain(code, || self.source.part(start..end));
                token.map_or_else(|| self.settle(code), |token| Step::Item(Ok(token)))
            }
            open => self.step_warily(open.map(|head| head.code)),
        }
    }

    /// The same in any phase, or after a quick scan that has left this code `open`. A partial lexer goes on to the end of a token.
    #[inline(never)]
    fn step_warily(&mut self, open: Option<usize>) -> Step<Item<'s, T>> {
        if let Some(code) = open {
            let head = Head { code, start: self.scanner.cursor.start, end: self.scanner.cursor.end };
            let found = self.scanner.conclude(&self.window(), usize::MAX, head);
            self.note_sight(found.reach.at + SIGHT);
            self.scanner.relax();
            return self.settle(found.code);
        }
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
        match T::__plain(code, text) {
            Some(token) => Step::Item(Ok(token)),
            None if code == code::NONE => Step::End,
            None => self.act(code).map_or(Step::Again, Step::Item),
        }
    }

    /// Runs the action with this code, which is not that of a plain token, and returns any item.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn act(&mut self, code: usize) -> Option<Item<'s, T>> {
        let verdict = match code {
            code::FIRST_ACTION.. => T::__act(self, code),
            code::SKIP => return None,
            _ => Verdict::Unmatched,
        };
        let item = match verdict {
            Verdict::Token(token) => Ok(token),
            Verdict::Skip => return None,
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
                return None;
            }
        }
        Some(item)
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
