//! The words of one mode: tokens that are a run of letters, and a plain name unless they are one of a few.

use std::collections::HashMap;

use super::keywords::{Keyword, KEY};
use crate::dfa::{Dfa, DEAD};
use crate::runtime::private::{code, role};

/// How many letters a name's state loops on. With fewer it is a number, which the table scans as fast;
/// with more it is a wide state, which the table scans faster.
const LETTERS: std::ops::Range<usize> = 17..96;
/// The most keywords in one mode, and the most of their beginnings that are visited for one initial.
const KEYWORDS: usize = 2048;
const VISITS: usize = 1024;
/// The most states that a name may wander among.
const WANDER: usize = 8;
/// The bit that makes an ASCII letter small.
const CASE: u8 = 0x20;

#[derive(Default)]
pub(super) struct Words {
    letters: Vec<u8>,
    suffixes: Vec<u8>,
    /// Each byte that starts a word, and the code of a plain name that it starts.
    pub initials: Vec<(u8, u32)>,
    pub keywords: Vec<Keyword>,
}

impl Words {
    /// `firsts` has the state that each byte starts with, and `roles` what the bytes are so far.
    pub fn new(dfa: &Dfa, firsts: &[u32], roles: &[u8], indirect: u32, fold: bool) -> Words {
        let (letters, usual) = letters(dfa, firsts, indirect);
        let columns = dfa.one_of_each_class(letters.iter().copied());
        let others: Vec<u8> = (0..=u8::MAX).filter(|byte| !letters.contains(byte)).collect();
        let (strays, names) = (dfa.one_of_each_class(others.iter().copied()), HashMap::new());
        let words = Words { letters, ..Words::default() };
        let mut search = Search {
            dfa,
            indirect,
            fold,
            usual: dfa.label(usual),
            columns,
            others,
            strays,
            names,
            plain: (DEAD, 0),
            visits: 0,
            words,
        };
        search.name(usual);
        let is_free = |byte: u8| firsts[usize::from(byte)] != DEAD && roles[usize::from(byte)] == 0;
        for byte in (1..0x80).filter(|&byte| is_free(byte)) {
            let (state, count) = (firsts[usize::from(byte)], search.words.keywords.len());
            let has_twin = fold && is_free(byte ^ CASE);
            if search.words.letters.is_empty() || (has_twin && firsts[usize::from(byte ^ CASE)] != state) {
                continue;
            }
            search.visits = 0;
            let first = u64::from(search.folded(byte));
            match search.name_after(state).filter(|&name| search.visit(state, name, first, 1).is_some()) {
                Some(name) => search.words.initials.push((byte, name)),
                None => search.words.keywords.truncate(count),
            }
        }
        search.words.keywords.sort_unstable();
        search.words.keywords.dedup();
        search.words
    }

    /// Adds the words to the roles and the codes of their mode.
    pub fn mark(&self, roles: &mut [u8], codes: &mut [u32]) {
        for &(byte, name) in &self.initials {
            roles[usize::from(byte)] |= role::INITIAL;
            codes[usize::from(byte)] = name;
        }
        for (bytes, role) in [(&self.letters, role::LETTER), (&self.suffixes, role::SUFFIX)] {
            bytes
                .iter()
                .filter(|_| !self.initials.is_empty())
                .for_each(|&byte| roles[usize::from(byte)] |= role);
        }
    }
}

/// The ASCII bytes of the loop that the most pairs of first bytes lead to, and its state. NUL is never one,
/// since it pads a key.
fn letters(dfa: &Dfa, firsts: &[u32], indirect: u32) -> (Vec<u8>, u32) {
    let mut votes: HashMap<u32, usize> = HashMap::new();
    for &first in firsts[..0x80].iter().filter(|&&first| first != DEAD) {
        for second in b"a_Zq".map(|byte| dfa.step(first, Some(byte))).into_iter().chain([first]) {
            *votes.entry(second).or_default() += 1;
        }
    }
    let is_name = |state: u32| (code::FIRST_ACTION as u32..indirect).contains(&dfa.label(state));
    let own =
        |state: u32| -> Vec<u8> { (1..0x80).filter(|&byte| dfa.step(state, Some(byte)) == state).collect() };
    let loops = votes
        .into_iter()
        .filter(|&(state, _)| is_name(state))
        .map(|(state, count)| (count, own(state), state));
    let best = loops.filter(|(_, letters, _)| LETTERS.contains(&letters.len())).max();
    best.map_or((Vec::new(), DEAD), |(_, letters, state)| (letters, state))
}

struct Search<'a> {
    dfa: &'a Dfa,
    indirect: u32,
    fold: bool,
    /// The name that the letters are those of.
    usual: u32,
    /// A letter of each column that has one.
    columns: Vec<u8>,
    /// The bytes that are neither letters nor known as suffixes, and one of them for each column.
    others: Vec<u8>,
    strays: Vec<u8>,
    names: HashMap<u32, Option<u32>>,
    /// The state that was last found to be a plain name, and that name.
    plain: (u32, u32),
    visits: usize,
    words: Words,
}

impl Search<'_> {
    fn folded(&self, byte: u8) -> u8 {
        byte | if self.fold { CASE } else { 0 }
    }

    /// Those of the `strays` that go on from a state.
    fn strays_from(&self, state: u32) -> impl Iterator<Item = u8> + '_ {
        self.strays.iter().copied().filter(move |&byte| self.dfa.step(state, Some(byte)) != DEAD)
    }

    /// The one action that a state accepts whatever letters follow, if there is one.
    fn name(&mut self, state: u32) -> Option<u32> {
        // The first letters of a keyword with a prefix after them, as in `u8"`, are better left to a key.
        let loops = |state: u32| self.dfa.row(state).contains(&state);
        loops(state).then_some(())?;
        if let Some(&known) = self.names.get(&state) {
            return known;
        }
        let (label, mut states, mut done) = (self.dfa.label(state), vec![state], 0);
        let mut holds = label != 0 && label < self.indirect;
        while let Some(&from) = states.get(done).filter(|_| holds) {
            holds = self.dfa.step(from, None) == DEAD && states.len() <= WANDER;
            for &byte in &self.columns {
                let next = self.dfa.step(from, Some(byte));
                if next != states[states.len() - 1] && !states.contains(&next) {
                    holds &= self.dfa.label(next) == label;
                    states.push(next);
                }
            }
            done += 1;
        }
        holds &= states.iter().all(|&each| loops(each));
        // A suffix takes every word before it off its route. So a comment, say, must not make one of a space.
        let adds_suffix = |&state: &u32| self.strays_from(state).any(|byte| byte.is_ascii());
        holds &= label == self.usual || !states.iter().any(adds_suffix);
        for each in states {
            if holds && self.strays_from(each).next().is_some() {
                let (ends, goes_on): (Vec<u8>, Vec<u8>) =
                    self.others.iter().partition(|&&byte| self.dfa.step(each, Some(byte)) == DEAD);
                (self.strays, self.others) = (self.dfa.one_of_each_class(ends.iter().copied()), ends);
                self.words.suffixes.extend(goes_on);
            }
        }
        self.names.insert(state, holds.then_some(label));
        holds.then_some(label)
    }

    /// The name that a word in this state is, or becomes with one more letter.
    fn name_after(&mut self, state: u32) -> Option<u32> {
        let later: Vec<u32> = self.columns.iter().map(|&byte| self.dfa.step(state, Some(byte))).collect();
        [state].into_iter().chain(later).find_map(|state| self.name(state))
    }

    /// Lists the words from `state` on that are not `name`. `key` has the `length` bytes so far.
    /// It fails where a letter ends the token, or the words are too many.
    fn visit(&mut self, state: u32, name: u32, key: u64, length: usize) -> Option<()> {
        if self.name(state) == Some(name) {
            self.plain = (state, name);
            return Some(());
        }
        self.visits += 1;
        if state == DEAD || self.visits > VISITS || self.words.keywords.len() >= KEYWORDS {
            return None;
        }
        let label = self.dfa.label(state);
        let is_decided = label != 0
            && label < self.indirect
            && self.dfa.step(state, None) == DEAD
            && self.strays_from(state).next().is_none();
        let own = if is_decided { label } else { code::UNDECIDED as u32 };
        if own != name || length == KEY {
            self.words.keywords.push((key, own));
        }
        for index in (0..self.words.letters.len()).filter(|_| length < KEY) {
            let byte = self.words.letters[index];
            let next = self.dfa.step(state, Some(byte));
            if self.fold && self.words.letters.binary_search(&(byte ^ CASE)).is_ok() {
                (self.dfa.step(state, Some(byte ^ CASE)) == next).then_some(())?;
                if byte & CASE == 0 {
                    continue;
                }
            }
            if (next, name) != self.plain {
                self.visit(next, name, key | u64::from(self.folded(byte)) << (8 * length), length + 1)?;
            }
        }
        Some(())
    }
}
