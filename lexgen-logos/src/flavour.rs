//! What the driver asks of a source and of an error, with the bounds that logos has.

use core::fmt::Debug;

use crate::{Lexer, Logos, Span};

/// A part of a source, as a lexer hands it out.
pub type Slice<'s, S> = <S as crate::Source>::Slice<'s>;

#[inline(always)]
pub fn view<S: Source + ?Sized>(text: &S) -> Slice<'_, S> {
    text.whole()
}

/// What a lexer's error type must be able to do.
pub trait AnyError<'s>: Default + Clone + PartialEq + Debug + 's {}

impl<'s, E: Default + Clone + PartialEq + Debug + 's> AnyError<'s> for E {}

/// A token type whose lexer has the methods that logos's lacks. Were they always there, they would hide
/// those of the same names in a crate's own extension traits.
#[diagnostic::on_unimplemented(message = "this method is lexgen's own: add `#[lexgen()]` to `{Self}`")]
pub trait Extended {
    /// The enum of modes, or `()` where there is only one.
    type Mode: crate::lexgen::private::Numbered;
}

/// The items that the driver's trait has here, where it stands in for that of logos.
macro_rules! own_items {
    ($source:lifetime) => {
        /// The next item of `lexer`.
        fn lex(lexer: &mut Lexer<$source, Self>) -> Option<Result<Self, Self::Error>> {
            lexer.next()
        }
    };
}
pub(crate) use own_items;

/// `str` or `[u8]`.
pub trait Source: crate::Source + Debug + PartialEq + 'static {
    /// Whether the bytes are known to be UTF-8.
    const TEXT: bool;

    fn raw(&self) -> &[u8];

    fn part(&self, span: Span) -> &Self;

    fn whole(&self) -> Slice<'_, Self>;

    #[inline]
    fn can_cut(&self, index: usize) -> bool {
        self.is_boundary(index)
    }
}

macro_rules! source {
    ($source:ty, $is_text:literal) => {
        impl Source for $source {
            const TEXT: bool = $is_text;

            #[inline]
            fn raw(&self) -> &[u8] {
                self.as_ref()
            }

            #[inline]
            fn part(&self, span: Span) -> &Self {
                &self[span]
            }

            #[inline(always)]
            fn whole(&self) -> &Self {
                self
            }
        }
    };
}

source!(str, true);
source!([u8], false);

impl<'s, T: Logos<'s>> Lexer<'s, T> {
    /// The older name of [`span`](Self::span).
    #[doc(hidden)]
    #[deprecated = "use `span`"]
    #[inline]
    pub fn range(&self) -> Span {
        self.span()
    }
}
