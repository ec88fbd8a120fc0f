//! Direct simulation of the NFA. It is slow and plain: the reference for every faster path.

use super::{Nfa, State, END};
use crate::pattern::Neighbour;

/// Briggs and Torczon's sparse set: it clears at once, and keeps the order of insertion.
struct SparseSet {
    dense: Vec<u32>,
    sparse: Vec<usize>,
}

impl SparseSet {
    fn insert(&mut self, state: u32) -> bool {
        let is_new = self.dense.get(self.sparse[state as usize]) != Some(&state);
        if is_new {
            self.sparse[state as usize] = self.dense.len();
            self.dense.push(state);
        }
        is_new
    }
}

/// A rule that matches, up to `end`. The end of input counts as one byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Match {
    pub rule: usize,
    pub end: usize,
}

pub struct Simulation<'a> {
    nfa: &'a Nfa,
    set: SparseSet,
    /// How far the last search for matches got.
    pub reach: usize,
}

impl<'a> Simulation<'a> {
    pub fn new(nfa: &'a Nfa) -> Self {
        Simulation { nfa, reach: 0, set: SparseSet { dense: Vec::new(), sparse: vec![0; nfa.states.len()] } }
    }

    /// The states that ε-moves reach from `seeds`, the preferred ones first.
    pub fn closure(&mut self, seeds: &[u32], before: Neighbour, after: Option<Neighbour>) -> &[u32] {
        self.closure_within(seeds, before, after, None)
    }

    /// The same where the text on each side is known, which decides look-behind and can settle a lazy rule.
    fn closure_within(
        &mut self,
        seeds: &[u32],
        before: Neighbour,
        after: Option<Neighbour>,
        sides: Option<[&[u8]; 2]>,
    ) -> &[u32] {
        let rest = sides.map(|sides| sides[1]);
        self.set.dense.clear();
        let mut settled = None;
        let mut pending: Vec<u32> = seeds.iter().rev().copied().collect();
        while let Some(state) = pending.pop() {
            let rule = self.nfa.owners[state as usize];
            if settled == Some(rule)
                || sides.is_some_and(|sides| self.nfa.is_barred(state, sides[0]))
                || !self.set.insert(state)
            {
                continue;
            }
            match self.nfa.states[state as usize] {
                State::Look { look, to } if look.holds(before, after) == Some(true) => pending.push(to),
                _ if self.nfa.rules[rule as usize].lazy && self.nfa.accepts(state, rest) => {
                    settled = Some(rule)
                }
                _ => pending.extend(self.nfa.links(state).iter().rev()),
            }
        }
        &self.set.dense
    }

    /// Every match in `text` from `from` on, empty ones too: the longest first, then by rank. `behind`
    /// is the text that stands before them.
    pub fn matches(&mut self, mode: usize, behind: &[u8], text: &[u8], from: usize) -> Vec<Match> {
        let (nfa, mut before) = (self.nfa, Neighbour::of(behind.last().copied()));
        let mut found = Vec::new();
        let mut seeds = nfa.starts[mode].clone();
        for at in from..=text.len() + 1 {
            let byte = text.get(at).copied();
            let rest = Some(text.get(at..).unwrap_or_default());
            let states = self.closure_within(
                &seeds,
                before,
                Some(Neighbour::of(byte)),
                rest.map(|rest| [behind, rest]),
            );
            let accepting = states.iter().filter(|&&state| nfa.accepts(state, rest));
            found.dedup();
            found
                .extend(accepting.map(|&state| Match { rule: nfa.owners[state as usize] as usize, end: at }));
            let symbol = byte.map_or(END, u16::from);
            let edges = states.iter().flat_map(|&state| nfa.edges(state));
            seeds =
                edges.filter(|edge| (edge.low..=edge.high).contains(&symbol)).map(|edge| edge.to).collect();
            (before, self.reach) = (Neighbour::of(byte), at.min(text.len()));
            if seeds.is_empty() {
                break;
            }
        }
        found.sort_by_key(|each| (std::cmp::Reverse(each.end), each.rule));
        found
    }
}
