#![deny(deprecated)]

use lexgen_macros::Lexgen;

#[derive(Lexgen)]
enum Token {
    #[regex("[a-z]+", priority = 9)]
    Word,
    #[token("if")]
    If,
    #[regex("[0-9]*")]
    Int,
}

#[derive(Lexgen)]
#[lexgen(allow(empty_match))]
enum Allowed {
    #[regex("[0-9]*")]
    Int,
}

fn main() {}
