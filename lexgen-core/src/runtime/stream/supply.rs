//! Reading on for a callback.
//!
//! The callback may hold slices of the stream's buffer, so that cannot grow. What is read goes to a tail,
//! and text that reaches into the tail is copied into one piece only when the callback asks to see it.

extern crate std;

use core::cell::{Cell, OnceCell, RefCell};
use core::fmt::Arguments;
use std::borrow::Borrow;
use std::boxed::Box;
use std::io::{self, Read};

use super::super::lexer::{Lexer, Lexgen, Supply};
use super::super::scan::{Cursor, Machine, Mark, Scanner, Slot, Span};
use super::input::{Collect, Input};

/// A callback that looks at all of its token after each of many reads has it copied each time. Past this
/// many bytes of copies, and [`COPIES`] times the text, the stream reads ahead so that they stay linear.
const ALLOWANCE: usize = 1 << 20;
const COPIES: usize = 8;

/// What unwinds a callback whose read has failed.
pub(super) struct Abandoned;

/// A copy of the input from `start` on, and the one made after it. All last until the callback ends.
pub(super) struct Piece<S: Collect + ?Sized> {
    start: usize,
    text: S::Owned,
    next: OnceCell<Box<Piece<S>>>,
}

impl<S: Collect + ?Sized> Piece<S> {
    #[inline]
    pub fn empty() -> Self {
        Piece { start: 0, text: Default::default(), next: OnceCell::new() }
    }
}

impl<S: Collect + ?Sized> Drop for Piece<S> {
    #[inline]
    fn drop(&mut self) {
        while let Some(mut piece) = self.next.take() {
            self.next = core::mem::take(&mut piece.next);
        }
    }
}

/// The input as one callback sees it.
pub(super) struct Overflow<'a, S: Collect + ?Sized, R> {
    buffer: &'a S,
    /// The offset of `buffer` in the input.
    base: usize,
    tail: RefCell<S::Owned>,
    input: RefCell<&'a mut Input<R>>,
    /// Where the token starts, and how far from there the callback may look.
    start: usize,
    limit: usize,
    last_piece: Cell<&'a Piece<S>>,
    copied: Cell<usize>,
    error: OnceCell<io::Error>,
    /// How often the callback would have been left, had panics not aborted.
    abandons: Cell<usize>,
}

impl<'a, S: Collect + ?Sized, R: Read> Overflow<'a, S, R> {
    #[inline]
    pub fn new(
        buffer: &'a S,
        base: usize,
        input: &'a mut Input<R>,
        start: usize,
        limit: usize,
        first: &'a Piece<S>,
    ) -> Self {
        let (tail, copied, error, abandons) = Default::default();
        Overflow {
            buffer,
            base,
            tail,
            input: RefCell::new(input),
            start,
            limit,
            last_piece: Cell::new(first),
            copied,
            error,
            abandons,
        }
    }

    /// The lexer that a callback gets: one around a clone of the stream's scanner, which reads on through this.
    #[inline]
    pub fn lexer<'s, T: Lexgen<'s, Source = S>>(
        &'s self,
        scanner: &mut Scanner<T::__Machine>,
        extras: T::Extras,
        origin: Mark,
    ) -> Lexer<'s, T> {
        scanner.cursor.alert();
        let mut lexer = Lexer::<T>::around(scanner.copy(), self.buffer, extras);
        lexer.scanner.lines = core::mem::take(&mut scanner.lines);
        (lexer.origin, lexer.supply) = (Slot::new(Some(origin)), Slot::new(Some(self as &dyn Supply<S>)));
        lexer
    }

    /// After the callback: whether each read worked, and the token that it leaves is of this input.
    pub fn has_served(&self, token: &Cursor<impl Machine>) -> bool {
        let is_here = token.start >= self.start && token.end <= self.input.borrow().offset;
        if !is_here || !self.can_cut(token.start) || !self.can_cut(token.end) {
            let fault = ::core::format_args!("a callback put a lexer over other text in the stream's place");
            self.error.get_or_init(|| self.input.borrow_mut().fail(fault));
        }
        self.error.get().is_none()
    }

    /// What was read for the callback, and the error that ended it.
    pub fn into_rest(self) -> (S::Owned, Option<io::Error>) {
        (self.tail.into_inner(), self.error.into_inner())
    }

    fn most(&self) -> usize {
        self.start.saturating_add(self.limit)
    }

    /// Reads until the input up to `end` is at hand, or ends. Returns how much is.
    fn read_to(&self, end: usize) -> io::Result<usize> {
        let mut input = self.input.borrow_mut();
        while input.offset < end && !input.ended {
            input.read::<S>(&mut self.tail.borrow_mut())?;
        }
        Ok(input.offset)
    }

    fn try_fill(&self, end: usize) -> io::Result<usize> {
        let reached = self.read_to(end.min(self.most().saturating_add(1)))?.min(end);
        if reached <= self.most() {
            return Ok(reached);
        }
        let mut input = self.input.borrow_mut();
        Err(match end {
            usize::MAX => input.fail(::core::format_args!(
                "a callback asked for the rest of the input at byte {}, which is more than the limit of {} bytes; see `max_token_len`",
                self.start, self.limit
            )),
            _ => input.oversize(self.start, self.limit),
        })
    }
}

impl<S: Collect + ?Sized, R: Read> Supply<S> for Overflow<'_, S, R> {
    fn fill(&self, end: usize) -> Option<usize> {
        if self.error.get().is_some() {
            return None;
        }
        self.try_fill(end).map_err(|error| self.error.set(error)).ok()
    }

    fn can_cut(&self, offset: usize) -> bool {
        match (offset - self.base).checked_sub(self.buffer.raw().len()) {
            Some(index) => Borrow::<S>::borrow(&*self.tail.borrow()).can_cut(index),
            None => self.buffer.can_cut(offset - self.base),
        }
    }

    fn text(&self, span: Span) -> &S {
        let (last, seam) = (self.last_piece.get(), self.base + self.buffer.raw().len());
        let text: &S = last.text.borrow();
        if last.start <= span.start && span.end <= last.start + text.raw().len() {
            return text.part(span.start - last.start..span.end - last.start);
        }
        // Up to twice what is asked for is copied, so that a token that grows is seldom copied again.
        let wanted = span.end.saturating_add(span.len());
        if self.copied.get() > ALLOWANCE.saturating_add(span.len().saturating_mul(COPIES))
            && self.error.get().is_none()
        {
            let error = self.read_to(wanted.min(self.most())).err();
            let mut input = self.input.borrow_mut();
            // Invalid text is found again when it is needed, and must not end the stream before.
            input.deferred = error.filter(|_| !core::mem::take(&mut input.failed)).or(input.deferred.take());
        }
        let mut end = wanted.min(self.input.borrow().offset);
        while !self.can_cut(end) {
            end -= 1;
        }
        let (mut piece, tail) = (Box::new(Piece::<S>::empty()), self.tail.borrow());
        S::extend(
            &mut piece.text,
            self.buffer.part(span.start.min(seam) - self.base..end.min(seam) - self.base),
        );
        S::extend(
            &mut piece.text,
            Borrow::<S>::borrow(&*tail).part(span.start.max(seam) - seam..end.max(seam) - seam),
        );
        piece.start = span.start;
        self.copied.set(self.copied.get().saturating_add(end - span.start));
        let piece: &Piece<S> = last.next.get_or_init(|| piece);
        self.last_piece.set(piece);
        Borrow::<S>::borrow(&piece.text).part(0..span.len())
    }

    fn abandon(&self, fault: Option<Arguments<'_>>) {
        if let Some(fault) = fault {
            self.error.get_or_init(|| self.input.borrow_mut().fail(fault));
        }
        if ::core::cfg!(panic = "unwind") {
            // Unlike `panic!`, this runs no hook, so nothing is printed.
            std::panic::resume_unwind(Box::new(Abandoned));
        }
        // No token has more bytes than the limit, so a callback that asks more often is in a loop.
        let count = self.abandons.replace(self.abandons.get() + 1);
        ::core::assert!(
            count <= self.limit,
            "a callback keeps reading after its stream failed; use `try_bump`"
        );
    }
}
