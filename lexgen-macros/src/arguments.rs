//! The pieces that the arguments of every attribute are made of.

use lexgen_core::emit::Callback;
use lexgen_core::pattern::regex::{Fold, Text};
use proc_macro2::{Ident, Span, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{Expr, Lit, Token};

use crate::report::{unknown, Report};

/// A string or a byte string.
pub struct Literal {
    pub bytes: Vec<u8>,
    pub unicode: bool,
    pub span: Span,
}

impl Literal {
    pub fn regex(&self) -> Text {
        Text::new(&self.bytes, self.unicode, false)
    }
}

impl Parse for Literal {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let span = input.span();
        match input.parse() {
            Ok(Lit::Str(text)) => {
                Ok(Literal { bytes: text.value().into_bytes(), unicode: true, span: text.span() })
            }
            Ok(Lit::ByteStr(text)) => Ok(Literal { bytes: text.value(), unicode: false, span: text.span() }),
            _ => Err(syn::Error::new(span, "expected a string or a byte string")),
        }
    }
}

/// Reads arguments up to the end of `input`. After a faulty one it goes on at the next comma.
pub fn each(
    input: ParseStream<'_>,
    report: &mut Report,
    mut read: impl FnMut(ParseStream<'_>, &mut Report) -> syn::Result<()>,
) {
    while !input.is_empty() {
        let result = read(input, report).and_then(|()| match input.is_empty() || input.peek(Token![,]) {
            true => Ok(()),
            false => Err(input.error("expected `,`")),
        });
        report.check(result);
        while input
            .parse()
            .is_ok_and(|tree: TokenTree| !matches!(tree, TokenTree::Punct(mark) if mark.as_char() == ','))
        {
        }
    }
}

/// Reads `(…)` with `read`. What a fault leaves unread draws no second error.
pub fn group<T>(
    input: ParseStream<'_>,
    read: impl FnOnce(ParseStream<'_>) -> syn::Result<T>,
) -> syn::Result<T> {
    let content;
    syn::parenthesized!(content in input);
    let result = read(&content);
    content.parse::<proc_macro2::TokenStream>()?;
    result
}

pub fn key(input: ParseStream<'_>) -> syn::Result<Ident> {
    input.call(Ident::parse_any)
}

/// Reads `= value`.
pub fn value<T: Parse>(input: ParseStream<'_>) -> syn::Result<T> {
    input.parse::<Token![=]>()?;
    input.parse()
}

/// Reads `(a, b)`.
pub fn names(input: ParseStream<'_>) -> syn::Result<Vec<Ident>> {
    group(input, |list| Ok(Punctuated::<Ident, Token![,]>::parse_terminated(list)?.into_iter().collect()))
}

pub fn once<T>(slot: &mut Option<T>, key: &Ident, value: T) -> syn::Result<()> {
    match slot.replace(value) {
        None => Ok(()),
        Some(_) => {
            Err(syn::Error::new(key.span(), format!("`{key}` repeats an earlier setting; remove one")))
        }
    }
}

/// Reads the `(case)` of `ignore(case)`.
pub fn fold(input: ParseStream<'_>) -> syn::Result<Fold> {
    names(input)?.iter().try_fold(Fold::None, |_, flag| match flag.to_string().as_str() {
        "case" => Ok(Fold::Unicode),
        "ascii_case" => Ok(Fold::Ascii),
        _ => Err(unknown(flag, "something to ignore", &["case", "ascii_case"])),
    })
}

/// A callback that takes the lexer and so many groups.
pub fn callback(mut expr: &Expr, groups: usize) -> syn::Result<Callback> {
    while let Expr::Group(group) = expr {
        expr = &group.expr;
    }
    match expr {
        Expr::Closure(closure) if groups > 0 && closure.inputs.len() != groups + 1 => {
            let message = format!(
                "with `captures`, this callback takes {} arguments: the lexer, and then each group",
                groups + 1
            );
            Err(syn::Error::new_spanned(expr, message))
        }
        Expr::Closure(closure) if closure.inputs.len() != groups + 1 => {
            Err(syn::Error::new_spanned(expr, "a callback takes one argument, the lexer: `|lex| …`"))
        }
        Expr::Closure(_) => Ok(Callback::Closure(expr.to_token_stream(), expr.span())),
        Expr::Lit(_) => Err(syn::Error::new(
            expr.span(),
            "expected a callback; for another pattern, add another attribute",
        )),
        _ => Ok(Callback::Function(expr.to_token_stream(), expr.span())),
    }
}
