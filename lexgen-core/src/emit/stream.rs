//! What `stream` adds to a token type.

use proc_macro2::TokenStream;
use quote::quote;

use super::{Emitter, Target};

impl Emitter<'_> {
    pub(super) fn stream(&self) -> TokenStream {
        if !self.grammar.options.stream {
            return quote!();
        }
        let Emitter { rt, lexgen, error, extras, target: target @ Target { token, lifetime, .. }, .. } = self;
        let forever = target.forever(token);
        let swap = self.grammar.options.emit.then(|| quote!(::core::mem::swap(__lent, __own);));
        let lent = quote!(<Self as #rt::private::Streamed>::Token<#lifetime>);
        let detached = (!target.item_borrows()).then(|| {
            quote! {
                impl #rt::private::Detached for #token {
                    #[inline]
                    fn detach<#lifetime>(
                        __item: ::core::result::Result<#lent, <#lent as #lexgen<#lifetime>>::Error>,
                    ) -> ::core::result::Result<Self, #error> {
                        __item
                    }
                }
            }
        });
        quote! {
            extern crate std as __std;
            impl #rt::private::Streamed for #forever {
                type Token<#lifetime> = #token;
                #[inline]
                fn swap_queues<#lifetime>(__lent: &mut <#lent as #lexgen<#lifetime>>::__Queue, __own: &mut <Self as #lexgen<'static>>::__Queue) {
                    let _ = (&__lent, &__own);
                    #swap
                }
            }
            impl #forever {
                /// A lexer over a reader, with default extras.
                pub fn stream<__R: __std::io::Read>(__reader: __R) -> #rt::Stream<Self, __R>
                where
                    for<'__any> #extras: ::core::default::Default,
                {
                    #rt::Stream::new(__reader, ::core::default::Default::default())
                }
            }
            #detached
        }
    }
}
