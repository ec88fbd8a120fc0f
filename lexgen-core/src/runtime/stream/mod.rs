//! A lexer over a reader.

mod input;
mod reader;
mod supply;

pub use self::{input::*, reader::*};
