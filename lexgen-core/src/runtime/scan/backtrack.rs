//! The longest match, with backing up in linear time.
//!
//! Reps (1998) remembers each pair of state and offset from which a scan has failed. The same is
//! done here without his table: the states known to fail from one offset are kept as a set, the set
//! is stepped along with each later scan, and a scan stops as soon as its own state is in it.

use super::machine::{continues, Machine, Window};
use super::tables::{code, Tables};

/// A back-up of at most this many bytes is cheaper to repeat than to remember.
const SHORT: usize = 16;
/// A set that is this far ahead of a token is of no use to it.
const FAR: usize = 1024;

/// What a careful scan found.
#[derive(Debug)]
pub struct Longest {
    /// The match, which may be `NONE` or `STARVED`, and where it ends.
    pub code: usize,
    pub end: usize,
    /// How far the automaton lived.
    pub reach: usize,
}

/// The risky states that lead to no further match from `offset`, which is 0 when there are none.
#[derive(Debug)]
pub struct Failures<'a, M: Machine> {
    pub machine: &'a M,
    pub offset: &'a mut usize,
    pub states: &'a mut M::States,
}

/// The word and the bit of a risky state.
#[inline(always)]
fn bit(tables: &Tables<'_>, state: usize) -> Option<(usize, u16)> {
    let index = state.checked_sub(tables.risky)? / tables.rows.spacing;
    (index < tables.risky_count).then(|| (index / 16, 1 << (index % 16)))
}

impl<M: Machine> Failures<'_, M> {
    /// Steps the set forward to `offset`.
    pub fn advance(&mut self, window: &Window<'_>, offset: usize) {
        let tables = self.machine.tables();
        while *self.offset != 0 && *self.offset < offset {
            let old = core::mem::replace(self.states, self.machine.zeros().0);
            let (new, mut any) = (self.states.as_mut(), false);
            for (index, mut word) in old.as_ref().iter().copied().enumerate() {
                while word != 0 {
                    let state =
                        tables.risky + (index * 16 + word.trailing_zeros() as usize) * tables.rows.spacing;
                    let next = tables.rows.step(state, window.bytes, *self.offset - window.base);
                    if let Some((index, bit)) = bit(&tables, next) {
                        new[index] |= bit;
                        any = true;
                    }
                    self.machine.tally(1);
                    word &= word - 1;
                }
            }
            *self.offset = if any { *self.offset + 1 } else { 0 };
        }
    }

    /// Finds the longest match from `from`, and learns from a long failure after it.
    pub fn longest(&mut self, window: &Window<'_>, from: usize, start: usize) -> Longest {
        let (machine, tables) = (self.machine, self.machine.tables());
        let (rows, text, base) = (&tables.rows, window.bytes, window.base);
        self.advance(window, from);
        let mut probe = Failures { machine, offset: &mut { *self.offset }, states: &mut self.states.clone() };
        let (mut state, mut at) = (start, from);
        let (mut found, mut end, mut end_state) = (code::NONE, from, start);
        while found != code::STARVED {
            if at == base + text.len() && !window.complete {
                found = if can_grow(&tables, state, window.text) { code::STARVED } else { found };
                break;
            }
            state = rows.step(state, text, at - base);
            if state == 0 {
                break;
            }
            at += 1;
            let code = machine.admit(rows.code(state), window, at);
            if code != code::NONE {
                (found, end, end_state) = (code, at, state);
            } else if (1..=at).contains(probe.offset) && (found != code::NONE || !tables.long_errors) {
                // A long error goes on to the end of its attempt, which is then not scanned again.
                if let Some((index, bit)) = bit(&tables, state) {
                    probe.advance(window, at);
                    if probe.states.as_ref()[index] & bit != 0 {
                        break;
                    }
                }
            }
        }
        machine.tally(at - from + 1);
        if found != code::STARVED && at > end + SHORT {
            self.learn(window, end_state, end, at);
        }
        Longest { code: found, end, reach: at.min(base + text.len()) }
    }

    /// Adds a scan that was in `state` at `end`, and found nothing more up to `reach`.
    fn learn(&mut self, window: &Window<'_>, state: usize, end: usize, reach: usize) {
        let tables = self.machine.tables();
        // Trailing context, `less` and a dropped peek can leave the set ahead of the token. It cannot
        // step back, so from far enough away it is better learned again.
        if *self.offset > end + FAR {
            (*self.offset, *self.states) = (0, self.machine.zeros().0);
        }
        let offset = (end + 1).max(*self.offset);
        if offset <= reach {
            let step = |state: usize, at: usize| tables.rows.step(state, window.bytes, at - window.base);
            self.machine.tally(offset - end);
            if let Some((index, bit)) = bit(&tables, (end..offset).fold(state, step)) {
                self.advance(window, offset);
                self.states.as_mut()[index] |= bit;
                *self.offset = offset;
            }
        }
    }
}

/// Whether anything can follow a whole character in `state`.
pub fn can_grow(tables: &Tables<'_>, state: usize, text: bool) -> bool {
    let mut bytes = (0..=u8::MAX).filter(|&byte| !(text && continues(byte)));
    tables.rows.step(state, &[], 0) != 0 || bytes.any(|byte| tables.rows.next(state, byte) != 0)
}
