//! A minimal DFA over whole characters, in which what a state accepts may depend on the next symbol.
//!
//! That one form covers look-ahead, word boundaries and `$`, however the DFA over bytes deals with each.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::sets::{self, Set};
use crate::dfa::{minimize, Dfa, DEAD};
use crate::pattern::guard::Guard;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Automaton {
    /// The symbols of each column, in the order that they read best. The last is the end of input.
    pub alphabet: Vec<Set>,
    /// Its states are numbered breadth first, its labels index `accepts`, and its byte classes mean nothing.
    pub dfa: Dfa,
    /// For each label, the outcome before each column's symbols. Outcome 0 is no match.
    pub accepts: Vec<Vec<u32>>,
}

impl Automaton {
    /// `outcome` takes the labels of a state and of the state a byte later, and the next character's bytes.
    /// It gives what matches there, and whether that makes every shorter match needless.
    pub fn from_bytes(
        dfa: &Dfa,
        bytes: bool,
        guards: &[Guard],
        mut outcome: impl FnMut(u32, u32, &[u8]) -> (u32, bool),
    ) -> Automaton {
        let alphabet = alphabet(dfa, bytes, guards);
        let samples: Vec<Vec<u8>> = alphabet.iter().map(|set| sets::encode(set[0].0, bytes)).collect();
        let (mut states, mut numbers) = (vec![DEAD], vec![None; dfa.size()]);
        numbers[DEAD as usize] = Some(DEAD);
        let mut number = |state: u32, states: &mut Vec<u32>| {
            *numbers[state as usize].get_or_insert_with(|| {
                states.push(state);
                states.len() as u32 - 1
            })
        };
        let starts = dfa.starts.iter().map(|&start| number(start, &mut states)).collect();
        let (mut next, mut cells, mut known) = (Vec::new(), Vec::new(), HashMap::new());
        while let Some(&state) = states.get(next.len() / samples.len()) {
            for (column, sample) in samples.iter().enumerate() {
                let after = dfa.step(state, sample.first().copied());
                next.push(number(
                    sample.iter().skip(1).fold(after, |state, &byte| dfa.step(state, Some(byte))),
                    &mut states,
                ));
                let key = (dfa.label(state), dfa.label(after), if guards.is_empty() { 0 } else { column });
                cells.push(*known.entry(key).or_insert_with(|| outcome(key.0, key.1, sample)));
            }
        }

        // What a state accepts before a symbol that leads to a longer match anyway makes no difference.
        let columns = alphabet.len();
        let is_sure: Vec<bool> = cells.chunks(columns).map(|row| row.iter().all(|cell| cell.1)).collect();
        let rows = cells.chunks(columns).zip(next.chunks(columns)).map(|(row, targets)| {
            let matters = |column: &usize| !is_sure[targets[*column] as usize];
            let highest = (0..columns).filter(matters).max_by_key(|&column| alphabet[column].last());
            let usual = highest.map_or(0, |column| row[column].0);
            (0..columns).map(|column| if matters(&column) { row[column].0 } else { usual }).collect()
        });
        let rows = rows.collect();
        Automaton::new(alphabet, next, rows, starts, dfa.befores)
    }

    /// The canonical form of any automaton whose state 0 is dead. `rows` has each state's outcomes.
    pub fn new(
        alphabet: Vec<Set>,
        next: Vec<u32>,
        rows: Vec<Vec<u32>>,
        starts: Vec<u32>,
        befores: usize,
    ) -> Automaton {
        let columns = alphabet.len();
        let (accepts, labels) = intern(rows, columns);
        let dfa =
            minimize(&Dfa { classes: [0; 256], columns, next, labels, starts, befores }, |label| label).0;
        let states = dfa.reachable(&dfa.starts);

        // Columns that nothing tells apart become one.
        let mut groups: HashMap<Vec<(u32, u32)>, Vec<usize>> = HashMap::new();
        let rows: Vec<(&[u32], &[u32])> =
            states.iter().map(|&state| (dfa.row(state), &accepts[dfa.label(state) as usize][..])).collect();
        for column in 0..columns - 1 {
            let cell = |(next, outcomes): &(&[u32], &[u32])| (next[column], outcomes[column]);
            groups.entry(rows.iter().map(cell).collect()).or_default().push(column);
        }
        let joined = |group: Vec<usize>| {
            (sets::union(group.iter().flat_map(|&column| alphabet[column].clone())), group[0])
        };
        let mut kept: Vec<(Set, usize)> =
            groups.into_values().chain([vec![columns - 1]]).map(joined).collect();
        kept.sort_by_cached_key(|(set, _)| sets::example(set));
        let narrow = |row: &[u32]| kept.iter().map(|&(_, column)| row[column]).collect::<Vec<u32>>();
        let dfa =
            Dfa { columns: kept.len(), next: dfa.next.chunks(columns).flat_map(narrow).collect(), ..dfa };
        let dfa = dfa.reorder(&dfa.reachable(&dfa.starts));
        let (accepts, labels) =
            intern(dfa.labels.iter().map(|&label| narrow(&accepts[label as usize])), kept.len());
        Automaton {
            alphabet: kept.into_iter().map(|(set, _)| set).collect(),
            dfa: Dfa { labels, ..dfa },
            accepts,
        }
    }

    /// Numbers the outcomes as they first appear, and returns the old number of each.
    pub fn renumber_outcomes(&mut self) -> Vec<u32> {
        let (mut order, mut numbers) = (Vec::new(), HashMap::new());
        for outcome in self.accepts.iter_mut().flatten() {
            *outcome = *numbers.entry(*outcome).or_insert_with(|| {
                order.push(*outcome);
                order.len() as u32 - 1
            });
        }
        order
    }

    /// The column of a symbol, if it is one of this automaton's.
    pub fn column(&self, symbol: u32) -> Option<usize> {
        self.alphabet.iter().position(|set| sets::contains(set, symbol))
    }

    pub fn outcomes(&self, state: u32) -> &[u32] {
        &self.accepts[self.dfa.label(state) as usize]
    }
}

/// The distinct rows, the first of which has no outcome; and the number of each row.
fn intern(rows: impl IntoIterator<Item = Vec<u32>>, columns: usize) -> (Vec<Vec<u32>>, Vec<u32>) {
    let (mut distinct, mut known) = (vec![vec![0; columns]], HashMap::from([(vec![0; columns], 0)]));
    let numbers = rows.into_iter().map(|row| {
        *known.entry(row).or_insert_with_key(|row| {
            distinct.push(row.clone());
            distinct.len() as u32 - 1
        })
    });
    let numbers = numbers.collect();
    (distinct, numbers)
}

/// The symbols in classes that no state or guard tells apart.
fn alphabet(dfa: &Dfa, bytes: bool, guards: &[Guard]) -> Vec<Set> {
    let class = |byte: u8| u32::from(dfa.classes[usize::from(byte)]);
    let mut functions = vec![(0..=if bytes { 0xff } else { 0x7f })
        .map(|byte| (u32::from(byte), class(byte)))
        .collect::<Vec<_>>()];
    functions.extend(guards.iter().map(|guard| sets::membership(&sets::of_class(&guard.class))));
    if !bytes {
        // The first character that each lead byte starts, less the bits of the others; and how many those are.
        let leads = (0xc2..=0xf4u8).map(|lead| {
            let more = lead.leading_ones() - 1;
            (lead, u32::from(lead & (0x3f >> more)) << (6 * more), more)
        });
        let least = |more: u32| [0, 0x80, 0x800, 0x1_0000][more as usize];
        functions[0]
            .extend(leads.clone().map(|(lead, first, more)| (first.max(least(more)), class(lead) + 0x100)));
        let (mut known, mut seen) = (HashMap::new(), HashSet::new());
        for state in 1..dfa.size() as u32 {
            let targets: Vec<u32> = leads.clone().map(|(lead, ..)| dfa.step(state, Some(lead))).collect();
            if targets.iter().any(|&target| target != DEAD) && seen.insert(targets.clone()) {
                let mut steps = vec![(0, DEAD)];
                for ((_, first, more), target) in leads.clone().zip(targets) {
                    steps.extend(
                        tails(dfa, target, more, &mut known)
                            .iter()
                            .map(|&(offset, end)| ((first + offset).max(least(more)), end)),
                    );
                }
                functions.push(steps);
            }
        }
    }
    sets::partition(&functions, bytes)
}

type Steps = Rc<Vec<(u32, u32)>>;

/// The state that `more` continuation bytes lead to from `state`, as a function of their bits.
fn tails(dfa: &Dfa, state: u32, more: u32, known: &mut HashMap<(u32, u32), Steps>) -> Steps {
    if more == 0 || state == DEAD {
        return Rc::new(vec![(0, state)]);
    }
    if let Some(steps) = known.get(&(state, more)) {
        return steps.clone();
    }
    let mut steps = Vec::new();
    for bits in 0..0x40 {
        let rest = tails(dfa, dfa.step(state, Some(0x80 | bits)), more - 1, known);
        steps.extend(rest.iter().map(|&(offset, end)| (u32::from(bits) << (6 * (more - 1)) | offset, end)));
    }
    steps.dedup_by_key(|step| step.1);
    known.entry((state, more)).or_insert(Rc::new(steps)).clone()
}
