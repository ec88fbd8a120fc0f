//! A position in a spec's text.

use crate::diagnostic::Place;
use crate::pattern::flex::name_length;

pub(super) struct Cursor<'a> {
    /// The spec's text, up to the end of the file that the cursor is in.
    pub text: &'a str,
    pub at: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, file: &Place) -> Self {
        Cursor { text: &text[..file.end], at: file.start }
    }

    pub fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.at..]
    }

    pub fn peek(&self) -> Option<u8> {
        self.rest().first().copied()
    }

    pub fn is_done(&self) -> bool {
        self.at == self.text.len()
    }

    pub fn at_line_end(&self) -> bool {
        matches!(self.peek(), None | Some(b'\n'))
    }

    /// The place of the next character.
    pub fn here(&self) -> Place {
        self.at..self.at + 1
    }

    pub fn sees(&self, prefix: &str) -> bool {
        self.rest().get(..prefix.len()).is_some_and(|head| head.eq_ignore_ascii_case(prefix.as_bytes()))
    }

    /// Passes `prefix`, in either case, as flex's own scanner does.
    pub fn eat(&mut self, prefix: &str) -> bool {
        let found = self.sees(prefix);
        self.at += if found { prefix.len() } else { 0 };
        found
    }

    /// Goes past the next `close`, or else to the end.
    pub fn pass(&mut self, close: &str) -> bool {
        let found = self.text[self.at..].find(close);
        self.at = found.map_or(self.text.len(), |offset| self.at + offset + close.len());
        found.is_some()
    }

    pub fn take_while(&mut self, test: impl Fn(u8) -> bool) -> Place {
        let start = self.at;
        self.at += self.rest().iter().take_while(|&&byte| test(byte)).count();
        start..self.at
    }

    /// Passes spaces and tabs, and says whether there were any.
    pub fn blanks(&mut self) -> bool {
        !self.take_while(|byte| matches!(byte, b' ' | b'\t' | b'\x0c' | b'\r')).is_empty()
    }

    /// The name of a definition or a mode; empty if none comes next.
    pub fn name(&mut self) -> Place {
        let start = self.at;
        self.at += name_length(self.rest());
        start..self.at
    }

    /// What may be a Rust identifier.
    pub fn word(&mut self) -> Place {
        self.take_while(super::rust::is_word_byte)
    }

    pub fn line_end(&self) -> usize {
        self.at + self.rest().iter().take_while(|&&byte| byte != b'\n').count()
    }

    /// Goes to the next line, and returns the rest of this one less its trailing blanks.
    pub fn take_line(&mut self) -> Place {
        let (start, end) = (self.at, self.line_end());
        self.at = self.text.len().min(end + 1);
        start..start + self.text.as_bytes()[start..end].trim_ascii_end().len()
    }
}
