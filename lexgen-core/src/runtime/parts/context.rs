//! What looks past a token by an automaton of its own: look-ahead, and trailing context that has to be
//! searched for.

use super::super::scan::{code, column, Ints, Rows, Tables, Window};

/// The longest token in `text[..length]` that leaves a match of the context, where both vary in length.
///
/// Two scans take turns at lowering a bound until both accept there: the context's, backwards from
/// the end, and the token's, forwards from the start. One turn of each is usual, and no heap is needed.
pub fn split(rows: &Rows<'_>, starts: &Ints<'_>, pair: usize, text: &[u8], length: usize) -> usize {
    let (mut tail, mut at) = (starts.get(pair * 2 + 1), length);
    let mut bound = length.min(text.len());
    loop {
        while at > bound || (at > 0 && rows.code(tail) == code::NONE) {
            at -= 1;
            tail = rows.step(tail, text, at);
        }
        let mut head = starts.get(pair * 2);
        bound = 0;
        for (index, &byte) in text[..at].iter().enumerate() {
            head = rows.next(head, byte);
            if rows.code(head) != code::NONE {
                bound = index + 1;
            }
        }
        if bound == at {
            return at;
        }
    }
}

/// The first match of a state with the code `found` whose look-ahead holds at `at`. For each look-ahead,
/// `guards` has the start of an automaton for its class, and 1 if the next character must not be in it.
#[inline]
pub fn admit(
    tables: &Tables<'_>,
    rows: &Rows<'_>,
    guards: &Ints<'_>,
    mut found: usize,
    window: &Window<'_>,
    at: usize,
) -> usize {
    while found >= tables.indirect {
        let Some(guard) = tables.about(found, column::GUARD).checked_sub(1) else { break };
        let (mut state, mut index) =
            (guards.get(guard * 2), at - tables.about(found, column::LATE) - window.base);
        while state != 0 && rows.code(state) == code::NONE {
            if index >= window.bytes.len() && !window.complete {
                return code::STARVED;
            }
            (state, index) = (rows.step(state, window.bytes, index), index + 1);
        }
        if (state == 0) == (guards.get(guard * 2 + 1) == 1) {
            break;
        }
        found = tables.about(found, column::NEXT);
    }
    found
}
