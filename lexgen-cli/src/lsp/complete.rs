//! What can be written at a place, judged from the text before it on its line.

use lexgen_core::source::Dialect;
use lexgen_core::spec::option_names;
use serde_json::{json, Value};

use super::documents::View;
use super::Answer;

/// The protocol's numbers for kinds of completion.
const KEYWORD: u8 = 14;
const MODULE: u8 = 9;
const VARIANT: u8 = 20;
const CONSTANT: u8 = 21;

pub fn complete(view: &View, params: &Value) -> Answer {
    let (offset, spec, source) = (view.offset(&params["position"])?, &view.spec, &view.text.source);
    let line = source.text[..offset].rsplit('\n').next().unwrap_or_default().trim_start();
    let before = line.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_' || c == '-');
    let range = view.text.range(&(offset - (line.len() - before.len())..offset));
    let items = |kind: u8, names: &mut dyn Iterator<Item = &str>| -> Vec<Value> {
        names.map(|name| json!({ "label": name, "kind": kind, "textEdit": { "range": range, "newText": name } })).collect()
    };
    let tokens =
        || items(VARIANT, &mut spec.bindings.variants.iter().map(|variant| source.slice(&variant.name)));
    let is_after = |ends: &[&str]| ends.iter().any(|end| before.trim_end().ends_with(end));
    Ok(Value::Array(match before {
        "%" => items(
            KEYWORD,
            &mut ["option", "x", "s", "top", "token", "label", "include"]
                .into_iter()
                .take(if source.dialect == Dialect::Flex { 4 } else { 7 }),
        ),
        _ if before.starts_with("%option") => items(
            KEYWORD,
            &mut option_names(source.dialect == Dialect::Flex).map(|name| name.trim_end_matches('=')),
        ),
        _ if (before.starts_with('<') && !before.contains('>'))
            || is_after(&["begin(", "push(", "BEGIN(", "BEGIN", "yy_push_state(", "Mode::"]) =>
        {
            items(MODULE, &mut spec.grammar.modes.iter().map(|mode| mode.name.as_str()))
        }
        _ if is_after(&["=>"]) => {
            [items(KEYWORD, &mut ["skip", "more", "fail", "begin", "push", "pop"].into_iter()), tokens()]
                .concat()
        }
        _ if before.contains("=> ") && is_after(&[","]) => {
            items(KEYWORD, &mut ["begin", "push", "pop"].into_iter())
        }
        _ if is_after(&["%label", "Token::"]) => tokens(),
        _ if before.ends_with('{') => items(CONSTANT, &mut spec.scope.definitions.keys().map(String::as_str)),
        _ => Vec::new(),
    }))
}
