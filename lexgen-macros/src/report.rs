//! Errors and warnings, gathered so that one build shows them all.

use lexgen_core::diagnostic::{nearest, Diagnostic};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned, ToTokens};

#[derive(Default)]
pub struct Report {
    errors: Vec<syn::Error>,
    warnings: Vec<TokenStream>,
}

impl Report {
    pub fn error(&mut self, span: Span, message: impl std::fmt::Display) {
        self.errors.push(syn::Error::new(span, message));
    }

    /// The value, or else `None` with the error kept.
    pub fn check<T>(&mut self, result: syn::Result<T>) -> Option<T> {
        result.map_err(|error| self.errors.push(error)).ok()
    }

    pub fn has_errors(&self) -> bool {
        !self.errors.is_empty()
    }

    /// A macro cannot warn, but it can use something deprecated.
    pub fn warning(&mut self, span: Span, code: &str, message: &str) {
        let name = Ident::new(code, Span::call_site());
        let usage = Ident::new(code, span);
        let usage = quote_spanned!(span=> #usage);
        self.warnings.push(quote! {
            const _: () = {
                #[deprecated(note = #message)]
                #[allow(non_upper_case_globals)]
                const #name: () = ();
                #usage
            };
        });
    }

    pub fn diagnostic(&mut self, span: Span, diagnostic: &Diagnostic) {
        let help = diagnostic.help.as_ref().map_or(String::new(), |help| format!("; {help}"));
        let message = format!("{}{help}", diagnostic.message);
        if diagnostic.is_error() {
            self.error(span, message);
        } else {
            self.warning(
                span,
                diagnostic.code,
                &format!("{message} (or add `#[lexgen(allow({}))]`)", diagnostic.code),
            );
        }
    }
}

impl ToTokens for Report {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend(
            self.errors.iter().map(syn::Error::to_compile_error).chain(self.warnings.iter().cloned()),
        );
    }
}

/// The error for a name that is none of `known`.
pub fn unknown(name: &Ident, what: &str, known: &[&str]) -> syn::Error {
    let hint = match nearest(&name.to_string(), known.iter().copied()) {
        Some(near) => format!("did you mean `{near}`?"),
        None => format!("expected one of: {}", known.join(", ")),
    };
    syn::Error::new(name.span(), format!("`{name}` is not {what}; {hint}"))
}
