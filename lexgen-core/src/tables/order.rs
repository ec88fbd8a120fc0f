//! Numbers the states so that the driver can tell each kind by a comparison.

use std::ops::Range;

use crate::dfa::{Dfa, DEAD};

/// The kinds of state, in the order of their numbers. The risky ones are together, and so are the
/// looping ones and the wide ones.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Plain,
    Risky,
    RiskyLoop,
    Loop,
    Wide,
}

pub struct Order {
    /// The states that can be reached, to be numbered from 1.
    pub states: Vec<u32>,
    pub looping: usize,
    pub wide: usize,
    pub exits: Vec<u8>,
    /// Every risky state, and the few loops between them that are not.
    pub risky: Range<usize>,
}

impl Order {
    pub fn new(dfa: &Dfa, small: bool) -> Order {
        let risky = risky_states(dfa);
        let kind = |state: u32| match (dfa.row(state).contains(&state), risky[state as usize]) {
            (true, _) if !small && exits(dfa, state).is_some() => Kind::Wide,
            (true, true) => Kind::RiskyLoop,
            (true, false) => Kind::Loop,
            (false, true) => Kind::Risky,
            (false, false) => Kind::Plain,
        };
        let mut states: Vec<(Kind, u32)> =
            dfa.reachable(&dfa.starts).into_iter().map(|state| (kind(state), state)).collect();
        states.sort_by_key(|&(kind, _)| kind);
        let first = |kind: Kind| 1 + states.partition_point(|&(other, _)| other < kind);
        let last_risky = states.iter().rposition(|&(_, state)| risky[state as usize]);
        Order {
            looping: first(Kind::RiskyLoop),
            wide: first(Kind::Wide),
            exits: states[first(Kind::Wide) - 1..]
                .iter()
                .filter_map(|&(_, state)| exits(dfa, state))
                .flatten()
                .flat_map(|byte| [byte; 8])
                .collect(),
            risky: last_risky.map_or(0..0, |index| first(Kind::Risky)..index + 2),
            states: states.into_iter().map(|(_, state)| state).collect(),
        }
    }
}

/// The states from which a scan can go any distance without a match. They are what is left after
/// taking away, again and again, the states whose every move is to a match or to one taken away.
fn risky_states(dfa: &Dfa) -> Vec<bool> {
    let labels = dfa.labels.as_slice();
    let mut sources: Vec<Vec<u32>> = vec![Vec::new(); dfa.size()];
    let mut moves = vec![0usize; dfa.size()];
    let mut safe = Vec::new();
    for state in (1..dfa.size() as u32).filter(|&state| labels[state as usize] == 0) {
        let (row, mut column) = (dfa.row(state), 0);
        while column < row.len() {
            let target = row[column];
            if target != DEAD && labels[target as usize] == 0 && (column == 0 || row[column - 1] != target) {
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

/// If few bytes leave a state, all of them ASCII: a bound that most are below, and the other three.
fn exits(dfa: &Dfa, state: u32) -> Option<[u8; 4]> {
    let leaving = (0..=u8::MAX).rev().filter(|&byte| dfa.step(state, Some(byte)) != state);
    let highest: Vec<u8> = leaving.take(4).collect();
    let at = |index: usize| highest.get(index).or(highest.first()).copied().unwrap_or(0);
    let floor = highest.get(3).map_or(0, |byte| byte.saturating_add(1));
    (at(0).is_ascii() && floor <= b'!').then(|| [floor, at(0), at(1), at(2)])
}
