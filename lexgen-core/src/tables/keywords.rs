//! Takes the keywords out of the automaton that the quick scan runs.
//!
//! A state that few texts lead to, and whose moves are all those of a state that many lead to, is replaced by
//! that one. This is hyper-minimization (Badr, Geffert and Shipman), which changes the match of only finitely
//! many texts. Those are listed, to be looked up. So a name stays in one state, whatever its letters.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::hash::Keywords;
use super::moves::{Moves, COLD};
use crate::dfa::{Interner, DEAD};
use crate::runtime::private::{code, Key, LONGEST_KEYWORD};

/// The most states that are looked at, and the most beginnings of keywords. With more, all stay in the automaton.
const STATES: usize = 10_000;
const VISITS: usize = 40_000;
const KEYWORDS: usize = 4096;
/// The most texts that are few.
const FEW: usize = 1024;
/// The least bytes that go on from a name. A look-up would cost an operator or a number more than it saves.
const LETTERS: usize = 17;
/// The bit that makes an ASCII letter small.
const CASE: u8 = 0x20;
/// The byte before which a keyword has the match that is listed for it.
pub(super) const USUAL: Option<u8> = Some(b' ');

/// A row of first bytes: its number, its start state, and the bytes that it is used for.
pub(super) type Entry = (usize, u32, Vec<u8>);

/// The states that one stands for.
#[derive(Default)]
pub(super) struct Class {
    /// Those of their labels that are not its own.
    pub labels: BTreeSet<u32>,
    /// The columns on which any of them has a cold move.
    pub cold: BTreeSet<usize>,
}

#[derive(Default)]
pub(super) struct Extraction {
    /// The state that stands for each one that was taken out.
    pub heirs: HashMap<u32, u32>,
    pub classes: HashMap<u32, Class>,
    pub keywords: Keywords,
}

/// The states that the quick scan can reach, numbered from 1, and their rows in those numbers.
struct Graph {
    states: Vec<u32>,
    numbers: Vec<u32>,
    rows: Vec<Vec<u32>>,
}

impl Graph {
    fn new(moves: &Moves<'_>, entries: &[Entry]) -> Option<Graph> {
        let (mut states, mut rows) = (vec![DEAD], Vec::new());
        let mut numbers = vec![0; moves.dfa.size()];
        let mut row: Vec<u32> = entries.iter().map(|entry| entry.1).collect();
        while states.len() <= STATES {
            let (cells, numbers_of, mut column) = (row.as_mut_slice(), numbers.as_mut_slice(), 0);
            while column < cells.len() {
                let target = cells[column] as usize;
                if cells[column] != DEAD && cells[column] != COLD && numbers_of[target] == 0 {
                    numbers_of[target] = states.len() as u32;
                    states.push(cells[column]);
                }
                cells[column] = if cells[column] == COLD { 0 } else { numbers_of[target] };
                column += 1;
            }
            rows.push(if rows.is_empty() { Vec::new() } else { row });
            let Some(&state) = states.get(rows.len()) else { return Some(Graph { states, numbers, rows }) };
            row = moves.row(state);
        }
        None
    }

    /// The states that few texts lead to, each after all that lead to it, and the length of its longest text.
    /// A letter in either case counts once.
    fn few(&self, moves: &Moves<'_>) -> Vec<(usize, usize)> {
        let (mut sources, mut texts) = (vec![0usize; self.states.len()], vec![0usize; self.states.len()]);
        self.rows.iter().flatten().for_each(|&target| sources[target as usize] += 1);
        let mut order: Vec<usize> = (1..sources.len()).filter(|&state| sources[state] == 0).collect();
        order.iter().for_each(|&start| texts[start] = 1);
        let capitals = |bytes: &Vec<u8>| {
            Vec::from_iter(
                bytes
                    .iter()
                    .filter(|byte| byte.is_ascii_uppercase())
                    .map(|byte| moves.column_of[usize::from(byte | CASE)]),
            )
        };
        // For each column, those of the small forms of its capitals.
        let smalls: Vec<Vec<u8>> = moves.columns.iter().map(capitals).collect();
        let (mut depths, mut done) = (vec![0; sources.len()], 0);
        while let Some(&state) = order.get(done) {
            let row = self.rows[state].as_slice();
            for column in (0..row.len()).filter(|&column| row[column] != 0) {
                let (target, twins) = (
                    row[column] as usize,
                    smalls[column].iter().filter(|&&small| row[usize::from(small)] == row[column]),
                );
                texts[target] += texts[state] * (moves.columns[column].len() - twins.count());
                (depths[target], sources[target]) =
                    (depths[target].max(depths[state] + 1), sources[target] - 1);
                if sources[target] == 0 && texts[target] <= FEW && depths[target] <= LONGEST_KEYWORD {
                    order.push(target);
                }
            }
            done += 1;
        }
        order.into_iter().map(|state| (state, depths[state])).collect()
    }
}

impl Extraction {
    /// `None` if that would pass a bound.
    pub fn new(moves: &Moves<'_>, entries: &[Entry]) -> Option<Extraction> {
        let (graph, dfa) = (Graph::new(moves, entries)?, moves.dfa);
        let (few, mut heirs) = (graph.few(moves), Vec::from_iter(0..graph.states.len() as u32));
        let (mut rows, mut owners) = (Interner::default(), Vec::<Vec<u32>>::new());
        let mut signature = |state: usize, heirs: &[u32]| {
            let mut row: Vec<u32> = graph.rows[state].iter().map(|&target| heirs[target as usize]).collect();
            row.push((dfa.step(graph.states[state], None) != DEAD).into());
            rows.intern(&row).0 as usize
        };
        let mut is_few = vec![false; heirs.len()];
        few.iter().for_each(|&(state, _)| is_few[state] = true);
        for state in (1..heirs.len()).filter(|&state| !is_few[state]) {
            let live = graph.rows[state].iter().zip(&moves.columns).filter(|(&target, _)| target != 0);
            if live.map(|(_, bytes)| bytes.len()).sum::<usize>() >= LETTERS {
                let number = signature(state, &heirs);
                owners.resize(owners.len().max(number + 1), Vec::new());
                owners[number].push(state as u32);
            }
        }

        let (mut result, mut longest) = (Extraction::default(), 0);
        let mut words = Words {
            moves,
            graph: &graph,
            differs: vec![false; heirs.len()],
            leads: vec![false; heirs.len()],
        };
        let high: Vec<usize> =
            (0..moves.columns.len()).filter(|&column| moves.columns[column][0] >= 0x80).collect();
        for &(state, depth) in few.iter().rev() {
            let (own, label) = (graph.states[state], dfa.label(graph.states[state]));
            let alike = owners.get(signature(state, &heirs)).filter(|_| depth > 0);
            let differs = |&heir: &u32| dfa.label(graph.states[heir as usize]) != label;
            if let Some(&heir) = alike.and_then(|alike| alike.iter().min_by_key(|heir| differs(heir))) {
                (heirs[state], words.differs[state], longest) = (heir, differs(&heir), longest.max(depth));
                result.heirs.insert(own, graph.states[heir as usize]);
                let class = result.classes.entry(graph.states[heir as usize]).or_default();
                class.labels.extend(differs(&heir).then_some(label));
                class
                    .cold
                    .extend(high.iter().filter(|&&column| moves.step(own, moves.columns[column][0]) == COLD));
            }
            words.leads[state] =
                words.differs[state] || graph.rows[state].iter().any(|&target| words.leads[target as usize]);
        }
        if words.differs.contains(&true) {
            // Case is folded where that settles every keyword, or there would be too many without.
            let folded = words.list(entries, CASE);
            let is_settled =
                |list: &List| list.iter().all(|(key, &code)| code != code::UNDECIDED || key.length > 16);
            let exact = if folded.as_ref().is_some_and(is_settled) { None } else { words.list(entries, 0) };
            let (list, fold) = exact.map(|list| (list, 0)).or(folded.map(|list| (list, CASE)))?;
            result.keywords = Keywords::new(&list, fold)?;
        }
        result.keywords.longest = longest;
        Some(result)
    }
}

/// Keywords and their codes.
pub(super) type List = BTreeMap<Key, usize>;

struct Words<'a> {
    moves: &'a Moves<'a>,
    graph: &'a Graph,
    /// Whether each state matches otherwise than its heir, and whether it leads to one that does.
    differs: Vec<bool>,
    leads: Vec<bool>,
}

impl Words<'_> {
    /// The texts that end in a state that differs, with `fold` set in each byte.
    fn list(&self, entries: &[Entry], fold: u8) -> Option<List> {
        let (Words { moves, graph, .. }, mut list) = (self, List::new());
        // Each is an entry, a text, and the states after all the texts that fold to it.
        let mut pending: Vec<(&Entry, Vec<u8>, Vec<u32>)> =
            entries.iter().map(|entry| (entry, Vec::new(), vec![graph.numbers[entry.1 as usize]])).collect();
        for _ in 0..VISITS {
            let Some((entry, text, states)) = pending.pop() else {
                return (list.len() <= KEYWORDS).then_some(list);
            };
            if states.iter().any(|&state| self.differs[state as usize]) {
                let label = |&state: &u32| moves.dfa.label(graph.states[state as usize]);
                // A key has all the bytes of a text of up to 16.
                let is_known =
                    text.len() <= 16 && states.iter().all(|state| label(state) == label(&states[0]));
                list.insert(
                    key(entry.0, &text),
                    if is_known { moves.matches.outcome(label(&states[0]), USUAL) } else { code::UNDECIDED },
                );
            }
            let mut bytes = BTreeSet::new();
            for row in states.iter().map(|&state| graph.rows[state as usize].as_slice()) {
                let onward = (0..row.len()).filter(|&column| self.leads.as_slice()[row[column] as usize]);
                let onward = onward
                    .flat_map(|column| &moves.columns[column])
                    .filter(|byte| !text.is_empty() || entry.2.contains(byte));
                bytes.extend(onward.map(|byte| byte | fold));
            }
            for byte in bytes {
                let moved = |&state: &u32| {
                    [byte, byte & !fold].map(|byte| {
                        graph.rows[state as usize][usize::from(moves.column_of[usize::from(byte)])]
                    })
                };
                let next: BTreeSet<u32> = states.iter().flat_map(moved).filter(|&state| state != 0).collect();
                pending.push((entry, [text.as_slice(), &[byte]].concat(), next.into_iter().collect()));
            }
        }
        None
    }
}

fn key(entry: usize, text: &[u8]) -> Key {
    let word = |bytes: &[u8]| bytes.iter().take(8).rev().fold(0, |word, &byte| word << 8 | u64::from(byte));
    Key {
        head: word(text),
        tail: if text.len() > 8 { word(&text[text.len() - 8..]) } else { 0 },
        entry,
        length: text.len(),
    }
}
