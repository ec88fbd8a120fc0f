//! What can be done with a lexer short of compiling it.

pub mod characters;
pub mod diff;
pub mod import;
pub mod interpret;
pub mod reference;
pub mod stage;
pub mod stored;
pub mod trace;
