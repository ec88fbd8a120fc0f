//! Joining a rule's named groups to its action: to the locals of a block, or to the fields of a variant.

use std::collections::HashSet;

use super::{rust, Parser};
use crate::diagnostic::{brief, Diagnostic};
use crate::grammar::{Action, Group};

impl Parser<'_> {
    pub(super) fn bind_groups(&mut self) {
        let grammar = &self.spec.grammar;
        let others = grammar.modes.iter().flat_map(|mode| [mode.eof, mode.unmatched]).flatten();
        let mut seen = HashSet::new();
        let shared: HashSet<usize> = grammar
            .rules
            .iter()
            .map(|rule| rule.action)
            .chain(others)
            .filter(|&action| !seen.insert(action))
            .collect();
        for (index, names) in std::mem::take(&mut self.groups) {
            let (grammar, bindings) = (&mut self.spec.grammar, &mut self.spec.bindings);
            let rule = &mut grammar.rules[index];
            // Each rule finds its groups by its own pattern, so those that `|` joins get an action each.
            if let Some(action) =
                grammar.actions.get(rule.action).filter(|_| shared.contains(&rule.action)).cloned()
            {
                for places in [&mut bindings.blocks, &mut bindings.places] {
                    places.extend(
                        places.get(&rule.action).cloned().map(|place| (grammar.actions.len(), place)),
                    );
                }
                rule.action = grammar.actions.len();
                grammar.actions.push(action);
            }
            let group = |(number, name): (usize, String)| Group {
                name: Some(name),
                optional: !rule.pattern.always_has(number),
            };
            if let Some(action) = grammar.actions.get_mut(rule.action) {
                action.groups = names.into_iter().enumerate().map(group).collect();
            }
        }
        let grammar = &self.spec.grammar;
        let ruled = grammar.rules.iter().map(|rule| (rule.action, Some(&rule.place)));
        let others = grammar
            .modes
            .iter()
            .flat_map(|mode| [mode.eof, mode.unmatched])
            .flatten()
            .map(|action| (action, self.spec.bindings.places.get(&action)));
        let mut seen = HashSet::new();
        for (action, place) in ruled.chain(others).filter(|(action, _)| seen.insert(*action)) {
            if let Some(((message, help), place)) = grammar.actions.get(action).and_then(mismatch).zip(place)
            {
                self.diagnostics.push(Diagnostic::error("group", place.clone(), message).help(help));
            }
        }
    }
}

/// Why an action cannot take its groups, and what to do about it.
fn mismatch(action: &Action) -> Option<(String, String)> {
    let names = action.groups.iter().map(|group| group.name.as_deref().unwrap_or_default());
    if action.code.is_some() {
        let name = names.into_iter().find(|name| *name == "lex" || !rust::is_identifier(name))?;
        return Some((
            format!("`{}` cannot name a local of the block", brief(name)),
            "give the group a Rust identifier that is neither a keyword nor `lex`".to_owned(),
        ));
    }
    let fields = action.fields.as_ref()?;
    let (types, token) = (rust::split_types(&fields[1..fields.len() - 1]), action.token()?);
    if types.len() != action.groups.len().max(1) {
        let message = format!(
            "`{token}` has {} fields, and the rule has {} named groups",
            types.len(),
            action.groups.len()
        );
        return Some((
            message,
            "each field takes one `(?<name>…)`, in order; or add a block that gives the fields".to_owned(),
        ));
    }
    let is_option = |field: &str| {
        field.split('<').next().is_some_and(|path| path.trim().rsplit("::").next() == Some("Option"))
    };
    let ((name, _), field) = names
        .zip(&action.groups)
        .zip(types)
        .find(|((_, group), field)| group.optional && !is_option(field))?;
    Some((
        format!("a match can be without the group `{name}`"),
        format!("make its field `Option<{}>`", field.trim()),
    ))
}
