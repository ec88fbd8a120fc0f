//! Input in pieces: a partial lexer, which stops at a token that more input could change, and goes on there.

use core::fmt;
use core::mem::replace;

use super::super::scan::{code, Current, Cursor, Found, Machine, Opening, Phase, Progress, Slot};
use super::outcome::{Held, Pending, Step};
use super::source::{Extended, Source};
use super::token::{Item, Lexer, Lexgen, Rebind, Stateful};

/// All that a partial lexer needs to go on when more input has come. It borrows no text.
pub struct Paused<T: Stateful, X = <T as Stateful>::__Extras> {
    /// Its offsets, and those of the progress, count from `used`.
    cursor: Cursor<T::__Machine>,
    progress: Progress,
    opening: Opening,
    used: usize,
    extras: X,
}

impl<'s, T: Lexgen<'s>> Lexer<'s, T> {
    /// A lexer over the first part of some input, with default extras. It yields `None` at a token
    /// that more input could change. That token starts at `span().start`, and `pause` goes on with it.
    #[inline]
    pub fn new_partial(source: &'s T::Source) -> Self
    where
        T::Extras: Default,
    {
        Self::partial_with_extras(source, Default::default())
    }

    /// As [`new_partial`](Self::new_partial), with these extras.
    #[inline]
    pub fn partial_with_extras(source: &'s T::Source, extras: T::Extras) -> Self {
        let mut lexer = Self::with_extras(source, extras);
        (lexer.scanner.is_partial, lexer.scanner.cursor.phase) = (true, Phase::Wary);
        lexer
    }

    /// Settles a match, unless more input could change it or its callback wants more. The lexer then shows the
    /// `checkpoint`, which is the cursor before the first match of the token.
    pub(super) fn settle_partly(
        &mut self,
        found: Found,
        checkpoint: &mut Option<Cursor<T::__Machine>>,
    ) -> Step<Item<'s, T>> {
        let (mut before, mut progress) = (self.scanner.cursor.clone(), found.reach);
        if found.code != code::STARVED {
            before.give_back(found.from);
            progress.at = found.from;
            // The flag of a callback that has called `next` is kept for it.
            let was_short = replace(self.scanner.is_short.get_mut(), false);
            let step = self.settle(found.code);
            if !replace(self.scanner.is_short.get_mut(), was_short) {
                *checkpoint =
                    checkpoint.take().or(Some(before)).filter(|_| self.scanner.cursor.phase == Phase::More);
                return step;
            }
        }
        let shown = checkpoint.take().unwrap_or_else(|| before.clone());
        self.scanner.cursor =
            Cursor { end: shown.start, phase: Phase::Stopped, current: Current::Alone, ..shown };
        (self.held, self.queue) = (Slot::new(Some(Held::Paused(before, progress))), Default::default());
        *self.scanner.is_short.get_mut() = true;
        Step::End
    }

    /// Takes up the token that was paused, unless the lexer is stopped at it.
    #[inline]
    pub(super) fn unpause(&mut self) -> Option<Progress> {
        let Some(Held::Paused(cursor, progress)) = self.held.view() else { return None };
        (self.scanner.cursor.phase != Phase::Stopped).then_some(())?;
        let progress = *progress;
        (self.scanner.cursor, self.held) = (cursor.clone(), Default::default());
        Some(progress)
    }
}

impl<'s, T: Lexgen<'s> + Extended> Lexer<'s, T> {
    /// After a partial lexer's `None`: all that it needs to go on with more input.
    ///
    /// # Panics
    /// If an emitted item waits, which it never does after a `None`.
    #[track_caller]
    pub fn pause(mut self) -> Paused<T::__Stateful, T::Extras> {
        let (mut cursor, mut progress) = match self.held.view() {
            Some(Held::Paused(cursor, progress)) => (cursor.clone(), *progress),
            _ => (self.steer().clone(), Progress { state: 0, at: self.scanner.cursor.end }),
        };
        ::core::assert!(
            self.queue.is_empty(),
            "`pause` would lose emitted items; call it after `next` has given `None`"
        );
        cursor.begin_match();
        // Where rules look behind, the character before the token stays.
        let behind = if self.scanner.machine.tables().befores > 1 { 4 } else { 0 };
        let used =
            (0..=cursor.start.saturating_sub(behind)).rfind(|&at| self.source.can_cut(at)).unwrap_or(0);
        cursor.matched = Slot::new(Some(cursor.match_start() - used));
        (cursor.start, cursor.end, progress.at) =
            (cursor.start - used, cursor.end - used, progress.at - used);
        if cursor.phase == Phase::Ready || cursor.phase == Phase::Stopped {
            cursor.phase = Phase::Wary;
        }
        let opening = if used > 0 { Opening::Piece } else { self.scanner.opening };
        Paused {
            cursor: Cursor { shown: Default::default(), ..cursor },
            progress,
            opening,
            used,
            extras: self.extras,
        }
    }
}

impl<T: Stateful, X> Paused<T, X> {
    /// How many bytes at the start of the lexer's source are done with.
    pub fn used(&self) -> usize {
        self.used
    }

    /// A partial lexer on `text`: the old source less its first [`used`](Self::used) bytes, and then
    /// whatever has come. Spans and positions count from the start of `text`.
    ///
    /// # Panics
    /// If `text` is shorter than what was left of the old source.
    #[track_caller]
    pub fn resume<'s>(self, text: &'s <T::Token as Lexgen<'s>>::Source) -> Lexer<'s, T::Token>
    where
        T: Rebind<'s, X>,
    {
        let mut lexer = self.finish(text);
        lexer.scanner.is_partial = true;
        lexer
    }

    /// As [`resume`](Self::resume), where no more input will come.
    #[track_caller]
    pub fn finish<'s>(self, text: &'s <T::Token as Lexgen<'s>>::Source) -> Lexer<'s, T::Token>
    where
        T: Rebind<'s, X>,
    {
        let Paused { cursor, progress, opening, extras, .. } = self;
        let fits = [cursor.start, cursor.end, progress.at].iter().all(|&offset| text.can_cut(offset));
        ::core::assert!(
            fits,
            "the text must start with all of the old source after its first `used()` bytes"
        );
        let mut lexer = Lexer::<T::Token>::with_extras(text, extras);
        (lexer.scanner.cursor, lexer.scanner.opening) = (cursor.clone(), opening);
        lexer.scanner.cursor.leave_run();
        lexer.held = Slot::new(Some(Held::Paused(cursor, progress)));
        lexer
    }
}

impl<T: Stateful, X: Clone> Clone for Paused<T, X> {
    fn clone(&self) -> Self {
        Paused { cursor: self.cursor.clone(), extras: self.extras.clone(), ..*self }
    }
}

impl<T: Stateful, X: fmt::Debug> fmt::Debug for Paused<T, X> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Paused")
            .field("used", &self.used)
            .field("extras", &self.extras)
            .finish_non_exhaustive()
    }
}
