//! How `run --coverage` reports how often each rule won.

use lexgen_core::pipeline::Unit;
use serde_json::json;

use crate::args::Format;
use crate::output::{self, count, Exit, Outcome};

/// `counts` has a number for each rule, and then others.
pub fn report(unit: &Unit, counts: &[usize], format: Format) -> Outcome {
    let grammar = unit.grammar();
    let rules = || {
        (1..)
            .zip(&grammar.rules)
            .zip(counts)
            .map(|((number, rule), &wins)| (number, rule, unit.source.line(rule.place.start), wins))
    };
    let idle: Vec<String> = rules()
        .filter(|each| each.3 == 0)
        .map(|(number, rule, line, _)| format!("  rule {number}, line {line}: {}\n", rule.text))
        .collect();
    if format == Format::Json {
        let entries = rules().map(|(number, rule, line, wins): (usize, _, _, _)| json!({ "rule": number, "line": line, "token": grammar.actions[rule.action].token(), "count": wins }));
        output::print(&entries.map(|entry| entry.to_string() + "\n").collect::<String>())?;
    } else {
        let rows = rules().map(|(number, rule, line, wins)| {
            vec![
                number.to_string(),
                line.to_string(),
                wins.to_string(),
                grammar.describe(rule.action),
                rule.text.clone(),
            ]
        });
        let heading = ["rule", "line", "count", "action", "pattern"].map(str::to_owned).to_vec();
        let summary = if idle.is_empty() {
            "Every rule won.\n".to_owned()
        } else {
            format!("{} never won:\n{}", count(idle.len(), "rule"), idle.concat())
        };
        output::print(&format!(
            "{}\n{summary}",
            output::table(&[heading].into_iter().chain(rows).collect::<Vec<_>>())
        ))?;
    }
    idle.is_empty().then_some(()).ok_or(Exit::Finding)
}
