//! The iterators that wrap a lexer, and the loop that consumes one whole.

use core::fmt;
use core::ops::{Deref, DerefMut};

use super::lexer::{Item, Lexer, Span};
use super::parts::{Ahead, Feed, Machine};
use super::source::Source;
use super::tables::code;
use super::token::Lexgen;

/// A lexer whose items come with their spans. It dereferences to the [`Lexer`].
pub struct SpannedIter<'s, T: Lexgen<'s>> {
    pub(super) lexer: Lexer<'s, T>,
}

/// A lexer whose items are `Result<(start, token, end), Error>`. It dereferences to the [`Lexer`].
pub struct Triples<'s, T: Lexgen<'s>> {
    pub(super) lexer: Lexer<'s, T>,
}

macro_rules! wrapper {
    ($name:ident, $item:ty, $make:expr) => {
        impl<'s, T: Lexgen<'s>> Iterator for $name<'s, T> {
            type Item = $item;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn next(&mut self) -> Option<$item> {
                let item = self.lexer.next()?;
                Some($make(item, self.lexer.span()))
            }

            #[inline]
            fn fold<B, F: FnMut(B, $item) -> B>(mut self, init: B, mut f: F) -> B {
                self.lexer.drain(init, |sum, item, span| f(sum, $make(item, span)))
            }
        }

        impl<'s, T: Lexgen<'s>> $name<'s, T> {
            /// Adds all the remaining items to a `Vec` or another collection, faster than `collect` does.
            #[inline]
            pub fn append_to(&mut self, items: &mut impl Extend<$item>) {
                self.lexer.drain((), |(), item, span| items.extend(Some($make(item, span))));
            }
        }

        impl<'s, T: Lexgen<'s>> Deref for $name<'s, T> {
            type Target = Lexer<'s, T>;

            fn deref(&self) -> &Lexer<'s, T> {
                &self.lexer
            }
        }

        impl<'s, T: Lexgen<'s>> DerefMut for $name<'s, T> {
            fn deref_mut(&mut self) -> &mut Lexer<'s, T> {
                &mut self.lexer
            }
        }

        impl<'s, T: Lexgen<'s>> Clone for $name<'s, T>
        where
            Lexer<'s, T>: Clone,
        {
            #[inline]
            fn clone(&self) -> Self {
                $name { lexer: self.lexer.clone() }
            }
        }

        impl<'s, T: Lexgen<'s>> fmt::Debug for $name<'s, T>
        where
            Lexer<'s, T>: fmt::Debug,
        {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_tuple(stringify!($name)).field(&self.lexer).finish()
            }
        }
    };
}

wrapper!(SpannedIter, (Result<T, T::Error>, Span), |item, span| (item, span));
wrapper!(Triples, Result<(usize, T, usize), T::Error>, |item: Item<'s, T>, span: Span| {
    item.map(|token| (span.start, token, span.end))
});

impl<'s, T: Lexgen<'s>> Lexer<'s, T> {
    /// Adds all the remaining items to a `Vec` or another collection, faster than `collect` does.
    #[inline]
    pub fn append_to(&mut self, items: &mut impl Extend<Result<T, T::Error>>) {
        self.drain((), |(), item, _| items.extend(Some(item)));
    }

    /// Folds all the remaining items.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn drain<B>(&mut self, mut sum: B, mut f: impl FnMut(B, Item<'s, T>, Span) -> B) -> B {
        let reach = <Bulk<'s, T> as Ahead<T::Machine>>::REACH;
        let last_block = (self.base() + self.source.raw().len()).saturating_sub(reach);
        if reach > 0 && self.scanner.cursor.end + reach < last_block && self.feed.supply().is_none() {
            sum = self.drain_to(last_block, sum, &mut f);
        }
        while let Some(item) = self.next() {
            sum = f(sum, item, self.span());
        }
        sum
    }

    /// Folds the items up to about `offset`, with lanes of its own. They stay out of the caller's frame.
    #[inline(never)]
    fn drain_to<B>(&mut self, offset: usize, mut sum: B, f: &mut impl FnMut(B, Item<'s, T>, Span) -> B) -> B {
        let mut bulk: Bulk<'s, T> = Ahead::new(self.scanner.cursor.end + 4);
        let source = self.source;
        self.scanner.cursor.disturb();
        while self.scanner.cursor.end < offset {
            // No callback runs in here, so the cursor can stay in registers.
            let mut cursor = self.scanner.cursor.clone();
            let found = 'words: loop {
                let Some(hand) = bulk.hand() else { break None };
                while cursor.ready != 0 {
                    let found = hand.take(&mut cursor);
                    let Some(token) = T::__plain(found) else { break 'words Some(found) };
                    sum = f(sum, Ok(token), cursor.start..cursor.end);
                }
                if !bulk.reload(&mut cursor) {
                    break None;
                }
            };
            let saved = &mut self.scanner.cursor;
            (saved.start, saved.end, saved.ready) = (cursor.start, cursor.end, cursor.ready);
            let found = found.unwrap_or_else(|| self.find_in_bulk(&mut bulk));
            // A callback must not see bits that belong to other lanes than the lexer's own.
            let (ready, end) = (core::mem::take(&mut self.scanner.cursor.ready), self.scanner.cursor.end);
            match T::__plain(found).map_or_else(|| self.settle(found), |token| Some(Some(Ok(token)))) {
                Some(Some(item)) => sum = f(sum, item, self.span()),
                Some(None) => break,
                None => {}
            }
            // A callback can go so far as to put another lexer in this one's place.
            if !core::ptr::eq(self.source, source) {
                break;
            }
            let cursor = &mut self.scanner.cursor;
            let is_in_step = cursor.end == end && cursor.calm != 0 && cursor.mode == 0 && found != code::HELD;
            cursor.ready = if is_in_step { ready } else { 0 };
        }
        self.scanner.cursor.disturb();
        sum
    }

    #[inline(never)]
    fn find_in_bulk(&mut self, bulk: &mut Bulk<'s, T>) -> usize {
        let window = self.window();
        self.scanner.find_with(window, |own| bulk.resume(&own.machine, &mut own.cursor, window))
    }
}

type Bulk<'s, T> = <<T as Lexgen<'s>>::Machine as Machine>::Bulk;
