//! What can be done with a lexer short of compiling it.

pub mod interpret;

#[cfg(feature = "tools")]
pub mod characters;
#[cfg(feature = "tools")]
pub mod diff;
#[cfg(feature = "tools")]
pub mod import;
#[cfg(feature = "tools")]
pub mod reference;
#[cfg(feature = "tools")]
pub mod samples;
#[cfg(feature = "tools")]
pub mod stage;
#[cfg(feature = "tools")]
pub mod stored;
#[cfg(feature = "tools")]
pub mod trace;
