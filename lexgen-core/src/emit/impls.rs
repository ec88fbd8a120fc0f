//! The impls that join the token type to the driver.

use proc_macro2::TokenStream;
use quote::quote;

use super::{machine, Emitter, Interface, Module, Paste, Target};
use crate::spec::types;

impl Emitter<'_> {
    pub(super) fn lexgen(
        &self,
        actions: &[usize],
        statics: &mut machine::Statics<'_, impl Paste>,
    ) -> TokenStream {
        let Emitter {
            rt,
            lexgen,
            source,
            error,
            extras,
            target: target @ Target { token, lifetime, interface, .. },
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
        let mode = self.mode.as_ref().map_or(quote!(()), |mode| quote!(#mode));
        // An enum that is written for logos has no modes, and its lexer holds no item.
        let own_generics = target.generics.split_for_impl().0;
        let extension = (*interface == Interface::Both).then(
            || quote!(impl #own_generics #rt::private::Extended for #token #bounds { type Mode = #mode; }),
        );
        let own_modes = (*interface == Interface::Lexgen).then(|| quote!(type Mode = #mode;));
        let held = match interface {
            Interface::Logos => quote!(()),
            _ => quote!(#rt::private::Holder<Self, #error, __LexgenMachine>),
        };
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

    pub(super) fn inherent(&self) -> TokenStream {
        let Emitter { rt, source, extras, target: target @ Target { token, lifetime, .. }, .. } = self;
        let (generics, _, bounds) = target.generics.split_for_impl();
        let own_lifetime = (!target.token_borrows()).then(|| quote!(<#lifetime>));
        // With `for`, extras that have no default make the function unusable rather than an error.
        let has_default =
            target.extras.as_ref().map(|_| quote!(where for<'__any> #extras: ::core::default::Default));
        let lexer = target.inherent.then(|| {
            quote! {
                /// A lexer over this input, with default extras.
                #[inline(always)]
                pub fn lexer #own_lifetime (__source: &#lifetime #source) -> #rt::Lexer<#lifetime, Self> #has_default {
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
