//! The tables as statics, and the type that hands them to the driver.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use super::{simd, Paste};
use crate::grammar::Grammar;
use crate::tables::{Keywords, Layout, Numbers, Routes, Rows};

pub(super) struct Statics<'a, P> {
    pub rt: &'a TokenStream,
    pub paste: &'a mut P,
    pub items: Vec<TokenStream>,
}

pub(super) fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

impl<P: Paste> Statics<'_, P> {
    /// An expression of type `&[u8; N]`. Short tables are constants, so that reads from them fold.
    pub fn bytes(&mut self, bytes: &[u8]) -> TokenStream {
        let (rt, literal) = (self.rt, self.paste.bytes(bytes));
        if bytes.len() <= 64 {
            return literal;
        }
        let (name, length) = (format_ident!("__LEXGEN_{}", self.items.len()), number(bytes.len()));
        self.items.push(quote! {
            static #name: #rt::private::Aligned<[::core::primitive::u8; #length]> = #rt::private::Aligned(*#literal);
        });
        quote!(&#name.0)
    }

    pub fn ints(&mut self, numbers: &Numbers) -> TokenStream {
        let (rt, bytes, width) = (self.rt, self.bytes(&numbers.bytes), number(numbers.width));
        quote!(#rt::private::Ints { bytes: #bytes, width: #width })
    }

    pub fn rows(&mut self, rows: &Rows) -> TokenStream {
        let (rt, classes, cells) = (self.rt, self.bytes(&rows.classes), self.ints(&rows.cells));
        let [unit, spacing, accept] = [rows.unit, rows.spacing, rows.accept].map(number);
        let end = option(rows.end.map(number));
        let packed = option(rows.packed.as_ref().map(|packed| {
            let [shared, bases, owners, values] =
                [&packed.shared, &packed.bases, &packed.owners, &packed.values].map(|list| self.ints(list));
            quote!(#rt::private::Packed { shared: #shared, bases: #bases, owners: #owners, values: #values })
        }));
        quote! {
            #rt::private::Rows { classes: #classes, cells: #cells, unit: #unit, spacing: #spacing, accept: #accept, end: #end, packed: #packed }
        }
    }

    fn routes(&mut self, routes: &Routes) -> TokenStream {
        let (rt, used, Keywords { fold, multiplier, slots, .. }) = (self.rt, routes.used, &routes.keywords);
        let [roles, keys, blanks, letters] =
            [&routes.roles, &routes.keywords.keys, &routes.blanks, &routes.letters]
                .map(|list| self.bytes(list));
        let [stretches, states, codes, moves, keyword_codes] = [
            &routes.stretches,
            &routes.states,
            &routes.codes,
            &routes.keywords.moves,
            &routes.keywords.codes,
        ]
        .map(|list| self.ints(list));
        quote! {
            #rt::private::Routes {
                roles: #roles, states: #states, codes: #codes, used: #used, stretches: #stretches, blanks: #blanks, letters: #letters,
                keywords: #rt::private::Keywords { fold: #fold, multiplier: #multiplier, moves: #moves, keys: #keys, codes: #keyword_codes, slots: #slots },
            }
        }
    }

    fn tables(&mut self, layout: &Layout) -> TokenStream {
        let (rt, rows, routes) = (self.rt, self.rows(&layout.rows), self.routes(&layout.routes));
        let [starts, eofs, fallbacks, matches] =
            [&layout.starts, &layout.eofs, &layout.fallbacks, &layout.matches].map(|list| self.ints(list));
        let [looping, numeric, wide, risky, risky_count, indirect] =
            [layout.looping, layout.numeric, layout.wide, layout.risky, layout.risky_count, layout.indirect]
                .map(number);
        let (Layout { anchored, passes_bom, long_errors, .. }, exits) = (layout, self.bytes(&layout.exits));
        let (available, vector_exits) =
            (simd::is_available(), layout.vector_exits.as_ref().map(|exits| self.bytes(exits)));
        let (simd, exits) = match vector_exits {
            Some(vectors) => (
                quote!(::core::cfg!(#available)),
                quote!(if ::core::cfg!(#available) { #vectors } else { #exits }),
            ),
            None => (quote!(false), exits),
        };
        quote! {
            #rt::private::Tables {
                rows: #rows, starts: #starts, anchored: #anchored, routes: #routes, eofs: #eofs, fallbacks: #fallbacks,
                looping: #looping, numeric: #numeric, wide: #wide, exits: #exits, simd: #simd, risky: #risky, risky_count: #risky_count,
                indirect: #indirect, matches: #matches, passes_bom: #passes_bom, long_errors: #long_errors,
            }
        }
    }

    /// The methods of `Machine` that only some lexers need.
    fn hooks(&mut self, layout: &Layout) -> TokenStream {
        let (rt, usize, sift) =
            (self.rt, quote!(::core::primitive::usize), layout.vector_exits.as_ref().map(|_| simd::sift()));
        let Some(contexts) = &layout.contexts else { return quote!(#sift) };
        let rows = self.rows(&contexts.rows);
        let [splits, guards] = [&contexts.splits, &contexts.guards]
            .map(|list| (!list.bytes.is_empty()).then(|| self.ints(list)).into_iter());
        quote! {
            #sift
            #(fn split(&self, __pair: #usize, __text: &[::core::primitive::u8], __length: #usize) -> #usize {
                #rt::private::split(&#rows, &#splits, __pair, __text, __length)
            })*
            #(#[inline]
            fn admit(&self, __code: #usize, __window: &#rt::private::Window<'_>, __at: #usize) -> #usize {
                #rt::private::admit(&self.tables(), &#rows, &#guards, __code, __window, __at)
            })*
        }
    }
}

fn option(value: Option<impl quote::ToTokens>) -> TokenStream {
    value.map_or(quote!(::core::option::Option::None), |value| quote!(::core::option::Option::Some(#value)))
}

/// The type of a `Slot`.
pub(super) fn slot(is_real: bool, value: TokenStream) -> TokenStream {
    if is_real {
        quote!(::core::option::Option<#value>)
    } else {
        quote!(())
    }
}

pub(super) fn machine(
    statics: &mut Statics<'_, impl Paste>,
    grammar: &Grammar,
    layout: &Layout,
) -> TokenStream {
    let (rt, options) = (statics.rt, &grammar.options);
    let (tables, hooks) = (statics.tables(layout), statics.hooks(layout));
    let [states, empties, endings] = layout.room.map(number);
    let part =
        |is_used: bool, name: TokenStream| if is_used { quote!(#rt::private::#name) } else { quote!(()) };
    let (stack, ahead) = (part(options.stack, quote!(Stack)), part(layout.fused.is_some(), quote!(Lanes)));
    let has_groups = grammar.actions.iter().any(|action| !action.groups.is_empty());
    let matched = slot(
        options.reject || has_groups || layout.room[1] > 0 || !layout.fallbacks.bytes.is_empty(),
        quote!(::core::primitive::usize),
    );
    let shown = slot(options.emit, quote!(#rt::Span));
    let fused = layout.fused.as_ref().map(|fused| {
        let classes = option(fused.classes.map(|classes| statics.bytes(&classes)));
        let (cells, line_start) = (statics.bytes(&fused.cells), number(fused.line_start));
        quote! {
            impl #rt::private::Fused for __LexgenMachine {
                #[inline(always)]
                fn fusion(&self) -> #rt::private::Fusion<'_> {
                    #rt::private::Fusion { classes: #classes, cells: #cells, line_start: #line_start }
                }
            }
        }
    });
    quote! {
        #[doc(hidden)]
        #[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug)]
        pub struct __LexgenMachine;
        impl #rt::private::Machine for __LexgenMachine {
            type States = [::core::primitive::u16; #states];
            type Empties = [::core::primitive::u16; #empties];
            type Endings = [::core::primitive::usize; #endings];
            type Stack = #stack;
            type Matched = #matched;
            type Shown = #shown;
            type Ahead = #ahead;
            #[inline(always)]
            fn tables(&self) -> #rt::private::Tables<'_> { #tables }
            #[inline(always)]
            fn zeros(&self) -> (Self::States, Self::Empties, Self::Endings) { ([0; #states], [0; #empties], [0; #endings]) }
            #hooks
        }
        #fused
    }
}
