//! What changes the current token, or how the next is scanned. Each drops a peeked item first.

use super::super::scan::{Cursor, Phase, Slot};
use super::source::{Extended, Source};
use super::token::{Lexer, Lexgen, Numbered};

impl<'s, T: Lexgen<'s>> Lexer<'s, T> {
    /// Adds the next `n` bytes to the current token. In a stream's callback this reads what it needs,
    /// and leaves the callback if a read fails.
    ///
    /// # Panics
    /// If that passes the end of input, or ends inside a character.
    #[inline]
    #[track_caller]
    pub fn bump(&mut self, n: usize) {
        if !self.lengthen(n) {
            match self.supply.get().filter(|supply| supply.fill(0).is_none()) {
                Some(supply) => supply.abandon(None),
                None => ::core::panic!("`bump` must end at a character boundary within the input"),
            }
        }
    }

    #[inline(always)]
    fn lengthen(&mut self, n: usize) -> bool {
        // Usually the text is at hand, and nothing has to hear of it.
        let end = self.scanner.cursor.end.wrapping_add(n);
        if self.origin.view().is_none() && self.watch.view().is_none() && end >= n && self.source.can_cut(end)
        {
            self.steer().end = end;
            return true;
        }
        let wanted = self.scanner.cursor.end.saturating_add(n).min(usize::MAX - 1);
        let Some(end) = self.reach(wanted) else { return false };
        self.note_request(wanted, end);
        let fits = end == wanted && self.can_cut(end);
        if fits {
            self.steer().end = end;
        }
        fits
    }
}

impl<'s, T: Lexgen<'s> + Extended> Lexer<'s, T> {
    /// As [`bump`](Self::bump), but false, with nothing moved, if the input ends first, the end is
    /// inside a character, or a read fails.
    #[inline]
    pub fn try_bump(&mut self, n: usize) -> bool {
        self.lengthen(n)
    }

    /// Keeps the first `n` bytes of the current token, and gives the rest back to be scanned again.
    ///
    /// # Panics
    /// If the token is shorter than that, or `n` is inside a character.
    #[track_caller]
    pub fn less(&mut self, n: usize) {
        let Cursor { start, end, .. } = *self.steer();
        let fits = n <= end - start && self.can_cut(start + n);
        ::core::assert!(fits, "`less` must end at a character boundary within the token");
        self.scanner.cursor.cut(n);
    }

    /// Makes the current token's text the start of the next token.
    #[inline]
    pub fn more(&mut self) {
        self.steer().phase = Phase::More;
    }

    /// Scans the next token in `mode`.
    #[inline]
    pub fn begin(&mut self, mode: T::Mode) {
        self.steer().mode = mode.number();
    }
}
