//! Lexers, and parsers that use them. Each has a program in `examples/` that runs it.

pub mod arithmetic;
pub mod config;
pub mod json;

/// A `.lex` file through a build script.
pub mod calc {
    include!(concat!(env!("OUT_DIR"), "/calc.rs"));
}

/// The mode stack, in a `.lex` file that a macro reads.
pub mod interpolation {
    lexgen_macros::include_lexer!("specs/interpolation.lex");
}

/// `emit`, extras and `<<EOF>>`.
pub mod indent {
    lexgen_macros::include_lexer!("specs/indent.lex");
}

/// The program's first argument, or else a sample.
pub fn argument_or(sample: &str) -> String {
    std::env::args().nth(1).unwrap_or_else(|| sample.to_owned())
}
