//! Trailing context that varies in length, after a pattern that does too.

use super::tables::{code, Ints, Rows};

/// The longest token in `text[..length]` that leaves a match of the context.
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
