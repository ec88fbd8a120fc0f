//! The code that runs for each match.

use proc_macro2::{Ident, Literal, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned, ToTokens};
use syn::Lifetime;

use super::types::mentions;
use super::{hushed, quietly, Emitter};
use crate::grammar::{Effect, ModeChange};
use crate::runtime::private::code;

/// The Rust behind one action.
#[derive(Default)]
pub struct Handler {
    pub variant: Option<Ident>,
    pub field: Option<Field>,
    pub callback: Option<Callback>,
}

/// How a variant's field is read when there is no callback.
#[derive(Clone, Copy)]
pub enum Field {
    Text,
    Bytes,
    /// With `From`, since the type borrows.
    Borrowed,
    /// With `FromStr`. A type that has none is reported at this span.
    Parsed(Span),
}

impl Field {
    /// The way to read a type, whose lifetimes are all written out.
    pub fn of(tokens: &TokenStream, lifetime: &Lifetime, span: Span) -> Field {
        let text: String = tokens.to_string().split_whitespace().collect();
        match text.strip_prefix(&format!("&{lifetime}")) {
            Some("str") => Field::Text,
            Some("[u8]") => Field::Bytes,
            _ if mentions(tokens, lifetime) => Field::Borrowed,
            _ => Field::Parsed(span),
        }
    }
}

pub enum Callback {
    Closure(TokenStream, Span),
    /// Anything else that can be called.
    Function(TokenStream, Span),
    /// A closure that returns `()`.
    Statements(TokenStream),
    /// A closure that returns `Result<(), _>`, and whether it uses `?`.
    Fallible(TokenStream, bool),
}

/// The name of the lexer in generated code. A spec's blocks get it as `lex` from their closures.
fn lex() -> Ident {
    Ident::new("__lex", Span::call_site())
}

/// The same names, shown at `span`. An error in an expression is reported from its first token on.
fn moved(path: &impl ToTokens, span: Span) -> TokenStream {
    let place = |mut tree: TokenTree| {
        tree.set_span(tree.span().located_at(span));
        tree
    };
    path.to_token_stream().into_iter().map(place).collect()
}

impl Emitter<'_> {
    pub(super) fn action_methods(&self, actions: &[usize]) -> TokenStream {
        let Emitter { rt, error, target, .. } = self;
        let (lex, lifetime, source) = (lex(), &target.lifetime, &self.source);
        let (others, plain) = actions.split_at(
            actions
                .partition_point(|&index| !self.grammar.actions[index].is_plain(self.grammar.options.bytes)),
        );
        let numbers = |first: usize| (first..).map(Literal::usize_unsuffixed);
        let plain = self.plain(code::FIRST_ACTION + others.len(), plain);
        let others = numbers(code::FIRST_ACTION).zip(others).map(|(code, &index)| {
            let body = self.action(index);
            quote!(#code => { #body })
        });
        let mut act = quote!(match __code { #(#others)* _ => #rt::private::Verdict::Skip });
        if self.grammar.options.reject {
            act = quote!(#rt::private::rejecting(#lex, __code, |#lex, __code| #act));
        }
        let make_error = match &target.error {
            None => quote!(#rt::Error::new(__kind, #lex.__span())),
            Some((_, Some(callback))) => {
                let (call, span) = self.call(callback);
                let error = quote_spanned!(span=> ::core::convert::Into::into(#call));
                quote!(#lex.__blame(__kind); #error)
            }
            Some((error, None)) => quote!(<#error as ::core::default::Default>::default()),
        };
        quote! {
            #[inline(always)]
            fn __plain(__code: ::core::primitive::usize, __text: impl ::core::ops::FnOnce() -> &#lifetime #source) -> ::core::option::Option<Self> {
                #plain
            }
            #[inline]
            fn __act(#lex: &mut #rt::Lexer<#lifetime, Self>, __code: ::core::primitive::usize) -> #rt::private::Verdict<Self, #error> {
                use #rt::private::SettleUnit as _;
                #act
            }
            #[inline]
            fn __error(#lex: &mut #rt::Lexer<#lifetime, Self>, __kind: #rt::ErrorKind) -> #error {
                #make_error
            }
        }
    }

    /// The body of `__plain`, for these actions, whose codes start at `first`.
    fn plain(&self, first: usize, actions: &[usize]) -> TokenStream {
        let (rt, name) = (&self.rt, hushed(&self.target.name));
        let token = |&index: &usize| {
            let variant = self.target.handlers[index].variant.as_ref().map(hushed);
            let field = self.grammar.actions[index].fields.as_ref().map(|_| quote!((__text)));
            quote!(#name::#variant #field)
        };
        let (texts, units) =
            actions.split_at(actions.partition_point(|&index| self.grammar.actions[index].fields.is_some()));
        let group = |first: usize, actions: &[usize], text: TokenStream| {
            let (count, (last, rest)) = (actions.len(), actions.split_last()?);
            let (last, numbers, rest) =
                (token(last), (0..).map(Literal::usize_unsuffixed), rest.iter().map(token));
            Some(quote! {
                let __index = __code.wrapping_sub(#first);
                if __index < #count {
                    #text
                    return #rt::private::looked_up(match __index { #(#numbers => #rest,)* _ => #last });
                }
            })
        };
        let (units, texts) = (
            group(first + texts.len(), units, quote!()),
            group(first, texts, quote!(let __text = __text();)),
        );
        quote!(#units #texts ::core::option::Option::None)
    }

    pub(super) fn action_impls(&self) -> TokenStream {
        let Emitter { rt, error, target, .. } = self;
        let (token, lifetime) = (&target.token, &target.lifetime);
        let (fault, verdict) = match target.error {
            None => (quote!(__Fault), quote!(Invalid)),
            Some(_) => (
                quote!(__Fault: ::core::convert::Into<#error>),
                quote!(Error(::core::convert::Into::into(__fault))),
            ),
        };
        let bounds = &self.generics.where_clause;
        let params = self.generics.params.iter();
        let (options, generics) = (&self.grammar.options, target.generics.split_for_impl().0);
        let markers = [
            (options.stack, quote!(HasStack)),
            (options.emit, quote!(HasEmit)),
            (options.reject, quote!(HasReject)),
            (target.logos == Some(true), quote!(Extended)),
        ];
        let markers = markers.into_iter().filter(|marker| marker.0).map(|marker| marker.1);
        quote! {
            impl<#(#params,)* #fault> #rt::private::Absorb<#lifetime, __Fault> for #token #bounds {
                #[inline]
                fn absorb(__fault: __Fault) -> #rt::private::Verdict<Self, #error> {
                    #rt::private::Verdict::#verdict
                }
            }
            #(impl #generics #rt::private::#markers for #token #bounds {})*
        }
    }

    /// The expression that runs a callback, and where to report a value of the wrong type.
    fn call(&self, callback: &Callback) -> (TokenStream, Span) {
        let (rt, lex) = (&self.rt, lex());
        match callback {
            Callback::Function(function, span) => {
                (quote_spanned!(quietly(*span)=> (#function)(#lex)), quietly(*span))
            }
            Callback::Closure(closure, span) => {
                let rt = moved(rt, *span);
                (quote_spanned!(quietly(*span)=> #rt::private::call(#lex, #closure)), quietly(*span))
            }
            Callback::Statements(closure) => {
                (quote!(#rt::private::call::<_, ()>(#lex, #closure)), Span::call_site())
            }
            Callback::Fallible(closure, uses_question) => {
                let fault = match (&self.target.error, uses_question) {
                    (Some((error, _)), _) => error.clone(),
                    (None, true) => quote!(#rt::private::Failed),
                    (None, false) => quote!(_),
                };
                (
                    quote!(#rt::private::call::<_, ::core::result::Result<(), #fault>>(#lex, #closure)),
                    Span::call_site(),
                )
            }
        }
    }

    fn action(&self, index: usize) -> TokenStream {
        let (rt, lex, name) = (&self.rt, lex(), hushed(&self.target.name));
        let (action, handler) = (&self.grammar.actions[index], &self.target.handlers[index]);
        let variant = handler.variant.as_ref().map(hushed).map(|variant| quote!(#name::#variant));
        let bare = variant.as_ref().map_or(
            quote!(#rt::private::Verdict::Skip),
            |variant| quote!(#rt::private::Verdict::Token(#variant)),
        );
        let bytes = self.grammar.options.bytes;
        let text = if bytes {
            quote!(::core::str::from_utf8(#lex.slice()).ok())
        } else {
            quote!(::core::option::Option::Some(#lex.slice()))
        };
        let verdict = match (handler.callback.as_ref().map(|callback| self.call(callback)), handler.field) {
            (Some((call, span)), Some(_)) => {
                let rt = moved(rt, span);
                quote_spanned!(span=> #rt::private::settle::<_, Self>(#variant, #call))
            }
            (Some((call, span)), None) => {
                let rt = moved(rt, span);
                quote_spanned!(span=> #rt::private::settle_unit::<Self>(#bare, #rt::private::Returned(#call).unit()))
            }
            (None, Some(Field::Parsed(span))) => {
                let (rt, variant) = (moved(rt, span), moved(&variant, span));
                quote_spanned!(quietly(span)=> #rt::private::parse(#variant, #text))
            }
            (None, Some(Field::Text)) => quote!(#rt::private::settle::<_, Self>(#variant, #text)),
            (None, Some(Field::Bytes)) => {
                quote!(#rt::private::Verdict::Token(#variant(#rt::private::Source::raw(#lex.slice()))))
            }
            (None, Some(Field::Borrowed)) => {
                quote!(#rt::private::Verdict::Token(#variant(::core::convert::From::from(#lex.slice()))))
            }
            (None, None) if action.effect == Effect::More => quote!({ #lex.more(); #bare }),
            (None, None) => bare,
        };
        let mode = |number: usize| {
            let number = Literal::usize_unsuffixed(number);
            let lexgen = &self.lexgen;
            quote!(<Self as #lexgen>::__mode(#number))
        };
        let change = match action.change {
            None => return verdict,
            Some(ModeChange::Begin(number)) => [quote!(begin), mode(number)],
            Some(ModeChange::Push(number)) => [quote!(push), mode(number)],
            Some(ModeChange::Pop) => [quote!(pop), quote!()],
        };
        let [method, argument] = change;
        let unless_rejected = self.grammar.options.reject.then(|| quote!(if !#lex.__rejected()));
        quote! {
            let __verdict = #verdict;
            #unless_rejected { #lex.#method(#argument); }
            __verdict
        }
    }
}
