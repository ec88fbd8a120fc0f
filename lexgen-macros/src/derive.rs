//! An enum's attributes, lowered to the rule model.

use std::cmp::Reverse;

use lexgen_core::diagnostic::{brief, escape};
use lexgen_core::emit::{self, AsTokens, Callback, Field, Handler, Module, Target};
use lexgen_core::grammar::{self, Action, Effect, Grammar, Mode, ModeChange};
use lexgen_core::limits::MODES;
use lexgen_core::pattern::regex::{check_rule, Fold, Scope, Text};
use lexgen_core::pattern::Pattern;
use lexgen_core::pipeline;
use lexgen_core::spec::rust::{type_text, words};
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::spanned::Spanned;
use syn::{Attribute, Data, DeriveInput, Fields, Meta, Variant};

use crate::arguments::{self, Literal};
use crate::generics::Parameters;
use crate::report::{unknown, Report};
use crate::rule::{Change, Kind, Rule};
use crate::settings::Settings;

pub fn expand(input: &DeriveInput) -> TokenStream {
    let Data::Enum(data) = &input.data else {
        return syn::Error::new(input.ident.span(), "`Lexgen` can only be derived for an enum")
            .to_compile_error();
    };
    let mut report = Report::default();
    let mut settings = Settings::parse(&input.attrs, &mut report);
    let parameters = Parameters::new(input, &settings, &mut report);
    let mut lowering = Lowering::new(&settings, &parameters, report);
    for skip in std::mem::take(&mut settings.skips) {
        lowering.add(skip, None);
    }
    data.variants.iter().for_each(|variant| lowering.variant(variant));
    let (mut grammar, handlers, modes, spans, mut report) = lowering.finish();

    let (token, generics) = parameters.token(input);
    let error = settings.error.as_ref().map(|(error, callback)| {
        let callback = callback.as_ref().and_then(|callback| report.check(arguments::callback(callback)));
        (parameters.concrete(error), callback.map(|callback| in_impl(callback, &parameters)))
    });
    let target = Target {
        name: input.ident.clone(),
        visibility: input.vis.clone(),
        generics: report.check(generics).unwrap_or_default(),
        token,
        lifetime: parameters.lifetime.clone(),
        error,
        extras: settings.extras.as_ref().map(|extras| parameters.concrete(extras)),
        module: settings.module.unwrap_or_else(|| Module::named_after(&input.ident)),
        modes,
        handlers,
        inherent: settings.inherent,
        tables: settings.tables,
        logos: None,
    };
    if let Some(conflict) = target.stream_conflict(&grammar) {
        report.error(settings.stream, conflict);
        grammar.options.stream = false;
    }

    let mut diagnostics = Vec::new();
    let automata = pipeline::analyze(&grammar, &mut diagnostics);
    diagnostics.iter().for_each(|diagnostic| report.diagnostic(spans[diagnostic.place.start], diagnostic));
    // After an error, a lexer with no rules keeps the code that uses it from drawing more.
    let automata = automata.filter(|_| !report.has_errors()).or_else(|| {
        grammar.rules.clear();
        pipeline::analyze(&grammar, &mut Vec::new())
    });
    let lexer = automata.map(|automata| {
        let (lexer, driver) = emit::lexer(&grammar, &automata, &target, &mut AsTokens);
        quote!(#lexer #driver)
    });
    quote!(#report #lexer)
}

fn in_impl(callback: Callback, parameters: &Parameters) -> Callback {
    match callback {
        Callback::Closure(code, span) => Callback::Closure(parameters.code(&code), span),
        Callback::Function(code, span) => Callback::Function(parameters.code(&code), span),
        other => other,
    }
}

struct Lowering<'a> {
    parameters: &'a Parameters,
    report: Report,
    scope: Scope,
    grammar: Grammar,
    /// Each rule, and whether it is a regex, which loses a tie to a token.
    rules: Vec<(grammar::Rule, bool)>,
    handlers: Vec<Handler>,
    modes: Vec<Ident>,
    /// The action of the `#[eof]` that names no mode.
    default_eof: Option<usize>,
    /// What the `start` of each place stands for.
    spans: Vec<Span>,
}

impl<'a> Lowering<'a> {
    fn new(settings: &Settings, parameters: &'a Parameters, mut report: Report) -> Self {
        let options = settings.options.clone();
        let mut scope = Scope::new(options.bytes, options.limits);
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
        let spans = vec![Span::call_site()];
        Lowering {
            parameters,
            report,
            scope,
            grammar,
            rules: Vec::new(),
            handlers: Vec::new(),
            modes,
            default_eof: None,
            spans,
        }
    }

    fn finish(mut self) -> (Grammar, Vec<Handler>, Vec<Ident>, Vec<Span>, Report) {
        self.rules.sort_by_key(|(rule, is_regex)| (Reverse(rule.priority), *is_regex));
        self.grammar.rules = self.rules.into_iter().map(|(rule, _)| rule).collect();
        self.grammar.modes.iter_mut().for_each(|mode| mode.eof = mode.eof.or(self.default_eof));
        (self.grammar, self.handlers, self.modes, self.spans, self.report)
    }

    fn variant(&mut self, variant: &Variant) {
        for attribute in &variant.attrs {
            let rule = self.attribute(attribute);
            let Some(rule) = self.report.check(rule).flatten() else { continue };
            if matches!(&variant.fields, Fields::Unit)
                || matches!(&variant.fields, Fields::Unnamed(fields) if fields.unnamed.len() == 1)
            {
                self.add(rule, Some(variant));
            } else {
                let message = "a variant with a rule has no field, or one with no name; wrap several in a tuple or a struct";
                self.report.check::<()>(Err(syn::Error::new_spanned(&variant.fields, message)));
                return;
            }
        }
    }

    fn attribute(&mut self, attribute: &Attribute) -> syn::Result<Option<Rule>> {
        let Some(name) = attribute.path().get_ident() else { return Ok(None) };
        let kind = match name.to_string().as_str() {
            "token" => Kind::Token,
            "regex" => Kind::Regex,
            "eof" if matches!(attribute.meta, Meta::Path(_)) => {
                return Ok(Some(Rule::new(Kind::Eof, None, name.span())))
            }
            "eof" => Kind::Eof,
            "lexgen" => {
                return Err(syn::Error::new(
                    name.span(),
                    "`#[lexgen]` goes on the enum; a variant takes `#[token]`, `#[regex]` or `#[eof]`",
                ))
            }
            _ => return Ok(None),
        };
        attribute
            .parse_args_with(|input: ParseStream<'_>| Rule::parse(input, kind, name.span(), &mut self.report))
            .map(Some)
    }

    fn mode(&mut self, name: &Ident) -> Option<usize> {
        let found = if name == "Initial" { Some(0) } else { self.grammar.mode(&name.unraw().to_string()) };
        let known: Vec<&str> = ["Initial"]
            .into_iter()
            .chain(self.grammar.modes[1..].iter().map(|mode| mode.name.as_str()))
            .collect();
        self.report.check(found.ok_or_else(|| unknown(name, "in `#[lexgen(modes(…))]`", &known)))
    }

    /// Adds the rule of a variant, or else a skip.
    fn add(&mut self, mut rule: Rule, variant: Option<&Variant>) {
        if self.modes.is_empty() {
            rule.take_pop_as_callback();
        }
        let action = self.action(&mut rule, variant);
        let modes: Vec<Option<usize>> = rule.modes.iter().map(|name| self.mode(name)).collect();
        let modes: Option<Vec<usize>> = modes.into_iter().collect();
        let Some(literal) = &rule.literal else { return self.eof(&rule, &modes.unwrap_or_default(), action) };
        let (Some((pattern, context, score)), Some(mut modes)) = (self.patterns(&rule, literal), modes)
        else {
            return;
        };
        modes.extend(modes.is_empty().then_some(0));
        modes.sort_unstable();
        modes.dedup();
        let shown = brief(
            &std::str::from_utf8(&literal.bytes).map_or_else(|_| escape(&literal.bytes), str::to_owned),
        );
        let text =
            format!("{} \"{shown}\"", variant.map_or("skip".to_owned(), |variant| variant.ident.to_string()));
        let (priority, place) = (Some(rule.priority.unwrap_or(score)), self.spans.len()..self.spans.len());
        self.spans.push(rule.span);
        self.rules.push((
            grammar::Rule { pattern, context, modes, action, priority, text, place },
            rule.kind == Kind::Regex,
        ));
    }

    fn action(&mut self, rule: &mut Rule, variant: Option<&Variant>) -> usize {
        let field = variant.and_then(|variant| variant.fields.iter().next());
        let fields =
            field.map(|field| format!("({})", type_text(&self.parameters.concrete(&field.ty).to_string())));
        let field = field.map(|field| {
            Field::of(&self.parameters.concrete(&field.ty), &self.parameters.lifetime, field.ty.span())
        });
        if matches!(
            (field, self.grammar.options.bytes),
            (Some(Field::Text), false) | (Some(Field::Bytes), true)
        ) {
            rule.drop_needless_callback();
        }
        let callback = rule.callback(&mut self.report).map(|callback| in_impl(callback, self.parameters));
        let change = match &rule.change {
            Some(Change::Begin(mode)) => self.mode(mode).map(ModeChange::Begin),
            Some(Change::Push(mode)) => self.mode(mode).map(ModeChange::Push),
            Some(Change::Pop(_)) => Some(ModeChange::Pop),
            None => None,
        };
        let effect = variant.map_or(Effect::Skip, |variant| Effect::Token(variant.ident.unraw().to_string()));
        let code = rule.callback.as_ref().map(|code| words(&quote!(#code).to_string()).join(" "));
        let action = Action { change, fields, code, ..Action::new(effect) };
        self.handlers.push(Handler {
            variant: variant.map(|variant| variant.ident.clone()),
            field,
            callback,
        });
        self.grammar.add_action(action)
    }

    fn eof(&mut self, rule: &Rule, modes: &[usize], action: usize) {
        let mut taken = rule.modes.is_empty() && self.default_eof.replace(action).is_some();
        modes.iter().for_each(|&mode| {
            taken |= self.grammar.modes[mode].eof.replace(action).is_some_and(|old| old != action)
        });
        if taken {
            self.report.error(
                rule.span,
                "an earlier `#[eof]` covers the same mode; remove one, or give each its `mode = …`",
            );
        }
    }

    /// A rule's pattern, its trailing context and its score.
    fn patterns(&mut self, rule: &Rule, literal: &Literal) -> Option<(Pattern, Option<Pattern>, usize)> {
        let is_token = rule.kind == Kind::Token;
        let is_plain = is_token && rule.fold == Fold::None && (literal.unicode || self.grammar.options.bytes);
        let head = match is_plain {
            true => Some((Pattern::literal(&literal.bytes), 0)),
            false => {
                self.regex(&Text::new(&literal.bytes, literal.unicode, is_token), rule.fold, literal.span)
            }
        };
        let context = match &rule.followed_by {
            Some(context) => Some(self.regex(&context.regex(), rule.fold, context.span)?.0),
            None => None,
        };
        let (pattern, score) = head?;
        let context = check_rule(&pattern, context.as_ref())
            .map_err(|message| self.report.error(rule.span, message))
            .ok()?;
        Some((pattern, context, if is_token { 2 * literal.bytes.len() } else { score }))
    }

    fn regex(&mut self, text: &Text, fold: Fold, span: Span) -> Option<(Pattern, usize)> {
        if self.scope.is_exhausted() {
            return None;
        }
        self.scope.parse(text, fold).map_err(|message| self.report.error(span, message)).ok()
    }
}
