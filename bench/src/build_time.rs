//! How long a crate takes to build that derives the rules of `rust.lex`, with no profile overrides.

use std::path::PathBuf;
use std::process::Command;

use crate::race::{heading, median, seconds};
use crate::{checkout, run, write};

const MAIN: &str = "fn main() {\n    let text = std::env::args().nth(1).unwrap_or_default();\n\
    for (token, span) in Token::lexer(&text).spanned() {\n        println!(\"{token:?} {span:?}\");\n    }\n}\n";

struct Crate {
    folder: PathBuf,
    source: String,
}

impl Crate {
    fn new(name: &str, dependency: &str, lexer: &str) -> Crate {
        let folder = checkout(&format!("bench/target/crates/{name}"));
        let manifest = format!(
            "[package]\nname = \"user\"\nedition = \"2021\"\n[dependencies]\n{dependency}\n[workspace]\n"
        );
        write(&folder.join("Cargo.toml"), &manifest);
        let new = Crate { folder, source: format!("{lexer}{MAIN}") };
        new.edit(0);
        new.cargo(&["fetch"]);
        new
    }

    fn edit(&self, round: usize) {
        write(&self.folder.join("src/main.rs"), &format!("{}{}", "\n".repeat(round), self.source));
    }

    fn cargo(&self, arguments: &[&str]) -> f64 {
        seconds(|| {
            run(Command::new("cargo")
                .args(arguments)
                .env("CARGO_TARGET_DIR", "target")
                .current_dir(&self.folder))
        })
        .0
    }

    /// The time of a clean build, and that of a build after an edit.
    fn times(&self, profile: &str) -> [f64; 2] {
        let build = || self.cargo(&["build", "--offline", "--profile", profile]);
        self.cargo(&["clean"]);
        let rebuild = |round: usize| {
            self.edit(round);
            // Otherwise the last build's writes are flushed in this one's time.
            run(&mut Command::new("sync"));
            build()
        };
        [build(), median((1..=5).map(rebuild).collect())]
    }
}

pub fn report() {
    let macros = format!("lexgen-macros = {{ path = {:?} }}", checkout("lexgen-macros"));
    let ours = Crate::new("lexgen", &macros, include_str!(concat!(env!("OUT_DIR"), "/rust_lexgen.rs")));
    let theirs = Crate::new(
        "logos",
        "logos = \"=0.16.2\"",
        concat!("use logos::Logos;\n", include_str!(concat!(env!("OUT_DIR"), "/rust_logos.rs"))),
    );
    heading("Build time", &["logos", "lexgen", "times faster"]);
    for profile in ["dev", "release"] {
        let (theirs, ours) = (theirs.times(profile), ours.times(profile));
        for (index, title) in ["clean build", "rebuild"].into_iter().enumerate() {
            let (theirs, ours) = (theirs[index], ours[index]);
            println!("| {title}, {profile} | {theirs:.2} s | {ours:.2} s | **{:.1}** |", theirs / ours);
        }
    }
}
