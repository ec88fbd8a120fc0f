//! The automaton that finds a rule's groups in the text of its token.
//!
//! It is a Pike VM worked out in advance (Laurikari's tagged DFA, with no sharing of registers). A state
//! is a list of threads, the preferred one first. Each thread has a register for each tag, and each edge
//! has the moves that turn the old threads' registers into the new ones'.

use std::collections::HashMap;

use super::classes::Classes;
use crate::limits::Limits;
use crate::nfa::{Builder, Mark, Nfa, State};
use crate::pattern::{Neighbour, Pattern};

/// The most registers. They are on the stack while a token is read.
const REGISTERS: usize = 2048;

#[derive(Clone, Debug)]
pub struct Tagged {
    pub classes: [u8; 256],
    /// One for each byte class, and a last one for the end of the token. The first state is the start.
    pub columns: usize,
    pub next: Vec<u32>,
    /// For each edge, where its list in `moves` starts.
    pub actions: Vec<u32>,
    /// Lists of a count and so many pairs: a register, from 1, and the one to copy into it. Register 0
    /// holds the offset. At the end, the first thread's registers are the groups.
    pub moves: Vec<u32>,
    pub registers: usize,
}

/// A state of the NFA, the thread that reached it, and the tags that it passed.
type Path = (u32, usize, Vec<u32>);

impl Tagged {
    /// `None` if it passes a limit.
    pub fn new(pattern: &Pattern, groups: usize, limits: Limits) -> Option<Tagged> {
        let mut builder = Builder::new(limits);
        builder.tags = true;
        let start = builder.add(&[pattern], false)?;
        let nfa = builder.finish(vec![vec![start]]);
        let (Classes { of_byte: classes, before: symbols, neighbours }, tags) =
            (Classes::new(&nfa), 2 * groups);
        let columns = neighbours.len();
        let mut tagged = Tagged {
            classes,
            columns,
            next: Vec::new(),
            actions: Vec::new(),
            moves: vec![0],
            registers: 1 + tags,
        };
        let mut states = vec![(Neighbour::Edge as usize, vec![start])];
        let (mut numbers, mut lists, mut work) = (HashMap::new(), HashMap::from([(Vec::new(), 0)]), 0);
        while let Some((before, threads)) = states.get(tagged.next.len() / columns).cloned() {
            let has_looks = nfa.rules[0].has_looks;
            let close = |after: Option<Neighbour>| closure(&nfa, &threads, Neighbour::ALL[before], after);
            let mut row: Vec<Vec<Path>> = vec![Vec::new(); columns];
            for after in Neighbour::ALL.into_iter().take(if has_looks { usize::MAX } else { 1 }) {
                for (state, thread, passed) in close(Some(after)) {
                    for edge in nfa.edges(state) {
                        let covered =
                            symbols[edge.low as usize]..symbols[edge.high as usize + 1].min(columns - 1);
                        for column in covered.filter(|&column| !has_looks || neighbours[column] == after) {
                            row[column].push((edge.to, thread, passed.clone()));
                        }
                    }
                    work += 1;
                }
            }
            // What follows the token is not looked at, so an assertion that fails on its text alone is let pass.
            let ends = |path: &Path, is_strict: bool| match nfa.states[path.0 as usize] {
                State::Guarded { allowed, .. } => allowed & 1 == 1 || !is_strict,
                state => state == State::Accept,
            };
            let last = close(Some(Neighbour::Edge)).into_iter().find(|path| ends(path, true));
            row[columns - 1].extend(last.or_else(|| close(None).into_iter().find(|path| ends(path, false))));

            for (column, mut paths) in row.into_iter().enumerate() {
                let mut seen = std::collections::HashSet::new();
                paths.retain(|path| seen.insert(path.0));
                tagged.registers = tagged.registers.max(1 + paths.len() * tags);
                work += 1 + paths.len() * (1 + tags);
                (tagged.registers <= REGISTERS
                    && states.len() <= limits.states
                    && work <= limits.work() / 16)
                    .then_some(())?;
                let before = if has_looks { neighbours[column] } else { Neighbour::Edge } as usize;
                let key = (before, paths.iter().map(|path| path.0).collect::<Vec<_>>());
                tagged.next.push(*numbers.entry(key).or_insert_with_key(|key| {
                    states.push(key.clone());
                    states.len() as u32 - 1
                }));
                tagged.actions.push(*lists.entry(moves(&paths, tags)).or_insert_with_key(|list| {
                    tagged
                        .moves
                        .extend([list.len() as u32].into_iter().chain(list.iter().flatten().copied()));
                    (tagged.moves.len() - 1 - 2 * list.len()) as u32
                }));
            }
        }
        Some(tagged)
    }
}

/// The states with edges or a match that ε-moves reach, the preferred ones first. With no `after`,
/// every assertion holds.
fn closure(nfa: &Nfa, threads: &[u32], before: Neighbour, after: Option<Neighbour>) -> Vec<Path> {
    let mut pending: Vec<Path> =
        threads.iter().enumerate().rev().map(|(thread, &state)| (state, thread, Vec::new())).collect();
    let (mut found, mut seen) = (Vec::new(), std::collections::HashSet::new());
    while let Some((state, thread, mut passed)) = pending.pop() {
        match nfa.states[state as usize] {
            _ if !seen.insert(state) => {}
            State::Look { look, to } => pending.extend(
                (after.is_none() || look.holds(before, after) == Some(true)).then_some((to, thread, passed)),
            ),
            State::Mark { mark: Mark::Tag(tag), to } => {
                passed.push(tag);
                pending.push((to, thread, passed));
            }
            State::Split { .. } | State::Mark { .. } => {
                pending.extend(nfa.links(state).iter().rev().map(|&to| (to, thread, passed.clone())))
            }
            _ => found.push((state, thread, passed)),
        }
    }
    found
}

/// The moves for the threads of `paths`, in an order in which none overwrites what a later one reads. The
/// threads keep their order, so those that move back are copied from the last, and the others from the first.
fn moves(paths: &[Path], tags: usize) -> Vec<[u32; 2]> {
    let register = |thread: usize, tag: usize| (1 + thread * tags + tag) as u32;
    let back = paths.iter().enumerate().rev().filter(|(new, path)| path.1 < *new);
    let forward = paths.iter().enumerate().filter(|(new, path)| path.1 > *new);
    let copies = back.chain(forward).flat_map(|(new, (_, old, passed))| {
        (0..tags)
            .filter(|&tag| !passed.contains(&(tag as u32)))
            .map(move |tag| [register(new, tag), register(*old, tag)])
    });
    let sets = paths
        .iter()
        .enumerate()
        .flat_map(|(new, path)| path.2.iter().map(move |&tag| [register(new, tag as usize), 0]));
    copies.chain(sets).collect()
}
