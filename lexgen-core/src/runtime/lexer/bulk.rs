//! The calls that consume a lexer whole, and so may scan ahead.

use core::iter::FromIterator;

use super::super::scan::{code, Ahead, Machine, Phase, Span};
use super::source::{Extended, Source};
use super::token::{Item, Lexer, Lexgen};

impl<'s, T: Lexgen<'s>> Lexer<'s, T> {
    /// As [`Iterator::collect`], but faster through a long input.
    #[inline]
    pub fn collect<B: FromIterator<Result<T, T::Error>>>(mut self) -> B {
        self.gather(|item, _| item)
    }

    /// Folds all the remaining items. Like the next, it is not inlined, so that its lanes stay out of
    /// the frame of a caller that may recurse.
    #[inline(never)]
    pub(super) fn drain<B>(&mut self, mut sum: B, mut f: impl FnMut(B, Item<'s, T>, Span) -> B) -> B {
        let (mut ahead, mut batch) = (self.ahead(), Default::default());
        while let Some(item) = self.advance(&mut ahead, &mut batch) {
            sum = f(sum, item, self.__span());
            // Plain tokens run no code, so the cursor can wait until the last of them.
            let mut last = self.scanner.cursor.start..self.scanner.cursor.end;
            while let Some((found, span, rest)) = ahead.split(&batch) {
                let Some(token) = T::__plain(found, || self.source.part(span.clone())) else { break };
                (sum, last, batch) = (f(sum, Ok(token), span.clone()), span, rest);
            }
            (self.scanner.cursor.start, self.scanner.cursor.end) = (last.start, last.end);
        }
        sum
    }

    /// Collects them. A collection pulls its items and may stop early, so no callback runs ahead of it.
    #[inline(never)]
    pub(super) fn gather<I, B: FromIterator<I>>(&mut self, make: impl Fn(Item<'s, T>, Span) -> I) -> B {
        B::from_iter(Pull { ahead: &mut self.ahead(), batch: Default::default(), lexer: self, make })
    }

    /// The next item, from the matches that `ahead` has found or else from a scan.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn advance(&mut self, ahead: &mut Lanes<'s, T>, batch: &mut Batch<'s, T>) -> Option<Item<'s, T>> {
        let is_ordinary =
            |lexer: &Self| lexer.scanner.cursor.phase == Phase::Ready && lexer.scanner.cursor.mode == 0;
        let (text, offset) = (self.source.raw(), self.scanner.cursor.end);
        match ahead.take(batch, &self.scanner.machine, text, offset, is_ordinary(self)) {
            Some((code::UNDECIDED, span)) => self.scanner.cursor.end = span.start,
            Some((code, Span { start, end })) => {
                (self.scanner.cursor.start, self.scanner.cursor.end) = (start, end);
                if let Some(token) = T::__plain(code, || self.source.part(start..end)) {
                    return Some(Ok(token));
                }
                let item = self.act(code);
                // A callback can go so far as to put another lexer in this one's place.
                let is_in_step = self.scanner.cursor.end == end
                    && is_ordinary(self)
                    && core::ptr::eq(self.source.raw(), text);
                if item.is_none() || !is_in_step {
                    *batch = Default::default();
                }
                if item.is_some() {
                    return item;
                }
            }
            None => {}
        }
        self.next()
    }

    #[inline(always)]
    fn ahead(&self) -> Lanes<'s, T> {
        self.note_place();
        self.note_sight(usize::MAX);
        Ahead::new(self.scanner.cursor.end)
    }
}

impl<'s, T: Lexgen<'s> + Extended> Lexer<'s, T> {
    /// Adds all the remaining items to a `Vec` or another collection.
    #[inline]
    pub fn append_to(&mut self, items: &mut impl Extend<Result<T, T::Error>>) {
        self.drain((), |(), item, _| items.extend(Some(item)));
    }
}

type Lanes<'s, T> = <<T as Lexgen<'s>>::__Machine as Machine>::Ahead;
type Batch<'s, T> = <Lanes<'s, T> as Ahead<<T as Lexgen<'s>>::__Machine>>::Batch;

/// What a collection pulls from. `iter::from_fn` would do, if its `next` were sure to be inlined.
struct Pull<'a, 's, T: Lexgen<'s>, F> {
    lexer: &'a mut Lexer<'s, T>,
    ahead: &'a mut Lanes<'s, T>,
    batch: Batch<'s, T>,
    make: F,
}

impl<'s, T: Lexgen<'s>, I, F: Fn(Item<'s, T>, Span) -> I> Iterator for Pull<'_, 's, T, F> {
    type Item = I;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next(&mut self) -> Option<I> {
        let item = self.lexer.advance(self.ahead, &mut self.batch)?;
        Some((self.make)(item, self.lexer.__span()))
    }
}
