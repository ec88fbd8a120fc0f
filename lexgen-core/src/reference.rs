//! The matching rules, carried out on the NFA in the plainest way.
//!
//! The tests hold every fast path to this, and `explain` shows its reasoning.

use std::ops::Range;

use crate::grammar::{Effect, Grammar, ModeChange, Rule};
use crate::nfa::simulate::{Match, Simulation};
use crate::nfa::{Builder, Nfa};
use crate::pattern::Pattern;

/// What a scan found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Found {
    Rule(usize),
    /// The end of input, in a mode with a rule for it.
    Eof,
    Unmatched,
    /// A run of unmatched text, in a mode with a rule for it.
    Run,
    ByteOrderMark,
}

/// One scan.
#[derive(Clone, Debug)]
pub struct Step {
    pub mode: usize,
    /// Which of the mode's start states applies.
    pub before: usize,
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
            Found::Run => grammar.modes[self.mode].unmatched,
            Found::Unmatched | Found::ByteOrderMark => None,
        }
    }
}

/// Scans `text` from `at` on, starting in `mode`.
pub fn scan(grammar: &Grammar, nfa: &Nfa, text: &[u8], mut at: usize, mut mode: usize) -> Vec<Step> {
    let mut simulation = Simulation::new(nfa);
    let (mut steps, mut stack, mut empty_modes, mut endings) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    let (mut start, mut first) = (at, 0);
    let is_boundary =
        |&at: &usize| grammar.options.bytes || text.get(at).is_none_or(|byte| byte & 0xc0 != 0x80);
    loop {
        let before = |at: usize| &text[first..at];
        let mut attempt = |at: usize| {
            let matches =
                simulation.matches(mode, before(at), text, at).into_iter().filter(|each| each.end > at);
            (matches.collect::<Vec<_>>(), simulation.reach)
        };
        let (matches, reach) = if at < text.len() { attempt(at) } else { (Vec::new(), at) };
        let best = matches.first().map(|best| {
            (Found::Rule(best.rule), token_end(grammar, &grammar.rules[best.rule], text, at..best.end))
        });
        let mut later = (at + 1..=text.len()).filter(is_boundary);
        let is_due = endings.is_empty()
            || (grammar.options.eof_chain
                && endings.iter().all(|&(old, depth)| old != mode || stack.len() < depth));
        let (found, end) = match best.filter(|&(_, end)| end > at || !empty_modes.contains(&mode)) {
            Some(best) => best,
            None if at == text.len() => {
                endings.push((mode, stack.len()));
                match grammar.modes[mode].eof {
                    Some(_) if is_due => (Found::Eof, at),
                    _ if start < at => (Found::Unmatched, at),
                    _ => return steps,
                }
            }
            None if at == 0 && grammar.passes_bom() && text.starts_with("\u{feff}".as_bytes()) => {
                (Found::ByteOrderMark, 3)
            }
            None if grammar.modes[mode].unmatched.is_some() => {
                (Found::Run, later.find(|&end| end == text.len() || !attempt(end).0.is_empty()).unwrap_or(at))
            }
            None => (
                Found::Unmatched,
                later
                    .find(|&end| end >= reach || !grammar.options.long_errors || best.is_some())
                    .unwrap_or(at),
            ),
        };
        empty_modes = if end == at { [empty_modes, vec![mode]].concat() } else { Vec::new() };
        let step =
            Step { mode, before: nfa.behind.start(before(at)), from: at, span: start..end, found, matches };
        first = if found == Found::ByteOrderMark { end } else { first };
        let action = step.action(grammar).map(|action| &grammar.actions[action]);
        match action.and_then(|action| action.change) {
            Some(ModeChange::Begin(next)) => mode = next,
            Some(ModeChange::Push(next)) => stack.push(std::mem::replace(&mut mode, next)),
            Some(ModeChange::Pop) => mode = stack.pop().unwrap_or(0),
            None => {}
        }
        let keeps = found != Found::Eof && action.is_some_and(|action| action.effect == Effect::More);
        start = if keeps { step.span.start } else { end };
        at = end;
        steps.push(step);
    }
}

/// The end of the longest token that leaves the rest of a match to the rule's trailing context.
pub fn token_end(grammar: &Grammar, rule: &Rule, text: &[u8], whole: Range<usize>) -> usize {
    let Some(context) = &rule.context else { return whole.end };
    let alone = |pattern: &Pattern| {
        let mut builder = Builder::new(grammar.options.limits);
        let start = builder.add(&[&pattern.plain()], false);
        builder.finish(vec![start.into_iter().collect()])
    };
    let (head, tail) = (alone(&rule.pattern), alone(context));
    let ends = |nfa: &Nfa, from: usize| {
        Simulation::new(nfa).matches(0, b" ", text, from).into_iter().map(|each| each.end)
    };
    let splits = |&end: &usize| end <= whole.end && ends(&tail, end).any(|rest| rest == whole.end);
    ends(&head, whole.start).find(splits).unwrap_or(whole.start)
}
