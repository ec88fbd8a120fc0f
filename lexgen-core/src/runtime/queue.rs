//! Several tokens from one match.

extern crate alloc;

use alloc::collections::VecDeque;

use super::cursor::flag;
use super::lexer::Lexer;
use super::parts::Pending;
use super::token::Lexgen;

pub struct Queue<I>(VecDeque<I>);

impl<I> Default for Queue<I> {
    #[inline]
    fn default() -> Self {
        Queue(VecDeque::new())
    }
}

impl<I> Pending<I> for Queue<I> {
    #[inline]
    fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    fn pop(&mut self) -> Option<I> {
        self.0.pop_front()
    }

    fn put(&mut self, item: I, first: bool) {
        if first {
            self.0.push_front(item);
        } else {
            self.0.push_back(item);
        }
    }

    fn copy(&self) -> Self
    where
        I: Clone,
    {
        Queue(self.0.clone())
    }
}

impl<'s, E, T: Lexgen<'s, Error = E, Queue = Queue<Result<T, E>>>> Lexer<'s, T> {
    /// Yields `token` with the span of the current match, before whatever the callback returns.
    #[inline]
    pub fn emit(&mut self, token: T) {
        self.steer().flags |= flag::HELD;
        self.queue.put(Ok(token), false);
    }
}
