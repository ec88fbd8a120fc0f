//! What a `return` yields, and the variant that stands for it.

use std::collections::HashSet;

use super::macros::Macros;
use super::statements::{arguments, bare, before, group_length, is_name};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Returned {
    /// With the namespaces that C++ may put before it.
    Name(Vec<String>),
    Character(u8),
    /// `yytext[0]`, where that varies.
    First,
    /// There are no more tokens.
    End,
}

/// What the file's C says of its names.
pub struct Known<'a> {
    pub macros: &'a Macros,
    variables: HashSet<&'a str>,
    constants: HashSet<&'a str>,
    /// The variables that another file gives their first values.
    pub foreign: HashSet<&'a str>,
}

impl<'a> Known<'a> {
    pub fn new(tokens: &[&'a str], macros: &'a Macros) -> Known<'a> {
        const KEYWORDS: [&str; 7] = ["return", "goto", "else", "do", "BEGIN", "delete", "throw"];
        let (mut variables, mut constants, mut foreign) = (HashSet::new(), HashSet::new(), HashSet::new());
        let mut at = 0;
        while at < tokens.len() {
            match tokens[at..] {
                ["enum", "{", ..] | ["enum", _, "{", ..] => {
                    let length =
                        tokens[at..].iter().position(|token| *token == "}").unwrap_or(tokens.len() - at);
                    constants.extend(&tokens[at..at + length]);
                    at += length;
                }
                ["const" | "constexpr", _, name, "=", ..] => {
                    constants.insert(name);
                    at += 3;
                }
                [last, name, "=", next, ..] if next != "=" && !matches!(last, "." | ">") => {
                    _ = variables.insert(name)
                }
                ["int", name, ";" | ",", ..] | [name, "+", "+", ..] => _ = variables.insert(name),
                ["extern" | "static", _, name, ";" | "," | "[", ..]
                | ["extern" | "static", _, _, name, ";" | ",", ..]
                    if is_name(name) =>
                {
                    variables.insert(name);
                    foreign.extend((tokens[at] == "extern").then_some(name));
                }
                [";" | "{" | "}", kind, name, ";" | ",", ..]
                    if is_name(kind)
                        && is_name(name)
                        && !KEYWORDS.contains(&kind)
                        && !macros.is_defined(kind) =>
                {
                    _ = variables.insert(name)
                }
                _ => {}
            }
            at += 1;
        }
        Known { macros, variables, constants, foreign }
    }

    /// A name in small letters alone is taken for a variable, unless the file makes it a constant.
    fn is_token(&self, name: &str) -> bool {
        let is_constant = self.constants.contains(name) || self.macros.is_defined(name);
        let is_flexs = name.starts_with("yy") || matches!(name, "YY_START" | "YYSTATE" | "TRUE" | "FALSE");
        !is_flexs
            && !self.variables.contains(name)
            && !self.macros.may_compute(name, &|inner| self.variables.contains(inner))
            && (is_constant || name.contains(|c: char| c.is_ascii_uppercase()))
    }

    /// The token of a returned expression, and the values that `make_NAME` puts in it.
    pub fn returned<'t, 's>(&self, value: &'t [&'s str]) -> Option<(Returned, Vec<&'t [&'s str]>)> {
        let value = match bare(value) {
            ["(", "int" | "char", ")", rest @ ..] | ["(", "unsigned", "char", ")", rest @ ..] => bare(rest),
            other => other,
        };
        let (path, call) = value.split_at(before(value, "("));
        let token = match value {
            ["0" | "YY_NULL" | "EOF" | "NULL"] => Returned::End,
            ["yytext", "[", "0", "]"] | ["*", "yytext"] => Returned::First,
            [quoted] if quoted.starts_with('\'') => match character(quoted)? {
                0 => Returned::End,
                byte => Returned::Character(byte),
            },
            _ => {
                let path = path.strip_prefix(&["::"]).unwrap_or(path);
                let (last, spaces) = path.split_last().filter(|_| path.len() % 2 == 1)?;
                (is_name(last) && spaces.chunks(2).all(|pair| is_name(pair[0]) && pair[1] == "::"))
                    .then_some(())?;
                let name = if call.is_empty() {
                    last
                } else {
                    last.strip_prefix("make_")
                        .filter(|name| is_name(name) && group_length(call) == Some(call.len()))?
                };
                (!spaces.is_empty() || self.is_token(name)).then_some(())?;
                // To bison, `P::token::X` and `P::make_X` are one token.
                let spaces = spaces.iter().step_by(2).filter(|space| **space != "token");
                let mut values = arguments(call);
                let is_location = |value: &[&str]| {
                    !value.contains(&"(")
                        && value.iter().any(|token| {
                            let name = token.trim_end_matches('_').to_ascii_lowercase();
                            name.ends_with("loc") || name.ends_with("location")
                        })
                };
                values.truncate(
                    values.len() - usize::from(values.last().is_some_and(|last| is_location(last))),
                );
                // A function of the file's own may do anything.
                values
                    .extend((path.len() == 1 && !call.is_empty()).then_some([call; 2]).into_iter().flatten());
                return Some((
                    Returned::Name(spaces.chain([&name]).map(|&part| part.to_owned()).collect()),
                    values,
                ));
            }
        };
        Some((token, Vec::new()))
    }

    /// Each token that a `return` anywhere in `tokens` names.
    pub fn all(&self, tokens: &[&str]) -> Vec<Returned> {
        let mut found = Vec::new();
        for at in (0..tokens.len()).filter(|&at| tokens[at] == "return") {
            let rest = &tokens[at + 1..tokens.len().min(at + 200)];
            let mut value = bare(&rest[..before(rest, ";")]);
            while let Some(choices) = value.get(before(value, "?") + 1..) {
                let (yes, no) = choices.split_at(before(choices, ":"));
                found.extend(self.returned(yes));
                value = bare(no.get(1..).unwrap_or_default());
            }
            found.extend(self.returned(value));
        }
        found.into_iter().map(|(token, _)| token).collect()
    }
}

/// The byte of a character constant.
pub fn character(quoted: &str) -> Option<u8> {
    let text = quoted.strip_prefix('\'')?.strip_suffix('\'')?;
    match text.as_bytes() {
        [byte] => Some(*byte),
        [b'\\', b'x', ..] => u8::from_str_radix(&text[2..], 16).ok(),
        [b'\\', b'0'..=b'7', ..] => u8::from_str_radix(&text[1..], 8).ok(),
        [b'\\', byte] => Some(
            b"abfnrtv"
                .iter()
                .position(|letter| letter == byte)
                .map_or(*byte, |at| b"\x07\x08\x0c\n\r\t\x0b"[at]),
        ),
        _ => None,
    }
}

/// A variant's name for a character.
pub fn character_name(byte: u8) -> String {
    const MARKS: &[u8] = b"\t\n\r !\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~";
    const NAMES: &str = "Tab Newline Return Space Bang Quote Hash Dollar Percent Amp Apostrophe LParen RParen Star Plus Comma \
        Minus Dot Slash Colon Semi Lt Eq Gt Question At LBracket Backslash RBracket Caret Underscore Backtick LBrace Pipe RBrace Tilde";
    match MARKS.iter().zip(NAMES.split(' ')).find(|(&mark, _)| mark == byte) {
        Some((_, name)) => name.to_owned(),
        None if byte.is_ascii_alphanumeric() => format!("Char{}", char::from(byte)),
        None => format!("Byte{byte:02X}"),
    }
}
