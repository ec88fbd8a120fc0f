//! The enum of modes.

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use syn::ext::IdentExt;

use super::{hushed, Emitter};

impl Emitter<'_> {
    /// The mode with this number.
    pub(super) fn mode(&self, number: usize) -> TokenStream {
        let name = number.checked_sub(1).map_or(quote!(Initial), |index| hushed(&self.target.modes[index]));
        self.mode.as_ref().map_or(quote!(()), |mode| quote!(#mode::#name))
    }

    /// The enum, and its impls.
    pub(super) fn modes(&self, quiet: &TokenStream) -> (TokenStream, TokenStream) {
        let Some(mode) = &self.mode else { return Default::default() };
        let (visibility, names) = (hushed(&self.target.visibility), &self.target.modes);
        let doc = format!(" The modes of the lexer of [`{}`].", self.target.name.unraw());
        let docs = names.iter().map(|name| format!(" The mode `{}`.", name.unraw()));
        // A spec file's `IN_STRING` is also `InString`, as Rust would spell it.
        let mut taken: Vec<String> =
            names.iter().map(|name| name.unraw().to_string()).chain(["Initial".to_owned()]).collect();
        let aliases = names.iter().filter_map(|name| {
            let alias = camel_case(&name.unraw().to_string());
            let is_new = !taken.contains(&alias) && syn::parse_str::<Ident>(&alias).is_ok();
            taken.push(alias.clone());
            let doc = format!(" Another name for `{}`.", name.unraw());
            is_new
                .then(|| Ident::new(&alias, Span::call_site()))
                .map(|alias| quote!(#[doc = #doc] pub const #alias: Self = Self::#name;))
        });
        let variants = names.iter().map(hushed);
        let declaration = quote! {
            #[doc = #doc]
            #quiet
            #[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug, ::core::default::Default)]
            #[derive(::core::cmp::PartialEq, ::core::cmp::Eq, ::core::hash::Hash)]
            #visibility enum #mode {
                /// The mode that a lexer starts in.
                #[default]
                Initial,
                #(#[doc = #docs] #variants,)*
            }
        };
        let (rt, initial, others) =
            (&self.rt, self.mode(0), (1..=names.len()).map(|number| self.mode(number)));
        let numbers = (1..=names.len()).map(super::machine::number);
        let impls = quote! {
            impl #mode {
                /// Another name for `Initial`.
                pub const INITIAL: Self = Self::Initial;
                #(#aliases)*
            }
            impl #rt::private::Numbered for #mode {
                #[inline]
                fn of(__number: ::core::primitive::u16) -> Self { match __number { #(#numbers => #others,)* _ => #initial } }
                #[inline]
                fn number(self) -> ::core::primitive::u16 { self as _ }
            }
        };
        (declaration, impls)
    }
}

/// A mode's name as Rust would spell it.
pub fn camel_case(name: &str) -> String {
    let word = |word: &str| {
        let (first, rest) = word.split_at(word.chars().next().map_or(0, char::len_utf8));
        first.to_uppercase()
            + &if rest.chars().any(char::is_lowercase) { rest.to_owned() } else { rest.to_lowercase() }
    };
    name.split('_').map(word).collect()
}
