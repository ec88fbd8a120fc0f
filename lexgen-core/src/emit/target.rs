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
    /// Each variant of the token type, and its label.
    pub variants: Vec<(Ident, Option<String>)>,
    /// One for each of the grammar's actions.
    pub handlers: Vec<Handler>,
    /// Whether to add `lexer` and `lexer_with_extras` to the token type itself.
    pub inherent: bool,
    /// Whether the user's code has a function `resume`, which is then not added.
    pub has_own_resume: bool,
    /// Whether a shared driver has to be of this version, and to have all the parts that this lexer needs.
    pub checks_driver: bool,
    /// The texts that the code gives as errors, as string literals.
    pub messages: Vec<String>,
    /// Whether to add `TABLES`.
    pub tables: bool,
    /// For `#[derive(Logos)]`: whether the enum uses anything that logos does not have.
    pub logos: Option<bool>,
}

/// Where the driver is.
pub enum Module {
    /// With its visibility, if that is not the enum's.
    Own(Option<Visibility>, Ident),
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
        Module::Own(None, format_ident!("{snake}_lexer", span = super::quietly(name.span())))
    }

    pub(super) fn path(&self) -> TokenStream {
        match self {
            Module::Own(_, name) => quote!(#name),
            Module::Shared(path) => super::hushed(path),
        }
    }
}

impl Target {
    pub(super) fn token_borrows(&self) -> bool {
        self.generics.lifetimes().any(|each| each.lifetime == self.lifetime)
    }

    /// Whether the token type has generics other than the input's lifetime.
    pub(super) fn is_generic(&self) -> bool {
        self.generics.params.len() > usize::from(self.token_borrows())
    }

    /// A type with `'static` for the input's lifetime.
    pub(super) fn forever(&self, tokens: &TokenStream) -> TokenStream {
        super::types::rename(tokens.clone(), &|name| self.lifetime.ident == name, "static")
    }

    /// Whether an error can have the text that a callback gave.
    pub(super) fn keeps_messages(&self) -> bool {
        self.error.is_none() && !self.messages.is_empty()
    }

    pub(super) fn item_borrows(&self) -> bool {
        self.token_borrows() || self.error.as_ref().is_some_and(|(error, _)| mentions(error, &self.lifetime))
    }

    /// Why this lexer cannot have `stream` or `incremental`, whose text changes under anything that outlives a token.
    pub fn conflict(&self, grammar: &Grammar) -> Option<&'static str> {
        let options = &grammar.options;
        if options.stream && self.extras.as_ref().is_some_and(|extras| mentions(extras, &self.lifetime)) {
            Some("with `stream`, the extras cannot borrow the input; make them own their text")
        } else if options.stream && options.emit && self.item_borrows() {
            Some("with `stream`, a lexer that uses `emit` cannot have tokens or errors that borrow the input; use `String` for `&str`")
        } else if options.stream && self.is_generic() {
            Some("with `stream`, the token type can have no generics but the input's lifetime; fix each type with `type T = …`")
        } else if options.incremental
            && self.extras.as_ref().is_some_and(|extras| mentions(extras, &self.lifetime))
        {
            Some("with `incremental`, the extras cannot borrow the input; make them own their text")
        } else if options.incremental && self.is_generic() {
            Some("with `incremental`, the token type can have no generics but the input's lifetime; fix each type with `type T = …`")
        } else {
            None
        }
    }
}
