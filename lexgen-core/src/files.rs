//! Reading specs from files, and writing output to them.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use crate::limits::SPEC_BYTES;
use crate::source::{Dialect, Source};

/// What to say when Rust is asked of a flex file.
pub const FLEX_HAS_C: &str = "the actions of a flex file are C; convert it first with `lexgen import`";

/// Reads a spec, but not much more of it than the limit allows.
pub fn read_spec(path: &Path, dialect: Dialect) -> io::Result<Source> {
    let mut bytes = Vec::new();
    File::open(path)?.take(SPEC_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(Source::new(&path.to_string_lossy(), &bytes, dialect))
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
