//! What an action and a match come to, and where items wait.

use super::super::scan::{Cursor, Machine, Progress, Span};

/// The result of an action. Its tag is kept out of the token's, so that the compiler can go from each action
/// straight to what is done with its verdict.
#[derive(Debug)]
#[repr(u8)]
pub enum Verdict<T, E> {
    Token(T),
    Skip,
    Error(E),
    /// It failed, and has no error of its own to give.
    Invalid,
    /// Every rule rejected the text.
    Unmatched,
}

/// What one match gives.
#[derive(Debug)]
pub enum Step<I> {
    Item(I),
    /// No item, so the scan goes on.
    Again,
    End,
}

/// What comes next, and the cursor after it.
#[derive(Clone, Debug)]
pub enum Held<I, M: Machine> {
    /// A peeked item, which a scan would find again.
    Scanned(I, Cursor<M>),
    /// One that was waiting in the queue, so that no scan would.
    Queued(I, Cursor<M>),
    End(Cursor<M>),
    /// The token that a partial lexer could not finish, and how far its scan had got.
    Paused(Cursor<M>, Progress),
}

/// Room for that, in a lexer with tokens `T` and errors `E`.
pub type Holder<T, E, M> = Option<Held<Result<T, E>, M>>;

/// Items that wait their turn, each with the span that `emit_at` gave it. `()` has room for none.
pub trait Pending<I>: Default {
    #[inline(always)]
    fn is_empty(&self) -> bool {
        true
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<(I, Option<Span>)> {
        None
    }

    /// Puts an item first or last in line.
    fn put(&mut self, _item: I, _span: Option<Span>, _first: bool) {}

    #[inline(always)]
    fn copy(&self) -> Self
    where
        I: Clone,
    {
        Self::default()
    }
}

impl<I> Pending<I> for () {}
