//! What the automaton shows to be amiss in a lexer, each with a shortest input that proves it.

use std::collections::{BTreeMap, HashSet};

use regex_syntax::utf8::Utf8Sequences;

use crate::automata::Automata;
use crate::dfa::{Dfa, DEAD};
use crate::diagnostic::{quote, Diagnostic, Level};
use crate::grammar::{Grammar, Rule};

/// Bytes in the order that they read best in an example.
pub fn legible_bytes() -> impl Iterator<Item = u8> {
    (b'a'..=b'z')
        .chain(b'0'..=b'9')
        .chain(b'A'..=b'Z')
        .chain(b'!'..=b'~')
        .chain(*b" \n\t\r")
        .chain(0..=u8::MAX)
}

/// The most legible byte of each column of a DFA, in that order.
fn samples(dfa: &Dfa) -> Vec<u8> {
    let mut seen = HashSet::new();
    legible_bytes().filter(|&byte| seen.insert(dfa.classes[usize::from(byte)])).collect()
}

/// A shortest input that leads to a state of the DFA before minimizing.
fn example(automata: &Automata, samples: &[u8], mut state: u32) -> Vec<u8> {
    let (dfa, mut text) = (&automata.subsets.dfa, Vec::new());
    loop {
        let parent = automata.subsets.parents[state as usize];
        if parent == DEAD {
            text.reverse();
            return text;
        }
        text.extend(samples.iter().find(|&&byte| dfa.step(parent, Some(byte)) == state));
        state = parent;
    }
}

/// How one rule fares in ties.
#[derive(Clone, Default)]
struct Record {
    wins: bool,
    /// A state where it loses, and to whom: to an equal priority if there is such a state.
    loss: Option<(u32, usize)>,
}

pub fn warnings(grammar: &Grammar, automata: &Automata) -> Vec<Diagnostic> {
    let (subsets, rules) = (&automata.subsets, &grammar.rules);
    let mut records = vec![Record::default(); rules.len()];
    let mut seen = vec![false; subsets.accepts.len()];
    for (state, &label) in (0..).zip(&subsets.dfa.labels) {
        if std::mem::replace(&mut seen[label as usize], true) {
            continue;
        }
        let accepts = &subsets.accepts[label as usize];
        let before = &subsets.accepts[subsets.dfa.label(subsets.parents[state as usize]) as usize];
        for hit in &accepts.all {
            let rival = if hit.late { before.winner() } else { accepts.winner() };
            let record = &mut records[hit.rule];
            record.wins |= accepts.best.contains(hit) || grammar.options.reject;
            let is_tie = |other: usize| {
                rules[other].priority.is_some() && rules[other].priority == rules[hit.rule].priority
            };
            if let Some(rival) =
                rival.filter(|rival| record.loss.is_none_or(|(_, old)| is_tie(rival.rule) && !is_tie(old)))
            {
                record.loss = Some((state, rival.rule));
            }
        }
    }
    let samples = samples(&subsets.dfa);
    let mut found = Vec::new();
    for (rule, record) in rules.iter().zip(records) {
        let can_be_empty = rule.pattern.lengths().0 == 0
            && rule.context.as_ref().is_none_or(|context| context.lengths().0 == 0);
        let changes_nothing = rule.pattern.lengths().0 == 0
            && grammar.actions[rule.action].change.is_none()
            && grammar.actions[rule.action].code.is_none()
            && grammar.actions[rule.action].fields.is_none();
        if can_be_empty || changes_nothing {
            let help = match can_be_empty {
                true => "an empty match yields no token; use `+` for `*` to say so",
                false => "before its trailing context it yields an empty token, and then an error unless the mode changes",
            };
            let message = format!("rule `{}` can match the empty input \"\"", rule.text);
            found.push(Diagnostic::warning("empty_match", rule.place.clone(), message).help(help));
        }
        match record.loss {
            _ if record.wins => {}
            Some((state, rival)) => {
                found.push(shadowed(rule, &rules[rival], &example(automata, &samples, state)))
            }
            None if can_be_empty => {}
            None => {
                let message = format!("rule `{}` can never win: no input matches it", rule.text);
                found.push(Diagnostic::warning("shadowed_rule", rule.place.clone(), message));
            }
        }
    }
    found
}

fn shadowed(rule: &Rule, rival: &Rule, input: &[u8]) -> Diagnostic {
    let message = format!(
        "rule `{}` can never win: on {}, for one, rule `{}` beats it",
        rule.text,
        quote(input),
        rival.text
    );
    let (level, help) = match (rule.priority, rival.priority) {
        (Some(own), Some(other)) if own == other => (
            Level::Error,
            format!("both have priority {own}; give one a higher `priority = n`, or remove one"),
        ),
        (Some(own), Some(other)) => (
            Level::Warning,
            format!("its priority is {own} against {other}; raise it with `priority = n`, or remove it"),
        ),
        _ => (Level::Warning, "a tie goes to the earlier rule; move this one up, or remove it".to_owned()),
    };
    Diagnostic::new(level, "shadowed_rule", rule.place.clone(), message)
        .related(rival.place.clone(), "this rule shadows it")
        .help(help)
}

/// What is worth knowing and may well be meant: input that nothing matches, and backing up.
pub fn notes(grammar: &Grammar, automata: &Automata) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    for (index, mode) in grammar.modes.iter().enumerate() {
        if let Some(input) = unmatched(&automata.minimal, index, grammar.options.bytes) {
            let first_rule = grammar.rules.iter().find(|rule| rule.modes.contains(&index));
            let place = first_rule.filter(|_| index == 0).map_or(&mode.place, |rule| &rule.place);
            let message = format!("in mode `{}`, no rule matches {}", mode.name, quote(&input));
            found.push(Diagnostic::new(Level::Note, "unmatched_input", place.clone(), message));
        }
    }
    for (rule, input) in backups(grammar, automata) {
        let rule = &grammar.rules[rule];
        let message =
            format!("rule `{}` makes the scanner back up when it fails after {}", rule.text, quote(&input));
        found.push(Diagnostic::new(Level::Note, "backing_up", rule.place.clone(), message));
    }
    found
}

/// One character that is an error on its own. If there is none, every input has a first token.
fn unmatched(dfa: &Dfa, mode: usize, bytes: bool) -> Option<Vec<u8>> {
    let fails = |state: u32| dfa.label(state) == 0 && dfa.label(dfa.step(state, None)) == 0;
    let single = |&start: &u32| {
        legible_bytes().find(|&byte| (bytes || byte.is_ascii()) && fails(dfa.step(start, Some(byte))))
    };
    let longer = |&start: &u32| {
        let mut sequences =
            Utf8Sequences::new('\u{a1}', char::MAX).chain(Utf8Sequences::new('\u{80}', '\u{a0}'));
        sequences.find_map(|sequence| {
            // One text for each state that the character's bytes so far can lead to.
            let mut texts = BTreeMap::from([(start, Vec::new())]);
            for range in sequence.as_slice() {
                for (state, text) in std::mem::take(&mut texts) {
                    for byte in range.start..=range.end {
                        texts
                            .entry(dfa.step(state, Some(byte)))
                            .or_insert_with(|| [&text[..], &[byte]].concat());
                    }
                }
            }
            texts.into_iter().filter(|&(state, _)| fails(state)).map(|(_, text)| text).min()
        })
    };
    let starts = dfa.mode_starts(mode);
    starts
        .iter()
        .find_map(single)
        .map(|byte| vec![byte])
        .or_else(|| starts.iter().filter(|_| !bytes).find_map(longer))
}

/// Each rule that leads the scanner past a match into a state with none, and a shortest such input.
fn backups(grammar: &Grammar, automata: &Automata) -> Vec<(usize, Vec<u8>)> {
    let (subsets, nfa) = (&automata.subsets, &automata.nfa);
    let (dfa, samples) = (&subsets.dfa, samples(&subsets.dfa));
    let accepts = |state: u32| subsets.accepts[dfa.label(state) as usize].winner().is_some();
    let continues = |byte: &u8| !grammar.options.bytes && byte & 0xc0 == 0x80;
    let inside_character =
        |state: u32| samples.iter().any(|byte| continues(byte) && dfa.step(state, Some(*byte)) != DEAD);
    let mut inputs: Vec<Option<Vec<u8>>> = vec![None; grammar.rules.len()];
    let mut seen = vec![false; dfa.size()];
    for state in (1..dfa.size() as u32).filter(|&state| accepts(state)) {
        let mut pending = vec![(state, Vec::new())];
        while let Some((from, path)) = pending.pop() {
            for &byte in &samples {
                let to = dfa.step(from, Some(byte));
                if automata.merged[to as usize] == DEAD
                    || accepts(to)
                    || std::mem::replace(&mut seen[to as usize], true)
                {
                    continue;
                }
                let path = [&path[..], &[byte]].concat();
                if inside_character(to) {
                    pending.push((to, path));
                    continue;
                }
                for &member in subsets.kernel(to).1 {
                    inputs[nfa.owners[member as usize] as usize]
                        .get_or_insert_with(|| [example(automata, &samples, state), path.clone()].concat());
                }
            }
        }
    }
    inputs.into_iter().enumerate().filter_map(|(rule, input)| Some((rule, input?))).collect()
}
