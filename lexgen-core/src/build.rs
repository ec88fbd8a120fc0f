//! Lexers from build scripts.

use std::path::{Path, PathBuf};

use crate::source::Dialect;
use crate::{files, Compiled, Error};

/// Writes the lexer of `src/calc.lex` to `OUT_DIR/calc.rs`, and returns that path.
///
/// It tells cargo to run the script again when the spec changes, and passes on errors and warnings.
///
/// ```no_run
/// // build.rs
/// lexgen_core::build::generate("src/calc.lex").unwrap();
/// ```
///
/// The crate then has `include!(concat!(env!("OUT_DIR"), "/calc.rs"));`.
///
/// # Errors
/// If the spec is faulty, a file cannot be read or written, or `OUT_DIR` is not set.
pub fn generate(spec: impl AsRef<Path>) -> Result<PathBuf, Error> {
    // Cargo then fails the build even if the script drops the result, rather than use stale output.
    write(spec.as_ref()).inspect_err(|error| tell_cargo("error", &error.0))
}

fn tell_cargo(level: &str, message: &str) {
    let message = message.strip_prefix(level).unwrap_or(message).trim_start_matches(": ");
    message.lines().for_each(|line| println!("cargo::{level}={line}"));
}

fn write(spec: &Path) -> Result<PathBuf, Error> {
    let failed = |what: &str, path: &Path, why: &dyn std::fmt::Display| {
        Error(format!("error: cannot {what} {}: {why}", path.display()))
    };
    println!("cargo::rerun-if-changed={}", spec.display());
    let folder = std::env::var_os("OUT_DIR")
        .ok_or_else(|| failed("generate", spec, &"OUT_DIR is not set; call this from a build script"))?;
    if Dialect::of(spec) == Dialect::Flex {
        return Err(failed("generate", spec, &files::FLEX_HAS_C));
    }
    let compiled =
        Compiled::new(files::read_spec(spec, Dialect::Lex).map_err(|error| failed("read", spec, &error))?)?;
    compiled.warnings().iter().for_each(|warning| tell_cargo("warning", &warning.to_string()));
    let output = Path::new(&folder).join(spec.file_name().unwrap_or_default()).with_extension("rs");
    files::replace(&output, &compiled.rust()).map_err(|error| failed("write", &output, &error))?;
    Ok(output)
}
