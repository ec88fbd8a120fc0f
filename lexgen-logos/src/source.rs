//! What a lexer scans.

use core::fmt::Debug;
use core::ops::Deref;

use crate::Span;

/// Text or bytes, or anything that derefs to them.
#[allow(clippy::len_without_is_empty)]
pub trait Source {
    /// A borrowed part of it.
    type Slice<'a>: PartialEq + Eq + Debug
    where
        Self: 'a;

    /// Its length in bytes.
    fn len(&self) -> usize;

    /// The byte or the array of bytes at `offset`, if it is all there.
    fn read<'a, C: Chunk<'a>>(&'a self, offset: usize) -> Option<C>;

    /// The part at `span`, if that runs from one boundary to another.
    fn slice(&self, span: Span) -> Option<Self::Slice<'_>>;

    /// The part at `span`.
    ///
    /// # Safety
    ///
    /// None is needed: where logos's has undefined behaviour, this panics.
    #[cfg(not(feature = "forbid_unsafe"))]
    #[allow(unsafe_code)]
    unsafe fn slice_unchecked(&self, span: Span) -> Self::Slice<'_> {
        self.slice(span).expect("the span runs from one boundary of the source to another")
    }

    /// The first boundary at or after `index`.
    fn find_boundary(&self, index: usize) -> usize {
        (index..=self.len()).find(|&at| self.is_boundary(at)).unwrap_or(index)
    }

    /// Whether a token can start or end at `index`.
    fn is_boundary(&self, index: usize) -> bool;
}

macro_rules! source {
    ($source:ty, $is_boundary:expr) => {
        impl Source for $source {
            type Slice<'a> = &'a $source;

            #[inline]
            fn len(&self) -> usize {
                <$source>::len(self)
            }

            #[inline]
            fn read<'a, C: Chunk<'a>>(&'a self, offset: usize) -> Option<C> {
                C::from_slice(AsRef::<[u8]>::as_ref(self).get(offset..)?)
            }

            #[inline]
            fn slice(&self, span: Span) -> Option<&$source> {
                self.get(span)
            }

            #[inline]
            fn is_boundary(&self, index: usize) -> bool {
                $is_boundary(self, index)
            }
        }
    };
}

source!(str, str::is_char_boundary);
source!([u8], |bytes: &[u8], index: usize| index <= bytes.len());

impl<P: Deref<Target: Source>> Source for P {
    type Slice<'a>
        = <P::Target as Source>::Slice<'a>
    where
        P: 'a;

    fn len(&self) -> usize {
        P::Target::len(self)
    }

    fn read<'a, C: Chunk<'a>>(&'a self, offset: usize) -> Option<C> {
        P::Target::read(self, offset)
    }

    fn slice(&self, span: Span) -> Option<Self::Slice<'_>> {
        P::Target::slice(self, span)
    }

    fn is_boundary(&self, index: usize) -> bool {
        P::Target::is_boundary(self, index)
    }
}

/// What [`Source::read`] can give: `u8`, or `&[u8; N]`.
pub trait Chunk<'a>: Sized + Copy + PartialEq + Eq {
    /// Its length in bytes.
    const SIZE: usize;

    /// The one that `bytes` starts with.
    fn from_slice(bytes: &'a [u8]) -> Option<Self>;
}

impl Chunk<'_> for u8 {
    const SIZE: usize = 1;

    #[inline]
    fn from_slice(bytes: &[u8]) -> Option<u8> {
        bytes.first().copied()
    }
}

impl<'a, const N: usize> Chunk<'a> for &'a [u8; N] {
    const SIZE: usize = N;

    #[inline]
    fn from_slice(bytes: &'a [u8]) -> Option<Self> {
        bytes.first_chunk()
    }
}
