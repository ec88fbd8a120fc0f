//! Whether two lexers scan alike, by a breadth-first search of the product of their DFAs.

use std::collections::{HashSet, VecDeque};
use std::ops::Range;

use super::reference::{self, Found};
use crate::dfa::DEAD;
use crate::lint::legible_bytes;
use crate::pipeline::Unit;
use crate::tables::snapshot::Behaviour;

/// The search of one mode gives up after this many pairs of states.
const PAIRS: usize = 4_000_000;
/// The most inputs to try where the automata differ, before deciding that none shows it.
const ATTEMPTS: usize = 2000;

/// A token, a skip or an error, with its mode change.
pub type Token = (String, Range<usize>);

#[derive(Debug)]
pub enum Comparison {
    Alike,
    /// One side has a mode that the other lacks, and no input shows it.
    Mode {
        name: String,
        in_old: bool,
    },
    Input(Witness),
    /// The automata differ in this mode, but on no input tried do the tokens.
    Unproven(String),
}

#[derive(Debug)]
pub struct Witness {
    pub mode: String,
    pub input: Vec<u8>,
    /// Where in `input` the scans start: 0, unless what comes before has to be taken as read.
    pub from: usize,
    pub old: Vec<Token>,
    pub new: Vec<Token>,
}

struct Side<'a> {
    unit: &'a Unit,
    behaviour: Behaviour,
}

impl Side<'_> {
    fn tokens(&self, mode: usize, input: &[u8], from: usize) -> Vec<Token> {
        let grammar = self.unit.grammar();
        let steps = reference::scan(grammar, &self.unit.automata.nfa, input, from, mode);
        let name = |step: &reference::Step| match (step.found, step.action(grammar)) {
            (_, Some(action)) => grammar.describe(action),
            (Found::ByteOrderMark, _) => "skip".to_owned(),
            _ => "unmatched".to_owned(),
        };
        steps.iter().map(|step| (name(step), step.span.clone())).collect()
    }

    /// What a state accepts, with each split spelled out.
    fn accepts(&self, state: u32) -> Vec<&str> {
        let Behaviour { dfa, labels, splits } = &self.behaviour;
        let pieces = labels[dfa.label(state) as usize].split(['@', ')']);
        pieces.map(|piece| piece.parse().map_or(piece, |number: usize| splits[number].as_str())).collect()
    }
}

pub fn compare(old: &Unit, new: &Unit) -> Comparison {
    let sides =
        [old, new].map(|unit| Side { unit, behaviour: Behaviour::new(unit.grammar(), &unit.automata) });
    let (mut best, mut unproven): (Option<Witness>, _) = (None, None);
    for (index, mode) in old.grammar().modes.iter().enumerate() {
        let Some(other) = new.grammar().mode(&mode.name) else { continue };
        let mut search = Search { sides: &sides, modes: [index, other], best: None, is_proof: true };
        search.run();
        unproven = unproven.or((!search.is_proof).then(|| mode.name.clone()));
        // An input that shows it from the initial mode is the most use, so that one stands.
        let is_better = |found: &Witness| {
            best.as_ref().is_none_or(|best| {
                best.mode != old.grammar().modes[0].name && found.input.len() < best.input.len()
            })
        };
        best = search.best.filter(is_better).or(best);
    }
    let missing = |has: &Unit, lacks: &Unit| {
        has.grammar()
            .modes
            .iter()
            .map(|mode| mode.name.clone())
            .find(|name| lacks.grammar().mode(name).is_none())
    };
    let mode = missing(old, new).map(|name| (name, true)).or(missing(new, old).map(|name| (name, false)));
    match (best, mode, unproven) {
        (Some(witness), ..) => Comparison::Input(witness),
        (_, Some((name, in_old)), _) => Comparison::Mode { name, in_old },
        (_, _, Some(mode)) => Comparison::Unproven(mode),
        _ => Comparison::Alike,
    }
}

struct Search<'a> {
    sides: &'a [Side<'a>; 2],
    modes: [usize; 2],
    best: Option<Witness>,
    /// Whether the automata have agreed everywhere.
    is_proof: bool,
}

impl Search<'_> {
    /// Scans an input with both sides, and keeps it if it is the best yet to tell them apart.
    fn attempt(&mut self, input: Vec<u8>, from: usize) -> bool {
        let is_text = self.sides.iter().any(|side| !side.unit.grammar().options.bytes);
        if self.best.as_ref().is_some_and(|best| (best.from, best.input.len()) <= (from, input.len())) {
            return true;
        }
        if is_text && std::str::from_utf8(&input).is_err() {
            return false;
        }
        let [old, new] = [0, 1].map(|side| self.sides[side].tokens(self.modes[side], &input, from));
        let differs = old != new;
        if differs {
            let mode = self.sides[0].unit.grammar().modes[self.modes[0]].name.clone();
            self.best = Some(Witness { mode, input, from, old, new });
        }
        differs
    }

    fn run(&mut self) {
        let [old, new] = [0, 1].map(|side| &self.sides[side].behaviour.dfa);
        let mut seen = HashSet::new();
        let bytes: Vec<u8> = legible_bytes()
            .filter(|&byte| seen.insert([old, new].map(|dfa| dfa.classes[usize::from(byte)])))
            .collect();
        let starts = |context: usize| {
            (old.mode_starts(self.modes[0])[context], new.mode_starts(self.modes[1])[context])
        };
        let (at_line, elsewhere) = (starts(0), starts(2));
        self.attempt(Vec::new(), 0);
        self.product(at_line, &bytes, false);
        if elsewhere != at_line {
            self.product(elsewhere, &bytes, true);
        }
        // These differ by what is done when no rule matches, which the automata do not show.
        for input in ["\u{e9}", "\u{feff}"] {
            self.attempt(input.into(), 0);
        }
        self.is_proof &=
            self.sides[0].unit.grammar().options.bytes == self.sides[1].unit.grammar().options.bytes;
    }

    fn product(&mut self, start: (u32, u32), bytes: &[u8], mid_line: bool) {
        let sides = self.sides;
        let [old, new] = [0, 1].map(|side| &sides[side].behaviour.dfa);
        let mut known = std::collections::HashMap::new();
        let mut agree = |(a, b): (u32, u32)| {
            *known
                .entry((old.label(a), new.label(b)))
                .or_insert_with(|| sides[0].accepts(a) == sides[1].accepts(b))
        };
        // Each pair's parent and the byte that led from it.
        let mut trail: Vec<(usize, u8)> = vec![(0, 0)];
        let (mut queue, mut seen, mut attempts) =
            (VecDeque::from([(start, 0, false)]), HashSet::from([start]), 0);
        while let Some((pair, index, mut suspect)) = queue.pop_front() {
            suspect |= !agree(pair) || !agree((old.step(pair.0, None), new.step(pair.1, None)));
            if suspect || trail.len() > PAIRS {
                self.is_proof = false;
                attempts += 1;
                let mut input: Vec<u8> = std::iter::successors(Some(index), |&at| Some(trail[at].0))
                    .take_while(|&at| at != 0)
                    .map(|at| trail[at].1)
                    .collect();
                input.reverse();
                if attempts > ATTEMPTS || self.shows(input, bytes, mid_line, attempts) {
                    return;
                }
            }
            for &byte in bytes {
                let next = (old.step(pair.0, Some(byte)), new.step(pair.1, Some(byte)));
                // Past a difference, what the tokens are can depend on more than the pair.
                if next != (DEAD, DEAD) && (seen.insert(next) || (suspect && queue.len() < ATTEMPTS)) {
                    trail.push((index, byte));
                    queue.push_back((next, trail.len() - 1, suspect));
                }
            }
        }
    }

    /// Whether an input on which the automata differ gives different tokens.
    fn shows(&mut self, input: Vec<u8>, bytes: &[u8], mid_line: bool, attempts: usize) -> bool {
        if !mid_line {
            return self.attempt(input, 0);
        }
        let mut firsts = bytes.iter().filter(|&&byte| byte != b'\n' && byte.is_ascii() && attempts < 16);
        firsts.any(|&first| self.attempt([&[first], &input[..]].concat(), 0))
            || self.attempt([b"a", &input[..]].concat(), 1)
    }
}
