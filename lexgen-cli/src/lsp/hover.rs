//! What a definition expands to, and which texts a rule wins and loses.

use std::collections::BTreeMap;

use lexgen_core::automata::Automata;
use lexgen_core::diagnostic::{quote, Place};
use lexgen_core::explain::stage::rule_name;
use lexgen_core::grammar::Grammar;
use lexgen_core::pattern::flex::name_length;
use lexgen_core::pipeline::Unit;
use lexgen_core::samples::Sampler;
use serde_json::{json, Value};

use super::analysis::Analyst;
use super::documents::View;
use super::names::{alike, Sort};

/// An expansion is cut off after so many bytes, or so many definitions deep.
const LONGEST: usize = 600;
const DEEPEST: usize = 32;

pub fn hover(view: &View, offset: usize, analyst: &Analyst) -> Value {
    let definition =
        alike(view, offset).filter(|(all, _)| all[0].sort == Sort::Definition).and_then(|(all, place)| {
            let (mut text, body) =
                (format!("{} = ", all[0].name), view.spec.scope.definitions.get(all[0].name)?);
            expand(view, body, 0, &mut text);
            Some((text, place))
        });
    let rule = || {
        let rule = view.spec.rules().find(|rule| rule.pattern.start <= offset && offset <= rule.body.end)?;
        let (index, otherwise) =
            (rule.rule?, || "Its texts are shown once the spec has no errors and has been built.".to_owned());
        Some((
            analyst.unit(&view.text).map_or_else(otherwise, |unit| describe(&unit, index)),
            rule.pattern.clone(),
        ))
    };
    json!(definition.or_else(rule).map(|(text, place)| json!({ "contents": { "kind": "plaintext", "value": text }, "range": view.text.range(&place) })))
}

fn expand(view: &View, body: &Place, depth: usize, out: &mut String) {
    let (mut at, text) = (body.start, &view.text.source.text);
    for &start in view.spec.scope.uses.range(body.clone()).filter(|_| depth < DEEPEST) {
        let end = start + name_length(&text.as_bytes()[start..]);
        let Some(inner) = view.spec.scope.definitions.get(&text[start..end]).filter(|_| out.len() < LONGEST)
        else {
            continue;
        };
        out.extend([&text[at..start - 1], "("]);
        expand(view, inner, depth + 1, out);
        out.push(')');
        at = end + 1;
    }
    out.push_str(&text[at..body.end]);
}

fn describe(unit: &Unit, index: usize) -> String {
    let (grammar, list) = (unit.grammar(), |texts: &[Vec<u8>]| {
        texts.iter().take(5).map(|text| quote(text)).collect::<Vec<_>>().join(" ")
    });
    let wins: Vec<Vec<u8>> = Sampler::new(grammar, &unit.automata)
        .samples(index, 5)
        .into_iter()
        .map(|sample| sample.text)
        .collect();
    let mut text = match wins.is_empty() {
        true => format!("{} never wins", rule_name(grammar, index)),
        false => format!("{} wins {}", rule_name(grammar, index), list(&wins)),
    };
    for (rival, texts) in losses(unit, index).iter().take(8) {
        text += &format!("\n{} takes {}", rule_name(grammar, *rival), list(texts));
    }
    text
}

/// For each other rule, texts of this one's that it takes: some that this one would win alone, and the shortest for each
/// state in which both match.
fn losses(unit: &Unit, index: usize) -> BTreeMap<usize, Vec<Vec<u8>>> {
    let (grammar, subsets) = (unit.grammar(), &unit.automata.subsets);
    let alone = Grammar { rules: vec![grammar.rules[index].clone()], ..grammar.clone() };
    let own = Automata::new(&alone)
        .map(|automata| Sampler::new(&alone, &automata).samples(0, 8))
        .unwrap_or_default();
    let path = |state: u32| {
        let states: Vec<u32> = std::iter::successors(Some(state), |&at| {
            Some(subsets.parents[at as usize]).filter(|&parent| parent != 0)
        })
        .collect();
        let bytes = || (b'a'..=b'z').chain(b' '..=b'~').chain(0..=u8::MAX);
        states
            .windows(2)
            .rev()
            .map(|pair| bytes().find(|&byte| subsets.dfa.step(pair[1], Some(byte)) == pair[0]))
            .collect::<Option<Vec<u8>>>()
    };
    let is_lost = |&state: &u32| {
        subsets.accepts[subsets.dfa.label(state) as usize].all.iter().skip(1).any(|hit| hit.rule == index)
    };
    let shared = (1..subsets.dfa.size() as u32).filter(is_lost).take(64).filter_map(path);
    let (mode, mut found) =
        (grammar.rules[index].modes.first().copied().unwrap_or(0), BTreeMap::<usize, Vec<Vec<u8>>>::new());
    for text in shared.chain(own.into_iter().map(|sample| sample.text)) {
        if let Some(rival) =
            lexgen_core::samples::winner(grammar, &unit.automata, mode, &text).filter(|&rival| rival != index)
        {
            let texts = found.entry(rival).or_default();
            texts.extend((!texts.contains(&text)).then_some(text));
        }
    }
    found
}
