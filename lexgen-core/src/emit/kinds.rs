//! What `kinds` and `incremental` add: the enum of kinds, and the token buffer over it.

use std::collections::HashMap;

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::ext::IdentExt;

use super::{hushed, Emitter, Target};
use crate::grammar::{Effect, Grammar};
use crate::runtime::private::code;

/// For each token that some rule yields: its text, if every such rule matches that one text only.
fn texts(grammar: &Grammar) -> HashMap<&str, Option<String>> {
    let ruled = grammar
        .rules
        .iter()
        .map(|rule| (rule.action, rule.pattern.only_text().and_then(|text| String::from_utf8(text).ok())));
    let others = grammar
        .modes
        .iter()
        .flat_map(|mode| [mode.eof, mode.unmatched])
        .flatten()
        .map(|action| (action, None));
    let mut texts = HashMap::new();
    for (action, text) in ruled.chain(others) {
        let Some(name) = grammar.actions[action].token() else { continue };
        let known = texts.entry(name).or_insert_with(|| text.clone());
        known.take_if(|known| Some(&*known) != text.as_ref() || known.is_empty());
    }
    texts
}

impl Emitter<'_> {
    /// The body of `Kinds::fault`. Of an error of the user's own type, only a `fail` rule says anything.
    fn fault(&self, actions: &[usize]) -> TokenStream {
        let (rt, some) = (&self.rt, quote!(::core::option::Option::Some));
        if self.target.error.is_none() {
            return quote!(#some((__error.kind(), __error.message())));
        }
        let arms = (code::FIRST_ACTION..).zip(actions).filter_map(|(code, &index)| {
            match &self.grammar.actions[index].effect {
                Effect::Fail(message) => {
                    Some(quote!(#code => #some((#rt::ErrorKind::Failed, #some(#message))),))
                }
                _ => None,
            }
        });
        quote!(match __code { #(#arms)* _ => ::core::option::Option::None })
    }

    /// The items that stand beside the token type, and the impls.
    pub(super) fn kinds(&self, actions: &[usize], quiet: &TokenStream) -> (TokenStream, TokenStream) {
        let (Emitter { rt, source, extras, target: target @ Target { token, lifetime, .. }, .. }, options) =
            (self, &self.grammar.options);
        if !options.kinds && !options.incremental {
            return Default::default();
        }
        let (owner, visibility, str) =
            (hushed(&target.name), hushed(&target.visibility), quote!(&'static ::core::primitive::str));
        let (kind, buffer) = (
            format_ident!("{}Kind", target.name, span = proc_macro2::Span::call_site()),
            format_ident!("{}Buffer", target.name, span = proc_macro2::Span::call_site()),
        );
        let variants: Vec<TokenStream> = target.variants.iter().map(|variant| hushed(&variant.0)).collect();
        let names: Vec<String> =
            target.variants.iter().map(|variant| variant.0.unraw().to_string()).collect();
        let known = texts(self.grammar);
        let texts: Vec<Option<&String>> =
            names.iter().map(|name| known.get(name.as_str()).and_then(Option::as_ref)).collect();
        let shown = target.variants.iter().zip(&texts).zip(&names).map(|(((_, label), text), name)| {
            label.clone().or(text.map(|text| format!("`{text}`"))).unwrap_or_else(|| name.clone())
        });
        let texts = texts.iter().map(|text| {
            text.map_or(
                quote!(::core::option::Option::None),
                |text| quote!(::core::option::Option::Some(#text)),
            )
        });
        let (own_name, docs) =
            (target.name.unraw(), names.iter().map(|name| format!(" The kind of `{name}`.")));
        let (doc, buffer_doc) = (
            format!(" The variants of [`{own_name}`], without their fields."),
            format!(" The [`{own_name}`]s of a text that is being edited, as kinds and spans."),
        );
        // An enum with no variants can have no `repr`.
        let repr = (!variants.is_empty()).then(|| quote!(#[repr(u16)]));
        let alias = options.incremental.then(
            || quote!(#[doc = #buffer_doc] #quiet #visibility type #buffer = #rt::private::Buffer<#kind>;),
        );
        let items = quote! {
            #[doc = #doc]
            #quiet
            #[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug, ::core::hash::Hash)]
            #[derive(::core::cmp::PartialEq, ::core::cmp::Eq, ::core::cmp::PartialOrd, ::core::cmp::Ord)]
            #repr
            #visibility enum #kind { #(#[doc = #docs] #variants,)* }
            #alias
        };
        let watched = options.incremental.then(|| {
            let (lexgen, fault) = (&self.lexgen, self.fault(actions));
            quote! {
                impl #rt::private::Kinds for #kind {
                    type Source = #source;
                    type Extras = #extras;
                    type Machine = __LexgenMachine;
                    type Token<#lifetime> = #token;
                    #[inline]
                    fn of<#lifetime>(__token: &<Self as #rt::private::Kinds>::Token<#lifetime>) -> Self { __token.kind() }
                    fn fault<#lifetime>(
                        __error: &<<Self as #rt::private::Kinds>::Token<#lifetime> as #lexgen<#lifetime>>::Error,
                        __code: ::core::primitive::usize,
                    ) -> ::core::option::Option<#rt::private::Fault> { #fault }
                }
            }
        });
        let (generics, _, bounds) = target.generics.split_for_impl();
        let impls = quote! {
            impl #kind {
                /// Every kind, in order.
                pub const ALL: &'static [Self] = &[#(Self::#variants),*];
                /// The name of the variant.
                pub const fn name(self) -> #str { match self { #(Self::#variants => #names,)* } }
                /// The one text that this kind matches, if there is just one.
                pub const fn text(self) -> ::core::option::Option<#str> { match self { #(Self::#variants => #texts,)* } }
            }
            impl ::core::fmt::Display for #kind {
                fn fmt(&self, __formatter: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    fn __shown(__kind: #kind) -> #str { match __kind { #(#kind::#variants => #shown,)* } }
                    __formatter.pad(__shown(*self))
                }
            }
            impl #generics #token #bounds {
                /// Which variant this is.
                #[inline]
                pub const fn kind(&self) -> #kind { match *self { #(#owner::#variants { .. } => #kind::#variants,)* } }
            }
            #watched
        };
        (items, impls)
    }
}
