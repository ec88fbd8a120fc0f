//! The numbers by which the tables name actions and matches.

use std::collections::HashMap;

use crate::dfa::{Cut, Hit};
use crate::grammar::{Action, Grammar};
use crate::runtime::private::{code, column, cut};

/// The code that a scan returns for each rule.
#[derive(Clone, Debug)]
pub struct Codes {
    pub rules: Vec<usize>,
    /// For each mode's end-of-input rule, and for its rule for unmatched text.
    pub eofs: Vec<Option<usize>>,
    pub fallbacks: Vec<Option<usize>>,
    /// The first number that is not used.
    pub end: usize,
}

impl Codes {
    /// A code for each distinct action. Also returns those actions, in the order of their codes.
    /// The plain ones come last, and among them those with a field first.
    pub fn of_actions(grammar: &Grammar) -> (Codes, Vec<usize>) {
        let eofs = || grammar.modes.iter().map(|mode| mode.eof);
        let fallbacks = || grammar.modes.iter().map(|mode| mode.unmatched);
        let mut shortest = vec![None; grammar.actions.len()];
        let lengths = grammar.rules.iter().map(|rule| (rule.action, rule.pattern.lengths().0));
        for (action, length) in
            lengths.chain(eofs().chain(fallbacks()).flatten().map(|action| (action, usize::MAX)))
        {
            shortest[action] = Some(shortest[action].map_or(length, |other: usize| other.min(length)));
        }
        let mut used: Vec<usize> = (0..shortest.len()).filter(|&action| shortest[action].is_some()).collect();
        // The lanes know only the codes that fit a byte, and short tokens are the common ones.
        if used.len() + code::FIRST_ACTION > 256 {
            used.sort_by_key(|&action| shortest[action]);
        }
        used.sort_by_key(|&action| {
            let action = &grammar.actions[action];
            action.is_plain(grammar.options.bytes).then_some(action.fields.is_none())
        });
        let (mut distinct, mut known) = (Vec::new(), HashMap::new());
        let mut codes = vec![code::SKIP; grammar.actions.len()];
        for index in used.into_iter().filter(|&index| grammar.actions[index] != Action::SKIP) {
            let action = &grammar.actions[index];
            let is_unique = action.code.is_some() || !action.groups.is_empty();
            codes[index] = *known.entry((action, is_unique.then_some(index))).or_insert_with(|| {
                distinct.push(index);
                code::FIRST_ACTION + distinct.len() - 1
            });
        }
        let rules = grammar.rules.iter().map(|rule| codes[rule.action]).collect();
        let eofs = eofs().map(|eof| eof.map(|action| codes[action])).collect();
        let fallbacks = fallbacks().map(|fallback| fallback.map(|action| codes[action])).collect();
        (Codes { rules, eofs, fallbacks, end: code::FIRST_ACTION + distinct.len() }, distinct)
    }
}

/// A match that needs more than its action's code: a row of the driver's `matches`.
type Entry = [usize; column::COUNT];

/// Gives out the codes that follow those of the actions.
pub(super) struct Matches<'a> {
    codes: &'a Codes,
    cuts: &'a [Cut],
    pub entries: Vec<Entry>,
    known: HashMap<Entry, usize>,
    reject: bool,
}

impl<'a> Matches<'a> {
    pub fn new(codes: &'a Codes, cuts: &'a [Cut], reject: bool) -> Self {
        Matches { codes, cuts, entries: Vec::new(), known: HashMap::new(), reject }
    }

    /// The code of a state with these hits, the best first.
    pub fn code(&mut self, hits: &[Hit]) -> usize {
        hits.iter().rev().fold(code::NONE, |next, hit| {
            let action = self.codes.rules[hit.rule];
            let (kind, argument) = match self.cuts[hit.rule] {
                Cut::Drop(0) if !hit.late && hit.guard.is_none() && !self.reject && next == code::NONE => {
                    return action
                }
                Cut::Drop(bytes) => (cut::DROP, bytes),
                Cut::Keep(bytes) => (cut::KEEP, bytes),
                Cut::Search(pair) => (cut::SEARCH, pair),
            };
            let entry = [
                action,
                hit.late.into(),
                kind,
                argument,
                hit.guard.map_or(0, |guard| guard + 1),
                hit.rule,
                next,
            ];
            *self.known.entry(entry).or_insert_with(|| {
                self.entries.push(entry);
                self.codes.end + self.entries.len() - 1
            })
        })
    }

    /// The matches of a state with this code, where they are not just an action's.
    fn chain(&self, code: usize) -> impl Iterator<Item = Entry> + '_ {
        let entry = |code: usize| code.checked_sub(self.codes.end).map(|index| self.entries[index]);
        std::iter::successors(entry(code), move |last| entry(last[column::NEXT]))
    }

    /// Whether a state with this code has a match that depends on just where it is reached.
    pub fn is_exact(&self, code: usize) -> bool {
        self.chain(code).any(|entry| entry[column::LATE] != 0 || entry[column::GUARD] != 0)
    }

    /// Whether a state with this code matches whatever follows.
    pub fn is_certain(&self, code: usize) -> bool {
        let is_action = |code: usize| code != code::NONE && code < self.codes.end;
        is_action(code)
            || self.chain(code).any(|entry| entry[column::GUARD] == 0 || is_action(entry[column::NEXT]))
    }
}
