//! The mode stack.

extern crate alloc;

use alloc::vec::Vec;

use super::cursor::Cursor;
use super::lexer::Lexer;
use super::parts::{Machine, Undo};
use super::token::Lexgen;

/// Saved modes. A peek must be able to restore them without copying a deep stack.
#[derive(Clone, Default)]
pub struct Stack {
    modes: Vec<u32>,
    /// While recording: how many modes are untouched, and those that were popped from above them.
    untouched: Option<usize>,
    popped: Vec<u32>,
}

impl Stack {
    #[inline]
    pub(super) fn push<M: Machine>(&mut self, cursor: &mut Cursor<M>, mode: usize) {
        self.modes.push(cursor.enter(mode as u32));
    }

    #[inline]
    pub(super) fn pop<M: Machine>(&mut self, cursor: &mut Cursor<M>) {
        cursor.enter(self.modes.pop().unwrap_or(0));
        if let Some(untouched) = self.untouched.as_mut() {
            if *untouched > self.modes.len() {
                *untouched -= 1;
                self.popped.push(cursor.mode);
            }
        }
    }
}

impl Undo for Stack {
    #[inline]
    fn record(&mut self) {
        self.untouched.get_or_insert(self.modes.len());
    }

    #[inline]
    fn finish(&mut self, keep: bool) {
        if let (Some(untouched), false) = (self.untouched.take(), keep) {
            self.modes.truncate(untouched);
            self.modes.extend(self.popped.iter().rev());
        }
        self.popped.clear();
    }
}

impl<'s, T: Lexgen<'s, Stack = Stack>> Lexer<'s, T> {
    /// Saves the current mode, and scans the next token in `mode`.
    #[inline]
    pub fn push(&mut self, mode: T::Mode) {
        self.unpeek();
        self.stack.push(&mut self.scanner.cursor, T::__number(mode));
    }

    /// Goes back to the mode that was saved last, or to the initial one if none is.
    #[inline]
    pub fn pop(&mut self) {
        self.unpeek();
        self.stack.pop(&mut self.scanner.cursor);
    }
}
