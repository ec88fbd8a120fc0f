//! What `stream` adds to a token type.

use proc_macro2::TokenStream;
use quote::quote;

use super::{types, Emitter, Target};

impl Emitter<'_> {
    pub(super) fn stream(&self) -> TokenStream {
        if !self.grammar.options.stream {
            return quote!();
        }
        let Emitter { rt, error, extras, target: target @ Target { token, lifetime, .. }, .. } = self;
        let forever = types::rename(token.clone(), &|name| lifetime.ident == name, "static");
        let trade = self.grammar.options.emit.then(|| quote!(::core::mem::swap(lent, own);));
        let lent = quote!(<Self as #rt::private::Streamed>::Token<#lifetime>);
        let detached = (!target.item_borrows()).then(|| {
            quote! {
                impl #rt::private::Detached for #token {
                    #[inline]
                    fn detach<#lifetime>(
                        item: ::core::result::Result<#lent, <#lent as #rt::Lexgen<#lifetime>>::Error>,
                    ) -> ::core::result::Result<Self, #error> {
                        item
                    }
                }
            }
        });
        quote! {
            extern crate std as __std;
            impl #rt::private::Streamed for #forever {
                type Token<#lifetime> = #token;
                #[inline]
                fn trade<#lifetime>(lent: &mut <#lent as #rt::Lexgen<#lifetime>>::Queue, own: &mut <Self as #rt::Lexgen<'static>>::Queue) {
                    let _ = (&lent, &own);
                    #trade
                }
            }
            impl #forever {
                /// A lexer over a reader, with default extras.
                pub fn stream<R: __std::io::Read>(reader: R) -> #rt::Stream<Self, R>
                where
                    for<'__any> #extras: ::core::default::Default,
                {
                    #rt::Stream::new(reader, ::core::default::Default::default())
                }
            }
            #detached
        }
    }
}
