//! Quick fixes, for the findings that have one clear repair.

use lexgen_core::diagnostic::{Diagnostic, Place};
use serde_json::{json, Value};

use super::analysis::finding;
use super::documents::View;
use super::Answer;

/// Its title, the text to replace, and what to put there.
fn repair(view: &View, each: &Diagnostic) -> Option<(String, Place, String)> {
    let (help, old, source) = (each.help.as_deref()?, view.slice(&each.place), &view.text.source);
    let quoted = help.split('`').nth(1);
    let replace = |new: String| Some((format!("Write `{new}`"), each.place.clone(), new));
    match each.code {
        "unknown_definition" if help.starts_with("did you mean") => replace(format!("{{{}}}", quoted?)),
        _ if help.starts_with("did you mean")
            || help.starts_with("write `%include")
            || each.code == "odd_quotes" =>
        {
            replace(quoted?.to_owned())
        }
        "unknown_mode" => {
            let rules = view.spec.grammar.modes[0].place.start;
            Some((format!("Declare the mode `{old}`"), rules..rules, format!("%x {old}\n")))
        }
        "unused_definition" => {
            let end = source.text[each.place.start..]
                .find('\n')
                .map_or(source.text.len(), |length| each.place.start + length + 1);
            Some((format!("Remove `{old}`"), each.place.start..end, String::new()))
        }
        _ => None,
    }
}

pub fn fixes(view: &View, params: &Value) -> Answer {
    let (start, end) = (view.offset(&params["range"]["start"])?, view.offset(&params["range"]["end"])?);
    let action = |each: &Diagnostic| {
        let (title, place, new) = repair(view, each)?;
        let edit = json!({ "changes": { view.text.uri(&place): [{ "range": view.text.range(&place), "newText": new }] } });
        Some(
            json!({ "title": title, "kind": "quickfix", "isPreferred": true, "diagnostics": [finding(&view.text, each)], "edit": edit }),
        )
    };
    Ok(view
        .diagnostics
        .iter()
        .filter(|each| each.place.start <= end && start <= each.place.end)
        .filter_map(action)
        .collect())
}
