//! The longest match in the full automaton, with backing up in linear time.
//!
//! Reps (1998) remembers each pair of state and offset from which a scan has failed. The same is
//! done here without his table: the states known to fail from one offset are kept as a set, the set
//! is stepped along with each later scan, and a scan stops as soon as its own state is in it.

use super::machine::{continues, Machine, Window};
use super::room::Set;
use super::tables::code;

/// A back-up of at most this many bytes is cheaper to repeat than to remember.
const SHORT: usize = 16;
/// A set that is this far ahead of a token is of no use to it.
const FAR: usize = 1024;

/// How far a scan has got: a state of the full automaton, and the offset of its next byte.
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    pub state: usize,
    pub at: usize,
}

/// What a careful scan found.
#[derive(Clone, Copy, Debug)]
pub struct Longest {
    /// The match, which may be `NONE` or `STARVED`, and where it ends.
    pub code: usize,
    pub end: usize,
    /// How far the automaton lived.
    pub reach: Progress,
}

impl Progress {
    /// Runs on until the automaton dies, and looks only at its last state. `None` if that has no match.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn finish<M: Machine>(self, machine: &M, window: &Window<'_>) -> Option<Longest> {
        let (rows, text) = (machine.tables().rows, window.bytes);
        let (mut state, mut index) = (self.state, self.at - window.base);
        'token: while index < text.len() {
            let mut next = rows.next(state, text[index]);
            // While the state stays, no load waits for the one before it.
            while next == state && next != 0 {
                index += 1;
                let Some(&byte) = text.get(index) else { break 'token };
                next = rows.next(state, byte);
            }
            if next == 0 {
                break;
            }
            (state, index) = (next, index + 1);
        }
        let reach = Progress { state, at: index + window.base };
        machine.tally(reach.at - self.at + 1);
        let code = match index == text.len() {
            true if reach.is_starved(machine, window) => code::STARVED,
            true if rows.step(state, text, index) != 0 => code::NONE,
            _ => machine.admit(rows.code(state), window, reach.at),
        };
        (code != code::NONE).then_some(Longest { code, end: reach.at, reach })
    }

    /// At the end of the window: whether input may follow with which the automaton lives on.
    fn is_starved<M: Machine>(self, machine: &M, window: &Window<'_>) -> bool {
        let rows = machine.tables().rows;
        let mut bytes = (0..=u8::MAX).filter(|&byte| !(window.text && continues(byte)));
        !window.complete
            && (rows.step(self.state, &[], 0) != 0 || bytes.any(|byte| rows.next(self.state, byte) != 0))
    }
}

/// The risky states that lead to no further match from `offset`, which is 0 when there are none.
#[derive(Debug)]
pub struct Failures<'a, M: Machine> {
    pub machine: &'a M,
    pub offset: &'a mut usize,
    pub states: &'a mut M::States,
}

impl<M: Machine> Failures<'_, M> {
    fn is_risky(&self, state: usize) -> bool {
        (1..=self.machine.tables().risky).contains(&state)
    }

    /// Steps the set forward to `offset`.
    pub fn advance(&mut self, window: &Window<'_>, offset: usize) {
        let rows = self.machine.tables().rows;
        while *self.offset != 0 && *self.offset < offset {
            let (old, mut any) = (self.states.clone(), false);
            self.states.clear();
            for (index, mut word) in old.words().iter().copied().enumerate() {
                while word != 0 {
                    let state = 1 + index * 16 + word.trailing_zeros() as usize;
                    let next = rows.step(state, window.bytes, *self.offset - window.base);
                    any |= self.is_risky(next) && self.states.put(next - 1, true);
                    self.machine.tally(1);
                    word &= word - 1;
                }
            }
            *self.offset = if any { *self.offset + 1 } else { 0 };
        }
    }

    /// Finds the longest match from the start of a token, and learns from a long failure after it. For a
    /// long error the scan goes on to the end of its attempt, which is then not scanned again.
    pub fn longest(&mut self, window: &Window<'_>, start: Progress, has_long_errors: bool) -> Longest {
        self.advance(window, start.at);
        let (machine, rows) = (self.machine, self.machine.tables().rows);
        let mut probe = Failures { machine, offset: &mut { *self.offset }, states: &mut self.states.clone() };
        let (mut found, mut last, mut now) = (code::NONE, start, start);
        while found != code::STARVED {
            if now.at == window.end() && now.is_starved(machine, window) {
                found = code::STARVED;
                break;
            }
            match rows.step(now.state, window.bytes, now.at - window.base) {
                0 => break,
                state => now = Progress { state, at: now.at + 1 },
            }
            let code = machine.admit(rows.code(now.state), window, now.at);
            if code != code::NONE {
                (found, last) = (code, now);
            } else if (1..=now.at).contains(probe.offset)
                && (found != code::NONE || !has_long_errors)
                && self.is_risky(now.state)
            {
                probe.advance(window, now.at);
                if probe.states.has(now.state - 1) {
                    break;
                }
            }
        }
        machine.tally(now.at - start.at + 1);
        if found != code::STARVED && now.at > last.at + SHORT {
            self.learn(window, last, now.at);
        }
        Longest { code: found, end: last.at, reach: Progress { at: now.at.min(window.end()), ..now } }
    }

    /// Adds a scan that had got to `last`, and found nothing more up to `reach`.
    fn learn(&mut self, window: &Window<'_>, last: Progress, reach: usize) {
        let rows = self.machine.tables().rows;
        // Trailing context, `less` and a dropped peek can leave the set ahead of the token. It cannot
        // step back, so from far enough away it is better learned again.
        if *self.offset > last.at + FAR {
            *self.offset = 0;
            self.states.clear();
        }
        let offset = (last.at + 1).max(*self.offset);
        if offset <= reach {
            self.machine.tally(offset - last.at);
            let state = (last.at..offset)
                .fold(last.state, |state, at| rows.step(state, window.bytes, at - window.base));
            if self.is_risky(state) {
                self.advance(window, offset);
                self.states.put(state - 1, true);
                *self.offset = offset;
            }
        }
    }
}
