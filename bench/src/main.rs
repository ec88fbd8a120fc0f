//! The benchmark. With no arguments it runs every part, and with the names of some just those.

mod build_time;
mod captures;
mod checksum;
mod editing;
mod engines;
mod everyday;
mod generation;
mod inputs;
mod languages;
mod modes;
mod race;
mod scan;
mod server;
mod sets;
mod switch;
mod uses;

use std::path::{Path, PathBuf};
use std::process::Command;

fn main() {
    let chosen: Vec<String> = std::env::args().skip(1).collect();
    let parts: [(&str, fn()); 11] = [
        ("sets", sets::report),
        ("languages", languages::report),
        ("everyday", everyday::report),
        ("scan", scan::report),
        ("modes", modes::report),
        ("editing", editing::report),
        ("captures", captures::report),
        ("switch", switch::report),
        ("build", build_time::report),
        ("generate", generation::report),
        ("lsp", server::report),
    ];
    if let Some(unknown) = chosen.iter().find(|name| parts.iter().all(|part| part.0 != *name)) {
        eprintln!(
            "`{unknown}` is not a part of the benchmark; they are {}",
            parts.map(|part| part.0).join(", ")
        );
        std::process::exit(2);
    }
    for (_, run) in
        parts.iter().filter(|(name, _)| chosen.is_empty() || chosen.iter().any(|each| each == name))
    {
        run();
    }
}

/// A path from the root of the checkout.
fn checkout(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

/// Runs a command that has to succeed, and returns its standard output.
fn run(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
    assert!(output.status.success(), "{command:?} failed:\n{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).into_owned()
}

/// Builds and runs a program that a part has written, and prints what it does.
fn run_project(folder: &Path) {
    print!(
        "{}",
        run(Command::new("cargo")
            .args(["run", "--release"])
            .env("CARGO_TARGET_DIR", "target")
            .current_dir(folder))
    );
}

/// Writes a file, and the folders that it is in. One that would not change is left, so that cargo does not rebuild.
fn write(path: &Path, text: &str) {
    if std::fs::read_to_string(path).is_ok_and(|old| old == text) {
        return;
    }
    let folder = path.parent().expect("a file is in a folder");
    std::fs::create_dir_all(folder)
        .and_then(|()| std::fs::write(path, text))
        .expect("the checkout is writable");
}
