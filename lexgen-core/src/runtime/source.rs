use core::fmt::Debug;

use super::lexer::Span;

/// What a lexer scans: `str` or `[u8]`.
pub trait Source: Debug + PartialEq + 'static {
    /// Whether the bytes are known to be UTF-8.
    #[doc(hidden)]
    const TEXT: bool;

    #[doc(hidden)]
    fn raw(&self) -> &[u8];

    #[doc(hidden)]
    fn part(&self, span: Span) -> &Self;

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

/// Whether a byte of UTF-8 is other than the first of its character.
#[inline]
pub fn continues(byte: u8) -> bool {
    byte & 0xc0 == 0x80
}
