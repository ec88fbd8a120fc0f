//! Each case of the corpus as compiled output of both front ends, with rule `n` yielding `Rn`.

use std::collections::HashMap;
use std::fmt::Write;

use lexgen_core::grammar::{Action, Effect, ModeChange};
use lexgen_core::import::import;
use lexgen_core::pattern::Pattern;
use lexgen_core::pipeline::Unit;
use lexgen_core::source::{Dialect, Source};
use lexgen_core::spec::Piece;

fn unit(spec: &[u8], dialect: Dialect) -> Unit {
    Unit::new(Source::new("case.lex", spec, dialect)).expect("a case's spec is valid")
}

/// A skip in a text lexer stays, since what happens to a byte-order mark depends on it.
fn stays_a_skip(unit: &Unit, rule: usize) -> bool {
    !unit.grammar().options.bytes && unit.grammar().actions[unit.grammar().rules[rule].action] == Action::SKIP
}

fn spec(unit: &Unit) -> String {
    let (grammar, mut text) = (unit.grammar(), unit.source.text.clone());
    for piece in unit.spec.outline.iter().rev() {
        let Piece::Rule(written) = piece else { continue };
        let Some(rule) = written.rule.filter(|&rule| !stays_a_skip(unit, rule)) else { continue };
        let action = grammar.describe(written.action);
        let change = action.find(',').map_or("", |at| &action[at..]);
        text.replace_range(written.body.clone(), &format!(" => R{rule}{change}"));
    }
    text
}

fn regex(pattern: &Pattern) -> String {
    let parts = || pattern.children().iter().map(regex);
    let text = |parts: &[Pattern]| {
        String::from_utf8(
            parts
                .iter()
                .map(|part| if let Pattern::Byte(byte) = part { Some(*byte) } else { None })
                .collect::<Option<_>>()?,
        )
        .ok()
    };
    match pattern {
        Pattern::Byte(byte) => format!("(?-u:\\x{byte:02x})"),
        Pattern::Bytes(class) if class.ranges().is_empty() => "[a&&b]".to_owned(),
        Pattern::Bytes(class) => format!(
            "(?-u:[{}])",
            class
                .iter()
                .map(|range| format!("\\x{:02x}-\\x{:02x}", range.start(), range.end()))
                .collect::<String>()
        ),
        Pattern::Chars(class) => format!(
            "[{}]",
            class
                .iter()
                .map(|range| format!("{}-{}", range.start().escape_unicode(), range.end().escape_unicode()))
                .collect::<String>()
        ),
        Pattern::End => "\\z".to_owned(),
        Pattern::Ahead(_) | Pattern::Behind(_) | Pattern::Boundary(_) | Pattern::Group(..) => {
            unreachable!("no case has one")
        }
        Pattern::Look(_) => "(?m:^)".to_owned(),
        Pattern::Sequence(all) => {
            text(all).map_or_else(|| parts().collect(), |text| text.escape_unicode().to_string())
        }
        Pattern::Choice(_) | Pattern::Named(..) => format!("(?:{})", parts().collect::<Vec<_>>().join("|")),
        Pattern::Repeat { inner, min, max, lazy } => {
            format!(
                "(?:{}){{{min},{}}}{}",
                regex(inner),
                max.map_or(String::new(), |max| max.to_string()),
                if *lazy { "?" } else { "" }
            )
        }
    }
}

fn derive(unit: &Unit) -> String {
    let grammar = unit.grammar();
    let mode = |mode: usize| if mode == 0 { "Initial" } else { &grammar.modes[mode].name };
    let modes = |modes: &[usize]| modes.iter().map(|&each| mode(each)).collect::<Vec<_>>().join(", ");
    let mut head = format!(
        "#[derive(lexgen_macros::Lexgen, Clone, Debug)]\n#[lexgen(runtime = crate::host_lexer, stream, tables, utf8 = {}, modes({}))]\n\
         #[lexgen(allow(shadowed_rule, empty_match))]\n",
        !grammar.options.bytes,
        modes(&Vec::from_iter(0..grammar.modes.len()))
    );
    let mut variants = String::new();
    for (index, rule) in grammar.rules.iter().enumerate() {
        let mut arguments =
            format!("{:?}, priority = {}, mode({})", regex(&rule.pattern), 1000 - index, modes(&rule.modes));
        arguments.extend(rule.context.iter().map(|context| format!(", followed_by = {:?}", regex(context))));
        assert_ne!(grammar.actions[rule.action].effect, Effect::More);
        arguments.extend(grammar.actions[rule.action].change.map(|change| match change {
            ModeChange::Begin(next) => format!(", begin = {}", mode(next)),
            ModeChange::Push(next) => format!(", push = {}", mode(next)),
            ModeChange::Pop => ", pop".to_owned(),
        }));
        match stays_a_skip(unit, index) {
            true => head += &format!("#[lexgen(skip({arguments}))]\n"),
            false => variants += &format!("#[regex({arguments})] R{index},\n"),
        }
    }
    format!("{head}pub enum Derived {{\n{variants}}}\n")
}

/// A generated file, less its driver if an earlier one has the very same text. Compiling each copy would
/// take most of the tests' time.
fn sharing_its_driver(rust: &str, number: usize, drivers: &mut HashMap<String, usize>) -> String {
    let (own, driver) = rust.split_at(rust.find("pub mod token_lexer {").expect("the driver comes last"));
    match *drivers.entry(driver.to_owned()).or_insert(number) {
        first if first == number => rust.to_owned(),
        first => format!("{own}pub use super::spec{first}::token_lexer;\n"),
    }
}

pub fn source() -> String {
    let mut drivers = HashMap::new();
    let (mut modules, mut calls, mut numbers) = (String::new(), String::new(), HashMap::new());
    for case in crate::cases::all() {
        let count = numbers.len();
        let number = *numbers.entry(case.spec.clone()).or_insert(count);
        let mut original = unit(&case.spec, case.dialect);
        if case.dialect == Dialect::Flex {
            original = unit(import(&original).text.as_bytes(), Dialect::Lex);
        }
        if number == count {
            let numbered = unit(spec(&original).as_bytes(), Dialect::Lex);
            let (rust, tables) =
                (sharing_its_driver(&numbered.rust(), number, &mut drivers), numbered.tables());
            let _ = writeln!(
                modules,
                "mod spec{number} {{\n{rust}\n{}pub const TABLES: &str = {tables:?};\n}}",
                derive(&original)
            );
        }
        let input = match case.dialect {
            Dialect::Flex => format!("&{:?}[..]", case.input),
            Dialect::Lex => format!("{:?}", String::from_utf8_lossy(&case.input)),
        };
        let listed =
            case.tokens.iter().filter(|(rule, _)| !rule.is_some_and(|rule| stays_a_skip(&original, rule)));
        let _ = writeln!(
            calls,
            "check!({:?}, spec{number}, {input}, {:?});",
            case.name,
            listed.collect::<Vec<_>>()
        );
    }
    format!("{modules}fn check_all() {{\n{calls}}}\n")
}
