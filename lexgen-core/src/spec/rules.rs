//! The second section: rules, their start conditions and scopes.

use super::{c, rust, Conditions, Parser, Piece, RuleText};
use crate::diagnostic::{brief, Diagnostic, Place};
use crate::grammar::{Action, Effect, Rule};
use crate::pattern::flex::name_length;

const UNMATCHED: &str = "<<UNMATCHED>>";

/// What the rules read so far leave open.
#[derive(Default)]
struct Section {
    /// Each scope's brace, and its modes together with those of the scopes around it.
    scopes: Vec<(Place, Conditions)>,
    /// A `<A>` that is waiting for its rule or its brace.
    conditions: Option<(Place, Conditions)>,
    /// A `|` that is waiting for its action.
    bar: Option<Place>,
    /// The place and the action of the `<<EOF>>` rule that names no mode.
    default_eof: Option<(Place, usize)>,
    /// The modes and the action of each `<<UNMATCHED>>` rule that does not list its modes.
    fallbacks: Vec<(Vec<usize>, usize)>,
}

impl Parser<'_> {
    pub(super) fn rules(&mut self) {
        if self.flex {
            self.flex_prologue();
        }
        let mut section = Section::default();
        while self.goes_on() {
            if self.include(false) {
                continue;
            }
            if self.cursor.eat("%%") {
                self.cursor.take_line();
                let rest = self.cursor.at..self.cursor.text.len();
                self.spec.bindings.epilogue = Some(rest);
                break;
            }
            self.rules_line(&mut section);
        }
        // A rule that passes the limit says so itself, but a scope does not.
        if self.spec.scope.is_exhausted() && self.diagnostics.iter().all(|each| each.code != "limit") {
            let error =
                Diagnostic::error("limit", self.cursor.here(), "the rules so far are in too many modes");
            return self.report(error.help(self.spec.scope.limits.help()));
        }
        if self.is_done() && !self.cursor.is_done() {
            return;
        }
        if let Some((brace, _)) = section.scopes.pop() {
            self.syntax(brace, "this scope never ends", "close it with `}` on a line of its own");
        }
        if let Some((place, _)) = section.conditions {
            self.syntax(place, "no rule follows these modes", "add a pattern, or a scope in braces");
        }
        if let Some(bar) = section.bar {
            self.quirk(
                Diagnostic::error("syntax", bar, "no rule follows this `|`").help("give this rule an action"),
            );
            self.spec.grammar.add_action(Action::new(Effect::Code));
        }
        for (modes, action) in section.fallbacks {
            for mode in modes {
                self.spec.grammar.modes[mode].unmatched.get_or_insert(action);
            }
        }
        if let Some((_, action)) = section.default_eof {
            self.spec.grammar.modes.iter_mut().for_each(|mode| mode.eof = mode.eof.or(Some(action)));
        }
    }

    /// Before flex's first rule, indented lines and `%{ %}` are code.
    fn flex_prologue(&mut self) {
        let (start, mut depth) = (self.cursor.at, 0);
        while let Some(byte) = self.cursor.peek() {
            if self.cursor.sees("%{") {
                depth += 1;
            } else if self.cursor.sees("%}") {
                depth -= 1;
            } else if depth <= 0 && !matches!(byte, b' ' | b'\t' | b'\n') {
                break;
            }
            self.cursor.take_line();
        }
        self.spec.outline.push(Piece::Text(start..self.cursor.at));
    }

    fn rules_line(&mut self, section: &mut Section) {
        let start = self.cursor.at;
        // To flex, a form feed starts a pattern.
        let indented = if self.flex {
            !self.cursor.take_while(|byte| b" \t\r".contains(&byte)).is_empty()
        } else {
            self.cursor.blanks()
        };
        if self.cursor.at_line_end() {
            self.cursor.take_line();
            return self.spec.outline.push(Piece::Blank);
        }
        if self.cursor.sees("%{") {
            return self.stray_code();
        }
        if self.flex && indented && self.cursor.sees("/*") {
            return self.ignored_text();
        }
        if self.comment() {
            return self.spec.outline.push(Piece::Text(start..self.cursor.at));
        }
        if self.cursor.sees("<")
            && !self.cursor.sees("<<EOF>>")
            && (self.flex || !self.cursor.sees(UNMATCHED))
            && section.conditions.is_none()
        {
            let open = self.cursor.at;
            let Some(conditions) = self.conditions() else { return self.recover() };
            section.conditions = Some((open..self.cursor.at, conditions));
            let spaced = self.cursor.blanks();
            if self.flex && (spaced || self.cursor.at_line_end()) {
                return self.ignored_text();
            }
            if self.cursor.at_line_end() || self.comment() {
                return;
            }
        }
        let (place, conditions) = section.conditions.take().unwrap_or_default();
        let mut all = section.scopes.last().map(|(_, outer)| outer.clone()).unwrap_or_default();
        all.all |= conditions.all;
        all.modes.extend(&conditions.modes);
        all.modes.sort_unstable();
        all.modes.dedup();
        self.spec.scope.spent += all.modes.len() / 4;

        let after_brace = self.cursor.rest().get(1..).unwrap_or_default();
        let name = name_length(after_brace);
        let brace = self.cursor.here();
        if self.cursor.sees("{") && (name == 0 || after_brace.get(name) != Some(&b'}')) {
            if !self.flex && place.is_empty() {
                self.syntax(
                    brace,
                    "this block follows no pattern",
                    "an action starts on the line of its pattern",
                );
                return self.recover();
            }
            self.cursor.at += 1;
            section.scopes.push((brace, all));
            self.spec.outline.push(Piece::Open(conditions));
            self.after_brace();
        } else if self.cursor.eat("}") {
            if section.scopes.pop().is_none() {
                self.syntax(brace, "this `}` closes no scope", "remove it, or quote it to match it");
            }
            self.spec.outline.push(Piece::Close);
            self.after_brace();
        } else {
            self.rule(section, conditions, all);
        }
    }

    fn after_brace(&mut self) {
        if (self.cursor.blanks() && self.flex) || self.cursor.at_line_end() {
            self.ignored_text();
        }
    }

    /// Text that flex reads as it would an action, and then has no use for.
    fn ignored_text(&mut self) {
        let text = self.c_action();
        self.spec.outline.extend((!text.is_empty()).then_some(Piece::Text(text)));
    }

    fn stray_code(&mut self) {
        let open = self.cursor.at..self.cursor.at + 2;
        let code = self.c_action();
        self.note_foreign(&code);
        if !self.flex {
            self.syntax(open, "code cannot stand between rules", "move it above the first `%%`");
        }
        self.spec.outline.push(Piece::Text(code));
    }

    /// Reads `<A,B>` or `<*>`.
    fn conditions(&mut self) -> Option<Conditions> {
        let open = self.cursor.at;
        let mut conditions = Conditions::default();
        self.cursor.at += 1;
        loop {
            self.cursor.take_while(|byte| byte.is_ascii_whitespace());
            let name = self.cursor.name();
            if !name.is_empty() {
                match self.find_mode(&name) {
                    Ok(mode) => conditions.modes.push(mode),
                    Err(error) => self.quirk(*error),
                }
            } else if self.cursor.eat("*") {
                conditions.all = true;
            } else {
                break;
            }
            self.cursor.take_while(|byte| byte.is_ascii_whitespace());
            if self.cursor.eat(">") {
                self.named_modes.extend(&conditions.modes);
                return Some(conditions);
            }
            if !self.cursor.eat(",") {
                break;
            }
        }
        self.cursor.at = open;
        self.syntax(
            open..open + 1,
            "this `<` starts no list of modes",
            "write `<A,B>`, or quote `<` to match it",
        );
        None
    }

    pub(super) fn find_mode(&mut self, place: &Place) -> Result<usize, Box<Diagnostic>> {
        self.spec.mode_uses.push(place.clone());
        let name = self.text(place);
        self.mode_numbers.get(name).copied().ok_or_else(|| {
            let error = Diagnostic::error(
                "unknown_mode",
                place.clone(),
                format!("mode `{}` is not declared", brief(name)),
            );
            let error = error.help(format!("declare it above the first `%%` with `%x {}`", brief(name)));
            error.suggest(name, self.spec.grammar.modes.iter().map(|mode| mode.name.as_str())).into()
        })
    }

    /// Reads a rule. `all` is its own `conditions` together with those of its scopes.
    fn rule(&mut self, section: &mut Section, conditions: Conditions, all: Conditions) {
        let start = self.cursor.at;
        let action = self.spec.grammar.actions.len();
        let mut rule = None;
        if self.cursor.eat("<<EOF>>") {
            self.eof_rule(section, start..self.cursor.at, all, action);
        } else if !self.flex && self.cursor.eat(UNMATCHED) {
            self.unmatched_rule(section, start..self.cursor.at, all, action);
        } else {
            let parsed = self.spec.scope.parse(self.source, start..self.cursor.text.len());
            self.diagnostics.append(&mut self.spec.scope.warnings);
            let (pattern, end) = match parsed {
                Ok(parsed) => parsed,
                Err(error) => {
                    self.cursor.at = if (start..self.cursor.line_end()).contains(&error.place.start) {
                        error.place.start
                    } else {
                        start
                    };
                    self.report(*error);
                    return self.recover();
                }
            };
            self.cursor.at = end;
            let modes = self.modes_of(all);
            self.groups.extend(
                (!pattern.groups.is_empty()).then_some((self.spec.grammar.rules.len(), pattern.groups)),
            );
            rule = Some(self.spec.grammar.rules.len());
            let (place, text) = (start..end, brief(self.text(&(start..end))));
            self.spec.grammar.rules.push(Rule {
                pattern: pattern.head,
                context: pattern.context,
                modes,
                action,
                priority: None,
                text,
                place,
            });
        }
        let pattern = start..self.cursor.at;
        self.cursor.blanks();
        let first = self.cursor.here();
        let continues = self.cursor.eat("|");
        let body = if continues && self.flex {
            self.cursor.take_line()
        } else if continues {
            self.end_line("`|`");
            first.clone()
        } else {
            self.action()
        };
        self.check_glued(&pattern, &body);
        section.bar = continues.then_some(first);
        self.spec.outline.push(Piece::Rule(RuleText { conditions, pattern, rule, action, body, continues }));
    }

    /// `[0-9]+=>Int` is all pattern, and a rule with no action skips its text.
    fn check_glued(&mut self, pattern: &Place, body: &Place) {
        let glued = self
            .text(pattern)
            .rsplit_once("=>")
            .filter(|(before, after)| !before.is_empty() && after.starts_with(char::is_alphabetic));
        if let Some((before, after)) =
            glued.filter(|(_, after)| !self.flex && body.is_empty() && !after.contains(['"', ']']))
        {
            let warning = Diagnostic::warning(
                "missing_action",
                pattern.clone(),
                "this `=>` is part of the pattern, so the rule has no action and skips its text",
            );
            self.report(warning.help(format!(
                "put a blank before it: `{} => {}`",
                brief(before),
                brief(after)
            )));
        }
    }

    /// The modes of a rule with these conditions.
    fn modes_of(&mut self, conditions: Conditions) -> Vec<usize> {
        let modes: Vec<usize> = match conditions {
            Conditions { all: true, .. } => (0..self.spec.grammar.modes.len()).collect(),
            Conditions { modes, .. } if modes.is_empty() => self.inclusive.clone(),
            Conditions { modes, .. } => modes,
        };
        self.spec.scope.spent += modes.len() / 4;
        modes
    }

    /// A rule that lists its modes comes before one that does not, wherever it stands.
    fn unmatched_rule(&mut self, section: &mut Section, place: Place, conditions: Conditions, action: usize) {
        let is_listed = !conditions.all && !conditions.modes.is_empty();
        let (own, modes) = (self.modes_of(conditions), &mut self.spec.grammar.modes);
        let mut is_shadowed =
            section.fallbacks.iter().any(|(earlier, _)| !is_listed && earlier.len() >= own.len());
        if is_listed {
            own.iter()
                .for_each(|&mode| is_shadowed |= *modes[mode].unmatched.get_or_insert(action) != action);
        } else if !is_shadowed {
            section.fallbacks.push((own, action));
        }
        if is_shadowed {
            let warning = Diagnostic::warning(
                "shadowed_rule",
                place,
                "an earlier `<<UNMATCHED>>` rule covers the same mode",
            );
            self.report(warning.help("the earlier rule runs; remove one"));
        }
    }

    fn eof_rule(&mut self, section: &mut Section, place: Place, conditions: Conditions, action: usize) {
        let modes = &mut self.spec.grammar.modes;
        let is_default = conditions.modes.is_empty();
        let mut taken = false;
        if is_default && !self.flex {
            taken = section.default_eof.is_some();
            section.default_eof.get_or_insert((place.clone(), action));
        } else {
            // flex gives each mode the first rule that covers it, named or not.
            let covered: Vec<usize> =
                if is_default || conditions.all { (0..modes.len()).collect() } else { conditions.modes };
            self.spec.scope.spent += covered.len() / 4;
            for mode in covered {
                taken |= !is_default && modes[mode].eof.is_some();
                modes[mode].eof.get_or_insert(action);
            }
        }
        if taken {
            let warning =
                Diagnostic::warning("shadowed_rule", place, "an earlier `<<EOF>>` rule covers the same mode");
            self.report(warning.help("the earlier rule runs; remove one"));
        }
    }

    /// Passes the rest of a faulty rule, with its block if it opens one.
    pub(super) fn recover(&mut self) {
        let (start, line_end) = (self.cursor.at, self.cursor.line_end());
        let line = &self.cursor.text.as_bytes()[start..line_end];
        let brace = (0..line.len())
            .find(|&at| line[at] == b'{' && (at == 0 || line[at - 1] <= b' ' || line[at - 1] == b')'));
        let end = brace.map(|offset| match self.flex {
            true => c::action_end(self.cursor.text.as_bytes(), start + offset),
            false => rust::group_end(self.cursor.text, start + offset),
        });
        // A block that never ends takes the rest of the file, so that no later line searches again.
        self.cursor.at = end.map_or(start, |end| end.unwrap_or(self.cursor.text.len()));
        let rest = start..self.cursor.take_line().end;
        self.note_foreign(&rest);
    }
}
