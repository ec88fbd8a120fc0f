//! What programs do with a lexer, written once for logos and lexgen. Each returns a checksum.

use std::hint::black_box;

use crate::checksum::add;

/// What the parser makes of a token.
pub enum Shape<'s> {
    Open,
    Close,
    Text(u8, &'s str),
    Other,
}

/// A node of the parser's tree: its kind, and two numbers.
pub type Node = (u8, u32, u32);
/// The parser's deepest recursion. Pieces of files have brackets that never close.
const DEPTH: usize = 100;

pub type Use = fn(&str, &mut Vec<Node>) -> u64;

/// One engine on one rule set.
pub struct Uses {
    pub lex: Use,
    pub parse: Use,
    pub collect: Use,
    pub look_ahead: Use,
    /// The offsets at which tokens start.
    pub starts: fn(&str) -> Vec<usize>,
}

/// The two ways to read each string with a second lexer.
pub struct Strings {
    pub second_lexer: Use,
    pub morph: Use,
}

macro_rules! uses {
    ($module:ident, $rules:ident, $lexer:path $(, $import:path)?) => {
        pub mod $module {
            use super::*;
            $(use $import;)?
            use $lexer as Lexer;
            include!(concat!(env!("OUT_DIR"), "/", stringify!($rules), "_carrying_", stringify!($module), ".rs"));

            pub const USES: Uses = Uses { lex, parse, collect, look_ahead, starts };

            fn lex(text: &str, _: &mut Vec<Node>) -> u64 {
                let (mut lexer, mut sum) = (Token::lexer(text), 0);
                while let Some(item) = lexer.next() {
                    black_box(&item);
                    sum = add(sum, 0, lexer.span());
                }
                sum
            }

            fn group<'s>(lexer: &mut Lexer<'s, Token<'s>>, nodes: &mut Vec<Node>, depth: usize) {
                while let Some(item) = lexer.next() {
                    let start = lexer.span().start as u32;
                    match item.map(shape) {
                        Ok(Shape::Open) if depth < DEPTH => {
                            let first = nodes.len() as u32;
                            group(lexer, nodes, depth + 1);
                            nodes.push((255, start, first));
                        }
                        Ok(Shape::Close) if depth > 0 => return,
                        Ok(Shape::Text(kind, text)) => nodes.push((kind, start, text.len() as u32)),
                        Ok(_) => nodes.push((254, start, 0)),
                        Err(_) => nodes.push((253, start, 1)),
                    }
                }
            }

            fn parse(text: &str, nodes: &mut Vec<Node>) -> u64 {
                nodes.clear();
                group(&mut Token::lexer(text), nodes, 0);
                black_box(&nodes).len() as u64
            }

            fn collect(text: &str, _: &mut Vec<Node>) -> u64 {
                black_box(Token::lexer(text).collect::<Vec<_>>()).len() as u64
            }

            fn look_ahead(text: &str, _: &mut Vec<Node>) -> u64 {
                let (mut lexer, mut sum) = (Token::lexer(text), 0);
                while black_box(&lexer.clone().next()).is_some() {
                    black_box(&lexer.next());
                    sum = add(sum, 0, lexer.span());
                }
                sum
            }

            fn starts(text: &str) -> Vec<usize> {
                let mut lexer = Token::lexer(text);
                std::iter::from_fn(|| lexer.next().map(|_| lexer.span().start)).collect()
            }
        }
    };
}

macro_rules! strings {
    ($module:ident, $file:literal, $rules:ident, $(#[$attribute:meta])* $($import:path)?) => {
        pub mod $module {
            use super::*;
            $(use $import;)?
            include!(concat!(env!("OUT_DIR"), "/", stringify!($rules), $file));

            $(#[$attribute])*
            enum Inside<'s> {
                #[regex(r#"[^"\\]+"#)]
                Text(&'s str),
                #[regex(r"(?s)\\.")]
                Escape(&'s str),
                #[token("\"")]
                Quote,
            }

            pub const STRINGS: Strings = Strings { second_lexer, morph };

            #[inline(always)]
            fn is_part<E>(item: Option<Result<Inside<'_>, E>>) -> bool {
                matches!(black_box(&item), Some(Ok(Inside::Text(text) | Inside::Escape(text))) if !text.is_empty())
            }

            fn second_lexer(text: &str, _: &mut Vec<Node>) -> u64 {
                let (mut lexer, mut sum) = (Token::lexer(text), 0);
                while let Some(item) = lexer.next() {
                    if let Ok(Token::Str(_)) = black_box(&item) {
                        let mut inside = Inside::lexer(lexer.remainder());
                        while is_part(inside.next()) {}
                        lexer.bump(inside.span().end);
                    }
                    sum = add(sum, 0, lexer.span());
                }
                sum
            }

            fn morph(text: &str, _: &mut Vec<Node>) -> u64 {
                let (mut lexer, mut sum) = (Token::lexer(text), 0);
                while let Some(item) = lexer.next() {
                    if let Ok(Token::Str(_)) = black_box(&item) {
                        let mut inside = lexer.morph::<Inside>();
                        while is_part(inside.next()) {}
                        lexer = inside.morph();
                    }
                    sum = add(sum, 0, lexer.span());
                }
                sum
            }
        }
    };
}

macro_rules! rule_set {
    ($($rules:ident)*) => {
        $(mod $rules {
            use super::*;
            uses!(logos, $rules, ::logos::Lexer, ::logos::Logos);
            uses!(lexgen, $rules, self::token_lexer::Lexer);
            uses!(simd, $rules, self::token_lexer::Lexer);
            strings!(logos_strings, "_quoting_logos.rs", $rules, #[derive(Logos)] ::logos::Logos);
            strings!(lexgen_strings, "_quoting_lexgen.rs", $rules, #[derive(lexgen_macros::Lexgen)] #[lexgen(runtime = token_lexer)]);
        })*

        /// logos, lexgen and lexgen with `simd` on a rule set; and the first two on its strings.
        pub fn of(rules: &str) -> ([Uses; 3], [Strings; 2]) {
            match rules {
                $(stringify!($rules) => (
                    [$rules::logos::USES, $rules::lexgen::USES, $rules::simd::USES],
                    [$rules::logos_strings::STRINGS, $rules::lexgen_strings::STRINGS],
                ),)*
                _ => unreachable!("each set of inputs names one of these"),
            }
        }
    };
}

rule_set!(json c rust toml);
