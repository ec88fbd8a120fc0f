//! Several tokens from one match.

extern crate alloc;

use alloc::collections::VecDeque;

use super::super::lexer::{HasTheOptionEmit, Lexer, Lexgen, Pending};
use super::super::scan::Span;

#[derive(Debug)]
pub struct Queue<I>(VecDeque<(I, Option<Span>)>);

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
    fn pop(&mut self) -> Option<(I, Option<Span>)> {
        self.0.pop_front()
    }

    fn put(&mut self, item: I, span: Option<Span>, first: bool) {
        if first {
            self.0.push_front((item, span));
        } else {
            self.0.push_back((item, span));
        }
    }

    fn copy(&self) -> Self
    where
        I: Clone,
    {
        Queue(self.0.clone())
    }
}

impl<'s, T: Lexgen<'s> + HasTheOptionEmit> Lexer<'s, T> {
    /// Yields `token` with the span of the current match, before whatever the callback returns.
    #[inline]
    pub fn emit(&mut self, token: T) {
        self.steer().alert();
        self.queue.put(Ok(token), None, false);
    }

    /// As [`emit`](Self::emit), with a span of its own.
    ///
    /// # Panics
    /// If the span runs backwards, or an end of it is outside the input or inside a character.
    #[track_caller]
    pub fn emit_at(&mut self, token: T, span: Span) {
        let Some(end) = self.reach(span.end) else { return };
        let is_bound = |offset: usize| offset < self.base() || self.can_cut(offset);
        let fits = span.start <= span.end && span.end == end && is_bound(span.start) && is_bound(span.end);
        ::core::assert!(fits, "`emit_at` needs a span between character boundaries within the input");
        // The span may have been saved long before, so it does not move with the text around this token.
        self.note_place();
        self.note_request(end, end);
        self.steer().alert();
        self.queue.put(Ok(token), Some(span), false);
    }
}
