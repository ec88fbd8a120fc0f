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
    Numeric,
    Wide,
}

pub struct Order {
    /// The states that can be reached, to be numbered from 1.
    pub states: Vec<u32>,
    pub looping: usize,
    pub numeric: usize,
    pub wide: usize,
    /// For each wide state: a bound that most of the bytes that leave it are below, and the other three.
    pub exits: Vec<[u8; 4]>,
    /// Every risky state, and the few loops between them that are not.
    pub risky: Range<usize>,
}

impl Order {
    /// `is_certain` says whether a label matches whatever follows.
    pub fn new(dfa: &Dfa, small: bool, is_certain: impl Fn(u32) -> bool) -> Order {
        let risky = risky_states(
            dfa,
            &dfa.labels.iter().map(|&label| label != 0 && is_certain(label)).collect::<Vec<_>>(),
        );
        let kind = |state: u32| match (dfa.row(state).contains(&state), risky[state as usize]) {
            (true, _) if !small && exits(dfa, state).is_some() => Kind::Wide,
            (true, true) => Kind::RiskyLoop,
            (true, false) if !small && is_numeric(dfa, state) => Kind::Numeric,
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
            numeric: first(Kind::Numeric),
            wide: first(Kind::Wide),
            exits: states[first(Kind::Wide) - 1..]
                .iter()
                .filter_map(|&(_, state)| exits(dfa, state))
                .collect(),
            risky: last_risky.map_or(0..0, |index| first(Kind::Risky)..index + 2),
            states: states.into_iter().map(|(_, state)| state).collect(),
        }
    }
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

/// Whether a state loops on the digits, and not on all the letters as that of a name does.
pub(super) fn is_numeric(dfa: &Dfa, state: u32) -> bool {
    let stays = |byte: u8| dfa.step(state, Some(byte)) == state;
    (b'0'..=b'9').all(stays) && !(b'a'..=b'z').all(stays)
}

/// If few bytes leave a state, all of them ASCII: a bound that most are below, and the other three.
fn exits(dfa: &Dfa, state: u32) -> Option<[u8; 4]> {
    let leaves = |byte: &u8| dfa.step(state, Some(*byte)) != state;
    let lowest = (0..=b' ').take_while(leaves).count() as u8;
    let highest: Vec<u8> = (lowest..=u8::MAX).rev().filter(leaves).take(4).collect();
    // A test that is repeated, or for a bound of 0, is one that the compiler drops.
    let at = |index: usize| highest.get(index).or(highest.first()).copied().unwrap_or(0);
    let floor = highest.get(3).map_or(lowest, |byte| byte.saturating_add(1));
    (at(0).is_ascii() && floor <= b'!').then(|| [floor, at(0), at(1), at(2)])
}
