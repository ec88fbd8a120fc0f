//! What a lexer may have to deal with beyond its source: a stream that feeds it, or a buffer that watches it.

use core::fmt::Arguments;
use core::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use super::super::scan::Span;

/// The rest of a stream, while one of its callbacks runs. Offsets count from the start of the input.
pub trait Supply<S: ?Sized> {
    /// Reads until the input up to `end` is at hand, or ends. Returns the offset reached, which is at
    /// most `end`, or `None` if the stream has an error to report.
    fn fill(&self, end: usize) -> Option<usize>;

    /// Whether an offset that is at hand lies between two characters.
    fn can_cut(&self, offset: usize) -> bool;

    /// Text that is at hand, in one piece.
    fn text(&self, span: Span) -> &S;

    /// Leaves the callback, after a failed `fill` or with this fault. It returns only if panics abort.
    fn abandon(&self, fault: Option<Arguments<'_>>);
}

/// What the items of a lexer have depended on.
#[derive(Debug, Default)]
pub struct Watch {
    /// The offset after the last byte that was looked at. The end of input counts as a byte.
    pub seen: AtomicUsize,
    /// Whether a callback has learned where in the input it is.
    pub placed: AtomicBool,
    /// The code of the match that made the last error.
    pub blamed: AtomicUsize,
}

impl Watch {
    #[inline]
    pub fn blame(&self, code: usize) {
        self.blamed.store(code, Relaxed);
    }

    #[inline]
    pub fn see(&self, offset: usize) {
        self.seen.store(self.seen.load(Relaxed).max(offset), Relaxed);
    }
}
