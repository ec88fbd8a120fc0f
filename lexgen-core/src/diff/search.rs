//! The search of one mode for inputs that tell two lexers apart.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use super::letters::Letter;
use super::scan::{Found, Scan};
use super::{Token, Witness, KINDS, PAIRS};
use crate::behaviour::label::Label;
use crate::behaviour::Behaviour;
use crate::dfa::{Cut, DEAD};
use crate::grammar::Effect;
use crate::interpret::find_groups;
use crate::pattern::behind::Behind;
use crate::pattern::guard::Guard;
use crate::tables::Groups;

/// The most inputs to try where the automata differ, before deciding that none shows it.
const ATTEMPTS: usize = 2000;
/// How many tokens are shown from the first that differs. A long input can have as many as it has bytes.
const SHOWN: usize = 12;

pub struct Search<'a> {
    sides: &'a [Behaviour; 2],
    letters: &'a [Letter],
    is_detailed: bool,
    modes: [usize; 2],
    pub found: Vec<Witness>,
    /// Whether the two have agreed everywhere.
    pub is_proof: bool,
}

impl<'a> Search<'a> {
    pub fn new(
        sides: &'a [Behaviour; 2],
        letters: &'a [Letter],
        is_detailed: bool,
        modes: [usize; 2],
    ) -> Self {
        let is_proof =
            sides[0].traits == sides[1].traits && sides[0].modes[modes[0]] == sides[1].modes[modes[1]];
        Search { sides, letters, is_detailed, modes, found: Vec::new(), is_proof }
    }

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

    pub fn run(&mut self) {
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
