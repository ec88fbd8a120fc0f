//! The enum's generics, with the input's lifetime picked out and `type T = …` applied.

use lexgen_core::spec::types::{borrowing_input, mentions, rename, substitute};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, ToTokens};
use syn::{DeriveInput, GenericParam, Generics, Lifetime};

use crate::report::Report;
use crate::settings::Settings;

pub struct Parameters {
    /// The lifetime of the input.
    pub lifetime: Lifetime,
    /// The enum's own name for it, which becomes `'s` as in logos.
    renamed: Option<String>,
    types: Vec<(Ident, TokenStream)>,
}

impl Parameters {
    pub fn new(input: &DeriveInput, settings: &Settings, report: &mut Report) -> Parameters {
        let own: Vec<&Lifetime> = input.generics.lifetimes().map(|each| &each.lifetime).collect();
        let fresh = |count: usize| Lifetime::new(&format!("'s{}", "_".repeat(count)), Span::call_site());
        let (lifetime, renamed) = match (&settings.lifetime, own.as_slice()) {
            (Some(Some(named)), _) if own.contains(&named) => (named.clone(), None),
            (None, []) => (fresh(0), None),
            (None, [only]) => (fresh(0), Some(only.ident.to_string())),
            (Some(None), _) | (Some(Some(_)), []) => {
                ((0..).map(fresh).find(|name| !own.contains(&name)).unwrap_or(fresh(0)), None)
            }
            (_, [first, ..]) => ((*first).clone(), None),
        };
        match &settings.lifetime {
            Some(Some(named)) if !own.contains(&named) => {
                report.error(named.span(), format!("the enum has no lifetime `{named}`"))
            }
            None if own.len() > 1 => {
                report.error(
                    own[1].span(),
                    format!("say which lifetime is the input's: `#[lexgen(lifetime = {lifetime})]`"),
                );
            }
            _ => {}
        }
        let mut types: Vec<(Ident, TokenStream)> = Vec::new();
        for (name, concrete) in &settings.types {
            let concrete = concrete.to_token_stream();
            if !input.generics.type_params().any(|parameter| parameter.ident == *name) {
                report.error(name.span(), format!("the enum has no type parameter `{name}`"));
            } else if types.iter().any(|(other, _)| other == name) {
                report.error(name.span(), format!("`{name}` is given a type twice"));
            } else {
                types.push((
                    name.clone(),
                    if settings.lifetime.is_none() { borrowing_input(concrete) } else { concrete },
                ));
            }
        }
        Parameters { lifetime, renamed, types }
    }

    /// Code of the user's, as it reads inside the generated impls.
    pub fn code(&self, code: &impl ToTokens) -> TokenStream {
        match &self.renamed {
            Some(old) if old != "s" => rename(code.to_token_stream(), &|name| name == old, "s"),
            _ => code.to_token_stream(),
        }
    }

    /// The same for a type.
    pub fn concrete(&self, written: &impl ToTokens) -> TokenStream {
        self.types
            .iter()
            .fold(self.code(written), |tokens, (name, concrete)| substitute(tokens, name, concrete))
    }

    /// The token type with its arguments, and the generics that are left for its impls.
    pub fn token(&self, input: &DeriveInput) -> (TokenStream, syn::Result<Generics>) {
        let (name, (_, arguments, bounds)) = (&input.ident, input.generics.split_for_impl());
        let arguments = self.concrete(&arguments);
        let is_own =
            input.generics.lifetimes().any(|each| each.lifetime == self.lifetime) || self.renamed.is_some();
        let added = (!is_own && mentions(&arguments, &self.lifetime)).then_some(&self.lifetime).into_iter();
        let parameters = input.generics.params.iter().filter_map(|parameter| match parameter {
            GenericParam::Type(fixed) if self.types.iter().any(|(name, _)| *name == fixed.ident) => None,
            GenericParam::Type(syn::TypeParam { ident, bounds, .. }) => {
                Some(self.concrete(&quote!(#ident: #bounds)))
            }
            GenericParam::Const(syn::ConstParam { ident, ty, .. }) => Some(quote!(const #ident: #ty)),
            other => Some(self.code(other)),
        });
        let bounds = self.concrete(&bounds);
        let generics = syn::parse2::<DeriveInput>(quote!(enum E<#(#added,)* #(#parameters),*> #bounds {}));
        (quote!(#name #arguments), generics.map(|item| item.generics))
    }
}
