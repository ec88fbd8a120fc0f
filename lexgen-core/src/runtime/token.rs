use super::callback::Verdict;
use super::error::ErrorKind;
use super::lexer::Lexer;
use super::parts::{Feed, Machine, Pending, Undo};
use super::source::Source;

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
    type Error;
    /// Your own state, which callbacks reach as `lex.extras`.
    type Extras;
    /// The enum of modes, or `()` where there is only one.
    type Mode: Copy;

    #[doc(hidden)]
    type Machine: Machine;
    #[doc(hidden)]
    type Stack: Undo;
    #[doc(hidden)]
    type Queue: Pending<Result<Self, Self::Error>>;
    #[doc(hidden)]
    type Feed: Feed<'s, Self::Source>;

    /// Whether the source may start later than the input does, as in a stream's callback.
    #[doc(hidden)]
    const __OFFSET: bool;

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
    fn __machine(extras: &Self::Extras) -> Self::Machine;

    /// The token of an action that does nothing but name a unit variant.
    #[doc(hidden)]
    fn __plain(code: usize) -> Option<Self>;

    /// Runs any other action.
    #[doc(hidden)]
    fn __act(lex: &mut Lexer<'s, Self>, code: usize) -> Verdict<Self, Self::Error>;

    #[doc(hidden)]
    fn __error(lex: &mut Lexer<'s, Self>, kind: ErrorKind) -> Self::Error;

    #[doc(hidden)]
    fn __mode(number: usize) -> Self::Mode;

    #[doc(hidden)]
    fn __number(mode: Self::Mode) -> usize;
}
