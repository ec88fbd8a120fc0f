//! The `Lexer`, and what it needs of its token type.

use super::super::scan::{Machine, Mark, Scanner, Slot};
use super::error::ErrorKind;
use super::outcome::{Held, Pending, Verdict};
use super::outside::{Supply, Watch};
use super::source::{own_items, AnyError, Source};

pub type Item<'s, T> = Result<T, <T as Lexgen<'s>>::Error>;

/// An iterator over the tokens of some input, and the handle that callbacks get.
pub struct Lexer<'s, T: Lexgen<'s>> {
    /// Your own state.
    pub extras: T::Extras,
    pub(in super::super) source: &'s T::Source,
    pub(in super::super) scanner: Scanner<T::__Machine>,
    pub(in super::super) queue: T::__Queue,
    pub(in super::super) held: T::__Held,
    /// In a stream's callback: where `source` starts in the input, and the way to read more.
    pub(in super::super) origin: T::__Origin,
    pub(in super::super) supply: T::__Supply,
    pub(in super::super) watch: T::__Watch,
}

/// A token type with a lexer. `'s` is the lifetime of the input.
///
/// lexgen implements it. Use it as a bound in code that serves several lexers.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a token type of this module",
    note = "each lexer has its own module and `Lexer` type; share one with `#[lexgen(runtime = token_lexer)]`"
)]
pub trait Lexgen<'s>: Sized {
    /// The input: `str`, or `[u8]` for a byte lexer.
    type Source: Source + ?Sized;
    /// What the lexer yields for bad input.
    type Error: AnyError<'s>;
    /// Your own state, which callbacks reach as `lex.extras`.
    type Extras;

    own_items!('s);

    #[doc(hidden)]
    type __Machine: Machine;
    #[doc(hidden)]
    type __Stateful: Stateful<__Machine = Self::__Machine>;
    #[doc(hidden)]
    type __Held: Slot<Held<Result<Self, Self::Error>, Self::__Machine>>;
    #[doc(hidden)]
    type __Queue: Pending<Result<Self, Self::Error>>;
    #[doc(hidden)]
    type __Origin: Slot<Mark>;
    #[doc(hidden)]
    type __Supply: Slot<&'s dyn Supply<Self::Source>>;
    #[doc(hidden)]
    type __Watch: Slot<&'s Watch>;

    /// A lexer over `source`, with default extras.
    #[inline]
    fn lexer(source: &'s Self::Source) -> Lexer<'s, Self>
    where
        Self::Extras: Default,
    {
        Lexer::new(source)
    }

    /// A lexer over `source`.
    #[inline]
    fn lexer_with_extras(source: &'s Self::Source, extras: Self::Extras) -> Lexer<'s, Self> {
        Lexer::with_extras(source, extras)
    }

    #[doc(hidden)]
    fn __machine(extras: &Self::Extras) -> Self::__Machine;

    /// The token of an action that only names a variant, with no field or with the text as its field.
    #[doc(hidden)]
    fn __plain(code: usize, text: impl FnOnce() -> &'s Self::Source) -> Option<Self>;

    /// Runs any other action.
    #[doc(hidden)]
    fn __act(_: &mut Lexer<'s, Self>, _code: usize) -> Verdict<Self, Self::Error> {
        Verdict::Skip
    }

    #[doc(hidden)]
    fn __error(lex: &mut Lexer<'s, Self>, kind: ErrorKind) -> Self::Error;
}

/// An enum of modes, or `()`.
pub trait Numbered: Copy {
    fn of(number: u16) -> Self;

    #[inline]
    fn number(self) -> u16 {
        0
    }
}

impl Numbered for () {
    fn of(_: u16) {}
}

/// A token type as a `State` names it: where it can be, with `'static` for the input's lifetime.
pub trait Stateful {
    type __Machine: Machine;
    type __Extras;
}

/// Such a type, borrowing for `'s` again, with the extras `X`.
pub trait Rebind<'s, X>: Stateful {
    type Token: Lexgen<'s, Extras = X, __Machine = Self::__Machine>;
}

// The methods of an option need its trait, so that the compiler can name the option.
#[diagnostic::on_unimplemented(
    message = "this lexer needs the option `stack`: add `#[lexgen(stack)]` or `%option stack`"
)]
pub trait HasTheOptionStack {}
#[diagnostic::on_unimplemented(
    message = "this lexer needs the option `emit`: add `#[lexgen(emit)]` or `%option emit`"
)]
pub trait HasTheOptionEmit {}
#[diagnostic::on_unimplemented(
    message = "this lexer needs the option `reject`: add `#[lexgen(reject)]` or `%option reject`"
)]
pub trait HasTheOptionReject {}
