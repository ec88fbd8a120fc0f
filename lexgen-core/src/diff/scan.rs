//! The tokens that a behaviour gives, one at a time, so that a search can stop at the first that differs.

use std::collections::HashMap;
use std::ops::Range;

use crate::behaviour::automaton::Automaton;
use crate::behaviour::label::{Change, Label};
use crate::behaviour::sets::{self, END};
use crate::behaviour::Behaviour;
use crate::dfa::{Cut, DEAD};
use crate::grammar::Effect;

/// What a scan found, with any matches that `reject` can lead to; nothing if the text is an error.
pub type Found = (Vec<Label>, Range<usize>);

/// How the search for the longest match ended.
enum Attempt {
    Matched { outcome: usize, end: usize },
    Failed { reach: usize },
}

pub struct Scan<'a> {
    behaviour: &'a Behaviour,
    input: &'a [u8],
    /// Each symbol of the input, its offset and its column. The last is the end of input.
    symbols: Vec<(u32, usize, usize)>,
    /// Indexes of `symbols`: where the token starts, where the scan does, and where the first line does.
    start: usize,
    at: usize,
    first: usize,
    mode: usize,
    stack: Vec<usize>,
    /// The modes that have yielded an empty token here.
    empties: Vec<usize>,
    /// The depth of the stack when each mode's end-of-input rule last ran.
    endings: HashMap<usize, usize>,
}

impl<'a> Scan<'a> {
    /// `input` is UTF-8 if the lexer takes text. What comes before `from` is taken as read.
    pub fn new(behaviour: &'a Behaviour, mode: usize, input: &'a [u8], from: usize) -> Scan<'a> {
        let units: Vec<(usize, u32)> = match behaviour.traits.bytes {
            true => input.iter().map(|&byte| byte.into()).enumerate().collect(),
            false => String::from_utf8_lossy(input).char_indices().map(|(at, c)| (at, c.into())).collect(),
        };
        let (from, mut columns) = (units.partition_point(|unit| unit.0 < from), HashMap::new());
        let mut column = |symbol: u32| {
            *columns.entry(symbol).or_insert_with(|| behaviour.automaton.column(symbol).unwrap_or(0))
        };
        let symbols = units
            .into_iter()
            .chain([(input.len(), END)])
            .map(|(at, symbol)| (symbol, at, column(symbol)))
            .collect();
        Scan {
            behaviour,
            input,
            symbols,
            start: from,
            at: from,
            first: 0,
            mode,
            stack: Vec::new(),
            empties: Vec::new(),
            endings: HashMap::new(),
        }
    }

    /// The offset of a symbol. The end of input counts as a byte.
    fn offset(&self, index: usize) -> usize {
        self.symbols.get(index).map_or_else(|| self.symbols[self.symbols.len() - 1].1 + 1, |symbol| symbol.1)
    }

    fn longest(&self, from: usize) -> Attempt {
        let automaton = &self.behaviour.automaton;
        let before = self.behaviour.behind.start(&self.input[self.offset(self.first)..self.offset(from)]);
        let (mut state, mut best) = (automaton.dfa.mode_starts(self.mode)[before], None);
        for (index, &(symbol, _, column)) in self.symbols.iter().enumerate().skip(from) {
            let next = automaton.dfa.row(state)[column];
            if next == DEAD {
                return best.unwrap_or_else(|| Attempt::Failed {
                    reach: index + usize::from(self.enters(state, symbol)),
                });
            }
            state = next;
            let outcome =
                automaton.outcomes(state)[self.symbols.get(index + 1).map_or(column, |after| after.2)];
            best = (outcome != 0)
                .then_some(Attempt::Matched { outcome: outcome as usize, end: index + 1 })
                .or(best);
        }
        best.unwrap_or(Attempt::Failed { reach: self.symbols.len() - 1 })
    }

    /// Whether a state takes the first byte of a character that it does not take.
    fn enters(&self, state: u32, symbol: u32) -> bool {
        let (Behaviour { automaton, traits, .. }, lead) =
            (self.behaviour, |symbol: u32| sets::encode(symbol, false).first().copied());
        let live = automaton.alphabet.iter().zip(automaton.dfa.row(state)).filter(|(_, &next)| next != DEAD);
        !traits.bytes
            && (0x80..END).contains(&symbol)
            && live
                .flat_map(|(set, _)| set)
                .any(|&(low, high)| (lead(low)..=lead(high)).contains(&lead(symbol)))
    }

    /// Where the token ends in a match up to `end`.
    fn cut(&self, cut: Cut, end: usize) -> usize {
        let index = |offset: usize| {
            self.symbols.partition_point(|symbol| symbol.1 < offset).clamp(self.at, self.symbols.len() - 1)
        };
        let accepts = |automaton: &Automaton, range: Range<usize>| {
            let step = |state: u32, symbol: &(u32, usize, usize)| {
                automaton.column(symbol.0).map_or(DEAD, |column| automaton.dfa.row(state)[column])
            };
            automaton.outcomes(self.symbols[range].iter().fold(automaton.dfa.starts[0], step)).contains(&1)
        };
        match cut {
            Cut::Drop(bytes) => index(self.offset(end).saturating_sub(bytes)),
            Cut::Keep(bytes) => index(self.offset(self.at).saturating_add(bytes)),
            Cut::Search(split) => {
                let [token, context] = &self.behaviour.splits[split];
                let mut places = (self.at..=end.min(self.symbols.len() - 1)).rev();
                places
                    .find(|&middle| accepts(context, middle..end) && accepts(token, self.at..middle))
                    .unwrap_or(self.at)
            }
        }
    }

    fn at_the_end(&mut self) -> Option<Vec<Label>> {
        let is_due = self.endings.is_empty()
            || (self.behaviour.traits.eof_chain
                && self.endings.get(&self.mode).is_none_or(|&depth| self.stack.len() < depth));
        self.endings.extend(is_due.then_some((self.mode, self.stack.len())));
        match self.behaviour.modes[self.mode].eof.clone().filter(|_| is_due) {
            Some(label) => Some(vec![label]),
            None => (self.start < self.at).then(Vec::new),
        }
    }

    /// Moves over text that no rule matches, after an attempt that got as far as `reach`.
    fn unmatched(&mut self, reach: usize) -> Vec<Label> {
        let Behaviour { traits, modes, .. } = self.behaviour;
        if self.at == 0 && traits.passes_bom && self.symbols[0].0 == 0xfeff {
            (self.at, self.first) = (1, 1);
            return vec![Label::new(Effect::Skip)];
        }
        self.at += 1;
        match &modes[self.mode].unmatched {
            Some(_) => {
                self.at = (self.at..self.symbols.len() - 1)
                    .find(|&at| matches!(self.longest(at), Attempt::Matched { .. }))
                    .unwrap_or(self.symbols.len() - 1)
            }
            None if traits.long_errors => self.at = self.at.max(reach),
            None => {}
        }
        Vec::from_iter(modes[self.mode].unmatched.clone())
    }
}

impl Iterator for Scan<'_> {
    type Item = Found;

    fn next(&mut self) -> Option<Found> {
        let from = self.at;
        let mut labels = if from + 1 == self.symbols.len() {
            self.at_the_end()?
        } else {
            match self.longest(from) {
                Attempt::Matched { outcome, end } => {
                    let labels = &self.behaviour.outcomes[outcome];
                    self.at = self.cut(labels[0].cut, end);
                    if self.at > from || !self.empties.contains(&self.mode) {
                        labels.clone()
                    } else {
                        self.unmatched(from)
                    }
                }
                Attempt::Failed { reach } => self.unmatched(reach),
            }
        };
        self.empties = if self.at == from { [&self.empties[..], &[self.mode]].concat() } else { Vec::new() };
        let number =
            |name: &String| self.behaviour.modes.iter().position(|mode| mode.name == *name).unwrap_or(0);
        match labels.first().and_then(|label| label.change.as_ref()) {
            Some(Change::Begin(name)) => self.mode = number(name),
            Some(Change::Push(name)) => self.stack.push(std::mem::replace(&mut self.mode, number(name))),
            Some(Change::Pop) => self.mode = self.stack.pop().unwrap_or(0),
            None => {}
        }
        let span = self.offset(self.start)..self.offset(self.at);
        if from + 1 == self.symbols.len() || labels.first().is_none_or(|label| label.effect != Effect::More) {
            self.start = self.at;
        }
        // The span shows where the token ends.
        labels.iter_mut().for_each(|label| label.cut = Cut::Drop(0));
        Some((labels, span))
    }
}
