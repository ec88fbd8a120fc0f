//! The states in which a scan can fail after any distance. The driver remembers failures in those alone.

use crate::dfa::{Dfa, DEAD};

/// The states that can be reached, with the risky ones first, and how many those are. `is_certain` says
/// whether a label matches whatever follows.
pub fn first(dfa: &Dfa, is_certain: impl Fn(u32) -> bool) -> (Vec<u32>, usize) {
    let risky = risky_states(
        dfa,
        &dfa.labels.iter().map(|&label| label != 0 && is_certain(label)).collect::<Vec<_>>(),
    );
    let (order, others): (Vec<u32>, Vec<u32>) =
        dfa.reachable(&dfa.starts).into_iter().partition(|&state| risky[state as usize]);
    ([order.as_slice(), &others].concat(), order.len())
}

/// The states from which a scan can go any distance without a match. They are what is left after
/// taking away, again and again, the states whose every move is to a match or to one taken away.
fn risky_states(dfa: &Dfa, accepts: &[bool]) -> Vec<bool> {
    let mut sources: Vec<Vec<u32>> = vec![Vec::new(); dfa.size()];
    let mut moves = vec![0usize; dfa.size()];
    let mut safe = Vec::new();
    for state in (1..dfa.size() as u32).filter(|&state| !accepts[state as usize]) {
        let (row, mut column) = (dfa.row(state), 0);
        while column < row.len() {
            let target = row[column];
            if target != DEAD && !accepts[target as usize] && (column == 0 || row[column - 1] != target) {
                sources[target as usize].push(state);
                moves[state as usize] += 1;
            }
            column += 1;
        }
        safe.extend((moves[state as usize] == 0).then_some(state));
    }
    while let Some(state) = safe.pop() {
        for &source in &sources[state as usize] {
            moves[source as usize] -= 1;
            safe.extend((moves[source as usize] == 0).then_some(source));
        }
    }
    moves.into_iter().map(|count| count > 0).collect()
}
