//! Deterministic automata over byte classes.

mod classes;
mod context;
mod hopcroft;
mod interner;
#[cfg(feature = "tools")]
pub mod moore;
mod subset;
mod tagged;

use std::collections::HashMap;

pub use context::{Contexts, Cut};
pub use hopcroft::minimize;
pub(crate) use interner::Interner;
pub use subset::{determinize, Accepts, Blame, Hit, Subsets};
pub use tagged::Tagged;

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
    /// For each mode, a state for each of `befores` things that can stand before a token, in the order of
    /// [`crate::pattern::behind::Behind`].
    pub starts: Vec<u32>,
    pub befores: usize,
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
        let column = match byte {
            Some(byte) => self.classes[byte as usize] as usize,
            None => self.columns - 1,
        };
        self.next.as_slice()[state as usize * self.columns + column]
    }

    /// The first of `bytes` in each column, in their order.
    pub fn one_of_each_class(&self, bytes: impl IntoIterator<Item = u8>) -> Vec<u8> {
        let mut seen = [false; 256];
        let is_first =
            |&byte: &u8| !std::mem::replace(&mut seen[usize::from(self.classes[usize::from(byte)])], true);
        bytes.into_iter().filter(is_first).collect()
    }

    pub fn label(&self, state: u32) -> u32 {
        self.labels.as_slice()[state as usize]
    }

    pub fn mode_starts(&self, mode: usize) -> &[u32] {
        &self.starts[mode * self.befores..][..self.befores]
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
    pub fn merge_classes(mut self) -> Dfa {
        // The first column that each is like. Few stay alike for long, so only those are compared.
        let firsts = &mut vec![0; self.columns - 1][..];
        let mut alike: Vec<usize> = (1..firsts.len()).collect();
        for row in self.next.chunks(self.columns) {
            let (columns, mut at) = (alike.as_slice(), 0);
            while at < columns.len() && row[columns[at]] == row[firsts[columns[at]]] {
                at += 1;
            }
            if at < columns.len() {
                let mut groups = HashMap::new();
                (0..firsts.len()).for_each(|column| {
                    firsts[column] = *groups.entry((firsts[column], row[column])).or_insert(column)
                });
                alike.retain(|&column| firsts[column] != column);
            }
        }
        let kept: Vec<usize> = (0..self.columns)
            .filter(|&column| firsts.get(column).is_none_or(|&first| first == column))
            .collect();
        let (kept, cells, mut to) = (kept.as_slice(), self.next.as_mut_slice(), 0);
        for from in (0..cells.len()).step_by(self.columns) {
            let mut at = 0;
            while at < kept.len() {
                cells[to + at] = cells[from + kept[at]];
                at += 1;
            }
            to += at;
        }
        self.next.truncate(to);
        let classes = self
            .classes
            .map(|class| kept.partition_point(|&column| column < firsts[usize::from(class)]) as u8);
        Dfa { classes, columns: kept.len(), ..self }
    }
}
