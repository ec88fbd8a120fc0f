//! The tokens of `specs/indent.lex`.

use lexgen_examples::{argument_or, indent};

fn main() {
    let text = argument_or("if a:\n  if b:\n    c\nd\n");
    for (token, span) in indent::Token::lexer(&text).spanned() {
        println!("{span:?} {token:?}");
    }
}
