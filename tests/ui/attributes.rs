use lexgen_macros::Lexgen;

#[derive(Lexgen)]
#[lexgen(skipp " ", extras = u8, extras = u16, max_states = 0, allow(everything), modes(A, A))]
#[lexgen(type T = u8, lifetime = 'a, error(u8, f, g))]
#[regex("a")]
enum Token {
    #[token(1)]
    NotText,
    #[token("a", priorty = 1, ignore(space))]
    Misspelled,
    #[token("b", "c")]
    TwoPatterns,
    #[token("c", |a, b| a)]
    TwoArguments,
    #[token("d", mode = B, begin = A, pop)]
    Modes,
    #[token("e")]
    Fields(u8, u8),
    #[token]
    #[lexgen(skip "f")]
    Misplaced,
    #[eof(priority = 1)]
    #[eof]
    End,
}

#[derive(Lexgen)]
enum Lifetimes<'a, 'b> {
    Both(&'a str, &'b str),
}

#[derive(Lexgen)]
struct NotAnEnum;

fn main() {
    let _: token_lexer::Lexer<Token> = Token::lexer("no follow-on error");
    let _ = TokenMode::A;
}
