use lexgen_macros::Lexgen;

#[derive(Lexgen)]
#[lexgen(subpattern digit = "[0-9]", subpattern digit = "x", subpattern cycle = "(?&cycle)")]
enum Token {
    #[regex("a(b")]
    Unclosed,
    #[regex("(?&digt)")]
    Unknown,
    #[regex("a(?=bc)")]
    Ahead,
    #[regex("(?<=aa)b")]
    Behind,
    #[regex(r"x+(?<=x)y")]
    Inside,
    #[regex(r"if(?!else)")]
    Negated,
    #[regex("a+", followed_by = r"b+(?-u:\b)")]
    Varying,
    #[token(b"\xff")]
    Bytes,
    #[regex("a{200000}")]
    Count,
    #[regex("[x-z]")]
    Letter,
    #[regex("y")]
    Shadowed,
}

#[derive(Lexgen)]
#[lexgen(max_states = 1000)]
enum Dfa {
    #[regex("[01]*1[01]{40}")]
    Huge,
}

#[derive(Lexgen)]
enum Nfa {
    #[regex("((a{1000}){1000}){1000}")]
    Huge,
}

#[derive(Lexgen)]
enum Folding {
    #[regex(r"(?i)\p{Any}\p{Any}\p{Any}\p{Any}\p{Any}\p{Any}\p{Any}\p{Any}\p{Any}\p{Any}\p{Any}\p{Any}\p{Any}\p{Any}\p{Any}\p{Any}\p{Any}\p{Any}\p{Any}\p{Any}\p{Any}\p{Any}\p{Any}\p{Any}\p{Any}\p{Any}\p{Any}\p{Any}\p{Any}\p{Any}\p{Any}\p{Any}\p{Any}\p{Any}\p{Any}\p{Any}\p{Any}\p{Any}\p{Any}\p{Any}\p{Any}\p{Any}\p{Any}\p{Any}\p{Any}\p{Any}\p{Any}\p{Any}")]
    Slow,
}

fn main() {
    Token::lexer("no follow-on error").count();
}
