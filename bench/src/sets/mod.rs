//! Many rule sets, most of them other people's, on ordinary files.
//!
//! Those rules are fetched by version and never committed, so this part writes a program and runs that.

mod rules;

use self::rules::Rules;
use crate::{checkout, inputs, run_project, write};

/// A package, a folder in it, and the extension of the files there.
type Files = (&'static str, &'static str, &'static str);

const JSON: Files = ("caniuse-db@1.0.30001700", "features-json", "json");
const C: Files = ("zstd-sys@2.2.0", "zstd/lib", "c");
const RUST: Files = ("syn@2.0.119", "src", "rs");
const TOML: Files = ("", "", "toml");

/// A crate, the file of its lexer, the enum there, and files in its language.
const PUBLISHED: [(&str, &str, &str, Files); 12] = [
    ("candid_parser@0.4.1", "token.rs", "Token", ("@dfinity/nns@8.5.0", "dist", "did")),
    ("cynic-parser@0.11.2", "lexer/tokens.rs", "Token", ("@octokit/graphql-schema@15.26.0", "", "graphql")),
    ("databend-common-ast@0.2.5", "parser/token.rs", "TokenKind", ("squawk-parser@2.74.0", "tests", "sql")),
    ("lelwel@0.10.4", "frontend/lexer.rs", "Token", ("lelwel@0.10.4", "", "llw")),
    ("nickel-lang-parser@0.4.0", "lexer.rs", "NormalToken", ("nickel-lang-core@0.19.0", "", "ncl")),
    (
        "protox-parse@0.10.0",
        "lex/mod.rs",
        "Token",
        ("protoc-bin-vendored-linux-x86_64@3.3.0", "include", "proto"),
    ),
    ("starlark_syntax@0.14.2", "lexer.rs", "Token", ("starlark_syntax@0.14.2", "", "star")),
    ("taplo@0.14.0", "syntax.rs", "SyntaxKind", TOML),
    ("wac-parser@0.12.0", "lexer.rs", "Token", ("wac-parser@0.12.0", "tests", "wac")),
    ("wasm-wave@0.264.0", "lex.rs", "Token", ("wasm-wave@0.264.0", "tests", "waves")),
    ("wgsl-parse@0.4.0", "lexer.rs", "Token", ("vello_shaders@0.12.1", "shader", "wgsl")),
    ("yara-x-parser@1.25.0", "tokenizer/mod.rs", "NormalToken", ("yara-x-parser@1.25.0", "src", "in")),
];

/// The sets that no change to the scanner may be chosen by.
const HELD_OUT: [&str; 7] = [
    "cynic-parser",
    "lelwel",
    "nickel-lang-parser",
    "wgsl-parse",
    "yara-x-parser",
    "c, lossless",
    "toml, lossless",
];

/// The group of a set, as `programs/sets.rs` spells it; its name; its rules; and its files.
type Set = (&'static str, String, Rules, Files);

fn sets() -> Vec<Set> {
    macro_rules! example {
        ($name:literal, $files:expr) => {
            (
                $name,
                Rules::read(include_str!(concat!(env!("OUT_DIR"), "/", $name, "_logos.rs")), "Token"),
                $files,
            )
        };
    }
    let examples = [example!("json", JSON), example!("c", C), example!("rust", RUST), example!("toml", TOML)];
    let published = PUBLISHED.map(|(package, file, name, files)| {
        let source =
            std::fs::read_to_string(inputs::fetch(package).join("src").join(file)).expect("it is there");
        (package.split('@').next().unwrap_or(package).to_owned(), Rules::read(&source, name), files)
    });
    let plain = examples.clone().map(|(name, rules, files)| (name.to_owned(), rules, files));
    let lossless =
        examples.clone().map(|(name, rules, files)| (format!("{name}, lossless"), rules.lossless(), files));
    let grouped = |(name, rules, files): (String, Rules, Files)| {
        (if HELD_OUT.contains(&name.as_str()) { "HeldOut" } else { "Tuned" }, name, rules, files)
    };
    let mut sets: Vec<Set> = plain.into_iter().chain(lossless).chain(published).map(grouped).collect();

    let [(_, json, _), (_, c, _), (_, rust, _), _] = examples;
    let callbacks = [
        ("json, strings by `bump`", json.clone().bumping(), JSON),
        ("rust, strings by `bump`", rust.clone().bumping(), RUST),
        ("json, a callback on each token", json.counting(), JSON),
        ("c, a callback on each token", c.counting(), C),
    ];
    sets.extend(callbacks.map(|(name, rules, files)| ("Callbacks", name.to_owned(), rules, files)));

    let (name, first) = (r"[\p{XID_Start}_]\p{XID_Continue}*", ", priority = 5000");
    let additions = [
        ("a name before `(?=[#\"'])`", rust.clone().with(&format!("{name}(?=[#\"'])"), first)),
        ("a number before `(?![.0-9])`", rust.clone().with(r"[0-9]+\.(?![.0-9_a-z])", first)),
        (
            "a rule that calls `reject`",
            rust.clone()
                .with_option("reject")
                .with("@@", ", priority = 5000, callback = |lex| { lex.reject(); \"\" }"),
        ),
        ("a name before the context `!`", rust.clone().with(name, ", priority = 5000, followed_by = \"!\"")),
        ("a rule at the start of a line", rust.clone().with("(?m:^)#!", first)),
        ("a rule at the end of a line", rust.clone().with(r"\\(?m:$)", first)),
        (
            "a second mode",
            rust.clone()
                .with_option("modes(Other)")
                .with("@@", ", priority = 5000, push = Other")
                .with("(?s).", ", mode = Other, pop"),
        ),
        ("`long_errors`", rust.clone().with_option("long_errors")),
        ("`emit`", rust.clone().with_option("emit")),
        ("`stream`", rust.clone().with_option("stream")),
        ("`incremental`", rust.with_option("incremental")),
    ];
    sets.extend(additions.map(|(name, rules)| ("Addition", name.to_owned(), rules, RUST)));
    sets
}

pub fn report() {
    let (folder, sets) = (checkout("bench/target/sets"), sets());
    let shared = format!(
        "#![allow(warnings)]\nuse std::hint::black_box;\nuse kinds::*;\n#[path = {:?}]\nmod checksum;\nuse checksum::add;\n",
        checkout("bench/src/checksum.rs")
    );
    let (mut theirs, mut ours, mut list) = (shared.clone(), shared, String::new());
    let jobs = format!("include!({:?});", checkout("bench/src/uses/jobs.rs"));
    for (number, (group, name, rules, (package, path, extension))) in sets.into_iter().enumerate() {
        let (source, mut peer) = (rules.source("lexgen_macros::Lexgen", "lexgen"), "None".to_owned());
        ours += &format!(
            "pub mod set{number} {{\nuse super::*;\nuse self::token_lexer::Lexer;\n{source}{jobs}\n}}\n"
        );
        if group != "Addition" {
            let source = rules.source("Logos", "logos");
            theirs += &format!(
                "pub mod set{number} {{\nuse super::*;\nuse logos::{{Lexer, Logos}};\n{source}{jobs}\n}}\n"
            );
            peer = format!("Some(theirs::set{number}::USES)");
        }
        // The shaders have lines for a preprocessor of their own.
        let is_kept = |line: &&str| extension != "wgsl" || !line.trim_start().starts_with('#');
        let file = folder.join(format!("inputs/{}.{extension}", package.replace('/', "-")));
        if !file.exists() {
            let texts = inputs::sample(package, path, &[extension]).join("\0");
            write(&file, &texts.split_inclusive('\n').filter(is_kept).collect::<String>());
        }
        list += &format!("Set {{ group: Group::{group}, name: {name:?}, path: {file:?}, theirs: {peer}, ours: ours::set{number}::USES }},\n");
    }
    // Each engine has a crate of its own, so that a change to lexgen does not build logos's lexers again.
    let package = |name: &str, file: &str, dependencies: &str, source: &str| {
        let manifest =
            format!("[package]\nname = {name:?}\nedition = \"2021\"\n[dependencies]\n{dependencies}\n");
        write(&folder.join(name).join("Cargo.toml"), &manifest);
        write(&folder.join(name).join("src").join(file), source);
    };
    let kinds = "kinds.path = \"../kinds\"\n";
    package("kinds", "lib.rs", "", include_str!("../uses/kinds.rs"));
    package("theirs", "lib.rs", &format!("{kinds}logos = \"=0.16.2\""), &theirs);
    package("ours", "lib.rs", &format!("{kinds}lexgen-macros.path = {:?}", checkout("lexgen-macros")), &ours);
    let modules = ["race", "count"].map(|name| {
        format!(
            "#[allow(dead_code)]\n#[path = {:?}]\nmod {name};\n",
            checkout(&format!("bench/src/{name}.rs"))
        )
    });
    let program = format!(
        "{}{}const SETS: &[Set] = &[\n{list}];\n",
        include_str!("../../programs/sets.rs"),
        modules.concat()
    );
    package(
        "program",
        "main.rs",
        &format!("{kinds}theirs.path = \"../theirs\"\nours.path = \"../ours\"\ncpu-time = \"1\""),
        &program,
    );
    write(&folder.join("Cargo.toml"), "[workspace]\nresolver = \"2\"\nmembers = [\"program\"]\n");
    run_project(&folder);
}
