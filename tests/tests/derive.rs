//! The derive, in all the places and shapes that an enum can have.

use lexgen_macros::Lexgen;

macro_rules! tokens {
    ($token:ty, $input:expr) => {
        <$token>::lexer($input).map(|item| item.ok()).collect::<Vec<_>>()
    };
}

#[test]
fn inside_a_function_beside_others_and_with_clashing_names() {
    #![allow(dead_code, non_camel_case_types)]
    struct Result;
    struct Option;
    struct Error;
    struct Lexer;
    struct Some;
    struct Ok;
    struct usize;
    #[derive(Lexgen, Debug, PartialEq)]
    #[lexgen(stream, emit, reject, modes(M))]
    enum First {
        #[token("a", |_| true)]
        Error,
        #[token("b", push = M)]
        Source,
        #[token("1", mode = M)]
        Token(u8),
    }
    #[derive(Lexgen, Debug, PartialEq)]
    enum SQLToken {
        #[token("a")]
        r#type,
    }
    assert_eq!(
        First::lexer("ab1").flatten().collect::<Vec<_>>(),
        [First::Error, First::Source, First::Token(1)]
    );
    assert_eq!(sql_token_lexer::Lexer::<SQLToken>::new("a").next().unwrap().unwrap(), SQLToken::r#type);
}

#[test]
fn from_a_macro_with_cfg_and_discriminants() {
    macro_rules! kinds {
        ($visibility:vis $name:ident: $($variant:ident $text:literal $callback:expr),*) => {
            #[derive(Lexgen, Debug, PartialEq, Clone, Copy)]
            #[repr(u16)]
            #[allow(dead_code)]
            $visibility enum $name {
                Root = 500,
                #[cfg(any())]
                #[token("a")]
                Absent,
                $(#[token($text, $callback)] $variant,)*
            }
        };
    }
    kinds!(pub(crate) Kind: A "a" |lex| lex.slice().len() == 1, B "b" kind_lexer::skip);
    assert_eq!(Kind::lexer("aba").map(|kind| kind.unwrap() as u16).collect::<Vec<_>>(), [501, 501]);
}

#[test]
fn generics_and_lifetimes() {
    #[derive(Lexgen, Debug, PartialEq)]
    #[lexgen(type S = &str, type N = u8, stream)]
    enum Fixed<S, N: Copy> {
        #[regex("[a-z]+")]
        Word(S),
        #[regex("[0-9]+")]
        Number(N),
    }
    assert_eq!(tokens!(Fixed<_, _>, "a1"), [Some(Fixed::Word("a")), Some(Fixed::Number(1))]);

    #[derive(Lexgen, Debug, PartialEq)]
    enum Open<'a, N = u8, const K: usize = 1>
    where
        N: std::str::FromStr,
    {
        #[regex("[0-9]+")]
        Number(N),
        #[regex("[a-z]+")]
        Word(std::borrow::Cow<'a, str>),
    }
    assert_eq!(tokens!(Open<u8>, "300a"), [None, Some(Open::Word("a".into()))]);
    assert_eq!(tokens!(Open<u16>, "300"), [Some(Open::Number(300))]);

    #[derive(Lexgen, Debug, PartialEq)]
    #[lexgen(lifetime = 'text, extras = &'other str)]
    enum Two<'other, 'text> {
        #[token("a")]
        Text(&'text str),
        #[token("b", |lex| lex.extras)]
        Other(&'other str),
    }
    assert_eq!(
        Two::lexer_with_extras("ab", "x").flatten().collect::<Vec<_>>(),
        [Two::Text("a"), Two::Other("x")]
    );

    #[derive(Lexgen, Debug, PartialEq)]
    #[lexgen(lifetime = none)]
    enum Detached<'s> {
        #[token("a", |_| "static")]
        Word(&'s str),
    }
    let token = Detached::lexer(&String::from("a")).next();
    assert_eq!(token, Some(Ok(Detached::Word("static"))));
}

#[test]
fn extras_and_errors_may_borrow_and_need_no_default() {
    struct Seen<'s>(Vec<&'s str>);
    #[derive(Debug, PartialEq)]
    struct Bad<'s>(&'s str);
    struct NoDefault;
    #[derive(Lexgen, Debug, PartialEq)]
    #[lexgen(extras = Seen<'s>, error(Bad<'s>, |lex| Bad(lex.slice())))]
    enum Token {
        #[token("a", |lex| lex.extras.0.push(lex.slice()))]
        A,
    }
    #[derive(Lexgen)]
    #[lexgen(extras = NoDefault)]
    enum Other {}
    let mut lexer = Token::lexer_with_extras("a€", Seen(Vec::new()));
    assert_eq!((lexer.next(), lexer.next()), (Some(Ok(Token::A)), Some(Err(Bad("€")))));
    assert_eq!(lexer.extras.0, ["a"]);
    assert_eq!(Other::lexer_with_extras("x", NoDefault).count(), 1);
}

#[test]
fn failures_become_the_right_error() {
    #[derive(Lexgen, Debug, PartialEq)]
    #[lexgen(allow(unreadable_field))]
    enum Plain {
        #[token("a", |_| false)]
        #[token("b", |_| Err("why"))]
        Unit,
        #[token("c")]
        Number(u8),
    }
    use plain_lexer::{Error, ErrorKind::*};
    let errors: Vec<Error> = Plain::lexer("abc€").map(Result::unwrap_err).collect();
    assert_eq!(
        errors,
        [(InvalidValue, 0..1), (InvalidValue, 1..2), (InvalidValue, 2..3), (Unmatched, 3..6)]
            .map(|(kind, span)| Error::new(kind, span))
    );
    assert_eq!(
        Box::<dyn std::error::Error>::from(errors[3].clone()).to_string(),
        "unmatched input at bytes 3..6"
    );

    #[derive(Lexgen, Debug, PartialEq)]
    #[lexgen(error = String, allow(unreadable_field))]
    enum Own {
        #[token("a", |_| false)]
        #[token("b", |_| Err("why"))]
        Unit,
        #[token("c")]
        Number(u8),
    }
    assert_eq!(Own::lexer("abc?").map(Result::unwrap_err).collect::<Vec<_>>(), ["", "why", "", ""]);
}

#[test]
fn a_unit_variant_takes_the_token_in_any_wrapper() {
    use token_lexer::{Filter, FilterResult, Skip};
    #[derive(Lexgen, Debug, PartialEq)]
    enum Token {
        #[token("a", |_| Some(Token::Other))]
        #[token("b", |_| Ok::<_, ()>(Token::Other))]
        #[token("c", |_| FilterResult::<_, ()>::Emit(Token::Other))]
        #[token("d", |_| Filter::Skip)]
        #[token("e", |_| Some(Skip))]
        #[token("f", |_| Ok::<_, ()>(true))]
        #[token("g", pop)]
        Own,
        Other,
    }
    fn pop(_: &token_lexer::Lexer<'_, Token>) {}
    assert_eq!(
        tokens!(Token, "abcdefg"),
        [Token::Other, Token::Other, Token::Other, Token::Own, Token::Own].map(Some)
    );
}

#[test]
fn ties_go_to_priority_then_tokens_then_order() {
    #[derive(Lexgen, Debug, PartialEq)]
    enum Token {
        #[regex("[a-c]")]
        First,
        #[regex("[b-d]")]
        Second,
        #[token("c")]
        Literal,
    }
    assert_eq!(tokens!(Token, "abcd"), [Token::First, Token::First, Token::Literal, Token::Second].map(Some));
}

#[test]
fn case_folding() {
    #[derive(Lexgen, Debug, PartialEq)]
    #[lexgen(skip("z", ignore(case)))]
    enum Token {
        #[token("ké", ignore(case))]
        Unicode,
        #[regex("sé[^a-c]", ignore(ascii_case))]
        Ascii,
    }
    assert_eq!(tokens!(Token, "\u{212a}ÉZSéd"), [Some(Token::Unicode), Some(Token::Ascii)]);
    assert!(["sÉd", "\u{17f}éd", "séB"].iter().all(|input| tokens!(Token, input)[0].is_none()));
}

#[test]
fn anchors_lookahead_and_lazy_repeats() {
    #[derive(Lexgen, Debug, PartialEq)]
    #[lexgen(skip r"\s", skip r"(?s)/\*.*?\*/", skip "//.*")]
    enum Token {
        #[regex("^#!")]
        Shebang,
        #[regex("(?m)^#", priority = 3)]
        Directive,
        #[token("#")]
        Hash,
        #[regex("[a-z]+", followed_by = r"\s*\(")]
        Call,
        #[token("end", followed_by = r"(?-u:\b)")]
        End,
        #[regex("[a-z]+|[(!]")]
        Other,
    }
    use Token::*;
    assert_eq!(
        tokens!(Token, "\u{feff}#! #\n#! /* a */ f ( /* b */ ends end // x"),
        [Shebang, Hash, Directive, Other, Call, Other, Other, End].map(Some)
    );
}

#[test]
fn reject_reaches_matches_that_end_in_an_assertion() {
    #[derive(Lexgen, Debug, PartialEq)]
    #[lexgen(reject, extras = Vec<u8>, skip " ")]
    enum Token {
        #[regex("[^ ]+", |lex| { lex.extras.push(lex.span().len() as u8); lex.reject() }, priority = 9)]
        Any,
        #[regex(r"ab(?-u:\b)")]
        Word,
    }
    let mut lexer = Token::lexer("abé ab");
    assert_eq!(
        lexer.by_ref().map(Result::ok).collect::<Vec<_>>(),
        [Some(Token::Word), None, Some(Token::Word)]
    );
    assert_eq!(lexer.extras, [4, 2, 2, 2]);
}

#[test]
fn names_can_be_chosen_and_left_free() {
    #[derive(Lexgen, Debug, PartialEq)]
    #[lexgen(module = scan, no_inherent, small)]
    enum Token {
        #[token("a")]
        A,
    }
    impl Token {
        fn lexer() -> u8 {
            7
        }
    }
    fn first<'s, T: scan::Lexgen<'s, Source = str, Extras = ()>>(text: &'s str) -> Option<T> {
        T::lexer(text).next()?.ok()
    }
    assert_eq!((Token::lexer(), first("a")), (7, Some(Token::A)));
}
