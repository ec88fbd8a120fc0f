use core::fmt;

use super::lexer::Span;

/// What went wrong in an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// No rule matches here.
    Unmatched,
    /// A rule matched, but its callback failed or its field could not be read.
    InvalidValue,
}

/// The error of a lexer that names no error type of its own.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Error {
    kind: ErrorKind,
    span: Span,
}

impl Error {
    /// An error about the input at `span`.
    #[inline]
    pub const fn new(kind: ErrorKind, span: Span) -> Self {
        Error { kind, span }
    }

    /// What went wrong.
    pub const fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Where in the input, in bytes.
    pub const fn span(&self) -> Span {
        self.span.start..self.span.end
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let what = match self.kind {
            ErrorKind::Unmatched => "unmatched input",
            ErrorKind::InvalidValue => "invalid value",
        };
        write!(f, "{} at bytes {}..{}", what, self.span.start, self.span.end)
    }
}

impl core::error::Error for Error {}
