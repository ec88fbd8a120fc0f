//! flex's patterns in the `.lex` dialect.
//!
//! A pattern keeps its text where the `.lex` parser reads that text to the same tree. Otherwise it
//! is printed from its tree, so no quirk of flex needs a rewriting rule of its own.

use std::collections::HashMap;

use crate::diagnostic::Place;
use crate::pattern::flex::{RulePattern, Scope};
use crate::pattern::{Pattern, Printer};
use crate::pipeline::Unit;
use crate::source::{Dialect, Source};

/// The new definitions, and the means to check a pattern against them.
pub struct Patterns {
    source: Source,
    scope: Scope,
    pub bodies: HashMap<String, String>,
}

/// A tree with no trace of how it was grouped or where its parts were defined.
pub fn normal(pattern: &Pattern) -> Pattern {
    pattern.map(&|node| match node {
        Pattern::Named(_, inner) => *inner,
        Pattern::Sequence(parts) => Pattern::sequence(
            parts
                .into_iter()
                .flat_map(|part| if let Pattern::Sequence(inner) = part { inner } else { vec![part] })
                .collect(),
        ),
        other => other,
    })
}

impl Patterns {
    pub fn new(unit: &Unit) -> Patterns {
        let old = &unit.spec.scope;
        let scope =
            Scope { bytes: true, caseless: old.caseless, limits: old.limits, ..Scope::new(Dialect::Lex) };
        let mut patterns =
            Patterns { source: Source::new("", b"", Dialect::Lex), scope, bodies: HashMap::new() };
        let mut reader = Scope { spent: 0, ..old.clone() };
        let parse = |(name, body): (&'_ String, &Place)| {
            // flex reads an anchor or a `/` here by where the definition is used, so each use is spelled out.
            let (parsed, end) = reader.parse(&unit.source, body.clone()).ok()?;
            let is_whole =
                end == body.end && parsed.context.is_none() && !unit.source.slice(body).starts_with('^');
            is_whole.then(|| (name.clone(), unit.source.slice(body), parsed))
        };
        let mut waiting: Vec<_> = old.definitions.iter().filter_map(parse).collect();
        // A definition nests deeper than any that it uses, so this order puts those first.
        waiting.sort_by_cached_key(|(_, _, parsed)| nesting(&parsed.head));
        for (name, text, parsed) in waiting {
            let body = patterns.spell(text, &parsed);
            let start = patterns.source.text.len();
            patterns.source.text.extend([&body, "\n"]);
            patterns.scope.definitions.insert(name.clone(), start..start + body.len());
            patterns.bodies.insert(name, body);
        }
        patterns
    }

    /// The closest text to the original that means `wanted`.
    pub fn spell(&mut self, original: &str, wanted: &RulePattern) -> String {
        let with_newline = original.strip_suffix('$').map(|head| format!("{head}/\\n"));
        let candidates = [
            Some(original.to_owned()),
            with_newline,
            Some(print(wanted, true, false)),
            Some(print(wanted, false, false)),
        ];
        let found = candidates.into_iter().flatten().find(|text| self.means(text, wanted));
        found.unwrap_or_else(|| print(wanted, false, self.scope.caseless))
    }

    fn means(&mut self, text: &str, wanted: &RulePattern) -> bool {
        let starts_oddly = ["//", "/*", "%", "<", "=>"].iter().any(|start| text.starts_with(start));
        if starts_oddly
            || text.ends_with(' ')
            || !text.bytes().all(|byte| (b' '..=b'~').contains(&byte) || byte == b'\t')
        {
            return false;
        }
        let start = self.source.text.len();
        self.source.text.push_str(text);
        self.scope.spent = 0;
        let parsed = self.scope.parse(&self.source, start..start + text.len());
        self.source.text.truncate(start);
        let trees = |rule: &RulePattern| (normal(&rule.head), rule.context.as_ref().map(normal));
        self.scope.warned.clear();
        std::mem::take(&mut self.scope.warnings).is_empty()
            && parsed.is_ok_and(|(parsed, end)| end == start + text.len() && trees(&parsed) == trees(wanted))
    }
}

fn nesting(pattern: &Pattern) -> usize {
    usize::from(matches!(pattern, Pattern::Named(..)))
        + pattern.children().iter().map(nesting).max().unwrap_or(0)
}

/// With `exact`, the classes stand as they are even though the file ignores case.
fn print(rule: &RulePattern, names: bool, exact: bool) -> String {
    let side = |pattern: &Pattern| {
        let text = Printer { names }.print(pattern);
        if exact {
            format!("(?-i:{text})")
        } else {
            text
        }
    };
    let head = match rule.head.children() {
        [Pattern::Look(_), rest] => format!("^{}", side(rest)),
        _ => side(&rule.head),
    };
    rule.context.iter().fold(head, |head, context| format!("{head}/{}", side(context)))
}
