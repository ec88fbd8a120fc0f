//! The verdict of an action: what its callback returns, or else what its variant reads from the text.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};

use super::fields::{constructor, group, Field, Reading};
use super::spans::{hushed, lex, moved, quietly};
use super::{Callback, Emitter, Handler};
use crate::grammar::{Action, Effect};

impl Emitter<'_> {
    /// The expression that runs a callback, and where to report a value of the wrong type.
    pub(super) fn call(&self, callback: &Callback, groups: usize) -> (TokenStream, Span) {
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
    pub(super) fn verdict(&self, action: &Action, handler: &Handler) -> TokenStream {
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
        let texts = self
            .target
            .messages
            .iter()
            .filter_map(|text| syn::parse_str::<syn::LitStr>(text).ok())
            .map(|text| text.value());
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
}
