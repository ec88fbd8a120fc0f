//! Moore's partition refinement. It is quadratic and plain: the reference for Hopcroft's.

use std::collections::HashMap;

use super::Dfa;

/// The number of states in the minimal DFA, the dead one included.
pub fn minimal_size(dfa: &Dfa) -> usize {
    let mut groups = dfa.labels.clone();
    let mut count = 0;
    loop {
        let mut numbers: HashMap<(u32, Vec<u32>), u32> = HashMap::new();
        let refine = |state: u32| {
            let targets = dfa.row(state).iter().map(|&target| groups[target as usize]).collect();
            let fresh = numbers.len() as u32;
            *numbers.entry((groups[state as usize], targets)).or_insert(fresh)
        };
        groups = (0..dfa.size() as u32).map(refine).collect();
        if numbers.len() == count {
            return count;
        }
        count = numbers.len();
    }
}
