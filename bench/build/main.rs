//! Writes each rule set for each engine, from the one `.lex` file.

mod c_peers;
mod derive;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use derive::{Style, LEXGEN, LOGOS};
use lexgen_core::files::read_spec;
use lexgen_core::pipeline::Unit;
use lexgen_core::source::Dialect;

fn main() {
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    let mut peers = cc::Build::new();
    for name in ["json", "c", "rust", "toml"] {
        let path = format!("../examples/specs/{name}.lex");
        println!("cargo:rerun-if-changed={path}");
        let unit = Unit::new(read_spec(Path::new(&path), Dialect::Lex).expect("the spec is there"))
            .expect("the spec is valid");
        let write = |file: String, text: String| {
            fs::write(out.join(&file), text).expect("OUT_DIR is writable");
            out.join(file)
        };
        for (variant, engine, option, style) in [
            ("logos", LOGOS, "", Style::Bare),
            ("lexgen", LEXGEN, "", Style::Bare),
            ("stream", LEXGEN, "stream", Style::Bare),
            ("unit", LEXGEN, "error = ()", Style::Bare),
            ("small", LEXGEN, "small", Style::Bare),
            ("carrying_logos", LOGOS, "", Style::Carrying),
            ("carrying_lexgen", LEXGEN, "", Style::Carrying),
            ("carrying_simd", LEXGEN, "simd", Style::Carrying),
            ("editing", LEXGEN, "incremental, lines", Style::Bare),
            ("quoting_logos", LOGOS, "", Style::Quoting),
            ("quoting_lexgen", LEXGEN, "", Style::Quoting),
        ] {
            write(format!("{name}_{variant}.rs"), derive::source(&unit, engine, option, style));
        }
        if name == "toml" {
            continue;
        }
        for (tool, flag, text) in
            [("flex", "-8Cf", c_peers::flex(&unit, name)), ("re2c", "-s", c_peers::re2c(&unit, name))]
        {
            let (spec, code) = (write(format!("{name}.{tool}"), text), out.join(format!("{name}_{tool}.c")));
            let status = Command::new(tool).arg(flag).arg("-o").arg(&code).arg(spec).status();
            assert!(
                status.is_ok_and(|status| status.success()),
                "{tool} failed; is it installed? (apt-get install flex re2c)"
            );
            peers.file(code);
        }
    }
    peers.opt_level(3).warnings(false).compile("peers");
}
