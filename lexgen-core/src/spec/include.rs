//! `%include`. The files were read with the spec; here the cursor goes into one and comes back.

use super::cursor::Cursor;
use super::Parser;
use crate::diagnostic::{brief, Diagnostic, Place};
use crate::limits::SPEC_BYTES;

/// What one `%include` counts for against the limit on a spec's size, beside its text.
const COST: usize = 64;

impl Parser<'_> {
    /// Whether there is more to read, in this file or in one that includes it.
    pub(super) fn goes_on(&mut self) -> bool {
        while let Some(outer) = self.cursor.is_done().then(|| self.outer.pop()).flatten() {
            self.cursor = outer;
        }
        !self.is_done()
    }

    /// Reads an `%include`, or a `%%` in an included file, if one comes next. Among the definitions it `is_once`.
    pub(super) fn include(&mut self, is_once: bool) -> bool {
        let line = self.cursor.at;
        self.cursor.blanks();
        let start = self.cursor.at;
        if !self.outer.is_empty() && self.cursor.eat("%%") {
            let help = "an included file holds definitions or rules, as the section that includes it does; make it two files";
            self.syntax(start..self.cursor.at, "an included file has no sections", help);
            self.cursor.take_line();
            return true;
        }
        // In the rules, `%include` alone is a pattern.
        let is_named = !self.flex && self.cursor.eat("%include") && self.cursor.blanks();
        if !is_named || !self.cursor.eat("\"") {
            let rest = self.text(&(self.cursor.at..self.cursor.line_end())).trim_end();
            if !is_named
                || rest.is_empty()
                || (!is_once && rest.starts_with(['=', '{', '|', ';', '/', '%']) && !rest.ends_with(".lex"))
            {
                self.cursor.at = line;
                return false;
            }
            let help = format!("write `%include \"{}\"`", brief(rest.trim_matches(['<', '>', '\''])));
            let place = start..self.cursor.take_line().end;
            self.syntax(place, "the path of an `%include` stands in double quotes", &help);
            return true;
        }
        self.cursor.take_while(|byte| byte != b'"' && byte != b'\n');
        if !self.cursor.eat("\"") {
            self.syntax(start..self.cursor.at, "this path has no closing quote", "write `%include \"file\"`");
            return true;
        }
        let place = start..self.cursor.at;
        self.end_line("the path");
        if let Err(error) = self.enter(place, is_once) {
            self.report(*error);
        }
        true
    }

    fn enter(&mut self, place: Place, is_once: bool) -> Result<(), Box<Diagnostic>> {
        let fail = |code: &'static str, message: &str, help: &str| {
            Err(Diagnostic::error(code, place.clone(), message).help(help).into())
        };
        let file = match self.source.includes.get(&place.start) {
            Some(Ok(index)) => &self.source.files[*index],
            Some(Err(why)) => {
                return fail(
                    "include",
                    why,
                    "the path is taken from the folder of the file that has the `%include`",
                )
            }
            None => {
                let help = "read the spec from its file, with `include_lexer!`, `build::generate` or the `lexgen` command";
                return fail(
                    "include",
                    "this spec was given as text, so it has no folder to include a file from",
                    help,
                );
            }
        };
        let open = self.outer.iter().chain([&self.cursor]).map(|cursor| self.source.file(cursor.text.len()));
        let cycle: Vec<&str> =
            open.skip_while(|other| other.place != file.place).map(|other| other.name.as_str()).collect();
        if !cycle.is_empty() {
            let names: Vec<String> =
                cycle.into_iter().chain([file.name.as_str()]).take(8).map(brief).collect();
            return fail(
                "include",
                &format!("files include each other in a cycle: {}", names.join(" -> ")),
                "remove one `%include`",
            );
        }
        self.included += file.place.len() + COST;
        if self.included > SPEC_BYTES {
            // Nothing more is read, or each of the includes that are open would say so again.
            (self.outer, self.cursor.at) = (Vec::new(), self.cursor.text.len());
            let message =
                format!("with this file the spec is larger than the limit of {} MiB", SPEC_BYTES >> 20);
            return fail(
                "limit",
                &message,
                "a file counts each time that it is included; for several modes, use one scope",
            );
        }
        if is_once && !self.libraries.insert(file.place.start) {
            return Ok(());
        }
        let inner = Cursor::new(&self.source.text, &file.place);
        self.outer.push(std::mem::replace(&mut self.cursor, inner));
        Ok(())
    }
}
