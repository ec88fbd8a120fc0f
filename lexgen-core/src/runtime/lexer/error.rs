//! The default error.

use core::fmt;
use core::hash::{Hash, Hasher};
use core::num::NonZeroI64;

use super::super::scan::Span;
use super::super::MESSAGES;

/// What went wrong in an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// No rule matches here.
    Unmatched,
    /// A rule matched, but its callback failed or its field could not be read.
    InvalidValue,
    /// A `fail` rule matched.
    Failed,
}

/// The error of a lexer that names no error type of its own.
// It is two words, so in a `Result` it fits behind the tag of a token that holds a `&str`, and the
// `Result` is no more than the token.
#[derive(Clone, Eq)]
pub struct Error {
    start: usize,
    /// The end, above two bits that count the kinds from 1. No input is long enough to miss them.
    rest: NonZeroI64,
    message: [Option<&'static str>; MESSAGES],
}

impl Error {
    /// An error about the input at `span`.
    #[inline]
    pub const fn new(kind: ErrorKind, span: Span) -> Self {
        let rest = match NonZeroI64::new((span.end as i64) << 2 | (kind as i64 + 1)) {
            Some(rest) => rest,
            None => NonZeroI64::MAX,
        };
        Error { start: span.start, rest, message: [None; MESSAGES] }
    }

    #[doc(hidden)]
    pub const fn __with(kind: ErrorKind, message: Option<&'static str>, span: Span) -> Self {
        Error { message: [message; MESSAGES], ..Self::new(kind, span) }
    }

    /// What went wrong.
    pub const fn kind(&self) -> ErrorKind {
        match self.rest.get() & 3 {
            1 => ErrorKind::Unmatched,
            2 => ErrorKind::InvalidValue,
            _ => ErrorKind::Failed,
        }
    }

    /// Where in the input, in bytes.
    pub const fn span(&self) -> Span {
        self.start..(self.rest.get() >> 2) as usize
    }

    /// The message of the `fail` rule that gave this error, or the text of a callback's `Err("text")`.
    pub fn message(&self) -> Option<&'static str> {
        self.message.first().copied().flatten()
    }
}

/// The text that a callback gave is not compared, so such an error equals that of [`Error::new`].
impl PartialEq for Error {
    fn eq(&self, other: &Error) -> bool {
        (self.start, self.rest) == (other.start, other.rest)
            && (self.kind() != ErrorKind::Failed || self.message == other.message)
    }
}

impl Hash for Error {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.start, self.rest).hash(state);
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut error = f.debug_struct("Error");
        error.field("kind", &self.kind()).field("span", &self.span());
        if let Some(message) = self.message() {
            error.field("message", &message);
        }
        error.finish()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let what = match (self.message(), self.kind()) {
            (Some(message), _) => return f.write_str(message),
            (_, ErrorKind::Unmatched) => "unmatched input",
            (_, ErrorKind::InvalidValue) => "invalid value",
            (_, ErrorKind::Failed) => "faulty input",
        };
        ::core::write!(f, "{} at bytes {:?}", what, self.span())
    }
}

impl core::error::Error for Error {}
