//! The iterators that wrap a lexer.

use core::fmt;
use core::iter::FromIterator;
use core::marker::PhantomData;
use core::ops::{Deref, DerefMut};

use super::super::scan::Span;
use super::source::Extended;
use super::token::{Lexer, Lexgen};

/// A lexer whose items come with their spans. It dereferences to the [`Lexer`].
pub type SpannedIter<'s, T> = Shaped<'s, T, Pair>;

/// A lexer whose items are `Result<(start, token, end), Error>`. It dereferences to the [`Lexer`].
pub type Triples<'s, T> = Shaped<'s, T, Triple>;

/// A lexer that gives each item and its span the shape `S`.
pub struct Shaped<'s, T: Lexgen<'s>, S>(Lexer<'s, T>, PhantomData<S>);

/// What an iterator makes of an item and its span.
pub trait Shape<T, E> {
    type Item;
    const NAME: &'static str;

    fn make(item: Result<T, E>, span: Span) -> Self::Item;
}

#[derive(Debug)]
pub enum Pair {}

impl<T, E> Shape<T, E> for Pair {
    type Item = (Result<T, E>, Span);
    const NAME: &'static str = "SpannedIter";

    #[inline(always)]
    fn make(item: Result<T, E>, span: Span) -> Self::Item {
        (item, span)
    }
}

#[derive(Debug)]
pub enum Triple {}

impl<T, E> Shape<T, E> for Triple {
    type Item = Result<(usize, T, usize), E>;
    const NAME: &'static str = "Triples";

    #[inline(always)]
    fn make(item: Result<T, E>, span: Span) -> Self::Item {
        item.map(|token| (span.start, token, span.end))
    }
}

impl<'s, T: Lexgen<'s>, S: Shape<T, T::Error>> Iterator for Shaped<'s, T, S> {
    type Item = S::Item;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next(&mut self) -> Option<S::Item> {
        Some(S::make(self.0.next()?, self.0.span()))
    }

    #[inline]
    fn fold<B, F: FnMut(B, S::Item) -> B>(mut self, init: B, mut f: F) -> B {
        self.0.drain(init, |sum, item, span| f(sum, S::make(item, span)))
    }
}

impl<'s, T: Lexgen<'s>, S: Shape<T, T::Error>> Shaped<'s, T, S> {
    /// As [`Iterator::collect`], but faster through a long input.
    #[inline]
    pub fn collect<B: FromIterator<S::Item>>(mut self) -> B {
        self.0.gather(S::make)
    }

    /// Adds all the remaining items to a `Vec` or another collection.
    #[inline]
    pub fn append_to(&mut self, items: &mut impl Extend<S::Item>) {
        self.0.drain((), |(), item, span| items.extend(Some(S::make(item, span))));
    }
}

impl<'s, T: Lexgen<'s>, S> Deref for Shaped<'s, T, S> {
    type Target = Lexer<'s, T>;

    fn deref(&self) -> &Lexer<'s, T> {
        &self.0
    }
}

impl<'s, T: Lexgen<'s>, S> DerefMut for Shaped<'s, T, S> {
    fn deref_mut(&mut self) -> &mut Lexer<'s, T> {
        &mut self.0
    }
}

impl<'s, T: Lexgen<'s>, S> Clone for Shaped<'s, T, S>
where
    Lexer<'s, T>: Clone,
{
    #[inline]
    fn clone(&self) -> Self {
        Shaped(self.0.clone(), PhantomData)
    }
}

impl<'s, T: Lexgen<'s>, S: Shape<T, T::Error>> fmt::Debug for Shaped<'s, T, S>
where
    Lexer<'s, T>: fmt::Debug,
{
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple(S::NAME).field(&self.0).finish()
    }
}

impl<'s, T: Lexgen<'s>> Lexer<'s, T> {
    /// Pairs each item with its span.
    #[inline]
    pub fn spanned(self) -> SpannedIter<'s, T> {
        Shaped(self, PhantomData)
    }
}

impl<'s, T: Lexgen<'s> + Extended> Lexer<'s, T> {
    /// Yields each token between its start and its end, as LALRPOP takes them.
    #[inline]
    pub fn triples(self) -> Triples<'s, T> {
        Shaped(self, PhantomData)
    }
}
