//! A lexer with modes and callbacks: nested comments, strings in pieces, borrowed identifiers,
//! parsed numbers and a count of lines. logos does it with three enums and `morph`.

use std::ops::Range;

use crate::checksum::{add, ERROR};
use crate::inputs;
use crate::race::{race, ratio_heading, row, Entrant};

/// The rules outside strings and comments, which are the same for both.
macro_rules! code_tokens {
    ($(#[$attribute:meta])* $name:ident { $($more:tt)* }) => {
        #[derive(Clone, Debug, PartialEq)]
        $(#[$attribute])*
        enum $name<'s> {
            #[regex("[A-Za-z_][A-Za-z0-9_]*", |lex| lex.slice())]
            Ident(&'s str),
            #[regex("[0-9]+", |lex| lex.slice().parse::<u64>().ok())]
            Int(u64),
            #[token("if")] If,
            #[token("else")] Else,
            #[token("return")] Return,
            #[token("true")] True,
            #[token("false")] False,
            #[regex(r"[(\[{]")] Open,
            #[regex(r"[)\]}]")] Close,
            #[regex("[,;:]")] Separator,
            #[regex(r"[-+*/%&|^<>=!]=?|->|&&|\|\||[.#?@$~\\`']|[^\x00-\x7f]")] Operator,
            #[regex(r"'([^'\\\n]|\\.)'")] Char,
            $($more)*
        }

        impl $name<'_> {
            #[inline(always)]
            fn kind(&self) -> u64 {
                match self {
                    Self::Ident(name) => name.len() as u64 + 32,
                    Self::Int(value) => *value,
                    Self::If => 1,
                    Self::Else => 2,
                    Self::Return => 3,
                    Self::True => 4,
                    Self::False => 5,
                    Self::Open => 6,
                    Self::Close => 7,
                    Self::Separator => 8,
                    Self::Operator => 9,
                    Self::Char => 10,
                    Self::Quote => QUOTE,
                    Self::Text => TEXT,
                    Self::Escape => ESCAPE,
                    Self::Comment => 0,
                }
            }
        }
    };
}

const QUOTE: u64 = 11;
const TEXT: u64 = 12;
const ESCAPE: u64 = 13;

mod ours {
    use super::*;

    code_tokens! {
        #[derive(lexgen_macros::Lexgen)]
        #[lexgen(allow(unclosed_mode))]
        #[lexgen(extras = u64, modes(Str, Comment), skip r"[ \t\r\f]+", skip r"//[^\n]*")]
        #[lexgen(skip(r"\n", |lex| lex.extras += 1, mode(Initial, Comment)))]
        #[lexgen(skip(r"/\*", mode(Initial, Comment), push = Comment), skip(r"\*/", mode = Comment, pop))]
        #[lexgen(skip(r"[^*/\n]+|[*/]", mode = Comment))]
        Token {
            #[token("\"", begin = Str)]
            #[token("\"", mode = Str, begin = Initial)]
            Quote,
            #[regex(r#"[^"\\]+"#, mode = Str)] Text,
            #[regex(r"(?s)\\.", mode = Str)] Escape,
            #[allow(dead_code)] Comment,
        }
    }

    #[inline(never)]
    pub fn scan(text: &str) -> u64 {
        let (mut lexer, mut sum) = (Token::lexer(text), 0);
        while let Some(item) = lexer.next() {
            sum = add(sum, item.map_or(ERROR, |token| token.kind()), lexer.span());
        }
        sum ^ lexer.extras
    }
}

mod theirs {
    use logos::{Lexer, Logos};

    use super::*;

    code_tokens! {
        #[derive(Logos)]
        #[logos(extras = u64, skip r"[ \t\r\f]+", skip(r"//[^\n]*", allow_greedy = true))]
        #[logos(skip(r"\n", |lex| lex.extras += 1))]
        Token {
            #[token("\"")] Quote,
            #[allow(dead_code)] Text,
            #[allow(dead_code)] Escape,
            #[token("/*")] Comment,
        }
    }

    #[derive(Logos)]
    #[logos(extras = u64)]
    enum Str {
        #[token("\"")]
        Quote = QUOTE as isize,
        #[regex(r#"[^"\\]+"#)]
        Text = TEXT as isize,
        #[regex(r"(?s)\\.")]
        Escape = ESCAPE as isize,
    }

    #[derive(Logos)]
    #[logos(extras = u64, skip r"[^*/\n]+|[*/]", skip(r"\n", |lex| lex.extras += 1))]
    enum Comment {
        #[token("/*")]
        Open,
        #[token("*/")]
        Close,
    }

    #[inline(always)]
    fn string<'s>(
        mut lexer: Lexer<'s, Str>,
        mut each: impl FnMut(u64, Range<usize>),
    ) -> Lexer<'s, Token<'s>> {
        while let Some(item) = lexer.next() {
            let kind = item.map_or(ERROR, |token| token as u64);
            each(kind, lexer.span());
            if kind == QUOTE {
                break;
            }
        }
        lexer.morph()
    }

    fn comment<'s>(mut lexer: Lexer<'s, Comment>) -> Lexer<'s, Token<'s>> {
        let mut depth = 1;
        while depth > 0 {
            depth = match lexer.next() {
                Some(Ok(Comment::Open)) => depth + 1,
                Some(_) => depth - 1,
                None => 0,
            };
        }
        lexer.morph()
    }

    #[inline(never)]
    pub fn scan(text: &str) -> u64 {
        let (mut lexer, mut sum) = (Token::lexer(text), 0);
        while let Some(item) = lexer.next() {
            if item == Ok(Token::Comment) {
                lexer = comment(lexer.morph());
                continue;
            }
            sum = add(sum, item.as_ref().map_or(ERROR, Token::kind), lexer.span());
            if item == Ok(Token::Quote) {
                lexer = string(lexer.morph(), |kind, span| sum = add(sum, kind, span));
            }
        }
        sum ^ lexer.extras
    }
}

pub fn report() {
    let workloads = inputs::load();
    let ratio = |workload: &inputs::Workload| {
        let text = workload.text.as_str();
        let mut entrants: [Entrant<'_>; 2] =
            [("logos", "", Box::new(|| theirs::scan(text))), ("lexgen", "", Box::new(|| ours::scan(text)))];
        let times = race(workload.name, &mut entrants);
        times[0] / times[1]
    };
    ratio_heading("Modes", workloads.iter().map(|each| each.name));
    row("modes and callbacks, over logos", &workloads.iter().map(ratio).collect::<Vec<_>>());
}
