//! Making a `Lexer`, and what can be asked of it.

use core::fmt;
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::super::scan::{Cursor, Mark, Phase, Position, Scanner, Slot, Span, Window};
use super::error::ErrorKind;
use super::outcome::Pending;
use super::source::{view, Extended, Slice, Source};
use super::token::{Lexer, Lexgen, Numbered};

/// Whether any lexer has been asked for a line. From then on one counts its lines before it is cloned,
/// or else each of its clones would count them from the start.
static COUNTS_LINES: AtomicBool = AtomicBool::new(false);

impl<'s, T: Lexgen<'s>> Lexer<'s, T> {
    /// A lexer over `source`, with default extras.
    #[inline(always)]
    pub fn new(source: &'s T::Source) -> Self
    where
        T::Extras: Default,
    {
        Self::with_extras(source, Default::default())
    }

    /// A lexer over `source`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn with_extras(source: &'s T::Source, extras: T::Extras) -> Self {
        Self::around(Scanner::new(T::__machine(&extras), Cursor::new(0, 0, Phase::Ready)), source, extras)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in super::super) fn around(
        scanner: Scanner<T::__Machine>,
        source: &'s T::Source,
        extras: T::Extras,
    ) -> Self {
        let (queue, held, origin, supply, watch) = Default::default();
        Lexer { extras, source, scanner, queue, held, origin, supply, watch }
    }

    /// Where the current token is in the input.
    #[inline]
    pub fn span(&self) -> Span {
        self.note_place();
        self.__span()
    }

    #[doc(hidden)]
    #[inline(always)]
    pub fn __span(&self) -> Span {
        self.scanner.cursor.span()
    }

    /// The text of the current token.
    #[inline]
    pub fn slice(&self) -> Slice<'s, T::Source> {
        view(self.text(self.__span()))
    }

    /// The whole input. In a stream's callback this is an error, which the stream reports.
    #[inline]
    pub fn source(&self) -> &'s T::Source {
        self.note_place();
        self.note_sight(usize::MAX);
        if let Some(supply) = self.supply.get() {
            let start = self.scanner.cursor.start;
            supply.abandon(Some(::core::format_args!(
                "a callback called `source` at byte {}, but a stream does not keep its input",
                start
            )));
        }
        self.source
    }

    /// The input after the current token. In a stream's callback this reads all of it.
    #[inline]
    pub fn remainder(&self) -> Slice<'s, T::Source> {
        self.note_sight(usize::MAX);
        view(self.text(self.scanner.cursor.end..self.reach_or_abandon(usize::MAX)))
    }

    #[inline(never)]
    fn count_lines(&self) -> Mark {
        self.scanner.mark(self.__span().start, &self.window(), self.origin.get())
    }

    #[inline(always)]
    pub(in super::super) fn base(&self) -> usize {
        self.origin.get().map_or(0, |origin: Mark| origin.offset)
    }

    #[inline(always)]
    pub(in super::super) fn window(&self) -> Window<'s> {
        let complete = !self.scanner.is_partial;
        Window { bytes: self.source.raw(), base: self.base(), text: T::Source::TEXT, complete }
    }

    /// Text that is at hand. What a stream has dropped is empty.
    #[inline(always)]
    pub(in super::super) fn text(&self, span: Span) -> &'s T::Source {
        match (self.supply.get(), self.base()) {
            (_, base) if span.start < base => self.source.part(0..0),
            (Some(supply), base) if span.end - base > self.source.raw().len() => supply.text(span),
            (_, base) => self.source.part(span.start - base..span.end - base),
        }
    }

    /// `end`, or the end of input if that comes first, with all before it at hand; `None` if a read fails.
    #[inline(always)]
    pub(in super::super) fn reach(&self, end: usize) -> Option<usize> {
        match self.supply.get() {
            Some(supply) => supply.fill(end),
            None => Some(end.min(self.base() + self.source.raw().len())),
        }
    }

    #[inline(always)]
    pub(super) fn reach_or_abandon(&self, end: usize) -> usize {
        self.reach(end).unwrap_or_else(|| {
            self.supply.get().iter().for_each(|supply| supply.abandon(None));
            self.scanner.cursor.end
        })
    }

    #[inline(always)]
    pub(in super::super) fn can_cut(&self, offset: usize) -> bool {
        match self.supply.get() {
            Some(supply) => supply.can_cut(offset),
            None => self.source.can_cut(offset - self.base()),
        }
    }

    #[inline(always)]
    pub(super) fn note_sight(&self, offset: usize) {
        self.watch.get().iter().for_each(|watch| watch.see(offset));
    }

    #[inline(always)]
    pub(in super::super) fn note_place(&self) {
        self.watch.get().iter().for_each(|watch| watch.placed.store(true, Relaxed));
    }

    #[inline]
    pub(in super::super) fn following(&self, n: usize) -> &'s T::Source {
        let (start, wanted) =
            (self.scanner.cursor.end, self.scanner.cursor.end.saturating_add(n).min(usize::MAX - 1));
        let mut end = self.reach_or_abandon(wanted);
        self.note_request(wanted, end);
        while !self.can_cut(end) {
            end -= 1;
        }
        self.text(start..end)
    }

    /// Notes that the text up to `wanted` was asked for, and that up to `end` was there.
    #[inline(always)]
    pub(in super::super) fn note_request(&self, wanted: usize, end: usize) {
        self.note_sight(end + 1);
        if end < wanted && self.scanner.is_partial {
            self.scanner.is_short.store(true, Relaxed);
        }
    }
}

impl<'s, T: Lexgen<'s> + Extended> Lexer<'s, T> {
    /// Up to `n` bytes after the current token, cut back to a whole character. In a stream's callback
    /// this reads only what it needs.
    #[inline]
    pub fn lookahead(&self, n: usize) -> Slice<'s, T::Source> {
        view(self.following(n))
    }

    /// The line and column where the current token starts. Only `\n` ends a line.
    ///
    /// It counts on from the last call, so asking for every token takes linear time in all.
    pub fn line_column(&self) -> Position {
        self.note_place();
        if !COUNTS_LINES.load(Relaxed) {
            COUNTS_LINES.store(true, Relaxed);
        }
        self.count_lines().position
    }

    /// The current mode.
    #[inline]
    pub fn mode(&self) -> T::Mode {
        Numbered::of(self.scanner.cursor.mode)
    }

    /// In the error callback: whether no rule matched, or one did and its value was not valid.
    pub fn error_kind(&self) -> ErrorKind {
        match self.scanner.is_invalid {
            true => ErrorKind::InvalidValue,
            false => ErrorKind::Unmatched,
        }
    }
}

impl<'s, T> Clone for Lexer<'s, T>
where
    T: Lexgen<'s> + Clone,
    T::Error: Clone,
    T::Extras: Clone,
{
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn clone(&self) -> Self {
        let mut clone = Lexer {
            extras: self.extras.clone(),
            source: self.source,
            scanner: self.scanner.copy(),
            queue: self.queue.copy(),
            held: Default::default(),
            origin: Slot::new(self.origin.get()),
            supply: Slot::new(self.supply.get()),
            watch: Slot::new(self.watch.get()),
        };
        if COUNTS_LINES.load(Relaxed) {
            clone.scanner.lines = self.count_lines().into();
        }
        if let Some(held) = self.held.view() {
            clone.held = Slot::new(Some(copy(held)));
        }
        clone
    }
}

#[cold]
fn copy<V: Clone>(value: &V) -> V {
    value.clone()
}

impl<'s, T: Lexgen<'s>> fmt::Debug for Lexer<'s, T>
where
    T::Extras: fmt::Debug,
{
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lexer = f.debug_struct("Lexer");
        lexer.field("source", &self.source).field("span", &self.span()).field("extras", &self.extras);
        lexer.finish_non_exhaustive()
    }
}
