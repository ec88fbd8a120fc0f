//! A lexer derived on an enum.

use lexgen_macros::Lexgen;

#[derive(Lexgen, Debug, Clone, PartialEq)]
#[lexgen(skip r"[ \t\r\n]+")]
enum Token<'s> {
    #[token("let")]
    Let,
    #[token("=")]
    Equals,
    #[regex(r"\p{XID_Start}\p{XID_Continue}*")]
    Ident(&'s str),
    #[regex("[0-9]+")]
    #[regex("0x[0-9a-f]+", |lex| i64::from_str_radix(&lex.slice()[2..], 16))]
    Int(i64),
}

fn main() {
    let text = lexgen_examples::argument_or("let größe = 0xff");
    let mut lexer = Token::lexer(&text);
    while let Some(token) = lexer.next() {
        println!("{} {token:?}", lexer.line_column());
    }
}
