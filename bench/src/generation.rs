//! How fast the command line turns large specs into tables, and how large tables are.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::race::{heading, median, seconds};
use crate::{checkout, run, write};

/// Distinct made-up words, the same each time.
fn words(count: usize) -> Vec<String> {
    let mut seed = 1u64;
    let mut random = |bound: u64| {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (seed >> 33) % bound
    };
    let mut words = BTreeSet::new();
    while words.len() < count {
        words.insert((0..4 + random(8)).map(|_| char::from(b'a' + random(26) as u8)).collect());
    }
    words.into_iter().collect()
}

/// Keywords and an identifier. `action` is given each rule's number.
fn keywords(count: usize, action: impl Fn(usize) -> String) -> String {
    let patterns =
        words(count).into_iter().chain(["[a-z_][a-z0-9_]*", "[0-9]+", "[ \\t\\n]+"].map(str::to_owned));
    patterns.enumerate().map(|(index, pattern)| format!("{pattern} {}\n", action(index))).collect()
}

fn spec(name: &str, text: &str) -> PathBuf {
    let path = checkout(&format!("bench/target/specs/{name}"));
    write(&path, text);
    path
}

/// The median time of five runs, and the peak memory in MB.
fn measure(program: impl AsRef<OsStr>, arguments: &[&str], spec: &Path) -> (f64, f64) {
    let peak = spec.with_extension("peak");
    let once = |_| {
        seconds(|| {
            run(Command::new("time")
                .args(["-f", "%M", "-o"])
                .arg(&peak)
                .arg(&program)
                .args(arguments)
                .arg(spec))
        })
        .0
    };
    let time = median((0..5).map(once).collect());
    let kilobytes: f64 = std::fs::read_to_string(peak)
        .ok()
        .and_then(|text| text.trim().parse().ok())
        .expect("GNU time wrote the peak");
    (time, kilobytes / 1024.0)
}

/// The command, built for release.
pub fn lexgen() -> PathBuf {
    run(Command::new("cargo")
        .args(["build", "--release", "-p", "lexgen-cli"])
        .env("CARGO_TARGET_DIR", "target")
        .current_dir(checkout("")));
    checkout("target/release/lexgen")
}

pub fn report() {
    let lexgen = lexgen();
    let sizes = |spec: &Path| {
        let report = run(Command::new(&lexgen).args(["check", "--format", "json"]).arg(spec));
        serde_json::from_str::<serde_json::Value>(&report).expect("check prints JSON")
    };

    let returns = |index: usize| format!("return {index};");
    let modes: String =
        (0..40).map(|mode| format!("<M{mode}>{{\n{}}}\n", keywords(40 + mode, returns))).collect();
    let names: String = (0..40).map(|mode| format!(" M{mode}")).collect();
    let large = [
        ("2,500 keywords", format!("%%\n{}", keywords(2500, returns))),
        ("40 modes", format!("%x{names}\n%%\n{modes}")),
        ("`[ab]*a[ab]{13}`", "%%\n[ab]*a[ab]{13} return 1;\n".to_owned()),
    ];
    heading("`lexgen check`", &["DFA states", "flex", "lexgen", "times faster", "memory"]);
    for (title, text) in large {
        let spec = spec("large.l", &text);
        let ((flex, _), (ours, memory)) =
            (measure("flex", &["-t"], &spec), measure(&lexgen, &["check"], &spec));
        println!(
            "| {title} | {} | {flex:.3} s | {ours:.3} s | **{:.1}** | {memory:.0} MB |",
            sizes(&spec)["dfa_states"],
            flex / ours
        );
    }

    heading("`lexgen generate`", &["DFA states", "time", "table bytes"]);
    for count in [1000, 10_000] {
        let spec = spec("keywords.lex", &format!("%%\n{}", keywords(count, |index| format!("=> T{index}"))));
        let (time, _) = measure(&lexgen, &["generate"], &spec);
        let sizes = sizes(&spec);
        println!("| {count} keywords | {} | {time:.3} s | {} |", sizes["dfa_states"], sizes["table_bytes"]);
    }

    heading("Table bytes", &["default", "`small`"]);
    for name in ["json.lex", "c.lex", "rust.lex"] {
        let path = checkout(&format!("examples/specs/{name}"));
        let small = spec(
            name,
            &format!("%option small\n{}", std::fs::read_to_string(&path).expect("the spec is there")),
        );
        println!("| `{name}` | {} | {} |", sizes(&path)["table_bytes"], sizes(&small)["table_bytes"]);
    }
}
