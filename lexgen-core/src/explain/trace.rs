//! Why each token of an input won.

use std::fmt::Write;

use super::stage::{rule_name, symbols};
use crate::automata::Automata;
use crate::dfa::{Hit, DEAD};
use crate::diagnostic::{brief, escape, quote};
use crate::grammar::{Effect, Grammar};
use crate::interpret::groups;
use crate::reference::{self, Found, Step};

/// A long walk shows this many moves at each end.
const MOVES: usize = 12;

/// The account of each scan, and whether any gave an error.
pub fn explain(grammar: &Grammar, automata: &Automata, text: &[u8], mode: usize) -> (String, bool) {
    let steps = reference::scan(grammar, &automata.nfa, text, 0, mode);
    let fails = |action: usize| matches!(grammar.actions[action].effect, Effect::Fail(_));
    let account = |step: &Step| Account { grammar, automata, text, step }.write();
    (
        steps.iter().map(account).collect::<Vec<_>>().join("\n"),
        steps.iter().any(|step| step.found == Found::Unmatched || step.action(grammar).is_some_and(fails)),
    )
}

struct Account<'a> {
    grammar: &'a Grammar,
    automata: &'a Automata,
    text: &'a [u8],
    step: &'a Step,
}

impl Account<'_> {
    fn write(&self) -> String {
        let Account { grammar, step, text, .. } = *self;
        let what = match step.found {
            Found::Rule(rule) => rule_name(grammar, rule),
            Found::Eof => format!(
                "{} (end of input)",
                step.action(grammar).map(|action| grammar.describe(action)).unwrap_or_default()
            ),
            Found::Run => format!(
                "{} (all that no rule matches)",
                step.action(grammar).map(|action| grammar.describe(action)).unwrap_or_default()
            ),
            Found::Unmatched => "unmatched".to_owned(),
            Found::ByteOrderMark => "a byte-order mark, passed over".to_owned(),
        };
        let mode = if grammar.modes.len() > 1 {
            format!(", in mode {}", grammar.modes[step.mode].name)
        } else {
            String::new()
        };
        let mut out = format!("{:?} {} => {what}{mode}\n", step.span, quote(&text[step.span.clone()]));
        if step.from == text.len() || step.found == Found::ByteOrderMark {
            return out;
        }
        let mut line = |label: &str, text: String| writeln!(out, "  {label:<10} {text}").unwrap_or_default();
        let (walk, states) = self.walk();
        let reach = text.len().min(step.from + states.len().saturating_sub(1));
        line("states", walk);
        let mut best = step.matches.clone();
        let mut seen = std::collections::HashSet::new();
        best.retain(|each| seen.insert(each.rule));
        for (index, each) in best.iter().enumerate() {
            let matched = quote(&text[step.from..each.end.min(text.len())]);
            let pattern = &grammar.rules[each.rule].text;
            line(
                if index == 0 { "matched" } else { "" },
                format!("rule {} {pattern}: {matched}, length {}", each.rule + 1, each.end - step.from),
            );
        }
        self.refusals(&states).into_iter().for_each(|text| line("look-ahead", text));
        match (best.as_slice(), step.found) {
            ([], _) => {
                let next =
                    text.get(reach).map_or("the end of input".to_owned(), |_| quote(self.character(reach)));
                line(
                    "stopped",
                    format!("at offset {reach}, after {}, on {next}", quote(&text[step.from..reach])),
                );
                line("expected", self.expected(states.last().copied().unwrap_or(DEAD)));
            }
            (_, Found::Unmatched | Found::Run) => {
                line("stopped", "this mode has already matched nothing here".to_owned())
            }
            ([_], _) => line("won", "as the only match".to_owned()),
            ([first, second, ..], _) if first.end > second.end => {
                line(
                    "won",
                    format!(
                        "by length: {} against {} for rule {}",
                        first.end - step.from,
                        second.end - step.from,
                        second.rule + 1
                    ),
                );
            }
            ([first, second, ..], _) => {
                line(
                    "won",
                    format!(
                        "by order: rule {} comes before rule {}, of the same length",
                        first.rule + 1,
                        second.rule + 1
                    ),
                );
            }
        }
        if let Some(end) = best.first().map(|first| first.end.min(text.len())) {
            if reach > end {
                line(
                    "backed up",
                    format!(
                        "from offset {reach} to {end}: {} led to no longer match",
                        quote(&text[end..reach])
                    ),
                );
            }
            if step.span.end < end {
                line("context", format!("{} is left unread", quote(&text[step.span.end..end])));
            }
        }
        for (name, group) in step
            .action(grammar)
            .map(|action| groups(grammar, self.automata, action, text, step.from..step.span.end))
            .unwrap_or_default()
        {
            line("group", format!("{name}: {}", group.map_or("absent".to_owned(), quote)));
        }
        out
    }

    /// Each match on the walk that was better than the winner, and whose look-ahead did not hold.
    fn refusals(&self, states: &[u32]) -> Vec<String> {
        let (Automata { minimal, outcomes, nfa, .. }, best) = (self.automata, self.step.matches.first());
        let hits = (self.step.from..).zip(states).flat_map(|(at, &state)| {
            outcomes[minimal.label(state) as usize].iter().map(move |hit| (at - usize::from(hit.late), hit))
        });
        let refusal = |(end, hit): (usize, &Hit)| {
            let (guard, rest) = (&nfa.guards[hit.guard?], self.text.get(end..)?);
            let is_better = best.is_none_or(|best| (end, best.rule) > (best.end, hit.rule));
            let next =
                if rest.is_empty() { "the end of input".to_owned() } else { quote(self.character(end)) };
            let matched = quote(&self.text[self.step.from..end]);
            (is_better && !guard.holds(rest))
                .then(|| format!("rule {} would match {matched}, but not before {next}", hit.rule + 1))
        };
        let mut all: Vec<String> = hits.filter_map(refusal).collect();
        all.split_off(all.len().saturating_sub(MOVES))
    }

    fn character(&self, at: usize) -> &[u8] {
        let rest = self.text[at + 1..]
            .iter()
            .take_while(|&&byte| !self.grammar.options.bytes && byte & 0xc0 == 0x80);
        &self.text[at..at + 1 + rest.count()]
    }

    /// The walk through the minimal DFA as text, and its live states.
    fn walk(&self) -> (String, Vec<u32>) {
        let dfa = &self.automata.minimal;
        let mut states = vec![dfa.mode_starts(self.step.mode)[self.step.before]];
        if states[0] == DEAD {
            return ("none".to_owned(), Vec::new());
        }
        let mut moves = Vec::new();
        for byte in self.text[self.step.from..].iter().copied().map(Some).chain([None]) {
            let next = dfa.step(states[states.len() - 1], byte);
            if next == DEAD {
                break;
            }
            moves.push(format!(" -{}-> {}", byte.map_or("end".to_owned(), |byte| escape(&[byte])), next - 1));
            states.push(next);
        }
        if moves.len() > 2 * MOVES + 1 {
            moves.splice(MOVES..moves.len() - MOVES, [" …".to_owned()]);
        }
        (format!("{}{}", states[0] - 1, moves.concat()), states)
    }

    fn expected(&self, state: u32) -> String {
        let dfa = &self.automata.minimal;
        let class = symbols(|byte| dfa.step(state, Some(byte)) != DEAD, dfa.step(state, None) != DEAD);
        let outcomes = dfa
            .reachable(dfa.row(state))
            .into_iter()
            .flat_map(|state| &self.automata.outcomes[dfa.label(state) as usize]);
        let rules: std::collections::BTreeSet<usize> = outcomes.map(|hit| hit.rule).collect();
        let names: Vec<String> = rules.iter().take(6).map(|&rule| rule_name(self.grammar, rule)).collect();
        match rules.len() {
            0 => "nothing: no rule applies here".to_owned(),
            1..=6 => format!("{class}, for {}", names.join(", ")),
            count => format!("{}, for {} and {} more", brief(&class), names.join(", "), count - 6),
        }
    }
}
