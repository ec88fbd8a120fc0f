//! A lexer's DFA, minimized again so that it tells apart only what a user can see.

use std::collections::HashMap;

use super::label::{Change, Label, ModeRules};
use super::sets::{self, END};
use super::Traits;
use crate::automata::Automata;
use crate::dfa::{minimize, Cut, Dfa, Hit, Tagged};
use crate::grammar::{Grammar, ModeChange, Rule};
use crate::pattern::behind::Behind;
use crate::pattern::guard::{wide_character, Guard};
use crate::pattern::Pattern;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Match {
    pub label: Label,
    /// Whether it ended a byte ago.
    pub late: bool,
    /// An index into [`Bytewise::guards`].
    pub guard: Option<usize>,
}

#[derive(Clone, Debug)]
pub struct Bytewise {
    pub traits: Traits,
    /// `INITIAL` first and the others by name, in the order of the starts of `dfa`.
    pub modes: Vec<ModeRules>,
    pub dfa: Dfa,
    pub behind: Behind,
    /// What each label of `dfa` accepts, the best first.
    pub matches: Vec<Vec<Match>>,
    pub guards: Vec<Guard>,
    /// For each cut that searches: the token's automaton, and that of its context backwards.
    pub splits: Vec<[Dfa; 2]>,
    pub reject: bool,
    /// The words of each piece of code.
    pub code: Vec<String>,
    /// What finds the groups of each pattern that a label has, where the token's text is all that it needs.
    pub captures: Vec<(String, Tagged)>,
    pub is_detailed: bool,
}

impl Bytewise {
    /// Unless it `is_detailed`, the labels have only what `lexgen tables` shows.
    pub fn new(grammar: &Grammar, automata: &Automata, is_detailed: bool) -> Bytewise {
        let (mut code, mut code_numbers) = (Vec::new(), HashMap::new());
        let mut label = |action: usize, pattern: Option<&Pattern>| {
            let (own, name) = (&grammar.actions[action], |mode: usize| grammar.modes[mode].name.clone());
            let change = own.change.map(|change| match change {
                ModeChange::Begin(mode) => Change::Begin(name(mode)),
                ModeChange::Push(mode) => Change::Push(name(mode)),
                ModeChange::Pop => Change::Pop,
            });
            let number = own.code.as_ref().map(|words| {
                *code_numbers.entry(words).or_insert_with(|| {
                    code.push(words.clone());
                    code.len() - 1
                })
            });
            let groups = pattern
                .filter(|_| is_detailed && !own.groups.is_empty())
                .map(|pattern| regex(pattern, grammar.options.bytes));
            let label = Label {
                fields: own.fields.clone(),
                code: number,
                groups,
                change,
                ..Label::new(own.effect.clone())
            };
            if is_detailed {
                label
            } else {
                label.coarse()
            }
        };
        let mut order: Vec<usize> = (0..grammar.modes.len()).collect();
        order[1..].sort_by_key(|&mode| &grammar.modes[mode].name);
        let modes = order.iter().map(|&mode| &grammar.modes[mode]).map(|mode| ModeRules {
            name: mode.name.clone(),
            eof: mode.eof.map(|action| label(action, None)),
            unmatched: mode.unmatched.map(|action| label(action, None)),
        });
        let modes = modes.collect();

        let (mut splits, mut split_numbers, contexts) = (Vec::new(), HashMap::new(), &automata.contexts);
        let mut cut = |rule: usize| match contexts.cuts[rule] {
            Cut::Search(pair) => Cut::Search(*split_numbers.entry(pair).or_insert_with(|| {
                let own = [0, 1].map(|side| alone(&contexts.dfa, contexts.dfa.starts[pair * 2 + side]));
                splits.extend((!splits.contains(&own)).then(|| own.clone()));
                splits.iter().position(|known| *known == own).unwrap_or(0)
            })),
            cut => cut,
        };
        let labels: Vec<Label> = (0..)
            .zip(&grammar.rules)
            .map(|(index, rule)| Label { cut: cut(index), ..label(rule.action, Some(&rule.pattern)) })
            .collect();

        let tagged = |rule: &Rule| {
            automata
                .captures
                .get(&rule.action)
                .filter(|tagged| tagged.after.is_none() && !tagged.looks_behind())
                .cloned()
        };
        let captures = labels
            .iter()
            .zip(&grammar.rules)
            .filter_map(|(label, rule)| label.groups.clone().zip(tagged(rule)))
            .collect();

        let (mut matches, mut known) = (vec![Vec::new()], HashMap::from([(Vec::new(), 0)]));
        let mut number = |hits: &Vec<Hit>| {
            let own = hits.iter().map(|hit| Match {
                label: labels[hit.rule].clone(),
                late: hit.late,
                guard: hit.guard,
            });
            *known.entry(own.collect()).or_insert_with_key(|own| {
                matches.push(own.clone());
                matches.len() as u32 - 1
            })
        };
        let numbers: Vec<u32> = automata.outcomes.iter().map(&mut number).collect();
        let mut dfa = minimize(&automata.minimal, |label| numbers[label as usize]).0;
        let starts: Vec<u32> = order.iter().flat_map(|&mode| dfa.mode_starts(mode).to_vec()).collect();
        let behind;
        (behind, dfa.starts) = automata.nfa.behind.simplest(&starts, grammar.options.bytes);
        dfa.befores = behind.starts();
        let options = &grammar.options;
        let traits = Traits {
            bytes: options.bytes,
            passes_bom: grammar.passes_bom(),
            long_errors: options.long_errors,
            eof_chain: options.eof_chain,
        };
        Bytewise {
            traits,
            modes,
            dfa,
            behind,
            matches,
            guards: automata.nfa.guards.clone(),
            splits,
            reject: options.reject,
            code,
            captures,
            is_detailed,
        }
    }

    /// Whether the next best match may get its turn after this one.
    pub(super) fn may_reject(&self, label: &Label) -> bool {
        self.reject && (label.code.is_some() || !self.is_detailed)
    }

    /// What matches at a place, by what its state accepts, what the state a byte later does, and the
    /// bytes of the next character.
    pub(super) fn choose(&self, now: &[Match], after: &[Match], next: &[u8]) -> Vec<Label> {
        let holds = |each: &&Match| each.guard.is_none_or(|guard| self.guards[guard].holds(next));
        let mut labels: Vec<Label> = Vec::new();
        for each in
            after.iter().filter(|each| each.late).chain(now.iter().filter(|each| !each.late)).filter(holds)
        {
            if labels.last().is_none_or(|last| self.may_reject(last)) && !labels.contains(&each.label) {
                labels.push(each.label.clone());
            }
        }
        labels
    }
}

/// What `start` reaches, numbered breadth first, with the fewest columns.
pub fn alone(dfa: &Dfa, start: u32) -> Dfa {
    let dfa = Dfa { starts: vec![start], befores: 1, ..dfa.clone() };
    dfa.reorder(&dfa.reachable(&[start])).merge_classes()
}

/// A pattern in one spelling, with each group under its number.
fn regex(pattern: &Pattern, bytes: bool) -> String {
    let set = |guard: &Guard| {
        sets::text(&sets::of_class(&guard.class), bytes && (guard.raw || guard.class.is_ascii()))
    };
    if let Some(class) = Guard::new(pattern, false) {
        return set(&class);
    }
    match pattern {
        Pattern::Sequence(parts) => {
            let (mut text, mut rest) = (String::new(), parts.as_slice());
            while !rest.is_empty() {
                let (one, later) =
                    rest.split_at(wide_character(rest).filter(|_| !bytes).map_or(1, |(_, length)| length));
                (text, rest) = (text + &regex(&Pattern::sequence(one.to_vec()), bytes), later);
            }
            text
        }
        Pattern::Choice(branches) => format!(
            "(?:{})",
            branches.iter().map(|branch| regex(branch, bytes)).collect::<Vec<_>>().join("|")
        ),
        Pattern::Repeat { inner, min, max, lazy } => {
            let (inner, most) = (regex(inner, bytes), max.map_or(String::new(), |max| max.to_string()));
            let is_atom = pattern
                .children()
                .iter()
                .all(|only| only.as_class().is_some() || matches!(only, Pattern::Group(..)));
            format!(
                "{}{{{min},{most}}}{}",
                if is_atom { inner } else { format!("(?:{inner})") },
                if *lazy { "?" } else { "" }
            )
        }
        Pattern::Group(number, inner) => format!("(?<{}>{})", number + 1, regex(inner, bytes)),
        Pattern::Ahead(guard) => format!("(?{}{})", if guard.negated { '!' } else { '=' }, set(guard)),
        Pattern::Behind(guard) => format!("(?<{}{})", if guard.negated { '!' } else { '=' }, set(guard)),
        Pattern::Look(look) => format!("(?look {:x})", look.0),
        Pattern::Boundary(holds) => format!(
            "(?word {})",
            holds.as_flattened().iter().map(|&bit| if bit { '1' } else { '0' }).collect::<String>()
        ),
        Pattern::End => sets::text(&[(END, END)], bytes),
        _ => pattern.children().iter().map(|child| regex(child, bytes)).collect(),
    }
}
