//! The matching rules, carried out on the NFA in the plainest way.
//!
//! The tests hold every fast path to this, and `explain` and `diff` show its reasoning.

use std::ops::Range;

use crate::grammar::{Effect, Grammar, ModeChange, Rule};
use crate::nfa::simulate::{Match, Simulation};
use crate::nfa::{Builder, Nfa};
use crate::pattern::{Neighbour, Pattern};

/// What a scan found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Found {
    Rule(usize),
    /// The end of input, in a mode with a rule for it.
    Eof,
    Unmatched,
    ByteOrderMark,
}

/// One scan.
#[derive(Clone, Debug)]
pub struct Step {
    pub mode: usize,
    pub before: Neighbour,
    /// Where the scan began. Text that `more` kept comes before it in `span`.
    pub from: usize,
    pub span: Range<usize>,
    pub found: Found,
    /// Every match that is not empty, the best first.
    pub matches: Vec<Match>,
}

impl Step {
    /// The action that runs.
    pub fn action(&self, grammar: &Grammar) -> Option<usize> {
        match self.found {
            Found::Rule(rule) => Some(grammar.rules[rule].action),
            Found::Eof => grammar.modes[self.mode].eof,
            Found::Unmatched | Found::ByteOrderMark => None,
        }
    }
}

/// Scans `text` from `at` on, starting in `mode`.
pub fn scan(grammar: &Grammar, nfa: &Nfa, text: &[u8], mut at: usize, mut mode: usize) -> Vec<Step> {
    let mut simulation = Simulation::new(nfa);
    let (mut steps, mut stack, mut empty_modes) = (Vec::new(), Vec::new(), Vec::new());
    let (mut start, mut first) = (at, 0);
    while at < text.len() {
        let before = match at {
            _ if at == first => Neighbour::Edge,
            _ if text[at - 1] == b'\n' => Neighbour::LineFeed,
            _ => Neighbour::Other,
        };
        let mut matches = simulation.matches(mode, before, text, at);
        matches.retain(|each| each.end > at);
        let best = matches.first().map(|best| {
            (Found::Rule(best.rule), token_end(grammar, &grammar.rules[best.rule], text, at..best.end))
        });
        let (found, end) =
            best.filter(|&(_, end)| end > at || !empty_modes.contains(&mode)).unwrap_or_else(|| {
                let width = text[at..text.len().min(at + 4)]
                    .utf8_chunks()
                    .next()
                    .and_then(|chunk| chunk.valid().chars().next());
                let is_bom = at == 0 && width == Some('\u{feff}') && grammar.passes_bom();
                let width = width.filter(|_| !grammar.options.bytes).map_or(1, char::len_utf8);
                (if is_bom { Found::ByteOrderMark } else { Found::Unmatched }, at + width)
            });
        empty_modes = if end == at { [empty_modes, vec![mode]].concat() } else { Vec::new() };
        first = if found == Found::ByteOrderMark { end } else { first };
        let step = Step { mode, before, from: at, span: start..end, found, matches };
        let action = step.action(grammar).map(|action| &grammar.actions[action]);
        match action.and_then(|action| action.change) {
            Some(ModeChange::Begin(next)) => mode = next,
            Some(ModeChange::Push(next)) => stack.push(std::mem::replace(&mut mode, next)),
            Some(ModeChange::Pop) => mode = stack.pop().unwrap_or(0),
            None => {}
        }
        start = if action.is_some_and(|action| action.effect == Effect::More) { start } else { end };
        at = end;
        steps.push(step);
    }
    let last = match grammar.modes[mode].eof {
        Some(_) => Some((Found::Eof, at..at)),
        None => (start < at).then_some((Found::Unmatched, start..at)),
    };
    steps.extend(last.map(|(found, span)| Step {
        mode,
        before: Neighbour::Other,
        from: at,
        span,
        found,
        matches: Vec::new(),
    }));
    steps
}

/// The end of the longest token that leaves the rest of a match to the rule's trailing context.
fn token_end(grammar: &Grammar, rule: &Rule, text: &[u8], whole: Range<usize>) -> usize {
    let Some(context) = &rule.context else { return whole.end };
    let alone = |pattern: &Pattern| {
        let mut builder = Builder::new(grammar.options.limits);
        let start = builder.add(&[&pattern.plain()], false);
        builder.finish(vec![start.into_iter().collect()])
    };
    let (head, tail) = (alone(&rule.pattern), alone(context));
    let ends = |nfa: &Nfa, from: usize| {
        Simulation::new(nfa).matches(0, Neighbour::Other, text, from).into_iter().map(|each| each.end)
    };
    let splits = |&end: &usize| end <= whole.end && ends(&tail, end).any(|rest| rest == whole.end);
    ends(&head, whole.start).find(splits).unwrap_or(whole.start)
}
