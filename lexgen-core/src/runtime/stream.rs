//! A lexer over a reader.

extern crate std;

use core::cell::RefCell;
use core::fmt;
use core::mem::{replace, swap};
use std::borrow::{Borrow, ToOwned};
use std::io::{self, Read};

use super::backtrack::can_grow;
use super::buffer::{Collect, Input, Reserve};
use super::cursor::{flag, Window};
use super::lexer::{Item, Lexer, Span};
use super::lines::{Mark, Position};
use super::parts::{Ahead, Feed, Machine, Supply, Undo};
use super::scanner::{run, Scanner};
use super::source::Source;
use super::stack::Stack;
use super::tables::code;
use super::token::Lexgen;

/// The link to a stream that the lexers of a token type with `stream` have.
pub type Supplier<'s, S> = Option<&'s dyn Supply<S>>;

impl<'s, S: ?Sized> Feed<'s, S> for Supplier<'s, S> {
    #[inline(always)]
    fn supply(self) -> Self {
        self
    }
}

/// A token type that can be streamed. `Token<'s>` is the same type, borrowing for `'s`.
pub trait Streamed: Lexgen<'static, Source: Collect> {
    type Token<'s>: Lexgen<
        's,
        Source = Self::Source,
        Extras = Self::Extras,
        Machine = Self::Machine,
        Stack = Self::Stack,
        Feed = Supplier<'s, Self::Source>,
    >;

    /// Swaps the queue of a lexer with the stream's own.
    fn trade<'s>(lent: &mut <Self::Token<'s> as Lexgen<'s>>::Queue, own: &mut Self::Queue);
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
    /// The offset of `buffer` in the input.
    base: usize,
    /// A position within `buffer`, once its start has been dropped.
    origin: Option<Mark>,
    limit: usize,
    /// A state of the next token's scan that needs more input, and its offset.
    waiting: Option<(usize, usize)>,
    stack: T::Stack,
    queue: T::Queue,
    scanner: Scanner<T::Machine>,
}

impl<T: Streamed, R: Read> Stream<T, R>
where
    T::Extras: Default,
{
    #[doc(hidden)]
    pub fn new(reader: R, extras: T::Extras) -> Self {
        let (buffer, stack, queue) = Default::default();
        let (input, scanner) = (Input::new(reader), Scanner::new(T::__machine(&extras), 0, 0, 0, usize::MAX));
        Stream {
            extras,
            spare: None,
            input,
            buffer,
            base: 0,
            origin: None,
            limit: 64 << 20,
            waiting: None,
            stack,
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
        self.limit = bytes;
        self.steer();
        self
    }

    /// Where the current token is in the input.
    #[inline]
    pub fn span(&self) -> Span {
        self.scanner.cursor.start..self.scanner.cursor.end
    }

    /// The text of the current token.
    #[inline]
    pub fn slice(&self) -> &T::Source {
        self.text().part(self.scanner.cursor.start - self.base..self.scanner.cursor.end - self.base)
    }

    /// The line and column where the current token starts.
    pub fn line_column(&self) -> Position {
        self.mark().position
    }

    /// The current mode.
    pub fn mode(&self) -> T::Mode {
        T::__mode(self.scanner.cursor.mode as usize)
    }

    /// Scans the next token in `mode`.
    pub fn begin(&mut self, mode: T::Mode) {
        self.steer();
        self.scanner.cursor.mode = T::__number(mode) as u32;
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
            let found = match self.scanner.ahead.take(&mut self.scanner.cursor) {
                Some(found) => found,
                None => match self.step() {
                    code::STARVED => self.find()?,
                    found => found,
                },
            };
            if let Some(token) = <T::Token<'_>>::__plain(found) {
                return Ok(take.map(|take| take(Ok(token))));
            }
            if found == code::NONE {
                return Ok(None);
            }
            if found == code::LOST {
                self.scanner.cursor.give_back();
            } else if let Some(value) = self.lend(found, &mut take)? {
                return Ok(Some(value));
            }
        }
    }

    fn steer(&mut self) {
        self.scanner.cursor.disturb();
        self.waiting = None;
    }

    #[inline]
    fn text(&self) -> &T::Source {
        self.buffer.borrow()
    }

    #[inline]
    fn origin(&self) -> Mark {
        self.origin.unwrap_or(Mark::first(self.scanner.cursor.first()))
    }

    fn mark(&self) -> Mark {
        self.scanner.lines.find(self.scanner.cursor.start, self.text(), self.base, self.origin())
    }

    #[inline(always)]
    fn window<'a>(buffer: &'a T::Source, base: usize, input: &Input<R>, limit: usize) -> Window<'a> {
        Window { bytes: buffer.raw(), base, text: T::Source::TEXT, complete: input.ended, limit }
    }

    #[inline(never)]
    fn step(&mut self) -> usize {
        let window = Self::window(self.buffer.borrow(), self.base, &self.input, self.limit);
        let found =
            if self.scanner.is_calm() { self.scanner.scan::<false>(window) } else { self.scanner.reload() };
        found.unwrap_or(code::STARVED)
    }

    #[inline(never)]
    fn find(&mut self) -> io::Result<usize> {
        while !self.input.failed {
            if self.waiting.is_some() {
                self.wait()?;
            }
            let window = Self::window(self.buffer.borrow(), self.base, &self.input, self.limit);
            match self.scanner.find(window) {
                code::STARVED => {
                    let cursor = &self.scanner.cursor;
                    let start = cursor.start_state(
                        &self.scanner.machine.tables(),
                        &window,
                        cursor.end,
                        cursor.mode as usize,
                    );
                    self.waiting = Some((start, cursor.end));
                }
                code::OVERSIZE => return Err(self.input.oversize(self.scanner.cursor.start, self.limit)),
                found => return Ok(found),
            }
        }
        Ok(code::NONE)
    }

    /// Reads until the next token is decided. The scan goes on from where it stopped, so that a
    /// long token in short reads takes linear time.
    #[cold]
    fn wait(&mut self) -> io::Result<()> {
        self.compact();
        while let Some((state, at)) = self.waiting.take() {
            let (tables, text) = (self.scanner.machine.tables(), self.text().raw());
            let (mut state, mut stop) = (state, at - self.base);
            if stop < text.len() && tables.rows.next(state, text[stop]) != 0 {
                (state, stop) = run(&tables, text, stop, tables.rows.next(state, text[stop]));
            }
            let reach = stop + self.base;
            self.scanner.machine.tally(reach - at);
            // With no character at hand, even a mode with no rules has to read one.
            let is_open = stop == text.len()
                && (reach == self.scanner.cursor.end || can_grow(&tables, state, T::Source::TEXT));
            if is_open && !self.input.ended && reach - self.scanner.cursor.start <= self.limit {
                self.waiting = Some((state, reach));
                self.input.read::<T::Source>(&mut self.buffer)?;
            }
        }
        Ok(())
    }

    /// Drops the text before the token once it is half the buffer. One character stays, for `^`.
    fn compact(&mut self) {
        let (start, text) = (self.scanner.cursor.start, self.text());
        let length = (0..start - self.base).rev().find(|&index| text.is_boundary(index)).unwrap_or(0);
        if length > 0 && length >= text.raw().len() / 2 {
            self.origin = Some(self.mark());
            let window = Self::window(self.buffer.borrow(), self.base, &self.input, self.limit);
            self.scanner.doomed.advance(&self.scanner.machine, &window, start);
            T::Source::discard(&mut self.buffer, length);
            self.base += length;
        }
    }

    /// Runs an action on a lexer made for the purpose, and hands any item to `take`.
    #[inline]
    fn lend<V>(
        &mut self,
        found: usize,
        take: &mut Option<impl for<'s> FnOnce(Item<'s, T::Token<'s>>) -> V>,
    ) -> io::Result<Option<V>> {
        let (before, origin) = (self.scanner.cursor.clone(), self.origin());
        let reserve = Reserve {
            buffer: self.buffer.borrow(),
            input: RefCell::new(&mut self.input),
            base: self.base,
            origin,
            start: before.start - self.base,
            limit: self.limit,
            copies: Default::default(),
            error: Default::default(),
        };
        let value = {
            let extras = replace(&mut self.extras, self.spare.take().unwrap_or_default());
            let mut lexer =
                Lexer::<T::Token<'_>>::resume(reserve.buffer, self.base, self.scanner.clone(), extras);
            lexer.feed = Some(&reserve);
            lexer.scanner.cursor.disturb();
            self.stack.record();
            swap(&mut lexer.stack, &mut self.stack);
            T::trade(&mut lexer.queue, &mut self.queue);

            let item = lexer.settle(found).flatten();

            lexer.unpeek();
            let succeeded = reserve.error.get().is_none();
            lexer.stack.finish(succeeded);
            swap(&mut lexer.stack, &mut self.stack);
            self.spare = Some(replace(&mut self.extras, lexer.extras));
            let (cursor, after) = (&mut self.scanner.cursor, lexer.scanner.cursor);
            if succeeded {
                let is_in_step =
                    after.end == before.end && after.mode == before.mode && after.flags & !flag::BOM == 0;
                *cursor = after;
                (cursor.ready, cursor.calm) = if is_in_step { (before.ready, before.calm) } else { (0, 0) };
                self.scanner.lines = lexer.scanner.lines;
                T::trade(&mut lexer.queue, &mut self.queue);
            } else {
                // The match is found again once the reader can go on. Text that `more` kept is part of it.
                let is_joined = before.start < self.scanner.matched && self.scanner.matched <= before.end;
                cursor.disturb();
                (cursor.end, cursor.flags) = if is_joined {
                    (self.scanner.matched, cursor.flags & flag::BOM | flag::MORE)
                } else {
                    (before.start, cursor.flags & flag::BOM)
                };
            }
            item.filter(|_| succeeded).and_then(|item| take.take().map(|take| take(item)))
        };
        let Reserve { copies: [first, second], error, .. } = reserve;
        if let Some(grown) = second.into_inner().or(first.into_inner()) {
            self.buffer = grown;
        }
        error.into_inner().map_or(Ok(value), Err)
    }
}

impl<T: Streamed<Stack = Stack>, R: Read> Stream<T, R>
where
    T::Extras: Default,
{
    /// Saves the current mode, and scans the next token in `mode`.
    pub fn push(&mut self, mode: T::Mode) {
        self.steer();
        self.stack.push(&mut self.scanner.cursor, T::__number(mode));
    }

    /// Goes back to the mode that was saved last, or to the initial one if none is.
    pub fn pop(&mut self) {
        self.steer();
        self.stack.pop(&mut self.scanner.cursor);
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
        let span = self.scanner.cursor.start..self.scanner.cursor.end;
        f.debug_struct("Stream").field("span", &span).field("extras", &self.extras).finish_non_exhaustive()
    }
}
