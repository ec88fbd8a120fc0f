//! The `Stream`: a scanner, and the buffer that it runs over.

extern crate std;

use core::cell::{Cell, RefCell};
use core::fmt;
use core::mem::replace;
use std::borrow::{Borrow, ToOwned};
use std::io::{self, Read};
use std::panic::{catch_unwind, resume_unwind, AssertUnwindSafe};

use super::super::lexer::{HasTheOptionStack, Item, Lexer, Lexgen, Source, Supply};
use super::super::scan::{can_grow, code, flag, follow_routes, follow_table, run};
use super::super::scan::{Cursor, LastMark, Machine, Mark, Position, Saved, Scanner, Slot, Span, Window};
use super::input::{Collect, Input};
use super::supply::{Abandoned, Overflow, Piece};

/// The default of [`Stream::max_token_len`].
const LIMIT: usize = 64 << 20;

/// A token type that can be streamed. `Token<'s>` is the same type, borrowing for `'s`.
pub trait Streamed: Lexgen<'static, Source: Collect> {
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
    /// A state of the next token's scan that needs more input, and its offset.
    waiting: Option<(usize, usize)>,
    queue: T::__Queue,
    scanner: Scanner<T::__Machine>,
}

impl<T: Streamed, R: Read> Stream<T, R>
where
    T::Extras: Default,
{
    #[doc(hidden)]
    pub fn new(reader: R, extras: T::Extras) -> Self {
        let (machine, (buffer, queue)) = (T::__machine(&extras), Default::default());
        let cursor = Cursor::new(&machine, 0, 0, 0);
        let (input, scanner) = (Input::new(reader), Scanner::new(machine, cursor, LastMark::default()));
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
        T::__mode(self.scanner.cursor.mode as usize)
    }

    /// Scans the next token in `mode`.
    pub fn begin(&mut self, mode: T::Mode) {
        self.enter(T::__number(mode) as u16);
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
            let mut before = None;
            let found = match self.scan() {
                code::UNDECIDED => self.scan_carefully(&mut before)?,
                found => found,
            };
            let (Cursor { start, end, .. }, base) = (&self.scanner.cursor, self.origin.offset);
            if let Some(token) = <T::Token<'_>>::__plain(found, || self.text().part(start - base..end - base))
            {
                return Ok(take.map(|take| take(Ok(token))));
            }
            match found {
                code::NONE => return Ok(None),
                code::SKIP => {}
                _ => {
                    if let Some(value) = self.lend(found, before, &mut take)? {
                        return Ok(Some(value));
                    }
                }
            }
        }
    }

    /// Changes the mode. What was scanned of the next token in the old one is given back.
    fn enter(&mut self, mode: u16) {
        let cursor = &mut self.scanner.cursor;
        if replace(&mut cursor.mode, mode) != mode {
            self.waiting = None;
            if cursor.has(flag::RUN) {
                cursor.end = cursor.match_start();
                cursor.flags =
                    cursor.flags & !flag::RUN | if cursor.end > cursor.start { flag::MORE } else { 0 };
            }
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

    /// Follows the routes, over no more text than one token may take.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn scan(&mut self) -> usize {
        if self.scanner.cursor.has(flag::CARE) || self.waiting.is_some() || self.input.failed {
            return code::UNDECIDED;
        }
        let mut window = Self::window(self.buffer.borrow(), &self.origin, &self.input);
        let most = (self.scanner.cursor.end - window.base).saturating_add(self.limit);
        if most < window.bytes.len() {
            (window.bytes, window.complete) = (&window.bytes[..most], false);
        }
        let Scanner { machine, cursor, .. } = &mut self.scanner;
        follow_routes(machine, cursor, window)
            .unwrap_or_else(|start| follow_table(machine, cursor, window, start))
    }

    /// Finds one match, reading as it needs to, and saves the cursor `before` it.
    #[inline(never)]
    fn scan_carefully(&mut self, before: &mut Option<Cursor<T::__Machine>>) -> io::Result<usize> {
        if self.scanner.cursor.has(flag::HELD) {
            return Ok(code::HELD);
        }
        while !self.input.failed {
            self.wait()?;
            *before = Some(self.scanner.cursor.clone());
            let window = Self::window(self.buffer.borrow(), &self.origin, &self.input);
            match self.scanner.find_carefully(&window, self.limit).0 {
                code::STARVED => {
                    let Scanner { cursor, machine, .. } = &self.scanner;
                    let start =
                        cursor.start_state(&machine.tables(), &window, cursor.end, cursor.mode as usize);
                    self.waiting = Some((start, cursor.end));
                }
                code::OVERSIZE => return Err(self.input.oversize(self.scanner.cursor.start, self.limit)),
                found => return Ok(found),
            }
        }
        Ok(code::NONE)
    }

    /// Reads until the scan that is waiting can be decided. It goes on from where it stopped, so that a
    /// long token in short reads takes linear time.
    fn wait(&mut self) -> io::Result<()> {
        while let Some((mut state, at)) = self.waiting {
            self.compact();
            self.input.read::<T::Source>(&mut self.buffer)?;
            let Scanner { cursor, machine, .. } = &self.scanner;
            let (tables, text, base) = (machine.tables(), self.text().raw(), self.origin.offset);
            let mut stop = at - base;
            if stop < text.len() && tables.rows.next(state, text[stop]) != 0 {
                (state, stop) = run(machine, &tables, text, stop, tables.rows.next(state, text[stop]));
            }
            machine.tally(stop + base - at);
            let is_open =
                stop == text.len() && !self.input.ended && can_grow(&tables, state, T::Source::TEXT);
            self.waiting =
                (is_open && stop + base - cursor.start <= self.limit).then_some((state, stop + base));
        }
        Ok(())
    }

    /// Drops the text before the token once it is a quarter of the buffer, so that each byte is moved
    /// three times at most. One character stays, for `^`.
    fn compact(&mut self) {
        let (start, text, base) = (self.scanner.cursor.start, self.text(), self.origin.offset);
        let length = (0..start - base).rev().find(|&index| text.can_cut(index)).unwrap_or(0);
        if length > 0 && length >= text.raw().len() / 4 {
            let origin = self.mark(base + length);
            let window = Self::window(self.buffer.borrow(), &self.origin, &self.input);
            self.scanner.failures().advance(&window, start);
            T::Source::discard(&mut self.buffer, length);
            self.origin = origin;
        }
    }

    /// Runs an action on a lexer around a clone of the scanner, and hands any item to `take`. The clone
    /// then takes the scanner's place; unless a read failed, and the cursor goes back `before` the match.
    #[inline(never)]
    fn lend<V>(
        &mut self,
        found: usize,
        before: Option<Cursor<T::__Machine>>,
        take: &mut Option<impl for<'s> FnOnce(Item<'s, T::Token<'s>>) -> V>,
    ) -> io::Result<Option<V>> {
        let (first_piece, start) = (Piece::empty(), self.scanner.cursor.start);
        let overflow = Overflow {
            buffer: self.buffer.borrow(),
            base: self.origin.offset,
            tail: Default::default(),
            input: RefCell::new(&mut self.input),
            start,
            limit: self.limit,
            last_piece: Cell::new(&first_piece),
            copied: Cell::new(0),
            error: Default::default(),
            abandons: Cell::new(0),
        };
        let outcome = {
            let extras = replace(&mut self.extras, self.spare.take().unwrap_or_default());
            let mut lexer = Lexer::<T::Token<'_>>::around(self.scanner.clone(), overflow.buffer, extras);
            (lexer.origin, lexer.supply) =
                (Slot::new(Some(self.origin)), Slot::new(Some(&overflow as &dyn Supply<T::Source>)));
            T::swap_queues(&mut lexer.queue, &mut self.queue);
            let item = catch_unwind(AssertUnwindSafe(|| lexer.step(found, &mut None).flatten()));
            let Cursor { start: new_start, end, .. } = *lexer.steer();
            let is_here = new_start >= start && end <= overflow.input.borrow().offset;
            if !is_here || !overflow.can_cut(new_start) || !overflow.can_cut(end) {
                let fault =
                    ::core::format_args!("a callback put a lexer over other text in the stream's place");
                overflow.error.get_or_init(|| overflow.input.borrow_mut().fail(fault));
            }
            self.spare = Some(replace(&mut self.extras, lexer.extras));
            let has_worked = item.is_ok() && overflow.error.get().is_none();
            if has_worked {
                T::swap_queues(&mut lexer.queue, &mut self.queue);
                self.scanner = lexer.scanner;
            } else {
                let again = Cursor { end: start, ..self.scanner.cursor.clone() };
                self.scanner.restore(before.unwrap_or(again));
            }
            item.map(|item| item.filter(|_| has_worked).and_then(|item| take.take().map(|take| take(item))))
        };
        let Overflow { tail, error, .. } = overflow;
        let tail = tail.into_inner();
        if !Borrow::<T::Source>::borrow(&tail).raw().is_empty() {
            T::Source::extend(&mut self.buffer, tail.borrow());
            self.compact();
        }
        match outcome {
            Err(panic) if !panic.is::<Abandoned>() => resume_unwind(panic),
            outcome => error.into_inner().map_or(Ok(outcome.ok().flatten()), Err),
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
