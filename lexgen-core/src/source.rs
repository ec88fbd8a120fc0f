//! A spec file's text: decoded as editors save it, and quoted in diagnostics.

use std::collections::HashMap;
use std::path::PathBuf;

use annotate_snippets::{self as snippets, AnnotationKind, Renderer, Snippet};

use crate::diagnostic::{Diagnostic, Level, Place};
use crate::limits::SPEC_BYTES;

/// Which language a spec is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Lex,
    Flex,
}

impl Dialect {
    /// The dialect that a file's name implies.
    pub fn of(path: &std::path::Path) -> Dialect {
        match path.extension().and_then(|extension| extension.to_str()) {
            Some("l" | "ll") => Dialect::Flex,
            _ => Dialect::Lex,
        }
    }
}

/// The byte order of text in UTF-16.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Utf16 {
    Little,
    Big,
}

impl Utf16 {
    /// Recognizes UTF-16 by its byte-order mark, or else by the zero in each ASCII character.
    pub fn sniff(bytes: &[u8]) -> Option<Utf16> {
        let head = &bytes[..bytes.len().min(256) & !1];
        let zeros = |side: usize| head.iter().skip(side).step_by(2).filter(|&&byte| byte == 0).count();
        let only = |side: usize| zeros(side) >= 3 && zeros(side) * 3 >= head.len() && zeros(1 - side) == 0;
        match bytes {
            [0xff, 0xfe, 0, 0, ..] => None,
            [0xff, 0xfe, ..] => Some(Utf16::Little),
            [0xfe, 0xff, ..] => Some(Utf16::Big),
            _ if only(1) => Some(Utf16::Little),
            _ if only(0) => Some(Utf16::Big),
            _ => None,
        }
    }

    fn units(self, bytes: &[u8]) -> impl Iterator<Item = u16> + '_ {
        bytes.chunks(2).map(move |pair| match (self, pair) {
            (Utf16::Little, &[low, high]) | (Utf16::Big, &[high, low]) => u16::from_le_bytes([low, high]),
            // Half a unit is as broken as half a surrogate pair.
            _ => 0xd800,
        })
    }
}

/// One of the files of a spec.
#[derive(Clone, Debug)]
pub struct File {
    pub name: String,
    /// Where it was read from, if it was.
    pub path: Option<PathBuf>,
    /// Its part of [`Source::text`].
    pub place: Place,
}

/// A spec in UTF-8, with `\n` for every line break and no byte-order mark. The text of each file that it
/// includes follows its own.
#[derive(Clone, Debug)]
pub struct Source {
    pub name: String,
    pub text: String,
    /// The spec's own file comes first.
    pub files: Vec<File>,
    /// By the offset of each `%include`: the index of its file, or why that cannot be had.
    pub includes: HashMap<usize, Result<usize, String>>,
    pub dialect: Dialect,
    /// A flex file that was not UTF-8: each character of `text` stands for one byte.
    pub latin1: bool,
    /// Whether to start as `%option caseless` would, which is what `flex -i` does.
    pub caseless: bool,
    /// Why the text cannot be read as a spec at all.
    pub fault: Option<Diagnostic>,
    line_starts: Vec<usize>,
}

impl Source {
    pub fn new(name: &str, bytes: &[u8], dialect: Dialect) -> Source {
        let oversize = bytes.len() > SPEC_BYTES;
        let (text, bad) = decode(if oversize { b"" } else { bytes });
        let latin1 = bad.is_some() && dialect == Dialect::Flex && Utf16::sniff(bytes).is_none();
        let fault = if oversize {
            let message = format!("the spec is larger than the limit of {} MiB", SPEC_BYTES >> 20);
            let help = "this limit is fixed: move code into modules, and split the lexer or look words up in a callback";
            Some(Diagnostic::error("limit", 0..0, message).help(help))
        } else {
            bad.filter(|_| !latin1).map(|at| {
                let at = unix_lines(&text[..at]).len();
                Diagnostic::error("encoding", at..at + 1, "the spec is not valid UTF-8 or UTF-16 here").help(
                    "it may be in a legacy code page such as Windows-1252: save it as UTF-8, \
                     or pass `--flex` if it is a flex file",
                )
            })
        };
        let text = unix_lines(&text);
        let line_starts = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        let files = vec![File { name: name.to_owned(), path: None, place: 0..text.len() }];
        Source {
            name: name.to_owned(),
            text,
            files,
            includes: HashMap::new(),
            dialect,
            latin1,
            caseless: false,
            fault,
            line_starts,
        }
    }

    /// Adds the one file of another source.
    pub fn append(&mut self, other: Source) {
        self.text.push('\n');
        let start = self.text.len();
        self.text += &other.text;
        self.line_starts.extend(other.line_starts.iter().map(|line| start + line));
        self.files.extend(other.files.into_iter().map(|file| File { place: start..self.text.len(), ..file }));
    }

    /// The file that holds an offset.
    pub fn file(&self, offset: usize) -> &File {
        &self.files[self.files.partition_point(|file| file.place.start <= offset) - 1]
    }

    /// The index in `line_starts` of the line that holds an offset.
    fn line_index(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset) - 1
    }

    /// The line of its file, from 1, that holds an offset.
    pub fn line(&self, offset: usize) -> usize {
        self.line_index(offset) - self.line_index(self.file(offset).place.start) + 1
    }

    /// The line and the column in characters, both from 1.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let offset = floor(&self.text, offset);
        (self.line(offset), self.text[self.line_starts[self.line_index(offset)]..offset].chars().count() + 1)
    }

    /// The text at a place, widened to whole characters.
    pub fn slice(&self, place: &Place) -> &str {
        &self.text[floor(&self.text, place.start)..ceil(&self.text, place.end)]
    }

    /// Shows a diagnostic the way rustc would.
    pub fn render(&self, diagnostic: &Diagnostic, colour: bool) -> String {
        let level = match diagnostic.level {
            Level::Error => snippets::Level::ERROR,
            Level::Warning => snippets::Level::WARNING,
            Level::Note => snippets::Level::NOTE,
        };
        let related =
            diagnostic.related.iter().map(|(place, label)| (place, AnnotationKind::Context, Some(*label)));
        let places = [(&diagnostic.place, AnnotationKind::Primary, None)].into_iter().chain(related);
        let (excerpts, corrections): (Vec<_>, Vec<_>) =
            places.map(|(place, kind, label)| self.excerpt(place, kind, label)).unzip();
        let mut group = level.primary_title(&diagnostic.message).id(diagnostic.code).elements(excerpts);
        if let Some(help) = &diagnostic.help {
            group = group.element(snippets::Level::HELP.message(help));
        }
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        corrections
            .iter()
            .fold(renderer.render(&[group]), |text, [shown, real]| text.replacen(shown, real, 1))
    }

    /// Shows a list of diagnostics, up to a number that someone could read.
    pub fn render_all(&self, diagnostics: &[Diagnostic], colour: bool) -> String {
        const MOST: usize = 200;
        let mut parts: Vec<String> =
            diagnostics.iter().take(MOST).map(|each| self.render(each, colour)).collect();
        if diagnostics.len() > MOST {
            parts.push(format!("... and {} more", diagnostics.len() - MOST));
        }
        parts.join("\n\n")
    }

    /// The first line of a place, cropped so that a huge line gives a short message. With it
    /// come the position that the renderer will show for the cropped line, and the real one.
    fn excerpt<'a>(
        &'a self,
        place: &Place,
        kind: AnnotationKind,
        label: Option<&'a str>,
    ) -> (Snippet<'a, snippets::Annotation<'a>>, [String; 2]) {
        let text = &self.text;
        let start = floor(text, place.start);
        let line = self.line(start);
        let line_start = self.line_starts[self.line_index(start)];
        let line_end = self.line_starts.get(self.line_index(start) + 1).map_or(text.len(), |next| next - 1);
        let from = floor(text, start.saturating_sub(60)).max(line_start);
        let to = floor(text, from + 120).min(line_end);
        let before = if from > line_start { "..." } else { "" };
        let after = if to < line_end { "..." } else { "" };
        let end = ceil(text, place.end).clamp(start, to);
        let span = before.len() + start - from..before.len() + end - from;
        let columns = [before.len() + text[from..start].chars().count() + 1, self.position(start).1];
        let snippet = Snippet::source(format!("{before}{}{after}", &text[from..to]))
            .path(&self.file(start).name)
            .line_start(line);
        (
            snippet.annotation(kind.span(span).label(label)),
            columns.map(|column| format!(":{line}:{column}\n")),
        )
    }
}

/// The text, and the offset in it of the first thing that did not decode.
fn decode(bytes: &[u8]) -> (String, Option<usize>) {
    if let Some(order) = Utf16::sniff(bytes) {
        let (mut text, mut bad) = (String::new(), None);
        for (index, unit) in char::decode_utf16(order.units(bytes)).enumerate() {
            bad = bad.or(unit.is_err().then_some(text.len()));
            if index > 0 || unit != Ok('\u{feff}') {
                text.push(unit.unwrap_or(char::REPLACEMENT_CHARACTER));
            }
        }
        return (text, bad);
    }
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    let latin1 = |bytes: &[u8]| bytes.iter().map(|&byte| char::from(byte)).collect::<String>();
    match std::str::from_utf8(bytes) {
        Ok(text) => (text.to_owned(), None),
        Err(error) => (latin1(bytes), Some(latin1(&bytes[..error.valid_up_to()]).len())),
    }
}

fn unix_lines(text: &str) -> String {
    if text.contains('\n') {
        text.replace("\r\r\n", "\n").replace("\r\n", "\n")
    } else {
        text.replace('\r', "\n")
    }
}

/// The last character boundary at or before `offset`.
pub fn floor(text: &str, offset: usize) -> usize {
    (0..=offset.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0)
}

/// The first one at or after it, or else the end.
fn ceil(text: &str, offset: usize) -> usize {
    (offset..text.len()).find(|&at| text.is_char_boundary(at)).unwrap_or(text.len())
}
