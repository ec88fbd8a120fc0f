//! Tables, and the scan that finds the next match in them: quickly as far as that goes, and then with care.

mod backtrack;
mod cursor;
mod machine;
mod position;
mod quick;
mod room;
mod scanner;
mod tables;

pub use self::{backtrack::*, cursor::*, machine::*, position::*, quick::*, room::*, scanner::*, tables::*};
