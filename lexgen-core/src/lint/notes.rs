//! What is worth knowing about a lexer, and may well be meant.

use std::collections::BTreeMap;

use regex_syntax::utf8::Utf8Sequences;

use super::{example, legible_bytes, samples};
use crate::automata::Automata;
use crate::dfa::{Dfa, DEAD};
use crate::diagnostic::{quote, Diagnostic, Level};
use crate::grammar::Grammar;

/// Input that nothing matches, and backing up.
pub fn notes(grammar: &Grammar, automata: &Automata) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    for (index, mode) in grammar.modes.iter().enumerate() {
        if let Some(input) =
            unmatched(&automata.minimal, index, grammar.options.bytes).filter(|_| mode.unmatched.is_none())
        {
            let message = format!("in mode `{}`, no rule matches {}", mode.name, quote(&input));
            found.push(
                Diagnostic::new(Level::Note, "unmatched_input", mode.place.clone(), message)
                    .help("such input is an error item, which is usually what is meant"),
            );
        }
    }
    for (rule, input) in backups(grammar, automata) {
        let rule = &grammar.rules[rule];
        let message =
            format!("rule `{}` makes the scanner back up when it fails after {}", rule.text, quote(&input));
        found.push(
            Diagnostic::new(Level::Note, "backing_up", rule.place.clone(), message)
                .help("that costs a little time on such input, and changes no token"),
        );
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
