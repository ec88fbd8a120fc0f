//! The corpus: specs, inputs, and every match in them. Those of flex files are flex 2.6.4's own.

use std::ops::Range;

use lexgen_core::source::Dialect;
use serde_json::Value;

pub struct Case {
    pub name: String,
    pub dialect: Dialect,
    pub spec: Vec<u8>,
    pub input: Vec<u8>,
    /// Each rule's index, or `None` for unmatched input, and the span.
    pub tokens: Vec<(Option<usize>, Range<usize>)>,
}

pub fn all() -> Vec<Case> {
    let lines = [include_str!("../cases/matching.jsonl"), include_str!("../cases/flex.jsonl")]
        .into_iter()
        .flat_map(str::lines);
    lines.map(|line| case(&serde_json::from_str(line).expect("a case is JSON"))).collect()
}

fn case(json: &Value) -> Case {
    let is_flex = json["flex"] == true;
    let text = |key: &str| json[key].as_str().expect("a string");
    // In a flex case each character stands for a byte.
    let bytes =
        |key: &str| if is_flex { text(key).chars().map(|c| c as u8).collect() } else { text(key).into() };
    let number = |value: &Value| value.as_u64().map(|number| number as usize);
    let token = |token: &Value| {
        Some((number(&token[0]).map(|rule| rule - 1), number(&token[1])?..number(&token[2])?))
    };
    Case {
        name: text("name").to_owned(),
        dialect: if is_flex { Dialect::Flex } else { Dialect::Lex },
        spec: bytes("spec"),
        input: bytes("input"),
        tokens: json["tokens"]
            .as_array()
            .expect("a list")
            .iter()
            .map(|each| token(each).expect("a span"))
            .collect(),
    }
}
