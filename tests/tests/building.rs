//! Lexers in crates with strict lints, with clashing names, and with mistakes in their actions.

use lexgen_tests::sandbox::{checkout, Done, Sandbox};

const STRICT: &str = r##"//! A strict crate.
#![forbid(warnings, missing_docs, missing_debug_implementations, missing_copy_implementations, dead_code, unreachable_pub, unused, deprecated, unsafe_code)]
#![forbid(rust_2018_idioms, unused_qualifications, unused_results, trivial_casts, trivial_numeric_casts, single_use_lifetimes, unused_lifetimes)]
#![forbid(clippy::unwrap_used, clippy::indexing_slicing, clippy::panic, clippy::pedantic)]

macro_rules! clash {
    ($($name:ident)*) => {$(macro_rules! $name { () => {}; } $name!();)*};
}
clash!(matches write assert assert_eq debug_assert panic unreachable format_args vec cfg);

/// Every option.
#[derive(lexgen_macros::Lexgen, Debug, Clone, Copy)]
#[lexgen(stream, emit, reject, simd, incremental, lines, snapshot, modes(M), fail("!", "no"), skip " +")]
pub enum Token {
    /// A number.
    #[regex("#([0-9]+)", captures, push = M)]
    Int(u8),
    /// Text.
    #[regex("\"[^\"]*\"", followed_by = "a*", pop, mode = M)]
    Text,
}

/// A spec.
pub mod included {
    lexgen_macros::include_lexer!("a.lex");
}

/// The same through `lexgen-logos`.
#[derive(logos::Logos, Debug, Clone, Copy)]
pub enum Switched {
    /// A letter.
    #[regex("[a-z]", |lex| lex.slice() == "a")]
    Letter,
}

mod private {
    #[derive(lexgen_macros::Lexgen)]
    #[lexgen(module = pub(crate) shared)]
    enum Hidden {
        #[token("a")]
        A,
    }

    pub(super) fn count() -> usize {
        Hidden::lexer("a").count()
    }
}

#[derive(lexgen_macros::Lexgen)]
#[lexgen(runtime = private::shared)]
enum Guest {
    #[token("b", |_| true)]
    B,
}

/// Uses the private ones.
#[must_use]
pub fn span() -> core::ops::Range<usize> {
    let span: private::shared::Span = private::count()..Guest::lexer("b").count();
    span
}
"##;

const NAMES: &str = r#"#![allow(warnings)]
use Token::*;
struct Option; struct Result; struct Vec; struct usize; struct str; struct u8; struct Default; mod core {} mod std {}
#[derive(lexgen_macros::Lexgen)]
#[lexgen(stream, incremental, reject, modes(M), extras = u32)]
pub enum Token {
    #[token("a", |_| true, push = M)] code,
    #[regex("(b)(c)", captures)] pair(char, char),
    #[token("d")] Some,
    source, mode, index, number, extras, lex, text, kind, f, None, Ok, Err, token, reader, value, span, lexer_, formatter,
}
"#;

/// Checks a crate of these files that depends on the macros, the core and `lexgen-logos`.
fn user(name: &str, files: &[(&str, &str)]) -> Sandbox {
    let [macros, core, logos] = ["lexgen-macros", "lexgen-core", "lexgen-logos"].map(checkout);
    let sandbox = Sandbox::with(files);
    sandbox.write("Cargo.lock", include_str!("../../Cargo.lock"));
    sandbox.write("Cargo.toml", format!(
        "[package]\nname = {name:?}\nedition = \"2024\"\n[dependencies]\nlexgen-macros.path = {macros:?}\n\
         logos = {{ package = \"lexgen-logos\", path = {logos:?} }}\n[build-dependencies]\nlexgen-core.path = {core:?}\n[workspace]\n"
    ));
    sandbox
}

fn cargo(sandbox: &Sandbox, command: &str) -> Done {
    sandbox.cargo(concat!(env!("CARGO_TARGET_TMPDIR"), "/bare"), &[command, "--quiet"])
}

const SPEC: &str =
    "%x S\n%%\n(?<n>[0-9])x => Int(u8), begin(S)\n<S>(?<unused>a) { lex.emit(Token::B); }\nb => B { true }\n";

#[test]
fn any_lint_level_and_any_names_build() {
    let sandbox = user("strict", &[("src/lib.rs", STRICT), ("a.lex", SPEC)]);
    cargo(&sandbox, "check").ok();
    sandbox.write("src/lib.rs", NAMES);
    cargo(&sandbox, "check").ok();
}

#[test]
#[ignore = "needs clippy; `.ci/run` runs it"]
fn any_level_of_clippys_builds() {
    cargo(&user("linted", &[("src/lib.rs", STRICT), ("a.lex", SPEC)]), "clippy").ok();
}

#[test]
fn errors_say_where_and_what_to_add() {
    let source = "mod a { lexgen_macros::include_lexer!(\"a.lex\"); }\n\
        #[derive(lexgen_macros::Lexgen)] enum T { #[token(\"a\", |lex| lex.emit(T::A))] #[token(\"b\", |lex| lex.push(()))] A }\n\
        fn f() { T::stream(&b\"\"[..]); }\n#[derive(logos::Logos)] enum Old { #[error] Error }\n#[derive(lexgen_macros::Lexgen)] enum M { #[regex(\"+\")] #[regex(\"|\")] A }";
    let sandbox = user(
        "faulty",
        &[
            ("src/lib.rs", source),
            ("a.lex", "%%\na => A\n%include \"more.lex\"\n%%\nfn fine() {}\n\nfn f() -> u8 { \"x\" }"),
            ("more.lex", "\n\nb => B(u8) { let n: u8 = \"text\"; n }\n"),
        ],
    );
    let parts = [
        "more_lex_line_3",
        "a_lex_line_7",
        "HasTheOptionEmit",
        "HasTheOptionStack",
        "AddTheOptionStream",
        "logos 0.12",
        "#[token(\"+\")]",
        "a pattern of nothing",
    ];
    cargo(&sandbox, "check").fails(101, &parts);
    sandbox.write("more.lex", "\nb => B(Nope)");
    cargo(&sandbox, "check").fails(101, &["cannot find type `Nope`", "more_lex_line_2"]);
}

#[test]
fn a_build_script_can_handle_an_error_and_share_a_driver() {
    let script = "use lexgen_core::build::*;\nfn main() { try_generate(\"missing.lex\").unwrap_err(); generate(\"a.lex\").unwrap(); runtime([\"a.lex\"]).unwrap(); }";
    let source = "mod driver { include!(concat!(env!(\"OUT_DIR\"), \"/runtime.rs\")); }\nmod a { include!(concat!(env!(\"OUT_DIR\"), \"/a.rs\")); }\n\
        mod b { lexgen_macros::include_lexer!(\"a.lex\"); }\npub fn count() -> usize { a::Token::lexer(\"a\").morph::<b::Token>().count() }";
    let spec = "%option runtime=\"crate::driver\"\n%%\na => A";
    cargo(&user("script", &[("build.rs", script), ("src/lib.rs", source), ("a.lex", spec)]), "check").ok();
}

/// The dependency asks for logos 0.14, and gets the crate that the manual describes.
#[test]
fn the_logos_of_a_dependency_can_be_switched() {
    let page = include_str!("../../docs/from-logos.md").replace("/path/to/lexgen/", &checkout(""));
    let blocks =
        Vec::from_iter(page.split("```toml").skip(2).map(|block| block.split("```").next().unwrap()));
    let library =
        "#[derive(logos::Logos)] pub enum Token { #[token(\"a\")] A }\npub use logos::lexgen::Lines;";
    let sandbox = user(
        "patched",
        &[
            ("logos/Cargo.toml", blocks[0]),
            ("logos/src/lib.rs", "pub use lexgen_logos::*;"),
            ("src/lib.rs", "pub use old::Token;"),
            (
                "old/Cargo.toml",
                "[package]\nname = \"old\"\nedition = \"2021\"\n[dependencies]\nlogos = \"0.14\"",
            ),
            ("old/src/lib.rs", library),
        ],
    );
    sandbox.write(
        "Cargo.toml",
        sandbox.read("Cargo.toml").replace("[dependencies]", "[dependencies]\nold.path = \"old\"")
            + blocks[1],
    );
    cargo(&sandbox, "check").ok();
}

#[test]
fn specs_of_one_name_and_included_files_are_followed() {
    let sandbox = user("twins", &[
        ("build.rs", "fn main() { for spec in [\"a/lexer.lex\", \"b/lexer.lex\"] { lexgen_core::build::generate(spec).unwrap(); } }"),
        ("a/lexer.lex", "%%\na => A"), ("b/lexer.lex", "%%\n%include \"built.lex\""), ("b/built.lex", "b => B"),
        ("c.lex", "%%\n%include \"read.lex\""), ("read.lex", "c => C"),
        ("src/lib.rs", "mod a { include!(concat!(env!(\"OUT_DIR\"), \"/lexer.rs\")); }\nmod b { include!(concat!(env!(\"OUT_DIR\"), \"/b_lexer.rs\")); }\n\
            mod c { lexgen_macros::include_lexer!(\"c.lex\"); }\nconst _: (a::Token, b::Token, c::Token) = (a::Token::A, b::Token::B, c::Token::C);"),
    ]);
    cargo(&sandbox, "check").ok();
    sandbox.write("read.lex", "c => Other");
    cargo(&sandbox, "check").fails(101, &["named `C`"]);
    sandbox.write("b/built.lex", "b => Other");
    cargo(&sandbox, "check").fails(101, &["named `B`"]);
}

/// Each file of `ui` is a program that has to fail with the messages in its snapshot.
#[test]
fn compile_errors() {
    let sandbox = user("ui", &[("src/lib.rs", "")]);
    sandbox.write("Cargo.toml", sandbox.read("Cargo.toml") + "[lints.rust]\ndead_code = \"allow\"\n");
    for path in std::fs::read_dir(checkout("tests/ui")).unwrap().map(|entry| entry.unwrap().path()) {
        sandbox.write("src/main.rs", std::fs::read(&path).unwrap());
        let all = cargo(&sandbox, "check").fails(101, &[]).err;
        let is_message = |line: &&str| {
            !["Some errors have", "For more information", "error: could not compile"]
                .iter()
                .any(|start| line.starts_with(start))
        };
        let messages = Vec::from_iter(all.lines().filter(is_message)).join("\n");
        insta::assert_snapshot!(path.file_stem().unwrap().to_str().unwrap(), messages);
    }
}
