//! Deterministic automata over byte classes.

mod context;
mod hopcroft;
mod interner;
pub mod moore;
mod subset;

pub use context::{Contexts, Cut};
pub use hopcroft::minimize;
pub use subset::{determinize, Accepts, Hit, Subsets};

/// The state that accepts nothing and that nothing leaves.
pub const DEAD: u32 = 0;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dfa {
    /// The column of each byte.
    pub classes: [u8; 256],
    /// One for each byte class, and a last one for the end of input.
    pub columns: usize,
    /// A row of `columns` targets for each state.
    pub next: Vec<u32>,
    /// What each state accepts; 0 is nothing. Minimizing keeps different labels apart.
    pub labels: Vec<u32>,
    /// For each mode, a state for each of [`crate::pattern::Neighbour::STARTS`].
    pub starts: Vec<u32>,
}

impl Dfa {
    /// The number of states, the dead one included.
    pub fn size(&self) -> usize {
        self.labels.len()
    }

    pub fn row(&self, state: u32) -> &[u32] {
        &self.next[state as usize * self.columns..][..self.columns]
    }

    /// The move on a byte, or on the end of input.
    pub fn step(&self, state: u32, byte: Option<u8>) -> u32 {
        let column = byte.map_or(self.columns - 1, |byte| self.classes[usize::from(byte)].into());
        self.next[state as usize * self.columns + column]
    }

    pub fn label(&self, state: u32) -> u32 {
        self.labels[state as usize]
    }

    pub fn mode_starts(&self, mode: usize) -> &[u32] {
        &self.starts[mode * 3..][..3]
    }

    /// The same automaton, accepting other things.
    pub fn relabel(&self, mut label: impl FnMut(u32) -> u32) -> Dfa {
        let labels = self.labels.iter().map(|&old| if old == 0 { 0 } else { label(old) }).collect();
        Dfa { labels, next: self.next.clone(), starts: self.starts.clone(), ..*self }
    }

    /// The live states that `starts` reach, breadth first.
    pub fn reachable(&self, starts: &[u32]) -> Vec<u32> {
        let seen = &mut vec![false; self.size()][..];
        seen[DEAD as usize] = true;
        let mut order = Vec::new();
        let (mut targets, mut done) = (starts, 0);
        loop {
            let mut index = 0;
            while index < targets.len() {
                let target = targets[index];
                if !seen[target as usize] {
                    seen[target as usize] = true;
                    order.push(target);
                }
                index += 1;
            }
            let Some(&state) = order.get(done) else { return order };
            (targets, done) = (self.row(state), done + 1);
        }
    }

    /// The automaton whose states 1, 2, … are those of `order`. `number` gives each old state's new one.
    pub fn rebuild(&self, order: &[u32], number: &[u32]) -> Dfa {
        let mut next = vec![DEAD; (order.len() + 1) * self.columns];
        for (new, &state) in next.chunks_mut(self.columns).skip(1).zip(order) {
            let (old, mut column) = (self.row(state), 0);
            while column < old.len() {
                new[column] = number[old[column] as usize];
                column += 1;
            }
        }
        let labels = [0].into_iter().chain(order.iter().map(|&state| self.label(state))).collect();
        let starts = self.starts.iter().map(|&state| number[state as usize]).collect();
        Dfa { next, labels, starts, ..*self }
    }

    /// Keeps only the states of `order`, numbered from 1 in that order.
    pub fn reorder(&self, order: &[u32]) -> Dfa {
        let mut number = vec![DEAD; self.size()];
        (1..).zip(order).for_each(|(new, &old)| number[old as usize] = new);
        self.rebuild(order, &number)
    }

    /// Merges the byte classes that no state tells apart.
    pub fn merge_classes(&self) -> Dfa {
        let (next, columns) = (&self.next[..], self.columns);
        let mut known = interner::Interner::default();
        let mut kept = Vec::new();
        let mut renamed = Vec::new();
        let cells = &mut vec![DEAD; self.size()][..];
        for column in 0..columns - 1 {
            let mut state = 0;
            while state < cells.len() {
                cells[state] = next[state * columns + column];
                state += 1;
            }
            let (class, is_new) = known.intern(cells);
            kept.extend(is_new.then_some(column));
            renamed.push(class as u8);
        }
        kept.push(columns - 1);
        let kept = &kept[..];
        let mut merged = vec![DEAD; self.size() * kept.len()];
        let (cells, mut at) = (&mut merged[..], 0);
        while at < cells.len() {
            cells[at] = next[at / kept.len() * columns + kept[at % kept.len()]];
            at += 1;
        }
        Dfa {
            classes: self.classes.map(|class| renamed[usize::from(class)]),
            columns: kept.len(),
            next: merged,
            labels: self.labels.clone(),
            starts: self.starts.clone(),
        }
    }
}
