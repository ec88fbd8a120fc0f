//! What `simd` adds: the only `unsafe` that lexgen emits.

use proc_macro2::TokenStream;
use quote::quote;

/// The targets whose baseline has the instructions.
pub(super) fn is_available() -> TokenStream {
    quote!(all(target_arch = "x86_64", target_feature = "sse2"))
}

/// `Machine::sift`. A range is two vectors: one that moves its first byte to the least signed byte, and
/// the bound that its bytes are then below.
pub(super) fn sift() -> TokenStream {
    let (available, u8) = (is_available(), quote!(::core::primitive::u8));
    quote! {
        /// The block is sound because the target has SSE2, and each load is of 16 bytes that a slice holds.
        #[cfg(#available)]
        #[inline(always)]
        fn sift(&self, __bytes: &[#u8; 16], __ranges: &[#u8]) -> ::core::primitive::u32 {
            use ::core::arch::x86_64 as __sse;
            unsafe {
                let __load = |__from: &[#u8]| __sse::_mm_loadu_si128(__from[..16].as_ptr().cast());
                let (__text, mut __hits) = (__load(__bytes), __sse::_mm_setzero_si128());
                for __range in __ranges.chunks_exact(32) {
                    let __moved = __sse::_mm_add_epi8(__text, __load(__range));
                    __hits = __sse::_mm_or_si128(__hits, __sse::_mm_cmpgt_epi8(__load(&__range[16..]), __moved));
                }
                __sse::_mm_movemask_epi8(__hits) as ::core::primitive::u32
            }
        }
    }
}
