//! Parses settings by recursive descent. The sample has a mistake, to show an error.

use lexgen_examples::{argument_or, config};

fn main() {
    let text = argument_or("host = local;\nports = [80, 443;");
    match config::parse(&text) {
        Ok(settings) => println!("{settings:?}"),
        Err(fault) => eprintln!("{}", fault.render("settings", &text)),
    }
}
