//! An enum's rules, lowered to the rule model.

use std::cmp::Reverse;

use lexgen_core::diagnostic::{brief, escape};
use lexgen_core::emit::{Callback, Field, Handler, Reading};
use lexgen_core::grammar::{self, Action, Effect, Grammar, Group, Mode, ModeChange};
use lexgen_core::limits::MODES;
use lexgen_core::pattern::regex::{check_rule, Fold, Parsed, Scope, Text, INVALID_UTF8};
use lexgen_core::pattern::Pattern;
use lexgen_core::spec::rust::{type_text, words};
use proc_macro2::{Ident, Span};
use quote::quote;
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::spanned::Spanned;
use syn::{Attribute, LitStr, Meta, Variant};

use crate::arguments::{self, key, value, Literal};
use crate::generics::Parameters;
use crate::groups;
use crate::report::{unknown, Report};
use crate::rule::{Change, Kind, Rule};
use crate::settings::{Flavour, Settings};

pub fn in_impl(callback: Callback, parameters: &Parameters) -> Callback {
    match callback {
        Callback::Closure(code, span) => Callback::Closure(parameters.code(&code), span),
        Callback::Function(code, span) => Callback::Function(parameters.code(&code), span),
        other => other,
    }
}

pub struct Lowered {
    pub grammar: Grammar,
    pub handlers: Vec<Handler>,
    pub modes: Vec<Ident>,
    pub variants: Vec<(Ident, Option<String>)>,
    /// What the `start` of each place stands for.
    pub spans: Vec<Span>,
    pub report: Report,
    /// Whether a rule has anything that logos does not have.
    pub is_extended: bool,
    /// Whether a pattern was refused because it can match invalid UTF-8.
    pub needs_bytes: bool,
}

pub struct Lowering<'a> {
    settings: &'a Settings,
    parameters: &'a Parameters,
    scope: Scope,
    /// Each rule, and whether it is a regex, which loses a tie to a token.
    rules: Vec<(grammar::Rule, bool)>,
    /// The actions for the modes that no `#[eof]` and no `#[unmatched]` names.
    defaults: Mode,
    out: Lowered,
}

impl<'a> Lowering<'a> {
    pub fn new(settings: &'a Settings, parameters: &'a Parameters, mut report: Report) -> Self {
        let options = settings.options.clone();
        let mut scope = Scope::new(options.bytes, options.limits);
        scope.logos = settings.flavour == Flavour::Logos;
        for (name, literal) in &settings.subpatterns {
            if !scope.is_exhausted() {
                scope
                    .define(&name.to_string(), &literal.regex())
                    .unwrap_or_else(|message| report.error(literal.span, message));
            }
        }
        let mut grammar = Grammar::new(options.limits);
        grammar.options = options;
        let mut modes = Vec::new();
        for mode in settings.modes.iter().filter(|mode| *mode != "Initial") {
            let name = mode.unraw().to_string();
            if grammar.mode(&name).is_some() {
                report.error(mode.span(), format!("mode `{name}` is declared twice"));
            } else if grammar.modes.len() == MODES {
                report.error(mode.span(), format!("there are more modes than the limit of {MODES}"));
                break;
            } else {
                grammar.modes.push(Mode::new(&name, 0..0));
                modes.push(mode.clone());
            }
        }
        let (handlers, variants, spans) = (Vec::new(), Vec::new(), vec![Span::call_site()]);
        let out = Lowered {
            grammar,
            handlers,
            modes,
            variants,
            spans,
            report,
            is_extended: false,
            needs_bytes: false,
        };
        Lowering { settings, parameters, scope, rules: Vec::new(), defaults: Mode::new("", 0..0), out }
    }

    pub fn finish(mut self) -> Lowered {
        self.rules.sort_by_key(|(rule, is_regex)| (Reverse(rule.priority), *is_regex));
        self.out.grammar.rules = self.rules.into_iter().map(|(rule, _)| rule).collect();
        for mode in &mut self.out.grammar.modes {
            (mode.eof, mode.unmatched) =
                (mode.eof.or(self.defaults.eof), mode.unmatched.or(self.defaults.unmatched));
        }
        self.out
    }

    pub fn variant(&mut self, variant: &Variant) {
        let mut label = None;
        for attribute in &variant.attrs {
            let rule = self.attribute(attribute, &mut label);
            if let Some(rule) = self.out.report.check(rule).flatten() {
                self.add(rule, Some(variant));
            }
        }
        self.out.variants.push((variant.ident.clone(), label));
    }

    fn attribute(&mut self, attribute: &Attribute, label: &mut Option<String>) -> syn::Result<Option<Rule>> {
        let Some(name) = attribute.path().get_ident() else { return Ok(None) };
        let (is_bare, is_logos) =
            (matches!(attribute.meta, Meta::Path(_)), self.settings.flavour == Flavour::Logos);
        let kind = match name.to_string().as_str() {
            "token" => Kind::Token,
            "regex" => Kind::Regex,
            "eof" => Kind::Eof,
            "unmatched" => Kind::Unmatched,
            "lexgen" => {
                return attribute
                    .parse_args_with(|input: ParseStream<'_>| read_label(input, name, label))
                    .map(|()| None)
            }
            "error" if is_bare && is_logos => {
                let message = "`#[error]` is from logos 0.12; remove this variant: the lexer now yields `Result<Token, ()>`, so match `Err(_)` in its place and `Ok(token)` for the rest";
                return Err(syn::Error::new(name.span(), message));
            }
            _ => return Ok(None),
        };
        if is_bare && !kind.has_pattern() {
            return Ok(Some(Rule::new(kind, None, name.span())));
        }
        attribute
            .parse_args_with(|input: ParseStream<'_>| {
                Rule::parse(input, kind, name.span(), &mut self.out.report)
            })
            .map(Some)
    }

    fn mode(&mut self, name: &Ident) -> Option<usize> {
        let grammar = &self.out.grammar;
        let found = if name == "Initial" { Some(0) } else { grammar.mode(&name.unraw().to_string()) };
        let known = || {
            ["Initial"]
                .into_iter()
                .chain(grammar.modes[1..].iter().map(|mode| mode.name.as_str()))
                .collect::<Vec<_>>()
        };
        self.out.report.check(found.ok_or_else(|| unknown(name, "in `#[lexgen(modes(…))]`", &known())))
    }

    /// Adds the rule of a variant, or else a `skip` or a `fail`.
    pub fn add(&mut self, mut rule: Rule, variant: Option<&Variant>) {
        if self.out.modes.is_empty() {
            rule.take_pop_as_callback();
        }
        // logos reads `ignore` on a skip and does nothing with it.
        if rule.fold == Fold::None || (self.scope.logos && variant.is_none() && rule.message.is_none()) {
            rule.fold = self.settings.fold;
        }
        let mut patterns = rule.literal.as_ref().and_then(|literal| self.patterns(&rule, literal));
        let is_faulty = rule.literal.is_some() && patterns.is_none();
        let groups = groups::take(&mut rule, variant, patterns.as_mut().map(|both| &mut both.0));
        let groups = if is_faulty { None } else { self.out.report.check(groups) };
        self.out.is_extended |= rule.is_extended();
        let action = groups.map(|groups| self.action(&mut rule, variant, groups));
        let modes: Vec<Option<usize>> = rule.modes.iter().map(|name| self.mode(name)).collect();
        let (Some(action), Some(mut modes)) = (action, modes.into_iter().collect::<Option<Vec<usize>>>())
        else {
            return;
        };
        let (Some(literal), Some((head, context))) = (&rule.literal, patterns) else {
            return self.rule_of_modes(&rule, &modes, action);
        };
        modes.extend(
            0..if rule.in_every_mode { self.out.grammar.modes.len() } else { usize::from(modes.is_empty()) },
        );
        modes.sort_unstable();
        modes.dedup();
        let shown = brief(
            &std::str::from_utf8(&literal.bytes).map_or_else(|_| escape(&literal.bytes), str::to_owned),
        );
        let other = if rule.message.is_some() { "fail" } else { "skip" };
        let text =
            format!("{} \"{shown}\"", variant.map_or(other.to_owned(), |variant| variant.ident.to_string()));
        let (priority, place) =
            (Some(rule.priority.unwrap_or(head.score)), self.out.spans.len()..self.out.spans.len());
        self.out.spans.push(rule.span);
        self.rules.push((
            grammar::Rule { pattern: head.pattern, context, modes, action, priority, text, place },
            rule.kind == Kind::Regex,
        ));
    }

    fn action(&mut self, rule: &mut Rule, variant: Option<&Variant>, groups: Vec<Group>) -> usize {
        let (parameters, own) = (self.parameters, || variant.into_iter().flat_map(|variant| &variant.fields));
        let text = |field: &syn::Field| {
            let name = field.ident.as_ref().map_or(String::new(), |name| format!("{}: ", name.unraw()));
            name + &type_text(&parameters.concrete(&field.ty).to_string())
        };
        let field = |field: &syn::Field| {
            Field::new(
                field.ident.clone(),
                &parameters.concrete(&field.ty),
                &parameters.lifetime,
                field.ty.span(),
            )
        };
        let (texts, fields): (Vec<String>, Vec<Field>) = own().map(|each| (text(each), field(each))).unzip();
        if let ([Field { name: None, whole: Reading::Text, .. }], false)
        | ([Field { name: None, whole: Reading::Bytes, .. }], true) =
            (&fields[..], self.out.grammar.options.bytes)
        {
            rule.drop_needless_callback();
        }
        let callback = rule
            .callback
            .as_ref()
            .and_then(|code| self.out.report.check(arguments::callback(code, groups.len())));
        let change = match &rule.change {
            Some(Change::Begin(mode)) => self.mode(mode).map(ModeChange::Begin),
            Some(Change::Push(mode)) => self.mode(mode).map(ModeChange::Push),
            Some(Change::Pop(_)) => Some(ModeChange::Pop),
            None => None,
        };
        let effect = match (variant, &rule.message) {
            (Some(variant), _) => Effect::Token(variant.ident.unraw().to_string()),
            (_, Some(message)) => Effect::Fail(message.clone()),
            _ => Effect::Skip,
        };
        let code = rule.callback.as_ref().map(|code| words(&quote!(#code).to_string()).join(" "));
        let action = Action {
            effect,
            change,
            fields: (!texts.is_empty()).then(|| format!("({})", texts.join(", "))),
            code,
            groups,
        };
        self.out.handlers.push(Handler {
            comment: Default::default(),
            variant: variant.map(|variant| variant.ident.clone()),
            fields,
            callback: callback.map(|callback| in_impl(callback, parameters)),
            origin: None,
        });
        self.out.grammar.add_action(action)
    }

    /// Gives modes their action for the end of input, or for unmatched text.
    fn rule_of_modes(&mut self, rule: &Rule, modes: &[usize], action: usize) {
        let is_eof = rule.kind == Kind::Eof;
        let claim = |mode: &mut Mode| {
            if is_eof { &mut mode.eof } else { &mut mode.unmatched }
                .replace(action)
                .is_some_and(|old| old != action)
        };
        let taken = match modes {
            _ if rule.in_every_mode || (modes.is_empty() && is_eof) => claim(&mut self.defaults),
            [] => claim(&mut self.out.grammar.modes[0]),
            _ => modes.iter().filter(|&&mode| claim(&mut self.out.grammar.modes[mode])).count() > 0,
        };
        if taken {
            let message = format!(
                "an earlier `#[{}]` covers the same mode; remove one, or give each its `mode = …`",
                rule.kind.name()
            );
            self.out.report.error(rule.span, message);
        }
    }

    /// A rule's pattern and its trailing context.
    fn patterns(&mut self, rule: &Rule, literal: &Literal) -> Option<(Parsed, Option<Pattern>)> {
        let is_token = rule.kind == Kind::Token;
        let is_plain =
            is_token && rule.fold == Fold::None && (literal.unicode || self.out.grammar.options.bytes);
        let head = match is_plain {
            true => Some(Parsed { pattern: Pattern::literal(&literal.bytes), score: 0, groups: Vec::new() }),
            false => {
                self.regex(&Text::new(&literal.bytes, literal.unicode, is_token), rule.fold, literal.span)
            }
        };
        let context = match &rule.followed_by {
            Some(context) => {
                Some(groups::keep(&self.regex(&context.regex(), rule.fold, context.span)?.pattern, &[]))
            }
            None => None,
        };
        let mut head = head?;
        let context = check_rule(&groups::keep(&head.pattern, &[]), context.as_ref())
            .map_err(|message| self.out.report.error(rule.span, message))
            .ok()?;
        if is_token {
            head.score = 2 * literal.bytes.len();
        }
        Some((head, context))
    }

    fn regex(&mut self, text: &Text, fold: Fold, span: Span) -> Option<Parsed> {
        if self.scope.is_exhausted() {
            return None;
        }
        let is_marks = text.regex.len() <= 3 && text.regex.chars().all(|c| c.is_ascii_punctuation());
        let hint = if is_marks {
            format!("; to match this text as it stands, write `#[token({:?})]`", text.regex)
        } else {
            String::new()
        };
        let refuse = |message: String| {
            self.out.needs_bytes |= message == INVALID_UTF8;
            self.out.report.error(span, message + &hint);
        };
        self.scope.parse(text, fold).map_err(refuse).ok()
    }
}

/// Reads the `label = "…"` of a variant's `#[lexgen]`.
fn read_label(input: ParseStream<'_>, attribute: &Ident, label: &mut Option<String>) -> syn::Result<()> {
    let Some(name) = key(input).ok().filter(|name| name == "label") else {
        input.parse::<proc_macro2::TokenStream>()?;
        let message = "on a variant, `#[lexgen]` takes only `label = \"…\"`; the rest goes on the enum, and a rule is `#[token]`, `#[regex]`, `#[eof]` or `#[unmatched]`";
        return Err(syn::Error::new(attribute.span(), message));
    };
    arguments::once(label, &name, value::<LitStr>(input)?.value())
}
