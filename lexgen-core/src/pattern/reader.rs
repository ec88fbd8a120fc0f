//! The characters of a spec's pattern, with definitions pasted in as text, as flex does it.

use std::collections::BTreeMap;

use crate::diagnostic::{brief, Diagnostic, Place};
use crate::limits::NESTING;
use crate::source::{Dialect, Source};

pub(super) type Parsed<T> = Result<T, Box<Diagnostic>>;

/// Text that is being read: the spec itself, or a definition's body.
struct Frame<'a> {
    name: &'a str,
    rest: Place,
    /// Whether a `)` follows the body.
    closes: bool,
}

pub(super) struct Reader<'a> {
    source: &'a Source,
    frames: Vec<Frame<'a>>,
    /// The place of the last character read.
    last: Place,
    pub warnings: Vec<Diagnostic>,
    /// Whether a member of a class is being read.
    pub in_class: bool,
}

impl<'a> Reader<'a> {
    pub fn new(source: &'a Source, text: Place) -> Self {
        let last = text.start..text.start;
        Reader {
            source,
            frames: vec![Frame { name: "", rest: text, closes: false }],
            last,
            warnings: Vec::new(),
            in_class: false,
        }
    }

    /// The offset in the spec of the next character.
    pub fn offset(&self) -> usize {
        self.top().rest.start
    }

    /// The offset reached in the rule itself.
    pub fn rule_offset(&self) -> usize {
        self.frames[0].rest.start
    }

    /// Whether all that is left of the innermost text is a comment.
    pub fn is_at_comment(&self) -> bool {
        let rest = self.rest().trim_ascii();
        rest.starts_with(b"/*") && rest.ends_with(b"*/")
    }

    /// Whether the pattern, or the definition in it, has had only this so far.
    pub fn has_read(&self, text: &str) -> bool {
        self.source.text[..self.offset()]
            .strip_suffix(text)
            .is_some_and(|before| before.ends_with([' ', '\t', '\n', '>']))
    }

    pub fn in_definition(&self) -> bool {
        self.frames.len() > 1
    }

    /// From `start` to the last character read, if both are in one piece of text.
    pub fn since(&self, start: usize) -> Place {
        start..self.last.end.max(start + 1)
    }

    fn top(&self) -> &Frame<'a> {
        &self.frames[self.frames.len() - 1]
    }

    /// The unread bytes of the innermost text.
    pub fn rest(&self) -> &'a [u8] {
        &self.source.text.as_bytes()[self.top().rest.clone()]
    }

    /// The first unit of `text` and its length. To flex, each byte is a character.
    fn unit(&self, text: &Place) -> Option<(char, usize)> {
        let byte = *self.source.text.as_bytes()[text.clone()].first()?;
        if byte.is_ascii() || (self.source.dialect == Dialect::Flex && !self.source.latin1) {
            return Some((char::from(byte), 1));
        }
        self.source.text[text.start..].chars().next().map(|c| (c, c.len_utf8()))
    }

    pub fn peek(&self) -> Option<char> {
        self.frames.iter().rev().find_map(|frame| match self.unit(&frame.rest) {
            Some((c, _)) => Some(c),
            None => frame.closes.then_some(')'),
        })
    }

    /// The byte after the next one.
    pub fn second(&self) -> Option<u8> {
        self.after(1)
    }

    /// The byte after so many, in this text or in those that it was pasted into.
    pub fn after(&self, count: usize) -> Option<u8> {
        let bytes = |frame: &Frame<'_>| {
            self.source.text.as_bytes()[frame.rest.clone()]
                .iter()
                .copied()
                .chain(frame.closes.then_some(b')'))
        };
        self.frames.iter().rev().flat_map(bytes).nth(count)
    }

    /// Leaves the definitions that are used up. Those stay until now, so that a cycle shows.
    pub fn settle(&mut self) {
        while self.in_definition() && self.top().rest.is_empty() && !self.top().closes {
            self.frames.pop();
        }
    }

    pub fn next(&mut self) -> Option<char> {
        self.settle();
        let unit = self.unit(&self.top().rest);
        let frame = self.frames.last_mut()?;
        let Some((c, length)) = unit else {
            return std::mem::take(&mut frame.closes).then_some(')');
        };
        self.last = frame.rest.start..frame.rest.start + length;
        frame.rest.start += length;
        Some(c)
    }

    pub fn eat(&mut self, c: char) -> bool {
        self.peek() == Some(c) && self.next().is_some()
    }

    pub fn eat_str(&mut self, text: &str) -> bool {
        self.settle();
        let found = self.rest().starts_with(text.as_bytes());
        if found {
            self.skip(text.len());
        }
        found
    }

    /// Passes over bytes of [`Reader::rest`].
    pub fn skip(&mut self, bytes: usize) {
        if let Some(frame) = self.frames.last_mut() {
            frame.rest.start += bytes;
            self.last = frame.rest.start.saturating_sub(1)..frame.rest.start;
        }
    }

    /// Reads up to `most` digits.
    pub fn number(&mut self, radix: u32, most: usize) -> Option<u32> {
        let digits = self.rest().iter().take(most).map_while(|&byte| char::from(byte).to_digit(radix));
        let (count, value) = digits.fold((0, 0u32), |(count, value), digit| {
            (count + 1, value.saturating_mul(radix).saturating_add(digit))
        });
        self.skip(count);
        (count > 0).then_some(value)
    }

    /// The name, if `{name}` comes next.
    pub fn reference(&self) -> Option<&'a str> {
        let rest = self.rest().strip_prefix(b"{")?;
        let length = name_length(rest);
        let start = self.offset() + 1;
        (length > 0 && rest.get(length) == Some(&b'}')).then(|| &self.source.text[start..start + length])
    }

    /// Finds the body of the definition that [`Reader::reference`] named, and passes the reference.
    pub fn resolve(&mut self, name: &str, definitions: &BTreeMap<String, Place>) -> Parsed<Place> {
        let start = self.offset();
        self.skip(name.len() + 2);
        let place = self.since(start);
        let Some(body) = definitions.get(name) else {
            let error =
                Diagnostic::error("unknown_definition", place, format!("`{}` is not defined", brief(name)));
            let error = error.help("define it above the first `%%`, or quote the braces to match them");
            return Err(error.suggest(name, definitions.keys().map(String::as_str)).into());
        };
        if let Some(first) = self.frames.iter().position(|frame| frame.name == name) {
            let names: Vec<&str> =
                self.frames[first..].iter().map(|frame| frame.name).chain([name]).collect();
            let message =
                format!("definitions refer to each other in a cycle: {}", brief(&names.join(" -> ")));
            let help = "a pattern cannot be recursive: use a repeat, or modes with `push` and `pop`";
            return Err(Diagnostic::error("definition_cycle", place, message).help(help).into());
        }
        if self.frames.len() > NESTING {
            return Err(too_deep(place));
        }
        Ok(body.clone())
    }

    pub fn paste(&mut self, name: &'a str, body: Place, closes: bool) {
        self.frames.push(Frame { name, rest: body, closes });
    }

    /// Says, in a `.lex` file, that some text likely means something other than was meant.
    pub fn warn(&mut self, code: &'static str, place: Place, message: &str, help: &str) {
        // More than these in one rule would tell nothing new.
        const MOST: usize = 4;
        if self.source.dialect == Dialect::Lex && self.warnings.len() < MOST {
            self.warnings.push(Diagnostic::warning(code, place, message).help(help));
        }
    }

    /// An error that runs from `start` to the last character read.
    pub fn error(&self, start: usize, message: impl Into<String>, help: &str) -> Box<Diagnostic> {
        Diagnostic::error("pattern", self.since(start), message).help(help).into()
    }
}

/// The length of the name of a definition or a mode at the start of `text`.
pub fn name_length(text: &[u8]) -> usize {
    match text.first() {
        Some(b'A'..=b'Z' | b'a'..=b'z' | b'_') => text
            .iter()
            .take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'-')
            .count(),
        _ => 0,
    }
}

pub(super) fn too_deep(place: Place) -> Box<Diagnostic> {
    Diagnostic::error("limit", place, format!("this pattern nests deeper than the limit of {NESTING} levels"))
        .help("this limit is fixed: remove groups that change nothing, or split the rule")
        .into()
}
