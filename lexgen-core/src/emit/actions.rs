//! The code that runs for each match.

use proc_macro2::{Ident, Literal, Span, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned, ToTokens};

use super::fields::{constructor, group, Field, Reading};
use super::machine::Statics;
use super::Paste;
use super::{hushed, quietly, Emitter};
use crate::grammar::{Action, Effect, ModeChange};
use crate::runtime::private::code;

/// The most actions with code that go into each call of `next`, chosen by comparisons. Over a jump to them in one
/// function, that is worth a third where each token has a callback; but more would bloat a parser with many calls.
const FEW: usize = 16;

/// The Rust behind one action.
#[derive(Default)]
pub struct Handler {
    pub variant: Option<Ident>,
    pub fields: Vec<Field>,
    pub callback: Option<Callback>,
    /// A name that says where in a spec the action is, for the compiler to show with an error in it.
    pub origin: Option<Ident>,
}

pub enum Callback {
    Closure(TokenStream, Span),
    /// Anything else that can be called.
    Function(TokenStream, Span),
    /// A closure that returns `()`.
    Statements(TokenStream),
    /// A closure that returns `Result<(), _>`, and whether it uses `?`.
    Fallible(TokenStream, bool),
    /// A closure that never returns, such as one that ends in `todo!()`, and so has no type of its own.
    Diverging(TokenStream),
}

/// The name of the lexer in generated code. A spec's blocks get it as `lex` from their closures.
pub(super) fn lex() -> Ident {
    Ident::new("__lex", Span::call_site())
}

/// The same names, shown at `span`. An error in an expression is reported from its first token on.
pub(super) fn moved(path: &impl ToTokens, span: Span) -> TokenStream {
    let place = |mut tree: TokenTree| {
        tree.set_span(tree.span().located_at(span));
        tree
    };
    path.to_token_stream().into_iter().map(place).collect()
}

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
        let bodies: Vec<TokenStream> = others.iter().map(|&index| self.action(index, statics)).collect();
        let (inline, mut act) = match bodies.len() {
            0 => (quote!(), quote!(#rt::private::Verdict::Skip)),
            1..=FEW => (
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
        let fallbacks = target.handlers.iter().any(|handler| handler.callback.is_some()).then(|| {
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
        let in_scope = target.logos.map(|_| quote!(use #rt::Logos as _;));
        let make_error = match &target.error {
            None => quote!(#rt::Error::new(__kind, #lex.__span())),
            Some((_, Some(callback))) => {
                let (call, span) = self.call(callback, 0);
                quote_spanned!(span=> ::core::convert::Into::into(#call))
            }
            Some((error, None)) => quote!(<#error as ::core::default::Default>::default()),
        };
        quote! {
            #[inline(always)]
            fn __plain(__code: ::core::primitive::usize, __text: impl ::core::ops::FnOnce() -> &#lifetime #source) -> ::core::option::Option<Self> {
                #plain
            }
            #inline
            fn __act(#lex: &mut #rt::Lexer<#lifetime, Self>, __code: ::core::primitive::usize) -> #rt::private::Verdict<Self, #error> {
                #fallbacks
                #in_scope
                #act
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
            let (count, has_text) = (actions.len(), !text.is_empty());
            (count > 0).then(|| {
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
        quote! {
            impl<#(#params,)* #fault> #rt::private::Absorb<#lifetime, __Fault> for #token #bounds {
                #[inline]
                fn absorb(__fault: __Fault) -> #rt::private::Verdict<Self, #error> {
                    #rt::private::Verdict::#verdict
                }
            }
            #(impl #generics #rt::private::#markers for #token #bounds {})*
        }
    }

    /// The expression that runs a callback, and where to report a value of the wrong type.
    fn call(&self, callback: &Callback, groups: usize) -> (TokenStream, Span) {
        let (rt, lex) = (&self.rt, lex());
        // A closure that also takes groups is given them by a function that tells it their types.
        let with_groups = |code: &TokenStream| {
            let (names, types): (Vec<_>, Vec<_>) =
                (0..groups).map(|index| (group(index), format_ident!("__G{index}"))).unzip();
            let wrapped = quote!(|#lex| {
                #[inline(always)]
                fn __with<__L, __R, #(#types),*>(#lex: &mut __L, #(#names: #types,)* __code: impl ::core::ops::FnOnce(&mut __L, #(#types),*) -> __R) -> __R {
                    __code(#lex, #(#names),*)
                }
                __with(#lex, #(#names,)* #code)
            });
            if groups == 0 {
                code.clone()
            } else {
                wrapped
            }
        };
        match callback {
            Callback::Diverging(closure) => {
                let closure = with_groups(closure);
                (quote!(#rt::private::call(#lex, #closure)), Span::call_site())
            }
            Callback::Function(function, span) => {
                let names = (0..groups).map(group);
                (quote_spanned!(quietly(*span)=> (#function)(#lex #(, #names)*)), quietly(*span))
            }
            Callback::Closure(closure, span) => {
                let (rt, closure) = (moved(rt, *span), with_groups(closure));
                (quote_spanned!(quietly(*span)=> #rt::private::call(#lex, #closure)), quietly(*span))
            }
            Callback::Statements(closure) => {
                let closure = with_groups(closure);
                (quote!(#rt::private::call::<_, ()>(#lex, #closure)), Span::call_site())
            }
            Callback::Fallible(closure, uses_question) => {
                let fault = match (&self.target.error, uses_question) {
                    (Some((error, _)), _) => error.clone(),
                    (None, true) => quote!(#rt::private::Failed),
                    (None, false) => quote!(_),
                };
                let closure = with_groups(closure);
                (
                    quote!(#rt::private::call::<_, ::core::result::Result<(), #fault>>(#lex, #closure)),
                    Span::call_site(),
                )
            }
        }
    }

    /// The verdict of an action with no field to fill, unless a callback says otherwise.
    fn usual(&self, action: &Action, variant: Option<&TokenStream>) -> TokenStream {
        let (rt, lex, error) = (&self.rt, lex(), &self.error);
        let verdict = quote!(#rt::private::Verdict);
        match (&action.effect, variant) {
            (_, Some(variant)) => quote!(#verdict::Token(#variant)),
            (Effect::More, _) => quote!({ #lex.more(); #verdict::Skip }),
            (Effect::Fail(message), _) => match &self.target.error {
                None => {
                    quote!(#verdict::Error(#rt::Error::__with(#rt::ErrorKind::Failed, ::core::option::Option::Some(#message), #lex.__span())))
                }
                Some(_) if error.to_string() == "()" => quote!(#verdict::Error(())),
                Some(_) => {
                    quote!(#verdict::Error(<#error as ::core::convert::From<&'static ::core::primitive::str>>::from(#message)))
                }
            },
            _ => quote!(#verdict::Skip),
        }
    }

    /// The verdict of an action, with its groups in scope.
    fn verdict(&self, action: &Action, handler: &Handler) -> TokenStream {
        let (rt, lex, name) = (&self.rt, lex(), hushed(&self.target.name));
        let variant = handler.variant.as_ref().map(hushed).map(|variant| quote!(#name::#variant));
        let Some(callback) = &handler.callback else {
            let text = match self.grammar.options.bytes {
                true => quote!(::core::str::from_utf8(#lex.slice()).ok()),
                false => quote!(::core::option::Option::Some(#lex.slice())),
            };
            return match handler.fields.first().map(|field| field.whole) {
                None => self.usual(action, variant.as_ref()),
                Some(_) if !action.groups.is_empty() => {
                    self.fill_from_groups(&variant, &handler.fields, &action.groups)
                }
                Some(Reading::Parsed(span)) => {
                    let (rt, variant) = (moved(rt, span), moved(&variant, span));
                    quote_spanned!(quietly(span)=> #rt::private::parse(#variant, #text))
                }
                Some(Reading::Offsets) => quote!(#rt::private::Verdict::Token(#variant(#lex.span()))),
                Some(Reading::Text) => quote!(#rt::private::settle::<_, Self>(#variant, #text)),
                Some(Reading::Bytes) => {
                    quote!(#rt::private::Verdict::Token(#variant(#rt::private::Source::raw(#lex.slice()))))
                }
                Some(Reading::Borrowed) => {
                    quote!(#rt::private::Verdict::Token(#variant(::core::convert::From::from(#lex.slice()))))
                }
            };
        };
        let ((call, span), never) =
            (self.call(callback, action.groups.len()), matches!(callback, Callback::Diverging(_)));
        if !never && self.target.keeps_messages() {
            return self
                .with_message(call, callback, |value| self.settle(action, handler, (value, span), false));
        }
        self.settle(action, handler, (call, span), never)
    }

    /// The verdict that `settle` gives for what `call` returns, with the text of an `Err("text")`.
    fn with_message(
        &self,
        call: TokenStream,
        callback: &Callback,
        settle: impl FnOnce(TokenStream) -> TokenStream,
    ) -> TokenStream {
        let (rt, lex, verdict) = (&self.rt, lex(), settle(quote!(__returned)));
        let texts = self.target.messages.iter().filter_map(|text| syn::parse_str::<syn::LitStr>(text).ok());
        let fault = match callback {
            Callback::Fallible(_, true) => quote!(__returned.as_ref().err().map(|__failed| __failed.0)),
            _ => quote!(#rt::private::Returned(&__returned).fault()),
        };
        quote!({
            let __returned = #call;
            let __fault = #fault;
            let __verdict = #verdict;
            #rt::private::with_message(#lex, __verdict, __fault, &[#(#texts),*])
        })
    }

    /// The verdict for what a callback returns, unless it `never` does.
    fn settle(
        &self,
        action: &Action,
        handler: &Handler,
        (call, span): (TokenStream, Span),
        never: bool,
    ) -> TokenStream {
        let name = hushed(&self.target.name);
        let variant = handler.variant.as_ref().map(hushed).map(|variant| quote!(#name::#variant));
        let (rt, make) = (moved(&self.rt, span), constructor(&variant, &handler.fields));
        match (handler.fields.is_empty(), never) {
            (false, true) => quote!(#rt::private::Verdict::Token((#make)(#call))),
            // A bare `None` fits a field that is an `Option` in two ways. It is taken for the field.
            (false, false) if matches!(handler.fields[..], [Field { inner: Some(_), .. }]) => {
                quote_spanned!(span=> #rt::private::settle::<_, Self>(#make, #rt::private::for_field(|__field| -> Self { (#make)(__field) }, #call).unit().1))
            }
            (false, false) => quote_spanned!(span=> #rt::private::settle::<_, Self>(#make, #call)),
            (true, _) => {
                // The callback runs first, since it may change the span of a `fail`.
                let (usual, value) = (self.usual(action, variant.as_ref()), Ident::new("__value", span));
                let typed = if never {
                    quote!(let #value: () = #call;)
                } else {
                    quote_spanned!(span=> let #value = #rt::private::Returned(#call).unit();)
                };
                let settled = quote_spanned!(span=> #rt::private::settle_unit::<Self>(#usual, #value));
                quote!({ #typed #settled })
            }
        }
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
        let mode = |number: usize| {
            let number = Literal::usize_unsuffixed(number);
            let owner = &self.mode_owner;
            quote!(<Self as #owner>::__mode(#number))
        };
        let change = match action.change {
            None => return verdict,
            Some(ModeChange::Begin(number)) => [quote!(begin), mode(number)],
            Some(ModeChange::Push(number)) => [quote!(push), mode(number)],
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
