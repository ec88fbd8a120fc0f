//! Short texts on which a rule wins, read off the automaton and then checked by a scan.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap, HashSet, VecDeque};

use crate::automata::Automata;
use crate::behaviour::automaton::Automaton;
use crate::behaviour::sets::{self, Set, END};
use crate::dfa::{Hit, DEAD};
use crate::grammar::Grammar;
use crate::reference::{self, Found};

/// For each text that is asked for, so many are found to choose from.
const CHOICES: usize = 40;
/// The most steps in one search.
const STEPS: usize = 400_000;
/// The sorts of character, those that read best first. A text's shape is the sorts of its runs.
const SORTS: [&[(u32, u32)]; 9] = [
    &[(0x61, 0x7a)],
    &[(0x30, 0x39)],
    &[(0x41, 0x5a)],
    &[(0x21, 0x2f), (0x3a, 0x40), (0x5b, 0x60), (0x7b, 0x7e)],
    &[(0x20, 0x20)],
    &[(0x09, 0x0a), (0x0d, 0x0d)],
    &[(0xc0, END - 1)],
    &[(0, 0x08), (0x0b, 0x0c), (0x0e, 0x1f), (0x7f, 0xbf)],
    &[(END, END)],
];
const PUNCTUATION: usize = 3;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sample {
    pub mode: usize,
    /// It has whatever the rule looks at beside its token.
    pub text: Vec<u8>,
}

/// A symbol to try: its column, its sort, and what it adds to a text's cost.
#[derive(Clone, Copy)]
struct Letter {
    symbol: u32,
    column: usize,
    sort: usize,
    cost: usize,
}

pub struct Sampler<'a> {
    grammar: &'a Grammar,
    automata: &'a Automata,
    /// An outcome is the number of the rule that wins, from 1.
    automaton: Automaton,
    letters: Vec<Letter>,
    /// The states that lead to each, with the cheapest letter's cost; and the states that each rule can win in.
    sources: Vec<Vec<(u32, usize)>>,
    goals: HashMap<u32, Vec<u32>>,
}

fn letters(alphabet: &[Set], bytes: bool) -> Vec<Letter> {
    let mut all = Vec::new();
    for (sort, ranges) in SORTS.iter().enumerate() {
        let cost = [1, 1, 1, 1, 1, 2, if bytes { 40 } else { 4 }, 20, 0][sort];
        for (column, set) in alphabet.iter().enumerate() {
            let members =
                sets::minus(set, &sets::minus(set, ranges)).into_iter().flat_map(|(low, high)| low..=high);
            all.extend(members.take(5).map(|symbol| Letter { symbol, column, sort, cost }));
        }
    }
    all.sort_by_key(|letter| (letter.sort, letter.symbol));
    all
}

impl<'a> Sampler<'a> {
    pub fn new(grammar: &'a Grammar, automata: &'a Automata) -> Sampler<'a> {
        let (guards, hits) = (&automata.nfa.guards, |label: u32| automata.outcomes[label as usize].iter());
        let automaton =
            Automaton::from_bytes(&automata.minimal, grammar.options.bytes, guards, |now, after, next| {
                let mut all = hits(after).filter(|hit| hit.late).chain(hits(now).filter(|hit| !hit.late));
                let holds = |hit: &&Hit| hit.guard.is_none_or(|guard| guards[guard].holds(next));
                (all.find(holds).map_or(0, |hit| hit.rule as u32 + 1), false)
            });
        let letters = letters(&automaton.alphabet, grammar.options.bytes);
        let mut costs = vec![usize::MAX; automaton.alphabet.len()];
        letters.iter().for_each(|letter| costs[letter.column] = letter.cost.min(costs[letter.column]));
        let (mut sources, mut goals) =
            (vec![Vec::<(u32, usize)>::new(); automaton.dfa.size()], HashMap::<u32, Vec<u32>>::new());
        for state in 1..automaton.dfa.size() as u32 {
            for (&next, &cost) in
                automaton.dfa.row(state).iter().zip(&costs).filter(|(&next, _)| next != DEAD)
            {
                match sources[next as usize].last_mut().filter(|last| last.0 == state) {
                    Some(last) => last.1 = last.1.min(cost),
                    None => sources[next as usize].push((state, cost)),
                }
            }
            for &outcome in automaton.outcomes(state) {
                let own = goals.entry(outcome).or_default();
                own.extend((own.last() != Some(&state)).then_some(state));
            }
        }
        Sampler { grammar, automata, automaton, letters, sources, goals }
    }

    /// Up to `count` texts, the short ones first, and as different in shape as they can be.
    pub fn samples(&self, rule: usize, count: usize) -> Vec<Sample> {
        let (distances, befores) = (self.distances(rule), self.automata.nfa.behind.samples());
        for (&mode, start) in (0..befores.len())
            .flat_map(|start| self.grammar.rules[rule].modes.iter().zip(std::iter::repeat(start)))
        {
            let found = self.search(self.automaton.dfa.mode_starts(mode)[start], rule, &distances, count);
            // A new shape is best, and then a new length of an old one.
            let (mut shapes, mut lengths) = (HashSet::new(), HashSet::new());
            let mut ranked: Vec<([bool; 2], &[Letter])> = found
                .iter()
                .map(|own| ([!shapes.insert(shape(own)), !lengths.insert((shape(own), own.len()))], &own[..]))
                .collect();
            ranked.sort_by_key(|each| each.0);
            let encode = |letter: &Letter| sets::encode(letter.symbol, self.grammar.options.bytes);
            let texts = ranked
                .into_iter()
                .map(|each| befores[start].iter().copied().chain(each.1.iter().flat_map(encode)).collect());
            let mut seen = HashSet::new();
            let mut chosen: Vec<Vec<u8>> = texts
                .filter(|text: &Vec<u8>| {
                    seen.insert(text.clone()) && self.wins(rule, mode, text, befores[start].len())
                })
                .take(count)
                .collect();
            chosen.sort_by_key(Vec::len);
            if !chosen.is_empty() {
                return chosen.into_iter().map(|text| Sample { mode, text }).collect();
            }
        }
        Vec::new()
    }

    fn wins(&self, rule: usize, mode: usize, text: &[u8], from: usize) -> bool {
        let steps = || reference::scan(self.grammar, &self.automata.nfa, text, 0, mode);
        (self.grammar.options.bytes || std::str::from_utf8(text).is_ok())
            && steps().iter().any(|step| step.from == from && step.found == Found::Rule(rule))
    }

    /// The least cost from each state to one in which the rule can win.
    fn distances(&self, rule: usize) -> HashMap<u32, usize> {
        let goals = self.goals.get(&(rule as u32 + 1)).into_iter().flatten();
        let (mut pending, mut known): (BinaryHeap<_>, _) =
            (goals.map(|&state| Reverse((0, state))).collect(), HashMap::new());
        while let Some(Reverse((distance, state))) = pending.pop() {
            if *known.entry(state).or_insert(usize::MAX) > distance {
                known.insert(state, distance);
                pending.extend(
                    self.sources[state as usize]
                        .iter()
                        .map(|&(source, cost)| Reverse((distance + cost, source))),
                );
            }
        }
        known
    }

    /// The cheapest texts from `start` that the rule wins, with few that are alike.
    fn search(
        &self,
        start: u32,
        rule: usize,
        distances: &HashMap<u32, usize>,
        count: usize,
    ) -> Vec<Vec<Letter>> {
        // Each text so far: its state, its cost, a hash of its sorts, the text before it, and its last letter.
        let mut trail: Vec<(u32, usize, u64, usize, Option<Letter>)> = vec![(start, 0, 0, 0, None)];
        let mut pending: BinaryHeap<_> =
            distances.get(&start).map(|&rest| Reverse((rest, rest, 0))).into_iter().collect();
        let (mut found, mut alike) = (Vec::new(), HashMap::new());
        while let Some(Reverse((_, _, index))) =
            pending.pop().filter(|_| found.len() < count.saturating_mul(CHOICES))
        {
            let (state, cost, sorts, ..) = trail[index];
            let is_won =
                |letter: &&Letter| self.automaton.outcomes(state)[letter.column] as usize == rule + 1;
            // The end of input is the last letter, and the best to come next.
            let ends = |letter: &&Letter| self.automaton.dfa.row(state)[letter.column] == DEAD;
            let nexts = || self.letters.last().into_iter().chain(&self.letters).filter(is_won);
            if let Some(&next) =
                nexts().next().filter(|next| next.symbol == END).or(nexts().find(ends)).or(nexts().next())
            {
                let mut text: VecDeque<Letter> = [next].into();
                std::iter::successors(Some(&trail[index]), |step| Some(&trail[step.3]))
                    .map_while(|step| step.4)
                    .for_each(|letter| text.push_front(letter));
                found.push(text.into());
            }
            for &letter in self.letters.iter().take(if trail.len() < STEPS { usize::MAX } else { 0 }) {
                let next = self.automaton.dfa.row(state)[letter.column];
                let Some(&rest) = distances.get(&next) else { continue };
                let sorts = sorts.wrapping_mul(131).wrapping_add(u64::from(sort(&letter)) + 1);
                let seen: &mut usize = alike.entry((sorts, rest)).or_default();
                *seen += 1;
                if *seen <= if rest > 16 { 1 } else { count } {
                    trail.push((next, cost + letter.cost, sorts, index, Some(letter)));
                    pending.push(Reverse((cost + letter.cost + rest, rest, trail.len() - 1)));
                }
            }
        }
        found
    }
}

/// Each mark of punctuation is a sort of its own.
fn sort(letter: &Letter) -> u32 {
    if letter.sort == PUNCTUATION {
        letter.symbol
    } else {
        letter.sort as u32
    }
}

/// The sorts of a text's runs. All marks count alike here, or they would crowd out every other difference.
fn shape(text: &[Letter]) -> Vec<usize> {
    let mut sorts: Vec<usize> = text.iter().map(|letter| letter.sort).collect();
    sorts.dedup();
    sorts
}

/// The rule that takes the start of `text` in a mode, if any does.
pub fn winner(grammar: &Grammar, automata: &Automata, mode: usize, text: &[u8]) -> Option<usize> {
    match reference::scan(grammar, &automata.nfa, text, 0, mode).first()?.found {
        Found::Rule(rule) => Some(rule),
        _ => None,
    }
}
