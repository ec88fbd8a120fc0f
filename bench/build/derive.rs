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

/// How a rule set is written out.
#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    /// No variant has a field.
    Bare,
    /// Each variant that is not one fixed text carries a `&str`.
    Carrying,
    /// The same, but `Str` is only the opening quote, and another lexer reads the rest.
    Quoting,
}

/// The derive's path, and the name of its attribute.
pub type Engine = (&'static str, &'static str);
pub const LOGOS: Engine = ("::logos::Logos", "logos");
pub const LEXGEN: Engine = ("lexgen_macros::Lexgen", "lexgen");

pub fn source(unit: &Unit, (derive, attribute): Engine, option: &str, style: Style) -> String {
    let grammar = unit.grammar();
    let mut head = format!("#[derive({derive}, Clone, Copy, Debug, PartialEq)]\n");
    head.extend((!option.is_empty()).then(|| format!("#[{attribute}({option})]\n")));
    let (mut variants, mut arms) = (String::new(), String::new());
    for (index, rule) in grammar.rules.iter().enumerate() {
        let (name, priority) = (grammar.actions[rule.action].token(), grammar.rules.len() - index);
        let pattern = if name == Some("Str") && style == Style::Quoting {
            "[\"]"
        } else {
            unit.source.slice(&rule.place)
        };
        let literal = pattern
            .strip_prefix('"')
            .and_then(|rest| rest.strip_suffix('"'))
            .filter(|text| !text.contains('"'));
        let arguments = format!("{:?}, priority = {priority}, allow_greedy = true", regex(pattern));
        match (name, literal) {
            (None, _) => head += &format!("#[{attribute}(skip({arguments}))]\n"),
            (Some(name), None) if style == Style::Bare => {
                variants += &format!("    #[regex({arguments})] {name},\n")
            }
            (Some(name), None) => {
                variants += &format!("    #[regex({arguments})] {name}(&'s str),\n");
                arms += &format!("Token::{name}(text) => Shape::Text({index}, text.as_bytes()),\n");
            }
            (Some(name), Some(text)) => {
                variants += &format!("    #[token({text:?}, priority = {priority})] {name},\n");
                let shape = [("([{", "Open"), (")]}", "Close")]
                    .into_iter()
                    .find(|shape| text.len() == 1 && shape.0.contains(text));
                arms.extend(shape.map(|shape| format!("Token::{name} => Shape::{},\n", shape.1)));
            }
        }
    }
    match style {
        Style::Bare => format!("{head}pub enum Token {{\n{variants}}}\n"),
        _ => format!(
            "{head}pub enum Token<'s> {{\n{variants}}}\n\
             #[inline(always)]\n#[allow(dead_code)]\nfn shape(token: Token<'_>) -> Shape<'_> {{ match token {{\n{arms}_ => Shape::Other }} }}\n"
        ),
    }
}
