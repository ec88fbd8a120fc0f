//! What a `return` yields, and the variant that stands for it.

use super::declarations::{Constant, Declarations};
use super::macros::Macros;
use super::statements::{arguments, bare, before, commas, group_length, is_name};
use crate::grammar::Grammar;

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

/// All that decides what an action's names mean.
pub struct Known<'a> {
    pub macros: &'a Macros,
    pub declarations: Declarations<'a>,
    pub grammar: &'a Grammar,
    /// Whether flex counts `yylineno` itself.
    pub counts_lines: bool,
    /// Whether any rule has `^`.
    pub has_anchors: bool,
}

impl Known<'_> {
    /// Whether each name in `tokens` means what it does in flex and in C's library.
    pub fn is_standard(&self, tokens: &[&str]) -> bool {
        tokens.iter().all(|&name| {
            name == "yylval" || !(self.macros.is_defined(name) || self.declarations.is_function(name))
        })
    }

    pub fn reaches(&self, tokens: &[&str], words: &[&str]) -> bool {
        tokens.iter().any(|token| self.macros.may_reach(token, words))
    }

    /// What is sure of the value of a name. One from a header is taken for a token if it has a capital.
    fn constant(&self, name: &str) -> Constant {
        let is_flexs = name.starts_with("yy") || name.starts_with("YY_") || self.grammar.mode(name).is_some();
        let of_macro = self
            .macros
            .bodies(name)
            .map(|body| self.declarations.value(&body))
            .reduce(|one, other| if one == other { one } else { Constant::Unknown });
        match of_macro.or(self.declarations.constant(name)) {
            Some(known) => known,
            None if matches!(name, "YY_NULL" | "YYEOF" | "NULL" | "EOF") => Constant::Zero,
            None if is_flexs
                || matches!(name, "YYSTATE" | "TRUE" | "FALSE")
                || self.declarations.is_variable(name) =>
            {
                Constant::Unknown
            }
            None if name.contains(|c: char| c.is_ascii_uppercase()) => Constant::Positive,
            None => Constant::Unknown,
        }
    }

    /// Whether a name is taken for a token only by its spelling, which could be that of a variable.
    pub fn is_doubtful(&self, name: &str) -> bool {
        let ending = name.trim_start_matches(|c: char| !c.is_ascii_uppercase());
        name.starts_with(|c: char| c.is_ascii_lowercase())
            && ending.contains(|c: char| c.is_ascii_lowercase())
            && self.declarations.constant(name).is_none()
            && !self.macros.is_defined(name)
    }

    /// What an expression comes to, if it only assigns that or hands it through a function of the file.
    pub fn passed_on<'t, 's>(&self, value: &'t [&'s str]) -> Option<&'t [&'s str]> {
        let value = bare(value);
        let (target, rest) = value.split_at(before(value, "="));
        match (value, rest) {
            (_, ["=", inner @ ..])
                if !target.is_empty()
                    && target.iter().all(|token| is_name(token) || matches!(*token, "." | "-" | ">"))
                    && target.last().is_some_and(|last| is_name(last)) =>
            {
                Some(inner)
            }
            ([function, call @ ..], _) if group_length(call) == Some(call.len()) => {
                arguments(call).get(self.declarations.passes(function)?).copied()
            }
            _ => None,
        }
    }

    /// The token of a returned expression, and the values that `make_NAME` puts in it.
    pub fn returned<'t, 's>(&self, value: &'t [&'s str]) -> Option<(Returned, Vec<&'t [&'s str]>)> {
        let (value, is_narrowed) = match bare(value) {
            ["(", "int", ")", rest @ ..] => (bare(rest), false),
            ["(", "char", ")", rest @ ..] | ["(", "unsigned", "char", ")", rest @ ..] => (bare(rest), true),
            other => (other, false),
        };
        let token = match *value {
            ["0"] => Returned::End,
            ["yytext", "[", "0", "]"] | ["*", "yytext"] if self.is_standard(value) => Returned::First,
            [quoted] if quoted.starts_with('\'') => match character(quoted)? {
                0 => Returned::End,
                byte => Returned::Character(byte),
            },
            [name] if is_name(name) && self.constant(name) == Constant::Zero => Returned::End,
            _ => return self.named(value).filter(|_| !is_narrowed),
        };
        Some((token, Vec::new()))
    }

    /// The same for a name, which may have namespaces, or a call of bison's `make_NAME`.
    fn named<'t, 's>(&self, value: &'t [&'s str]) -> Option<(Returned, Vec<&'t [&'s str]>)> {
        let (path, call) = value.split_at(before(value, "("));
        let path = path.strip_prefix(&["::"]).unwrap_or(path);
        let (&last, spaces) = path.split_last().filter(|_| path.len() % 2 == 1)?;
        (is_name(last) && spaces.chunks(2).all(|pair| is_name(pair[0]) && pair[1] == "::")).then_some(())?;
        let name = match call {
            [] => last,
            _ => last
                .strip_prefix("make_")
                .filter(|name| is_name(name) && group_length(call) == Some(call.len()))?,
        };
        let is_bisons = spaces.contains(&"token") || (!spaces.is_empty() && !call.is_empty());
        (is_bisons || self.constant(name) == Constant::Positive).then_some(())?;
        let mut values = arguments(call);
        values.truncate(values.len() - usize::from(values.last().is_some_and(|last| is_location(last))));
        // A function of the file's own may do anything.
        values.extend((path.len() == 1 && !call.is_empty()).then_some([call; 2]).into_iter().flatten());
        // To bison, `P::token::X` and `P::make_X` are one token.
        let spaces = spaces.iter().step_by(2).filter(|space| **space != "token");
        Some((Returned::Name(spaces.chain([&name]).map(|&part| part.to_owned()).collect()), values))
    }

    /// Each thing that a `return` anywhere in `tokens` can give, if it is understood.
    pub fn returns(&self, tokens: &[&str]) -> Vec<Option<Returned>> {
        let mut found = Vec::new();
        let token =
            |value: &[&str]| self.returned(self.passed_on(value).unwrap_or(value)).map(|(token, _)| token);
        for at in (0..tokens.len()).filter(|&at| tokens[at] == "return") {
            let rest = &tokens[at + 1..tokens.len().min(at + 200)];
            let mut value = commas(bare(&rest[..before(rest, ";")])).pop().unwrap_or_default();
            while let Some(choices) = value.get(before(value, "?") + 1..) {
                let (yes, no) = choices.split_at(before(choices, ":"));
                found.push(token(yes));
                value = bare(no.get(1..).unwrap_or_default());
            }
            found.push(token(value));
        }
        found
    }
}

/// Whether an argument only names a variable or a member that is called a location.
fn is_location(value: &[&str]) -> bool {
    let word =
        value.last().and_then(|name| name.trim_end_matches('_').rsplit('_').next()).unwrap_or_default();
    let is_path = value.iter().all(|token| is_name(token) || matches!(*token, "." | "-" | ">" | "*"));
    is_path && matches!(word, "loc" | "location" | "yylloc" | "lloc")
}

/// The byte of a character constant.
pub fn character(quoted: &str) -> Option<u8> {
    let text = quoted.strip_prefix('\'')?.strip_suffix('\'')?;
    match text.as_bytes() {
        [byte] => Some(*byte),
        [b'\\', b'x', ..] => u8::from_str_radix(&text[2..], 16).ok(),
        [b'\\', b'0'..=b'7', ..] => u8::from_str_radix(&text[1..], 8).ok(),
        [b'\\', byte] => {
            Some(b"\x07\x08\x0c\n\r\t\x0b\\'\"?"[b"abfnrtv\\'\"?".iter().position(|letter| letter == byte)?])
        }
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
