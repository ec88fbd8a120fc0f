//! Standard output, standard error and output files, and the ways that a command can end.

use std::io::{self, IsTerminal, Write};
use std::path::Path;

use lexgen_core::diagnostic::Diagnostic;
use lexgen_core::files;
use lexgen_core::source::Source;
use unicode_width::UnicodeWidthStr;

pub enum Exit {
    /// A faulty spec, unmatched input, a stale file or a difference, which has been shown.
    Finding,
    /// Wrong usage, or a file that cannot be read or written.
    Trouble(String),
    /// Stored text that cannot be read, which has been shown.
    Damage,
    ClosedPipe,
}

pub type Outcome<T = ()> = Result<T, Exit>;

/// An error in writing to standard output.
impl From<io::Error> for Exit {
    fn from(error: io::Error) -> Exit {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Exit::ClosedPipe,
            _ => Exit::Trouble(format!("cannot write to standard output: {error}")),
        }
    }
}

pub fn cannot(verb: &str, path: &Path, error: &io::Error) -> Exit {
    Exit::Trouble(format!("cannot {verb} `{}`: {error}", path.display()))
}

/// Whether to colour a stream: only on a terminal, and not under `NO_COLOR`.
pub fn is_coloured<S: anstream::stream::RawStream + IsTerminal>(stream: &S) -> bool {
    IsTerminal::is_terminal(stream) && anstream::AutoStream::choice(stream) != anstream::ColorChoice::Never
}

pub fn print(text: &str) -> Outcome {
    let mut out = io::stdout().lock();
    out.write_all(text.as_bytes())?;
    Ok(out.flush()?)
}

/// Writes a line to standard error. If that is closed, there is nobody to tell.
pub fn tell(text: &str) {
    let _ = writeln!(anstream::AutoStream::always(io::stderr().lock()), "{text}");
}

pub fn error(message: &str) {
    let label = if is_coloured(&io::stderr()) { "\x1b[1;31merror\x1b[0m" } else { "error" };
    tell(&format!("{label}: {message}"));
}

pub fn diagnostics(source: &Source, diagnostics: &[Diagnostic]) {
    if !diagnostics.is_empty() {
        tell(&(source.render_all(diagnostics, is_coloured(&io::stderr())) + "\n"));
    }
}

/// Writes a command's result to a file, which must not be one that it read, or to standard output.
pub fn deliver<'a>(
    text: &str,
    output: Option<&Path>,
    sources: impl IntoIterator<Item = &'a Source>,
) -> Outcome {
    let Some(output) = output.filter(|path| path.as_os_str() != "-") else { return print(text) };
    if output.is_file()
        && sources
            .into_iter()
            .flat_map(|source| &source.files)
            .flat_map(|file| &file.path)
            .any(|spec| same_file::is_same_file(spec, output).unwrap_or(false))
    {
        return Err(Exit::Trouble(format!(
            "`{}` is the spec itself; give `-o` another name",
            output.display()
        )));
    }
    files::replace(output, text).map_err(|error| cannot("write", output, &error))
}

/// Rows of cells as aligned columns. A very long cell widens only its own row.
pub fn table(rows: &[Vec<String>]) -> String {
    let width = |column: usize| {
        rows.iter().filter_map(|row| Some(row.get(column)?.width())).filter(|&width| width <= 48).max()
    };
    let widths: Vec<usize> =
        (0..rows.first().map_or(0, Vec::len)).map(|column| width(column).unwrap_or(0)).collect();
    let line = |row: &Vec<String>| {
        let cells = row
            .iter()
            .zip(&widths)
            .map(|(cell, width)| format!("  {cell}{}", " ".repeat(width.saturating_sub(cell.width()))));
        cells.collect::<String>().trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

/// "1 rule", "2 rules".
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
