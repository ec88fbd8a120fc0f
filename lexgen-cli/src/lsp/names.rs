//! Where definitions and modes are named: going there, listing, renaming, and the outline.

use std::collections::BTreeMap;

use lexgen_core::diagnostic::Place;
use lexgen_core::emit::camel_case;
use lexgen_core::grammar::INITIAL;
use lexgen_core::pattern::flex::name_length;
use lexgen_core::source::Dialect;
use lexgen_core::spec::rust;
use lsp_server::ErrorCode;
use serde_json::{json, Value};

use super::documents::View;
use super::{invalid, Answer};

#[derive(Clone, Copy, PartialEq)]
pub enum Sort {
    Definition,
    Mode,
}

/// A place that names something. Code may spell a mode as Rust would.
pub struct Mention<'a> {
    pub sort: Sort,
    pub name: &'a str,
    pub place: Place,
    declares: bool,
}

fn mentions(view: &View) -> Vec<Mention<'_>> {
    let (spec, source) = (&view.spec, &view.text.source);
    let mention = |sort: Sort, declares: bool| {
        move |place: Place| Mention { sort, name: source.slice(&place), place, declares }
    };
    // The parser reads only the definitions that a rule uses.
    let mut scope = spec.scope.clone();
    for (_, body) in spec.scope.definitions.iter().filter(|(name, _)| !spec.scope.used.contains(*name)) {
        drop(scope.parse(source, body.clone()));
    }
    let uses = scope.uses.iter().map(|&start| start..start + name_length(&source.text.as_bytes()[start..]));
    let modes = &spec.grammar.modes;
    let mut all: Vec<Mention<'_>> =
        (spec.definition_names.iter().cloned().map(mention(Sort::Definition, true)))
            .chain(uses.map(mention(Sort::Definition, false)))
            .chain(modes[1..].iter().map(|mode| mode.place.clone()).map(mention(Sort::Mode, true)))
            .chain(spec.mode_uses.iter().cloned().map(mention(Sort::Mode, false)))
            .collect();

    let bindings = &spec.bindings;
    let bodies = spec.rules().map(|rule| &rule.body);
    let owner = format!("{}Mode", bindings.name.as_ref().map_or("Token", |name| source.slice(name)));
    for code in bodies.chain(&bindings.tops).chain(&bindings.prologue).chain(&bindings.epilogue) {
        let tokens: Vec<Place> = rust::tokens(&source.text[..code.end], code.start).collect();
        for (index, place) in tokens.iter().enumerate() {
            let (word, back) = (source.slice(place), |count: usize| {
                index.checked_sub(count).map_or("", |at| source.slice(&tokens[at]))
            });
            let is_mode = if source.dialect == Dialect::Flex {
                !matches!(back(1), "." | ">")
            } else {
                back(3) == owner && back(1) == ":"
            };
            let named = modes.iter().find(|mode| {
                is_mode
                    && (mode.name == word
                        || (source.dialect == Dialect::Lex && camel_case(&mode.name) == word))
            });
            all.extend(named.map(|mode| Mention {
                sort: Sort::Mode,
                name: &mode.name,
                place: place.clone(),
                declares: false,
            }));
        }
    }
    all.sort_by_key(|each| each.place.start);
    all.dedup_by_key(|each| each.place.start);
    all
}

/// Each mention of what is named at an offset, and the place of that one.
pub fn alike(view: &View, offset: usize) -> Option<(Vec<Mention<'_>>, Place)> {
    let mut all = mentions(view);
    let is_at = |each: &&Mention<'_>| {
        each.place.start - usize::from(follows_a_brace(view, each)) <= offset && offset <= each.place.end
    };
    let (sort, name, place) = all.iter().find(is_at).map(|own| (own.sort, own.name, own.place.clone()))?;
    all.retain(|each| (each.sort, each.name) == (sort, name));
    Some((all, place))
}

fn follows_a_brace(view: &View, mention: &Mention<'_>) -> bool {
    view.text.source.text[..mention.place.start].ends_with('{')
}

pub fn definition(view: &View, params: &Value) -> Answer {
    let all = alike(view, view.offset(&params["position"])?).map(|found| found.0).unwrap_or_default();
    Ok(json!(all.iter().find(|each| each.declares).map(|each| view.text.location(&each.place))))
}

pub fn references(view: &View, params: &Value) -> Answer {
    let all = alike(view, view.offset(&params["position"])?).map(|found| found.0).unwrap_or_default();
    let wanted = all.iter().filter(|each| !each.declares || params["context"]["includeDeclaration"] != false);
    Ok(wanted.map(|each| view.text.location(&each.place)).collect())
}

pub fn rename(view: &View, params: &Value) -> Answer {
    let new = params["newName"].as_str().ok_or_else(|| invalid("`newName` is missing"))?;
    let refuse = |why: String| Err((ErrorCode::RequestFailed, why));
    let Some((all, _)) = alike(view, view.offset(&params["position"])?) else {
        return refuse("only a definition or a mode can be renamed".to_owned());
    };
    let (sort, old) = (all[0].sort, all[0].name);
    if sort == Sort::Mode && old == INITIAL {
        return refuse("`INITIAL` cannot be renamed".to_owned());
    }
    if new.is_empty()
        || name_length(new.as_bytes()) < new.len()
        || (sort == Sort::Mode && (!rust::is_name(new) || new == "Initial"))
    {
        return refuse(format!("`{new}` cannot be its name"));
    }
    if new != old
        && if sort == Sort::Mode {
            view.spec.grammar.mode(new).is_some()
        } else {
            view.spec.scope.definitions.contains_key(new)
        }
    {
        return refuse(format!("`{new}` is taken"));
    }
    let mut changes: BTreeMap<&str, Vec<Value>> = BTreeMap::new();
    for each in &all {
        let text = if view.slice(&each.place) == old { new.to_owned() } else { camel_case(new) };
        changes
            .entry(view.text.uri(&each.place))
            .or_default()
            .push(json!({ "range": view.text.range(&each.place), "newText": text }));
    }
    Ok(json!({ "changes": changes }))
}

/// The file's definitions; and each mode, with the rules that it has there.
pub fn outline(view: &View) -> Value {
    // The protocol's numbers for a constant, a namespace and a variant.
    const KINDS: [u8; 3] = [14, 3, 22];
    let (grammar, is_own) = (&view.spec.grammar, |place: &Place| view.place().contains(&place.start));
    let symbol = |name: &str, detail: &str, kind: u8, [whole, own]: [&Place; 2], children: Vec<Value>| json!({ "name": name, "detail": detail, "kind": kind, "range": view.text.range(whole), "selectionRange": view.text.range(own), "children": children });
    let definitions = view.spec.definition_names.iter().filter(|place| is_own(place)).map(|place| {
        let body = view.spec.scope.definitions.get(view.slice(place)).unwrap_or(place);
        symbol(view.slice(place), view.slice(body), KINDS[0], [&(place.start..body.end), place], Vec::new())
    });
    let modes = grammar.modes.iter().enumerate().filter_map(|(index, mode)| {
        let rules = || grammar.rules.iter().filter(|rule| rule.modes.contains(&index) && is_own(&rule.place));
        let places = || {
            Some(&mode.place).into_iter().filter(|place| is_own(place)).chain(rules().map(|rule| &rule.place))
        };
        let whole = places().map(|place| place.start).min()?..places().map(|place| place.end).max()?;
        let children = rules().map(|rule| {
            symbol(&grammar.describe(rule.action), &rule.text, KINDS[2], [&rule.place; 2], Vec::new())
        });
        Some(symbol(&mode.name, "mode", KINDS[1], [&whole, places().next()?], children.collect()))
    });
    definitions.chain(modes).collect()
}
