//! How `run` prints each token.

use std::io::{self, Write};

use lexgen_core::diagnostic::escape;
use lexgen_core::grammar::{Action, Effect};
use lexgen_core::interpret::{named, outcomes};
use lexgen_core::pipeline::Unit;
use lexgen_core::runtime::{Position, Span};
use serde_json::json;
use unicode_width::UnicodeWidthStr;

use crate::args::Format;
use crate::output;

pub struct Listing {
    format: Format,
    /// What stands for each of [`outcomes`], and last for no rule.
    labels: Vec<String>,
    /// The action of each outcome.
    actions: Vec<Option<Action>>,
}

impl Listing {
    pub fn new(unit: &Unit, format: Format) -> Listing {
        let actions = outcomes(unit.grammar()).into_iter().map(Option::<&Action>::cloned).collect();
        Listing { format, labels: Listing::labels(unit, format), actions }
    }

    /// The message of an outcome that is a `fail`.
    pub fn message(&self, outcome: usize) -> Option<&str> {
        match &self.actions[outcome].as_ref()?.effect {
            Effect::Fail(message) => Some(message),
            _ => None,
        }
    }

    fn labels(unit: &Unit, format: Format) -> Vec<String> {
        let grammar = unit.grammar();
        let number = |index: usize| if index < grammar.rules.len() { index + 1 } else { 0 };
        let entries =
            outcomes(grammar).into_iter().enumerate().map(|(index, action)| Some((number(index), action?)));
        let entries: Vec<Option<(usize, &Action)>> = entries.chain([None]).collect();
        if format == Format::Json {
            let label = |entry: Option<(usize, &Action)>| {
                let (rule, token) =
                    (json!(entry.map(|entry| entry.0)), json!(entry.and_then(|entry| entry.1.token())));
                match entry.map(|entry| &entry.1.effect) {
                    Some(Effect::Fail(message)) => {
                        format!("{{\"rule\":{rule},\"token\":{token},\"error\":{}", json!(message))
                    }
                    _ => format!("{{\"rule\":{rule},\"token\":{token}"),
                }
            };
            return entries.into_iter().map(label).collect();
        }
        let first_run = grammar.rules.len() + grammar.modes.len();
        let name = |(index, entry): (usize, &Option<(usize, &Action)>)| match entry
            .map(|(rule, action)| (rule, &action.effect))
        {
            Some((_, Effect::Token(name))) => (name.clone(), "36"),
            Some((_, Effect::Skip)) => ("(skip)".to_owned(), "2"),
            Some((_, Effect::Fail(_))) => ("(fail)".to_owned(), "1;31"),
            Some((0, _)) if index >= first_run => ("(other)".to_owned(), "33"),
            Some((0, _)) => ("(end)".to_owned(), "33"),
            Some((rule, _)) => (format!("(rule {rule})"), "33"),
            None => ("(unmatched)".to_owned(), "1;31"),
        };
        let names: Vec<(String, &str)> = entries.iter().enumerate().map(name).collect();
        let (width, is_coloured) =
            (names.iter().map(|name| name.0.width()).max().unwrap_or(0), output::is_coloured(&io::stdout()));
        let label = |(name, colour): (String, &str)| {
            let padding = " ".repeat(width - name.width());
            if is_coloured {
                format!("\x1b[{colour}m{name}\x1b[0m{padding}")
            } else {
                name + &padding
            }
        };
        names.into_iter().map(label).collect()
    }

    /// `rule` is an outcome, how much of `text` was kept from before its match, and where its groups are.
    pub fn write(
        &self,
        out: &mut impl Write,
        rule: Option<(usize, usize, &[Span])>,
        span: &Span,
        position: Position,
        text: &[u8],
    ) -> io::Result<()> {
        let (label, Position { line, column }) =
            (&self.labels[rule.map_or(self.labels.len() - 1, |rule| rule.0)], position);
        if self.format == Format::Text {
            return writeln!(out, "{line:>5}:{column:<5} {label}  \"{}\"", escape(text));
        }
        write!(
            out,
            "{label},\"start\":{},\"end\":{},\"line\":{line},\"column\":{column},\"text\":",
            span.start, span.end
        )?;
        serde_json::to_writer(&mut *out, &String::from_utf8_lossy(text))?;
        let groups = rule
            .and_then(|(rule, kept, spans)| Some(named(self.actions[rule].as_ref()?, spans, &text[kept..])));
        if let Some(groups) = groups.filter(|groups| !groups.is_empty()) {
            let entry = |(name, text): &(&str, Option<&[u8]>)| {
                format!("{}:{}", json!(name), json!(text.map(String::from_utf8_lossy)))
            };
            write!(out, ",\"captures\":{{{}}}", groups.iter().map(entry).collect::<Vec<_>>().join(","))?;
        }
        out.write_all(b"}\n")
    }
}
