//! A rule set for flex and for re2c, each as a C function that returns the checksum of a text.

use std::sync::Arc;

use lexgen_core::pattern::{Pattern, Printer};
use lexgen_core::pipeline::Unit;
use regex_syntax::hir::{ClassBytes, ClassBytesRange};
use regex_syntax::utf8::Utf8Sequences;

/// The same sum as `checksum::add`.
const ADD: &str = "#include <stdint.h>\n#include <stddef.h>\n\
#define ADD(kind, start, end) sum = (sum << 5 | sum >> 59) + ((uint64_t)(kind) ^ (uint64_t)(start) << 8 ^ (uint64_t)(end) << 32)\n";

fn bytes(ranges: impl Iterator<Item = (u8, u8)>) -> Pattern {
    Pattern::Bytes(Arc::new(ClassBytes::new(ranges.map(|(low, high)| ClassBytesRange::new(low, high)))))
}

/// Spells characters as bytes. A repeated class with all of Unicode takes any high byte, as a
/// C programmer would write it.
fn in_bytes(pattern: &Pattern, repeated: bool) -> Pattern {
    let all = |parts: &[Pattern]| parts.iter().map(|part| in_bytes(part, repeated)).collect();
    match pattern {
        Pattern::Chars(class) => {
            let ascii = class
                .iter()
                .filter(|range| range.start().is_ascii())
                .map(|range| (range.start() as u8, range.end().min('\x7f') as u8));
            if repeated && class.iter().any(|range| range.start() <= '\u{80}' && range.end() == char::MAX) {
                return bytes(ascii.chain([(0x80, 0xff)]));
            }
            let long = class
                .iter()
                .flat_map(|range| Utf8Sequences::new(range.start(), range.end()))
                .filter(|sequence| sequence.len() > 1);
            let long = long.map(|sequence| {
                Pattern::Sequence(
                    sequence
                        .as_slice()
                        .iter()
                        .map(|range| bytes([(range.start, range.end)].into_iter()))
                        .collect(),
                )
            });
            Pattern::choice([bytes(ascii)].into_iter().chain(long).collect())
        }
        Pattern::Sequence(parts) => Pattern::Sequence(all(parts)),
        Pattern::Choice(parts) => Pattern::Choice(all(parts)),
        &Pattern::Repeat { ref inner, min, max, lazy } => {
            Pattern::Repeat { inner: Box::new(in_bytes(inner, max.is_none())), min, max, lazy }
        }
        other => other.clone(),
    }
}

/// Each pattern with its kind, and last the one that stands for an error.
fn rules(unit: &Unit) -> Vec<(String, Option<usize>)> {
    let (grammar, mut kinds) = (unit.grammar(), 0..);
    let rules = grammar.rules.iter().map(|rule| {
        let kind = grammar.actions[rule.action].token().and_then(|_| kinds.next());
        (Printer { names: false }.print(&in_bytes(&rule.pattern, false)), kind)
    });
    rules.chain([(r"[\x00-\xbf]|[\xc0-\xff][\x80-\xbf]*".to_owned(), Some(255))]).collect()
}

pub fn flex(unit: &Unit, name: &str) -> String {
    let rule = |(pattern, kind): (String, Option<usize>)| match kind {
        Some(kind) => format!("{pattern} ADD({kind}, yytext - text, yytext - text + yyleng);\n"),
        None => format!("{pattern} ;\n"),
    };
    format!(
        "%option noyywrap nounput noinput never-interactive prefix=\"{name}_\"\n%{{\n{ADD}\
         #define YY_DECL static uint64_t scan(const char *text, uint64_t sum)\n%}}\n%%\n{}<<EOF>> return sum;\n%%\n\
         uint64_t {name}_flex(char *text, size_t length) {{\n\
           YY_BUFFER_STATE buffer = yy_scan_buffer(text, length + 2);\n\
           uint64_t sum = scan(text, 0);\n  yy_delete_buffer(buffer);\n  return sum;\n}}\n",
        rules(unit).into_iter().map(rule).collect::<String>()
    )
}

pub fn re2c(unit: &Unit, name: &str) -> String {
    let rule = |(pattern, kind): (String, Option<usize>)| {
        let add = kind.map(|kind| format!("ADD({kind}, start - text, YYCURSOR - text); "));
        format!("{pattern} {{ {}continue; }}\n", add.unwrap_or_default())
    };
    format!(
        "{ADD}uint64_t {name}_re2c(const unsigned char *text, size_t length) {{\n\
           const unsigned char *YYCURSOR = text, *YYLIMIT = text + length, *YYMARKER;\n  uint64_t sum = 0;\n\
           for (;;) {{\n  const unsigned char *start = YYCURSOR;\n/*!re2c\n\
           re2c:define:YYCTYPE = \"unsigned char\"; re2c:yyfill:enable = 0; re2c:eof = 0;\n$ {{ return sum; }}\n{}*/\n  }}\n}}\n",
        rules(unit).into_iter().map(rule).collect::<String>()
    )
}
