use lexgen_macros::Lexgen;

struct Opaque;

#[derive(Lexgen)]
#[lexgen(error = u8)]
enum Token {
    #[token("a", |lex| lex.slice())]
    Field(u32),
    #[token("b", number)]
    Unit,
    #[token("c")]
    Unreadable(Opaque),
    #[token("d", |_| Err("text"))]
    Unconvertible(u32),
}

fn number(_: &mut token_lexer::Lexer<Token>) -> u32 {
    1
}

fn main() {}
