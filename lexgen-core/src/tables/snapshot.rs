//! The minimal DFA as text that depends only on what the lexer does.
//!
//! Users keep this text in snapshots, so its layout must never change.

use std::collections::HashMap;
use std::fmt::Write;

use crate::automata::Automata;
use crate::dfa::{minimize, Cut, Dfa, Hit, DEAD};
use crate::grammar::Grammar;

/// A lexer's DFA, minimized again so that it tells apart only what a user can see.
pub struct Behaviour {
    pub dfa: Dfa,
    /// What each label accepts. A searching cut is written `split @n`, for the nth of `splits`.
    pub labels: Vec<String>,
    pub splits: Vec<String>,
}

impl Behaviour {
    pub fn new(grammar: &Grammar, automata: &Automata) -> Behaviour {
        let (mut labels, mut splits) = (vec![String::new()], Vec::new());
        let (mut known, mut known_splits) = (HashMap::new(), HashMap::new());
        let mut describe = |hit: &Hit| {
            let action = grammar.describe(grammar.rules[hit.rule].action);
            let late = usize::from(hit.late);
            match automata.contexts.cuts[hit.rule] {
                Cut::Drop(0) if late == 0 => action,
                Cut::Drop(bytes) if late == 0 => format!("{action} (less {bytes})"),
                Cut::Drop(0) => format!("{action} (ended before)"),
                Cut::Drop(bytes) => format!("{action} (ended before, less {bytes})"),
                Cut::Keep(bytes) if late == 0 => format!("{action} (first {bytes})"),
                Cut::Keep(bytes) => format!("{action} (ended before, first {bytes})"),
                Cut::Search(pair) => {
                    let number = *known_splits.entry(pair).or_insert_with(|| {
                        let text = split(&automata.contexts.dfa, pair);
                        splits.iter().position(|other| *other == text).unwrap_or_else(|| {
                            splits.push(text);
                            splits.len() - 1
                        })
                    });
                    format!("{action} (split @{number})")
                }
            }
        };
        let numbers: Vec<u32> = (automata.outcomes.iter())
            .map(|hits| {
                let text = hits.iter().map(&mut describe).collect::<Vec<_>>().join(" | ");
                *known.entry(text).or_insert_with_key(|text| {
                    labels.push(text.clone());
                    labels.len() as u32 - 1
                })
            })
            .collect();
        Behaviour { dfa: minimize(&automata.minimal, |label| numbers[label as usize]).0, labels, splits }
    }
}

pub fn text(grammar: &Grammar, automata: &Automata) -> String {
    let Behaviour { dfa, labels, splits } = Behaviour::new(grammar, automata);
    let mut modes: Vec<usize> = (0..grammar.modes.len()).collect();
    modes[1..].sort_by_key(|&mode| &grammar.modes[mode].name);
    let starts = modes.iter().flat_map(|&mode| dfa.mode_starts(mode).iter().rev().copied()).collect();
    let dfa = Dfa { starts, ..dfa };
    let dfa = dfa.reorder(&dfa.reachable(&dfa.starts));

    let input = if grammar.options.bytes { "bytes" } else { "text" };
    let mut out = format!("lexgen tables 1\ninput: {input}\nstates: {}\n\n", dfa.size() - 1);
    for (&mode, starts) in modes.iter().zip(dfa.starts.chunks(3)) {
        let mode = &grammar.modes[mode];
        let _ = write!(out, "mode {}: start {}", mode.name, name(starts[0]));
        if starts[1] != starts[0] {
            let _ = write!(out, ", at a line start {}", name(starts[1]));
        }
        if starts[2] != starts[1] {
            let _ = write!(out, ", at the input's start {}", name(starts[2]));
        }
        out.extend(mode.eof.map(|action| format!(", at the end => {}", grammar.describe(action))));
        out.push('\n');
    }
    out.push('\n');
    // Splits are numbered as they first appear, which the order of the rules does not affect.
    let mut order: Vec<usize> = Vec::new();
    states(&mut out, &dfa, "", |label| {
        let mut pieces = labels[label as usize].split('@');
        let first = pieces.next().unwrap_or_default().to_owned();
        pieces.fold(first, |text, piece| {
            let (number, rest) = piece.split_once(')').unwrap_or_default();
            let number = number.parse().unwrap_or(0);
            order.extend((!order.contains(&number)).then_some(number));
            format!("{text}{}){rest}", order.iter().position(|&other| other == number).unwrap_or(0))
        })
    });
    for (position, number) in order.into_iter().enumerate() {
        let _ = write!(out, "\nsplit {position}\n{}", splits[number]);
    }
    out
}

/// The two automata that find where a token ends and its trailing context starts.
fn split(contexts: &Dfa, pair: usize) -> String {
    let mut out = String::new();
    for (title, &start) in ["token", "context, backwards"].iter().zip(&contexts.starts[pair * 2..]) {
        let _ = writeln!(out, "  {title}:");
        states(&mut out, &contexts.reorder(&contexts.reachable(&[start])), "  ", |_| "match".to_owned());
    }
    out
}

fn name(state: u32) -> String {
    state.checked_sub(1).map_or("none".to_owned(), |number| number.to_string())
}

fn states(out: &mut String, dfa: &Dfa, indent: &str, mut label: impl FnMut(u32) -> String) {
    for state in 1..dfa.size() as u32 {
        let _ = write!(out, "{indent}state {}", name(state));
        out.extend((dfa.label(state) != 0).then(|| format!(" => {}", label(dfa.label(state)))));
        out.push('\n');
        let mut low = 0;
        for high in 0..=u8::MAX {
            let target = dfa.step(state, Some(high));
            if high < u8::MAX && dfa.step(state, Some(high + 1)) == target {
                continue;
            }
            if target != DEAD {
                let range = if low == high { byte(low) } else { format!("{}-{}", byte(low), byte(high)) };
                let _ = writeln!(out, "{indent}  {range} -> {}", name(target));
            }
            low = high.wrapping_add(1);
        }
        if dfa.step(state, None) != DEAD {
            let _ = writeln!(out, "{indent}  end -> {}", name(dfa.step(state, None)));
        }
    }
}

fn byte(byte: u8) -> String {
    match byte {
        b'\t' => "'\\t'".to_owned(),
        b'\n' => "'\\n'".to_owned(),
        b'\r' => "'\\r'".to_owned(),
        b'\'' | b'\\' => format!("'\\{}'", char::from(byte)),
        b' '..=b'~' => format!("'{}'", char::from(byte)),
        _ => format!("0x{byte:02x}"),
    }
}
