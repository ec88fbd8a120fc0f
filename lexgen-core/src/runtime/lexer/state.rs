//! Stopping between two tokens, and going on later.

use core::fmt;

use super::super::scan::{Current, Cursor, Endings, Opening, Phase, Slot, BOM};
use super::outcome::{Held, Pending};
use super::source::{Extended, Source};
use super::token::{Lexer, Lexgen, Stateful};

/// The mode, the stack and the extras `X` of a lexer between two tokens. It holds no offset.
pub struct State<T: Stateful, X = <T as Stateful>::__Extras> {
    /// It starts at 0, and spans the text that `more` has kept.
    cursor: Cursor<T::__Machine>,
    opening: Opening,
    is_partial: bool,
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
        cursor.forget_stall();
        let (phase, kept) = if cursor.phase == Phase::More {
            (Phase::More, cursor.end - cursor.start)
        } else {
            (Phase::Wary, 0)
        };
        let current = if cursor.current == Current::Last { Current::Last } else { Current::Joined };
        let cursor = Cursor { start: 0, end: kept, phase, current, ..cursor };
        let opening = if self.scanner.opening == Opening::Mark { Opening::Mark } else { Opening::Input };
        let is_waiting =
            !::core::matches!(self.held.view(), None | Some(Held::Paused(..))) || !self.queue.is_empty();
        (!is_waiting).then(|| State {
            cursor,
            opening,
            is_partial: self.scanner.is_partial,
            extras: self.extras.clone(),
        })
    }

    /// A lexer that goes on at `offset` in this state, on the same text or an edited one. It is partial
    /// if the old one was.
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
        if offset < source.raw().len() {
            (cursor.current, cursor.endings) = (Current::Joined, Endings::NONE);
        }
        let has_mark = offset >= BOM.len() && source.raw().starts_with(BOM);
        lexer.scanner.opening = if has_mark { state.opening } else { Opening::Input };
        (lexer.scanner.cursor, lexer.scanner.is_partial) = (cursor, state.is_partial);
        lexer
    }
}

impl<T: Stateful, X: Clone> Clone for State<T, X> {
    fn clone(&self) -> Self {
        State { cursor: self.cursor.clone(), extras: self.extras.clone(), ..*self }
    }
}

impl<T: Stateful, X: PartialEq> PartialEq for State<T, X> {
    fn eq(&self, other: &Self) -> bool {
        let (a, b) = (&self.cursor, &other.cursor);
        (a.mode, a.phase, a.current, a.end, a.rewinds, &a.empties, &a.endings, &a.stack)
            == (b.mode, b.phase, b.current, b.end, b.rewinds, &b.empties, &b.endings, &b.stack)
            && (self.opening, self.is_partial, &self.extras)
                == (other.opening, other.is_partial, &other.extras)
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
