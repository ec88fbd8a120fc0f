//! One module for each command that has more to it than a line.

pub mod check;
pub mod diff;
pub mod explain;
pub mod generate;
pub mod graph;
pub mod import;
pub mod run;
pub mod samples;
