//! The specs of whole languages, beside the hand-written lexers that they must agree with.
//!
//! Those are large, and no other part needs them, so this part writes a program and runs that.

use std::path::PathBuf;

use crate::{checkout, inputs, run_project, write};

const PEERS: &str = "ra-ap-rustc_lexer = \"=0.160.0\"\nruff_python_parser = \"=0.0.9\"\nruff_python_ast = \"=0.0.9\"\nsqlparser = \"=0.64.0\"";

pub fn report() {
    let folder = checkout("bench/target/languages");
    let crates: Vec<PathBuf> = inputs::packages(&checkout("")).into_iter().map(|each| each.1).collect();
    let corpora = [
        ("rs", crates),
        ("py", vec![inputs::fetch("rustpython-pylib@0.6.0")]),
        (
            "sql",
            vec![
                inputs::fetch("squawk-parser@2.74.0").join("tests/data/ok"),
                inputs::fetch("pg_query@6.1.1"),
            ],
        ),
    ];
    for (extension, roots) in corpora {
        let files: Vec<String> = roots
            .iter()
            .flat_map(|root| inputs::files(root, &[extension]))
            .filter(|file| !file.contains('\0'))
            .collect();
        write(&folder.join(format!("corpus.{extension}")), &files.join("\0"));
    }
    let mut program =
        format!("#[allow(dead_code)]\n#[path = {:?}]\nmod race;\n", checkout("bench/src/race.rs"));
    for name in ["rust", "python", "postgres"] {
        program += &format!(
            "mod {name} {{ lexgen_macros::include_lexer!({:?}); }}\n",
            checkout(&format!("examples/languages/{name}.lex"))
        );
    }
    write(&folder.join("src/main.rs"), &format!("{}{program}", include_str!("../programs/languages.rs")));
    let manifest = format!(
        "[package]\nname = \"languages\"\nedition = \"2021\"\n[dependencies]\ncpu-time = \"1\"\nlexgen-macros.path = {:?}\n{PEERS}\n[workspace]\n",
        checkout("lexgen-macros")
    );
    write(&folder.join("Cargo.toml"), &manifest);
    run_project(&folder);
}
