//! Parses settings by recursive descent.

use lexgen_examples::{argument_or, config};

fn main() {
    match config::parse(&argument_or("host = local;\nports = [80, 443];")) {
        Ok(settings) => println!("{settings:?}"),
        Err(message) => eprintln!("{message}"),
    }
}
