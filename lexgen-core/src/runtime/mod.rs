//! The driver: the code that runs the tables.
//!
//! | Layer | Job |
//! |---|---|
//! | `scan` | finds one match after another. It knows nothing of token types |
//! | `lexer` | turns a match into an item, and is the API that users and callbacks see |
//! | `parts` | what a lexer gets only if it asks |
//! | `stream` | a lexer over a reader |
//!
//! A layer imports only from those above it in this table.
//!
//! These files are compiled and tested here, and `emit/driver.rs` copies them into generated code. So
//! they name no crate but `core` (and `alloc` or `std` in the last two layers), build in every edition
//! from 2018 on, and name each macro by its path, since a user's own may be in scope.
//!
//! Hot code is forced inline, so that the tables fold into it. Larger functions are not in a debug
//! build, where it would only add to the time that users' crates take to compile.
#![deny(missing_debug_implementations)]

mod lexer;
mod parts;
mod scan;
mod stream;

pub use self::lexer::{skip, Error, ErrorKind, Filter, FilterResult, Skip};
pub use self::lexer::{Lexer, Lexgen, Paused, Source, SpannedIter, State, Triples};
pub use self::parts::{Change, Columns, Lines};
pub use self::scan::{Position, Span};
pub use self::stream::Stream;

/// How many messages the default error has room for: 1 if a rule can `fail`, and else 0.
const MESSAGES: usize = 1;

/// What generated code needs of the driver. It may change in any release.
pub mod private {
    pub use super::lexer::*;
    pub use super::parts::*;
    pub use super::scan::*;
    pub use super::stream::*;
}
