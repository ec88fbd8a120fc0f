//! The first section: definitions, modes, options and code.

use super::{rust, Parser, Piece};
use crate::diagnostic::{brief, Diagnostic, Place};
use crate::grammar::{Mode, INITIAL};
use crate::limits::MODES;

impl Parser<'_> {
    /// Reads up to the first `%%`, and says whether there was one.
    pub(super) fn definitions(&mut self) -> bool {
        while self.goes_on() {
            let start = self.cursor.at;
            let indented = self.cursor.blanks();
            if self.cursor.at_line_end() {
                self.cursor.take_line();
                self.spec.outline.push(Piece::Blank);
            } else if self.flex && (indented || self.cursor.sees("#")) {
                self.spec.outline.push(Piece::Text(start..self.cursor.take_line().end));
            } else if self.comment() {
                self.spec.outline.push(Piece::Text(start..self.cursor.at));
                self.cursor.blanks();
                self.cursor.eat("\n");
            } else if self.include(true) {
            } else if self.cursor.eat("%%") {
                self.spec.grammar.modes[0].place = self.cursor.at - 2..self.cursor.at;
                self.cursor.take_line();
                self.spec.outline.push(Piece::Rules);
                return true;
            } else if self.cursor.sees("%") {
                self.directive();
            } else if indented {
                self.indented_code(start);
            } else {
                self.definition();
            }
        }
        if !self.cursor.is_done() {
            return false;
        }
        let end = self.cursor.text.trim_end().len();
        self.syntax(
            end..end,
            "the spec has no rules section",
            "put `%%` on a line of its own before the rules",
        );
        false
    }

    /// As in flex, indented lines are code.
    fn indented_code(&mut self, start: usize) {
        let mut end = self.cursor.take_line().end;
        while matches!(self.cursor.peek(), Some(b' ' | b'\t'))
            && !self.cursor.rest().trim_ascii_start().starts_with(b"%")
        {
            end = self.cursor.take_line().end;
        }
        self.spec.bindings.prologue.push(start..end);
    }

    fn directive(&mut self) {
        let start = self.cursor.at;
        if self.cursor.sees("%{") {
            let code = self.percent_block();
            self.spec.outline.push(Piece::Text(code.clone()));
            return self.spec.bindings.prologue.push(code);
        }
        self.cursor.at += 1;
        let word = self.cursor.name();
        let word = self.text(&word).to_ascii_lowercase();
        match word.as_bytes() {
            b"option" => self.options(start),
            b"top" => self.top(start),
            b"token" if !self.flex => self.tokens(),
            b"label" if !self.flex => self.label(),
            [b's', ..] => self.modes(false),
            [b'x', ..] => self.modes(true),
            // lex's table sizes, and flex's choice of type for `yytext`.
            b"pointer"
            | b"array"
            | [b'a' | b'c' | b'e' | b'k' | b'n' | b'o' | b'p' | b'r', b'0'..=b'9', ..]
            | [b'a' | b'c' | b'e' | b'k' | b'n' | b'o' | b'p' | b'r'] => {
                self.spec.outline.push(Piece::Text(start..self.cursor.take_line().end));
            }
            _ => {
                let error = Diagnostic::error(
                    "syntax",
                    start..self.cursor.at,
                    format!("`%{}` is not a directive", brief(&word)),
                );
                let error = error.help("the directives are `%option`, `%s`, `%x`, `%token`, `%label`, `%include`, `%top` and `%{`");
                self.report(
                    error.suggest(&format!("%{word}"), ["%option", "%token", "%label", "%include", "%top"]),
                );
                self.cursor.take_line();
            }
        }
    }

    fn top(&mut self, start: usize) {
        self.cursor.blanks();
        let open = self.cursor.at;
        let mut depth = 0;
        let counted = |&byte: &u8| {
            depth += i32::from(byte == b'{') - i32::from(byte == b'}');
            depth == 0
        };
        let end = match self.cursor.sees("{") {
            true if self.flex => self.cursor.rest().iter().position(counted).map(|offset| open + offset + 1),
            true => rust::group_end(self.cursor.text, open),
            false => None,
        };
        let Some(end) = end else {
            self.cursor.at =
                if self.cursor.sees("{") { self.cursor.text.len() } else { self.cursor.line_end() };
            return self.syntax(
                start..open + 1,
                "`%top` needs a block in braces",
                "write `%top{`, the code, and `}`",
            );
        };
        self.cursor.at = end;
        self.spec.outline.push(Piece::Text(open + 1..end - 1));
        self.spec.bindings.tops.push(open + 1..end - 1);
        self.end_line("`%top`");
    }

    fn modes(&mut self, exclusive: bool) {
        let mut modes = Vec::new();
        loop {
            self.cursor.take_while(|byte| matches!(byte, b' ' | b'\t' | b','));
            let place = self.cursor.name();
            if place.is_empty() {
                break;
            }
            modes.extend(self.declare_mode(place));
        }
        if !exclusive {
            self.inclusive.extend(&modes);
        }
        self.spec.outline.push(Piece::Modes { exclusive, modes });
        self.end_line("the names of the modes");
    }

    fn declare_mode(&mut self, place: Place) -> Option<usize> {
        let name = self.text(&place);
        let count = self.spec.grammar.modes.len();
        if count == MODES {
            let error =
                Diagnostic::error("limit", place, format!("there are more modes than the limit of {MODES}"));
            self.report(error.help("this limit is fixed: keep such state in the extras"));
            self.cursor.at = self.cursor.line_end();
            return None;
        }
        if self.mode_numbers.contains_key(name) {
            let error =
                Diagnostic::error("duplicate", place, format!("mode `{}` is declared twice", brief(name)));
            self.quirk(error.help(if name == INITIAL { "`INITIAL` is always there" } else { "remove one" }));
            return None;
        }
        if !self.flex && (!rust::is_name(name) || name == "Initial") {
            let message = format!("`{}` cannot name a mode", brief(name));
            self.syntax(place.clone(), &message, "it becomes a variant of a Rust enum, beside `Initial`");
        }
        self.mode_numbers.insert(name, count);
        self.spec.grammar.modes.push(Mode::new(name, place));
        Some(count)
    }

    fn tokens(&mut self) {
        loop {
            self.cursor.take_while(|byte| matches!(byte, b' ' | b'\t' | b','));
            let name = self.cursor.word();
            if name.is_empty() {
                return self.end_line("the names of the tokens");
            }
            if let Err(error) = self.variant(name, true) {
                self.report(*error);
                self.cursor.at = self.cursor.line_end();
            }
        }
    }

    fn label(&mut self) {
        self.cursor.blanks();
        let name = self.cursor.word();
        match self.string() {
            Ok(text) => self.labels.push((name, text)),
            Err(error) => {
                self.report(error.help("write `%label Int \"a number\"`"));
                self.cursor.at = self.cursor.line_end();
            }
        }
        self.end_line("the label");
    }

    fn definition(&mut self) {
        let name = self.cursor.name();
        // To flex, a form feed is part of the pattern.
        let blanks: &[char] = if self.flex { &[' ', '\t', '\r'] } else { &[' ', '\t', '\r', '\x0c'] };
        self.cursor.take_while(|byte| blanks.contains(&byte.into()));
        let mut body = self.cursor.at..self.cursor.line_end();
        if !self.flex {
            body.end = body.start + comment_start(self.text(&body).as_bytes());
        }
        body.end = body.start + self.text(&body).trim_end_matches(blanks).len();
        // The blank of a closing `\ ` is part of the pattern, though flex loses it.
        let escapes = self.text(&body).bytes().rev().take_while(|&byte| byte == b'\\').count();
        if !self.flex && escapes % 2 == 1 && body.end < self.cursor.line_end() {
            body.end += 1;
        }
        let text = self.text(&name);
        if name.is_empty() || body.is_empty() || (!self.flex && self.text(&body).starts_with("=> ")) {
            let line = name.start..self.cursor.take_line().end;
            self.note_foreign(&line);
            let help =
                "a definition is a name and a pattern; rules go after `%%`, and code between `%{` and `%}`";
            return self.syntax(line, "expected a definition", help);
        }
        self.cursor.at = body.end;
        self.end_line("the definition");
        if let Some(first) = self.spec.scope.definitions.get(text) {
            let error = Diagnostic::error("duplicate", name, format!("`{}` is defined twice", brief(text)));
            return self
                .report(error.related(first.clone(), "first defined as this").help("rename or remove one"));
        }
        self.spec.scope.definitions.insert(text.to_owned(), body);
        self.spec.outline.push(Piece::Definition(text.to_owned()));
        self.spec.definition_names.push(name);
    }
}

/// Where a comment starts after the pattern on a line, or else the length of the line.
fn comment_start(line: &[u8]) -> usize {
    let (mut at, mut depth, mut close) = (0, 0, None);
    while at < line.len() {
        match (close, &line[at..]) {
            (_, [b'\\', ..]) => at += 1,
            (Some(b']'), [b'[', b':', rest @ ..]) => {
                let name =
                    rest.iter().take_while(|byte| byte.is_ascii_alphabetic() || **byte == b'^').count();
                at += if rest[name..].starts_with(b":]") { name + 3 } else { 0 };
            }
            (Some(end), [byte, ..]) if *byte == end => close = None,
            (Some(_), _) => {}
            (None, [b'"', ..]) => close = Some(b'"'),
            (None, [b'[', rest @ ..]) => {
                close = Some(b']');
                at += if rest.starts_with(b"^]") { 2 } else { usize::from(rest.starts_with(b"]")) };
            }
            (None, [b'(', ..]) => depth += 1,
            (None, [b')', ..]) => depth -= 1,
            (None, [b' ' | b'\t', b'/', b'/' | b'*', ..]) if depth <= 0 => return at,
            (None, _) => {}
        }
        at += 1;
    }
    line.len()
}
