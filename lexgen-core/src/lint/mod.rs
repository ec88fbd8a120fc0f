//! What the automaton shows to be amiss in a lexer, each with a shortest input that proves it.

mod endings;
mod notes;
mod rules;

pub use notes::notes;
pub use rules::mistakes;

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
    dfa.one_of_each_class(legible_bytes())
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
    /// Where it would win but that some longer match always follows: an input, and that match's rule.
    overtaken: Option<(u32, usize)>,
    /// A state where it loses, and to whom: to an equal priority if there is such a state.
    loss: Option<(u32, usize)>,
}

pub fn warnings(grammar: &Grammar, automata: &Automata) -> Vec<Diagnostic> {
    let (subsets, rules) = (&automata.subsets, &grammar.rules);
    let mut records = vec![Record::default(); rules.len()];
    let (mut seen, endings) = (vec![false; subsets.accepts.len()], endings::Endings::new(grammar, automata));
    for (state, &label) in (0..).zip(&subsets.dfa.labels) {
        let overtaker = endings.overtaker(state);
        if seen[label as usize] {
            continue;
        }
        seen[label as usize] = overtaker.is_none();
        let accepts = &subsets.accepts[label as usize];
        let before = &subsets.accepts[subsets.dfa.label(subsets.parents[state as usize]) as usize];
        for hit in &accepts.all {
            let rival = if hit.late { before.winner() } else { accepts.winner() };
            let record = &mut records[hit.rule];
            let is_best = accepts.best.contains(hit);
            record.wins |= (is_best && overtaker.is_none()) || grammar.options.reject;
            record.overtaken = record.overtaken.or(overtaker.filter(|_| is_best).map(|rival| (state, rival)));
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
    for (index, (rule, record)) in rules.iter().zip(records).enumerate() {
        let can_be_empty = rule.pattern.lengths().0 == 0
            && rule.context.as_ref().is_none_or(|context| context.lengths().0 == 0);
        let changes_nothing = rule.pattern.lengths().0 == 0
            && grammar.actions[rule.action].change.is_none()
            && grammar.actions[rule.action].code.is_none()
            && grammar.actions[rule.action].fields.is_none();
        if can_be_empty || changes_nothing {
            let help = match can_be_empty {
                true if rule.priority.is_some() && rule.pattern.lengths().1 == 0 => "this is a pattern of nothing; `#[token(\"…\")]` matches text as it stands",
                true => "an empty match yields no token; use `+` for `*` to say so",
                false => "before its trailing context it yields an empty token, and then an error unless the mode changes",
            };
            let message = format!("rule `{}` can match the empty input \"\"", rule.text);
            found.push(Diagnostic::warning("empty_match", rule.place.clone(), message).help(help));
        }
        match record.loss {
            _ if record.wins => found.extend(
                endings
                    .theft(index)
                    .map(|(rival, input)| overtaken(rule, &rules[rival], &input, "does not always win")),
            ),
            _ if record.overtaken.is_some() => found.extend(record.overtaken.map(|(state, rival)| {
                overtaken(rule, &rules[rival], &example(automata, &samples, state), "can never win")
            })),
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

fn overtaken(rule: &Rule, rival: &Rule, input: &[u8], how: &str) -> Diagnostic {
    let message = format!(
        "rule `{}` {how}: on {}, rule `{}` beats it, since its trailing context counts toward its length",
        rule.text,
        quote(input),
        rival.text
    );
    let help = "look ahead with `(?!c)` or `(?=c)`, which add nothing to the length; or give this rule the same context";
    Diagnostic::warning("shadowed_rule", rule.place.clone(), message)
        .related(rival.place.clone(), "this rule shadows it")
        .help(help)
}
