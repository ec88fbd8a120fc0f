//! The tables as statics, and the type that hands them to the driver.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use super::Paste;
use crate::tables::{Layout, Numbers, Rows};

struct Statics<'a, P> {
    rt: &'a TokenStream,
    paste: &'a mut P,
    items: Vec<TokenStream>,
}

fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

impl<P: Paste> Statics<'_, P> {
    /// An expression of type `&[u8; N]`. Short tables are constants, so that reads from them fold.
    fn bytes(&mut self, bytes: &[u8]) -> TokenStream {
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

    fn ints(&mut self, numbers: &Numbers) -> TokenStream {
        let (rt, bytes, width) = (self.rt, self.bytes(&numbers.bytes), number(numbers.width));
        quote!(#rt::private::Ints { bytes: #bytes, width: #width })
    }

    fn rows(&mut self, rows: &Rows) -> TokenStream {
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
}

fn option(value: Option<impl quote::ToTokens>) -> TokenStream {
    value.map_or(quote!(::core::option::Option::None), |value| quote!(::core::option::Option::Some(#value)))
}

pub(super) fn machine(rt: &TokenStream, layout: &Layout, paste: &mut impl Paste) -> TokenStream {
    let mut statics = Statics { rt, paste, items: Vec::new() };
    let (rows, exits) = (statics.rows(&layout.rows), statics.bytes(&layout.exits));
    let [starts, firsts, eofs, matches] =
        [&layout.starts, &layout.firsts, &layout.eofs, &layout.matches].map(|list| statics.ints(list));
    let [looping, wide, risky, risky_count, indirect] =
        [layout.looping, layout.wide, layout.risky, layout.risky_count, layout.indirect].map(number);
    let [state_words, mode_words] = [layout.risky_count.div_ceil(64), layout.mode_words].map(number);
    let Layout { anchored, passes_bom, .. } = layout;
    let (usize, u8, u64) =
        (quote!(::core::primitive::usize), quote!(::core::primitive::u8), quote!(::core::primitive::u64));

    let split = layout.contexts.as_ref().map(|(rows, starts)| {
        let (rows, starts) = (statics.rows(rows), statics.ints(starts));
        quote! {
            fn split(&self, pair: #usize, text: &[#u8], length: #usize) -> #usize {
                #rt::private::split(&#rows, &#starts, pair, text, length)
            }
        }
    });
    let rivals = layout.rivals.as_ref().map(|rivals| {
        let rivals = statics.ints(rivals);
        quote!(static __LEXGEN_RIVALS: #rt::private::Ints<'static> = #rivals;)
    });
    let [ahead, bulk] = [quote!(Lanes), quote!(BulkLanes)].map(|lanes| {
        if layout.fused.is_some() {
            quote!(#rt::private::#lanes)
        } else {
            quote!(())
        }
    });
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
    let statics = statics.items;
    quote! {
        #(#statics)*
        #rivals
        #[doc(hidden)]
        #[derive(Clone, Copy, Debug)]
        pub struct __LexgenMachine;
        impl #rt::private::Machine for __LexgenMachine {
            type States = [#u64; #state_words];
            type Modes = [#u64; #mode_words];
            type Ahead = #ahead;
            type Bulk = #bulk;
            #[inline(always)]
            fn tables(&self) -> #rt::private::Tables<'_> {
                #rt::private::Tables {
                    rows: #rows,
                    starts: #starts,
                    firsts: #firsts,
                    anchored: #anchored,
                    eofs: #eofs,
                    looping: #looping,
                    wide: #wide,
                    exits: #exits,
                    risky: #risky,
                    risky_count: #risky_count,
                    indirect: #indirect,
                    matches: #matches,
                    passes_bom: #passes_bom,
                }
            }
            #[inline(always)]
            fn no_states(&self) -> Self::States { [0; #state_words] }
            #[inline(always)]
            fn no_modes(&self) -> Self::Modes { [0; #mode_words] }
            #split
        }
        #fused
    }
}
