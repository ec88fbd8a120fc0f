//! The `Stream`: a scanner, and the buffer that it runs over.

extern crate std;

use core::fmt;
use core::mem::replace;
use std::borrow::{Borrow, ToOwned};
use std::io::{self, Read};
use std::panic::{catch_unwind, resume_unwind, AssertUnwindSafe};

use super::super::lexer::{Extended, HasTheOptionStack, Item, Lexgen, Numbered, Pending, Source, Step};
use super::super::scan::{
    code, Cursor, Found, Mark, Phase, Position, Progress, Saved, Scanner, Slot, Span, Window,
};
use super::input::{Collect, Input};
use super::supply::{Abandoned, Overflow, Piece};

/// The default of [`Stream::max_token_len`].
const LIMIT: usize = 64 << 20;

/// A token type that can be streamed. `Token<'s>` is the same type, borrowing for `'s`.
pub trait Streamed: Lexgen<'static, Source: Collect> + Extended {
    type Token<'s>: Lexgen<'s, Source = Self::Source, Extras = Self::Extras, __Machine = Self::__Machine>;

    /// Swaps the queue of a lexer with the stream's own.
    fn swap_queues<'s>(lent: &mut <Self::Token<'s> as Lexgen<'s>>::__Queue, own: &mut Self::__Queue);
}

/// A streamed token type whose items borrow nothing.
pub trait Detached: Streamed {
    fn detach<'s>(item: Item<'s, Self::Token<'s>>) -> Result<Self, Self::Error>;
}

/// A lexer over any [`Read`]. It keeps only the current token and what was read after it.
///
/// After an error of the reader's, the next call goes on where this one stopped. After invalid
/// UTF-8 or a token past the limit, both of which are [`io::ErrorKind::InvalidData`], the stream ends.
pub struct Stream<T: Streamed, R> {
    /// Your own state.
    pub extras: T::Extras,
    /// What stands in for the extras while a callback has them.
    spare: Option<T::Extras>,
    input: Input<R>,
    buffer: <T::Source as ToOwned>::Owned,
    /// Where `buffer` starts in the input.
    origin: Mark,
    limit: usize,
    /// How far the next token's scan has got, if it needs more input.
    waiting: Option<Progress>,
    queue: T::__Queue,
    scanner: Scanner<T::__Machine>,
}

impl<T: Streamed, R: Read> Stream<T, R>
where
    T::Extras: Default,
{
    #[doc(hidden)]
    pub fn new(reader: R, extras: T::Extras) -> Self {
        let (input, (buffer, queue)) = (Input::new(reader), Default::default());
        let scanner = Scanner::new(T::__machine(&extras), Cursor::new(0, 0, Phase::Ready));
        Stream {
            extras,
            spare: None,
            input,
            buffer,
            origin: Mark::first(0),
            limit: LIMIT,
            waiting: None,
            queue,
            scanner,
        }
    }

    /// Replaces the extras.
    pub fn with_extras(mut self, extras: T::Extras) -> Self {
        self.spare = Some(replace(&mut self.extras, extras));
        self
    }

    /// Sets how many bytes one token, with the text scanned after it, may take. The default is 64 MiB.
    pub fn max_token_len(mut self, bytes: usize) -> Self {
        (self.limit, self.waiting) = (bytes, None);
        self
    }

    /// Where the current token is in the input.
    #[inline]
    pub fn span(&self) -> Span {
        self.scanner.cursor.span()
    }

    /// The text of the current token. It is empty if `emit_at` has given it a span that the stream has dropped.
    #[inline]
    pub fn slice(&self) -> &T::Source {
        let (Span { start, end }, text) = (self.span(), self.text());
        text.part(start.checked_sub(self.origin.offset).map_or(0..0, |from| from..from + end - start))
    }

    /// The line and column where the current token starts.
    pub fn line_column(&self) -> Position {
        self.mark(self.span().start).position
    }

    /// The current mode.
    pub fn mode(&self) -> T::Mode {
        Numbered::of(self.scanner.cursor.mode)
    }

    /// Scans the next token in `mode`.
    pub fn begin(&mut self, mode: T::Mode) {
        self.enter(mode.number());
    }

    /// Scans the next item and lends it to `take`, since a token may borrow the buffer.
    /// At the end of input it returns `Ok(None)`.
    #[inline]
    pub fn next_with<V>(
        &mut self,
        take: impl for<'s> FnOnce(Item<'s, T::Token<'s>>) -> V,
    ) -> io::Result<Option<V>> {
        let mut take = Some(take);
        loop {
            let found @ Found { code, .. } = match self.scan() {
                Some(found) => found,
                None if self.queue.is_empty() => self.scan_warily()?,
                None => return self.lend(None, &mut take),
            };
            let (Cursor { start, end, .. }, base) = (&self.scanner.cursor, self.origin.offset);
            if let Some(token) = <T::Token<'_>>::__plain(code, || self.text().part(start - base..end - base))
            {
                return Ok(take.map(|take| take(Ok(token))));
            }
            match code {
                code::NONE => return Ok(None),
                code::SKIP => {}
                _ => {
                    if let Some(value) = self.lend(Some(found), &mut take)? {
                        return Ok(Some(value));
                    }
                }
            }
        }
    }

    /// Changes the mode. What was scanned of the next token in the old one is given back.
    fn enter(&mut self, mode: u16) {
        if self.scanner.cursor.mode != mode {
            self.scanner.cursor.leave_run();
            (self.scanner.cursor.mode, self.waiting) = (mode, None);
        }
    }

    #[inline]
    fn text(&self) -> &T::Source {
        self.buffer.borrow()
    }

    #[inline(always)]
    fn window<'a>(buffer: &'a T::Source, origin: &Mark, input: &Input<R>) -> Window<'a> {
        Window { bytes: buffer.raw(), base: origin.offset, text: T::Source::TEXT, complete: input.ended }
    }

    fn mark(&self, offset: usize) -> Mark {
        self.scanner.mark(offset, &Self::window(self.text(), &self.origin, &self.input), Some(self.origin))
    }

    /// Moves over the next match, if the stream is `Ready` and has read enough.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn scan(&mut self) -> Option<Found> {
        (self.scanner.cursor.phase == Phase::Ready).then_some(())?;
        let window = Self::window(self.buffer.borrow(), &self.origin, &self.input);
        let head = self.scanner.quick(window, self.limit);
        (self.scanner.cursor.start, self.scanner.cursor.end) = (head.start, head.end);
        if !self.scanner.is_open(head.code) {
            return Some(Found {
                code: head.code,
                from: head.start,
                reach: Progress { state: 0, at: head.end },
            });
        }
        let found = self.scanner.conclude(&window, self.limit, head);
        self.judge(found)
    }

    /// The match, unless it needs more input or is too long. A wary scan then takes it on.
    fn judge(&mut self, found: Found) -> Option<Found> {
        self.waiting = (found.code == code::STARVED).then_some(found.reach);
        (found.code != code::STARVED && found.code != code::OVERSIZE).then(|| {
            self.scanner.relax();
            found
        })
    }

    /// Moves over the next match, reading as it needs to.
    #[inline(never)]
    fn scan_warily(&mut self) -> io::Result<Found> {
        self.scanner.cursor.shown = Default::default();
        while !self.input.failed {
            if self.waiting.is_some() {
                self.compact();
                self.input.read::<T::Source>(&mut self.buffer)?;
            }
            let window = Self::window(self.buffer.borrow(), &self.origin, &self.input);
            let found = self.scanner.find(&window, self.limit, self.waiting);
            match self.judge(found) {
                Some(found) => return Ok(found),
                None if self.waiting.is_some() => {}
                None => return Err(self.input.oversize(self.scanner.cursor.start, self.limit)),
            }
        }
        Ok(Found { code: code::NONE, from: 0, reach: Progress { state: 0, at: 0 } })
    }

    /// Drops the text before the token once it is a quarter of the buffer, so that each byte is moved
    /// three times at most. The bytes of one character stay, for look-behind.
    fn compact(&mut self) {
        let (start, text, base) = (self.scanner.cursor.start, self.text(), self.origin.offset);
        let length =
            (0..(start - base).saturating_sub(3)).rev().find(|&index| text.can_cut(index)).unwrap_or(0);
        if length > 0 && length >= text.raw().len() / 4 {
            let origin = self.mark(base + length);
            let window = Self::window(self.buffer.borrow(), &self.origin, &self.input);
            self.scanner.failures().advance(&window, start);
            T::Source::discard(&mut self.buffer, length);
            self.origin = origin;
        }
    }

    /// Settles a match, or else releases an emitted item, and hands any item to `take`. If a callback's read fails, the
    /// match is given back.
    #[inline(never)]
    fn lend<V>(
        &mut self,
        found: Option<Found>,
        take: &mut Option<impl for<'s> FnOnce(Item<'s, T::Token<'s>>) -> V>,
    ) -> io::Result<Option<V>> {
        let (first_piece, start) = (Piece::empty(), self.scanner.cursor.start);
        let overflow = Overflow::new(
            self.buffer.borrow(),
            self.origin.offset,
            &mut self.input,
            start,
            self.limit,
            &first_piece,
        );
        let outcome = {
            let extras = replace(&mut self.extras, self.spare.take().unwrap_or_default());
            let mut lexer = overflow.lexer::<T::Token<'_>>(&mut self.scanner, extras, self.origin);
            T::swap_queues(&mut lexer.queue, &mut self.queue);
            let step = catch_unwind(AssertUnwindSafe(|| match found {
                Some(found) => lexer.settle(found.code),
                None => lexer.release(),
            }));
            let has_worked = overflow.has_served(lexer.steer()) && step.is_ok();
            self.spare = Some(replace(&mut self.extras, lexer.extras));
            if has_worked {
                T::swap_queues(&mut lexer.queue, &mut self.queue);
                self.scanner = lexer.scanner;
                match self.queue.is_empty() && self.scanner.cursor.shown.view().is_none() {
                    true => self.scanner.relax(),
                    false => self.scanner.cursor.alert(),
                }
            } else if let Some(found) = found {
                self.scanner.cursor.give_back(found.from);
            }
            step.map(|step| match step {
                Step::Item(item) if has_worked => take.take().map(|take| take(item)),
                _ => None,
            })
        };
        let (tail, error) = overflow.into_rest();
        self.append(tail.borrow());
        match outcome {
            Err(panic) if !panic.is::<Abandoned>() => resume_unwind(panic),
            outcome => error.map_or(Ok(outcome.ok().flatten()), Err),
        }
    }

    /// Takes in what a callback has read.
    fn append(&mut self, tail: &T::Source) {
        if !tail.raw().is_empty() {
            T::Source::extend(&mut self.buffer, tail);
            self.compact();
        }
    }
}

impl<T: Streamed + HasTheOptionStack, R: Read> Stream<T, R>
where
    T::Extras: Default,
{
    /// Saves the current mode, and scans the next token in `mode`.
    pub fn push(&mut self, mode: T::Mode) {
        self.scanner.cursor.stack.push(self.scanner.cursor.mode);
        self.begin(mode);
    }

    /// Goes back to the mode that was saved last, or to the initial one if none is.
    pub fn pop(&mut self) {
        let mode = self.scanner.cursor.stack.pop();
        self.enter(mode);
    }
}

impl<T: Detached, R: Read> Iterator for Stream<T, R>
where
    T::Extras: Default,
{
    type Item = io::Result<Result<T, T::Error>>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.next_with(|item| T::detach(item)).transpose()
    }
}

impl<T: Streamed, R> fmt::Debug for Stream<T, R>
where
    T::Extras: fmt::Debug,
{
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let span = self.scanner.cursor.span();
        f.debug_struct("Stream").field("span", &span).field("extras", &self.extras).finish_non_exhaustive()
    }
}
