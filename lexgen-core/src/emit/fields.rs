//! How a variant's fields are filled when no callback does it: from the token's text, or from its groups.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned, ToTokens};
use syn::{GenericArgument, Lifetime, PathArguments, Type};

use super::machine::{number, Statics, MOVES, STARTS};
use super::spans::{hushed, lex, moved, quietly};
use super::{Emitter, Paste};
use crate::grammar::Group;
use crate::spec::types::mentions;
use crate::tables::Groups;

/// How text becomes a value of some type.
#[derive(Clone, Copy)]
pub enum Reading {
    Text,
    Bytes,
    /// A `Range<usize>`: not the text, but where it is.
    Offsets,
    /// With `From`, since the type borrows.
    Borrowed,
    /// With `FromStr`. A type that has none is reported at this span.
    Parsed(Span),
}

impl Reading {
    fn of(tokens: &TokenStream, lifetime: &Lifetime, span: Span) -> Reading {
        let text: String = tokens.to_string().split_whitespace().collect();
        match text.strip_prefix(&format!("&{lifetime}")) {
            Some("str") => Reading::Text,
            Some("[u8]") => Reading::Bytes,
            _ if text.rsplit("::").next() == Some("Range<usize>") && text.matches('<').count() == 1 => {
                Reading::Offsets
            }
            _ if mentions(tokens, lifetime) => Reading::Borrowed,
            _ => Reading::Parsed(span),
        }
    }
}

#[derive(Clone)]
pub struct Field {
    pub name: Option<Ident>,
    pub whole: Reading,
    /// If the type is an `Option`, how what is inside it is read.
    pub inner: Option<Reading>,
}

impl Field {
    /// A field of a type whose lifetimes are all written out.
    pub fn new(name: Option<Ident>, tokens: &TokenStream, lifetime: &Lifetime, span: Span) -> Field {
        let inner = syn::parse2(tokens.clone())
            .ok()
            .and_then(option_of)
            .map(|inner| Reading::of(&inner, lifetime, span));
        Field { name, whole: Reading::of(tokens, lifetime, span), inner }
    }
}

fn option_of(whole: Type) -> Option<TokenStream> {
    let last = match whole {
        Type::Group(group) => return option_of(*group.elem),
        Type::Path(path) => {
            path.path.segments.into_iter().next_back().filter(|last| last.ident == "Option")?
        }
        _ => return None,
    };
    let PathArguments::AngleBracketed(arguments) = last.arguments else { return None };
    arguments
        .args
        .first()
        .filter(|inner| matches!(inner, GenericArgument::Type(_)))
        .map(ToTokens::to_token_stream)
}

/// The local that holds a group's text.
pub(super) fn group(index: usize) -> Ident {
    format_ident!("__group{index}")
}

/// The local that holds its offsets.
fn span(index: usize) -> Ident {
    format_ident!("__span{index}")
}

fn build(variant: &Option<TokenStream>, fields: &[Field], values: &[TokenStream]) -> TokenStream {
    let names: Vec<TokenStream> = fields.iter().flat_map(|field| &field.name).map(hushed).collect();
    if names.is_empty() {
        quote!(#variant(#(#values),*))
    } else {
        quote!(#variant { #(#names: #values),* })
    }
}

/// A function to the variant from its one field, or from a tuple of its several.
pub(super) fn constructor(variant: &Option<TokenStream>, fields: &[Field]) -> TokenStream {
    let values: Vec<TokenStream> =
        (0..fields.len()).map(|index| format_ident!("__field{index}").into_token_stream()).collect();
    let made = build(variant, fields, &values);
    match fields {
        [Field { name: None, .. }] => quote!(#variant),
        [_] => quote!(|__field0| #made),
        _ => quote!(|(#(#values),*)| #made),
    }
}

impl Emitter<'_> {
    /// Statements that give each group a local: its text, in an `Option` where it can be absent.
    pub(super) fn find_groups(
        &self,
        tagged: &Groups,
        groups: &[Group],
        statics: &mut Statics<'_, impl Paste>,
    ) -> TokenStream {
        let (rt, lex, rows) = (&self.rt, lex(), statics.rows(&tagged.rows));
        let [starts, moves] = [statics.ints(STARTS, &tagged.starts), statics.ints(MOVES, &tagged.moves)];
        let [count, registers] = [groups.len(), tagged.registers].map(number);
        let after = tagged.after.as_ref().map(|map| statics.char_map(map));
        let after =
            after.map_or(quote!(0), |map| quote!(#rt::private::after(#lex, |__text| #map.first(__text))));
        let spans = (0..groups.len()).map(span);
        let (names, sure) = (
            (0..groups.len()).map(group),
            (0..groups.len()).filter(|&index| !groups[index].optional).map(group),
        );
        quote! {
            let __tagged = #rt::private::Tagged { rows: #rows, starts: #starts, moves: #moves };
            let [#((#names, #spans)),*] = #rt::private::groups::<Self, #count, #registers>(#lex, &__tagged, #after);
            #(let #sure = #sure.unwrap_or_default();)*
        }
    }

    /// The verdict of a variant whose fields are the groups, in order.
    pub(super) fn fill_from_groups(
        &self,
        variant: &Option<TokenStream>,
        fields: &[Field],
        groups: &[Group],
    ) -> TokenStream {
        let (rt, some) = (&self.rt, quote!(::core::option::Option::Some));
        let text = if self.grammar.options.bytes {
            quote!(::core::str::from_utf8(__text).ok()?)
        } else {
            quote!(__text)
        };
        let read = |reading: Reading, index: usize| match reading {
            Reading::Offsets => {
                let (lex, span) = (lex(), span(index));
                quote!(#rt::private::placed(#lex, #span))
            }
            Reading::Text => text.clone(),
            Reading::Bytes => quote!(#rt::private::Source::raw(__text)),
            Reading::Borrowed => quote!(::core::convert::From::from(__text)),
            Reading::Parsed(span) => {
                let rt = moved(rt, span);
                quote_spanned!(quietly(span)=> #rt::private::Readable::read(#text)?)
            }
        };
        let value = |(index, (field, own)): (usize, (&Field, &Group))| {
            let (group, value) = (group(index), read(field.inner.unwrap_or(field.whole), index));
            match (field.inner, own.optional) {
                (Some(_), true) => {
                    quote!(match #group { #some(__text) => #some(#value), _ => ::core::option::Option::None })
                }
                (Some(_), false) => quote!({ let __text = #group; #some(#value) }),
                (None, _) => quote!({ let __text = #group; #value }),
            }
        };
        let token =
            build(variant, fields, &fields.iter().zip(groups).enumerate().map(value).collect::<Vec<_>>());
        quote! {{
            let __read = || #some(#token);
            __read().map_or(#rt::private::Verdict::Invalid, #rt::private::Verdict::Token)
        }}
    }
}
