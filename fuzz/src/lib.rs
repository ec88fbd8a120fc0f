//! The laws of the test crate, without its build script and its peers.

#[path = "../../tests/src/laws.rs"]
pub mod laws;
#[path = "../../tests/src/model/mod.rs"]
pub mod model;
#[path = "../../tests/src/paths.rs"]
pub mod paths;
#[path = "../../tests/src/random.rs"]
pub mod random;
