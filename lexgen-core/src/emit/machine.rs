//! The tables as statics, and the type that hands them to the driver.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use super::{simd, Paste};
use crate::grammar::Grammar;
use crate::tables::{CharMap, Keywords, Layout, Numbers, Quick, Rows};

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
        let (rt, bytes, width) = (self.rt, self.bytes(&numbers.bytes), number(numbers.width.max(1)));
        quote!(#rt::private::Ints { bytes: #bytes, width: #width })
    }

    pub fn rows(&mut self, rows: &Rows) -> TokenStream {
        let (rt, classes, cells) = (self.rt, self.bytes(&rows.classes), self.ints(&rows.cells));
        let [columns, accept] = [rows.columns, rows.accept].map(number);
        let end = option(rows.end.map(number));
        let packed = option(rows.packed.as_ref().map(|packed| {
            let [shapes, palettes, values] =
                [&packed.shapes, &packed.palettes, &packed.values].map(|list| self.ints(list));
            quote!(#rt::private::Packed { shapes: #shapes, palettes: #palettes, values: #values })
        }));
        quote! {
            #rt::private::Rows { classes: #classes, cells: #cells, columns: #columns, accept: #accept, end: #end, packed: #packed }
        }
    }

    fn keywords(&mut self, keywords: &Keywords) -> TokenStream {
        let (rt, Keywords { fold, multiplier, slots, longest, .. }) = (self.rt, keywords);
        let [heads, tails] = [&keywords.heads, &keywords.tails].map(|list| self.bytes(list));
        let [moves, tags, codes] =
            [&keywords.moves, &keywords.tags, &keywords.codes].map(|list| self.ints(list));
        quote! {
            #rt::private::Keywords {
                fold: #fold, multiplier: #multiplier, moves: #moves, heads: #heads, tails: #tails, tags: #tags, codes: #codes, slots: #slots, longest: #longest,
            }
        }
    }

    fn quick(&mut self, quick: &Quick) -> TokenStream {
        let (rt, Quick { blanks, ties, .. }) = (self.rt, quick);
        let [firsts, rows, ends, exits] =
            [&quick.firsts, &quick.rows, &quick.ends, &quick.exits].map(|list| self.bytes(list));
        let [states, special, after, wide] =
            [quick.states, quick.special, quick.after, quick.wide].map(number);
        let (meanings, keywords, available) =
            (self.ints(&quick.meanings), self.keywords(&quick.keywords), simd::is_available());
        let (simd, exits) = match quick.vector_exits.as_ref().map(|exits| self.bytes(exits)) {
            Some(vectors) => (
                quote!(::core::cfg!(#available)),
                quote!(if ::core::cfg!(#available) { #vectors } else { #exits }),
            ),
            None => (quote!(false), exits),
        };
        quote! {
            #rt::private::Quick {
                firsts: #firsts, rows: #rows, ends: #ends, meanings: #meanings, states: #states, special: #special, after: #after,
                blanks: #blanks, ties: #ties, wide: #wide, exits: #exits, simd: #simd, keywords: #keywords,
            }
        }
    }

    fn tables(&mut self, layout: &Layout) -> TokenStream {
        let (rt, quick, rows) = (self.rt, self.quick(&layout.quick), self.rows(&layout.rows));
        let [starts, eofs, fallbacks, matches] =
            [&layout.starts, &layout.eofs, &layout.fallbacks, &layout.matches].map(|list| self.ints(list));
        let [befores, risky, indirect] = [layout.befores, layout.risky, layout.indirect].map(number);
        let Layout { passes_bom, long_errors, rejects, .. } = layout;
        quote! {
            #rt::private::Tables {
                quick: #quick, rows: #rows, starts: #starts, befores: #befores, eofs: #eofs, fallbacks: #fallbacks, risky: #risky,
                indirect: #indirect, matches: #matches, passes_bom: #passes_bom, long_errors: #long_errors, rejects: #rejects,
            }
        }
    }

    pub fn char_map(&mut self, map: &CharMap) -> TokenStream {
        let (rt, none, firsts) = (self.rt, map.none, self.ints(&map.firsts));
        let [direct, kinds] = [&map.direct, &map.kinds].map(|list| self.bytes(list));
        quote!(#rt::private::CharMap { direct: #direct, firsts: #firsts, kinds: #kinds, none: #none })
    }

    /// The methods of `Machine` that only some lexers need.
    fn hooks(&mut self, layout: &Layout) -> TokenStream {
        let (rt, usize, u8) = (self.rt, quote!(::core::primitive::usize), quote!(::core::primitive::u8));
        let sift = layout.quick.vector_exits.as_ref().map(|_| simd::sift());
        let split = layout.splits.as_ref().map(|(rows, starts)| {
            let (rows, starts) = (self.rows(rows), self.ints(starts));
            quote! {
                fn split(&self, __pair: #usize, __text: &[#u8], __length: #usize) -> #usize {
                    #rt::private::split(&#rows, &#starts, __pair, __text, __length)
                }
            }
        });
        let guards: Vec<TokenStream> = layout.guards.iter().map(|guard| self.char_map(guard)).collect();
        let admit = guards.split_last().map(|(last, others)| {
            let numbers = (0..).map(number);
            quote! {
                #[inline]
                fn admit(&self, __code: #usize, __window: &#rt::private::Window<'_>, __at: #usize) -> #usize {
                    let __guard = |__number: #usize| match __number { #(#numbers => #others,)* _ => #last };
                    #rt::private::admit(&self.tables(), __guard, __code, __window, __at)
                }
            }
        });
        let before = layout.behind.as_ref().map(|map| self.char_map(map)).into_iter();
        quote!(#sift #split #admit #(#[inline(always)] fn before(&self, __text: &[#u8]) -> #usize { #before.last(__text) })*)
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
    let set = |size: usize| {
        let words = number(size.div_ceil(16));
        quote!([::core::primitive::u16; #words])
    };
    let modes = |is_used: bool| set(if is_used { grammar.modes.len() } else { 0 });
    let (states, empties) = (set(layout.risky), modes(layout.has_empties));
    let endings = if options.eof_chain && options.stack {
        quote!(#rt::private::Depths)
    } else {
        modes(options.eof_chain)
    };
    let part =
        |is_used: bool, name: TokenStream| if is_used { quote!(#rt::private::#name) } else { quote!(()) };
    let (stack, ahead) = (part(options.stack, quote!(Stack)), part(layout.fused.is_some(), quote!(Lanes)));
    let has_groups = grammar.actions.iter().any(|action| !action.groups.is_empty());
    let matched = slot(
        options.reject || has_groups || layout.has_empties || !layout.fallbacks.bytes.is_empty(),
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
            type States = #states;
            type Empties = #empties;
            type Endings = #endings;
            type Stack = #stack;
            type Matched = #matched;
            type Shown = #shown;
            type Ahead = #ahead;
            #[inline(always)]
            fn tables(&self) -> #rt::private::Tables<'_> { #tables }
            #hooks
        }
        #fused
    }
}
