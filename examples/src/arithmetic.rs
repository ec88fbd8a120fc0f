//! A derived lexer that feeds LALRPOP through `triples()`.

use lalrpop_util::{lalrpop_mod, ParseError};
use lexgen_macros::Lexgen;

lalrpop_mod!(grammar, "/arithmetic_grammar.rs");

#[derive(Lexgen, Clone, Copy, Debug, PartialEq)]
#[lexgen(skip r"\s+", snapshot)]
pub enum Token {
    #[regex(r"[0-9]+(\.[0-9]+)?")]
    Number(f64),
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[token("/")]
    Slash,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
}

pub fn evaluate(text: &str) -> Result<f64, ParseError<usize, Token, token_lexer::Error>> {
    grammar::SumParser::new().parse(Token::lexer(text).triples())
}
