//! Rust code for a lexer: the driver, the tables, and the impls that join them to the token type.

mod actions;
mod driver;
#[cfg(feature = "source")]
pub mod file;
mod machine;
mod modes;
mod paste;
pub mod spec;
mod stream;
mod target;
pub mod types;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use syn::ext::IdentExt;
use syn::Generics;

use crate::grammar::Grammar;
use crate::tables::{Codes, Layout};
pub use actions::{Callback, Field, Handler};
pub use paste::{AsTokens, Nowhere, Paste};
pub use target::{Module, Target};

/// What the pieces of one lexer's output share.
struct Emitter<'a> {
    grammar: &'a Grammar,
    target: &'a Target,
    /// The path of the driver's module.
    rt: TokenStream,
    /// The generics of the impls, with the input's lifetime.
    generics: Generics,
    source: TokenStream,
    error: TokenStream,
    extras: TokenStream,
    /// The enum of modes, where there is one.
    mode: Option<Ident>,
}

/// A lexer's tables, and the action behind each of their codes.
pub struct Scanner {
    pub layout: Layout,
    pub actions: Vec<usize>,
}

impl Scanner {
    pub fn new(grammar: &Grammar, automata: &crate::automata::Automata) -> Scanner {
        let (codes, actions) = Codes::of_actions(grammar);
        Scanner { layout: Layout::new(grammar, automata, &codes), actions }
    }
}

/// All that a lexer adds beside its token type.
pub fn lexer(grammar: &Grammar, scanner: &Scanner, target: &Target, paste: &mut impl Paste) -> TokenStream {
    let rt = target.module.path();
    let mut generics = target.generics.clone();
    if !target.token_borrows() {
        generics
            .params
            .insert(0, syn::GenericParam::Lifetime(syn::LifetimeParam::new(target.lifetime.clone())));
    }
    let emitter = Emitter {
        grammar,
        target,
        generics,
        source: if grammar.options.bytes {
            quote!([::core::primitive::u8])
        } else {
            quote!(::core::primitive::str)
        },
        error: target.error.as_ref().map_or(quote!(#rt::Error), |(error, _)| error.clone()),
        extras: target.extras.clone().unwrap_or(quote!(())),
        mode: (!target.modes.is_empty()).then(|| format_ident!("{}Mode", target.name)),
        rt,
    };
    let (module, modes) = (emitter.module(&scanner.layout, paste), emitter.modes());
    let machine = machine::machine(&emitter.rt, &scanner.layout, paste);
    let (lexgen, inherent, stream) = (emitter.lexgen(&scanner.actions), emitter.inherent(), emitter.stream());
    quote! {
        #module
        #modes
        #[allow(dead_code, deprecated, unreachable_code, unreachable_pub, unused_braces, unused_imports, unused_lifetimes, unused_qualifications, single_use_lifetimes)]
        #[allow(clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
        const _: () = {
            #machine
            #lexgen
            #inherent
            #stream
        };
    }
}

impl Emitter<'_> {
    fn module(&self, layout: &Layout, paste: &mut impl Paste) -> TokenStream {
        let Module::Own(name) = &self.target.module else { return quote!() };
        let (visibility, body) =
            (&self.target.visibility, paste.code(&driver::text(&self.grammar.options, layout)));
        let doc = format!(" The lexer of [`{}`], and the types that go with it.", self.target.name.unraw());
        quote! {
            #[doc = #doc]
            #[allow(dead_code, unreachable_pub, unused_imports, unused_qualifications, unused_extern_crates, unused_results, unnameable_types)]
            #[allow(missing_docs, missing_copy_implementations, missing_debug_implementations, single_use_lifetimes, variant_size_differences)]
            #[allow(clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
            #visibility mod #name { #body }
        }
    }

    fn lexgen(&self, actions: &[usize]) -> TokenStream {
        let Emitter { rt, source, error, extras, target: Target { token, lifetime, modes, .. }, .. } = self;
        let (generics, _, bounds) = self.generics.split_for_impl();
        let options = &self.grammar.options;
        let part = |on: bool, path: TokenStream| if on { quote!(#rt::private::#path) } else { quote!(()) };
        let stack = part(options.stack, quote!(Stack));
        let queue = part(options.emit, quote!(Queue<::core::result::Result<Self, #error>>));
        let feed = part(options.stream, quote!(Supplier<#lifetime, #source>));
        // A stream's callback may morph into any lexer that shares its module.
        let offset = options.stream || matches!(self.target.module, Module::Shared(_));
        let numbers = (1..=modes.len()).map(proc_macro2::Literal::usize_unsuffixed);
        let (mode, from_number, to_number) = match &self.mode {
            Some(mode) => (
                quote!(#mode),
                quote!(match number { #(#numbers => #mode::#modes,)* _ => #mode::Initial }),
                quote!(mode as _),
            ),
            None => (quote!(()), quote!(let _ = number;), quote!(let () = mode; 0)),
        };
        let (methods, impls) = (self.action_methods(actions), self.action_impls());
        quote! {
            #[automatically_derived]
            impl #generics #rt::Lexgen<#lifetime> for #token #bounds {
                type Source = #source;
                type Error = #error;
                type Extras = #extras;
                type Mode = #mode;
                type Machine = __LexgenMachine;
                type Stack = #stack;
                type Queue = #queue;
                type Feed = #feed;
                const __OFFSET: ::core::primitive::bool = #offset;
                #[inline]
                fn __machine(_: &#extras) -> __LexgenMachine { __LexgenMachine }
                #[inline]
                fn __mode(number: ::core::primitive::usize) -> #mode { #from_number }
                #[inline]
                fn __number(mode: #mode) -> ::core::primitive::usize { #to_number }
                #methods
            }
            #impls
        }
    }

    fn inherent(&self) -> TokenStream {
        let Emitter { rt, source, extras, target: target @ Target { token, lifetime, .. }, .. } = self;
        let (generics, _, bounds) = target.generics.split_for_impl();
        let own_lifetime = (!target.token_borrows()).then(|| quote!(<#lifetime>));
        // With `for`, extras that have no default make the function unusable rather than an error.
        let lexer = target.inherent.then(|| {
            quote! {
                /// A lexer over `source`, with default extras.
                #[inline(always)]
                pub fn lexer #own_lifetime (source: &#lifetime #source) -> #rt::Lexer<#lifetime, Self>
                where
                    for<'__any> #extras: ::core::default::Default,
                {
                    #rt::Lexer::with_extras(source, ::core::default::Default::default())
                }
                /// A lexer over `source`.
                #[inline(always)]
                pub fn lexer_with_extras #own_lifetime (source: &#lifetime #source, extras: #extras) -> #rt::Lexer<#lifetime, Self> {
                    #rt::Lexer::with_extras(source, extras)
                }
            }
        });
        let tables = target.tables.as_ref().map(|text| {
            quote! {
                /// The lexer's minimal DFA as text, for snapshot tests.
                pub const TABLES: &'static ::core::primitive::str = #text;
            }
        });
        quote!(impl #generics #token #bounds { #lexer #tables })
    }
}
