//! The `lexgen` command.

mod args;
mod commands;
mod coverage;
mod input;
mod listing;
mod load;
mod lsp;
mod output;
mod svg;

use std::process::ExitCode;

use args::{Cli, Command};
use clap::{CommandFactory, Parser};
use output::{Exit, Outcome};

fn main() -> ExitCode {
    match dispatch(Cli::parse().command) {
        Ok(()) | Err(Exit::ClosedPipe) => ExitCode::SUCCESS,
        Err(Exit::Finding) => ExitCode::from(1),
        Err(Exit::Damage) => ExitCode::from(2),
        Err(Exit::Trouble(message)) => {
            output::error(&message);
            ExitCode::from(2)
        }
    }
}

fn dispatch(command: Command) -> Outcome {
    match command {
        Command::Generate(args) => commands::generate::generate(&args),
        Command::Runtime(args) => commands::generate::runtime(&args),
        Command::Run(args) => commands::run::run(&args),
        Command::Samples(args) => commands::samples::samples(&args),
        Command::Lsp { .. } => lsp::serve(),
        Command::Check(args) => commands::check::check(&args),
        Command::Snapshot(spec) => output::print(&load::spec_or_regex(&spec)?.snapshot()),
        Command::Tables(spec) => output::print(&load::spec_or_regex(&spec)?.tables()),
        Command::Graph(args) => commands::graph::graph(&args),
        Command::Explain(args) => commands::explain::explain(&args),
        Command::Diff(args) => commands::diff::diff(&args),
        Command::Import(args) => commands::import::import(&args),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "lexgen", &mut script);
            output::print(&String::from_utf8_lossy(&script))
        }
    }
}
