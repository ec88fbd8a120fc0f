//! Row displacement (Tarjan and Yao), with each row stored as its difference from a shared one.
//!
//! flex follows a chain of such defaults. Here there is one step, so a lookup takes bounded time.

use super::Numbers;

/// A row is tried against this many of the shared rows that were used last.
const CANDIDATES: usize = 6;
/// How far behind the last slot a row looks for gaps. The bound keeps packing linear.
const SEARCH: usize = 512;

/// The data behind the driver's `Packed`.
#[derive(Clone, Debug)]
pub struct Packed {
    pub shared: Numbers,
    pub bases: Numbers,
    pub owners: Numbers,
    pub values: Numbers,
}

/// Returns the shared rows and the differences. `row` writes a state's cells; those before
/// `targets` are states.
pub fn pack(
    states: usize,
    columns: usize,
    targets: usize,
    row: impl Fn(u32, &mut [u32]),
) -> (Vec<u32>, Packed) {
    let mut shared_rows = vec![0; columns];
    let mut recent: Vec<usize> = Vec::new();
    // The shared row that is a copy of each state's own, once there is one.
    let mut copy_of = vec![0; states];
    let mut slots =
        Slots { owners: vec![0; columns], values: vec![0; columns], first_free: 0, differing: Vec::new() };
    let (mut shared, mut bases) = (vec![0], vec![0]);
    let (cells, other) = (&mut vec![0; columns][..], &mut vec![0; columns][..]);
    for state in 1..states as u32 {
        row(state, cells);
        // A keyword's state is nearly that of the identifier that most of its moves go to.
        let common = majority(&cells[..targets]) as usize;
        let (mut cost, mut index) = (usize::MAX, 0);
        for &candidate in [copy_of[common], 0].iter().chain(&recent) {
            (cost, index) =
                (cost, index).min((distance(cells, &shared_rows[candidate * columns..]), candidate));
            if cost <= 2 {
                break;
            }
        }
        if cost * 4 > columns {
            row(common as u32, other);
            index = shared_rows.len() / columns;
            if copy_of[common] == 0 && distance(cells, other) * 4 <= columns {
                copy_of[common] = index;
                shared_rows.extend_from_slice(other);
            } else {
                shared_rows.extend_from_slice(cells);
            }
        }
        if index != 0 && recent.first() != Some(&index) {
            recent.retain(|&old| old != index);
            recent.insert(0, index);
            recent.truncate(CANDIDATES);
        }
        shared.push(index as u32);
        bases.push(slots.place(state, cells, &shared_rows[index * columns..]) as u32);
    }
    let [shared, bases, owners, values] =
        [shared, bases, slots.owners, slots.values].map(|list| Numbers::of(&list));
    (shared_rows, Packed { shared, bases, owners, values })
}

fn distance(cells: &[u32], other: &[u32]) -> usize {
    let (mut count, mut column) = (0, 0);
    while column < cells.len() {
        count += (cells[column] != other[column]) as usize;
        column += 1;
    }
    count
}

/// Boyer and Moore's vote among the live targets.
fn majority(cells: &[u32]) -> u32 {
    let (mut leader, mut lead, mut column) = (0, 0, 0);
    while column < cells.len() {
        match cells[column] {
            0 => {}
            target if lead == 0 => (leader, lead) = (target, 1),
            target if target == leader => lead += 1,
            _ => lead -= 1,
        }
        column += 1;
    }
    leader
}

/// A free slot belongs to the dead state and holds 0, which is right for any of that state's cells.
struct Slots {
    owners: Vec<u32>,
    values: Vec<u32>,
    first_free: usize,
    differing: Vec<usize>,
}

impl Slots {
    /// Stores the cells that differ from `shared` at the first base where they fit.
    fn place(&mut self, state: u32, cells: &[u32], shared: &[u32]) -> usize {
        let (differing, mut column) = (&mut self.differing, 0);
        differing.clear();
        while column < cells.len() {
            if cells[column] != shared[column] {
                differing.push(column);
            }
            column += 1;
        }
        let (differing, owners) = (differing.as_slice(), self.owners.as_slice());
        let Some(&first) = differing.first() else { return 0 };
        self.first_free = self.first_free.max(owners.len().saturating_sub(SEARCH));
        while self.first_free < owners.len() && owners[self.first_free] != 0 {
            self.first_free += 1;
        }
        let (mut base, mut fitted) = (self.first_free.saturating_sub(first), 0);
        while fitted < differing.len() {
            let slot = base + differing[fitted];
            (base, fitted) =
                if slot < owners.len() && owners[slot] != 0 { (base + 1, 0) } else { (base, fitted + 1) };
        }
        let length = owners.len().max(base + cells.len());
        self.owners.resize(length, 0);
        self.values.resize(length, 0);
        for &column in differing {
            (self.owners[base + column], self.values[base + column]) = (state, cells[column]);
        }
        base
    }
}
