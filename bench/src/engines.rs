//! Each way of scanning, for each rule set.

use std::hint::black_box;

use crate::checksum::{add, ERROR};
use crate::race::Entrant;

/// The ways that logos and lexgen both have, spelled alike.
macro_rules! shared {
    ($file:expr) => {
        use super::*;
        include!(concat!(env!("OUT_DIR"), "/", $file));

        #[inline(always)]
        fn kind<E>(item: Result<Token, E>) -> u64 {
            item.map_or(ERROR, |token| token as u64)
        }

        #[inline(never)]
        pub fn next(text: &str) -> u64 {
            let (mut lexer, mut sum) = (Token::lexer(text), 0);
            while let Some(item) = lexer.next() {
                sum = add(sum, kind(item), lexer.span());
            }
            sum
        }

        #[inline(never)]
        pub fn fold(text: &str) -> u64 {
            Token::lexer(text).spanned().fold(0, |sum, (item, span)| add(sum, kind(item), span))
        }

        #[inline(never)]
        pub fn for_each(text: &str) -> u64 {
            let mut sum = 0;
            Token::lexer(text).for_each(|item| sum = add(sum, kind(item), 0..0));
            sum
        }

        #[inline(never)]
        pub fn count(text: &str) -> u64 {
            Token::lexer(text).count() as u64
        }

        /// Saves the lexer before each token, as a parser that may backtrack does.
        #[inline(never)]
        pub fn save(text: &str) -> u64 {
            let (mut lexer, mut sum) = (Token::lexer(text), 0);
            loop {
                black_box(&lexer.clone());
                let Some(item) = lexer.next() else { return sum };
                sum = add(sum, kind(item), lexer.span());
            }
        }

        /// Takes each token from a clone, and goes on with the clone.
        #[inline(never)]
        pub fn advance(text: &str) -> u64 {
            let (mut lexer, mut sum) = (Token::lexer(text), 0);
            loop {
                let mut ahead = lexer.clone();
                let Some(item) = ahead.next() else { return sum };
                sum = add(sum, kind(item), ahead.span());
                lexer = ahead.clone();
            }
        }
    };
}

/// A job that fills one `Vec` again and again, so that its pages are already there.
fn filling<'a, T: 'a>(fill: impl Fn(&mut Vec<T>) + 'a) -> Box<dyn FnMut() -> u64 + 'a> {
    let mut vec = Vec::new();
    Box::new(move || {
        vec.clear();
        fill(&mut vec);
        black_box(&vec).len() as u64
    })
}

macro_rules! rule_set {
    ($name:ident, $flex:ident, $re2c:ident) => {
        pub mod $name {
            use super::*;

            mod logos {
                use ::logos::Logos;
                shared!(concat!(stringify!($name), "_logos.rs"));
            }
            mod lexgen {
                shared!(concat!(stringify!($name), "_lexgen.rs"));
            }
            #[allow(dead_code)]
            mod small {
                shared!(concat!(stringify!($name), "_small.rs"));
            }
            /// With logos's error type, so that an item is the same size.
            mod unit {
                include!(concat!(env!("OUT_DIR"), "/", stringify!($name), "_unit.rs"));
            }
            mod stream {
                include!(concat!(env!("OUT_DIR"), "/", stringify!($name), "_stream.rs"));
            }

            extern "C" {
                fn $flex(text: *mut u8, length: usize) -> u64;
                fn $re2c(text: *const u8, length: usize) -> u64;
            }

            #[inline(never)]
            fn streamed(text: &str) -> u64 {
                let (mut stream, mut sum) = (stream::Token::stream(text.as_bytes()), 0);
                while let Some(item) = stream.next() {
                    sum = add(
                        sum,
                        item.expect("a slice can be read").map_or(ERROR, |token| token as u64),
                        stream.span(),
                    );
                }
                sum
            }

            /// Runs of whole tokens that are about 30 bytes long.
            fn snippets(text: &str) -> Vec<&str> {
                let (mut found, mut start) = (Vec::new(), 0);
                for (_, span) in lexgen::Token::lexer(text).spanned() {
                    if span.end - start >= 27 {
                        found.extend((span.end - start <= 33).then(|| &text[start..span.end]));
                        start = span.end;
                    }
                }
                found.truncate(30_000);
                found
            }

            pub fn entrants(text: &str) -> Vec<Entrant<'_>> {
                use ::logos::Logos;
                let padded = || [text.as_bytes(), b"\0\0"].concat();
                let (mut for_flex, for_re2c) = (padded(), padded());
                let snippets = snippets(text);
                let short = |scan: fn(&str) -> u64| {
                    let snippets = snippets.clone();
                    Box::new(move || {
                        snippets.iter().fold(0u64, |sum, snippet| sum.rotate_left(1) ^ scan(snippet))
                    })
                };
                vec![
                    ("logos next", "spans", Box::new(|| logos::next(text))),
                    ("next", "spans", Box::new(|| lexgen::next(text))),
                    // SAFETY: each buffer holds the text and the two zeros that both scanners stop at.
                    ("flex", "spans", Box::new(move || unsafe { $flex(for_flex.as_mut_ptr(), text.len()) })),
                    ("re2c", "spans", Box::new(move || unsafe { $re2c(for_re2c.as_ptr(), text.len()) })),
                    ("logos fold", "spans", Box::new(|| logos::fold(text))),
                    ("fold", "spans", Box::new(|| lexgen::fold(text))),
                    ("logos for_each", "kinds", Box::new(|| logos::for_each(text))),
                    ("for_each", "kinds", Box::new(|| lexgen::for_each(text))),
                    ("logos count", "count", Box::new(|| logos::count(text))),
                    ("count", "count", Box::new(|| lexgen::count(text))),
                    ("logos vec", "count", filling(|vec| vec.extend(logos::Token::lexer(text)))),
                    ("vec", "count", filling(|vec| unit::Token::lexer(text).append_to(vec))),
                    ("logos spans", "count", filling(|vec| vec.extend(logos::Token::lexer(text).spanned()))),
                    ("spans", "count", filling(|vec| unit::Token::lexer(text).spanned().append_to(vec))),
                    (
                        "larger spans",
                        "count",
                        filling(|vec| lexgen::Token::lexer(text).spanned().append_to(vec)),
                    ),
                    ("logos short", "short", short(logos::next)),
                    ("short", "short", short(lexgen::next)),
                    ("logos save", "spans", Box::new(|| logos::save(text))),
                    ("save", "spans", Box::new(|| lexgen::save(text))),
                    ("logos advance", "spans", Box::new(|| logos::advance(text))),
                    ("advance", "spans", Box::new(|| lexgen::advance(text))),
                    ("stream", "spans", Box::new(|| streamed(text))),
                    ("small", "spans", Box::new(|| small::next(text))),
                ]
            }
        }
    };
}

rule_set!(json, json_flex, json_re2c);
rule_set!(c, c_flex, c_re2c);
rule_set!(rust, rust_flex, rust_re2c);
