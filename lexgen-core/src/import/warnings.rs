//! What an import takes for granted, and where its lexer is known to differ from flex's.

use std::collections::BTreeSet;

use super::actions::Outline;
use super::declarations::Start;
use super::returns::{Known, Returned};
use super::shapes::{can_hold, can_start_with};
use crate::diagnostic::brief;
use crate::pipeline::Unit;

/// Each warning, with its offset in the flex file.
pub fn guesses(
    unit: &Unit,
    outlines: &[(Option<usize>, Outline)],
    known: &Known<'_>,
) -> Vec<(usize, String)> {
    let (mut found, mut seen, mut doubtful) = (Vec::new(), BTreeSet::new(), Vec::new());
    for (offset, outline) in outlines.iter().map(|(offset, outline)| (offset.unwrap_or(0), outline)) {
        for name in outline.counters().filter(|name| seen.insert(*name)) {
            let Some(Start::Guess(start)) = known.declarations.counter(name) else { continue };
            found.push((
                offset,
                format!("`{name}` starts at {start} here, but other code may set it: see `Extras::default`"),
            ));
        }
        if let Some(Returned::Name(path)) = &outline.token {
            doubtful.extend(
                path.last()
                    .filter(|name| path.len() == 1 && known.is_doubtful(name))
                    .map(|name| (offset, name)),
            );
        }
    }
    if let Some((offset, name)) = doubtful.first() {
        found.push((*offset, format!("`{name}`, and any name spelled like it, is taken for a token, though a header could make it a variable")));
    }
    if known.counts_lines {
        let offset = unit.source.text.find("yylineno").unwrap_or(0);
        found.push((offset, "flex counts `yylineno` here: ask the lexer with `line_column()`".to_owned()));
    }
    for (text, rule) in unit.spec.rules().filter_map(|text| Some((text, &unit.grammar().rules[text.rule?]))) {
        let (written, context) = (unit.source.slice(&text.pattern), rule.context.as_ref());
        let varies = context
            .filter(|context| context.fixed_length().is_none() && rule.pattern.fixed_length().is_none());
        if varies.is_some_and(|context| {
            context.lengths().0 == 0
                || (0..=u8::MAX).any(|byte| can_start_with(context, byte) && can_hold(&rule.pattern, byte))
        }) {
            found.push((
                text.pattern.start,
                format!(
                    "both sides of `{}` vary and can overlap, so flex may end the token elsewhere",
                    brief(written)
                ),
            ));
        }
        if written.contains("{+}") && written.contains("[^") {
            found.push((
                text.pattern.start,
                format!("in `{}`, `{{+}}` keeps a negation that flex drops", brief(written)),
            ));
        }
    }
    found.sort();
    found
}
