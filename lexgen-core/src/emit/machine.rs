//! The tables as statics, and the type that hands them to the driver.

use std::collections::HashMap;

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use super::{simd, Paste};
use crate::grammar::Grammar;
use crate::tables::{CharMap, Keywords, Layout, Numbers, Quick, Rows};

pub(super) struct Statics<'a, P> {
    pub rt: &'a TokenStream,
    pub paste: &'a mut P,
    pub items: Vec<TokenStream>,
    /// How many statics have each name.
    pub names: HashMap<&'static str, usize>,
}

/// A table's name, and what it holds.
pub(super) type Title = (&'static str, &'static str);

pub(super) const STARTS: Title =
    ("STARTS", "The state that a scan starts in, by mode and by what stands before it.");
pub(super) const MOVES: Title =
    ("GROUP_MOVES", "The offsets to copy between registers, as the groups of a match are found.");

pub(super) fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

impl<P: Paste> Statics<'_, P> {
    /// An expression of type `&[u8; N]`. Short tables are constants, so that reads from them fold.
    pub fn bytes(&mut self, title: Title, bytes: &[u8]) -> TokenStream {
        self.table(title, bytes, 1)
    }

    /// The same for numbers of `width` bytes.
    fn table(&mut self, (name, doc): Title, bytes: &[u8], width: usize) -> TokenStream {
        if bytes.len() <= 64 {
            return self.paste.bytes(bytes);
        }
        let name = match *self.names.entry(name).and_modify(|count| *count += 1).or_insert(1) {
            1 => format_ident!("__{name}"),
            count => format_ident!("__{name}_{count}"),
        };
        let (doc, length) = (format!(" {doc}"), number(bytes.len()));
        let (rt, runs, width) = (self.rt, self.paste.runs(bytes, width), number(width));
        let value = runs.map(|runs| quote!(#rt::private::runs(#width, #runs))).unwrap_or_else(|| {
            let literal = self.paste.bytes(bytes);
            quote!(#rt::private::Aligned(*#literal))
        });
        self.items.push(quote!(#[doc = #doc] static #name: #rt::private::Aligned<#length> = #value;));
        quote!(&#name.0)
    }

    pub fn ints(&mut self, title: Title, numbers: &Numbers) -> TokenStream {
        let rt = self.rt;
        if numbers.bytes.is_empty() {
            return quote!(#rt::private::Ints::NONE);
        }
        let (bytes, width) = (self.table(title, &numbers.bytes, numbers.width), number(numbers.width));
        quote!(#rt::private::Ints::new(#bytes, #width))
    }

    pub fn rows(&mut self, rows: &Rows) -> TokenStream {
        let (rt, classes) = (
            self.rt,
            self.bytes(("CLASSES", "The column of each byte in the rows of an automaton."), &rows.classes),
        );
        let cells =
            self.ints(("ROWS", "The rows of an automaton, or the shapes that they share."), &rows.cells);
        let [columns, accept] = [rows.columns, rows.accept].map(number);
        let end = option(rows.end.map(number));
        let packed = option(rows.packed.as_ref().map(|packed| {
            let shapes = self.ints(("SHAPES", "Where each state's shape starts."), &packed.shapes);
            let palettes = self.ints(("PALETTES", "Where each state's palette starts."), &packed.palettes);
            let values = self.ints(
                ("TARGETS", "The palettes: what a state accepts, and the states that it leads to."),
                &packed.values,
            );
            quote!(#rt::private::Packed { shapes: #shapes, palettes: #palettes, values: #values })
        }));
        quote! {
            #rt::private::Rows { classes: #classes, cells: #cells, columns: #columns, accept: #accept, end: #end, packed: #packed }
        }
    }

    fn keywords(&mut self, keywords: &Keywords) -> TokenStream {
        let (rt, [slots, longest]) = (self.rt, [keywords.slots, keywords.longest].map(number));
        let [fold, multiplier] = [keywords.fold, keywords.multiplier].map(Literal::u64_unsuffixed);
        let heads =
            self.bytes(("KEYWORDS", "The first eight bytes of the keyword in each slot."), &keywords.heads);
        let tails = self.bytes(("KEYWORD_TAILS", "Its last eight, if it has more."), &keywords.tails);
        let moves = self.ints(
            ("KEYWORD_MOVES", "What moves the keywords of each bucket to free slots."),
            &keywords.moves,
        );
        let tags = self
            .ints(("KEYWORD_TAGS", "The length and the mode of the keyword in each slot."), &keywords.tags);
        let codes = self.ints(("KEYWORD_CODES", "The action of the keyword in each slot."), &keywords.codes);
        quote! {
            #rt::private::Keywords {
                fold: #fold, multiplier: #multiplier, moves: #moves, heads: #heads, tails: #tails, tags: #tags, codes: #codes, slots: #slots, longest: #longest,
            }
        }
    }

    fn quick(&mut self, quick: &Quick) -> TokenStream {
        let (rt, Quick { blanks, ties, .. }) = (self.rt, quick);
        let firsts = self.bytes(
            ("FIRSTS", "Where the first byte of a token leads the quick scan, in each mode."),
            &quick.firsts,
        );
        let rows = self
            .bytes(("QUICK_ROWS", "Where each byte leads from each state of the quick scan."), &quick.rows);
        let ends = self.bytes(("ENDS", "Where the end of input does."), &quick.ends);
        let exits = self
            .bytes(("EXITS", "The few bytes that leave each state that most bytes stay in."), &quick.exits);
        let meanings = self.ints(
            ("MEANINGS", "The state or the action that each cell of the quick scan stands for."),
            &quick.meanings,
        );
        let [states, special, after, wide] =
            [quick.states, quick.special, quick.after, quick.wide].map(number);
        let (keywords, available) = (self.keywords(&quick.keywords), simd::is_available());
        let (simd, exits) = match quick
            .vector_exits
            .as_ref()
            .map(|exits| self.bytes(("RANGES", "The same bytes, as vectors."), exits))
        {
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
        let eofs = self.ints(("EOFS", "Each mode's action for the end of input."), &layout.eofs);
        let fallbacks = self.ints(("FALLBACKS", "Each mode's action for unmatched text."), &layout.fallbacks);
        let matches = self.ints(
            ("MATCHES", "The matches that have a context, a look-ahead or a next best one."),
            &layout.matches,
        );
        let starts = self.ints(STARTS, &layout.starts);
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
        let (rt, none) = (self.rt, map.none);
        let direct = self.bytes(("BYTE_KINDS", "The kind of each byte beside a token."), &map.direct);
        let firsts = self.ints(("RUNS", "The first character of each run of one kind."), &map.firsts);
        let kinds = self.bytes(("RUN_KINDS", "The kind of each run."), &map.kinds);
        quote!(#rt::private::CharMap { direct: #direct, firsts: #firsts, kinds: #kinds, none: #none })
    }

    /// The methods of `Machine` that only some lexers need.
    fn hooks(&mut self, layout: &Layout) -> TokenStream {
        let (rt, usize, u8) = (self.rt, quote!(::core::primitive::usize), quote!(::core::primitive::u8));
        let sift = layout.quick.vector_exits.as_ref().map(|_| simd::sift());
        let split = layout.splits.as_ref().map(|(rows, starts)| {
            let (rows, starts) = (self.rows(rows), self.ints(STARTS, starts));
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
        let classes = option(fused.classes.map(|classes| {
            statics.bytes(("FUSED_CLASSES", "The column of each byte in the fused table."), &classes)
        }));
        let (cells, line_start) = (
            statics.table(
                ("FUSED", "The table of the calls that consume a lexer, such as `collect`."),
                &fused.cells,
                if fused.classes.is_some() { 4 } else { 2 },
            ),
            number(fused.line_start),
        );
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
