//! The arguments of `#[token]`, `#[regex]`, `#[eof]` and `skip`.

use lexgen_core::pattern::regex::Fold;
use proc_macro2::{Ident, Span};
use syn::parse::ParseStream;
use syn::{token, Expr, LitBool, LitInt, Token};

use crate::arguments::{self, each, key, names, once, value, Literal};
use crate::report::{unknown, Report};

const KEYS: &[&str] =
    &["callback", "priority", "ignore", "followed_by", "mode", "begin", "push", "pop", "allow_greedy"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Token,
    Regex,
    Eof,
}

pub enum Change {
    Begin(Ident),
    Push(Ident),
    Pop(Ident),
}

pub struct Rule {
    pub kind: Kind,
    /// Every kind but `Eof` has one.
    pub literal: Option<Literal>,
    pub span: Span,
    pub callback: Option<Expr>,
    pub priority: Option<usize>,
    pub fold: Fold,
    pub followed_by: Option<Literal>,
    pub modes: Vec<Ident>,
    pub change: Option<Change>,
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
            change: None,
        }
    }

    /// Reads what is between an attribute's parentheses.
    pub fn parse(input: ParseStream<'_>, kind: Kind, span: Span, report: &mut Report) -> syn::Result<Rule> {
        let literal = if kind == Kind::Eof { None } else { Some(input.parse()?) };
        if literal.is_some() && !input.is_empty() {
            input.parse::<Token![,]>()?;
        }
        let mut rule = Rule::new(kind, literal, span);
        let mut is_first = true;
        each(input, report, |input, _| rule.argument(input, std::mem::take(&mut is_first)));
        Ok(rule)
    }

    fn argument(&mut self, input: ParseStream<'_>, is_first: bool) -> syn::Result<()> {
        let ahead = input.fork();
        let is_keyed = key(&ahead).is_ok_and(|name| {
            let is_list = ahead.peek(token::Paren) && (name == "ignore" || name == "mode");
            let is_flag =
                (ahead.is_empty() || ahead.peek(Token![,])) && (name == "pop" || name == "allow_greedy");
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
            "priority" | "ignore" | "followed_by" if self.kind == Kind::Eof => Err(syn::Error::new(
                name.span(),
                format!("`#[eof]` has no pattern, so `{name}` means nothing to it"),
            )),
            "callback" => once(&mut self.callback, &name, value(input)?),
            "priority" => once(&mut self.priority, &name, value::<LitInt>(input)?.base10_parse()?),
            "followed_by" => once(&mut self.followed_by, &name, value(input)?),
            "ignore" => names(input)?.iter().try_for_each(|flag| {
                self.fold = match flag.to_string().as_str() {
                    "case" => Fold::Unicode,
                    "ascii_case" => Fold::Ascii,
                    _ => return Err(unknown(flag, "something to ignore", &["case", "ascii_case"])),
                };
                Ok(())
            }),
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

    pub fn callback(&self, report: &mut Report) -> Option<lexgen_core::emit::Callback> {
        report.check(arguments::callback(self.callback.as_ref()?))
    }
}
