//! The `Lexer`, and the trait that joins it to a token type. Both are in `token`, and `step` is the one way from a match to an item.

mod bulk;
mod callback;
mod error;
mod handle;
mod held;
mod iter;
mod morph;
mod outcome;
mod outside;
mod pieces;
mod source;
mod state;
mod steer;
mod step;
mod token;

pub use self::{
    callback::*, error::*, iter::*, outcome::*, outside::*, pieces::*, source::*, state::*, token::*,
};
