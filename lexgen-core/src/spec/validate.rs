//! The checks that need the whole spec: its Rust, and what it leaves unused.

use std::collections::HashSet;

use proc_macro2::Span;

use super::types::{borrowing_input, mentions, Borrowing};
use super::{c, rust, Parser};
use crate::diagnostic::{brief, Diagnostic, Place};
use crate::grammar::ModeChange;

/// `syn` recurses. Code deeper than this is left for rustc to check.
const CODE_DEPTH: usize = 1000;
/// The stack that is enough for [`CODE_DEPTH`] in a build without optimizing.
const CODE_STACK: usize = 256 << 20;
/// A type goes through `syn` and the formatter on the caller's own stack.
const TYPE_DEPTH: usize = 48;

impl Parser<'_> {
    /// Remembers the first code that is plainly C.
    pub(super) fn note_foreign(&mut self, code: &Place) {
        if !self.flex && self.foreign.is_none() && c::is_plainly_c(self.text(code)) {
            let blanks = self.text(code).len() - self.text(code).trim_start().len();
            self.foreign = Some(code.start + blanks..code.end);
        }
    }

    pub(super) fn validate(&mut self) {
        let bindings = &self.spec.bindings;
        let blocks: Vec<Place> = bindings.blocks.values().cloned().collect();
        let items: Vec<Place> =
            bindings.tops.iter().chain(&bindings.prologue).chain(&bindings.epilogue).cloned().collect();
        let mut words = HashSet::new();
        for code in items.iter().chain(&blocks).filter(|_| !self.flex).cloned().collect::<Vec<_>>() {
            self.note_foreign(&code);
            let tokens = rust::words(self.text(&code));
            self.imply_options(&tokens);
            words.extend(tokens);
        }
        if let Some(place) = self.foreign.clone() {
            let name = self.spec.bindings.name.as_ref().map_or("Token", |name| self.text(name));
            let returned = rust::words(self.text(&place))
                .windows(5)
                .find(|words| words[..4] == ["return", name, ":", ":"])
                .map(|words| words[4]);
            if let Some(variant) = returned {
                let error =
                    Diagnostic::error("syntax", place, "a block of statements does not return its token");
                return self.report(
                    error.help(format!(
                        "write `=> {variant}`, or in the block `lex.emit({name}::{variant});`"
                    )),
                );
            }
            let error =
                Diagnostic::error("c_code", place, "this is C, but the code in a `.lex` file is Rust");
            self.diagnostics =
                vec![error.help("read a flex file with `--flex`, or convert it with `lexgen import`")];
            return;
        }
        if !self.flex {
            self.check_names();
            self.bind_labels();
            self.bind_groups();
            self.check_variants();
            self.check_code(&blocks, &items);
        }
        // A faulty rule may be the very one that uses something.
        if !self.diagnostics.iter().any(Diagnostic::is_error) {
            self.check_borrowing();
            self.unused_definitions();
            self.unused_modes(&words);
        }
    }

    /// Turns on the parts of the driver that the code calls.
    fn imply_options(&mut self, tokens: &[&str]) {
        let options = &mut self.spec.grammar.options;
        for call in tokens.windows(4) {
            match call {
                ["lex", ".", "reject", "("] => options.reject = true,
                ["lex", ".", "emit" | "emit_at", "("] => options.emit = true,
                ["lex", ".", "push" | "pop" | "saved_modes", "("] => options.stack = true,
                _ => {}
            }
        }
    }

    fn check_borrowing(&mut self) {
        let (bindings, input) = (&self.spec.bindings, syn::Lifetime::new("'s", Span::call_site()));
        let borrows =
            |place: &Place| mentions(&borrowing_input(self.text(place).parse().unwrap_or_default()), &input);
        let mut items = bindings.variants.iter().flat_map(|variant| &variant.field).chain(&bindings.error);
        let borrowing = Borrowing {
            extras: bindings.extras.iter().any(borrows),
            items: items.any(borrows),
            is_generic: false,
        };
        if let Some(message) = borrowing.conflict(&self.spec.grammar.options) {
            self.report(Diagnostic::error("stream", bindings.stream.clone(), message));
        }
    }

    fn check_names(&mut self) {
        let bindings = self.spec.bindings.clone();
        if let Some(name) = bindings.name.filter(|name| !rust::is_identifier(self.text(name))) {
            self.syntax(name, "this cannot name an enum", "use a Rust identifier that is not a keyword");
        }
        let mut fields = Vec::new();
        for place in bindings.variants.into_iter().filter_map(|variant| variant.field) {
            let (text, all) = (self.text(&place), rust::split_types(self.text(&place)));
            let start = |one: &str| place.start + (one.as_ptr() as usize - text.as_ptr() as usize);
            fields.extend(all.into_iter().map(|one| start(one)..start(one) + one.len()));
        }
        for place in fields.into_iter().chain(bindings.error).chain(bindings.extras) {
            self.check_short::<syn::Type>(place, "type");
        }
        for place in bindings.derives.into_iter().chain(bindings.runtime) {
            self.check_short::<syn::Path>(place, "path");
        }
    }

    fn bind_labels(&mut self) {
        for (place, text) in std::mem::take(&mut self.labels) {
            let name = self.text(&place);
            let error = match self
                .variant_numbers
                .get(name)
                .map(|&number| self.spec.bindings.variants[number].label.replace(text))
            {
                Some(None) => continue,
                Some(_) => Diagnostic::error("duplicate", place, format!("`{}` has two labels", brief(name)))
                    .help("remove one"),
                None => {
                    let error = Diagnostic::error(
                        "variant",
                        place,
                        format!("no rule or `%token` names `{}`", brief(name)),
                    );
                    error.suggest(
                        name,
                        self.spec.bindings.variants.iter().map(|variant| self.source.slice(&variant.name)),
                    )
                }
            };
            self.report(error);
        }
    }

    /// `=> Skip` and its like make a variant, which only a rule for that word is likely to mean.
    fn check_variants(&mut self) {
        let grammar = &self.spec.grammar;
        for rule in &grammar.rules {
            let action = &grammar.actions[rule.action];
            let mode = action.fields.as_deref().map(|fields| fields.trim_matches(['(', ')']));
            let is_like_an_action = match (action.token(), mode) {
                (Some("Skip"), None) => true,
                (Some("More" | "Pop"), None) => grammar.modes.len() > 1,
                (Some("Begin" | "Push"), Some(mode)) => grammar.mode(mode).is_some(),
                _ => false,
            };
            let name = action.token().unwrap_or_default();
            let is_declared = || {
                self.variant_numbers
                    .get(name)
                    .is_some_and(|&number| self.spec.bindings.variants[number].declared)
            };
            if is_like_an_action && !is_declared() && !rule.text.to_lowercase().contains(&name.to_lowercase())
            {
                let warning = Diagnostic::warning(
                    "action_as_variant",
                    rule.place.clone(),
                    format!("this rule yields a token named `{name}`"),
                );
                let help = format!("the action is `{}`, in small letters; if the token is meant, declare it with `%token {name}`", name.to_lowercase());
                self.diagnostics.push(warning.help(help));
            }
        }
    }

    fn check_short<T: syn::parse::Parse>(&mut self, place: Place, what: &str) {
        let text = self.text(&place);
        if rust::depth(text) > TYPE_DEPTH || text.contains('{') {
            self.syntax(place, &format!("this {what} is too complex"), "give it a name with a `type` item");
        } else if let Err(error) = syn::parse_str::<T>(text) {
            self.syntax(place, &format!("this is not a Rust {what}"), &error.to_string());
        }
    }

    fn check_code(&mut self, blocks: &[Place], items: &[Place]) {
        if blocks.is_empty() && items.is_empty() {
            return;
        }
        let text = self.source.text.as_str();
        let check = || {
            let blocks = blocks.iter().filter_map(|place| syntax_error::<syn::Block>(text, place));
            blocks
                .chain(items.iter().filter_map(|place| syntax_error::<syn::File>(text, place)))
                .collect::<Vec<_>>()
        };
        // Without a thread to check it on, the code is left for rustc.
        let errors = std::thread::scope(|scope| {
            std::thread::Builder::new().stack_size(CODE_STACK).spawn_scoped(scope, check).ok()?.join().ok()
        });
        self.diagnostics.extend(errors.unwrap_or_default());
    }

    fn unused_definitions(&mut self) {
        for place in self.spec.definition_names.clone() {
            let name = self.text(&place);
            if !self.spec.scope.used.contains(name) && self.source.files[0].place.contains(&place.start) {
                let warning = Diagnostic::warning(
                    "unused_definition",
                    place,
                    format!("`{}` is never used", brief(name)),
                );
                self.report(warning.help(format!("refer to it as `{{{}}}`, or remove it", brief(name))));
            }
        }
    }

    /// `words` are those of the spec's Rust, which may enter a mode by name.
    fn unused_modes(&mut self, words: &HashSet<&str>) {
        let grammar = &self.spec.grammar;
        let plain = |name: &str| name.replace('_', "").to_lowercase();
        let mut entered: HashSet<String> = words.iter().map(|word| plain(word)).collect();
        for action in &grammar.actions {
            if let Some(ModeChange::Begin(mode) | ModeChange::Push(mode)) = action.change {
                entered.insert(plain(&grammar.modes[mode].name));
            }
        }
        let mut has_rules = vec![false; grammar.modes.len()];
        grammar.rules.iter().flat_map(|rule| &rule.modes).for_each(|&mode| has_rules[mode] = true);
        for (index, mode) in grammar.modes.iter().enumerate().skip(1) {
            // C is opaque, so any mode with rules of its own may be entered.
            let is_entered = if self.flex {
                self.named_modes.contains(&index) || self.source.text.matches(&mode.name).nth(1).is_some()
            } else {
                entered.contains(&plain(&mode.name))
            };
            let (what, help) = match (is_entered, has_rules[index] || mode.eof.or(mode.unmatched).is_some()) {
                (true, true) => continue,
                (true, false) => ("has no rules", "any text in it is an error; give it rules, or remove it"),
                (false, _) => (
                    "is never entered",
                    "remove it; if the parser enters it, add `%option allow=\"unused_mode\"`",
                ),
            };
            let message = format!("mode `{}` {what}", brief(&mode.name));
            self.diagnostics.push(Diagnostic::warning("unused_mode", mode.place.clone(), message).help(help));
        }
    }
}

fn syntax_error<T: syn::parse::Parse>(text: &str, place: &Place) -> Option<Diagnostic> {
    let code = &text[place.clone()];
    if rust::depth(code) > CODE_DEPTH {
        return None;
    }
    let error = syn::parse_str::<T>(code).err()?;
    let (span, message) = (error.span().byte_range(), error.to_string());
    let last = code.trim_end().len().saturating_sub(1);
    let (start, end) = if span == (0..0) && message.contains("end of input") {
        (last, last + 1)
    } else {
        (span.start, span.end)
    };
    let message = if message.contains("cannot parse string") {
        "a bracket, quote or character is out of place"
    } else {
        &message
    };
    let error = Diagnostic::error(
        "rust_syntax",
        place.start + start..place.start + end,
        format!("this is not valid Rust: {message}"),
    );
    let is_indented =
        code.starts_with([' ', '\t']) && (place.start == 0 || text[..place.start].ends_with('\n'));
    Some(if is_indented {
        error.help("an indented line above the first `%%` is code; a definition starts in the first column")
    } else {
        error
    })
}
