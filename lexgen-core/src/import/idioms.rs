//! The statements of C whose meaning in a scanner is certain.

use super::returns::character;
use super::shapes::{can_hold, is_float, is_integer};
use super::statements::{arguments, bare, group_length, integer, is_name};
use crate::pattern::Pattern;

/// `yytext[0]`.
pub const FIRST: &str = "lex.slice()[0]";

/// What a token carries: its type, and the expression for it unless the text is read as that type.
#[derive(Clone, Debug, PartialEq)]
pub struct Value {
    pub kind: &'static str,
    pub code: Option<String>,
}

/// The text that an action sees.
#[derive(Clone, Copy)]
pub struct Text<'a> {
    /// Those of the rules that share the action. An end-of-input rule has no text.
    pub patterns: &'a [&'a Pattern],
    /// Whether it is just what a pattern matched, with no `yymore` or `yyless` before.
    pub is_exact: bool,
    pub may_be_empty: bool,
}

impl Text<'_> {
    fn always(&self, test: impl Fn(&Pattern) -> bool) -> bool {
        self.is_exact && !self.patterns.is_empty() && self.patterns.iter().all(|pattern| test(pattern))
    }

    pub fn has(&self, length: usize) -> bool {
        !self.patterns.is_empty()
            && self
                .patterns
                .iter()
                .all(|pattern| pattern.lengths().0.max(usize::from(!self.may_be_empty)) >= length)
    }
}

/// The right side of an assignment to `yylval` or to a member of it.
pub fn assigned<'t, 'a>(statement: &'t [&'a str]) -> Option<&'t [&'a str]> {
    match statement {
        ["yylval", "=", value @ ..]
        | ["*", "yylval", "=", value @ ..]
        | ["yylval", ".", _, "=", value @ ..]
        | ["yylval", "-", ">", _, "=", value @ ..] => Some(value),
        _ => None,
    }
}

pub fn value(expression: &[&str], text: Text<'_>) -> Option<Value> {
    let read = |kind: &'static str, fits: fn(&Pattern) -> bool| {
        text.always(fits).then_some(Value { kind, code: None })
    };
    let made = |kind: &'static str, code: String| Some(Value { kind, code: Some(code) });
    let copy = || made("Vec<u8>", "lex.slice().to_vec()".to_owned()).filter(|_| text.has(0));
    let expression = bare(expression);
    let expression = expression.strip_prefix(&["new"]).unwrap_or(expression);
    match *expression.strip_prefix(&["std", "::"]).unwrap_or(expression) {
        ["yytext"] => copy(),
        ["yytext", "[", "0", "]"] | ["*", "yytext"] if text.is_exact && text.has(1) => {
            made("u8", FIRST.to_owned())
        }
        [quoted] if quoted.starts_with('\'') => made("u8", byte(character(quoted)?)),
        [quoted] if quoted.len() > 1 && quoted.starts_with('"') && quoted.ends_with('"') => {
            made("Vec<u8>", format!("b{quoted}.to_vec()"))
                .filter(|_| quoted.bytes().all(|byte| (b' '..=b'~').contains(&byte) && byte != b'\\'))
        }
        [number] => made("i32", integer(number)?.to_string()),
        ["-", number] => made("i32", (-integer(number)?).to_string()),
        [function, ref list @ ..] if list[0] == "(" && group_length(list) == Some(list.len()) => {
            match (function, &arguments(list)[..]) {
                ("atoi" | "stoi", [["yytext"]]) => read("i32", is_integer),
                ("atol" | "atoll" | "stol" | "stoll", [["yytext"]])
                | ("strtol" | "strtoll", [["yytext"], ["NULL" | "0" | "nullptr"], ["10"]]) => {
                    read("i64", is_integer)
                }
                ("atof" | "stod", [["yytext"]]) | ("strtod", [["yytext"], ["NULL" | "0" | "nullptr"]]) => {
                    read("f64", is_float)
                }
                ("strdup" | "_strdup" | "xstrdup" | "g_strdup" | "string", [["yytext"]])
                | ("strndup" | "xstrndup" | "g_strndup" | "string", [["yytext"], ["yyleng"]]) => copy(),
                _ => None,
            }
        }
        _ => None,
    }
}

/// A byte as a Rust literal.
pub fn byte(byte: u8) -> String {
    format!("b'{}'", byte.escape_ascii())
}

/// How many bytes `yyless` keeps, or with `true` gives back, where the text is surely long enough for it.
fn cut(statement: &[&str], text: Text<'_>) -> Option<(usize, bool)> {
    let count = |token: &str| usize::try_from(integer(token)?).ok().filter(|&count| text.has(count));
    match *bare(statement.strip_prefix(&["yyless"])?) {
        [kept] => Some((count(kept)?, false)),
        ["yyleng", "-", cut] => Some((count(cut)?, true)),
        _ => None,
    }
}

/// Whether a `yyless` surely leaves some of the text.
pub fn keeps_some(statement: &[&str], text: Text<'_>) -> bool {
    cut(statement, text)
        .is_some_and(|(count, is_given_back)| if is_given_back { text.has(count + 1) } else { count > 0 })
}

/// `yyless`. For `^`, flex goes by the end of the text before the cut, so that must not matter.
pub fn less(statement: &[&str], text: Text<'_>, has_anchors: bool) -> Option<String> {
    let stays_in_line = keeps_some(statement, text) && text.always(|pattern| !can_hold(pattern, b'\n'));
    Some(match cut(statement, text).filter(|_| !has_anchors || stays_in_line)? {
        (kept, false) => format!("lex.less({kept});"),
        (cut, true) => format!("lex.less(lex.slice().len() - {cut});"),
    })
}

/// The variable that a statement adds to, and how much it adds.
pub fn counted<'a>(statement: &[&'a str], text: Text<'_>) -> Option<(&'a str, String)> {
    let (name, amount) = match *statement {
        [name, "+", "+"] | ["+", "+", name] => (name, "1"),
        [name, "+", "=", amount] => (name, amount),
        [name, "=", same, "+", amount] if name == same => (name, amount),
        _ => return None,
    };
    let amount = if amount == "yyleng" && text.has(0) {
        "lex.slice().len()".to_owned()
    } else {
        integer(amount)?.to_string()
    };
    is_name(name).then_some((name, amount))
}
