//! The tokens of `specs/interpolation.lex`.

use lexgen_examples::{argument_or, interpolation};

fn main() {
    let text = argument_or(r#""hi ${name + "!${mark}"}" /* a /* nested */ comment */"#);
    for (token, span) in interpolation::Token::lexer(&text).spanned() {
        println!("{span:?} {token:?}");
    }
}
