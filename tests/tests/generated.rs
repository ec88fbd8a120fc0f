//! Generated files in crates of their own.

use lexgen_core::compile;
use lexgen_tests::sandbox::{checkout, Sandbox};

const HEAD: &str = "//! A crate.\n#![no_std]\n#![forbid(unsafe_code)]\n#![deny(missing_docs, missing_debug_implementations, rust_2018_idioms, unreachable_pub, unused)]\n";
const EVERY_PART: &str = "%option stream stack reject lines\n%x type\n%%\na+/b+ => A(u8), push(type)\n<type>^c { lex.emit(Token::B); }\n<<EOF>> => B\n";

fn rust(spec: &str) -> String {
    compile(spec).unwrap().rust()
}

#[test]
fn compiles_with_no_dependency_and_no_warning() {
    let sandbox = Sandbox::with(&[
        ("calc.rs", rust(include_str!("../../examples/specs/calc.lex"))),
        ("every.rs", rust(EVERY_PART)),
        ("empty.rs", rust("%option small bytes\n%%")),
        ("lib.rs", format!("{HEAD}/// By `mod`.\npub mod calc;\nmod empty;\n/// By `include!`.\npub mod every {{ include!(\"every.rs\"); }}\n")),
    ]);
    for edition in ["2018", "2021", "2024"] {
        sandbox.rustc("rustc", &["--edition", edition, "-Dwarnings"]).ok();
    }
    sandbox.run("rustdoc", &["lib.rs", "--edition=2024", "-Dwarnings"], "").ok();
}

#[test]
#[ignore = "needs clippy and rustfmt; `.ci/run` runs it"]
fn satisfies_clippy_and_rustfmt() {
    let sandbox = Sandbox::with(&[
        ("lib.rs", format!("{HEAD}/// A lexer.\npub mod every;\n")),
        ("every.rs", rust(EVERY_PART)),
    ]);
    sandbox
        .rustc("clippy-driver", &["--edition=2024", "-Dwarnings", "-Dclippy::pedantic", "-Dclippy::nursery"])
        .ok();
    sandbox.run("rustfmt", &["--check", "every.rs"], "").ok();
}

#[test]
fn has_only_the_parts_that_it_uses() {
    let (plain, full) = (rust("%option small\n%%\na => A"), rust(EVERY_PART));
    for part in [
        "extern crate alloc",
        "extern crate std",
        "pub fn reject",
        "pub fn emit",
        "pub fn push",
        "mod context",
    ] {
        assert!(!plain.contains(part) && full.contains(part), "{part}");
    }
    assert!(!plain.contains("mod lanes") && !full.contains("unsafe"));
    assert!(full.contains(include_str!("../../lexgen-core/src/runtime/scan/scanner.rs")));
    assert_eq!(full, rust(EVERY_PART));
}

#[test]
fn rustc_errors_can_be_traced_to_the_spec() {
    let sandbox = Sandbox::with(&[("bad.lex", "%%\na => A\n\nb => B(u8) { missing() }\n")]);
    sandbox.lexgen("generate bad.lex -o lib.rs", "").ok();
    sandbox.rustc("rustc", &["--edition=2021"]).fails(1, &["missing()"]);
    assert!(sandbox
        .read("lib.rs")
        .lines()
        .any(|line| line.contains("missing()") && line.contains("bad.lex:4")));
}

#[test]
fn users_text_stays_text() {
    let code = "\"paste0_0! {} */\n   two \\\" lines\"";
    let sandbox = Sandbox::with(&[("a*\n.lex", format!("%%\n\"*/\\\"\" => A(&'static str) {{ {code} }}\n"))]);
    sandbox.lexgen("generate a*\n.lex -o lib.rs", "").ok();
    sandbox.rustc("rustc", &["--edition=2021"]).ok();
    assert!(sandbox.read("lib.rs").contains(code));
}

/// With no allocator, a static library that needed `alloc` or `std` would not link.
#[test]
fn a_crate_without_alloc_builds_and_follows_its_spec() {
    let (macros, core) = (checkout("lexgen-macros"), checkout("lexgen-core"));
    let manifest = format!(
        "[package]\nname = \"bare\"\nedition = \"2024\"\n[lib]\ncrate-type = [\"staticlib\"]\n[profile.dev]\npanic = \"abort\"\n\
         [dependencies]\nlexgen-macros.path = {macros:?}\n[build-dependencies]\nlexgen-core.path = {core:?}\n[workspace]\n"
    );
    let library = "#![no_std]\n#![deny(warnings)]\n#[panic_handler]\nfn halt(_: &core::panic::PanicInfo) -> ! { loop {} }\n\
        #[derive(lexgen_macros::Lexgen)]\n#[lexgen(modes(M))]\npub enum Derived { #[regex(\"[0-9]+\", begin = M)] Int(u8) }\n\
        pub mod included { lexgen_macros::include_lexer!(\"included.lex\"); }\n\
        pub mod built { include!(concat!(env!(\"OUT_DIR\"), \"/built.rs\")); }\n\
        pub fn used() -> (included::Token, built::Token, usize) { (included::Token::A, built::Token::A, Derived::lexer(\"1\").count()) }\n";
    let sandbox = Sandbox::with(&[
        ("Cargo.toml", manifest.as_str()),
        ("Cargo.lock", include_str!("../../Cargo.lock")),
        ("build.rs", "fn main() { lexgen_core::build::generate(\"built.lex\").ok(); }"),
        ("src/lib.rs", library),
        ("included.lex", "%%\na => A"),
        ("built.lex", "UNUSED x\n%%\na => A"),
    ]);
    let build = || sandbox.cargo(concat!(env!("CARGO_TARGET_TMPDIR"), "/bare"), &["build"]);
    build().fails(0, &["`UNUSED` is never used"]);
    sandbox.write("included.lex", "%%\na => A {\n\n let = 1 }");
    build().fails(101, &["included.lex:4:6", "not valid Rust"]);
    sandbox.write("built.lex", "%%\n(a => A");
    build().fails(101, &["built.lex:2:1", "no closing `)`"]);
}

#[test]
fn two_rules_are_short_beside_a_shared_driver() {
    for rules in
        ["[a-z]+ => Word\n\" \"+ => skip", "[a-zA-Z_][a-zA-Z0-9_]* => Name(&str)\n[0-9]+ => Int(i64)"]
    {
        let text = rust(&format!("%option runtime=\"crate::driver\"\n%%\n{rules}\n"));
        assert!(text.lines().count() <= 150 && text.lines().all(|line| line.len() <= 120), "{text}");
        let places = ["pub enum Token", "fn __plain", "/// Where the first byte", "static __FIRSTS"]
            .map(|part| text.find(part).unwrap());
        assert!(places.is_sorted());
    }
}
