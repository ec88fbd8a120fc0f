//! Lexers from an enum or from a `.lex` file. The generated code depends on no crate.
//!
//! ```
//! use lexgen_macros::Lexgen;
//!
//! #[derive(Lexgen, Debug, PartialEq)]
//! #[lexgen(skip r"\s+")]
//! enum Token<'s> {
//!     #[token("let")]
//!     Let,
//!     #[regex("[a-z]+")]
//!     Ident(&'s str),
//!     #[regex("[0-9]+")]
//!     Int(i64),
//! }
//!
//! let tokens: Result<Vec<_>, _> = Token::lexer("let x 42").collect();
//! assert_eq!(tokens, Ok(vec![Token::Let, Token::Ident("x"), Token::Int(42)]));
//! ```

mod arguments;
mod derive;
mod generics;
mod groups;
mod include;
mod lower;
mod report;
mod rule;
mod settings;

use lexgen_core::emit::driver::{self, Parts};
use proc_macro::TokenStream;
use settings::Flavour;

/// Makes a lexer for an enum: `Token::lexer(source)`, and the module `token_lexer` with its types.
///
/// On a variant, `#[token("text")]` matches text as it stands and `#[regex("pattern")]` takes the
/// syntax of the `regex` crate. After the string may come a callback, `priority = n`,
/// `ignore(case)`, `followed_by = "pattern"`, `captures`, `mode = M`, `begin = M`, `push = M` and `pop`.
/// `#[eof]` marks the variant to yield at the end of input, and `#[unmatched]` the one for all other text.
///
/// On the enum, `#[lexgen(…)]` takes `skip "pattern"`, `extras = T`, `error = E`,
/// `subpattern name = "pattern"`, `modes(A, B)`, `utf8 = false`, `stream` and more.
/// The manual's `docs/derive.md` has them all.
#[proc_macro_derive(Lexgen, attributes(lexgen, token, regex, eof, unmatched))]
pub fn derive_lexgen(input: TokenStream) -> TokenStream {
    derive::expand(&syn::parse_macro_input!(input), Flavour::Lexgen).into()
}

/// Expands to the lexer of a `.lex` file, whose path is taken from the crate's root:
/// `include_lexer!("src/calc.lex");`. The crate is rebuilt when the file changes.
#[proc_macro]
pub fn include_lexer(input: TokenStream) -> TokenStream {
    include::expand(&syn::parse_macro_input!(input)).into()
}

/// Implements `Logos` for an enum. Use it through the crate `lexgen-logos`.
#[doc(hidden)]
#[proc_macro_derive(Logos, attributes(logos, lexgen, token, regex, eof, unmatched, error, extras, end))]
pub fn derive_logos(input: TokenStream) -> TokenStream {
    derive::expand(&syn::parse_macro_input!(input), Flavour::Logos).into()
}

/// The driver of `lexgen-logos`, with the parts that `core`, `alloc` or `std` is enough for.
#[doc(hidden)]
#[proc_macro]
pub fn __driver(library: TokenStream) -> TokenStream {
    let (alloc, std) = (library.to_string() != "core", library.to_string() == "std");
    let always =
        Parts { lanes: true, context: true, captures: true, reject: true, logos: true, ..Parts::default() };
    let text = driver::text(Parts {
        stack: alloc,
        emit: alloc,
        lines: alloc,
        incremental: alloc,
        stream: std,
        ..always
    });
    text.parse().expect("the driver is Rust")
}

/// Gives back its input. `include_lexer!` calls it on each action by a name made of the action's file and
/// line, which the compiler then shows with any error there.
#[doc(hidden)]
#[proc_macro]
pub fn __located(input: TokenStream) -> TokenStream {
    include::own(input.into()).into()
}
