//! Lexers from build scripts.

use std::path::{Component, Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use crate::pipeline::Unit;
use crate::source::Dialect;
use crate::{files, Compiled, Error};

/// Writes the lexer of `src/calc.lex` to `OUT_DIR/calc.rs`, and returns that path.
///
/// If an earlier spec of this script has taken that name, the folders go into it: `b/calc.lex` is then
/// written to `OUT_DIR/b_calc.rs`, and a warning says so.
///
/// It passes on errors and warnings, and tells cargo to run the script again when the spec or a file that
/// it includes changes. Cargo then watches nothing else, so print `cargo::rerun-if-changed` for any other
/// input of the script.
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
    try_generate(spec).inspect_err(|error| tell_cargo("error", &error.0))
}

/// As [`generate`], for a script that handles the error itself: cargo is not told of it, and the build goes on.
///
/// # Errors
/// As [`generate`].
pub fn try_generate(spec: impl AsRef<Path>) -> Result<PathBuf, Error> {
    let (spec, compiled) = (spec.as_ref(), read(spec.as_ref())?);
    compiled.warnings().iter().for_each(|warning| tell_cargo("warning", &warning.to_string()));
    write(spec, &compiled.rust())
}

/// Writes the driver that these specs share by `%option runtime` to `OUT_DIR/runtime.rs`, and returns that path.
/// The crate then has `mod driver { include!(concat!(env!("OUT_DIR"), "/runtime.rs")); }`.
///
/// # Errors
/// As [`generate`].
pub fn runtime(specs: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<PathBuf, Error> {
    let all: Result<Vec<Compiled>, Error> = specs.into_iter().map(|spec| read(spec.as_ref())).collect();
    all.and_then(|all| write(Path::new("runtime"), &Unit::runtime(all.iter().map(|compiled| &compiled.unit))))
        .inspect_err(|error| tell_cargo("error", &error.0))
}

fn tell_cargo(level: &str, message: &str) {
    let message = message.strip_prefix(level).unwrap_or(message).trim_start_matches(": ");
    message.lines().for_each(|line| println!("cargo::{level}={line}"));
}

fn failed(what: &str, path: &Path, why: &dyn std::fmt::Display) -> Error {
    Error(format!("error: cannot {what} {}: {why}", path.display()))
}

fn read(spec: &Path) -> Result<Compiled, Error> {
    println!("cargo::rerun-if-changed={}", spec.display());
    if Dialect::of(spec) == Dialect::Flex {
        return Err(failed("generate", spec, &files::FLEX_HAS_C));
    }
    let source = files::read_spec(spec, Dialect::Lex).map_err(|error| failed("read", spec, &error))?;
    source.files[1..]
        .iter()
        .flat_map(|file| &file.path)
        .for_each(|path| println!("cargo::rerun-if-changed={}", path.display()));
    Compiled::new(source)
}

fn write(spec: &Path, rust: &str) -> Result<PathBuf, Error> {
    let folder = std::env::var_os("OUT_DIR")
        .ok_or_else(|| failed("generate", spec, &"OUT_DIR is not set; call this from a build script"))?;
    let output = claim(Path::new(&folder), spec);
    files::replace(&output, rust).map_err(|error| failed("write", &output, &error))?;
    Ok(output)
}

/// The output of a spec, which is that of no other spec of this process.
fn claim(folder: &Path, spec: &Path) -> PathBuf {
    static CLAIMS: Mutex<Vec<(PathBuf, PathBuf)>> = Mutex::new(Vec::new());
    let mut claims = CLAIMS.lock().unwrap_or_else(PoisonError::into_inner);
    let (identity, stem) = (spec.canonicalize().unwrap_or_default(), spec.with_extension(""));
    let parts: Vec<_> = stem
        .components()
        .filter(|part| matches!(part, Component::Normal(_)))
        .map(|part| part.as_os_str().to_string_lossy())
        .collect();
    let usual = folder.join(spec.file_name().unwrap_or_default()).with_extension("rs");
    let longer = (2..=parts.len()).map(|count| parts[parts.len() - count..].join("_"));
    let numbered = (2..).map(|number: usize| format!("{}_{number}", parts.join("_")));
    let mut outputs =
        [usual.clone()].into_iter().chain(longer.chain(numbered).map(|name| folder.join(name + ".rs")));
    let output = outputs
        .find(|output| claims.iter().all(|claim| claim.0 != *output || claim.1 == identity))
        .unwrap_or_default();
    if output != usual {
        let name = output.file_name().unwrap_or_default().to_string_lossy();
        tell_cargo(
            "warning",
            &format!("another spec has the name of {}, so its lexer is in OUT_DIR/{name}", spec.display()),
        );
    }
    claims.push((output.clone(), identity));
    output
}
