//! Mistakes that show in the rules themselves, with no automaton.

use crate::diagnostic::Diagnostic;
use crate::grammar::{Action, Effect, Grammar, ModeChange, Rule};
use crate::pattern::Pattern;

pub fn mistakes(grammar: &Grammar) -> Vec<Diagnostic> {
    let fields =
        grammar.rules.iter().filter_map(|rule| unreadable_field(rule, &grammar.actions[rule.action]));
    fields.chain(unclosed_modes(grammar)).collect()
}

/// A field with no callback is read from all of the token's text.
fn unreadable_field(rule: &Rule, action: &Action) -> Option<Diagnostic> {
    let kind = action
        .fields
        .as_ref()
        .filter(|_| action.code.is_none() && action.groups.is_empty())?
        .trim_matches(['(', ')']);
    let allowed = match kind.split_at_checked(1)? {
        ("u" | "i", "8" | "16" | "32" | "64" | "128" | "size") => "0123456789+-",
        ("f", "32" | "64") => "0123456789+-.eEinfatyINFATY",
        _ => return None,
    };
    needs_other(&rule.pattern, allowed).then_some(())?;
    let message = format!("every match of rule `{}` is an error: all of its text is read as `{kind}`, and has more than a number in it", rule.text);
    let help = match rule.priority {
        Some(_) => "put the number in a group and add the argument `captures`, or give the rule a callback",
        None => "name the number, as in `(?<n>[0-9]+)`, or give the rule a block",
    };
    Some(Diagnostic::warning("unreadable_field", rule.place.clone(), message).help(help))
}

/// Whether every match has a character that is not in `allowed`.
fn needs_other(pattern: &Pattern, allowed: &str) -> bool {
    match (pattern, pattern.as_class()) {
        (_, Some((class, _))) => {
            !allowed.chars().any(|c| class.iter().any(|range| (range.start()..=range.end()).contains(&c)))
        }
        (Pattern::Repeat { min: 0, .. }, _) => false,
        (Pattern::Choice(branches), _) => branches.iter().all(|branch| needs_other(branch, allowed)),
        _ => pattern.children().iter().any(|child| needs_other(child, allowed)),
    }
}

/// A mode that a skip enters, that only skips, and that more than a line's end leaves: a block comment.
fn unclosed_modes(grammar: &Grammar) -> Vec<Diagnostic> {
    let mut entries: Vec<Option<&Rule>> = vec![None; grammar.modes.len()];
    let mut is_silent: Vec<bool> =
        grammar.modes.iter().map(|mode| mode.eof.or(mode.unmatched).is_none()).collect();
    let mut closes = vec![false; grammar.modes.len()];
    for rule in grammar.rules.iter().filter(|_| !grammar.options.flex) {
        let action = &grammar.actions[rule.action];
        if let (Some(ModeChange::Begin(mode) | ModeChange::Push(mode)), Effect::Skip) =
            (action.change, &action.effect)
        {
            entries[mode] = entries[mode].or((rule.modes != [mode]).then_some(rule));
        }
        for &mode in &rule.modes {
            let leaves = matches!(action.change, Some(change) if change != ModeChange::Begin(mode) && change != ModeChange::Push(mode));
            is_silent[mode] &=
                action.effect == Effect::Skip && (!leaves || needs_other(&rule.pattern, "\r\n"));
            closes[mode] |= leaves;
        }
    }
    let warning = |(index, entry): (usize, Option<&Rule>)| {
        let (rule, name) =
            (entry.filter(|_| index > 0 && is_silent[index] && closes[index])?, &grammar.modes[index].name);
        let message = format!(
            "if the input ends in mode `{name}`, what rule `{}` opens is dropped with no error",
            rule.text
        );
        let help = match rule.priority {
            Some(_) => format!("add `#[lexgen(fail(eof, \"this is never closed\", mode = {name}))]`"),
            None => format!("add the rule `<{name}><<EOF>> => fail(\"this is never closed\")`"),
        };
        Some(Diagnostic::warning("unclosed_mode", rule.place.clone(), message).help(help))
    };
    entries.into_iter().enumerate().filter_map(warning).collect()
}
