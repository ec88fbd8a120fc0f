//! The arguments of `#[token]`, `#[regex]`, `#[eof]`, `#[unmatched]`, `skip` and `fail`.

use lexgen_core::pattern::regex::Fold;
use proc_macro2::{Ident, Span};
use syn::parse::ParseStream;
use syn::{token, Expr, LitBool, LitInt, LitStr, Token};

use crate::arguments::{self, each, key, names, once, value, Literal};
use crate::report::{unknown, Report};

const KEYS: &[&str] = &[
    "callback",
    "priority",
    "ignore",
    "followed_by",
    "mode",
    "begin",
    "push",
    "pop",
    "captures",
    "allow_greedy",
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Token,
    Regex,
    Eof,
    Unmatched,
}

impl Kind {
    pub fn name(self) -> &'static str {
        ["token", "regex", "eof", "unmatched"][self as usize]
    }

    pub fn has_pattern(self) -> bool {
        matches!(self, Kind::Token | Kind::Regex)
    }
}

pub enum Change {
    Begin(Ident),
    Push(Ident),
    Pop(Ident),
}

pub struct Rule {
    pub kind: Kind,
    pub literal: Option<Literal>,
    pub span: Span,
    pub callback: Option<Expr>,
    pub priority: Option<usize>,
    pub fold: Fold,
    pub followed_by: Option<Literal>,
    pub modes: Vec<Ident>,
    /// `mode(*)`.
    pub in_every_mode: bool,
    pub change: Option<Change>,
    pub captures: Option<Ident>,
    /// That of a `fail`.
    pub message: Option<String>,
}

impl Rule {
    pub fn new(kind: Kind, literal: Option<Literal>, span: Span) -> Rule {
        let span = literal.as_ref().map_or(span, |literal| literal.span);
        Rule {
            kind,
            literal,
            span,
            callback: None,
            priority: None,
            fold: Fold::None,
            followed_by: None,
            modes: Vec::new(),
            in_every_mode: false,
            change: None,
            captures: None,
            message: None,
        }
    }

    /// Reads what is between an attribute's parentheses.
    pub fn parse(input: ParseStream<'_>, kind: Kind, span: Span, report: &mut Report) -> syn::Result<Rule> {
        let literal = if kind.has_pattern() { Some(input.parse()?) } else { None };
        if literal.is_some() && !input.is_empty() {
            input.parse::<Token![,]>()?;
        }
        Ok(Rule::new(kind, literal, span).with_arguments(input, report))
    }

    /// Reads what is between the parentheses of `fail`.
    pub fn parse_fail(input: ParseStream<'_>, span: Span, report: &mut Report) -> syn::Result<Rule> {
        let mut rule = match input.parse::<Option<Ident>>()? {
            Some(word) if word == "eof" => Rule::new(Kind::Eof, None, word.span()),
            Some(word) => return Err(syn::Error::new(word.span(), "expected a pattern, or `eof`")),
            None => Rule::new(Kind::Regex, Some(input.parse()?), span),
        };
        let message = input.parse::<Token![,]>().and_then(|_| input.parse::<LitStr>());
        rule.message = Some(
            message
                .map_err(|error| {
                    syn::Error::new(error.span(), "expected a message: `fail(\"pattern\", \"message\")`")
                })?
                .value(),
        );
        if !input.is_empty() {
            input.parse::<Token![,]>()?;
        }
        Ok(rule.with_arguments(input, report))
    }

    fn with_arguments(mut self, input: ParseStream<'_>, report: &mut Report) -> Rule {
        let mut is_first = true;
        each(input, report, |input, _| self.argument(input, std::mem::take(&mut is_first)));
        self
    }

    fn argument(&mut self, input: ParseStream<'_>, is_first: bool) -> syn::Result<()> {
        let ahead = input.fork();
        let is_keyed = key(&ahead).is_ok_and(|name| {
            let is_list = ahead.peek(token::Paren) && (name == "ignore" || name == "mode");
            let is_flag = (ahead.is_empty() || ahead.peek(Token![,]))
                && (name == "pop" || name == "captures" || name == "allow_greedy");
            ahead.peek(Token![=]) || is_list || is_flag || !is_first
        });
        if !is_keyed && is_first {
            self.callback = Some(input.parse()?);
            return Ok(());
        }
        let name = key(input).map_err(|error| {
            syn::Error::new(
                error.span(),
                "a callback comes right after the pattern, or is written `callback = …`",
            )
        })?;
        match name.to_string().as_str() {
            "priority" | "ignore" | "followed_by" if !self.kind.has_pattern() => Err(syn::Error::new(
                name.span(),
                format!("`#[{}]` has no pattern, so `{name}` means nothing to it", self.kind.name()),
            )),
            "callback" => once(&mut self.callback, &name, value(input)?),
            "priority" => once(&mut self.priority, &name, value::<LitInt>(input)?.base10_parse()?),
            "followed_by" => once(&mut self.followed_by, &name, value(input)?),
            "ignore" => arguments::fold(input).map(|fold| self.fold = fold),
            "captures" => once(&mut self.captures, &name, name.clone()),
            "mode" if arguments::group(&input.fork(), |list| list.parse::<Token![*]>()).is_ok() => {
                self.in_every_mode = true;
                arguments::group(input, |_| Ok(()))
            }
            "mode" if input.peek(token::Paren) => names(input).map(|modes| self.modes.extend(modes)),
            "mode" => value(input).map(|mode| self.modes.push(mode)),
            "begin" => once(&mut self.change, &name, Change::Begin(value(input)?)),
            "push" => once(&mut self.change, &name, Change::Push(value(input)?)),
            "pop" => once(&mut self.change, &name, Change::Pop(name.clone())),
            "allow_greedy" if input.peek(Token![=]) => value::<LitBool>(input).map(drop),
            "allow_greedy" => Ok(()),
            _ => Err(unknown(&name, "an argument of a rule", KEYS)),
        }
    }

    /// In a lexer with no modes, as one from logos is, a lone `pop` is the name of a callback.
    pub fn take_pop_as_callback(&mut self) {
        if let (Some(Change::Pop(name)), None) = (&self.change, &self.callback) {
            self.callback = Some(syn::parse_quote!(#name));
            self.change = None;
        }
    }

    /// Drops the callback `|lex| lex.slice()`, which says what a field of the text's own type does anyway.
    pub fn drop_needless_callback(&mut self) {
        let words = self.callback.as_ref().map(|code| quote::quote!(#code).to_string()).unwrap_or_default();
        if matches!(lexgen_core::spec::rust::words(&words)[..], ["|", own, "|", name, ".", "slice", "(", ")"] if own == name)
        {
            self.callback = None;
        }
    }

    /// Where there is nothing to capture, a lone `captures` is the name of a callback.
    pub fn take_captures_as_callback(&mut self) {
        if let Some(name) = self.captures.take_if(|_| self.callback.is_none()) {
            self.callback = Some(syn::parse_quote!(#name));
        }
    }

    /// Whether it has anything that logos does not have.
    pub fn is_extended(&self) -> bool {
        !self.kind.has_pattern() || self.followed_by.is_some() || self.captures.is_some()
    }
}
