//! A rule set as an enum, the same for logos and for lexgen.

use lexgen_core::pipeline::Unit;

/// The benchmark's patterns differ from the `regex` crate's syntax only in their quoted strings.
fn regex(pattern: &str) -> String {
    let (mut text, mut close, mut escaped) = (String::new(), None, false);
    for c in pattern.chars() {
        match (close, c) {
            (None, '"') if !escaped => close = Some('"'),
            (Some('"'), '"') => close = None,
            (Some('"'), _) => text.push_str(&regex_syntax::escape(&c.to_string())),
            (None, '[') | (Some(_), ']') if !escaped => {
                close = (c == '[').then_some(']');
                text.push(c);
            }
            _ => text.push(c),
        }
        escaped = c == '\\' && !escaped;
    }
    text
}

pub fn source(unit: &Unit, derive: &str, attribute: &str, option: &str) -> String {
    let grammar = unit.grammar();
    let (mut head, mut variants) =
        (format!("#[derive({derive}, Clone, Copy, Debug, PartialEq)]\n"), String::new());
    if !option.is_empty() {
        head += &format!("#[{attribute}({option})]\n");
    }
    for (index, rule) in grammar.rules.iter().enumerate() {
        let (pattern, priority) = (unit.source.slice(&rule.place), grammar.rules.len() - index);
        let literal = pattern
            .strip_prefix('"')
            .and_then(|rest| rest.strip_suffix('"'))
            .filter(|text| !text.contains('"'));
        let arguments = format!("{:?}, priority = {priority}, allow_greedy = true", regex(pattern));
        match (grammar.actions[rule.action].token(), literal) {
            (None, _) => head += &format!("#[{attribute}(skip({arguments}))]\n"),
            (Some(name), None) => variants += &format!("    #[regex({arguments})] {name},\n"),
            (Some(name), Some(text)) => {
                variants += &format!("    #[token({text:?}, priority = {priority})] {name},\n")
            }
        }
    }
    format!("{head}pub enum Token {{\n{variants}}}\n")
}
