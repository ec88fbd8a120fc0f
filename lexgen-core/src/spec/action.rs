//! What follows a rule's pattern.

use super::{c, rust, Parser, Variant};
use crate::diagnostic::{brief, Diagnostic, Place};
use crate::grammar::{Action, Effect, ModeChange};

type Parsed<T> = Result<T, Box<Diagnostic>>;

const CODE: Action = Action { effect: Effect::Code, change: None, runs_code: true };

fn syntax<T>(place: Place, message: &str, help: &str) -> Parsed<T> {
    Err(Diagnostic::error("syntax", place, message).help(help).into())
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
            self.spec.grammar.add_action(if is_empty { Action::SKIP } else { CODE });
            return place;
        }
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
            self.cursor.pass("%}").then(|| (start + 2, self.cursor.at - 2))
        } else {
            c::action_end(self.source.text.as_bytes(), start).map(|end| (start, end))
        };
        let Some((start, end)) = end else {
            self.cursor.at = self.source.text.len();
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
        if self.block()? {
            return Ok(CODE);
        }
        if self.cursor.at_line_end() || [";", "//", "/*"].iter().any(|next| self.cursor.sees(next)) {
            return Ok(Action::SKIP);
        }
        syntax(
            self.cursor.at..self.cursor.line_end(),
            "expected an action",
            "write `=> Name`, `=> skip`, `{ statements }` or `|`; a blank ends the pattern unless it is quoted",
        )
    }

    /// Reads the action's `{ … }`, if one comes next.
    fn block(&mut self) -> Parsed<bool> {
        self.cursor.blanks();
        let start = self.cursor.at;
        if !self.cursor.sees("{") {
            return Ok(false);
        }
        let Some(end) = rust::group_end(&self.source.text, start) else {
            return syntax(
                self.cursor.here(),
                "this block never ends",
                "close its braces, quotes and comments",
            );
        };
        self.cursor.at = end;
        self.spec.bindings.blocks.insert(self.spec.grammar.actions.len(), start..end);
        Ok(true)
    }

    fn arrow(&mut self) -> Parsed<Action> {
        self.cursor.blanks();
        let word = self.cursor.word();
        if let Some(change) = self.mode_change(&word)? {
            return Ok(Action { change: Some(change), ..Action::SKIP });
        }
        let (effect, runs_code) = match self.text(&word) {
            "" => {
                return syntax(
                    self.cursor.here(),
                    "expected a name after `=>`",
                    "write a variant's name, or `skip`",
                )
            }
            "more" => (Effect::More, false),
            "skip" => (Effect::Skip, self.block()?),
            name => (Effect::Token(name.to_owned()), self.variant(word, false)? | self.block()?),
        };
        self.cursor.blanks();
        if !self.cursor.eat(",") {
            return Ok(Action { effect, change: None, runs_code });
        }
        self.cursor.blanks();
        let word = self.cursor.word();
        match self.mode_change(&word)? {
            None => syntax(
                word,
                "expected a change of mode after the comma",
                "write `begin(MODE)`, `push(MODE)` or `pop`",
            ),
            change => Ok(Action { effect, change, runs_code }),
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

    /// Reads the `(Type)` that may follow a variant's name, and says whether the variant has a field.
    pub(super) fn variant(&mut self, name: Place, declared: bool) -> Parsed<bool> {
        let mut field = None;
        self.cursor.blanks();
        if self.cursor.sees("(") {
            let start = self.cursor.at;
            let Some(end) = rust::group_end(&self.source.text[..self.cursor.line_end()], start) else {
                return syntax(
                    self.cursor.here(),
                    "this type has no closing `)`",
                    "write `Name(Type)` on one line",
                );
            };
            (self.cursor.at, field) = (end, Some(start + 1..end - 1));
        }
        let text = self.text(&name);
        let Some(&number) = self.variant_numbers.get(text) else {
            if !rust::is_identifier(text) {
                let message = format!("`{}` cannot name a variant", brief(text));
                return syntax(name, &message, "use a Rust identifier that is not a keyword");
            }
            let has_field = field.is_some();
            self.variant_numbers.insert(text, self.spec.bindings.variants.len());
            self.spec.bindings.variants.push(Variant { name, field, declared });
            return Ok(has_field);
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
        Ok(first.field.is_some())
    }
}
