//! `%option` lines.

use super::{Parser, Piece};
use crate::diagnostic::{brief, Diagnostic, Place, WARNINGS};
use crate::limits::Limits;

/// lexgen's own options. Those with `=` take a value.
const OWN: &str = "name= error= extras= runtime= derive= allow= max-states= bytes stream emit small simd \
    long_errors long-errors eof-chain eof_chain fail kinds lines incremental snapshot";

/// The options of flex 2.6.4. Most are about C, and change nothing here.
const FLEX: &str = "7bit 8bit align always-interactive ansi-definitions ansi-prototypes array backup batch \
    bison-bridge bison-locations c++ caseful case-sensitive caseless case-insensitive debug default ecs fast full \
    input interactive lex-compat line main meta-ecs never-interactive perf-report pointer posix-compat read \
    reentrant reject stack stdinit stdout tables-verify unistd unput verbose warn yylineno yymore yywrap \
    yy_push_state yy_pop_state yy_top_state yy_scan_buffer yy_scan_bytes yy_scan_string yyalloc yyrealloc yyfree \
    yyget_debug yyset_debug yyget_extra yyset_extra yyget_leng yyget_text yyget_lineno yyset_lineno yyget_column \
    yyset_column yyget_in yyset_in yyget_out yyset_out yyget_lval yyset_lval yyget_lloc yyset_lloc \
    extra-type= outfile= prefix= yyclass= header= header-file= tables-file=";

/// The options of a dialect. Those with `=` take a value.
pub fn option_names(flex: bool) -> impl Iterator<Item = &'static str> {
    (if flex { "max-states= allow=" } else { OWN }).split(' ').chain(FLEX.split(' '))
}

impl Parser<'_> {
    pub(super) fn options(&mut self, start: usize) {
        loop {
            self.cursor.take_while(|byte| matches!(byte, b' ' | b'\t' | b','));
            let name = self.cursor.take_while(|byte| byte.is_ascii_alphanumeric() || b"_-+".contains(&byte));
            if name.is_empty() || self.errors > super::MOST_ERRORS {
                break;
            }
            if let Err(error) = self.option_value().and_then(|value| self.option(name, value)) {
                self.quirk(*error);
            }
        }
        self.spec.outline.push(Piece::Options(start..self.cursor.at));
        self.end_line("the options");
    }

    fn option_value(&mut self) -> Result<Option<Place>, Box<Diagnostic>> {
        self.cursor.blanks();
        let start = self.cursor.at;
        if !self.cursor.eat("=") {
            return Ok(None);
        }
        self.cursor.blanks();
        let quoted = self.cursor.eat("\"");
        let value =
            self.cursor.take_while(|byte| byte != b'\n' && if quoted { byte != b'"' } else { byte > b' ' });
        if if quoted { !self.cursor.eat("\"") } else { value.is_empty() } {
            let error = Diagnostic::error("option", start..self.cursor.at, "this value is incomplete");
            return Err(error.help("write it between double quotes").into());
        }
        Ok(Some(value))
    }

    fn option(&mut self, place: Place, value: Option<Place>) -> Result<(), Box<Diagnostic>> {
        let written = self.text(&place).to_ascii_lowercase();
        let (mut name, mut on) = (written.as_str(), true);
        while let Some(rest) = name.strip_prefix("no") {
            (name, on) = (rest, !on);
        }
        let known = || option_names(self.flex);
        let fail = |message: String| Diagnostic::error("option", place.clone(), message);
        let Some(entry) = known().find(|entry| entry.trim_end_matches('=') == name) else {
            let prefix = if on { "" } else { "no" };
            let names: Vec<String> =
                known().map(|entry| format!("{prefix}{}", entry.trim_end_matches('='))).collect();
            let error = fail(format!("`{}` is not an option", brief(&written)));
            return Err(error.suggest(&written, names.iter().map(String::as_str)).into());
        };
        match (entry.ends_with('='), value) {
            (true, Some(value)) => return self.valued_option(name, value),
            (true, None) => {
                return Err(fail(format!("`{name}` needs a value"))
                    .help(format!("write `{name}=\"…\"`"))
                    .into())
            }
            (false, Some(_)) => {
                return Err(fail(format!("`{name}` takes no value"))
                    .help(format!("write `{name}` or `no{name}`"))
                    .into())
            }
            (false, None) => {}
        }
        if name == "stream" || name == "incremental" {
            self.spec.bindings.stream = place;
        }
        let (options, scope) = (&mut self.spec.grammar.options, &mut self.spec.scope);
        match name {
            "caseless" | "case-insensitive" => scope.caseless = on,
            "caseful" | "case-sensitive" => scope.caseless = !on,
            "posix-compat" => scope.posix_compat = on,
            "lex-compat" => scope.lex_compat = on,
            "bytes" => (scope.bytes, options.bytes) = (on, on),
            _ => options.flag(&name.replace('-', "_")).into_iter().for_each(|flag| *flag = on),
        }
        Ok(())
    }

    fn valued_option(&mut self, name: &str, value: Place) -> Result<(), Box<Diagnostic>> {
        let text = self.text(&value);
        let list = text.split([',', ' ']).filter(|item| !item.is_empty());
        let place_of = |item: &str| {
            let start = value.start + (item.as_ptr() as usize - text.as_ptr() as usize);
            start..start + item.len()
        };
        let bindings = &mut self.spec.bindings;
        match name {
            "name" => bindings.name = Some(value),
            "error" => bindings.error = Some(value),
            "extras" => bindings.extras = Some(value),
            "runtime" => bindings.runtime = Some(value),
            "derive" => bindings.derives.extend(list.map(place_of)),
            "allow" => {
                for item in list {
                    if !WARNINGS.contains(&item) {
                        let error = Diagnostic::error(
                            "option",
                            place_of(item),
                            format!("`{}` is not a warning", brief(item)),
                        );
                        return Err(error.help(format!("the warnings are {}", WARNINGS.join(", "))).into());
                    }
                    self.spec.grammar.options.allow.push(item.to_owned());
                }
            }
            "max-states" => {
                let states = text
                    .replace('_', "")
                    .parse()
                    .ok()
                    .filter(|states| (1..=Limits::MOST_STATES).contains(states));
                let message = format!("`max-states` takes a number from 1 to {}", Limits::MOST_STATES);
                self.spec.scope.limits.states =
                    states.ok_or_else(|| Diagnostic::error("option", value, message))?;
                self.spec.grammar.options.limits = self.spec.scope.limits;
            }
            _ => {}
        }
        Ok(())
    }
}
