//! Reading specs from files, and writing output to them.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use crate::diagnostic::Place;
use crate::limits::SPEC_BYTES;
use crate::source::{Dialect, Source};

/// What to say when Rust is asked of a flex file.
pub const FLEX_HAS_C: &str = "the actions of a flex file are C; convert it first with `lexgen import`";

/// Reads a spec, and in a `.lex` file whatever it includes.
pub fn read_spec(path: &Path, dialect: Dialect) -> io::Result<Source> {
    read_spec_as(path, &path.to_string_lossy(), dialect)
}

/// The same, with another name for messages to give it.
pub fn read_spec_as(path: &Path, name: &str, dialect: Dialect) -> io::Result<Source> {
    read_spec_from(File::open(path)?, path, name, dialect, &|_| None)
}

/// The text of a file, where that is not what it has on disk.
pub type Unsaved<'a> = &'a dyn Fn(&Path) -> Option<String>;

/// The same, where the text of the file at `path` comes from `reader`.
pub fn read_spec_from(
    reader: impl Read,
    path: &Path,
    name: &str,
    dialect: Dialect,
    unsaved: Unsaved<'_>,
) -> io::Result<Source> {
    let (mut source, mut done) = (read_one(reader, path, name, dialect)?, 0);
    let mut known = HashMap::from([(fs::canonicalize(path).unwrap_or_default(), 0)]);
    while let Some(file) = source.files.get(done).filter(|_| dialect == Dialect::Lex).cloned() {
        // Only the parser can tell which of these are in comments or in code, and it passes over those.
        for (offset, relative) in directives(&source.text, &file.place) {
            let beside = |own: &Path| own.with_file_name(&relative);
            let (path, name) =
                (beside(&file.path.clone().unwrap_or_default()), beside(Path::new(&file.name)));
            let loaded = include(&mut source, &mut known, &path, &name.to_string_lossy(), unsaved(&path));
            source.includes.insert(
                offset,
                loaded.map_err(|error| format!("cannot include `{}`: {error}", name.display())),
            );
        }
        done += 1;
    }
    Ok(source)
}

/// Reads one file, but not much more of it than the limit allows.
fn read_one(reader: impl Read, path: &Path, name: &str, dialect: Dialect) -> io::Result<Source> {
    let mut bytes = Vec::new();
    reader.take(SPEC_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    let mut source = Source::new(name, &bytes, dialect);
    source.files[0].path = Some(path.to_owned());
    Ok(source)
}

/// The offset and the path of each `%include "path"` in a part of `text`.
fn directives(text: &str, place: &Place) -> Vec<(usize, String)> {
    let own = &text[place.clone()];
    let directive = |(at, _): (usize, &str)| {
        let rest = own[at + 1..]
            .split_at_checked("include".len())
            .filter(|(word, _)| word.eq_ignore_ascii_case("include"))?
            .1;
        let quoted = rest.trim_start_matches([' ', '\t']).strip_prefix('"')?;
        Some((place.start + at, quoted[..quoted.find(['"', '\n'])?].to_owned()))
    };
    own.match_indices('%').filter_map(directive).collect()
}

/// Adds a file to `source` unless it is there, and returns its index.
fn include(
    source: &mut Source,
    known: &mut HashMap<PathBuf, usize>,
    path: &Path,
    name: &str,
    text: Option<String>,
) -> io::Result<usize> {
    let identity =
        fs::canonicalize(path).or_else(|error| text.as_ref().map(|_| path.to_owned()).ok_or(error))?;
    if let Some(&index) = known.get(&identity) {
        return Ok(index);
    }
    let other = match text {
        Some(text) => read_one(text.as_bytes(), path, name, Dialect::Lex)?,
        None if !fs::metadata(path)?.is_file() => return Err(io::Error::other("it is not a file")),
        None => read_one(File::open(path)?, path, name, Dialect::Lex)?,
    };
    if source.text.len() + other.text.len() > SPEC_BYTES
        || other.fault.as_ref().is_some_and(|fault| fault.code == "limit")
    {
        return Err(io::Error::other(format!(
            "with it the spec is larger than the limit of {} MiB",
            SPEC_BYTES >> 20
        )));
    }
    if let Some(fault) = &other.fault {
        return Err(io::Error::other(format!(
            "its line {} is not valid UTF-8 or UTF-16; save it as UTF-8",
            other.line(fault.place.start)
        )));
    }
    source.append(other);
    known.insert(identity, source.files.len() - 1);
    Ok(source.files.len() - 1)
}

/// Replaces a file whole or not at all. One that is already right keeps its time stamp.
pub fn replace(path: &Path, text: &str) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    // A pipe or a device cannot be replaced, and has nothing to lose.
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return File::options().write(true).open(path)?.write_all(text.as_bytes());
    }
    if fs::read(path).is_ok_and(|old| old == text.as_bytes()) {
        return Ok(());
    }
    // A link stays a link.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let draft =
        path.with_file_name(format!(".lexgen-{}-{:?}.tmp", std::process::id(), std::thread::current().id()));
    let mut file = File::create_new(&draft)?;
    let written = file
        .write_all(text.as_bytes())
        .and_then(|()| old.map_or(Ok(()), |old| file.set_permissions(old.permissions())))
        .and_then(|()| file.sync_all());
    drop(file);
    written.and_then(|()| fs::rename(&draft, &path)).inspect_err(|_| drop(fs::remove_file(&draft)))
}
