//! Evaluates arithmetic with LALRPOP.

use lexgen_examples::{argument_or, arithmetic};

fn main() {
    println!("{:?}", arithmetic::evaluate(&argument_or("2 * (3 + 4) - 1")));
}
