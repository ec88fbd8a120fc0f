//! The `Lexer`, and the trait that joins it to a token type. `step` is the one way from a match to an item.

mod callback;
mod error;
mod handle;
mod held;
mod iter;
mod morph;
mod outside;
mod pieces;
mod source;
mod state;
mod steer;
mod step;
mod token;

pub use self::{
    callback::*, error::*, handle::*, held::*, iter::*, outside::*, pieces::*, source::*, state::*, step::*,
    token::*,
};
