//! What follows a rule's pattern.

use super::{c, rust, Parser, Variant};
use crate::diagnostic::{brief, Diagnostic, Place};
use crate::grammar::{Action, Effect, ModeChange};

type Parsed<T> = Result<T, Box<Diagnostic>>;

fn syntax<T>(place: Place, message: &str, help: &str) -> Parsed<T> {
    Err(Diagnostic::error("syntax", place, message).help(help).into())
}

fn is_string(text: &[u8]) -> bool {
    matches!(text.trim_ascii_start(), [b'"', ..] | [b'r', b'"', ..] | [b'r', b'#', b'"' | b'#', ..])
}

impl Parser<'_> {
    /// Reads an action to the end of its last line, adds it to the grammar, and returns its place.
    pub(super) fn action(&mut self) -> Place {
        let start = self.cursor.at;
        if self.flex {
            let place = self.c_action();
            let (tokens, _) = c::tokens(self.text(&place));
            self.spec.grammar.options.reject |= tokens.contains(&"REJECT");
            let is_empty = tokens.iter().all(|token| matches!(*token, "{" | "}" | ";"));
            let code = Action { code: Some(tokens.join(" ")), ..Action::new(Effect::Code) };
            self.spec.grammar.add_action(if is_empty { Action::SKIP } else { code });
            return place;
        }
        self.spec.bindings.places.insert(self.spec.grammar.actions.len(), self.cursor.here());
        let action = self.rust_action();
        let place = start..self.cursor.at;
        let action = match action {
            Ok(action) => {
                self.cursor.blanks();
                self.cursor.eat(";");
                self.end_line("the action");
                action
            }
            Err(error) => {
                self.report(*error);
                self.recover();
                Action::SKIP
            }
        };
        self.spec.grammar.add_action(action);
        place
    }

    /// Reads C to the end of its last line, and returns it less any `%{ %}`.
    pub(super) fn c_action(&mut self) -> Place {
        let start = self.cursor.at;
        let end = if self.cursor.eat("%{") {
            c::percent_end(self.cursor.text.as_bytes(), start + 2, self.flex)
                .inspect(|end| self.cursor.at = end + 2)
                .map(|end| (start + 2, end))
        } else {
            c::action_end(self.cursor.text.as_bytes(), start).map(|end| (start, end))
        };
        let Some((start, end)) = end else {
            self.cursor.at = self.cursor.text.len();
            self.syntax(start..start + 1, "this action never ends", "close its braces and comments");
            return start..start;
        };
        self.cursor.at = self.cursor.at.max(end);
        self.cursor.take_line();
        start..end
    }

    fn rust_action(&mut self) -> Parsed<Action> {
        if self.cursor.eat("=>") {
            return self.arrow();
        }
        if let code @ Some(_) = self.block()? {
            return Ok(Action { code, ..Action::new(Effect::Code) });
        }
        if self.cursor.at_line_end() || [";", "//", "/*"].iter().any(|next| self.cursor.sees(next)) {
            return Ok(Action::SKIP);
        }
        if self.cursor.text[..self.cursor.at].trim_end().ends_with("=>") {
            let arrow = self.cursor.text[..self.cursor.at].trim_end().len() - 2;
            return syntax(
                arrow..arrow + 2,
                "this `=>` is read as part of the pattern",
                "put a blank before it, since only a blank ends a pattern",
            );
        }
        syntax(
            self.cursor.at..self.cursor.line_end(),
            "expected an action",
            "write `=> Name`, `=> skip`, `{ statements }` or `|`; a blank ends the pattern unless it is quoted",
        )
    }

    /// Reads the action's `{ … }`, if one comes next, and returns its words.
    fn block(&mut self) -> Parsed<Option<String>> {
        self.cursor.blanks();
        let start = self.cursor.at;
        if !self.cursor.sees("{") {
            return Ok(None);
        }
        let Some(end) = rust::group_end(self.cursor.text, start) else {
            return syntax(
                self.cursor.here(),
                "this block never ends",
                "close its braces, quotes and comments",
            );
        };
        self.cursor.at = end;
        self.spec.bindings.blocks.insert(self.spec.grammar.actions.len(), start..end);
        Ok(Some(rust::words(self.text(&(start..end))).join(" ")))
    }

    fn arrow(&mut self) -> Parsed<Action> {
        self.cursor.blanks();
        let word = self.cursor.word();
        if let Some(change) = self.mode_change(&word)? {
            return Ok(Action { change: Some(change), code: self.block()?, ..Action::SKIP });
        }
        let mut action = match self.text(&word) {
            "" => {
                return syntax(
                    self.cursor.here(),
                    "expected a name after `=>`",
                    "write a variant's name, or `skip`",
                )
            }
            "more" => Action::new(Effect::More),
            "skip" => Action::SKIP,
            "fail" if self.cursor.rest().strip_prefix(b"(").is_some_and(is_string) => {
                self.cursor.at += 1;
                let message = self.string()?;
                self.cursor.blanks();
                if !self.cursor.eat(")") {
                    return syntax(self.cursor.here(), "expected `)`", "write `fail(\"message\")`");
                }
                Action::new(Effect::Fail(message))
            }
            name => {
                Action { fields: self.variant(word, false)?, ..Action::new(Effect::Token(name.to_owned())) }
            }
        };
        // The block may stand on either side of the change of mode.
        let takes_block = action.effect != Effect::More;
        action.code = if takes_block { self.block()? } else { None };
        self.cursor.blanks();
        if self.cursor.eat(",") {
            self.cursor.blanks();
            let word = self.cursor.word();
            action.change = self.mode_change(&word)?;
            if action.change.is_none() {
                return syntax(
                    word,
                    "expected a change of mode after the comma",
                    "write `begin(MODE)`, `push(MODE)` or `pop`",
                );
            }
            if takes_block && action.code.is_none() {
                action.code = self.block()?;
            }
        }
        Ok(action)
    }

    /// Reads a Rust string literal.
    pub(super) fn string(&mut self) -> Parsed<String> {
        self.cursor.blanks();
        let line = &self.cursor.text[..self.cursor.line_end()];
        let place = rust::tokens(line, self.cursor.at).next().unwrap_or(self.cursor.here());
        match syn::parse_str::<syn::LitStr>(self.text(&place)) {
            Ok(literal) => {
                self.cursor.at = place.end;
                Ok(literal.value())
            }
            Err(_) => syntax(
                place,
                "expected a string",
                "write it on one line, between double quotes, with Rust's escapes",
            ),
        }
    }

    fn mode_change(&mut self, word: &Place) -> Parsed<Option<ModeChange>> {
        let change = match self.text(word) {
            "begin" => ModeChange::Begin,
            "push" => ModeChange::Push,
            "pop" => {
                self.cursor.eat("()");
                return Ok(Some(ModeChange::Pop));
            }
            _ => return Ok(None),
        };
        self.cursor.blanks();
        let opened = self.cursor.eat("(");
        self.cursor.blanks();
        let name = self.cursor.name();
        self.cursor.blanks();
        if !opened || name.is_empty() || !self.cursor.eat(")") {
            return syntax(
                word.start..self.cursor.at,
                "expected a mode in parentheses",
                "write `begin(MODE)` or `push(MODE)`",
            );
        }
        Ok(Some(change(self.find_mode(&name)?)))
    }

    /// Reads the `(Type)` that may follow a variant's name, and returns the variant's fields.
    pub(super) fn variant(&mut self, name: Place, declared: bool) -> Parsed<Option<String>> {
        let mut field = None;
        self.cursor.blanks();
        if self.cursor.sees("(") {
            let start = self.cursor.at;
            let Some(end) = rust::group_end(&self.cursor.text[..self.cursor.line_end()], start) else {
                return syntax(
                    self.cursor.here(),
                    "this type has no closing `)`",
                    "write `Name(Type)` on one line",
                );
            };
            (self.cursor.at, field) = (end, Some(start + 1..end - 1));
        }
        let text = self.text(&name);
        let source = self.source;
        let fields = |field: &Option<Place>| {
            field.as_ref().map(|place| format!("({})", rust::type_text(source.slice(place))))
        };
        let Some(&number) = self.variant_numbers.get(text) else {
            if !rust::is_identifier(text) {
                let message = format!("`{}` cannot name a variant", brief(text));
                return syntax(name, &message, "use a Rust identifier that is not a keyword");
            }
            let own = fields(&field);
            self.variant_numbers.insert(text, self.spec.bindings.variants.len());
            self.spec.bindings.variants.push(Variant { name, field, declared, label: None });
            return Ok(own);
        };
        let first = &self.spec.bindings.variants[number];
        let spelling = |field: &Option<Place>| field.as_ref().map(|place| rust::words(self.text(place)));
        if spelling(&field) != spelling(&first.field) && !(first.declared && field.is_none()) {
            let message = format!("`{}` has a different field here", brief(text));
            let error = Diagnostic::error("variant", name.start..self.cursor.at, message);
            return Err(error
                .related(first.name.clone(), "first named here")
                .help("give it one type, or use two names")
                .into());
        }
        Ok(fields(&first.field))
    }
}
