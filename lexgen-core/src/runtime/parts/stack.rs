//! The mode stack. Clones share all but its top, so one takes constant time however deep it is.

extern crate alloc;

#[cfg(not(target_has_atomic = "ptr"))]
use alloc::rc::Rc as Shared;
#[cfg(target_has_atomic = "ptr")]
use alloc::sync::Arc as Shared;
use alloc::vec::Vec;
use core::fmt;

use super::super::lexer::{Extended, HasTheOptionStack, Lexer, Lexgen, Numbered};
use super::super::scan::{Endings, Saved};

/// The modes in one piece of a stack: a word of them. A stack no deeper allocates nothing.
const PIECE: usize = 4;

#[derive(Clone, Default)]
pub struct Stack {
    depth: usize,
    /// The top piece, 16 bits a mode with the last one lowest. Each piece below it is full.
    top: u64,
    below: Option<Shared<Stack>>,
}

impl Stack {
    /// The modes, bottom first.
    fn modes(&self) -> Vec<u16> {
        let mut rest = self.clone();
        let mut modes: Vec<u16> = (0..self.depth).map(|_| rest.pop()).collect();
        modes.reverse();
        modes
    }
}

impl Saved for Stack {
    #[inline]
    fn depth(&self) -> usize {
        self.depth
    }

    #[inline]
    fn push(&mut self, mode: u16) {
        if self.depth > 0 && self.depth % PIECE == 0 {
            self.below = Some(Shared::new(Stack { below: self.below.take(), ..*self }));
            self.top = 0;
        }
        (self.depth, self.top) = (self.depth + 1, self.top << 16 | u64::from(mode));
    }

    #[inline]
    fn pop(&mut self) -> u16 {
        let mode = self.top as u16;
        (self.depth, self.top) = (self.depth.saturating_sub(1), self.top >> 16);
        if let Some(below) = self.below.as_ref().filter(|below| below.depth == self.depth) {
            *self = Stack::clone(below);
        }
        mode
    }
}

/// A loop, since the recursion that Rust would write overflows on a deep stack. So for `eq`.
impl Drop for Stack {
    #[inline]
    fn drop(&mut self) {
        while let Some(mut piece) = self.below.take().and_then(Shared::into_inner) {
            self.below = piece.below.take();
        }
    }
}

impl PartialEq for Stack {
    fn eq(&self, other: &Stack) -> bool {
        let (mut one, mut other) = (self, other);
        while (one.depth, one.top) == (other.depth, other.top) {
            match (&one.below, &other.below) {
                (Some(a), Some(b)) if !Shared::ptr_eq(a, b) => (one, other) = (a, b),
                _ => return true,
            }
        }
        false
    }
}

impl fmt::Debug for Stack {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.modes()).finish()
    }
}

/// For each mode whose rule for the end of input has run, the least depth of the stack at which it has.
#[derive(Clone, Debug, PartialEq)]
pub struct Depths(Vec<usize>);

impl Endings for Depths {
    const NONE: Self = Depths(Vec::new());

    fn is_due(&mut self, mode: usize, depth: usize) -> bool {
        self.0.resize(self.0.len().max(mode + 1), usize::MAX);
        let least = self.0[mode];
        self.0[mode] = least.min(depth);
        depth < least
    }
}

impl<'s, T: Lexgen<'s> + Extended + HasTheOptionStack> Lexer<'s, T> {
    /// Saves the current mode, and scans the next token in `mode`.
    #[inline]
    pub fn push(&mut self, mode: T::Mode) {
        let cursor = self.steer();
        cursor.stack.push(core::mem::replace(&mut cursor.mode, mode.number()));
    }

    /// Goes back to the mode that was saved last, or to the initial one if none is.
    #[inline]
    pub fn pop(&mut self) {
        let cursor = self.steer();
        cursor.mode = cursor.stack.pop();
    }

    /// The modes that [`push`](Self::push) has saved, bottom first. Its `len` takes constant time.
    pub fn saved_modes(&self) -> impl ExactSizeIterator<Item = T::Mode> + DoubleEndedIterator + use<'s, T> {
        let (mut rest, mut popped) = (self.scanner.cursor.stack.clone(), Vec::new());
        (0..rest.depth()).rev().map(move |from_top| {
            popped.extend((popped.len()..=from_top).map(|_| rest.pop()));
            Numbered::of(popped[from_top])
        })
    }
}
