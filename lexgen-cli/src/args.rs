//! The command line's grammar and help.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};

/// A lexer generator for Rust.
#[derive(Parser)]
#[command(name = "lexgen", bin_name = "lexgen", version)]
#[command(after_help = "Example:\n  lexgen generate src/calc.lex -o src/calc.rs\n\n\
Exit status: 0; 1 for a faulty spec, unmatched input, a stale file or a difference;\n\
2 for wrong usage or a file that cannot be read or written.")]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Write a spec's lexer as Rust source
    #[command(after_help = "Example:\n  lexgen generate src/calc.lex -o src/calc.rs")]
    Generate(Generate),
    /// Write the driver that specs with `%option runtime` share
    #[command(after_help = "Example:\n  lexgen runtime src/calc.lex src/json.lex -o src/driver.rs")]
    Runtime(Runtime),
    /// Scan a file or standard input, with no compiling
    #[command(after_help = "Example:\n  echo 'let x = 1' | lexgen run calc.lex")]
    Run(Run),
    /// Print short texts on which each rule wins
    #[command(after_help = "Example:\n  lexgen samples calc.lex --rule Int")]
    Samples(Samples),
    /// Show a spec's errors, warnings and sizes
    #[command(after_help = "Example:\n  lexgen check calc.lex --deny-warnings")]
    Check(Check),
    /// Print what the lexer does as text to review, for snapshot tests
    #[command(after_help = "Example:\n  lexgen snapshot calc.lex > calc.snap")]
    Snapshot(SpecOrRegex),
    /// Print the minimal DFA as text, with numbered states
    #[command(after_help = "Example:\n  lexgen tables calc.lex > calc.tables")]
    Tables(SpecOrRegex),
    /// Draw the NFA, the DFA or the minimal DFA
    #[command(after_help = "Example:\n  lexgen graph calc.lex --rule Int -o int.svg")]
    Graph(Graph),
    /// Show each stage as tables, or why each token of an input won
    #[command(
        after_help = "Examples:\n  lexgen explain --regex '(a|b)*abb'\n  lexgen explain calc.lex --input 'letter <= 1'"
    )]
    Explain(Explain),
    /// Find a shortest input that two specs or snapshots scan differently
    #[command(
        after_help = "Examples:\n  lexgen diff old.lex new.lex\n  lexgen diff tests/snapshots/calc.snap src/calc.lex"
    )]
    Diff(Diff),
    /// Convert a flex file to a .lex file
    #[command(after_help = "Example:\n  lexgen import scan.l -o scan.lex")]
    Import(Import),
    /// Serve an editor, by the Language Server Protocol on standard input and output
    #[command(after_help = "Example:\n  lexgen lsp")]
    Lsp {
        /// Implied
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Print a shell's completion script
    #[command(after_help = "Example:\n  source <(lexgen completions bash)")]
    Completions {
        /// The shell to write it for
        shell: clap_complete::Shell,
    },
}

#[derive(Args, Clone, Copy, Default)]
pub struct Reading {
    /// Read specs as flex does; the default for *.l and *.ll
    #[arg(long)]
    pub flex: bool,
    /// Read a flex file as `flex -i` does
    #[arg(short = 'i', long)]
    pub case_insensitive: bool,
}

#[derive(Args)]
pub struct Spec {
    /// The spec file; `-` is standard input
    pub spec: PathBuf,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub struct SpecOrRegex {
    /// The spec file
    #[arg(required_unless_present = "regex")]
    pub spec: Option<PathBuf>,
    /// One pattern, in the syntax of spec files, in place of a spec
    #[arg(long, value_name = "PATTERN", conflicts_with = "spec", allow_hyphen_values = true)]
    pub regex: Option<String>,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub struct Narrowing {
    /// Show only this mode
    #[arg(long)]
    pub mode: Option<String>,
    /// Show only what leads to this rule, by number or by token name; may be repeated
    #[arg(long)]
    pub rule: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Json,
}

#[derive(Args)]
pub struct Generate {
    #[command(flatten)]
    pub spec: Spec,
    #[command(flatten)]
    pub destination: Destination,
}

#[derive(Args)]
pub struct Runtime {
    /// The specs that will use it
    #[arg(required = true, value_name = "SPEC")]
    pub specs: Vec<PathBuf>,
    #[command(flatten)]
    pub destination: Destination,
}

#[derive(Args)]
pub struct Destination {
    /// Write to this file, whole or not at all, rather than to standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Write nothing, and fail if the file is stale
    #[arg(long, requires = "output")]
    pub check: bool,
}

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    pub spec: Spec,
    /// The file to scan; standard input if absent or `-`. With `--coverage`, any number
    pub input: Vec<PathBuf>,
    /// In place of tokens, list how often each rule won; fail if any never did
    #[arg(long)]
    pub coverage: bool,
    /// Start in this mode
    #[arg(long)]
    pub mode: Option<String>,
    /// List the text that rules drop too
    #[arg(long)]
    pub all: bool,
    /// Columns, or one JSON object a line
    #[arg(long, value_enum, default_value = "text")]
    pub format: Format,
    /// The longest token to allow
    #[arg(long, value_name = "BYTES", default_value_t = 64 << 20)]
    pub max_token_len: usize,
}

#[derive(Args)]
pub struct Samples {
    #[command(flatten)]
    pub spec: Spec,
    /// Only this rule, by number or by token name; may be repeated
    #[arg(long)]
    pub rule: Vec<String>,
    /// The most texts for a rule
    #[arg(short = 'n', value_name = "N", default_value_t = 5, value_parser = clap::value_parser!(u16).range(1..=1000))]
    pub count: u16,
    /// Lines, or one JSON object for each text
    #[arg(long, value_enum, default_value = "text")]
    pub format: Format,
}

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    pub spec: Spec,
    /// Fail on warnings as well as on errors
    #[arg(long)]
    pub deny_warnings: bool,
    /// List the notes, which are otherwise only counted
    #[arg(long)]
    pub notes: bool,
    /// Text, or one JSON object
    #[arg(long, value_enum, default_value = "text")]
    pub format: Format,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Stage {
    Nfa,
    Dfa,
    Min,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Picture {
    Dot,
    Mermaid,
    Svg,
}

#[derive(Args)]
pub struct Graph {
    #[command(flatten)]
    pub spec: SpecOrRegex,
    /// The automaton to draw
    #[arg(long, value_enum, default_value = "min")]
    pub stage: Stage,
    /// [default: what the output's name implies, or dot]
    #[arg(long, value_enum)]
    pub format: Option<Picture>,
    /// Write to this file rather than to standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub narrowing: Narrowing,
    /// Write DOT or Mermaid however large the graph is
    #[arg(long)]
    pub force: bool,
}

#[derive(Args)]
pub struct Explain {
    #[command(flatten)]
    pub spec: SpecOrRegex,
    /// Explain how this text is scanned, starting in `--mode`
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, conflicts_with = "rule")]
    pub input: Option<OsString>,
    #[command(flatten)]
    pub narrowing: Narrowing,
}

#[derive(Args)]
pub struct Diff {
    /// The spec before, or its stored snapshot or tables
    pub old: PathBuf,
    /// The spec after, or its stored snapshot or tables
    pub new: PathBuf,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub struct Import {
    /// The flex file, whatever its name
    pub file: PathBuf,
    /// Write to this file rather than to standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Read it as `flex -i` does
    #[arg(short = 'i', long)]
    pub case_insensitive: bool,
    /// Implied
    #[arg(long, hide = true)]
    pub flex: bool,
}
