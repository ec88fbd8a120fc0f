//! The automaton that finds a rule's groups in the text of its token.
//!
//! It is a Pike VM worked out in advance (Laurikari's tagged DFA, with no sharing of registers). A state
//! is a list of threads, the preferred one first, and the moves that turn the last state's registers into
//! theirs. Each thread has a register for each tag.

use std::collections::HashMap;

use super::classes::Classes;
use super::{minimize, Dfa, DEAD};
use crate::limits::Limits;
use crate::nfa::{Builder, Mark, Nfa, State};
use crate::pattern::behind::Behind;
use crate::pattern::guard::Guard;
use crate::pattern::{Neighbour, Pattern};

/// The most registers. They are on the stack while a token is read.
const REGISTERS: usize = 2048;

#[derive(Clone, Debug)]
pub struct Tagged {
    /// It has the starts of one of the lexer's modes, and a label is where a state's list in `moves` starts. The
    /// token's end is a move too, made once more for each start that `after` has before that of the next character.
    pub dfa: Dfa,
    /// The kinds of character after the token, if they matter.
    pub after: Option<Behind>,
    /// Lists of a count and so many pairs: a register, from 1, and the one to copy into it. Register 0
    /// holds the offset. At the end, the first thread's registers are the groups.
    pub moves: Vec<u32>,
    pub registers: usize,
    pub groups: usize,
}

/// What a state is known by.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    /// The text before it, as far as that matters; its threads; and its label.
    Threads(Vec<u8>, Vec<u32>, u32),
    /// Past the token's end: its label, and that of each state after it. The last stays.
    Past(Vec<u32>),
}

/// A state of the NFA, the thread that reached it, and the tags that it passed.
type Path = (u32, usize, Vec<u32>);

impl Tagged {
    /// `behind` is the lexer's. `None` if it passes a limit.
    pub fn new(pattern: &Pattern, groups: usize, behind: &Behind, limits: Limits) -> Option<Tagged> {
        let mut builder = Builder::new(limits);
        builder.tags = true;
        let start = builder.add(&[pattern], false)?;
        let nfa = builder.finish(vec![vec![start]]);
        let (Classes { of_byte: classes, before: symbols, neighbours }, tags) =
            (Classes::new(&nfa), 2 * groups);
        let (columns, has_looks) = (neighbours.len(), nfa.rules[0].has_looks);
        let sample = |side: Neighbour| -> &[u8] { [&b""[..], b"\n", b" ", b"\r", b"a"][side as usize] };
        let sides = [b"\r\r", b"09", b"AZ", b"az", b"__"]
            .map(|&[low, high]| Guard::new(&Pattern::byte_ranges([(low, high)]), false));
        let after =
            Behind::new(nfa.guards.iter().chain(sides.iter().flatten().filter(|_| has_looks))).ok()?;

        let (mut states, mut numbers) =
            (vec![Key::Past(vec![0])], HashMap::from([(Key::Past(vec![0]), DEAD)]));
        let mut number = |key: Key, states: &mut Vec<Key>| {
            *numbers.entry(key).or_insert_with_key(|key| {
                states.push(key.clone());
                states.len() as u32 - 1
            })
        };
        let starts =
            behind.samples().into_iter().map(|text| number(Key::Threads(text, vec![start], 0), &mut states));
        let mut dfa = Dfa {
            classes,
            columns,
            next: Vec::new(),
            labels: Vec::new(),
            starts: starts.collect(),
            befores: behind.starts(),
        };
        let (mut all, mut lists, mut registers) = (vec![0], HashMap::from([(Vec::new(), 0)]), 1 + tags);
        let mut label = |paths: &[Path]| {
            *lists.entry(moves(paths, tags)).or_insert_with_key(|list| {
                all.extend([list.len() as u32].into_iter().chain(list.iter().flatten().copied()));
                (all.len() - 1 - 2 * list.len()) as u32
            })
        };
        let (mut work, mut asks, nexts) = (0, false, after.samples());
        while let Some(key) = states.get(dfa.size()).cloned() {
            let (before, threads, own) = match key {
                Key::Threads(before, threads, own) => (before, threads, own),
                Key::Past(labels) => {
                    dfa.labels.push(labels[0]);
                    dfa.next.resize(dfa.size() * columns - 1, DEAD);
                    dfa.next.push(number(
                        Key::Past(labels[usize::from(labels.len() > 1)..].to_vec()),
                        &mut states,
                    ));
                    continue;
                }
            };
            dfa.labels.push(own);
            let mut row: Vec<Vec<Path>> = vec![Vec::new(); columns - 1];
            for side in Neighbour::ALL.into_iter().take(if has_looks { usize::MAX } else { 1 }) {
                for (state, thread, passed) in closure(&nfa, &threads, &before, side) {
                    for edge in nfa.edges(state) {
                        let covered =
                            symbols[edge.low as usize]..symbols[edge.high as usize + 1].min(columns - 1);
                        for column in covered.filter(|&column| !has_looks || neighbours[column] == side) {
                            row[column].push((edge.to, thread, passed.clone()));
                        }
                    }
                    work += 1;
                }
            }
            for (column, mut paths) in row.into_iter().enumerate() {
                let mut seen = std::collections::HashSet::new();
                paths.retain(|path| seen.insert(path.0));
                registers = registers.max(1 + paths.len() * tags);
                work += 1 + paths.len() * (1 + tags);
                (registers <= REGISTERS && states.len() <= limits.states && work <= limits.work() / 16)
                    .then_some(())?;
                let before = sample(if has_looks { neighbours[column] } else { Neighbour::Other }).to_vec();
                let key = Key::Threads(before, paths.iter().map(|path| path.0).collect(), label(&paths));
                dfa.next.push(if paths.is_empty() { DEAD } else { number(key, &mut states) });
            }

            let last = |next: &Vec<u8>| {
                let paths = closure(&nfa, &threads, &before, Neighbour::of(next.first().copied()));
                paths.into_iter().find(|path| nfa.accepts(path.0, Some(next))).map(|path| label(&[path]))
            };
            let lasts: Vec<Option<u32>> = nexts
                .iter()
                .take(if has_looks || !nfa.guards.is_empty() { usize::MAX } else { 1 })
                .map(last)
                .collect();
            // The token has matched, so no character comes next before which it would not.
            let usual = lasts.iter().flatten().next().copied().unwrap_or(0);
            let is_alike = lasts.iter().flatten().all(|&own| own == usual);
            let labels =
                lasts.iter().take(if is_alike { 1 } else { usize::MAX }).map(|own| own.unwrap_or(usual));
            asks |= !is_alike;
            dfa.next.push(number(Key::Past(labels.collect()), &mut states));
        }
        Some(Tagged {
            dfa: minimize(&dfa, |label| label).0.merge_classes(),
            after: asks.then_some(after),
            moves: all,
            registers,
            groups,
        })
    }

    /// Whether the groups can depend on what stands before the token.
    pub fn looks_behind(&self) -> bool {
        self.dfa.starts.iter().any(|&start| start != self.dfa.starts[0])
    }
}

/// The states with edges or a match that ε-moves reach, the preferred ones first.
fn closure(nfa: &Nfa, threads: &[u32], before: &[u8], after: Neighbour) -> Vec<Path> {
    let mut pending: Vec<Path> =
        threads.iter().enumerate().rev().map(|(thread, &state)| (state, thread, Vec::new())).collect();
    let (mut found, mut seen) = (Vec::new(), std::collections::HashSet::new());
    while let Some((state, thread, mut passed)) = pending.pop() {
        match nfa.states[state as usize] {
            _ if !seen.insert(state) || nfa.is_barred(state, before) => {}
            State::Look { look, to } => pending.extend(
                (look.holds(Neighbour::of(before.last().copied()), Some(after)) == Some(true))
                    .then_some((to, thread, passed)),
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
