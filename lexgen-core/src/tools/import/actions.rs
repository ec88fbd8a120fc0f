//! The C actions that have an exact counterpart in a `.lex` file.

use crate::spec::c;

/// What a simple action does.
#[derive(Debug, Default)]
pub struct Simple<'a> {
    pub change: Option<Change<'a>>,
    pub token: Option<Returned<'a>>,
    pub more: bool,
}

#[derive(Debug)]
pub enum Change<'a> {
    Begin(&'a str),
    Push(&'a str),
    Pop,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Returned<'a> {
    Name(&'a str),
    Character(u8),
    /// `return 0` or `yyterminate()`: there are no more tokens.
    End,
}

/// Recognizes an action that at most changes state once and returns a name or a character.
/// `only` is the byte that the rule matches, if there is just one.
pub fn simple(code: &str, only: Option<u8>) -> Option<Simple<'_>> {
    let (mut tokens, _) = c::tokens(code);
    tokens.retain(|token| !matches!(*token, "{" | "}"));
    let mut action = Simple::default();
    for statement in tokens.split(|token| *token == ";").filter(|statement| !statement.is_empty()) {
        let change = match statement {
            // Nothing after these runs.
            ["return", value @ ..] => {
                return (!action.more).then_some(Simple { token: Some(returned(value, only)?), ..action })
            }
            ["yyterminate", "(", ")"] => return Some(Simple { token: Some(Returned::End), ..action }),
            ["break"] => break,
            ["yymore", "(", ")"] => {
                action.more = true;
                continue;
            }
            ["BEGIN", state @ ..] => Change::Begin(single(state)?),
            ["yy_push_state", "(", state, ")"] | ["yy_push_state", "(", state, ",", _, ")"] => {
                Change::Push(state)
            }
            ["yy_pop_state", "(", ")"] | ["yy_pop_state", "(", _, ")"] => Change::Pop,
            _ => return None,
        };
        if action.change.replace(change).is_some() {
            return None;
        }
    }
    Some(action)
}

fn bare<'t, 'a>(mut tokens: &'t [&'a str]) -> &'t [&'a str] {
    while let ["(", inner @ .., ")"] = tokens {
        tokens = inner;
    }
    tokens
}

fn single<'a>(tokens: &[&'a str]) -> Option<&'a str> {
    match bare(tokens) {
        [only] => Some(only),
        _ => None,
    }
}

fn returned<'a>(value: &[&'a str], only: Option<u8>) -> Option<Returned<'a>> {
    let is_name =
        |token: &&str| token.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') && token.is_ascii();
    match bare(value) {
        ["0" | "YY_NULL"] => Some(Returned::End),
        ["yytext", "[", "0", "]"] | ["*", "yytext"] => only.map(Returned::Character),
        ["yytext" | "yyleng" | "yylval" | "yylineno" | "YY_START" | "YYSTATE"] => None,
        [quoted] if quoted.starts_with('\'') => {
            character(quoted.strip_prefix('\'')?.strip_suffix('\'')?).map(Returned::Character)
        }
        // A name, which C++ may qualify.
        path @ [.., name]
            if is_name(name)
                && path.iter().rev().enumerate().all(|(at, token)| {
                    if at % 2 == 0 {
                        is_name(token)
                    } else {
                        *token == "::"
                    }
                }) =>
        {
            Some(Returned::Name(name))
        }
        _ => None,
    }
}

fn character(text: &str) -> Option<u8> {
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
