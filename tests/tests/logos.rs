//! logos 0.16 and lexgen find the same tokens.

use lexgen_tests::random::{self, Dice};
use logos::Logos;

#[derive(lexgen_macros::Lexgen)]
pub enum Host {}

/// Up to the first error, since its extent differs by design. It starts at the same place.
fn tokens<T: std::fmt::Debug, E>(
    items: impl Iterator<Item = (Result<T, E>, std::ops::Range<usize>)>,
) -> Vec<String> {
    let mut found = Vec::new();
    for (item, span) in items {
        let Ok(token) = item else { return [found, vec![format!("error at {}", span.start)]].concat() };
        found.push(format!("{token:?} at {span:?}"));
    }
    found
}

macro_rules! compare {
    ($theirs:ty, $ours:ty, $rules:expr, $inputs:expr, $count:expr) => {
        for input in $inputs {
            let expected = tokens(<$theirs>::lexer(input).spanned());
            assert_eq!(tokens(<$ours>::lexer(input).spanned()), expected, "{} on {input:?}", $rules);
            *$count += expected.len().saturating_sub(1);
        }
    };
}

/// Through `lexgen-logos` all is the same, errors and their spans included.
macro_rules! switch {
    ($theirs:ty, $ours:ty, $rules:expr, $inputs:expr) => {
        for input in $inputs.iter().step_by(3).flat_map(|input| [input.clone(), format!("\u{feff}{input}")]) {
            let ours = format!("{:?}", Vec::from_iter(lexgen_logos::Lexer::<$ours>::new(&input).spanned()));
            assert_eq!(
                ours,
                format!("{:?}", Vec::from_iter(<$theirs>::lexer(&input).spanned())),
                "{} on {input:?}",
                $rules
            );
        }
    };
}

include!(concat!(env!("OUT_DIR"), "/peers.rs"));

#[test]
fn random_rule_sets() {
    let mut random = fastrand::Rng::with_seed(3);
    let input = |_| {
        random::input(&mut Dice(&std::array::from_fn::<u8, 40, _>(|_| random.u8(..))), 8)
            .replace('\u{feff}', "")
    };
    assert!(compare_random(&Vec::from_iter((0..1500).map(input))) > 20_000);
}

/// One enum, derived with each.
macro_rules! both {
    ($name:ident, $inputs:expr, [$($option:tt)*], $($item:tt)*) => {
        #[test]
        fn $name() {
            #[allow(dead_code, unused_imports)]
            mod theirs {
                use logos::{skip, Filter, FilterResult, Lexer, Logos, Skip};
                #[derive(Logos, Debug, Clone)]
                #[logos($($option)*)]
                $($item)*
            }
            #[allow(dead_code, unused_imports)]
            mod ours {
                use self::token_lexer::{skip, Filter, FilterResult, Lexer, Skip};
                #[derive(lexgen_macros::Lexgen, Debug, Clone)]
                #[lexgen($($option)*)]
                $($item)*
            }
            let mut compared = 0;
            compare!(theirs::Token, ours::Token, "", $inputs, &mut compared);
            assert!(compared > 2);
        }
    };
}

both!(priorities, ["if iff ab abc é éé 0x1f 12 fast fast2 ok OK"], [skip " "],
    pub enum Token {
        #[regex("[a-z]+")] Word,
        #[token("if")] If,
        #[regex("a[a-z]")] Pair,
        #[regex("(abc|xyzw)+")] Choice,
        #[regex(r"[^\x00-\x7f]{1,2}", priority = 3)] Wide,
        #[token("é")] Acute,
        #[regex("[0-9][0-9a-z]*")] Number,
        #[regex("0x[0-9a-f]+")] Hex,
        #[regex("fast[a-z0-9]*", priority = 1)] Low,
        #[token("ok", ignore(case))] Ok,
    }
);

both!(callbacks, ["1 2 300 a b yes s t u v w r#ab# 7", "no", "1 999999999999"], [skip " ", extras = u32, error = String],
    pub enum Token<'a> {
        #[regex("[0-9]", |lex| lex.slice().parse().ok())]
        #[regex("[0-9]{2,}", callback = |lex| lex.slice().parse().map_err(|_| "large"))] Number(u32),
        #[token("a", |lex| { lex.extras += 1; Filter::Emit(lex.extras) })]
        #[token("b", |_| { let skip: FilterResult<u32, String> = FilterResult::Skip; skip })] Count(u32),
        #[regex("yes|no", |lex| lex.slice() == "yes")] Yes,
        #[token("s", skip)]
        #[token("t", |_| Token::Yes)]
        #[token("u", |lex| lex.slice().parse::<char>().map(|_| Skip).map_err(|_| "no"))]
        #[token("v", |_| Filter::Emit(Token::Count(9)))]
        #[token("w", |lex| { lex.extras += 1; })]
        #[token("x", |_| None)] Unit,
        #[token("r#", raw)] Raw(&'a str),
    }
    fn raw<'a>(lex: &mut Lexer<'a, Token<'a>>) -> Option<&'a str> {
        lex.bump(lex.remainder().find('#')? + 1);
        Some(lex.slice())
    }
);

both!(subpatterns_and_assertions, ["ab1 #x\nif iffy #end", "0b1 if"],
    [skip r"\s", subpattern digit = "[0-9]", subpattern word = "[a-z](?:[a-z]|(?&digit))*"],
    pub enum Token {
        #[regex("(?&word)")] Word,
        #[regex("0b(?&digit)+")] Binary,
        #[regex(r"#.*(\n|$)", allow_greedy = true)] Comment,
        #[regex(r"if(?-u:\b)")] If,
    }
);

both!(
    bytes,
    [&b"\xff\xfe\x00ab\xc3\xa9\x80"[..]],
    [utf8 = false],
    pub enum Token<'s> {
        #[token(b"\xff\xfe")]
        Mark,
        #[regex(b"[\x00\x80]")]
        Odd(&'s [u8]),
        #[regex("[a-zé]+")]
        Word(&'s [u8]),
    }
);
