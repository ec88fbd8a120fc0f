//! The iterators that wrap a lexer, and the loop that consumes one whole.

use core::fmt;
use core::ops::{Deref, DerefMut};

use super::lexer::{Item, Lexer, Span};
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

            #[inline]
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
    #[inline(always)]
    pub(super) fn drain<B>(&mut self, mut sum: B, mut f: impl FnMut(B, Item<'s, T>, Span) -> B) -> B {
        while let Some(item) = self.next() {
            sum = f(sum, item, self.span());
        }
        sum
    }
}
