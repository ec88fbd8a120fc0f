//! The open files, and the way between the protocol's places and those of a spec.

use std::collections::BTreeMap;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use lexgen_core::diagnostic::{Diagnostic, Place};
use lexgen_core::files;
use lexgen_core::source::{Dialect, Source};
use lexgen_core::spec::{self, Spec};
use lsp_server::ErrorCode;
use percent_encoding::{percent_decode_str, utf8_percent_encode, AsciiSet, NON_ALPHANUMERIC};
use serde_json::{json, Value};

/// The most files beside an included one that are tried as the spec that includes it.
const NEIGHBOURS: usize = 64;

struct Document {
    uri: String,
    text: String,
    version: Value,
    dialect: Dialect,
}

#[derive(Default)]
pub struct Documents(BTreeMap<PathBuf, Document>);

/// A spec with all that it includes, as the editor has it; and the URI and the version of each of its files.
#[derive(Clone)]
pub struct Text {
    pub source: Source,
    pub files: Vec<(String, Value)>,
}

/// The spec that a request is about, parsed.
pub struct View {
    pub text: Text,
    /// The index of the request's own file.
    pub file: usize,
    pub spec: Spec,
    pub diagnostics: Vec<Diagnostic>,
}

fn path_of(uri: &str) -> PathBuf {
    let Some(rest) = uri.strip_prefix("file://") else { return uri.into() };
    let text = percent_decode_str(rest.trim_start_matches("localhost")).decode_utf8_lossy();
    identity(Path::new(if cfg!(windows) { text.trim_start_matches('/') } else { &text }))
}

/// One name for a file, whether or not it has been saved.
fn identity(path: &Path) -> PathBuf {
    let in_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.to_owned())
}

fn uri_of(path: &Path) -> String {
    const ESCAPED: &AsciiSet =
        &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');
    let text = path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    format!("file:///{}", utf8_percent_encode(text.trim_start_matches(['/', '?']), ESCAPED))
}

/// The offset of a position in a text. One past the end of its line is at that end.
fn offset(text: &str, position: &Value) -> Option<usize> {
    let (mut start, character) = (0, position["character"].as_u64()?);
    for _ in 0..position["line"].as_u64()? {
        let Some(length) = text[start..].find(['\r', '\n']) else { return Some(text.len()) };
        start += length + 1 + usize::from(text[start + length..].starts_with("\r\n"));
    }
    let mut units = 0;
    let is_past = |c: char| {
        units += c.len_utf16() as u64;
        units > character || c == '\r' || c == '\n'
    };
    Some(text[start..].find(is_past).map_or(text.len(), |length| start + length))
}

impl Documents {
    pub fn open(&mut self, uri: &str, item: &Value) {
        let (path, text) = (path_of(uri), item["text"].as_str().unwrap_or_default().to_owned());
        let dialect = if item["languageId"] == "flex" { Dialect::Flex } else { Dialect::of(&path) };
        self.0
            .insert(path, Document { uri: uri.to_owned(), text, version: item["version"].clone(), dialect });
    }

    pub fn change(&mut self, uri: &str, params: &Value) {
        let Some(document) = self.0.get_mut(&path_of(uri)) else { return };
        document.version = params["textDocument"]["version"].clone();
        for change in params["contentChanges"].as_array().into_iter().flatten() {
            let [start, end] = ["start", "end"].map(|key| offset(&document.text, &change["range"][key]));
            let old = if change["range"].is_null() { Some((0, document.text.len())) } else { start.zip(end) };
            if let (Some((start, end)), Some(new)) = (old, change["text"].as_str()) {
                document.text.replace_range(start..end.max(start), new);
            }
        }
    }

    pub fn close(&mut self, uri: &str) {
        self.0.remove(&path_of(uri));
    }

    fn read(&self, path: &Path) -> Option<Text> {
        // The protocol ends a line at a lone CR too.
        let unsaved =
            |path: &Path| Some(self.0.get(&identity(path))?.text.replace("\r\n", "\n").replace('\r', "\n"));
        let dialect = self.0.get(path).map_or(Dialect::Lex, |document| document.dialect);
        let reader: Box<dyn Read> = match unsaved(path) {
            Some(text) => Box::new(io::Cursor::new(text)),
            None => Box::new(std::fs::File::open(path).ok()?),
        };
        let source = files::read_spec_from(reader, path, &path.to_string_lossy(), dialect, &unsaved).ok()?;
        let name = |path: PathBuf| {
            self.0
                .get(&path)
                .map_or_else(|| (uri_of(&path), Value::Null), |open| (open.uri.clone(), open.version.clone()))
        };
        Some(Text {
            files: source.files.iter().flat_map(|file| &file.path).map(|path| name(identity(path))).collect(),
            source,
        })
    }

    /// The spec that an open file is, or is a part of. A file with no sections may be a part of one that is open, or near it.
    fn spec(&self, path: &Path) -> Option<Text> {
        let (document, has_sections) = (self.0.get(path)?, |text: &str| {
            text.split(['\r', '\n']).any(|line| line.trim_start().starts_with("%%"))
        });
        let folders = path.ancestors().skip(1).take(2).flat_map(std::fs::read_dir).flatten().flatten();
        let near = folders
            .map(|entry| entry.path())
            .filter(|other| other.extension().is_some_and(|own| own == "lex"))
            .take(NEIGHBOURS);
        let includes = |text: &Text| {
            has_sections(&text.source.text[text.source.files[0].place.clone()])
                && text.files.iter().any(|file| file.0 == document.uri)
        };
        let owner =
            || self.0.keys().cloned().chain(near).filter_map(|other| self.read(&other)).find(includes);
        (!has_sections(&document.text)).then(owner).flatten().or_else(|| self.read(path))
    }

    /// Each spec that has an open file, by the URI of its first.
    pub fn specs(&self) -> BTreeMap<String, Text> {
        self.0.keys().filter_map(|path| self.spec(path)).map(|text| (text.files[0].0.clone(), text)).collect()
    }

    pub fn view(&self, uri: &str) -> Option<View> {
        let (path, text) = (path_of(uri), self.spec(&path_of(uri))?);
        let (file, (spec, diagnostics)) =
            (text.files.iter().position(|file| file.0 == self.0[&path].uri)?, spec::parse(&text.source));
        Some(View { text, file, spec, diagnostics })
    }
}

impl Text {
    pub fn uri(&self, place: &Place) -> &str {
        &self.files[self.source.files.partition_point(|file| file.place.start <= place.start) - 1].0
    }

    pub fn range(&self, place: &Place) -> Value {
        let position = |offset: usize| {
            let before = self.source.slice(&(0..offset.min(self.source.file(place.start).place.end)));
            let line = &before[before.rfind('\n').map_or(0, |at| at + 1)..];
            json!({ "line": self.source.line(before.len()) - 1, "character": line.encode_utf16().count() })
        };
        json!({ "start": position(place.start), "end": position(place.end) })
    }

    pub fn location(&self, place: &Place) -> Value {
        json!({ "uri": self.uri(place), "range": self.range(place) })
    }
}

impl View {
    /// The part of the source that is the request's own file.
    pub fn place(&self) -> &Place {
        &self.text.source.files[self.file].place
    }

    pub fn offset(&self, position: &Value) -> Result<usize, (ErrorCode, String)> {
        let own = offset(self.text.source.slice(self.place()), position);
        Ok(self.place().start + own.ok_or_else(|| super::invalid("a position has a line and a character"))?)
    }

    pub fn slice(&self, place: &Place) -> &str {
        self.text.source.slice(place)
    }
}
