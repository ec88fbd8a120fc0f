//! Hopcroft's minimization. As in Valmari and Lehtinen's version, it never visits the edges into
//! the dead state, which are most of a lexer's table.

use super::{Dfa, DEAD};

/// The minimal DFA, with its states in breadth-first order, and the new number of each old state.
pub fn minimize(dfa: &Dfa) -> (Dfa, Vec<u32>) {
    let incoming = Incoming::new(dfa);
    let mut partition = Partition::new(dfa, incoming.useful(dfa));
    let mut by_column = ByColumn { heads: vec![NONE; dfa.columns], entries: Vec::new(), used: Vec::new() };
    // A new block is always the smaller half, so taking each block once, in order, is the work list.
    let mut splitter = 0;
    while splitter < partition.blocks.len() {
        let Block { start, end, .. } = partition.blocks[splitter];
        by_column.collect(&incoming, &partition.states[start..end]);
        while let Some(column) = by_column.used.pop() {
            partition.split(&by_column.entries, std::mem::replace(&mut by_column.heads[column], NONE));
        }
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
    (dfa.rebuild(&order, &number), number)
}

const NONE: u32 = u32::MAX;

/// The edges into each live state.
struct Incoming {
    offsets: Vec<usize>,
    sources: Vec<u32>,
    columns: Vec<u16>,
}

impl Incoming {
    fn new(dfa: &Dfa) -> Incoming {
        let next = dfa.next.as_slice();
        let mut offsets = vec![0; dfa.size() + 1];
        let (ends, mut cell) = (offsets.as_mut_slice(), 0);
        while cell < next.len() {
            ends[next[cell] as usize] += 1;
            cell += 1;
        }
        ends[DEAD as usize] = 0;
        (1..ends.len()).for_each(|state| ends[state] += ends[state - 1]);
        let (mut sources, mut columns) = (vec![0; ends[dfa.size()]], vec![0; ends[dfa.size()]]);
        let (source_of, column_of) = (sources.as_mut_slice(), columns.as_mut_slice());
        // Filling each list from its end leaves `offsets` at the starts.
        while cell > 0 {
            cell -= 1;
            if next[cell] != DEAD {
                let at = &mut ends[next[cell] as usize];
                *at -= 1;
                source_of[*at] = (cell / dfa.columns) as u32;
                column_of[*at] = (cell % dfa.columns) as u16;
            }
        }
        Incoming { offsets, sources, columns }
    }

    /// The states that can reach an accept. The others are as good as dead.
    fn useful(&self, dfa: &Dfa) -> Vec<u32> {
        let seen = &mut dfa.labels.iter().map(|&label| label != 0).collect::<Vec<_>>()[..];
        let mut found: Vec<u32> = (0..dfa.size() as u32).filter(|&state| seen[state as usize]).collect();
        let (sources, mut done) = (self.sources.as_slice(), 0);
        while let Some(&state) = found.get(done) {
            let (mut at, end) = (self.offsets[state as usize], self.offsets[state as usize + 1]);
            while at < end {
                if !seen[sources[at] as usize] {
                    seen[sources[at] as usize] = true;
                    found.push(sources[at]);
                }
                at += 1;
            }
            done += 1;
        }
        found
    }
}

/// The sources of the edges into one block, as a linked list for each column.
struct ByColumn {
    heads: Vec<u32>,
    /// A source, and the next entry of its list.
    entries: Vec<(u32, u32)>,
    used: Vec<usize>,
}

impl ByColumn {
    fn collect(&mut self, incoming: &Incoming, states: &[u32]) {
        let (offsets, sources, columns) =
            (&incoming.offsets[..], &incoming.sources[..], &incoming.columns[..]);
        let total = states.iter().map(|&state| offsets[state as usize + 1] - offsets[state as usize]).sum();
        if total > self.entries.len() {
            self.entries.resize(total, (0, NONE));
        }
        let (heads, entries, mut count) = (self.heads.as_mut_slice(), self.entries.as_mut_slice(), 0);
        for &state in states {
            let mut at = offsets[state as usize];
            while at < offsets[state as usize + 1] {
                let column = columns[at] as usize;
                if heads[column] == NONE {
                    self.used.push(column);
                }
                entries[count] = (sources[at], heads[column]);
                heads[column] = count as u32;
                count += 1;
                at += 1;
            }
        }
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
    fn new(dfa: &Dfa, mut states: Vec<u32>) -> Partition {
        let labels = dfa.labels.as_slice();
        states.sort_by_key(|&state| labels[state as usize]);
        let (mut index_of, mut block_of) = (vec![0; dfa.size()], vec![NONE; dfa.size()]);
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

    /// Splits each block into the states on the list that starts at `entry`, and the rest.
    fn split(&mut self, entries: &[(u32, u32)], mut entry: u32) {
        let (states, index_of) = (self.states.as_mut_slice(), self.index_of.as_mut_slice());
        let (block_of, blocks) = (self.block_of.as_mut_slice(), self.blocks.as_mut_slice());
        while entry != NONE {
            let state = entries[entry as usize].0 as usize;
            entry = entries[entry as usize].1;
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
