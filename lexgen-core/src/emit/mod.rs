//! Rust code for a lexer: the driver, the tables, and the impls that join them to the token type.

mod actions;
pub mod driver;
mod fields;
#[cfg(feature = "source")]
pub mod file;
mod impls;
mod kinds;
#[cfg(feature = "source")]
mod layout;
mod machine;
mod modes;
mod paste;
mod simd;
mod spans;
pub mod spec;
mod stream;
mod target;
mod verdicts;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use syn::ext::IdentExt;
use syn::Generics;

use crate::automata::Automata;
use crate::grammar::Grammar;
use crate::tables::{Codes, Layout};
pub use fields::{Field, Reading};
pub use modes::camel_case;
pub use paste::{AsTokens, Lints, Nowhere, Paste};
use spans::hushed;
pub use target::{Callback, Handler, Interface, Module, Target};

/// What the pieces of one lexer's output share.
struct Emitter<'a> {
    grammar: &'a Grammar,
    automata: &'a Automata,
    layout: &'a Layout,
    target: &'a Target,
    /// The path of the driver's module.
    rt: TokenStream,
    /// The path of its trait for token types.
    lexgen: TokenStream,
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
    pub fn new(grammar: &Grammar, automata: &Automata) -> Scanner {
        let (codes, actions) = Codes::of_actions(grammar);
        Scanner { layout: Layout::new(grammar, automata, &codes), actions }
    }
}

/// All that a lexer adds beside its token type: its own items, and the driver's module.
pub fn lexer(
    grammar: &Grammar,
    automata: &Automata,
    target: &Target,
    paste: &mut impl Paste,
) -> (TokenStream, TokenStream) {
    let (rt, scanner) = (target.module.path(), Scanner::new(grammar, automata));
    let mut generics = target.generics.clone();
    if !target.token_borrows() {
        generics
            .params
            .insert(0, syn::GenericParam::Lifetime(syn::LifetimeParam::new(target.lifetime.clone())));
    }
    let emitter = Emitter {
        grammar,
        automata,
        layout: &scanner.layout,
        target,
        lexgen: quote!(#rt::Lexgen),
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
    let (for_enums, for_impls) = (paste.quiet(Lints::Enum), paste.quiet(Lints::Impls));
    let (check, module) = (emitter.check(), emitter.module(paste));
    let mut statics =
        machine::Statics { rt: &emitter.rt, paste, items: Vec::new(), names: Default::default() };
    let machine = machine::machine(&mut statics, grammar, &scanner.layout);
    let (lexgen, inherent, stream) =
        (emitter.lexgen(&scanner.actions, &mut statics), emitter.inherent(), emitter.stream());
    let ((modes, mode_impls), statics) = (emitter.modes(&for_enums), statics.items);
    let (kinds, kind_impls) = emitter.kinds(&scanner.actions, &for_enums);
    let own = quote! {
        #modes
        #kinds
        #for_impls
        const _: () = {
            #check
            #lexgen
            #inherent
            #stream
            #mode_impls
            #kind_impls
            #machine
            #(#statics)*
        };
    };
    (own, module)
}

impl Emitter<'_> {
    fn parts(&self) -> driver::Parts {
        driver::Parts::of(self.grammar, self.layout, self.target)
    }

    /// The check that a shared driver fits.
    fn check(&self) -> Option<TokenStream> {
        (matches!(self.target.module, Module::Shared(_)) && self.target.checks_driver)
            .then(|| driver::check(&self.rt, self.parts()))
    }

    /// The driver's module, unless it is shared.
    fn module(&self, paste: &mut impl Paste) -> TokenStream {
        let Module::Own(visibility, name) = &self.target.module else { return quote!() };
        let visibility = hushed(visibility.as_ref().unwrap_or(&self.target.visibility));
        let doc = format!(" The lexer of [`{}`], and the types that go with it.", self.target.name.unraw());
        let (quiet, body) = (paste.quiet(Lints::Driver), paste.code(&driver::text(self.parts())));
        quote!(#[doc = #doc] #quiet #visibility mod #name { #body })
    }
}
