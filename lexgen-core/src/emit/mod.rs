//! Rust code for a lexer: the driver, the tables, and the impls that join them to the token type.

mod actions;
pub mod driver;
mod fields;
#[cfg(feature = "source")]
pub mod file;
mod kinds;
mod machine;
mod modes;
mod paste;
mod simd;
pub mod spec;
mod stream;
mod target;
pub mod types;

use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};
use quote::{format_ident, quote, ToTokens};
use syn::ext::IdentExt;
use syn::Generics;

use crate::automata::Automata;
use crate::grammar::Grammar;
use crate::tables::{Codes, Layout};
pub use actions::{Callback, Handler};
pub use fields::{Field, Reading};
pub use modes::camel_case;
pub use paste::{AsTokens, Nowhere, Paste};
pub use target::{Module, Target};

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
    /// The trait that has the type of its modes.
    mode_owner: TokenStream,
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

/// The place of `span`, as a part of the macro's output: errors are shown there, and lints are not.
fn quietly(span: Span) -> Span {
    Span::call_site().located_at(span)
}

/// A user's tokens, where generated code repeats them and no lint should see them again.
fn hushed(tokens: &impl ToTokens) -> TokenStream {
    let hush = |mut tree: TokenTree| {
        let span = quietly(tree.span());
        if let TokenTree::Group(group) = &tree {
            tree = Group::new(group.delimiter(), hushed(&group.stream())).into();
        }
        // `$crate` means what it does by its span.
        if !matches!(&tree, TokenTree::Ident(name) if name == "$crate") {
            tree.set_span(span);
        }
        tree
    };
    tokens.to_token_stream().into_iter().map(hush).collect()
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
        mode_owner: if target.logos.is_some() { quote!(#rt::private::Extended) } else { quote!(#rt::Lexgen) },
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
    let (quiet, module) = (paste.quiet(), emitter.module(paste));
    let mut statics =
        machine::Statics { rt: &emitter.rt, paste, items: Vec::new(), names: Default::default() };
    let machine = machine::machine(&mut statics, grammar, &scanner.layout);
    let (lexgen, inherent, stream) =
        (emitter.lexgen(&scanner.actions, &mut statics), emitter.inherent(), emitter.stream());
    let (modes, statics) = (emitter.modes(&quiet), statics.items);
    let (kinds, kind_impls) = emitter.kinds(&scanner.actions, &quiet);
    let own = quote! {
        #modes
        #kinds
        #quiet
        const _: () = {
            #lexgen
            #inherent
            #stream
            #kind_impls
            #machine
            #(#statics)*
        };
    };
    (own, module)
}

impl Emitter<'_> {
    /// The driver's module; or the check that a shared one fits.
    fn module(&self, paste: &mut impl Paste) -> TokenStream {
        let parts = driver::Parts::of(self.grammar, self.layout, self.target);
        let (visibility, name) = match &self.target.module {
            Module::Own(visibility, name) => (visibility, name),
            Module::Shared(_) if self.target.checks_driver => return driver::check(&self.rt, parts),
            Module::Shared(_) => return quote!(),
        };
        let visibility = hushed(visibility.as_ref().unwrap_or(&self.target.visibility));
        let doc = format!(" The lexer of [`{}`], and the types that go with it.", self.target.name.unraw());
        let (quiet, body) = (paste.quiet(), paste.code(&driver::text(parts)));
        quote!(#[doc = #doc] #quiet #visibility mod #name { #body })
    }

    fn lexgen(&self, actions: &[usize], statics: &mut machine::Statics<'_, impl Paste>) -> TokenStream {
        let Emitter {
            rt,
            lexgen,
            source,
            error,
            extras,
            target: target @ Target { token, lifetime, modes, .. },
            ..
        } = self;
        let ((generics, _, bounds), options) = (self.generics.split_for_impl(), &self.grammar.options);
        let queue = if options.emit {
            quote!(#rt::private::Queue<::core::result::Result<Self, #error>>)
        } else {
            quote!(())
        };
        let origin = match target.module {
            Module::Shared(_) if !options.stream => quote!(#rt::private::GuestOrigin),
            _ => machine::slot(options.stream, quote!(#rt::private::Mark)),
        };
        let supply = machine::slot(options.stream, quote!(&#lifetime dyn #rt::private::Supply<#source>));
        let watch = machine::slot(options.incremental, quote!(&#lifetime #rt::private::Watch));
        let (numbers, modes) = ((1..=modes.len()).map(machine::number), modes.iter().map(hushed));
        let (mode, from_number, to_number) = match &self.mode {
            Some(mode) => (
                quote!(#mode),
                quote!(match __number { #(#numbers => #mode::#modes,)* _ => #mode::Initial }),
                quote!(__mode as _),
            ),
            None => (quote!(()), quote!(), quote!(0)),
        };
        let modes = quote! {
            type Mode = #mode;
            #[inline]
            fn __mode(__number: ::core::primitive::usize) -> #mode { #from_number }
            #[inline]
            fn __number(__mode: #mode) -> ::core::primitive::usize { #to_number }
        };
        // An enum that is written for logos has no modes, and its lexer holds no item.
        let (own_generics, owner) = (target.generics.split_for_impl().0, &self.mode_owner);
        let extension = (target.logos == Some(true))
            .then(|| quote!(impl #own_generics #owner for #token #bounds { #modes }));
        let own_modes = target.logos.is_none().then_some(&modes);
        let held = quote!(#rt::private::Held<::core::result::Result<Self, #error>, __LexgenMachine>);
        let held = machine::slot(target.logos != Some(false), held);
        let (methods, impls, (stateful, stateful_impl)) =
            (self.action_methods(actions, statics), self.action_impls(), self.stateful());
        quote! {
            #[automatically_derived]
            impl #generics #lexgen<#lifetime> for #token #bounds {
                type Source = #source;
                type Error = #error;
                type Extras = #extras;
                #own_modes
                #methods
                type __Machine = __LexgenMachine;
                type __Stateful = #stateful;
                type __Held = #held;
                type __Queue = #queue;
                type __Origin = #origin;
                type __Supply = #supply;
                type __Watch = #watch;
                #[inline]
                fn __machine(_: &#extras) -> __LexgenMachine { __LexgenMachine }
            }
            #extension
            #impls
            #stateful_impl
        }
    }

    /// The type that a `State` is named by, and its impl. With other generics, `'static` might not be valid.
    fn stateful(&self) -> (TokenStream, TokenStream) {
        let Emitter { rt, extras, target, .. } = self;
        let (generics, _, bounds) = target.generics.split_for_impl();
        let can_name_extras = target.token_borrows() || !types::mentions(extras, &target.lifetime);
        let (header, name, extras) = match target.is_generic() {
            true => (
                quote!(#generics),
                target.token.clone(),
                if can_name_extras { extras.clone() } else { quote!(()) },
            ),
            false => (quote!(), target.forever(&target.token), target.forever(extras)),
        };
        let bounds = bounds.filter(|_| target.is_generic());
        let body = quote!(type __Machine = __LexgenMachine; type __Extras = #extras;);
        let (Target { token, lifetime, .. }, own_extras, all_generics) =
            (target, &self.extras, self.generics.split_for_impl().0);
        let impls = quote! {
            impl #header #rt::private::Stateful for #name #bounds { #body }
            impl #all_generics #rt::private::Rebind<#lifetime, #own_extras> for #name #bounds { type Token = #token; }
        };
        (name, impls)
    }

    fn inherent(&self) -> TokenStream {
        let Emitter { rt, source, extras, target: target @ Target { token, lifetime, .. }, .. } = self;
        let (generics, _, bounds) = target.generics.split_for_impl();
        let own_lifetime = (!target.token_borrows()).then(|| quote!(<#lifetime>));
        // With `for`, extras that have no default make the function unusable rather than an error.
        let lexer = target.inherent.then(|| {
            quote! {
                /// A lexer over this input, with default extras.
                #[inline(always)]
                pub fn lexer #own_lifetime (__source: &#lifetime #source) -> #rt::Lexer<#lifetime, Self>
                where
                    for<'__any> #extras: ::core::default::Default,
                {
                    #rt::Lexer::with_extras(__source, ::core::default::Default::default())
                }
                /// A lexer over this input.
                #[inline(always)]
                pub fn lexer_with_extras #own_lifetime (__source: &#lifetime #source, __extras: #extras) -> #rt::Lexer<#lifetime, Self> {
                    #rt::Lexer::with_extras(__source, __extras)
                }
            }
        });
        let (lexgen, resumes) = (&self.lexgen, target.inherent && !target.has_own_resume);
        let resume = resumes.then(|| {
            quote! {
                /// A lexer that goes on at `offset` in a saved state.
                #[track_caller]
                pub fn resume #own_lifetime (
                    __source: &#lifetime #source,
                    __offset: ::core::primitive::usize,
                    __state: #rt::State<<Self as #lexgen<#lifetime>>::__Stateful, #extras>,
                ) -> #rt::Lexer<#lifetime, Self> {
                    #rt::Lexer::resume(__source, __offset, __state)
                }
            }
        });
        let tables = target.tables.then(|| {
            let text = crate::behaviour::tables(self.grammar, self.automata);
            quote! {
                /// The lexer's minimal DFA as text, for snapshot tests.
                pub const TABLES: &'static ::core::primitive::str = #text;
            }
        });
        let snapshot = self.grammar.options.snapshot.then(|| {
            let text = crate::behaviour::snapshot(self.grammar, self.automata);
            quote! {
                /// What the lexer does, as text for snapshot tests.
                pub const SNAPSHOT: &'static ::core::primitive::str = #text;
            }
        });
        quote!(impl #generics #token #bounds { #lexer #resume #tables #snapshot })
    }
}
