//! The bytes that nothing in an NFA tells apart, which share a column of the DFA.

use crate::nfa::{Nfa, END};
use crate::pattern::Neighbour;

pub struct Classes {
    pub of_byte: [u8; 256],
    /// How many columns start before each symbol. A column stands for its lowest byte, so an edge
    /// covers the columns from that of its `low` up to that of `high + 1`.
    pub before: [usize; END as usize + 2],
    /// What each column is to an assertion. The last is the end of input.
    pub neighbours: Vec<Neighbour>,
}

impl Classes {
    pub fn new(nfa: &Nfa) -> Classes {
        let has_looks = nfa.rules.iter().any(|rule| rule.has_looks);
        let neighbour = |byte: usize| Neighbour::of(Some(byte as u8));
        // ASCII is kept apart, since the tables take liberties with bytes that UTF-8 never has.
        let mut groups: [usize; 256] = std::array::from_fn(|byte| {
            byte / 0x80 + if has_looks { 2 * neighbour(byte) as usize } else { 0 }
        });
        // For each group: the last edge that took some of its bytes, and the group that they made.
        let mut splits = vec![((u32::MAX, 0), 0); 2 * Neighbour::ALL.len()];
        for state in 0..nfa.states.len() as u32 {
            for edge in nfa.edges(state) {
                let mut byte = edge.low as usize;
                while byte <= edge.high as usize && byte < groups.len() {
                    let count = splits.len();
                    let split = &mut splits.as_mut_slice()[groups[byte]];
                    if split.0 .0 != state || split.0 .1 != edge.to {
                        *split = ((state, edge.to), count);
                    }
                    groups[byte] = split.1;
                    if groups[byte] == count {
                        splits.push(((u32::MAX, 0), 0));
                    }
                    byte += 1;
                }
            }
        }
        let (mut firsts, mut before) = (Vec::new(), [0; END as usize + 2]);
        let of_byte = std::array::from_fn(|byte| {
            let column =
                firsts.iter().position(|&first| groups[first] == groups[byte]).unwrap_or(firsts.len());
            firsts.extend((column == firsts.len()).then_some(byte));
            before[byte + 1] = firsts.len();
            column as u8
        });
        before[END as usize + 1] = firsts.len() + 1;
        Classes {
            of_byte,
            before,
            neighbours: firsts.into_iter().map(neighbour).chain([Neighbour::Edge]).collect(),
        }
    }
}
