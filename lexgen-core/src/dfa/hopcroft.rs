//! Hopcroft's minimization, with two departures. As in Valmari and Lehtinen's version, it never
//! visits the edges into the dead state. And all the columns from one state to another make one
//! edge, so a splitter divides the states by their sets of columns, not column by column.

use super::interner::Interner;
use super::{Dfa, DEAD};

/// The minimal DFA, with its states in breadth-first order, and the new number of each old state.
/// Each old label is first replaced by `relabel`.
pub fn minimize(dfa: &Dfa, relabel: impl Fn(u32) -> u32) -> (Dfa, Vec<u32>) {
    let labels: Vec<u32> =
        dfa.labels.iter().map(|&label| if label == 0 { 0 } else { relabel(label) }).collect();
    let mut sets = ColumnSets { sets: Interner::default(), words: vec![0; dfa.columns.div_ceil(32)] };
    let incoming = Incoming::new(dfa, &mut sets);
    let mut partition = Partition::new(&labels, incoming.useful(&labels));
    let mut sources = Sources { set_of: vec![NONE; dfa.size()], states: Vec::new() };
    // A new block is always the smaller half, so taking each block once, in order, is the work list.
    let mut splitter = 0;
    while splitter < partition.blocks.len() {
        let Block { start, end, .. } = partition.blocks[splitter];
        let groups = sources.collect(&incoming, &mut sets, &partition.states[start..end]);
        groups.chunk_by(|a, b| a >> 32 == b >> 32).for_each(|group| partition.split(group));
        splitter += 1;
    }

    let mut numbers = vec![DEAD; partition.blocks.len()];
    let mut number = vec![DEAD; dfa.size()];
    let mut order = Vec::new();
    for state in dfa.reachable(&dfa.starts) {
        if let Some(new) = numbers.get_mut(partition.block_of[state as usize] as usize) {
            if *new == DEAD {
                order.push(state);
                *new = order.len() as u32;
            }
            number[state as usize] = *new;
        }
    }
    let mut minimal = dfa.rebuild(&order, &number);
    minimal.labels[1..].iter_mut().zip(&order).for_each(|(label, &state)| *label = labels[state as usize]);
    (minimal, number)
}

const NONE: u32 = u32::MAX;

/// Numbers for sets of columns.
struct ColumnSets {
    sets: Interner,
    words: Vec<u32>,
}

impl ColumnSets {
    fn union(&mut self, one: u32, other: u32) -> u32 {
        let (one, other, words, mut at) =
            (self.sets.get(one), self.sets.get(other), self.words.as_mut_slice(), 0);
        while at < words.len() {
            words[at] = one[at] | other[at];
            at += 1;
        }
        self.sets.intern(words).0
    }
}

#[derive(Clone, Copy)]
struct Edge {
    source: u32,
    columns: u32,
    /// The next edge into the same state.
    next: u32,
}

/// The edges into each live state, as linked lists.
struct Incoming {
    firsts: Vec<u32>,
    edges: Vec<Edge>,
}

impl Incoming {
    fn new(dfa: &Dfa, sets: &mut ColumnSets) -> Incoming {
        let (mut firsts, mut edges) = (vec![NONE; dfa.size()], Vec::new());
        let width = sets.words.len();
        // A row's targets, the place of each among them, and the columns that lead to each.
        let (targets, places) = (&mut vec![DEAD; dfa.columns][..], &mut vec![0; dfa.size()][..]);
        let masks = &mut vec![0; dfa.columns * width][..];
        for source in 1..dfa.size() as u32 {
            let (row, mut column, mut count) = (dfa.row(source), 0, 0);
            while column < row.len() {
                let target = row[column];
                if target != DEAD {
                    let place = &mut places[target as usize];
                    if *place >= count || targets[*place] != target {
                        (*place, targets[count]) = (count, target);
                        count += 1;
                    }
                    masks[*place * width + column / 32] |= 1 << (column % 32);
                }
                column += 1;
            }
            while count > 0 {
                count -= 1;
                let mask = &mut masks[count * width..(count + 1) * width];
                let first = &mut firsts.as_mut_slice()[targets[count] as usize];
                edges.push(Edge { source, columns: sets.sets.intern(mask).0, next: *first });
                *first = edges.len() as u32 - 1;
                column = 0;
                while column < width {
                    mask[column] = 0;
                    column += 1;
                }
            }
        }
        Incoming { firsts, edges }
    }

    /// The states that can reach an accept. The others are as good as dead.
    fn useful(&self, labels: &[u32]) -> Vec<u32> {
        let seen = &mut labels.iter().map(|&label| label != 0).collect::<Vec<_>>()[..];
        let mut found: Vec<u32> = (0..labels.len() as u32).filter(|&state| seen[state as usize]).collect();
        let (edges, mut done) = (self.edges.as_slice(), 0);
        while let Some(&state) = found.get(done) {
            let mut at = self.firsts[state as usize];
            while at != NONE {
                let Edge { source, next, .. } = edges[at as usize];
                if !seen[source as usize] {
                    seen[source as usize] = true;
                    found.push(source);
                }
                at = next;
            }
            done += 1;
        }
        found
    }
}

/// The states with an edge into one block.
struct Sources {
    set_of: Vec<u32>,
    states: Vec<u64>,
}

impl Sources {
    /// Each source, with its set of columns in the upper half, in order.
    fn collect(&mut self, incoming: &Incoming, sets: &mut ColumnSets, block: &[u32]) -> &[u64] {
        let (firsts, edges, set_of) =
            (incoming.firsts.as_slice(), incoming.edges.as_slice(), self.set_of.as_mut_slice());
        self.states.clear();
        for &state in block {
            let mut at = firsts[state as usize];
            while at != NONE {
                let Edge { source, columns, next } = edges[at as usize];
                let set = &mut set_of[source as usize];
                if *set == NONE {
                    self.states.push(source as u64);
                    *set = columns;
                } else {
                    *set = sets.union(*set, columns);
                }
                at = next;
            }
        }
        for entry in &mut self.states {
            let set = &mut set_of[*entry as usize];
            (*entry, *set) = (*entry | (*set as u64) << 32, NONE);
        }
        self.states.sort_unstable_by_key(|entry| entry >> 32);
        &self.states
    }
}

/// A run of [`Partition::states`]. Its first `marked` states have an edge into the splitter.
#[derive(Clone, Copy)]
struct Block {
    start: usize,
    end: usize,
    marked: usize,
}

struct Partition {
    states: Vec<u32>,
    index_of: Vec<usize>,
    block_of: Vec<u32>,
    blocks: Vec<Block>,
    touched: Vec<u32>,
}

impl Partition {
    /// One block for each label.
    fn new(labels: &[u32], mut states: Vec<u32>) -> Partition {
        states.sort_by_key(|&state| labels[state as usize]);
        let (mut index_of, mut block_of) = (vec![0; labels.len()], vec![NONE; labels.len()]);
        let (mut blocks, mut end) = (Vec::new(), 0);
        for group in states.chunk_by(|&a, &b| labels[a as usize] == labels[b as usize]) {
            for &state in group {
                (index_of[state as usize], block_of[state as usize]) = (end, blocks.len() as u32);
                end += 1;
            }
            blocks.push(Block { start: end - group.len(), end, marked: 0 });
        }
        Partition { states, index_of, block_of, blocks, touched: Vec::new() }
    }

    /// Splits each block into the states in the lower halves of `entries`, and the rest.
    fn split(&mut self, entries: &[u64]) {
        let (states, index_of) = (self.states.as_mut_slice(), self.index_of.as_mut_slice());
        let (block_of, blocks) = (self.block_of.as_mut_slice(), self.blocks.as_mut_slice());
        let mut entry = 0;
        while entry < entries.len() {
            let state = entries[entry] as u32 as usize;
            entry += 1;
            let block = &mut blocks[block_of[state] as usize];
            if block.end - block.start == 1 {
                continue;
            }
            if block.marked == 0 {
                self.touched.push(block_of[state]);
            }
            let (from, to) = (index_of[state], block.start + block.marked);
            (states[from], states[to]) = (states[to], state as u32);
            (index_of[states[from] as usize], index_of[state]) = (from, to);
            block.marked += 1;
        }
        while let Some(old) = self.touched.pop() {
            let new = self.blocks.len() as u32;
            let block = &mut self.blocks.as_mut_slice()[old as usize];
            let Block { start, end, marked } = *block;
            let middle = start + marked;
            block.marked = 0;
            let (mut at, end) = if middle == end {
                continue;
            } else if marked <= end - middle {
                block.start = middle;
                (start, middle)
            } else {
                block.end = middle;
                (middle, end)
            };
            self.blocks.push(Block { start: at, end, marked: 0 });
            while at < end {
                block_of[states[at] as usize] = new;
                at += 1;
            }
        }
    }
}
