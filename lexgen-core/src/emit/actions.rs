//! The code that runs for each match.

use proc_macro2::{Literal, TokenStream};
use quote::{quote, quote_spanned};

use super::machine::Statics;
use super::spans::{hushed, lex};
use super::{Emitter, Handler, Interface, Paste};
use crate::grammar::ModeChange;
use crate::runtime::private::code;

/// The most actions with code that go into each call of `next`, chosen by comparisons. Over a jump to them in one
/// function, that is worth a third where each token has a callback; but more would bloat a parser with many calls.
const FEW: usize = 16;

/// Runs the one of `bodies` that `__code` stands for, counting from `first`.
fn by_halves(first: usize, bodies: &[TokenStream]) -> TokenStream {
    let (low, high) = bodies.split_at(bodies.len() / 2);
    if low.is_empty() {
        return quote!(#(#high)*);
    }
    let middle = Literal::usize_unsuffixed(first + low.len());
    let (low, high) = (by_halves(first, low), by_halves(first + low.len(), high));
    quote!(if __code < #middle { #low } else { #high })
}

impl Emitter<'_> {
    pub(super) fn action_methods(
        &self,
        actions: &[usize],
        statics: &mut Statics<'_, impl Paste>,
    ) -> TokenStream {
        let Emitter { rt, error, target, .. } = self;
        let (lex, lifetime, source) = (lex(), &target.lifetime, &self.source);
        let (others, plain) = actions.split_at(
            actions
                .partition_point(|&index| !self.grammar.actions[index].is_plain(self.grammar.options.bytes)),
        );
        let plain = self.plain(code::FIRST_ACTION + others.len(), plain);
        let bodies: Vec<TokenStream> = others
            .iter()
            .map(|&index| {
                [target.handlers[index].comment.clone(), self.action(index, statics)].into_iter().collect()
            })
            .collect();
        let (inline, mut act) = match bodies.len() {
            0..=FEW => (
                quote!(#[cfg_attr(not(debug_assertions), inline(always))]),
                by_halves(code::FIRST_ACTION, &bodies),
            ),
            _ => {
                let codes = (code::FIRST_ACTION..).map(Literal::usize_unsuffixed);
                (
                    quote!(#[inline]),
                    quote!(match __code { #(#codes => { #bodies })* _ => #rt::private::Verdict::Skip }),
                )
            }
        };
        if self.grammar.options.reject {
            act = quote!(#rt::private::rejecting(#lex, __code, |#lex, __code| #act));
        }
        // A `use` of these would be ambiguous beside a glob import of another lexer's module.
        let is_unsure = |handler: &Handler| {
            target.keeps_messages() || handler.fields.iter().all(|field| field.inner.is_some())
        };
        let fallbacks = target.handlers.iter().any(|handler| handler.callback.is_some() && is_unsure(handler)).then(|| {
            quote! {
                trait __Otherwise<__R>: ::core::marker::Sized {
                    fn unit(self) -> __R;
                    fn fault(self) -> ::core::option::Option<::core::primitive::u64> { ::core::option::Option::None }
                }
                impl<__R> __Otherwise<__R> for #rt::private::Returned<__R> {
                    #[inline(always)]
                    fn unit(self) -> __R { self.0 }
                }
            }
        });
        // logos's callbacks can call `lexer` on another token type with no import.
        let in_scope = (target.interface != Interface::Lexgen).then(|| quote!(use #rt::Logos as _;));
        let make_error = match &target.error {
            None => quote!(#rt::Error::new(__kind, #lex.__span())),
            Some((_, Some(callback))) => {
                let (call, span) = self.call(callback, 0);
                quote_spanned!(span=> ::core::convert::Into::into(#call))
            }
            Some((error, None)) => quote!(<#error as ::core::default::Default>::default()),
        };
        let act = (!bodies.is_empty()).then(|| {
            quote! {
                #inline
                fn __act(#lex: &mut #rt::Lexer<#lifetime, Self>, __code: ::core::primitive::usize) -> #rt::private::Verdict<Self, #error> {
                    #fallbacks
                    #in_scope
                    #act
                }
            }
        });
        quote! {
            #act
            #[inline(always)]
            fn __plain(__code: ::core::primitive::usize, __text: impl ::core::ops::FnOnce() -> &#lifetime #source) -> ::core::option::Option<Self> {
                #plain
            }
            #[inline]
            fn __error(#lex: &mut #rt::Lexer<#lifetime, Self>, __kind: #rt::ErrorKind) -> #error {
                #in_scope
                #make_error
            }
        }
    }

    /// The body of `__plain`, for these actions, whose codes start at `first`.
    fn plain(&self, first: usize, actions: &[usize]) -> TokenStream {
        let (rt, name) = (&self.rt, hushed(&self.target.name));
        let token = |&index: &usize| {
            let variant = self.target.handlers[index].variant.as_ref().map(hushed);
            let field = self.grammar.actions[index].fields.as_ref().map(|_| quote!((__text)));
            quote!(#name::#variant #field)
        };
        let (texts, units) =
            actions.split_at(actions.partition_point(|&index| self.grammar.actions[index].fields.is_some()));
        let group = |first: usize, actions: &[usize], text: TokenStream| {
            let (numbers, tokens) = ((0..).map(Literal::usize_unsuffixed), actions.iter().map(token));
            let ([first, count], has_text) =
                ([first, actions.len()].map(Literal::usize_unsuffixed), !text.is_empty());
            (!actions.is_empty()).then(|| {
                quote! {
                    let __index = __code.wrapping_sub(#first);
                    if __index < #count {
                        #text
                        return #rt::private::looked_up::<_, #has_text>(match __index { #(#numbers => #tokens,)* _ => ::core::unreachable!() });
                    }
                }
            })
        };
        let (units, texts) = (
            group(first + texts.len(), units, quote!()),
            group(first, texts, quote!(let __text = __text();)),
        );
        quote!(#units #texts ::core::option::Option::None)
    }

    pub(super) fn action_impls(&self) -> TokenStream {
        let Emitter { rt, error, target, .. } = self;
        let (token, lifetime) = (&target.token, &target.lifetime);
        let (fault, verdict) = match target.error {
            None => (quote!(__Fault), quote!(Invalid)),
            Some(_) => (
                quote!(__Fault: ::core::convert::Into<#error>),
                quote!(Error(::core::convert::Into::into(__fault))),
            ),
        };
        let bounds = &self.generics.where_clause;
        let params = self.generics.params.iter();
        let (options, generics) = (&self.grammar.options, target.generics.split_for_impl().0);
        let markers = [
            (options.stack, quote!(HasTheOptionStack)),
            (options.emit, quote!(HasTheOptionEmit)),
            (options.reject, quote!(HasTheOptionReject)),
        ];
        let markers = markers.into_iter().filter(|marker| marker.0).map(|marker| marker.1);
        let has_callbacks = target.handlers.iter().any(|handler| handler.callback.is_some());
        let absorb = has_callbacks.then(|| {
            quote! {
                impl<#(#params,)* #fault> #rt::private::Absorb<#lifetime, __Fault> for #token #bounds {
                    #[inline]
                    fn absorb(__fault: __Fault) -> #rt::private::Verdict<Self, #error> {
                        #rt::private::Verdict::#verdict
                    }
                }
            }
        });
        quote!(#absorb #(impl #generics #rt::private::#markers for #token #bounds {})*)
    }

    fn action(&self, index: usize, statics: &mut Statics<'_, impl Paste>) -> TokenStream {
        let (lex, action, handler) = (lex(), &self.grammar.actions[index], &self.target.handlers[index]);
        let mut verdict = self.verdict(action, handler);
        if let Some(origin) = &handler.origin {
            verdict = quote!({ use ::lexgen_macros::__located as #origin; #origin! { #verdict } });
        }
        if let Some(tagged) = self
            .layout
            .groups
            .get(&index)
            .filter(|_| handler.callback.is_some() || !handler.fields.is_empty())
        {
            let groups = self.find_groups(tagged, &action.groups, statics);
            verdict = quote!({ #groups #verdict });
        }
        let change = match action.change {
            None => return verdict,
            Some(ModeChange::Begin(number)) => [quote!(begin), self.mode(number)],
            Some(ModeChange::Push(number)) => [quote!(push), self.mode(number)],
            Some(ModeChange::Pop) => [quote!(pop), quote!()],
        };
        let [method, argument] = change;
        let unless_rejected = self.grammar.options.reject.then(|| quote!(if !#lex.__rejected()));
        quote! {
            let __verdict = #verdict;
            #unless_rejected { #lex.#method(#argument); }
            __verdict
        }
    }
}
