//! Whether two lexers scan alike, by a search of the product of their automata, shortest inputs first.

mod code;
mod scan;

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap, HashSet};
use std::ops::Range;

use self::scan::{Found, Scan};
use super::interpret::find_groups;
use crate::behaviour::bytewise::Bytewise;
use crate::behaviour::label::Label;
use crate::behaviour::sets::{self, END};
use crate::behaviour::{Behaviour, Traits};
use crate::dfa::{Cut, DEAD};
use crate::grammar::Effect;
use crate::pattern::behind::Behind;
use crate::pattern::guard::Guard;
use crate::pipeline::Unit;
use crate::tables::Groups;

/// The search of one mode gives up after this many pairs of states.
const PAIRS: usize = 4_000_000;
/// The most inputs to try where the automata differ, before deciding that none shows it.
const ATTEMPTS: usize = 2000;
/// The most kinds of difference to show.
const KINDS: usize = 5;
/// How many tokens are shown from the first that differs. A long input can have as many as it has bytes.
const SHOWN: usize = 12;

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
    /// What each side gives where they first differ.
    kind: [Option<String>; 2],
    /// A shortest input for each other kind of difference.
    pub others: Vec<Witness>,
}

/// What a spec does. Unless it `is_detailed`, that is only what `lexgen tables` would show.
pub fn behaviour(unit: &Unit, is_detailed: bool) -> Behaviour {
    Behaviour::new(&Bytewise::new(unit.grammar(), &unit.automata, is_detailed))
}

/// Compares two specs.
pub fn compare(old: &Unit, new: &Unit) -> Comparison {
    compare_behaviours([behaviour(old, true), behaviour(new, true)], true)
}

/// The actions whose code has other words in two lexers that are alike.
pub fn changed_code(sides: &mut [Behaviour; 2]) -> Vec<String> {
    code::align(sides, &letters(sides));
    let [old, new] = sides;
    let differs = |(label, words): &&(Label, String)| {
        new.code.iter().any(|other| other.0 == *label && other.1 != *words)
    };
    old.code.iter().filter(differs).map(|(label, _)| label.action()).collect()
}

/// Unless `is_detailed`, one side is from `lexgen tables`, and what that leaves out is not compared.
pub fn compare_behaviours(mut sides: [Behaviour; 2], is_detailed: bool) -> Comparison {
    for side in sides.iter_mut().filter(|_| !is_detailed) {
        side.outcomes
            .iter_mut()
            .flatten()
            .chain(side.modes.iter_mut().flat_map(|mode| mode.labels()))
            .for_each(|label| *label = label.coarse());
        let skips = side.outcomes.iter().flatten().any(|label| label.effect == Effect::Skip);
        side.traits =
            Traits { bytes: side.traits.bytes, passes_bom: skips && !side.traits.bytes, ..Traits::default() };
    }
    let (mut found, mut unproven, letters) = (Vec::new(), None, letters(&sides));
    code::align(&mut sides, &letters);
    let [old, new] = &sides;
    for (index, mode) in old.modes.iter().enumerate() {
        let Some(other) = new.modes.iter().position(|other| other.name == mode.name) else { continue };
        let is_proof = old.traits == new.traits && *mode == new.modes[other];
        let mut search = Search {
            sides: &sides,
            letters: &letters,
            is_detailed,
            modes: [index, other],
            found: Vec::new(),
            is_proof,
        };
        search.run();
        unproven = unproven.or((!search.is_proof).then(|| mode.name.clone()));
        found.append(&mut search.found);
    }
    // An input that shows it from the initial mode is the most use.
    found.sort_by_key(|each| (each.mode != old.modes[0].name, each.from, each.input.len()));
    let mut kinds = HashSet::new();
    found.retain(|each| kinds.insert(each.kind.clone()) && kinds.len() <= KINDS);
    let missing = |has: &Behaviour, lacks: &Behaviour| {
        has.modes
            .iter()
            .map(|mode| mode.name.clone())
            .find(|name| lacks.modes.iter().all(|mode| mode.name != *name))
    };
    let mode = missing(old, new).map(|name| (name, true)).or(missing(new, old).map(|name| (name, false)));
    match (found.is_empty(), mode, unproven) {
        (false, ..) => Comparison::Input(Witness { others: found.split_off(1), ..found.remove(0) }),
        (_, Some((name, in_old)), _) => Comparison::Mode { name, in_old },
        (_, _, Some(mode)) => Comparison::Unproven(mode),
        _ => Comparison::Alike,
    }
}

/// A symbol that stands for all that neither side tells from it: its bytes, and its column on each side.
struct Letter {
    bytes: Vec<u8>,
    columns: [usize; 2],
}

/// The letters in the order that they read best. The last is the end of input, which has no bytes.
fn letters(sides: &[Behaviour; 2]) -> Vec<Letter> {
    let (bytes, is_mixed) = (sides[0].traits.bytes, sides[0].traits.bytes != sides[1].traits.bytes);
    let columns = |side: &Behaviour| {
        let mut steps: Vec<(u32, u32)> = (0..)
            .zip(&side.automaton.alphabet)
            .flat_map(|(column, set)| set.iter().map(move |range| (range.0, column)))
            .collect();
        steps.sort_unstable();
        steps
    };
    let mut examples: Vec<_> =
        sets::partition(&sides.each_ref().map(columns), bytes).iter().map(|set| sets::example(set)).collect();
    examples.sort_unstable();
    let letter = |(_, symbol): (usize, u32)| {
        let columns = [sides[0].automaton.column(symbol)?, sides[1].automaton.column(symbol)?];
        (!is_mixed || !(0x80..END).contains(&symbol))
            .then(|| Letter { bytes: sets::encode(symbol, bytes), columns })
    };
    examples.into_iter().filter_map(letter).collect()
}

struct Search<'a> {
    sides: &'a [Behaviour; 2],
    letters: &'a [Letter],
    is_detailed: bool,
    modes: [usize; 2],
    found: Vec<Witness>,
    /// Whether the two have agreed everywhere.
    is_proof: bool,
}

impl Search<'_> {
    /// `lexgen tables` lists every match under `reject`, and a snapshot only those that can get a turn.
    fn agree(&self, old: &[Label], new: &[Label]) -> bool {
        let same = |(old, new): (&Label, &Label)| match (old.cut, new.cut) {
            (Cut::Search(a), Cut::Search(b)) => {
                self.sides[0].splits[a] == self.sides[1].splits[b]
                    && *old == Label { cut: old.cut, ..new.clone() }
            }
            _ => old == new,
        };
        old.is_empty() == new.is_empty()
            && (old.len() == new.len() || !self.is_detailed)
            && old.iter().zip(new).all(same)
    }

    /// Whether two matches of `text` are known to give different tokens. Groups are compared by what they capture, since
    /// two patterns can be spelled apart and capture alike.
    fn surely_differ(&self, mut labels: [Vec<Label>; 2], text: &[u8]) -> bool {
        let captured = |side: &Behaviour, pattern: &str| {
            let keeps_text = side.outcomes.iter().flatten().any(|label| label.effect == Effect::More);
            let (_, tagged) = side.captures.iter().find(|known| known.0 == pattern && !keeps_text)?;
            let spans = find_groups(&Groups::new(tagged, usize::MAX), text, 0, 0);
            Some(spans.into_iter().take(tagged.groups).map(|span| text.get(span)).collect::<Vec<_>>())
        };
        let [old, new] = &mut labels;
        for (old, new) in old.iter_mut().zip(new).filter(|(old, new)| old.groups != new.groups) {
            let Some((own, other)) = old.groups.as_ref().zip(new.groups.as_ref()) else { continue };
            if captured(&self.sides[0], own)
                .zip(captured(&self.sides[1], other))
                .is_none_or(|(own, other)| own == other)
            {
                (old.groups, new.groups) = (None, None);
            }
        }
        !self.agree(&labels[0], &labels[1])
    }

    /// Scans an input with both sides, and keeps it if it is the best yet of its kind. Returns whether it tells them apart.
    fn attempt(&mut self, input: Vec<u8>, from: usize) -> bool {
        let scans = || [0, 1].map(|side| Scan::new(&self.sides[side], self.modes[side], &input, from));
        let ([mut old, mut new], mut same) = (scans(), 0);
        loop {
            match (old.next(), new.next()) {
                (None, None) => return false,
                (Some(a), Some(b))
                    if a.1 == b.1 && !self.surely_differ([a.0.clone(), b.0.clone()], &input[a.1.clone()]) =>
                {
                    same += 1
                }
                _ => break,
            }
        }
        let token = |(labels, span): Found| match labels.is_empty() {
            true => ("unmatched".to_owned(), span),
            false => (labels.iter().map(Label::action).collect::<Vec<_>>().join(" | "), span),
        };
        let [old, new]: [Vec<Token>; 2] = scans().map(|scan| scan.take(same + SHOWN).map(token).collect());
        let kind = [&old, &new].map(|tokens| tokens.get(same).map(|token| token.0.clone()));
        self.found
            .retain(|known| known.kind != kind || (known.from, known.input.len()) <= (from, input.len()));
        if self.found.iter().all(|known| known.kind != kind) {
            self.found.push(Witness {
                mode: self.sides[0].modes[self.modes[0]].name.clone(),
                input,
                from,
                old,
                new,
                kind,
                others: Vec::new(),
            });
        }
        true
    }

    /// The start of each side after `text`.
    fn starts(&self, text: &[u8]) -> [u32; 2] {
        let start =
            |side: &Behaviour, mode: usize| side.automaton.dfa.mode_starts(mode)[side.behind.start(text)];
        [0, 1].map(|side| start(&self.sides[side], self.modes[side]))
    }

    fn run(&mut self) {
        self.attempt(Vec::new(), 0);
        let classes: Vec<Guard> = self.sides.iter().flat_map(|side| side.behind.guards()).collect();
        let samples = Behind::new(&classes).map(|both| both.samples()).unwrap_or_else(|_| {
            self.is_proof = false;
            self.sides.iter().flat_map(|side| side.behind.samples()).collect()
        });
        let (mut seen, is_text) = (Vec::new(), self.sides.iter().any(|side| !side.traits.bytes));
        for before in [&b""[..], b"\n", b"a"].into_iter().chain(samples.iter().map(Vec::as_slice)) {
            let start = self.starts(before);
            if !seen.contains(&start) && (!is_text || std::str::from_utf8(before).is_ok()) {
                seen.push(start);
                self.product(start, before);
            }
        }
        // These differ by what is done when no rule matches, which the automata do not show.
        for input in ["\u{e9}", "\u{feff}"] {
            self.attempt(input.into(), 0);
        }
    }

    /// Searches from a pair of starts. `before` is what has to come first for those to apply.
    fn product(&mut self, start: [u32; 2], before: &[u8]) {
        let (sides, letters) = (self.sides, self.letters);
        let unmatched = [0, 1].map(|side| &sides[side].modes[self.modes[side]].unmatched);
        let errors_differ =
            sides[0].traits.long_errors != sides[1].traits.long_errors || unmatched[0] != unmatched[1];
        // Each pair, the one before it, the letter between, and whether a difference has been passed.
        let mut trail: Vec<([u32; 2], usize, usize, bool)> = vec![(start, 0, 0, false)];
        let (mut queue, mut lengths) = (BinaryHeap::from([Reverse((0, 0))]), HashMap::from([(start, 0)]));
        let (mut known, mut attempts) = (HashMap::new(), 0);
        while let Some(Reverse((length, index))) = queue.pop() {
            let (pair, _, _, was_suspect) = trail[index];
            // Past a difference, what the tokens are can depend on more than the pair.
            if !was_suspect && lengths.get(&pair) != Some(&length) {
                continue;
            }
            let mut differs = |search: &Self, pair: [u32; 2], letter: &Letter| {
                let [old, new] = [0, 1]
                    .map(|side| sides[side].automaton.outcomes(pair[side])[letter.columns[side]] as usize);
                !*known
                    .entry((old, new))
                    .or_insert_with(|| search.agree(&sides[0].outcomes[old], &sides[1].outcomes[new]))
            };
            let step = |letter: &Letter| {
                [0, 1].map(|side| sides[side].automaton.dfa.row(pair[side])[letter.columns[side]])
            };
            let Some((end, others)) = letters.split_last() else { return };
            let mut suspect = was_suspect || differs(self, pair, end) || differs(self, step(end), end);
            if suspect || errors_differ || trail.len() > PAIRS {
                self.is_proof = false;
                attempts += 1;
                let path: Vec<usize> = std::iter::successors(Some(index), |&at| Some(trail[at].1))
                    .take_while(|&at| at != 0)
                    .collect();
                let input = path.iter().rev().flat_map(|&at| letters[trail[at].2].bytes.clone()).collect();
                // Once there is one difference to show, others are worth less of a search.
                let most = if self.found.is_empty() { ATTEMPTS } else { ATTEMPTS / 20 };
                if attempts > most || self.found.len() > 2 * KINDS {
                    return;
                }
                // What follows a difference that has been shown is searched only for new ones.
                suspect &= !self.shows(input, before, attempts);
            }
            for (number, letter) in others.iter().enumerate() {
                let (next, is_suspect) = (step(letter), suspect || differs(self, pair, letter));
                let longer = length + letter.bytes.len();
                let is_new = (next != [DEAD; 2] || errors_differ)
                    && lengths.get(&next).is_none_or(|&known| longer < known);
                lengths.extend(is_new.then_some((next, longer)));
                let may_show = is_suspect && (!suspect || next != [DEAD; 2]);
                self.is_proof &= !is_suspect;
                if is_new || (may_show && queue.len() < ATTEMPTS) {
                    trail.push((next, index, number, is_suspect));
                    queue.push(Reverse((longer, trail.len() - 1)));
                }
            }
        }
    }

    /// Whether an input on which the automata differ gives different tokens.
    fn shows(&mut self, input: Vec<u8>, before: &[u8], attempts: usize) -> bool {
        // So many attempts look for a token to put first. The rest take `before` as read.
        const LEADS: usize = 16;
        if before.is_empty() {
            // Two patterns may capture alike until a loop goes round again, which leads to no new state.
            let has_groups = self.sides.iter().all(|side| !side.captures.is_empty()) && attempts < LEADS;
            let places = (0..input.len().min(LEADS)).filter(|&at| has_groups && input[at].is_ascii());
            let mut longer = places.map(|at| [&input[..=at], &input[at..]].concat());
            return self.attempt(input.clone(), 0) || longer.any(|input| self.attempt(input, 0));
        }
        let fits = |lead: &&[u8]| {
            !lead.is_empty()
                && lead.is_ascii()
                && self.starts(lead) == self.starts(before)
                && attempts < LEADS
        };
        let leads: Vec<&[u8]> =
            self.letters.iter().map(|letter| &letter.bytes[..]).chain([before]).filter(fits).collect();
        leads.iter().any(|lead| self.attempt([lead, &input[..]].concat(), 0))
            || self.attempt([before, &input].concat(), before.len())
    }
}
