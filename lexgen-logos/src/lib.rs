//! lexgen behind the interface of [logos](https://docs.rs/logos) 0.16. It is not logos, and it is not by
//! the authors of logos. To switch, change one line of `Cargo.toml`:
//!
//! ```toml
//! logos = { package = "lexgen-logos", path = "../lexgen/lexgen-logos" }
//! ```
//!
//! ```
//! # extern crate lexgen_logos as logos;
//! use logos::Logos;
//!
//! #[derive(Logos, Debug, PartialEq)]
//! #[logos(skip " +")]
//! enum Token {
//!     #[regex("[0-9]+", |lex| lex.slice().parse().ok())]
//!     Int(u8),
//! }
//!
//! # fn main() {
//! assert_eq!(Token::lexer("1 999").collect::<Vec<_>>(), [Ok(Token::Int(1)), Err(())]);
//! # }
//! ```

#![no_std]
#![deny(unsafe_code)]

mod flavour;
pub mod source;

/// The driver, with the types that lexgen's own options add.
pub mod lexgen {
    #[cfg(feature = "std")]
    lexgen_macros::__driver!(std);
    #[cfg(all(feature = "alloc", not(feature = "std")))]
    lexgen_macros::__driver!(alloc);
    #[cfg(not(feature = "alloc"))]
    lexgen_macros::__driver!(core);
}

#[doc(inline)]
pub use lexgen::{skip, Filter, FilterResult, Lexer, Logos, Skip, Span, SpannedIter};
#[cfg(feature = "export_derive")]
#[doc(inline)]
pub use lexgen_macros::Logos;
pub use source::Source;
