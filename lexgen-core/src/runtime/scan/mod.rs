//! Tables, and the two ways to find the next match in them: by `routes`, and else with care.

mod backtrack;
mod cursor;
mod machine;
mod position;
mod routes;
mod scanner;
mod tables;

pub use self::{backtrack::*, cursor::*, machine::*, position::*, routes::*, scanner::*, tables::*};
