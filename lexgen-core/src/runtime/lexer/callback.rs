//! What callbacks may return, and what each value means.

use core::fmt::{self, Debug};
use core::marker::PhantomData;
use core::str::FromStr;

use super::super::MESSAGES;
use super::error::{Error, ErrorKind};
use super::outcome::Verdict;
use super::token::{Lexer, Lexgen};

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

/// How a lexer takes a callback's `Err`.
pub trait Absorb<'s, F>: Lexgen<'s> {
    fn absorb(fault: F) -> Verdict<Self, Self::Error>;
}

/// What `?` turns any error into, in the statements of a lexer with the default error type.
/// As with any such type, that rules out `Debug`; the parameter leaves an impl for the lint that asks for one.
pub struct Failed<Lint = ()>(pub u64, PhantomData<Lint>);

impl Debug for Failed<bool> {
    fn fmt(&self, _: &mut fmt::Formatter<'_>) -> fmt::Result {
        Ok(())
    }
}

impl<E: Debug> From<E> for Failed {
    fn from(error: E) -> Self {
        Failed(if MESSAGES > 0 { fingerprint(&error) } else { 0 }, PhantomData)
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

/// What a callback returned. Rust tries inherent methods before the trait that generated code has for every other type.
/// `unit` settles the type of a bare `None`, `Err(e)` or `Filter::Skip`, which several impls would fit.
#[derive(Debug)]
pub struct Returned<R>(pub R);

impl Returned<Option<()>> {
    #[inline(always)]
    pub fn unit(self) -> Option<()> {
        self.0
    }
}

impl Returned<Filter<()>> {
    #[inline(always)]
    pub fn unit(self) -> Filter<()> {
        self.0
    }
}

impl<F> Returned<Result<(), F>> {
    #[inline(always)]
    pub fn unit(self) -> Result<(), F> {
        self.0
    }
}

impl<F> Returned<FilterResult<(), F>> {
    #[inline(always)]
    pub fn unit(self) -> FilterResult<(), F> {
        self.0
    }
}

/// A value beside the type of a variant's field, so that `unit` takes it for that field if it can be.
#[inline(always)]
pub fn for_field<P, T, R>(_: impl FnOnce(P) -> T, value: R) -> Returned<(PhantomData<P>, R)> {
    Returned((PhantomData, value))
}

impl<P> Returned<(PhantomData<P>, P)> {
    #[inline(always)]
    pub fn unit(self) -> (PhantomData<P>, P) {
        self.0
    }
}

impl<P, F: Debug> Returned<&Result<P, F>> {
    #[inline(always)]
    pub fn fault(self) -> Option<u64> {
        self.0.as_ref().err().map(fingerprint)
    }
}

impl<P, F: Debug> Returned<&FilterResult<P, F>> {
    #[inline(always)]
    pub fn fault(self) -> Option<u64> {
        let FilterResult::Error(fault) = self.0 else { return None };
        Some(fingerprint(fault))
    }
}

/// A hash of how a value prints. A callback's text may borrow the input, so it cannot be kept; but by this
/// it can be found among the literals of the code.
fn fingerprint(value: &impl Debug) -> u64 {
    struct Hash(u64);
    impl fmt::Write for Hash {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            self.0 =
                text.bytes().fold(self.0, |sum, byte| (sum ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3));
            Ok(())
        }
    }
    let mut hash = Hash(0xcbf2_9ce4_8422_2325);
    fmt::write(&mut hash, ::core::format_args!("{:?}", value)).map_or(0, |()| hash.0)
}

/// A callback's verdict, with the one of `texts` that its error had, if any.
#[inline]
pub fn with_message<'s, T: Lexgen<'s>>(
    lex: &Lexer<'s, T>,
    verdict: Verdict<T, Error>,
    fault: Option<u64>,
    texts: &[&'static str],
) -> Verdict<T, Error> {
    match fault.and_then(|fault| texts.iter().find(|text| fingerprint(text) == fault)) {
        Some(text) => Verdict::Error(Error::__with(ErrorKind::InvalidValue, Some(text), lex.__span())),
        None => verdict,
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

/// How much of the token's text `more` kept before the match.
#[inline(always)]
pub fn kept<'s, T: Lexgen<'s>>(lex: &Lexer<'s, T>) -> usize {
    lex.scanner.cursor.match_start() - lex.scanner.cursor.start
}

/// Takes a token from a `match` whose arms differ only in the tag. The fence is no instruction, but it keeps
/// the arms together, so that the compiler looks the tag up and does not jump to them. Tokens with text have
/// another kind of fence than those without, or the compiler would merge the two.
#[inline(always)]
pub fn looked_up<T, const HAS_TEXT: bool>(token: T) -> Option<T> {
    use core::sync::atomic::{compiler_fence, Ordering};
    compiler_fence(if HAS_TEXT { Ordering::Acquire } else { Ordering::Release });
    Some(token)
}
