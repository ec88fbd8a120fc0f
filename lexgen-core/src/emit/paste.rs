use proc_macro2::TokenStream;
use quote::quote;

/// What kind of item lints are kept off.
#[derive(Clone, Copy)]
pub enum Lints {
    Enum,
    Impls,
    Driver,
}

/// How text that is already Rust gets into the output.
pub trait Paste {
    /// Tokens that stand for `code`, where an expression or a module's body can go.
    fn code(&mut self, code: &str) -> TokenStream;

    /// An expression of type `&[u8; N]`.
    fn bytes(&mut self, bytes: &[u8]) -> TokenStream;

    /// A list of how often each of a table's numbers comes in a row, where that is the better way to write it.
    fn runs(&mut self, _bytes: &[u8], _width: usize) -> Option<TokenStream> {
        None
    }

    /// The attributes that keep lints off a generated item. What a macro makes needs none, since the
    /// compiler does not lint it, and under `forbid` they would be errors.
    fn quiet(&self, _: Lints) -> TokenStream {
        quote!()
    }

    /// Whether `::lexgen_macros` can be named, for the macro that makes errors say where an action is.
    fn can_locate(&self) -> bool {
        false
    }

    /// The same as `quiet` for a parameter that the code may not use.
    fn unused(&self) -> &'static str {
        ""
    }
}

/// Pastes for a macro, as tokens.
#[derive(Default)]
pub struct AsTokens {
    pub can_locate: bool,
}

impl Paste for AsTokens {
    fn can_locate(&self) -> bool {
        self.can_locate
    }

    fn code(&mut self, code: &str) -> TokenStream {
        code.parse().unwrap_or_else(|_| {
            quote!(::core::compile_error! { "the spec holds code that is not valid Rust" })
        })
    }

    fn bytes(&mut self, bytes: &[u8]) -> TokenStream {
        let literal = proc_macro2::Literal::byte_string(bytes);
        quote!(#literal)
    }
}

/// Pastes nothing, where only the shape of the output matters.
pub struct Nowhere;

impl Paste for Nowhere {
    fn code(&mut self, _: &str) -> TokenStream {
        quote!()
    }

    fn bytes(&mut self, _: &[u8]) -> TokenStream {
        quote!()
    }
}
