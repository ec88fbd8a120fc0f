//! Backing up in linear time.
//!
//! Reps (1998) remembers each pair of state and offset from which a scan has failed. The same is
//! done here without his table: the states known to fail from one offset are kept as a set, the set
//! is stepped along with each later scan, and a scan stops as soon as its own state is in it.

use super::cursor::Window;
use super::parts::Machine;
use super::source::continues;
use super::tables::{code, Tables};

/// A back-up of at most this many bytes is cheaper to repeat than to remember.
const SHORT: usize = 16;
const FAR: usize = 1024;

/// The result of a careful scan.
pub struct Scan {
    /// The longest match, and where it ends.
    pub code: usize,
    pub end: usize,
    /// How far the automaton lived.
    pub reach: usize,
    /// Whether input that is not at hand could change the result.
    pub open: bool,
}

/// The risky states that lead to no further match from `offset`.
pub struct Doomed<M: Machine> {
    /// 0 when the set is empty.
    offset: usize,
    states: M::States,
}

impl<M: Machine> Clone for Doomed<M> {
    #[inline]
    fn clone(&self) -> Self {
        Doomed { offset: self.offset, states: self.states.clone() }
    }
}

impl<M: Machine> Doomed<M> {
    #[inline]
    pub fn new(machine: &M) -> Self {
        Doomed { offset: 0, states: machine.no_states() }
    }

    #[inline(always)]
    pub fn is_active(&self) -> bool {
        self.offset != 0 && !self.states.as_ref().is_empty()
    }

    /// The word and the bit of a risky state.
    #[inline(always)]
    fn bit(tables: &Tables<'_>, state: usize) -> Option<(usize, u64)> {
        let index = state.checked_sub(tables.risky)? / tables.rows.spacing;
        (index < tables.risky_count).then(|| (index / 64, 1 << (index % 64)))
    }

    /// Steps the set forward to `offset`.
    pub fn advance(&mut self, machine: &M, window: &Window<'_>, offset: usize) {
        let tables = machine.tables();
        while self.offset != 0 && self.offset < offset {
            let old = core::mem::replace(&mut self.states, machine.no_states());
            let (new, mut any) = (self.states.as_mut(), false);
            for (index, mut word) in old.as_ref().iter().copied().enumerate() {
                while word != 0 {
                    let state =
                        tables.risky + (index * 64 + word.trailing_zeros() as usize) * tables.rows.spacing;
                    if let Some((index, bit)) =
                        Self::bit(&tables, tables.rows.step(state, window.bytes, self.offset - window.base))
                    {
                        new[index] |= bit;
                        any = true;
                    }
                    machine.tally(1);
                    word &= word - 1;
                }
            }
            self.offset = if any { self.offset + 1 } else { 0 };
        }
    }

    /// Finds the longest match from `from`, and learns from a long failure after it.
    pub fn scan(&mut self, machine: &M, window: &Window<'_>, from: usize, start: usize) -> Scan {
        let tables = machine.tables();
        let (rows, text, base) = (&tables.rows, window.bytes, window.base);
        self.advance(machine, window, from);
        let mut probe = self.clone();
        let (mut state, mut at) = (start, from);
        let (mut found, mut end, mut end_state) = (code::NONE, from, start);
        let mut open = false;
        loop {
            if at == base + text.len() && !window.complete {
                open = can_grow(&tables, state, window.text);
                break;
            }
            state = rows.step(state, text, at - base);
            if state == 0 {
                break;
            }
            at += 1;
            if rows.code(state) != code::NONE {
                (found, end, end_state) = (rows.code(state), at, state);
            } else if probe.offset != 0 && probe.offset <= at {
                if let Some((index, bit)) = Self::bit(&tables, state) {
                    probe.advance(machine, window, at);
                    if probe.states.as_ref()[index] & bit != 0 {
                        break;
                    }
                }
            }
        }
        machine.tally(at - from + 1);
        // Trailing context, `less` and a dropped peek can leave the set ahead of the token. It cannot
        // step back, so from far enough away it is better learned again.
        if at > end + SHORT && self.offset > end + FAR {
            *self = Self::new(machine);
        }
        let offset = self.offset.max(end + 1);
        if !open && at > end + SHORT && offset <= at {
            let state = (end..offset).fold(end_state, |state, at| rows.step(state, text, at - base));
            machine.tally(offset - end);
            if let Some((index, bit)) = Self::bit(&tables, state) {
                self.advance(machine, window, offset);
                self.states.as_mut()[index] |= bit;
                self.offset = offset;
            }
        }
        Scan { code: found, end, reach: at.min(base + text.len()), open }
    }
}

/// Whether anything can follow a whole character in `state`.
pub fn can_grow(tables: &Tables<'_>, state: usize, text: bool) -> bool {
    let mut bytes = (0..=u8::MAX).filter(|&byte| !(text && continues(byte)));
    tables.rows.step(state, &[], 0) != 0 || bytes.any(|byte| tables.rows.next(state, byte) != 0)
}
