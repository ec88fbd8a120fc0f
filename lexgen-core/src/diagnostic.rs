//! Errors, warnings and notes, apart from how a front end shows them.

use std::ops::Range;

/// Where something stands: bytes of a spec file, or a front end's own index in `start`.
pub type Place = Range<usize>;

/// How serious a [`Diagnostic`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Error,
    Warning,
    Note,
}

impl Level {
    pub fn name(self) -> &'static str {
        match self {
            Level::Error => "error",
            Level::Warning => "warning",
            Level::Note => "note",
        }
    }
}

/// The names that `allow` takes.
pub const WARNINGS: &[&str] = &[
    "shadowed_rule",
    "empty_match",
    "unused_definition",
    "unused_mode",
    "flex_quirk",
    "odd_escape",
    "odd_class",
    "odd_quotes",
    "missing_action",
    "action_as_variant",
    "unreadable_field",
    "unclosed_mode",
];

/// One finding about a lexer.
#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic {
    pub level: Level,
    pub code: &'static str,
    pub message: String,
    pub place: Place,
    /// A second place that explains the first.
    pub related: Option<(Place, &'static str)>,
    pub help: Option<String>,
}

impl Diagnostic {
    pub fn new(level: Level, code: &'static str, place: Place, message: impl Into<String>) -> Self {
        Diagnostic { level, code, message: message.into(), place, related: None, help: None }
    }

    pub fn error(code: &'static str, place: Place, message: impl Into<String>) -> Self {
        Self::new(Level::Error, code, place, message)
    }

    pub fn warning(code: &'static str, place: Place, message: impl Into<String>) -> Self {
        Self::new(Level::Warning, code, place, message)
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    pub fn related(mut self, place: Place, label: &'static str) -> Self {
        self.related = Some((place, label));
        self
    }

    /// Suggests the known name nearest to `name`, where one is close.
    pub fn suggest<'a>(self, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        match nearest(name, known) {
            Some(near) => self.help(format!("did you mean `{near}`?")),
            None => self,
        }
    }

    pub fn is_error(&self) -> bool {
        self.level == Level::Error
    }
}

/// The candidate that `name` is most likely a misspelling of.
pub fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    if name.len() > 64 {
        return None;
    }
    let name = name.to_lowercase();
    known
        .into_iter()
        .take(256)
        .filter(|other| other.len().abs_diff(name.len()) <= 8)
        .map(|other| (strsim::osa_distance(&name, &other.to_lowercase()), other))
        .filter(|&(distance, _)| distance <= name.len() / 2)
        .min()
        .map(|(_, other)| other)
}

/// A user's text, cut to a length that suits a message.
pub fn brief(text: &str) -> String {
    let mut chars = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let mut short: String = chars.by_ref().take(60).collect();
    if chars.next().is_some() {
        short.push('…');
    }
    short
}

/// Input text with control characters, and bytes that are not UTF-8, escaped.
pub fn escape(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        for c in chunk.valid().chars() {
            match c {
                '\'' => text.push(c),
                _ => text.extend(c.escape_debug()),
            }
        }
        text.extend(chunk.invalid().iter().map(|byte| format!("\\x{byte:02x}")));
    }
    text
}

/// Input text as a short quoted example.
pub fn quote(bytes: &[u8]) -> String {
    format!("\"{}\"", brief(&escape(&bytes[..bytes.len().min(256)])))
}

/// Text as a Rust string literal that is the same under every version of Unicode.
pub fn literal(text: &str) -> String {
    let mut quoted = String::from('"');
    for c in text.chars() {
        let is_hidden =
            c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}');
        match c {
            _ if is_hidden || c == '"' || c == '\\' => quoted.extend(c.escape_default()),
            _ => quoted.push(c),
        }
    }
    quoted + "\""
}
