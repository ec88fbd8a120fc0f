//! Parses JSON with chumsky.

use lexgen_examples::{argument_or, json};

fn main() {
    println!("{:#?}", json::parse(&argument_or(r#"{"primes": [2, 3, 5], "done": false}"#)));
}
