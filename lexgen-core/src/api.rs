//! The stable way in: spec text to tables and Rust source.

use std::fmt;

use crate::pipeline::Unit;
use crate::source::{Dialect, Source};

/// Compiles the text of a `.lex` file.
///
/// # Errors
/// If the spec is faulty. The error shows every fault with its line.
pub fn compile(spec_text: &str) -> Result<Compiled, Error> {
    Compiled::new(Source::new("spec.lex", spec_text.as_bytes(), Dialect::Lex))
}

/// A spec that has compiled.
#[derive(Clone)]
pub struct Compiled {
    pub(crate) unit: Unit,
    warnings: Vec<Warning>,
    #[cfg(feature = "scan")]
    pub(crate) program: std::sync::OnceLock<crate::interpret::Program>,
}

impl Compiled {
    pub(crate) fn new(source: Source) -> Result<Compiled, Error> {
        let unit = Unit::new(source)
            .map_err(|failure| Error(failure.source.render_all(&failure.diagnostics, false)))?;
        let warnings = unit
            .warnings
            .iter()
            .map(|each| Warning { code: each.code, text: unit.source.render(each, false) });
        Ok(Compiled {
            warnings: warnings.collect(),
            unit,
            #[cfg(feature = "scan")]
            program: Default::default(),
        })
    }

    /// What the lexer does, as text to review in a snapshot test. A small change to the spec changes few lines.
    pub fn snapshot(&self) -> String {
        self.unit.snapshot()
    }

    /// The minimal DFA as text, with numbered states. It changes only when what the lexer does changes.
    pub fn tables(&self) -> String {
        self.unit.tables()
    }

    /// The lexer as Rust source that depends on no crate.
    #[cfg(feature = "source")]
    pub fn rust(&self) -> String {
        self.unit.rust()
    }

    /// What is likely to be a mistake in the spec, in the order of its lines.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

impl fmt::Debug for Compiled {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Compiled").field("warnings", &self.warnings).finish_non_exhaustive()
    }
}

/// A likely mistake in a spec. It displays with its line quoted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    code: &'static str,
    text: String,
}

impl Warning {
    /// The warning's name, as `%option allow=` takes it.
    pub fn code(&self) -> &str {
        self.code
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// Why a spec did not compile. `Debug` shows the same as `Display`, so that `unwrap` is readable.
#[derive(Clone, PartialEq, Eq)]
pub struct Error(pub(crate) String);

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{}", self.0)
    }
}

impl std::error::Error for Error {}
