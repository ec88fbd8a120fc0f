//! From a match to an item: `next` and `peek`.

use core::mem::replace;

use super::super::scan::{code, flag, follow_routes, follow_table, Ahead, Cursor, Machine, Slot, Span};
use super::callback::Verdict;
use super::error::ErrorKind;
use super::handle::{Lexer, Peeked};
use super::source::{Extended, Source};
use super::token::{Item, Lexgen, Pending};

/// How far past the automaton's last step a scan can have looked: one character.
const SIGHT: usize = 4;

/// In a partial lexer, the cursor before the first action of the token that is under way.
pub type Checkpoint<'s, T> = Option<Cursor<<T as Lexgen<'s>>::__Machine>>;

impl<'s, T: Lexgen<'s>> Iterator for Lexer<'s, T> {
    type Item = Result<T, T::Error>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next(&mut self) -> Option<Self::Item> {
        self.advance(&mut (), &mut ())
    }

    #[inline]
    fn fold<B, F: FnMut(B, Self::Item) -> B>(mut self, init: B, mut f: F) -> B {
        self.drain(init, |sum, item, _| f(sum, item))
    }
}

impl<'s, T: Lexgen<'s>> Lexer<'s, T> {
    /// The next item, from the matches that `ahead` has found or else from a scan.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn advance<A: Ahead<T::__Machine>>(
        &mut self,
        ahead: &mut A,
        batch: &mut A::Batch,
    ) -> Option<Item<'s, T>> {
        let window = self.window();
        let found = match ahead.take(batch, &self.scanner.machine, &mut self.scanner.cursor, window) {
            code::UNDECIDED => self.scan(),
            found => found,
        };
        let end = self.scanner.cursor.end;
        if let Some(token) = self.plain(found) {
            return Some(Ok(token));
        }
        if found == code::NONE {
            return None;
        }
        let item = self.finish(found);
        // A callback can go so far as to put another lexer in this one's place.
        let cursor = &self.scanner.cursor;
        if cursor.end != end || !cursor.is_ordinary() || !core::ptr::eq(self.source.raw(), window.bytes) {
            *batch = Default::default();
        }
        item
    }

    #[inline(always)]
    fn plain(&self, found: usize) -> Option<T> {
        T::__plain(found, || self.text(self.scanner.cursor.start..self.scanner.cursor.end))
    }

    /// The next item, after a scan that has found anything but a plain token. It is kept apart, so that a
    /// parser with many calls of `next` has one copy of the actions.
    #[inline]
    fn finish(&mut self, mut found: usize) -> Option<Item<'s, T>> {
        let mut checkpoint = None;
        loop {
            if found > code::SKIP {
                if let Some(item) = self.step(found, &mut checkpoint) {
                    return item;
                }
            } else if found == code::NONE {
                return None;
            }
            found = self.scan();
            if let Some(token) = self.plain(found) {
                return Some(Ok(token));
            }
        }
    }

    /// Moves the cursor over the next match, and returns its code.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn scan(&mut self) -> usize {
        self.read_all();
        if self.scanner.cursor.has(flag::CARE) {
            return self.scan_carefully();
        }
        let window = self.window();
        let found = follow_routes(&self.scanner.machine, &mut self.scanner.cursor, window)
            .unwrap_or_else(|start| self.scan_by_table(start));
        self.note_sight(self.scanner.cursor.end + SIGHT);
        found
    }

    #[inline(never)]
    fn scan_by_table(&mut self, start: usize) -> usize {
        let window = self.window();
        match follow_table(&self.scanner.machine, &mut self.scanner.cursor, window, start) {
            code::UNDECIDED => self.scan_carefully(),
            found => found,
        }
    }

    #[inline(never)]
    fn scan_carefully(&mut self) -> usize {
        if self.scanner.cursor.has(flag::HELD) {
            return code::HELD;
        }
        if self.scanner.cursor.has(flag::STOPPED) {
            return code::NONE;
        }
        let (found, reach) = self.scanner.find_carefully(&self.window(), usize::MAX);
        self.note_sight(reach + SIGHT);
        found
    }

    /// In a stream's callback, puts all the rest of the input in the source.
    #[inline(always)]
    pub(super) fn read_all(&mut self) {
        if self.supply.get().is_some() {
            self.source = self.text(self.base()..self.reach_or_abandon(usize::MAX));
        }
    }

    /// Deals with what a scan found, unless that is a plain token, a skip or the end. `None` means that it
    /// gave no item, and the scan goes on.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in super::super) fn step(
        &mut self,
        found: usize,
        checkpoint: &mut Checkpoint<'s, T>,
    ) -> Option<Option<Item<'s, T>>> {
        if found == code::HELD {
            return self.release();
        }
        let is_partial = self.scanner.cursor.has(flag::PARTIAL);
        let was_short = is_partial && self.enter_partial(found, checkpoint);
        let verdict = match found {
            code::FIRST_ACTION.. => T::__act(self, found),
            code::UNMATCHED => Verdict::Unmatched,
            _ => Verdict::Skip,
        };
        let item = match verdict {
            Verdict::Token(token) => Some(Ok(token)),
            Verdict::Skip => None,
            Verdict::Error(error) => Some(Err(error)),
            Verdict::Invalid => Some(Err(T::__error(self, ErrorKind::InvalidValue))),
            Verdict::Unmatched => Some(Err(T::__error(self, ErrorKind::Unmatched))),
        };
        if is_partial && self.leave_partial(was_short, checkpoint) {
            return Some(None);
        }
        // Emitted items come before this one, even if the callback has peeked at the first of them.
        if <T::__Machine as Machine>::Shown::IS_REAL && item.is_some() {
            if self.peeked.as_ref().is_some_and(|peeked| peeked.after.has(flag::QUEUED)) {
                self.unpeek();
            }
            if self.peeked.is_none() && !self.queue.is_empty() {
                self.queue.put(item?, None, false);
                return None;
            }
        }
        item.map(Some)
    }

    /// Notes for [`error_kind`](Self::error_kind) what the error that is being made is about.
    #[doc(hidden)]
    #[inline]
    pub fn __blame(&mut self, kind: ErrorKind) {
        self.scanner.cursor.flags &= !flag::INVALID;
        self.scanner.cursor.flags |= if kind == ErrorKind::InvalidValue { flag::INVALID } else { 0 };
    }

    /// Comes before an action of a partial lexer. Returns whether an enclosing one has run short.
    #[cold]
    fn enter_partial(&mut self, found: usize, checkpoint: &mut Checkpoint<'s, T>) -> bool {
        checkpoint.get_or_insert_with(|| self.scanner.cursor.clone());
        replace(self.scanner.short.get_mut(), found == code::STARVED)
    }

    /// Comes after it. If more input could change the token, goes back to before it, and says so.
    #[cold]
    fn leave_partial(&mut self, was_short: bool, checkpoint: &mut Checkpoint<'s, T>) -> bool {
        let is_short = replace(self.scanner.short.get_mut(), was_short);
        if is_short || !self.scanner.cursor.has(flag::MORE) {
            if let Some(saved) = checkpoint.take().filter(|_| is_short) {
                (self.peeked, self.queue) = Default::default();
                self.scanner.restore(saved);
                self.scanner.stop();
            }
        }
        is_short
    }

    /// Gives up the peeked item, or else the first emitted one.
    #[inline]
    fn release(&mut self) -> Option<Option<Item<'s, T>>> {
        if let Some(Peeked { item, mut after }) = self.peeked.take() {
            after.flags &= !flag::QUEUED;
            self.scanner.restore(after);
            return Some(item);
        }
        let (item, span) = self.queue.pop().unzip();
        let cursor = &mut self.scanner.cursor;
        cursor.shown = Slot::new(span.flatten());
        if self.queue.is_empty() && cursor.shown.get().is_none() {
            cursor.flags &= !flag::HELD;
        }
        item.map(Some)
    }

    /// Drops the peeked item, and what was emitted with it, for a later scan to find again.
    #[inline(never)]
    pub(super) fn unpeek(&mut self) {
        match self.peeked.take() {
            Some(Peeked { item: Some(item), after }) if after.has(flag::QUEUED) => {
                self.queue.put(item, after.shown.get(), true)
            }
            _ => self.queue = Default::default(),
        }
    }
}

impl<'s, T: Lexgen<'s> + Extended> Lexer<'s, T> {
    /// The next item, without moving on to it. Its callbacks run now, and not again.
    ///
    /// Whatever then moves the cursor or changes the mode drops the item, and acts from where the
    /// lexer stood before the peek. The extras are not rolled back.
    #[inline]
    pub fn peek(&mut self) -> Option<&Result<T, T::Error>> {
        if self.peeked.is_none() {
            let (mut before, was_queued) = (self.scanner.cursor.clone(), !self.queue.is_empty());
            let item = self.next();
            self.steer().flags |= if was_queued { flag::QUEUED } else { 0 };
            before.flags |= flag::HELD;
            self.peeked = Some(Peeked { item, after: self.scanner.restore(before) });
        }
        self.peeked.as_ref()?.item.as_ref()
    }

    /// Peeks, and gives the span of that item.
    #[inline]
    pub fn peek_span(&mut self) -> Option<Span> {
        self.note_place();
        self.peek()?;
        self.peeked.as_ref().map(|peeked| peeked.after.span())
    }
}
