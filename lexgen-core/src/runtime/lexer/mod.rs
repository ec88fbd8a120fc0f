//! The `Lexer`, and the trait that joins it to a token type. `step` is the one way from a match to an item.

mod callback;
mod error;
mod handle;
mod iter;
mod morph;
mod outside;
mod source;
mod state;
mod steer;
mod step;
mod token;

pub use self::{
    callback::*, error::*, handle::*, iter::*, outside::*, source::*, state::*, step::*, token::*,
};
