//! Published crates that use logos, switched by one line: their own tests, and their whole parse of real files.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::race::heading;
use crate::{checkout, inputs, run, write};

/// A crate; the package, the folder and the extension of its inputs; and an expression that says whether
/// `text` parses, with `USER` for the crate.
const USERS: [(&str, &str, &str, &str, &str); 6] = [
    ("wac-parser@0.12.0", "", "tests", "wac", "USER::Document::parse(text).is_ok()"),
    (
        "protox-parse@0.10.0",
        "protoc-bin-vendored-linux-x86_64@3.3.0",
        "include",
        "proto",
        "USER::parse(\"a\", text).is_ok()",
    ),
    (
        "wasm-wave@0.264.0",
        "",
        "tests",
        "waves",
        "text.split(\";\\n\").filter(|call| USER::untyped::UntypedFuncCall::parse(call).is_ok()).count() > 0",
    ),
    ("wgsl-parse@0.4.0", "vello_shaders@0.12.1", "shader", "wgsl", "USER::parse_str(text).is_ok()"),
    (
        "candid_parser@0.4.1",
        "@dfinity/nns@8.5.0",
        "dist",
        "did",
        "text.parse::<USER::syntax::IDLProg>().is_ok()",
    ),
    ("yara-x-parser@1.25.0", "", "src", "in", "USER::ast::AST::from(text).errors().is_empty()"),
];

/// What the tests of wac-parser need, and its package leaves out.
const WAC_RESOLVER: &str = r#"
[dev-dependencies.wac-resolver]
version = "0.12.0"
default-features = false
features = ["wat", "wit"]
[patch.crates-io]
wac-parser.path = "."
"#;

/// The program that races each pair. It prints the count of files, of bytes, and the ratio.
const RACE: &str = r#"
#[allow(dead_code)]
#[path = "../../../../src/race.rs"]
mod race;

fn pair(name: &str, texts: &str, parsers: [fn(&str) -> bool; 2]) {
    assert!(texts.split('\0').all(|text| parsers[0](text) == parsers[1](text)), "the two differ on a file of {name}");
    let texts: Vec<&str> = texts.split('\0').filter(|text| parsers[0](text)).collect();
    let (texts, bytes) = (&texts, texts.concat().len());
    let all = move |parse: fn(&str) -> bool| (0..1 + 1_000_000 / bytes).map(|_| texts.iter().filter(|text| parse(text)).count() as u64).sum();
    let mut entrants = parsers.map(|parse| -> race::Entrant<'_> { ("", "", Box::new(move || all(parse))) });
    let times = race::race(name, &mut entrants);
    println!("{} | {} | **{:.2}**", texts.len(), bytes / 1000, times[0] / times[1]);
}
"#;

fn folder(name: &str) -> PathBuf {
    checkout(&format!("bench/target/switch/{name}"))
}

fn cargo(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new("cargo");
    command
        .args(arguments)
        .env("CARGO_TARGET_DIR", checkout("bench/target/switch/target"))
        .current_dir(folder);
    command
}

/// A copy of a crate, with `lexgen-logos` for logos if it `is_switched`. Returns the version of logos that it asks for.
fn copy(package: &str, to: &Path, is_switched: bool) -> String {
    let original = inputs::fetch(package);
    if !to.exists() {
        write(&to.join("Cargo.toml"), "");
        run(Command::new("cp").arg("-R").arg(original.join(".")).arg(to));
    }
    let mut manifest: toml::Table = std::fs::read_to_string(original.join("Cargo.toml"))
        .ok()
        .and_then(|text| text.parse().ok())
        .expect("it is TOML");
    let logos = manifest["dependencies"]["logos"].as_table_mut().expect("it depends on logos");
    let version = logos["version"].as_str().unwrap_or_default().to_owned();
    if is_switched {
        logos.remove("version");
        logos.extend(
            [("package", "lexgen-logos".into()), ("path", checkout("lexgen-logos").to_string_lossy())]
                .map(|(key, value)| (key.to_owned(), value.as_ref().into())),
        );
    }
    write(&to.join("Cargo.toml"), &manifest.to_string());
    version
}

/// How many of a crate's tests pass, and how many fail.
fn test(folder: &Path, writes_snapshots: bool) -> [usize; 2] {
    let (path, manifest) = (
        folder.join("Cargo.toml"),
        std::fs::read_to_string(folder.join("Cargo.toml")).expect("it was written"),
    );
    let extra = if folder.ends_with("wac-parser") { WAC_RESOLVER } else { "" };
    write(&path, &format!("{manifest}\n[workspace]\n{extra}"));
    let output = cargo(folder, &["test", "--no-fail-fast", "--quiet", "--config", "profile.dev.debug=false"])
        .env("INSTA_UPDATE", if writes_snapshots { "always" } else { "no" })
        .output()
        .expect("cargo runs");
    // The race's lock file cannot hold two packages of one name and version.
    let mut table: toml::Table = manifest.parse().expect("it is TOML");
    table["package"]["version"] = if manifest.contains("lexgen-logos") { "0.0.0" } else { "0.0.1" }.into();
    write(&path, &table.to_string());
    let text = String::from_utf8_lossy(&output.stdout);
    assert!(text.contains("test result"), "{}", String::from_utf8_lossy(&output.stderr));
    let words: Vec<&str> =
        text.lines().filter(|line| line.starts_with("test result")).flat_map(str::split_whitespace).collect();
    ["passed;", "failed;"].map(|word| {
        words.windows(2).filter(|pair| pair[1] == word).filter_map(|pair| pair[0].parse::<usize>().ok()).sum()
    })
}

pub fn report() {
    let (race, mut rows, mut calls) = (folder("race"), Vec::new(), String::new());
    let mut manifest =
        "[package]\nname = \"race\"\nedition = \"2024\"\n[workspace]\n[dependencies]\ncpu-time = \"1\"\n"
            .to_owned();
    for (number, (package, source, path, extension, parse)) in USERS.into_iter().enumerate() {
        let name = package.split('@').next().unwrap_or(package);
        let [theirs, ours] = ["logos", "lexgen"].map(|side| folder(&format!("{side}/{name}")));
        let (version, _) = (copy(package, &theirs, false), copy(package, &ours, true));
        let mut counts = test(&ours, false);
        // A package can lack the snapshots that its tests read. logos then writes them.
        if counts[1] > 0 {
            test(&theirs, true);
            run(Command::new("cp").arg("-R").arg(theirs.join("src")).arg(&ours));
            counts = test(&ours, false);
        }
        rows.push(format!("| {} | {version} | {} | {} |", package.replace('@', " "), counts[0], counts[1]));
        let texts = inputs::files(
            &inputs::fetch(if source.is_empty() { package } else { source }).join(path),
            &[extension],
        );
        // The shaders have lines for a preprocessor of their own.
        let is_kept = |line: &&str| extension != "wgsl" || !line.trim_start().starts_with('#');
        write(
            &race.join(format!("src/{name}.txt")),
            &texts.join("\0").split_inclusive('\n').filter(is_kept).collect::<String>(),
        );
        let parsers = [("theirs", theirs), ("ours", ours)].map(|(side, path)| {
            manifest += &format!("{side}{number} = {{ package = {name:?}, path = {path:?} }}\n");
            format!("|text| {}", parse.replace("USER", &format!("{side}{number}")))
        });
        calls += &format!("pair({name:?}, include_str!(\"{name}.txt\"), [{}]);\n", parsers.join(", "));
    }
    write(&race.join("Cargo.toml"), &manifest);
    write(&race.join("src/main.rs"), &format!("{RACE}\nfn main() {{\n{calls}}}\n"));
    let results = run(&mut cargo(&race, &["run", "--release"]));
    heading("Crate", &["its logos", "tests passed", "failed", "files", "KB", "whole parse, over logos"]);
    rows.iter().zip(results.lines()).for_each(|(row, result)| println!("{row} {result} |"));
}
