//! The places where the optional parts of the driver plug in. `()` stands for a part left out.

use super::cursor::{Cursor, Hand, Window};
use super::lines::Mark;
use super::tables::Tables;

/// A lexer's automaton, and the types of scratch space that it needs.
pub trait Machine: Clone {
    /// A bit for each risky state.
    type States: Clone + AsRef<[u64]> + AsMut<[u64]>;
    /// An offset and a bit for each mode, if any rule can yield an empty token.
    type Modes: Clone + AsMut<[u64]>;
    /// What scans ahead for `next`, and for a loop that consumes the lexer.
    type Ahead: Ahead<Self>;
    type Bulk: Ahead<Self>;

    fn tables(&self) -> Tables<'_>;

    fn no_states(&self) -> Self::States;

    fn no_modes(&self) -> Self::Modes;

    /// The length of the token in `text[..length]`, for a cut that has to search.
    fn split(&self, _pair: usize, _text: &[u8], length: usize) -> usize {
        length
    }

    /// Hears how many steps a scan took, so that tests can count them.
    #[inline(always)]
    fn tally(&self, _steps: usize) {}
}

/// Tokens found ahead of the cursor.
pub trait Ahead<M: Machine>: Sized {
    /// How far it scans at once.
    const REACH: usize;

    /// One that knows nothing yet, and will not look before the offset `wake`.
    fn new(wake: usize) -> Self;

    /// What the cursor's `ready` refers to.
    fn hand(&self) -> Option<Hand<'_>>;

    /// Moves the cursor over the next token, if it is at hand.
    #[inline(always)]
    fn take(&self, cursor: &mut Cursor<M>) -> Option<usize> {
        if cursor.ready == 0 {
            return None;
        }
        Some(self.hand()?.take(cursor))
    }

    /// Puts more tokens at hand, if that takes no scan.
    fn reload(&mut self, cursor: &mut Cursor<M>) -> bool;

    /// Moves the cursor over the next token. It may search for it, or scan further ahead.
    /// It also sets the cursor's `calm`.
    fn resume(&mut self, machine: &M, cursor: &mut Cursor<M>, window: Window<'_>) -> Option<usize>;
}

impl<M: Machine> Ahead<M> for () {
    const REACH: usize = 0;

    #[inline(always)]
    fn new(_: usize) {}

    #[inline(always)]
    fn hand(&self) -> Option<Hand<'_>> {
        None
    }

    #[inline(always)]
    fn reload(&mut self, _: &mut Cursor<M>) -> bool {
        false
    }

    #[inline(always)]
    fn resume(&mut self, _: &M, cursor: &mut Cursor<M>, _: Window<'_>) -> Option<usize> {
        cursor.calm = usize::MAX;
        None
    }
}

/// A mode stack whose latest changes can be taken back.
pub trait Undo: Clone + Default {
    /// Starts to record changes.
    #[inline(always)]
    fn record(&mut self) {}

    /// Keeps the recorded changes, or takes them back.
    #[inline(always)]
    fn finish(&mut self, _keep: bool) {}
}

impl Undo for () {}

/// Items that wait their turn.
pub trait Pending<I>: Default {
    #[inline(always)]
    fn is_empty(&self) -> bool {
        true
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<I> {
        None
    }

    /// Puts an item first or last in line.
    fn put(&mut self, _item: I, _first: bool) {}

    #[inline(always)]
    fn copy(&self) -> Self
    where
        I: Clone,
    {
        Self::default()
    }
}

impl<I> Pending<I> for () {}

/// What a callback of a stream asks to see.
#[derive(Clone, Copy)]
pub enum Need {
    /// This many bytes from the start of the buffer.
    Bytes(usize),
    /// Everything up to the end of input.
    Rest,
    /// Everything from the start of input, which a stream never has.
    All,
}

/// The rest of a stream, while one of its callbacks runs.
pub trait Supply<S: ?Sized> {
    /// The buffer, grown to meet `need`. If it cannot be, the stream reports that afterwards.
    fn text(&self, need: Need) -> Result<&S, &S>;

    /// The line and column at the start of the buffer.
    fn origin(&self) -> Mark;
}

/// A lexer's link to a stream, if it can have one.
pub trait Feed<'s, S: ?Sized>: Copy + Default {
    #[inline(always)]
    fn supply(self) -> Option<&'s dyn Supply<S>> {
        None
    }
}

impl<S: ?Sized> Feed<'_, S> for () {}
