//! A lexer's behaviour as text for review, in which a small change to the rules changes few lines.
//!
//! Users keep this text, so its layout must never change. `docs/snapshots.md` says how to read it.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::automaton::Automaton;
use super::names::names;
use super::sets::{self, Set, END};
use super::Behaviour;
use crate::dfa::DEAD;
use crate::grammar::Effect;
use crate::pattern::behind::USUAL;

pub const HEADING: &str = "lexgen snapshot 1";
/// A set with more ranges outside ASCII than this is written once, under a name; so many go on a line.
const RANGES: usize = 8;
const WIDE: [(u32, u32); 1] = [(0x80, END - 1)];

pub fn text(behaviour: &Behaviour) -> String {
    let Behaviour { traits, modes, behind, automaton, outcomes, .. } = behaviour;
    let mut writer = Writer { bytes: traits.bytes, out: String::new(), large: Vec::new() };
    let _ = writeln!(writer.out, "{HEADING}\ninput: {}", if traits.bytes { "bytes" } else { "text" });
    let _ = writeln!(
        writer.out,
        "byte-order mark: {}",
        if traits.passes_bom { "passed over" } else { "ordinary input" }
    );
    let _ = writeln!(
        writer.out,
        "error: {}",
        if traits.long_errors { "the failed attempt" } else { "one symbol" }
    );
    let _ =
        writeln!(writer.out, "end-of-input rules: {}\n", if traits.eof_chain { "chained" } else { "once" });

    let origins = modes.iter().zip(automaton.dfa.starts.chunks(behind.starts())).enumerate().flat_map(
        |(index, (mode, starts))| {
            let name = if index == 0 { "" } else { &mode.name };
            [(name.to_owned(), starts[2]), (format!("{name}^"), starts[1]), (format!("{name}^^"), starts[0])]
                .into_iter()
                .chain(
                    (1..)
                        .zip(sets::after(behind, &starts[USUAL..], starts[2]))
                        .map(move |(number, own)| (format!("{name}^{number}"), own.1)),
                )
        },
    );
    let token = |outcome: u32| match &outcomes[outcome as usize].first()?.effect {
        Effect::Token(name) => Some(name.clone()),
        _ => None,
    };
    let states = writer.named(automaton, origins, token);
    for (mode, starts) in modes.iter().zip(automaton.dfa.starts.chunks(behind.starts())) {
        let after = |(set, start): (Set, u32)| {
            let set = if traits.bytes { sets::in_units(&set, behind.raw) } else { writer.set(&set) };
            format!("after {set} start {}", states.names[start as usize])
        };
        let others: Vec<String> =
            sets::after(behind, &starts[USUAL..], starts[2]).into_iter().map(after).collect();
        let mut line = |what: String| writeln!(writer.out, "mode {}: {what}", mode.name).unwrap_or_default();
        line(format!("start {}", states.names[starts[2] as usize]));
        for (index, place) in [(1, "a line's"), (0, "the input's")]
            .into_iter()
            .filter(|&(index, _)| starts[index] != starts[index + 1])
        {
            line(format!("at {place} start {}", states.names[starts[index] as usize]));
        }
        others.into_iter().for_each(&mut line);
        mode.eof.iter().for_each(|label| line(format!("at the end => {label}")));
        mode.unmatched.iter().for_each(|label| line(format!("unmatched => {label}")));
    }
    writer.out.push('\n');
    writer.states(&states, |outcome| {
        outcomes[outcome as usize].iter().map(ToString::to_string).collect::<Vec<_>>().join(" | ")
    });
    for (number, sides) in behaviour.splits.iter().enumerate() {
        for (side, title) in sides.iter().zip(["token", "context"]) {
            let _ = writeln!(writer.out, "\nsplit {number} {title}");
            let states = writer.named(side, [(String::new(), side.dfa.starts[0])].into_iter(), |_| None);
            writer.states(&states, |_| "match".to_owned());
        }
    }
    writer.large.sort();
    for (name, set) in &writer.large {
        let _ = writeln!(writer.out, "\nclass {name}");
        for ranges in set.chunks(RANGES) {
            let range = |&(low, high): &(u32, u32)| {
                if low == high {
                    format!(" {low:x}")
                } else {
                    format!(" {low:x}-{high:x}")
                }
            };
            let _ = writeln!(writer.out, " {}", ranges.iter().map(range).collect::<String>());
        }
    }
    format!("{}\n", writer.out.trim_end())
}

struct States<'a> {
    automaton: &'a Automaton,
    names: Vec<String>,
    /// The live states, by name.
    order: Vec<u32>,
    /// The state that each is written as a difference from, or else the dead one.
    bases: Vec<u32>,
}

struct Writer {
    bytes: bool,
    out: String,
    large: Vec<(String, Set)>,
}

/// The columns of a row that have each value, as the union of their symbols.
fn group(alphabet: &[Set], cells: impl Iterator<Item = (usize, u32)>) -> Vec<(u32, Set)> {
    let mut groups: BTreeMap<u32, Set> = BTreeMap::new();
    cells.for_each(|(column, value)| groups.entry(value).or_default().extend(&alphabet[column]));
    let mut groups: Vec<(u32, Set)> =
        groups.into_iter().map(|(value, ranges)| (value, sets::union(ranges))).collect();
    groups.sort_by(|a, b| a.1.cmp(&b.1));
    groups
}

/// For each state: the looping state that most of its symbols lead to, if its edges are mostly the same.
fn bases(automaton: &Automaton) -> Vec<u32> {
    let (dfa, sizes) =
        (&automaton.dfa, automaton.alphabet.iter().map(|set| sets::size(set)).collect::<Vec<u32>>());
    let favourite = |state: u32| {
        let mut weights: Vec<(u32, u32)> = Vec::new();
        for (&next, size) in dfa.row(state).iter().zip(&sizes).filter(|(&next, _)| next != DEAD) {
            match weights.iter_mut().find(|weight| weight.0 == next) {
                Some(weight) => weight.1 += size,
                None => weights.push((next, *size)),
            }
        }
        weights.into_iter().rev().max_by_key(|weight| weight.1).map_or(DEAD, |weight| weight.0)
    };
    let favourites: Vec<u32> = (0..dfa.size() as u32).map(favourite).collect();
    let base = |(state, &base): (u32, &u32)| {
        let cells = || dfa.row(state).iter().zip(dfa.row(base));
        let lost = cells().any(|(&own, &other)| own == DEAD && other == base);
        if base != state && favourites[base as usize] == base && !lost {
            base
        } else {
            DEAD
        }
    };
    (0..).zip(&favourites).map(base).collect()
}

impl Writer {
    fn named<'a>(
        &self,
        automaton: &'a Automaton,
        origins: impl Iterator<Item = (String, u32)>,
        token: impl Fn(u32) -> Option<String>,
    ) -> States<'a> {
        let names = names(automaton, origins, token);
        let mut order: Vec<u32> = (1..names.len() as u32).collect();
        order.sort_by_key(|&state| &names[state as usize]);
        let names = names
            .iter()
            .map(|name| name.as_ref().map_or("none".to_owned(), |name| name.text(self.bytes)))
            .collect();
        States { automaton, names, order, bases: bases(automaton) }
    }

    /// The part of a set outside ASCII, if it is large.
    fn large_part(&self, set: &[(u32, u32)]) -> Option<Set> {
        Some(sets::minus(set, &sets::minus(set, &WIDE))).filter(|wide| !self.bytes && wide.len() > RANGES)
    }

    fn set(&mut self, set: &[(u32, u32)]) -> String {
        let Some(wide) = self.large_part(set) else { return sets::text(set, self.bytes) };
        if self.large.iter().all(|known| known.1 != wide) {
            let size = sets::size(&wide);
            let twins = self.large.iter().filter(|known| sets::size(&known.1) == size).count();
            self.large.push((
                format!("wide{size}{}", if twins == 0 { String::new() } else { format!("#{}", twins + 1) }),
                wide.clone(),
            ));
        }
        let name = self.large.iter().find(|known| known.1 == wide).map_or("", |known| &known.0);
        match sets::minus(set, &WIDE) {
            rest if rest.is_empty() => name.to_owned(),
            rest => format!("{}|{name}", sets::text(&rest, false)),
        }
    }

    fn states(&mut self, states: &States<'_>, outcome: impl Fn(u32) -> String) {
        let States { automaton, names, bases, .. } = states;
        for &state in &states.order {
            let (name, base, outcomes) =
                (&names[state as usize], bases[state as usize], automaton.outcomes(state));
            let usual = outcomes[outcomes.len() - 1];
            self.out += name;
            self.out.extend((base != DEAD).then(|| format!(" like {}", names[base as usize])));
            self.out.extend((usual != 0).then(|| format!(" => {}", outcome(usual))));
            self.out.push('\n');
            for (other, set) in group(
                &automaton.alphabet,
                outcomes.iter().copied().enumerate().filter(|cell| cell.1 != usual),
            ) {
                let (set, other) =
                    (self.set(&set), if other == 0 { "no match".to_owned() } else { outcome(other) });
                let _ = writeln!(self.out, "{name} before {set} => {other}");
            }
            let cells = automaton.dfa.row(state).iter().copied().enumerate();
            let edges = group(
                &automaton.alphabet,
                cells.filter(|&(column, next)| next != automaton.dfa.row(base)[column]),
            );
            for (next, mut set) in edges.clone() {
                // A keyword that starts outside ASCII would change a large class. Its own edge overrides it instead.
                if self.large_part(&set).is_some() {
                    let taken = edges.iter().filter(|(other, set)| {
                        *other != DEAD && bases[*other as usize] == next && self.large_part(set).is_none()
                    });
                    set = sets::union(
                        taken.flat_map(|edge| sets::minus(&edge.1, &sets::minus(&edge.1, &WIDE))).chain(set),
                    );
                }
                let set = self.set(&set);
                let _ = writeln!(self.out, "{name} {set} -> {}", names[next as usize]);
            }
        }
    }
}
