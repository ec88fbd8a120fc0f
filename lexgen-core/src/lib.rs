//! lexgen as a library: the text of a `.lex` file in, tables and Rust source out.
//!
//! ```
//! let lexer = lexgen_core::compile("%%\n[0-9]+ => Int(i64)\n\" \"+ => skip\n")?;
//! assert!(lexer.warnings().is_empty());
//! assert!(lexer.snapshot().contains("=> Int(i64)"));
//! assert!(lexer.rust().contains("pub enum Token"));
//! # Ok::<(), lexgen_core::Error>(())
//! ```
//!
//! What is documented here is stable. The hidden modules are the stages of the pipeline, which the
//! command line and the macros share; they may change in any release.

mod api;
#[cfg(feature = "source")]
pub mod build;
#[cfg(feature = "scan")]
mod scan;

pub use api::{compile, Compiled, Error, Warning};
#[cfg(feature = "scan")]
pub use scan::Lexeme;

// What the stages share.
#[doc(hidden)]
pub mod diagnostic;
#[doc(hidden)]
pub mod files;
#[doc(hidden)]
pub mod limits;
#[doc(hidden)]
pub mod source;

// The stages, in order. `pipeline` runs them.
#[doc(hidden)]
pub mod pattern;

#[doc(hidden)]
pub mod grammar;

#[doc(hidden)]
pub mod spec;

#[doc(hidden)]
pub mod nfa;

#[doc(hidden)]
pub mod dfa;

#[doc(hidden)]
pub mod automata;

#[doc(hidden)]
pub mod lint;

#[doc(hidden)]
pub mod behaviour;

#[doc(hidden)]
pub mod tables;

#[doc(hidden)]
pub mod emit;

#[doc(hidden)]
pub mod pipeline;

#[cfg(feature = "scan")]
#[doc(hidden)]
pub mod runtime;

// Only `scan` and the tools run the driver. The generator needs its layout of tables, and the rest would slow a user's build.
#[cfg(not(feature = "scan"))]
#[allow(dead_code)]
mod runtime {
    #[path = "scan/tables.rs"]
    pub mod private;
}

// What can be done with a lexer short of compiling it. The macros build none of these.
#[cfg(feature = "scan")]
#[doc(hidden)]
pub mod interpret;

#[cfg(feature = "tools")]
#[doc(hidden)]
pub mod reference;

#[cfg(feature = "tools")]
#[doc(hidden)]
pub mod explain;

#[cfg(feature = "tools")]
#[doc(hidden)]
pub mod samples;

#[cfg(feature = "tools")]
#[doc(hidden)]
pub mod diff;

#[cfg(feature = "tools")]
#[doc(hidden)]
pub mod import;
