//! A derived lexer that feeds chumsky through `spanned()`.

use chumsky::input::{Stream, ValueInput};
use chumsky::prelude::*;
use lexgen_macros::Lexgen;

#[derive(Lexgen, Clone, Debug, PartialEq)]
#[lexgen(skip r"[ \t\r\n]+")]
pub enum Token<'s> {
    #[token("null")]
    Null,
    #[token("true", |_| true)]
    #[token("false", |_| false)]
    Bool(bool),
    #[regex(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?")]
    Number(f64),
    /// What is between the quotes, with its escapes as they are written.
    #[regex(r#""([^"\\]|\\.)*""#, |lex| &lex.slice()[1..lex.slice().len() - 1])]
    Text(&'s str),
    #[regex(r"[\[\]{}:,]")]
    Mark(char),
    /// No rule yields this. It stands for bad input, so that the parser reports it.
    Invalid,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Json<'s> {
    Null,
    Bool(bool),
    Number(f64),
    Text(&'s str),
    List(Vec<Json<'s>>),
    Object(Vec<(&'s str, Json<'s>)>),
}

fn value<'s, I>() -> impl Parser<'s, I, Json<'s>, extra::Err<Rich<'s, Token<'s>>>>
where
    I: ValueInput<'s, Token = Token<'s>, Span = SimpleSpan>,
{
    recursive(|value| {
        let mark = |mark: char| just(Token::Mark(mark));
        let member = select!(Token::Text(key) => key).then_ignore(mark(':')).then(value.clone());
        let object = member.separated_by(mark(',')).collect().delimited_by(mark('{'), mark('}'));
        let list = value.separated_by(mark(',')).collect().delimited_by(mark('['), mark(']'));
        let leaf = select! {
            Token::Null => Json::Null,
            Token::Bool(truth) => Json::Bool(truth),
            Token::Number(number) => Json::Number(number),
            Token::Text(text) => Json::Text(text),
        };
        leaf.or(list.map(Json::List)).or(object.map(Json::Object))
    })
}

pub fn parse(text: &str) -> Result<Json<'_>, Vec<Rich<'_, Token<'_>>>> {
    let tokens = Token::lexer(text)
        .spanned()
        .map(|(item, span)| (item.unwrap_or(Token::Invalid), SimpleSpan::from(span)));
    value()
        .parse(Stream::from_iter(tokens).map((text.len()..text.len()).into(), |pair: (_, _)| pair))
        .into_result()
}
