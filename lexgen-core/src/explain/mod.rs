//! What `explain` and `graph` show: each stage of the pipeline, and why each token won.

pub mod characters;
pub mod stage;
pub mod trace;
