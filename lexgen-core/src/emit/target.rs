//! What a front end tells the emitter.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};
use syn::ext::IdentExt;
use syn::{Generics, Lifetime, Visibility};

use super::spans::{hushed, quietly};
use super::Field;
use crate::spec::types::{mentions, Borrowing};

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
    pub interface: Interface,
}

/// The Rust behind one action.
#[derive(Default)]
pub struct Handler {
    pub variant: Option<Ident>,
    pub fields: Vec<Field>,
    pub callback: Option<Callback>,
    /// A name that says where in a spec the action is, for the compiler to show with an error in it.
    pub origin: Option<Ident>,
    /// A comment that says so to a reader, where no block does.
    pub comment: TokenStream,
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

/// The interface that a lexer has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Interface {
    Lexgen,
    /// That of logos, for an enum that uses nothing else.
    Logos,
    /// That of logos, and lexgen's own methods too.
    Both,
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
        Module::Own(None, format_ident!("{snake}_lexer", span = quietly(name.span())))
    }

    pub(super) fn path(&self) -> TokenStream {
        match self {
            Module::Own(_, name) => quote!(#name),
            Module::Shared(path) => hushed(path),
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
        crate::spec::types::rename(tokens.clone(), &|name| self.lifetime.ident == name, "static")
    }

    /// Whether an error can have the text that a callback gave.
    pub(super) fn keeps_messages(&self) -> bool {
        self.error.is_none() && !self.messages.is_empty()
    }

    pub(super) fn item_borrows(&self) -> bool {
        self.token_borrows() || self.error.as_ref().is_some_and(|(error, _)| mentions(error, &self.lifetime))
    }

    pub fn borrowing(&self) -> Borrowing {
        let extras = self.extras.as_ref().is_some_and(|extras| mentions(extras, &self.lifetime));
        Borrowing { extras, items: self.item_borrows(), is_generic: self.is_generic() }
    }
}
