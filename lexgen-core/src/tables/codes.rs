//! The numbers by which the tables name actions and matches.

use std::collections::HashMap;

use super::CharMap;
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
    guards: &'a [CharMap],
    pub entries: Vec<Entry>,
    known: HashMap<Entry, usize>,
    reject: bool,
}

impl<'a> Matches<'a> {
    pub fn new(codes: &'a Codes, cuts: &'a [Cut], guards: &'a [CharMap], reject: bool) -> Self {
        Matches { codes, cuts, guards, entries: Vec::new(), known: HashMap::new(), reject }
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

    pub fn has_guards(&self) -> bool {
        !self.guards.is_empty()
    }

    /// Whether each look-ahead holds before a byte, if that is ASCII.
    pub fn guards_before(&self, byte: u8) -> Vec<u8> {
        self.guards.iter().filter(|_| byte.is_ascii()).map(|guard| guard.direct[usize::from(byte)]).collect()
    }

    pub fn looks_ahead(&self, label: u32) -> bool {
        self.chain(label as usize).any(|entry| entry[column::GUARD] != 0)
    }

    /// What has matched where a scan dies before `next`, in a state with this label. It is an action if the
    /// match needs no cut, and `UNDECIDED` if the scan has to back up or to look at a whole character.
    pub fn outcome(&self, label: u32, next: Option<u8>) -> usize {
        if next.is_some_and(|byte| !byte.is_ascii()) && self.looks_ahead(label) {
            return code::UNDECIDED;
        }
        let mut found = label as usize;
        for entry in self.chain(found) {
            let is_whole = [column::LATE, column::CUT, column::ARGUMENT].map(|column| entry[column])
                == [0, cut::DROP, 0];
            match entry[column::GUARD].checked_sub(1).map(|guard| &self.guards[guard]) {
                Some(_) if entry[column::LATE] != 0 => return code::UNDECIDED,
                Some(guard) if next.map_or(guard.none, |byte| guard.direct[usize::from(byte)]) == 0 => {
                    found = entry[column::NEXT]
                }
                _ => return if is_whole { entry[column::ACTION] } else { found },
            }
        }
        if found == code::NONE {
            code::UNDECIDED
        } else {
            found
        }
    }

    /// Whether that is this code, whatever follows.
    pub fn is_always(&self, label: u32, code: usize) -> bool {
        !self.looks_ahead(label) && self.outcome(label, None) == code
    }

    /// The first code that is not an action.
    pub fn indirect(&self) -> usize {
        self.codes.end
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
