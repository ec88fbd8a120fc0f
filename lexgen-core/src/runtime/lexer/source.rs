//! What a lexer scans, and what it asks of an error. `lexgen-logos` has its own file in place of this one.

use core::fmt::Debug;

use super::super::scan::Span;

/// A part of a source, as a lexer hands it out.
pub type Slice<'s, S> = &'s S;

#[inline(always)]
pub fn view<S: Source + ?Sized>(text: &S) -> Slice<'_, S> {
    text
}

/// What a lexer's error type must be able to do, which is nothing.
pub trait AnyError<'s> {}

impl<E> AnyError<'_> for E {}

/// A token type whose lexer has the methods that logos's lacks, which is any.
pub trait Extended {}

impl<T> Extended for T {}

/// The items that the trait `Lexgen` has here, and not where it stands in for that of logos.
macro_rules! own_items {
    ($source:lifetime) => {
        /// The enum of modes, or `()` where there is only one.
        type Mode: Numbered;
    };
}
pub(super) use own_items;

/// What a lexer scans: `str` or `[u8]`.
pub trait Source: Debug + PartialEq + 'static {
    /// Whether the bytes are known to be UTF-8.
    #[doc(hidden)]
    const TEXT: bool;

    #[doc(hidden)]
    fn raw(&self) -> &[u8];

    #[doc(hidden)]
    fn part(&self, span: Span) -> &Self;

    #[doc(hidden)]
    #[inline]
    fn can_cut(&self, index: usize) -> bool {
        self.is_boundary(index)
    }

    /// Whether a token can start or end at `index`.
    fn is_boundary(&self, index: usize) -> bool;

    /// The part at `span`, if that runs from one boundary to another.
    #[inline]
    fn slice(&self, span: Span) -> Option<&Self> {
        (span.start <= span.end && self.is_boundary(span.start) && self.is_boundary(span.end))
            .then(|| self.part(span))
    }
}

impl Source for str {
    const TEXT: bool = true;

    #[inline]
    fn raw(&self) -> &[u8] {
        self.as_bytes()
    }

    #[inline]
    fn part(&self, span: Span) -> &str {
        &self[span]
    }

    #[inline]
    fn is_boundary(&self, index: usize) -> bool {
        self.is_char_boundary(index)
    }
}

impl Source for [u8] {
    const TEXT: bool = false;

    #[inline]
    fn raw(&self) -> &[u8] {
        self
    }

    #[inline]
    fn part(&self, span: Span) -> &[u8] {
        &self[span]
    }

    #[inline]
    fn is_boundary(&self, index: usize) -> bool {
        index <= self.len()
    }
}
