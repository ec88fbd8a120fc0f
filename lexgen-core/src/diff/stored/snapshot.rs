//! The text of `lexgen snapshot`.

use std::collections::{BTreeSet, HashMap};

use super::words::{bare_label, bracketed, words};
use super::{all_starts, guard, unreadable, Fault, Line, CELLS};
use crate::behaviour::automaton::Automaton;
use crate::behaviour::label::{Label, ModeRules};
use crate::behaviour::sets::{self, Set, END};
use crate::behaviour::{Behaviour, Traits};
use crate::dfa::Cut;

/// A state as it is written.
#[derive(Default)]
struct Written<'a> {
    base: Option<&'a str>,
    usual: u32,
    before: Vec<(&'a str, u32)>,
    edges: Vec<(&'a str, &'a str)>,
}

/// The states of one automaton, by name and in order; and the names of its starts.
#[derive(Default)]
struct Section<'a> {
    numbers: HashMap<&'a str, u32>,
    states: Vec<Written<'a>>,
    starts: Vec<&'a str>,
}

#[derive(Default)]
struct Reader<'a> {
    traits: Traits,
    modes: Vec<ModeRules>,
    /// The starts for look-behind: a mode, a set, whether that is of bytes, and a state.
    others: Vec<(usize, &'a str, bool, &'a str)>,
    outcomes: Vec<Vec<Label>>,
    numbers: HashMap<Vec<Label>, u32>,
    /// The lexer's automaton, and then two for each split.
    sections: Vec<Section<'a>>,
    classes: Vec<(&'a str, Set)>,
}

pub(super) fn read<'a>(lines: &[Line<'a>]) -> Result<Behaviour, Fault<'a>> {
    let mut reader = Reader { sections: vec![Section::default()], ..Reader::default() };
    reader.outcome(Vec::new());
    lines.iter().try_for_each(|line| reader.line(line.1).ok_or_else(|| unreadable(line)))?;
    let missing = || Fault(None, "is cut short: it names a state, a class or a split that it does not have");
    let other = |&(mode, mut set, raw, start): &(usize, &'a str, bool, &'a str)| {
        let set = if reader.traits.bytes { bracketed(&mut set, raw)? } else { reader.set(set)?.0 };
        Some((mode, guard(&set, raw, false), start))
    };
    let others = reader.others.iter().map(other).collect::<Option<Vec<_>>>();
    let behind;
    (behind, reader.sections[0].starts) =
        others.and_then(|others| all_starts(&reader.sections[0].starts, &others)).ok_or_else(missing)?;
    let befores = [behind.starts()].into_iter().chain(std::iter::repeat(1));
    let automata = reader
        .sections
        .iter()
        .zip(befores)
        .map(|(section, befores)| reader.automaton(section, befores))
        .collect::<Option<Vec<Automaton>>>();
    let has_split =
        |label: &Label| !matches!(label.cut, Cut::Search(number) if number >= reader.sections.len() / 2);
    let is_whole = |all: &Vec<Automaton>| {
        all.len() % 2 == 1 && !reader.modes.is_empty() && reader.outcomes.iter().flatten().all(has_split)
    };
    let mut automata = automata.filter(is_whole).ok_or_else(missing)?;
    let splits = automata[1..].chunks(2).map(|pair| [pair[0].clone(), pair[1].clone()]).collect();
    let Reader { traits, modes, outcomes, .. } = reader;
    Ok(Behaviour {
        traits,
        modes,
        behind,
        automaton: automata.swap_remove(0),
        outcomes,
        splits,
        code: Vec::new(),
        captures: Vec::new(),
    })
}

impl<'a> Reader<'a> {
    fn outcome(&mut self, labels: Vec<Label>) -> u32 {
        *self.numbers.entry(labels).or_insert_with_key(|labels| {
            self.outcomes.push(labels.clone());
            self.outcomes.len() as u32 - 1
        })
    }

    fn accepted(&mut self, words: &[&str]) -> Option<u32> {
        match words {
            [] | ["=>", "no", "match"] => Some(0),
            ["=>", "match"] if self.sections.len() > 1 => Some(1),
            _ => Some(
                self.outcome(
                    words
                        .strip_prefix(&["=>"])?
                        .split(|word| *word == "|")
                        .map(bare_label)
                        .collect::<Option<_>>()?,
                ),
            ),
        }
    }

    fn line(&mut self, line: &'a str) -> Option<()> {
        let either = |value: &str, yes: &str, no: &str| (value == yes || value == no).then_some(value == yes);
        match (line.split_once(": "), &words(line)[..]) {
            (Some(("input", value)), _) => self.traits.bytes = either(value, "bytes", "text")?,
            (Some(("byte-order mark", value)), _) => {
                self.traits.passes_bom = either(value, "passed over", "ordinary input")?
            }
            (Some(("error", value)), _) => {
                self.traits.long_errors = either(value, "the failed attempt", "one symbol")?
            }
            (Some(("end-of-input rules", value)), _) => {
                self.traits.eof_chain = either(value, "chained", "once")?
            }
            (_, ["mode", name, rest @ ..]) => self.mode(name.strip_suffix(':')?, rest)?,
            (_, ["split", _, "token" | "context"]) => {
                self.sections.push(Section { starts: vec!["\"\""], ..Section::default() })
            }
            (_, ["class", name]) => self.classes.push((name, Vec::new())),
            (_, ranges) if !self.classes.is_empty() => {
                let hex = |digits: &str| u32::from_str_radix(digits, 16).ok().filter(|&value| value < END);
                for (low, high) in ranges.iter().map(|range| range.split_once('-').unwrap_or((range, range)))
                {
                    self.classes
                        .last_mut()?
                        .1
                        .push(Some((hex(low)?, hex(high)?)).filter(|range| range.0 <= range.1)?);
                }
            }
            (_, [name, set, "->", target]) => self.state(name)?.edges.push((set, target)),
            (_, [name, "before", set, rest @ ..]) => {
                let outcome = self.accepted(rest)?;
                self.state(name)?.before.push((set, outcome));
            }
            (_, [name, rest @ ..]) if name.contains(['"', '<']) => {
                let (base, rest) =
                    if let ["like", base, rest @ ..] = rest { (Some(*base), rest) } else { (None, rest) };
                let (usual, section) = (self.accepted(rest)?, self.sections.last_mut()?);
                section.states.push(Written { base, usual, ..Written::default() });
                section.numbers.insert(name, section.states.len() as u32).is_none().then_some(())?;
            }
            _ => return None,
        }
        Some(())
    }

    fn mode(&mut self, name: &str, words: &[&'a str]) -> Option<()> {
        let starts = &mut self.sections[0].starts;
        if let ["start", state] = words {
            starts.extend([state; 3]);
            self.modes.push(ModeRules { name: name.to_owned(), eof: None, unmatched: None });
            return Some(());
        }
        let number = self.modes.len().checked_sub(1)?;
        let (mode, own) =
            (self.modes.last_mut().filter(|mode| mode.name == name)?, starts.last_chunk_mut::<3>()?);
        match words {
            ["at", "a", "line's", "start", state] => own[..2].fill(state),
            ["at", "the", "input's", "start", state] => own[0] = state,
            ["after", set, "start", state] => self.others.push((number, set, false, state)),
            ["after", "byte", set, "start", state] => self.others.push((number, set, true, state)),
            ["at", "the", "end", "=>", label @ ..] => mode.eof = Some(bare_label(label)?),
            ["unmatched", "=>", label @ ..] => mode.unmatched = Some(bare_label(label)?),
            _ => return None,
        }
        Some(())
    }

    fn state(&mut self, name: &str) -> Option<&mut Written<'a>> {
        let section = self.sections.last_mut()?;
        section.states.get_mut(*section.numbers.get(name)? as usize - 1)
    }

    /// A set, and whether a named class is part of it.
    fn set(&self, mut text: &str) -> Option<(Set, bool)> {
        let (mut ranges, mut is_large) = (
            if text.starts_with('[') { bracketed(&mut text, self.traits.bytes)? } else { Vec::new() },
            false,
        );
        for name in text.split('|').filter(|name| !name.is_empty()) {
            is_large |= name != "end";
            ranges.extend(if name == "end" {
                &[(END, END)][..]
            } else {
                &self.classes.iter().find(|class| class.0 == name)?.1
            });
        }
        Some((sets::union(ranges), is_large))
    }

    fn automaton(&self, section: &Section<'_>, befores: usize) -> Option<Automaton> {
        let texts = section.states.iter().flat_map(|state| {
            state.before.iter().map(|each| each.0).chain(state.edges.iter().map(|each| each.0))
        });
        let sets = texts
            .collect::<BTreeSet<&str>>()
            .into_iter()
            .map(|text| Some((text, self.set(text)?)))
            .collect::<Option<Vec<_>>>()?;
        let alphabet = sets::partition(
            &sets.iter().map(|(_, (set, _))| sets::membership(set)).collect::<Vec<_>>(),
            self.traits.bytes,
        );
        let covered = |set: &Set| {
            (0..alphabet.len())
                .filter(|&column| sets::contains(set, alphabet[column][0].0))
                .collect::<Vec<_>>()
        };
        let columns: HashMap<&str, (Vec<usize>, bool)> =
            sets.iter().map(|(text, (set, is_large))| (*text, (covered(set), *is_large))).collect();
        let number = |name: &str| if name == "none" { Some(0) } else { section.numbers.get(name).copied() };
        (section.states.len().checked_mul(alphabet.len())? < CELLS).then_some(())?;

        let (mut next, mut rows) = (vec![0; alphabet.len()], vec![vec![0; alphabet.len()]]);
        for state in &section.states {
            let base = state.base.map_or(Some(None), |name| {
                section.states.get((number(name)? as usize).checked_sub(1)?).map(Some)
            })?;
            let (mut targets, mut outcomes) = (vec![0; alphabet.len()], vec![state.usual; alphabet.len()]);
            // A state's edges override its base's, and a small set a large one.
            for (edges, wants_large) in
                base.into_iter().chain([state]).flat_map(|each| [(&each.edges, true), (&each.edges, false)])
            {
                for (set, target) in edges.iter().filter(|edge| columns[edge.0].1 == wants_large) {
                    let target = number(target)?;
                    columns[set].0.iter().for_each(|&column| targets[column] = target);
                }
            }
            state.before.iter().for_each(|(set, outcome)| {
                columns[set].0.iter().for_each(|&column| outcomes[column] = *outcome)
            });
            next.extend(targets);
            rows.push(outcomes);
        }
        let starts = section
            .starts
            .iter()
            .map(|name| number(name).or((section.states.is_empty() && befores == 1).then_some(0)))
            .collect::<Option<_>>()?;
        Some(Automaton::new(alphabet, next, rows, starts, befores))
    }
}
