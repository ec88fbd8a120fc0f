//! What a lexer does, apart from how its rules were written: for snapshots, and for comparing two lexers.
//!
//! `bytewise` keeps of the minimal DFA only what a user can see, and `tables` writes that out. `automaton`
//! redraws it over whole characters, which is a [`Behaviour`], and `snapshot` writes that out.

pub mod automaton;
pub mod bytewise;
pub mod label;
mod names;
pub mod sets;
mod snapshot;
mod tables;

use std::collections::HashMap;

use automaton::Automaton;
use bytewise::Bytewise;
use label::{Change, Label, ModeRules};

use crate::automata::Automata;
use crate::dfa::{minimize, Cut, Dfa, Tagged, DEAD};
use crate::grammar::Grammar;
use crate::pattern::behind::Behind;

pub use snapshot::HEADING as SNAPSHOT_HEADING;
pub use tables::HEADING as TABLES_HEADING;

/// The text of `lexgen tables`.
pub fn tables(grammar: &Grammar, automata: &Automata) -> String {
    tables::text(&Bytewise::new(grammar, automata, false))
}

/// The text of `lexgen snapshot`.
pub fn snapshot(grammar: &Grammar, automata: &Automata) -> String {
    snapshot::text(&Behaviour::new(&Bytewise::new(grammar, automata, true)))
}

/// What holds for a lexer as a whole.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Traits {
    pub bytes: bool,
    pub passes_bom: bool,
    pub long_errors: bool,
    pub eof_chain: bool,
}

/// A lexer in its one canonical form.
#[derive(Clone, Debug)]
pub struct Behaviour {
    pub traits: Traits,
    /// `INITIAL` first and the others by name. The automaton has the starts of `behind` for each.
    pub modes: Vec<ModeRules>,
    pub behind: Behind,
    pub automaton: Automaton,
    /// What each outcome of the automaton is: a match, and after it those that `reject` can lead to.
    pub outcomes: Vec<Vec<Label>>,
    /// For each cut that searches, the automata of the token and of its context.
    pub splits: Vec<[Automaton; 2]>,
    /// The words of each piece of code, where they are known, under a label that has it and nothing more.
    pub code: Vec<(Label, String)>,
    /// As in [`Bytewise`]. Stored text has none.
    pub captures: Vec<(String, Tagged)>,
}

impl Behaviour {
    pub fn new(bytewise: &Bytewise) -> Behaviour {
        let Bytewise { mut traits, mut modes, dfa, behind, matches, .. } = settle_cuts(bytewise);
        let is_alone = modes.len() == 1;
        let tidy = |label: &mut Label| {
            drop(label.change.take_if(|change| is_alone && matches!(change, Change::Begin(_))))
        };
        modes.iter_mut().flat_map(ModeRules::labels).for_each(tidy);
        traits.eof_chain &= modes
            .iter()
            .flat_map(|mode| &mode.eof)
            .any(|label| label.change.is_some() || label.code.is_some());

        let (mut outcomes, mut known) = (vec![Vec::new()], HashMap::from([(Vec::new(), 0)]));
        let automaton = Automaton::from_bytes(&dfa, traits.bytes, &bytewise.guards, |label, after, next| {
            let mut labels = bytewise.choose(&matches[label as usize], &matches[after as usize], next);
            labels.iter_mut().for_each(tidy);
            let is_final = labels.last().is_some_and(|last| !bytewise.may_reject(last));
            let number = *known.entry(labels).or_insert_with_key(|labels| {
                outcomes.push(labels.clone());
                outcomes.len() as u32 - 1
            });
            (number, is_final)
        });
        let whole =
            |dfa: &Dfa| Automaton::from_bytes(dfa, traits.bytes, &[], |label, _, _| (label.min(1), false));
        let splits = bytewise
            .splits
            .iter()
            .map(|[token, context]| [whole(token), whole(&forwards(context))])
            .collect();
        Behaviour {
            traits,
            modes,
            behind,
            automaton,
            outcomes,
            splits,
            code: Vec::new(),
            captures: bytewise.captures.clone(),
        }
        .renumbered(&bytewise.code)
    }

    /// Numbers the splits, and the pieces of code of each effect, as the shortest inputs come to them.
    fn renumbered(mut self, texts: &[String]) -> Behaviour {
        let order = self.automaton.renumber_outcomes();
        self.outcomes =
            order.into_iter().map(|old| std::mem::take(&mut self.outcomes[old as usize])).collect();
        let (old_splits, mut numbers, mut counts) =
            (std::mem::take(&mut self.splits), HashMap::new(), HashMap::new());
        for label in
            self.outcomes.iter_mut().flatten().chain(self.modes.iter_mut().flat_map(ModeRules::labels))
        {
            if let Cut::Search(split) = &mut label.cut {
                let own = &old_splits[*split];
                self.splits.extend((!self.splits.contains(own)).then(|| own.clone()));
                *split = self.splits.iter().position(|known| known == own).unwrap_or(0);
            }
            if let Some(old) = label.code {
                label.code = Some(*numbers.entry((label.effect.clone(), old)).or_insert_with(|| {
                    let number =
                        *counts.entry(label.effect.clone()).and_modify(|count| *count += 1).or_insert(0);
                    let bare = Label { code: Some(number), ..Label::new(label.effect.clone()) };
                    self.code.extend(texts.get(old).map(|text| (bare, text.clone())));
                    number
                }));
            }
        }
        self
    }
}

/// Where every match in a state has one length, says where its token ends from the start, however the
/// rule said it.
fn settle_cuts(bytewise: &Bytewise) -> Bytewise {
    let (dfa, mut result) = (&bytewise.dfa, bytewise.clone());
    if bytewise.matches.iter().flatten().all(|each| each.label.cut == Cut::Drop(0)) {
        return result;
    }
    // `None` is a state not yet reached, and `Some(None)` one that inputs of several lengths reach.
    let mut depths: Vec<Option<Option<usize>>> = vec![None; dfa.size()];
    let mut pending: Vec<(u32, Option<usize>)> = dfa.starts.iter().map(|&start| (start, Some(0))).collect();
    while let Some((state, depth)) = pending.pop() {
        let depth = depths[state as usize].map_or(depth, |old| old.filter(|_| old == depth));
        if depths[state as usize].replace(depth) != Some(depth) {
            pending.extend(
                dfa.row(state)
                    .iter()
                    .filter(|&&next| next != DEAD)
                    .map(|&next| (next, depth.map(|depth| depth + 1))),
            );
        }
    }
    let mut known = HashMap::from([(Vec::new(), 0)]);
    result.matches = vec![Vec::new()];
    for (label, depth) in result.dfa.labels.iter_mut().zip(depths) {
        let mut matches = bytewise.matches[*label as usize].clone();
        for each in &mut matches {
            each.label.cut =
                match (each.label.cut, depth.flatten().map(|depth| depth.saturating_sub(each.late.into()))) {
                    (Cut::Drop(less @ 1..), Some(length)) => Cut::Keep(length.saturating_sub(less)),
                    (Cut::Keep(first), Some(length)) if first == length => Cut::Drop(0),
                    (cut, _) => cut,
                };
        }
        *label = *known.entry(matches).or_insert_with_key(|matches| {
            result.matches.push(matches.clone());
            result.matches.len() as u32 - 1
        });
    }
    result
}

/// The DFA that accepts, forwards, what `backwards` does from the end: the subset construction on its
/// edges turned round. It is minimal, as Brzozowski showed.
fn forwards(backwards: &Dfa) -> Dfa {
    let states = || 1..backwards.size() as u32;
    let mut sets: Vec<Vec<u32>> =
        vec![Vec::new(), states().filter(|&state| backwards.label(state) != 0).collect()];
    let mut known: HashMap<Vec<u32>, u32> =
        (0..).zip(&sets).map(|(number, set)| (set.clone(), number)).collect();
    let mut dfa = Dfa { next: Vec::new(), labels: Vec::new(), starts: vec![1], ..*backwards };
    while let Some(set) = sets.get(dfa.size()).cloned() {
        dfa.labels.push(set.contains(&backwards.starts[0]).into());
        for column in 0..dfa.columns {
            let sources =
                states().filter(|&state| set.binary_search(&backwards.row(state)[column]).is_ok()).collect();
            dfa.next.push(*known.entry(sources).or_insert_with_key(|sources| {
                sets.push(sources.clone());
                sets.len() as u32 - 1
            }));
        }
    }
    minimize(&dfa, |label| label).0
}
