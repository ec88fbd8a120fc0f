//! What callbacks may return, and what each value means.

use core::fmt::Debug;
use core::str::FromStr;

use super::lexer::Lexer;
use super::token::Lexgen;

/// Returned by a callback to drop the text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Skip;

/// Returned by a callback that may yield a value or drop the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Filter<T> {
    /// Yield this.
    Emit(T),
    /// Drop the text.
    Skip,
}

/// Returned by a callback that may yield a value, drop the text, or fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FilterResult<T, E> {
    /// Yield this.
    Emit(T),
    /// Drop the text.
    Skip,
    /// Yield this error.
    Error(E),
}

/// A callback that drops the text.
#[inline]
pub fn skip<'s, T: Lexgen<'s>>(_: &mut Lexer<'s, T>) -> Skip {
    Skip
}

/// The result of an action.
pub enum Verdict<T, E> {
    Token(T),
    Skip,
    Error(E),
    /// It failed, and has no error of its own to give.
    Invalid,
    /// Every rule rejected the text.
    Unmatched,
}

/// How a lexer takes a callback's `Err`.
pub trait Absorb<'s, F>: Lexgen<'s> {
    fn absorb(fault: F) -> Verdict<Self, Self::Error>;
}

/// What `?` turns any error into, in the statements of a lexer with the default error type.
pub struct Failed;

impl<E: Debug> From<E> for Failed {
    fn from(_: E) -> Self {
        Failed
    }
}

/// A value that a callback may return for a variant whose field is a `P`.
#[diagnostic::on_unimplemented(
    message = "this callback cannot return `{Self}`",
    label = "the variant needs `{P}`",
    note = "a callback returns the field, bare or in an `Option`, `Result`, `Filter` or `FilterResult`; \
            for a unit variant also `bool`, `Skip` or the token; an `Err` must convert into the lexer's error type"
)]
pub trait Outcome<'s, P, T: Lexgen<'s>> {
    fn verdict(self, make: impl FnOnce(P) -> Verdict<T, T::Error>) -> Verdict<T, T::Error>;
}

#[diagnostic::do_not_recommend]
impl<'s, P, T: Lexgen<'s>> Outcome<'s, P, T> for P {
    #[inline]
    fn verdict(self, make: impl FnOnce(P) -> Verdict<T, T::Error>) -> Verdict<T, T::Error> {
        make(self)
    }
}

#[diagnostic::do_not_recommend]
impl<'s, T: Lexgen<'s>> Outcome<'s, (), T> for T {
    #[inline]
    fn verdict(self, _: impl FnOnce(()) -> Verdict<T, T::Error>) -> Verdict<T, T::Error> {
        Verdict::Token(self)
    }
}

#[diagnostic::do_not_recommend]
impl<'s, T: Lexgen<'s>> Outcome<'s, (), T> for Skip {
    #[inline]
    fn verdict(self, _: impl FnOnce(()) -> Verdict<T, T::Error>) -> Verdict<T, T::Error> {
        Verdict::Skip
    }
}

#[diagnostic::do_not_recommend]
impl<'s, T: Lexgen<'s>> Outcome<'s, (), T> for bool {
    #[inline]
    fn verdict(self, make: impl FnOnce(()) -> Verdict<T, T::Error>) -> Verdict<T, T::Error> {
        if self {
            make(())
        } else {
            Verdict::Invalid
        }
    }
}

/// Lets `$inner` be returned in each wrapper. One impl over every `Outcome` would leave
/// `|lex| lex.slice().parse()` with no type to infer.
macro_rules! wrapped {
    ($field:ty, $inner:ty $(, $generic:ident)?) => {
        wrapped!(@ [$($generic)?] Lexgen<'s>, $field, $inner, Option<$inner>, Some, { None => Verdict::Invalid });
        wrapped!(@ [$($generic)?] Lexgen<'s>, $field, $inner, Filter<$inner>, Filter::Emit, { Filter::Skip => Verdict::Skip });
        wrapped!(@ [F $(, $generic)?] Absorb<'s, F>, $field, $inner, Result<$inner, F>, Ok, { Err(fault) => T::absorb(fault) });
        wrapped!(@ [F $(, $generic)?] Absorb<'s, F>, $field, $inner, FilterResult<$inner, F>, FilterResult::Emit, {
            FilterResult::Skip => Verdict::Skip, FilterResult::Error(fault) => T::absorb(fault)
        });
    };
    (@ [$($generic:ident),*] $bound:path, $field:ty, $inner:ty, $wrapper:ty, $some:path, { $($arms:tt)* }) => {
        #[diagnostic::do_not_recommend]
        impl<'s, T: $bound, $($generic),*> Outcome<'s, $field, T> for $wrapper {
            #[inline]
            fn verdict(self, make: impl FnOnce($field) -> Verdict<T, T::Error>) -> Verdict<T, T::Error> {
                match self {
                    $some(inner) => <$inner as Outcome<'s, $field, T>>::verdict(inner, make),
                    $($arms)*
                }
            }
        }
    };
}

wrapped!(P, P, P);
wrapped!((), T);
wrapped!((), Skip);
wrapped!((), bool);

/// Calls a closure with its argument's type known, so that the closure need not state it.
#[inline(always)]
pub fn call<'s, T: Lexgen<'s>, R>(
    lex: &mut Lexer<'s, T>,
    callback: impl FnOnce(&mut Lexer<'s, T>) -> R,
) -> R {
    callback(lex)
}

/// The verdict of a callback for a variant with a field.
#[inline(always)]
pub fn settle<'s, P, T: Lexgen<'s>>(
    variant: impl FnOnce(P) -> T,
    value: impl Outcome<'s, P, T>,
) -> Verdict<T, T::Error> {
    value.verdict(|field| Verdict::Token(variant(field)))
}

/// The verdict of a callback for a unit variant or a skip, which is `usual` unless it says otherwise.
#[inline(always)]
pub fn settle_unit<'s, T: Lexgen<'s>>(
    usual: Verdict<T, T::Error>,
    value: impl Outcome<'s, (), T>,
) -> Verdict<T, T::Error> {
    value.verdict(|()| usual)
}

/// What a callback with no field to fill returned. Rust tries inherent methods first, and these
/// settle the type of a bare `None`, `Err(e)` or `Filter::Skip`, which several impls would fit.
pub struct Returned<R>(pub R);

macro_rules! prefer_unit {
    ($($wrapper:ty $(, $fault:ident)?;)*) => {$(
        impl$(<$fault>)? Returned<$wrapper> {
            #[inline(always)]
            pub fn unit(self) -> $wrapper {
                self.0
            }
        }
    )*};
}

prefer_unit! { Option<()>; Filter<()>; Result<(), F>, F; FilterResult<(), F>, F; }

/// The method of [`Returned`] for every other type.
pub trait SettleUnit<R> {
    fn unit(self) -> R;
}

impl<R> SettleUnit<R> for Returned<R> {
    #[inline(always)]
    fn unit(self) -> R {
        self.0
    }
}

/// A field that needs no callback.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be read from a token's text",
    label = "implement `FromStr` for it, or give the rule a callback"
)]
pub trait Readable: Sized {
    fn read(text: &str) -> Option<Self>;
}

#[diagnostic::do_not_recommend]
impl<P: FromStr> Readable for P {
    #[inline]
    fn read(text: &str) -> Option<P> {
        text.parse().ok()
    }
}

/// Reads a field from a token's text.
#[inline]
pub fn parse<P: Readable, T, E>(variant: impl FnOnce(P) -> T, text: Option<&str>) -> Verdict<T, E> {
    match text.and_then(P::read) {
        Some(field) => Verdict::Token(variant(field)),
        None => Verdict::Invalid,
    }
}
