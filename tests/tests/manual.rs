//! The manual's examples that are not Rust on their own. Those that are run as doc tests.

use lexgen_tests::sandbox::{checkout, Sandbox, LEXGEN};

/// Each fenced block of a page: the text before it, its language, and what is in it.
fn blocks(page: &str) -> Vec<(String, String, String)> {
    let text = std::fs::read_to_string(checkout(page)).unwrap().replace("\r\n", "\n");
    let block = |pair: &[&str]| {
        let (language, body) = pair[1].split_once('\n').unwrap();
        (pair[0].trim().to_owned(), language.to_owned(), body.to_owned())
    };
    text.split("```").collect::<Vec<_>>().chunks_exact(2).map(block).collect()
}

#[test]
fn every_spec_compiles_cleanly() {
    let pages = ["README.md", "docs/spec.md", "docs/tutorial.md", "docs/snapshots.md"];
    for page in pages {
        let (_, _, spec) = blocks(page).into_iter().find(|block| block.1 == "lex").unwrap();
        let compiled = lexgen_core::compile(&spec).unwrap();
        assert_eq!(compiled.warnings(), [], "{page}");
        Sandbox::with(&[("lib.rs", compiled.rust())]).rustc("rustc", &["--edition=2024", "-Dwarnings"]).ok();
    }
}

#[test]
fn the_snapshot_page_shows_real_output() {
    let blocks = blocks("docs/snapshots.md");
    let (old, new) = (&blocks[0].2, blocks[0].2.replace("[a-z]+ ", "in => In\n[a-z]+ "));
    let [before, after] = [old, &new].map(|spec| lexgen_core::compile(spec).unwrap().snapshot());
    assert_eq!(before, blocks[1].2);
    let added = after.lines().filter(|line| before.lines().all(|old| old != *line));
    assert_eq!(String::from_iter(added.map(|line| format!("+{line}\n"))), blocks[2].2);
    let sandbox = Sandbox::with(&[("old.snap", before), ("new.lex", new)]);
    assert_eq!(sandbox.lexgen("diff old.snap new.lex", "").out, blocks[3].2);
    assert_eq!(lexgen_core::compile(&blocks[4].2).unwrap().tables(), blocks[5].2);
}

#[test]
#[ignore = "needs a shell, and builds the macros again; `.ci/run` runs it"]
fn the_tutorial_works_to_the_letter() {
    let sandbox = Sandbox::empty();
    let shell = |script: &str| {
        let (binaries, target) = (LEXGEN.with_file_name(""), env!("CARGO_TARGET_TMPDIR"));
        let setup = format!(
            "export LEXGEN={:?} PATH={binaries:?}:\"$PATH\" CARGO_TARGET_DIR={target:?}/bare",
            checkout("")
        );
        sandbox.run("sh", &["-ec", &format!("{setup}\n{script}")], "").ok()
    };
    let mut output = String::new();
    for (before, language, body) in blocks("docs/tutorial.md") {
        match language.as_str() {
            "sh" => output = shell(&body),
            "text" => assert_eq!(output, body),
            _ => sandbox.write(before.rsplit('`').nth(1).unwrap(), body),
        }
    }
    let rest = sandbox.read("src/main.rs").split_once('\n').unwrap().1.to_owned();
    sandbox.write("src/main.rs", format!("mod calc;\nuse calc::{{token_lexer, Token}};\n{rest}"));
    assert_eq!(shell("cargo remove -q lexgen-macros\ncargo run -q -- '1 + 2'"), "3\n");
}
