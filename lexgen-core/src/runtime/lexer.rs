use core::fmt;
use core::mem::{replace, take};

use super::callback::Verdict;
use super::cursor::{flag, Cursor, Window};
use super::error::ErrorKind;
use super::iter::{SpannedIter, Triples};
use super::lines::{Mark, Position};
use super::parts::{Ahead, Feed, Need, Pending, Undo};
use super::scanner::Scanner;
use super::source::Source;
use super::tables::code;
use super::token::Lexgen;

/// A range of the input, in bytes.
pub type Span = core::ops::Range<usize>;

pub type Item<'s, T> = Result<T, <T as Lexgen<'s>>::Error>;

/// An iterator over the tokens of some input, and the handle that callbacks get.
pub struct Lexer<'s, T: Lexgen<'s>> {
    /// Your own state.
    pub extras: T::Extras,
    pub(super) source: &'s T::Source,
    /// The offset of `source` in the input. Only a stream has one other than 0.
    base: usize,
    pub(super) feed: T::Feed,
    pub(super) stack: T::Stack,
    pub(super) queue: T::Queue,
    pub(super) peeked: Option<Peeked<'s, T>>,
    pub(super) scanner: Scanner<T::Machine>,
}

pub(super) struct Peeked<'s, T: Lexgen<'s>> {
    item: Option<Item<'s, T>>,
    after: Cursor<T::Machine>,
    /// Whether it was emitted before the peek, so that no scan would find it again.
    was_queued: bool,
}

impl<'s, T: Lexgen<'s>> Lexer<'s, T> {
    /// A lexer over `source`, with default extras.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(source: &'s T::Source) -> Self
    where
        T::Extras: Default,
    {
        Self::with_extras(source, Default::default())
    }

    /// A lexer over `source`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn with_extras(source: &'s T::Source, extras: T::Extras) -> Self {
        Self::resume(source, 0, Scanner::new(T::__machine(&extras), 0, 0, 0, source.raw().len()), extras)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn resume(
        source: &'s T::Source,
        base: usize,
        scanner: Scanner<T::Machine>,
        extras: T::Extras,
    ) -> Self {
        let (feed, stack, queue) = Default::default();
        Lexer { extras, source, base, feed, stack, queue, peeked: None, scanner }
    }

    /// Where the current token is in the input.
    #[inline]
    pub fn span(&self) -> Span {
        self.scanner.cursor.start..self.scanner.cursor.end
    }

    /// The text of the current token.
    #[inline]
    pub fn slice(&self) -> &'s T::Source {
        self.source.part(self.scanner.cursor.start - self.base()..self.scanner.cursor.end - self.base())
    }

    /// The whole input. In a stream's callback this is an error, which the stream reports.
    #[inline]
    pub fn source(&self) -> &'s T::Source {
        self.text(Need::All)
    }

    /// The input after the current token. In a stream's callback this reads all of it.
    #[inline]
    pub fn remainder(&self) -> &'s T::Source {
        let text = self.text(Need::Rest);
        text.part(self.scanner.cursor.end - self.base()..text.raw().len())
    }

    #[inline(always)]
    pub(super) fn base(&self) -> usize {
        if T::__OFFSET {
            self.base
        } else {
            0
        }
    }

    #[inline]
    fn text(&self, need: Need) -> &'s T::Source {
        self.feed.supply().map_or(self.source, |supply| supply.text(need).unwrap_or_else(|cut| cut))
    }

    /// The line and column where the current token starts.
    ///
    /// It counts on from the last call, so asking for every token takes linear time in all.
    pub fn line_column(&self) -> Position {
        let origin =
            self.feed.supply().map_or(Mark::first(self.scanner.cursor.first()), |supply| supply.origin());
        self.scanner.lines.find(self.scanner.cursor.start, self.source, self.base(), origin).position
    }

    /// Adds the next `n` bytes to the current token.
    ///
    /// # Panics
    /// If that passes the end of input, or ends inside a character.
    #[inline]
    #[track_caller]
    pub fn bump(&mut self, n: usize) {
        let end = (self.steer().end - self.base()).saturating_add(n);
        if let Some(supply) = self.feed.supply() {
            let Ok(text) = supply.text(Need::Bytes(end)) else { return };
            self.source = text;
        }
        assert!(self.source.is_boundary(end), "`bump` must end at a character boundary within the input");
        self.scanner.cursor.end = end + self.base();
    }

    /// Keeps the first `n` bytes of the current token, and gives the rest back to be scanned again.
    ///
    /// # Panics
    /// If the token is shorter than that, or `n` is inside a character.
    #[track_caller]
    pub fn less(&mut self, n: usize) {
        assert!(self.slice().is_boundary(n), "`less` must end at a character boundary within the token");
        let end = self.steer().start + n;
        self.scanner.rewind(end);
    }

    /// Makes the current token's text the start of the next token.
    #[inline]
    pub fn more(&mut self) {
        self.steer().flags |= flag::MORE;
    }

    /// The current mode.
    #[inline]
    pub fn mode(&self) -> T::Mode {
        T::__mode(self.scanner.cursor.mode as usize)
    }

    /// Scans the next token in `mode`.
    #[inline]
    pub fn begin(&mut self, mode: T::Mode) {
        self.unpeek();
        self.scanner.cursor.enter(T::__number(mode) as u32);
    }

    /// The next item, without moving on to it. Its callbacks run now, and not again.
    ///
    /// Whatever then moves the cursor or changes the mode drops the item, and acts from where the
    /// lexer stood before the peek. The extras are not rolled back.
    #[inline]
    pub fn peek(&mut self) -> Option<&Result<T, T::Error>> {
        if self.peeked.is_none() {
            let (mut before, was_queued) = (self.scanner.cursor.clone(), !self.queue.is_empty());
            self.stack.record();
            let item = self.next();
            self.unpeek();
            before.disturb();
            before.flags |= flag::HELD;
            self.peeked = Some(Peeked { item, after: replace(&mut self.scanner.cursor, before), was_queued });
        }
        self.peeked.as_ref()?.item.as_ref()
    }

    /// The cursor, with nothing left that was found ahead of it.
    #[inline]
    pub(super) fn steer(&mut self) -> &mut Cursor<T::Machine> {
        self.unpeek();
        self.scanner.cursor.disturb();
        &mut self.scanner.cursor
    }

    #[inline]
    pub(super) fn unpeek(&mut self) {
        if self.peeked.is_none() {
            return;
        }
        self.stack.finish(false);
        match self.peeked.take() {
            Some(Peeked { item: Some(item), was_queued: true, .. }) => self.queue.put(item, true),
            _ => drop(take(&mut self.queue)),
        }
    }

    /// Pairs each item with its span.
    #[inline]
    pub fn spanned(self) -> SpannedIter<'s, T> {
        SpannedIter { lexer: self }
    }

    /// Yields each token between its start and its end, as LALRPOP takes them.
    #[inline]
    pub fn triples(self) -> Triples<'s, T> {
        Triples { lexer: self }
    }

    /// Goes on from here with another token type, in its initial mode. The extras are converted.
    #[inline]
    pub fn morph<U>(self) -> Lexer<'s, U>
    where
        U: Lexgen<'s, Source = T::Source>,
        T::Extras: Into<U::Extras>,
    {
        self.morph_map_extras(Into::into)
    }

    /// As [`morph`](Self::morph), with new extras.
    #[inline]
    pub fn morph_with_extras<U: Lexgen<'s, Source = T::Source>>(self, extras: U::Extras) -> Lexer<'s, U> {
        self.morph_map_extras(|_| extras)
    }

    /// As [`morph`](Self::morph), with default extras.
    #[inline]
    pub fn morph_default_extras<U>(self) -> Lexer<'s, U>
    where
        U: Lexgen<'s, Source = T::Source>,
        U::Extras: Default,
    {
        self.morph_with_extras(Default::default())
    }

    /// As [`morph`](Self::morph), with the extras that `convert` makes of the old ones.
    #[inline]
    pub fn morph_map_extras<U, F>(self, convert: F) -> Lexer<'s, U>
    where
        U: Lexgen<'s, Source = T::Source>,
        F: FnOnce(T::Extras) -> U::Extras,
    {
        let (source, Cursor { start, end, flags, .. }) = (self.text(Need::Rest), &self.scanner.cursor);
        if self.feed.supply().is_some() {
            self.line_column();
        }
        let (base, extras) = (self.base(), convert(self.extras));
        let mut scanner =
            Scanner::new(U::__machine(&extras), *start, *end, flags & flag::BOM, source.raw().len());
        scanner.lines = self.scanner.lines;
        Lexer::resume(source, base, scanner, extras)
    }

    #[inline(always)]
    pub(super) fn window(&self) -> Window<'s> {
        Window {
            bytes: self.source.raw(),
            base: self.base(),
            text: T::Source::TEXT,
            complete: true,
            limit: usize::MAX,
        }
    }

    /// This and the next are kept apart from the general case, so that they have few registers to save.
    #[inline]
    fn scan(&mut self) -> usize {
        self.scanner.scan::<false>(self.window()).unwrap_or_else(|| self.find())
    }

    #[inline(never)]
    fn reload(&mut self) -> usize {
        self.scanner.reload().unwrap_or_else(|| self.find())
    }

    #[inline(never)]
    fn find(&mut self) -> usize {
        self.source = self.text(Need::Rest);
        self.scanner.find(self.window())
    }

    /// Deals with any code that is not a plain token. `None` means that the scan goes on.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn settle(&mut self, found: usize) -> Option<Option<Item<'s, T>>> {
        let verdict = match found {
            code::FIRST_ACTION.. => T::__act(self, found),
            code::NONE => return Some(None),
            code::HELD => return self.release(),
            code::LOST => {
                self.scanner.cursor.give_back();
                return None;
            }
            _ => Verdict::Unmatched,
        };
        let item = match verdict {
            Verdict::Token(token) => Ok(token),
            Verdict::Skip => return None,
            Verdict::Error(error) => Err(error),
            Verdict::Invalid => Err(T::__error(self, ErrorKind::InvalidValue)),
            Verdict::Unmatched => Err(T::__error(self, ErrorKind::Unmatched)),
        };
        if self.queue.is_empty() || self.peeked.is_some() {
            return Some(Some(item));
        }
        self.queue.put(item, false);
        None
    }

    #[inline]
    fn release(&mut self) -> Option<Option<Item<'s, T>>> {
        if let Some(Peeked { item, after, .. }) = self.peeked.take() {
            self.scanner.cursor = after;
            self.stack.finish(true);
            return Some(item);
        }
        let item = self.queue.pop();
        if self.queue.is_empty() {
            self.scanner.cursor.flags &= !flag::HELD;
        }
        item.map(Some)
    }
}

impl<'s, T: Lexgen<'s>> Iterator for Lexer<'s, T> {
    type Item = Result<T, T::Error>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let found = match self.scanner.ahead.take(&mut self.scanner.cursor) {
                Some(found) => found,
                None if self.scanner.is_calm() => self.scan(),
                None => self.reload(),
            };
            if let Some(token) = T::__plain(found) {
                return Some(Ok(token));
            }
            if let Some(item) = self.settle(found) {
                return item;
            }
        }
    }

    #[inline]
    fn fold<B, F: FnMut(B, Self::Item) -> B>(mut self, init: B, mut f: F) -> B {
        self.drain(init, |sum, item, _| f(sum, item))
    }
}

impl<'s, T> Clone for Lexer<'s, T>
where
    T: Lexgen<'s> + Clone,
    T::Error: Clone,
    T::Extras: Clone,
{
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn clone(&self) -> Self {
        let (extras, stack, queue) = (self.extras.clone(), self.stack.clone(), self.queue.copy());
        // Two whole lexers, so that the usual one writes no room for a peeked item.
        match &self.peeked {
            None => Lexer { extras, stack, queue, peeked: None, scanner: self.scanner.clone(), ..*self },
            Some(Peeked { item, after, was_queued }) => {
                let peeked =
                    Some(Peeked { item: item.clone(), after: after.detached(), was_queued: *was_queued });
                Lexer { extras, stack, queue, peeked, scanner: self.scanner.clone(), ..*self }
            }
        }
    }
}

impl<'s, T: Lexgen<'s>> fmt::Debug for Lexer<'s, T>
where
    T::Extras: fmt::Debug,
{
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lexer = f.debug_struct("Lexer");
        lexer.field("source", &self.source).field("span", &self.span()).field("extras", &self.extras);
        lexer.finish_non_exhaustive()
    }
}
