//! The text of the `.lex` file, piece by piece as the flex file has it.

use std::collections::BTreeSet;
use std::fmt::Write;

use super::hazards::{hazard, Region};
use super::macros::{self, Macros};
use super::outlines::DEFAULT_END;
use super::patterns::Patterns;
use super::plan::{Block, Plan, Written};
use super::{statements, Imported, Note};
use crate::diagnostic::{brief, Place};
use crate::pattern::flex::RulePattern;
use crate::pipeline::Unit;
use crate::source::{Dialect, Source};
use crate::spec::{self, c, Conditions, Piece, RuleText};

pub fn write(unit: &Unit, modes: &[String], plan: &Plan, macros: &Macros) -> Imported {
    let warnings =
        plan.warnings.iter().map(|(offset, text)| (unit.source.line(*offset), text.clone())).collect();
    let (patterns, result) = (Patterns::new(unit), Imported { warnings, ..Imported::default() });
    let mut importer = Importer {
        unit,
        patterns,
        modes,
        plan,
        macros,
        scopes: Vec::new(),
        region: Region::Other,
        lines: 0,
        result,
    };
    let mut shared = 0;
    for piece in &unit.spec.outline {
        importer.piece(piece, &mut shared);
    }
    importer.epilogue();
    let (header, mut result) = (importer.header(), importer.result);
    result.to_port.iter_mut().chain(&mut result.hazards).for_each(|note| note.new += header.lines().count());
    result.text.insert_str(0, &header);
    result
}

struct Importer<'a> {
    unit: &'a Unit,
    patterns: Patterns,
    modes: &'a [String],
    macros: &'a Macros,
    plan: &'a Plan,
    /// Whether each open scope is written; one whose modes are all undeclared is not.
    scopes: Vec<bool>,
    region: Region,
    /// How many lines are written.
    lines: usize,
    result: Imported,
}

impl<'a> Importer<'a> {
    fn indent(&self) -> String {
        "    ".repeat(self.scopes.iter().filter(|&&written| written).count().min(8))
    }

    fn line(&mut self, text: &str) {
        let indent = self.indent();
        self.lines += 1 + text.trim_end().matches('\n').count();
        let _ = writeln!(self.result.text, "{}", format!("{indent}{text}").trim_end());
    }

    fn header(&self) -> String {
        let (scope, options) = (&self.unit.spec.scope, &self.unit.grammar().options);
        let limit = (options.limits.states != crate::limits::Limits::DEFAULT_STATES)
            .then(|| format!(" max-states={}", options.limits.states));
        let flags = [
            (scope.caseless, " caseless"),
            (options.reject, " reject"),
            (options.stack, " stack"),
            (self.plan.needs_chain, " eof-chain"),
            (!self.plan.counters.is_empty(), " extras=\"Extras\""),
        ];
        let flags: String = flags.iter().filter(|flag| flag.0).map(|flag| flag.1).collect();
        let mut head = format!("// Imported from flex. Text that flex would echo, since no rule matches it, is an error here.\n%option bytes{flags}{}", limit.unwrap_or_default());
        let tokens: String =
            self.plan.declared.chunks(6).map(|names| format!("%token {}\n", names.join(" "))).collect();
        // What would be a mistake in a new spec is what the flex file meant.
        let (new, warnings) = spec::parse(&Source::new(
            "",
            format!("{head}\n{tokens}{}", self.result.text).as_bytes(),
            Dialect::Lex,
        ));
        let warnings = warnings
            .into_iter()
            .chain(crate::lint::mistakes(&new.grammar))
            .filter(|each| !each.is_error() && !each.code.starts_with("unused"));
        let mut allowed: BTreeSet<&str> = warnings.map(|each| each.code).collect();
        // A mode may be entered only by code that is yet to be ported.
        let is_partial = !self.result.to_port.is_empty() || !self.result.hazards.is_empty();
        allowed.extend((is_partial && self.modes.len() > 1).then_some("unused_mode"));
        head.extend(
            (!allowed.is_empty()).then(|| format!(" allow=\"{}\"", Vec::from_iter(allowed).join(", "))),
        );
        format!("{head}\n{tokens}")
    }

    fn epilogue(&mut self) {
        let (plan, source) = (self.plan, &self.unit.source);
        if let Some(written) = &plan.default_end {
            let (first, at) = (self.lines + 1, source.text.find("yyterminate").unwrap_or(0));
            if self.action(&format!("{:<31}", "<<EOF>>"), DEFAULT_END, written) {
                self.result.to_port.push(Note {
                    old: source.line(at),
                    new: first,
                    text: "<<EOF>>, from `yyterminate`".to_owned(),
                });
            }
        }
        let code =
            self.unit.spec.bindings.epilogue.clone().filter(|code| !source.slice(code).trim().is_empty());
        if code.is_some() || !plan.functions.is_empty() || !plan.counters.is_empty() {
            self.line("%%");
        }
        if !plan.counters.is_empty() {
            let each = |text: fn(&(String, usize)) -> String| {
                plan.counters.values().map(text).collect::<Vec<_>>().join(", ")
            };
            let (fields, starts) = (
                each(|(name, _)| format!("pub {name}: usize")),
                each(|(name, start)| format!("{name}: {start}")),
            );
            self.line(&format!("#[derive(Clone, Debug, PartialEq)]\npub struct Extras {{ {fields} }}\n\nimpl Default for Extras {{"));
            self.line(&format!("    fn default() -> Self {{\n        Extras {{ {starts} }}\n    }}\n}}"));
            self.line("");
        }
        for function in &plan.functions {
            let result = function.result.map_or(String::new(), |result| format!(" -> {result}"));
            self.line(&format!("fn {}(_lex: &mut token_lexer::Lexer<'_, Token>){result} {{", function.name));
            function
                .statements
                .iter()
                .for_each(|statement| self.comment(&statements::tidy(statement), "    "));
            self.line("    todo!()\n}");
            self.line("");
        }
        self.result.todos += plan.functions.len();
        self.region = Region::Other;
        code.iter().for_each(|code| self.text(code));
    }

    /// Keeps comments as they are, and C as line comments, which nothing in it can end.
    fn comment(&mut self, text: &str, inset: &str) {
        let text = text.trim_end().trim_start_matches('\n');
        let (code, comments) = c::tokens(text);
        let is_closed =
            |comment: &&str| comment.starts_with("//") || (comment.len() > 3 && comment.ends_with("*/"));
        let marker =
            if code.is_empty() && inset.is_empty() && comments.iter().all(is_closed) { "" } else { "// " };
        let is_hidden = |c: char| {
            (c.is_control() && c != '\t') || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
        };
        text.lines().for_each(|line| self.line(&format!("{inset}{marker}{}", line.replace(is_hidden, " "))));
    }

    fn text(&mut self, place: &Place) {
        let (source, text) = (&self.unit.source, self.unit.source.slice(place));
        let code = c::tokens(text).0;
        let is_directive = text.starts_with('%') && !text.starts_with("%{");
        self.result.has_code |= !code.is_empty() && !is_directive;
        // With its comments blanked, the C can be read a line at a time.
        let plain = macros::without_comments(text);
        let (mut at, mut is_in_macro) = (text.len() - text.trim_start_matches('\n').len(), false);
        for (index, line) in plain[at..].split_inclusive('\n').enumerate() {
            if let Some(text) =
                hazard(line, &plain[at..], self.region, self.macros).filter(|_| !is_in_macro && !is_directive)
            {
                self.result.hazards.push(Note {
                    old: source.line(place.start + at),
                    new: self.lines + 1 + index,
                    text,
                });
                self.region = if self.region == Region::Entry { Region::Between } else { self.region };
            }
            is_in_macro =
                (is_in_macro || line.trim_start().starts_with('#')) && line.trim_end().ends_with('\\');
            at += line.len();
        }
        self.comment(text, "");
    }

    fn conditions(&self, conditions: &Conditions) -> String {
        match conditions {
            Conditions { all: true, .. } => "<*>".to_owned(),
            Conditions { modes, .. } if modes.is_empty() => String::new(),
            Conditions { modes, .. } => format!(
                "<{}>",
                modes.iter().map(|&mode| self.modes[mode].as_str()).collect::<Vec<_>>().join(",")
            ),
        }
    }

    /// `shared` counts the rules so far whose action is `|`.
    fn piece(&mut self, piece: &'a Piece, shared: &mut usize) {
        match piece {
            Piece::Blank => self.line(""),
            Piece::Text(place) | Piece::Options(place) => self.text(place),
            Piece::Modes { exclusive, modes } => {
                let names: String = modes.iter().map(|&mode| format!(" {}", self.modes[mode])).collect();
                self.line(&format!("%{}{names}", if *exclusive { 'x' } else { 's' }));
            }
            Piece::Definition(name) => match self.patterns.bodies.get(name) {
                Some(body) => self.line(&format!("{name:<15} {body}")),
                None => {
                    let body = self.unit.source.slice(&self.unit.spec.scope.definitions[name]);
                    self.comment(&format!("{name:<12} {body}    (spelled out wherever it is used)"), "");
                }
            },
            Piece::Rules => {
                self.line("%%");
                self.region = Region::Entry;
            }
            Piece::Open(conditions) => {
                let list = self.conditions(conditions);
                if !list.is_empty() {
                    self.line(&format!("{list}{{"));
                }
                self.scopes.push(!list.is_empty());
            }
            Piece::Close => {
                if self.scopes.pop() == Some(true) {
                    self.line("}");
                }
            }
            Piece::Rule(rule) => {
                (self.region, *shared) = (Region::Between, *shared + 1);
                self.rule(rule);
                if let Some(written) = self.plan.actions.get(&rule.body.start).filter(|_| !rule.continues) {
                    self.result.outlined[1] += std::mem::take(shared) * usize::from(!written.head.is_empty());
                }
                self.result.outlined[0] += 1;
            }
        }
    }

    fn rule(&mut self, text: &'a RuleText) {
        let (source, grammar) = (&self.unit.source, self.unit.grammar());
        let original = source.slice(&text.pattern);
        let pattern = match text.rule.map(|rule| &grammar.rules[rule]) {
            Some(rule) => {
                let wanted = RulePattern {
                    head: rule.pattern.clone(),
                    context: rule.context.clone(),
                    groups: Vec::new(),
                };
                self.conditions(&text.conditions) + &self.patterns.spell(original, &wanted)
            }
            None => self.eof_conditions(text) + "<<EOF>>",
        };
        let pattern = format!("{pattern:<width$}", width = 31usize.saturating_sub(self.indent().len()));
        let code = source.slice(&text.body).trim();
        if text.continues
            && self.unit.spec.rules().next_back().is_some_and(|last| last.pattern != text.pattern)
        {
            self.comment(code, "");
            return self.line(&format!("{pattern} |"));
        }
        let (first, unknown) = (self.lines + 1, Written { head: String::new(), block: Block::Todo });
        if self.action(
            &pattern,
            code,
            self.plan.actions.get(&text.body.start).filter(|_| !text.continues).unwrap_or(&unknown),
        ) {
            self.result.to_port.push(Note {
                old: source.line(text.pattern.start),
                new: first,
                text: brief(original),
            });
        }
    }

    /// Writes a rule, and says whether any of it is left to port.
    fn action(&mut self, pattern: &str, code: &str, written: &Written) -> bool {
        let start = format!("{pattern} {}", written.head);
        let start = start.strip_suffix(' ').filter(|_| written.head.is_empty()).unwrap_or(&start);
        let block = match &written.block {
            Block::Done(block) if block.is_empty() => String::new(),
            Block::Done(block) => format!(" {{ {block} }}"),
            Block::Shared(index) => format!(" {{ {}(lex) }}", self.plan.functions[*index].name),
            Block::Todo => {
                self.line(&format!("{start} {{"));
                self.comment(code, "    ");
                self.line("    todo!()");
                self.line("}");
                self.result.todos += 1;
                return true;
            }
        };
        let comments = c::tokens(code).1.join("\n");
        let is_short = (comments.starts_with("//") || comments.ends_with("*/"))
            && (4..80).contains(&comments.len())
            && comments.bytes().all(|byte| (b' '..=b'~').contains(&byte));
        if !is_short {
            self.comment(&comments, "");
        }
        let after = if is_short { format!("    {comments}") } else { String::new() };
        self.line(&format!("{start}{block}{after}"));
        matches!(written.block, Block::Shared(_))
    }

    /// In flex an `<<EOF>>` that names no mode takes those that have none so far, not in the end.
    fn eof_conditions(&self, text: &RuleText) -> String {
        let eofs = self.unit.spec.rules().filter(|rule| rule.rule.is_none());
        if (eofs.count() == 1 && self.plan.default_end.is_none())
            || (!text.conditions.all && !text.conditions.modes.is_empty())
        {
            return self.conditions(&text.conditions);
        }
        let modes = &self.unit.grammar().modes;
        let own: Vec<usize> = (0..modes.len()).filter(|&mode| modes[mode].eof == Some(text.action)).collect();
        // With none left to it, any mode that is taken keeps it from running.
        let taken = modes.iter().position(|mode| mode.eof.is_some());
        self.conditions(&Conditions {
            all: false,
            modes: if own.is_empty() { Vec::from_iter(taken) } else { own },
        })
    }
}
