lexgen_macros::include_lexer!("missing.lex");

fn main() {}
