//! A flex file as a `.lex` file that matches exactly as it does.

mod actions;
mod patterns;

use std::collections::{HashMap, HashSet};
use std::fmt::Write;

use self::actions::{Change, Returned};
use self::patterns::{normal, Patterns};
use crate::diagnostic::{brief, Place};
use crate::pattern::flex::RulePattern;
use crate::pattern::Pattern;
use crate::pipeline::Unit;
use crate::spec::{c, rust, Conditions, Piece, RuleText};

pub struct Imported {
    pub text: String,
    /// The line and the pattern of each rule whose action is left as a `todo!()`.
    pub to_port: Vec<(usize, String)>,
    /// Whether there was C outside the actions, which is now comments.
    pub has_code: bool,
}

pub fn import(unit: &Unit) -> Imported {
    let mut names =
        Names { taken: ["Initial", "skip", "more", "begin", "push", "pop"].map(str::to_owned).into() };
    let modes = unit.grammar().modes.iter().map(|mode| names.fresh(&mode.name)).collect();
    let mut importer = Importer {
        unit,
        patterns: Patterns::new(unit),
        modes,
        names: Names {
            taken: ["skip", "more", "begin", "push", "pop", "lexer", "lexer_with_extras"]
                .map(str::to_owned)
                .into(),
        },
        variants: HashMap::new(),
        scopes: Vec::new(),
        result: Imported { text: String::new(), to_port: Vec::new(), has_code: false },
    };
    let mut shared = Vec::new();
    for piece in &unit.spec.outline {
        importer.piece(piece, &mut shared);
    }
    if let Some(code) =
        unit.spec.bindings.epilogue.clone().filter(|code| !unit.source.slice(code).trim().is_empty())
    {
        importer.result.text.push_str("%%\n");
        importer.text(&code);
    }
    importer.result.text.insert_str(0, &importer.header());
    importer.result
}

/// Gives out Rust identifiers that are close to C's, and distinct.
struct Names {
    taken: HashSet<String>,
}

impl Names {
    fn fresh(&mut self, name: &str) -> String {
        let mut name = name.replace('-', "_");
        while !rust::is_identifier(&name) || !self.taken.insert(name.clone()) {
            name.push('_');
        }
        name
    }
}

struct Importer<'a> {
    unit: &'a Unit,
    patterns: Patterns,
    modes: Vec<String>,
    names: Names,
    variants: HashMap<Returned<'a>, String>,
    /// Whether each open scope is written; one whose modes are all undeclared is not.
    scopes: Vec<bool>,
    result: Imported,
}

impl<'a> Importer<'a> {
    fn indent(&self) -> String {
        "    ".repeat(self.scopes.iter().filter(|&&written| written).count().min(8))
    }

    fn line(&mut self, text: &str) {
        let indent = self.indent();
        let _ = writeln!(self.result.text, "{}", format!("{indent}{text}").trim_end());
    }

    fn header(&self) -> String {
        let (scope, options) = (&self.unit.spec.scope, &self.unit.grammar().options);
        let limit = (options.limits.states != crate::limits::Limits::DEFAULT_STATES)
            .then(|| format!(" max-states={}", options.limits.states));
        // A mode may be entered only by an action that is yet to be ported.
        let is_partial = !self.result.to_port.is_empty() && self.modes.len() > 1;
        let flags = [
            (scope.caseless, " caseless"),
            (options.reject, " reject"),
            (options.stack, " stack"),
            (is_partial, " allow=\"unused_mode\""),
        ];
        let flags: String = flags.iter().filter(|flag| flag.0).map(|flag| flag.1).collect();
        format!("// Imported from flex. Text that flex would echo, since no rule matches it, is an error here.\n%option bytes{flags}{}\n", limit.unwrap_or_default())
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
        let text = self.unit.source.slice(place);
        self.result.has_code |= !c::tokens(text).0.is_empty() && !text.starts_with('%');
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

    /// `shared` has the rules so far whose action is `|`.
    fn piece(&mut self, piece: &'a Piece, shared: &mut Vec<&'a RuleText>) {
        match piece {
            Piece::Blank => self.result.text.push('\n'),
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
            Piece::Rules => self.line("%%"),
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
                shared.push(rule);
                self.rule(rule, shared);
                if !rule.continues {
                    shared.clear();
                }
            }
        }
    }

    fn rule(&mut self, text: &'a RuleText, shared: &[&RuleText]) {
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
        let is_last = || {
            self.unit.spec.outline.iter().rev().find_map(|piece| {
                if let Piece::Rule(rule) = piece {
                    Some(rule.pattern == text.pattern)
                } else {
                    None
                }
            })
        };
        if text.continues && is_last() == Some(false) {
            self.comment(code, "");
            return self.line(&format!("{pattern} |"));
        }
        if let Some(action) = self.action(code, shared).filter(|_| !text.continues) {
            let comments = c::tokens(code).1.join("\n");
            let is_short = (comments.starts_with("//") || comments.ends_with("*/"))
                && (4..80).contains(&comments.len())
                && comments.bytes().all(|byte| (b' '..=b'~').contains(&byte));
            if !is_short {
                self.comment(&comments, "");
            }
            let after = if is_short { format!("    {comments}") } else { String::new() };
            return self.line(&format!("{pattern} {action}{after}"));
        }
        self.result.to_port.push((source.line(text.pattern.start), brief(original)));
        self.line(&format!("{pattern} {{"));
        self.comment(code, "    ");
        self.line("    todo!()");
        self.line("}");
    }

    /// In flex an `<<EOF>>` that names no mode takes those that have none so far, not in the end.
    fn eof_conditions(&self, text: &RuleText) -> String {
        let eofs = self
            .unit
            .spec
            .outline
            .iter()
            .filter(|piece| matches!(piece, Piece::Rule(RuleText { rule: None, .. })));
        if eofs.count() == 1 || (!text.conditions.all && !text.conditions.modes.is_empty()) {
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

    fn action(&mut self, code: &'a str, rules: &[&RuleText]) -> Option<String> {
        let grammar = self.unit.grammar();
        let only = match rules {
            [RuleText { rule: Some(rule), .. }] => {
                if let Pattern::Byte(byte) = normal(&grammar.rules[*rule].pattern) {
                    Some(byte)
                } else {
                    None
                }
            }
            _ => None,
        };
        let action = actions::simple(code, only)?;
        let mode = |name: &str| Some(self.modes[if name == "0" { 0 } else { grammar.mode(name)? }].clone());
        let change = match action.change {
            Some(Change::Begin(name)) => Some(format!("begin({})", mode(name)?)),
            Some(Change::Push(name)) => Some(format!("push({})", mode(name)?)),
            Some(Change::Pop) => Some("pop".to_owned()),
            None => None,
        };
        let effect = match action.token {
            Some(Returned::End) if rules.iter().all(|text| text.rule.is_none()) => None,
            Some(Returned::End) => return None,
            Some(token @ Returned::Name(name)) => {
                Some(self.variants.entry(token).or_insert_with(|| self.names.fresh(name)).clone())
            }
            Some(token @ Returned::Character(byte)) => Some(
                self.variants
                    .entry(token)
                    .or_insert_with(|| self.names.fresh(&actions::character_name(byte)))
                    .clone(),
            ),
            None => action.more.then(|| "more".to_owned()),
        };
        let parts: Vec<String> = effect.into_iter().chain(change).collect();
        Some(if parts.is_empty() { "=> skip".to_owned() } else { format!("=> {}", parts.join(", ")) })
    }
}
