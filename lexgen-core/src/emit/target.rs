//! What a front end tells the emitter.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use syn::ext::IdentExt;
use syn::{Generics, Lifetime, Visibility};

use super::types::mentions;
use super::{Callback, Handler};
use crate::grammar::Grammar;

/// The Rust side of a lexer, from either front end.
pub struct Target {
    pub name: Ident,
    pub visibility: Visibility,
    /// The generics of the impls. They include `lifetime` only if the token type has it.
    pub generics: Generics,
    /// The token type with its arguments.
    pub token: TokenStream,
    /// The lifetime of the input.
    pub lifetime: Lifetime,
    /// The user's error type, and what makes one for bad input.
    pub error: Option<(TokenStream, Option<Callback>)>,
    pub extras: Option<TokenStream>,
    pub module: Module,
    /// The variants of the enum of modes, after `Initial`.
    pub modes: Vec<Ident>,
    /// One for each of the grammar's actions.
    pub handlers: Vec<Handler>,
    /// Whether to add `lexer` and `lexer_with_extras` to the token type itself.
    pub inherent: bool,
    /// The text of `TABLES`, if it is wanted.
    pub tables: Option<String>,
}

/// Where the driver is.
pub enum Module {
    Own(Ident),
    Shared(syn::Path),
}

impl Module {
    /// `token_lexer` for `Token`, and `sql_token_lexer` for `SQLToken`.
    pub fn named_after(name: &Ident) -> Module {
        let letters: Vec<char> = name.unraw().to_string().chars().collect();
        let mut snake = String::new();
        for (index, letter) in letters.iter().enumerate() {
            let before = index.checked_sub(1).map(|index| letters[index]).filter(|&before| before != '_');
            let before_lower = letters.get(index + 1).is_some_and(|after| after.is_lowercase());
            if letter.is_uppercase() && before.is_some_and(|before| !before.is_uppercase() || before_lower) {
                snake.push('_');
            }
            snake.extend(letter.to_lowercase());
        }
        Module::Own(format_ident!("{snake}_lexer", span = name.span()))
    }

    pub(super) fn path(&self) -> TokenStream {
        match self {
            Module::Own(name) => quote!(#name),
            Module::Shared(path) => quote!(#path),
        }
    }
}

impl Target {
    pub(super) fn token_borrows(&self) -> bool {
        self.generics.lifetimes().any(|each| each.lifetime == self.lifetime)
    }

    pub(super) fn item_borrows(&self) -> bool {
        self.token_borrows() || self.error.as_ref().is_some_and(|(error, _)| mentions(error, &self.lifetime))
    }

    /// Why this lexer cannot be a stream, whose buffer changes under anything that outlives a token.
    pub fn stream_conflict(&self, grammar: &Grammar) -> Option<&'static str> {
        let options = &grammar.options;
        if options.stream && self.extras.as_ref().is_some_and(|extras| mentions(extras, &self.lifetime)) {
            Some("with `stream`, the extras cannot borrow the input; make them own their text")
        } else if options.stream && options.emit && self.item_borrows() {
            Some("with `stream`, a lexer that uses `emit` cannot have tokens or errors that borrow the input; use `String` for `&str`")
        } else if options.stream && (self.generics.params.len() > usize::from(self.token_borrows())) {
            Some("with `stream`, the token type can have no generics but the input's lifetime; fix each type with `type T = …`")
        } else {
            None
        }
    }
}
