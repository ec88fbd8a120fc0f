//! Stopping between two tokens, and going on later.

use core::fmt;

use super::super::scan::{flag, Cursor, Machine, Slot, BOM};
use super::handle::Lexer;
use super::source::{Extended, Source};
use super::token::{Lexgen, Pending, Stateful};

/// The flags that say how a scan goes on, rather than what one lexer has learned or holds.
const LASTING: u16 = flag::MORE | flag::STALLED | flag::STUCK | flag::ENDED | flag::BOM;

/// The mode, the stack and the extras `X` of a lexer between two tokens. It holds no offset.
pub struct State<T: Stateful, X = <T as Stateful>::__Extras> {
    /// It starts at 0, and spans the text that `more` has kept.
    cursor: Cursor<T::__Machine>,
    extras: X,
}

impl<'s, T: Lexgen<'s> + Extended> Lexer<'s, T> {
    /// What [`resume`](Self::resume) needs to go on after the current token, or `None` while a peeked or
    /// an emitted item waits.
    pub fn state(&self) -> Option<State<T::__Stateful, T::Extras>>
    where
        T::Extras: Clone,
    {
        let mut cursor = self.scanner.cursor.clone();
        cursor.forget_stall(&self.scanner.machine);
        let kept = if cursor.has(flag::MORE) { cursor.end - cursor.start } else { 0 };
        (cursor.start, cursor.end, cursor.flags) = (0, kept, cursor.flags & LASTING);
        (self.peeked.is_none() && self.queue.is_empty())
            .then(|| State { cursor, extras: self.extras.clone() })
    }

    /// A lexer that goes on at `offset` in this state, on the same text or an edited one.
    ///
    /// # Panics
    /// If `offset` is past the end of `source`, or inside a character.
    #[track_caller]
    pub fn resume(source: &'s T::Source, offset: usize, state: State<T::__Stateful, T::Extras>) -> Self {
        ::core::assert!(
            source.can_cut(offset),
            "`resume` must start at a character boundary within the input"
        );
        let (mut lexer, mut cursor) = (Self::with_extras(source, state.extras), state.cursor);
        let start = (offset.saturating_sub(cursor.end)..offset).find(|&start| source.can_cut(start));
        (cursor.start, cursor.end) = (start.unwrap_or(offset), offset);
        (cursor.matched, cursor.shown) = (Slot::new(Some(offset)), Slot::new(None));
        cursor.flags |= if cursor.has(flag::MORE) { flag::JOINED } else { 0 };
        if offset < source.raw().len() {
            (cursor.flags, cursor.endings) = (cursor.flags & !flag::ENDED, lexer.scanner.machine.zeros().2);
        }
        if offset < BOM || !source.raw().starts_with(b"\xef\xbb\xbf") {
            cursor.flags &= !flag::BOM;
        }
        lexer.scanner.cursor = cursor;
        lexer
    }
}

impl<T: Stateful, X: Clone> Clone for State<T, X> {
    fn clone(&self) -> Self {
        State { cursor: self.cursor.clone(), extras: self.extras.clone() }
    }
}

impl<T: Stateful, X: PartialEq> PartialEq for State<T, X> {
    fn eq(&self, other: &Self) -> bool {
        let (a, b) = (&self.cursor, &other.cursor);
        (a.mode, a.flags, a.end, a.rewinds, &a.empties, &a.endings, &a.stack, &self.extras)
            == (b.mode, b.flags, b.end, b.rewinds, &b.empties, &b.endings, &b.stack, &other.extras)
    }
}

impl<T: Stateful, X: Eq> Eq for State<T, X> {}

impl<T: Stateful, X: fmt::Debug> fmt::Debug for State<T, X> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut state = f.debug_struct("State");
        state
            .field("mode", &self.cursor.mode)
            .field("stack", &self.cursor.stack)
            .field("extras", &self.extras);
        state.finish_non_exhaustive()
    }
}
