//! Lifetimes and parameters in users' types, handled as tokens so that they may stand anywhere.

use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::Lifetime;

use crate::grammar::Options;

/// Which of a lexer's types borrow the input.
pub struct Borrowing {
    pub extras: bool,
    /// Its tokens or its errors.
    pub items: bool,
    /// Whether the token type has other generics, which may.
    pub is_generic: bool,
}

impl Borrowing {
    /// Why such a lexer cannot have `stream` or `incremental`, whose text changes under anything that outlives a token.
    pub fn conflict(&self, options: &Options) -> Option<String> {
        let option = options.stream.then_some("stream").or(options.incremental.then_some("incremental"))?;
        let reason = if self.extras {
            "the extras cannot borrow the input; make them own their text"
        } else if options.stream && options.emit && self.items {
            "a lexer that uses `emit` cannot have tokens or errors that borrow the input; use `String` for `&str`"
        } else if self.is_generic {
            "the token type can have no generics but the input's lifetime; fix each type with `type T = …`"
        } else {
            return None;
        };
        Some(format!("with `{option}`, {reason}"))
    }
}

fn is_mark(tree: Option<&TokenTree>, mark: char) -> bool {
    matches!(tree, Some(TokenTree::Punct(punct)) if punct.as_char() == mark)
}

/// Rewrites each list of tokens, the innermost first.
fn rewrite(tokens: TokenStream, edit: &impl Fn(&mut Vec<TokenTree>)) -> TokenStream {
    let inner = |tree: TokenTree| match tree {
        TokenTree::Group(old) => {
            let mut new = Group::new(old.delimiter(), rewrite(old.stream(), edit));
            new.set_span(old.span());
            new.into()
        }
        other => other,
    };
    let mut trees = tokens.into_iter().map(inner).collect();
    edit(&mut trees);
    trees.into_iter().collect()
}

/// Whether `tokens` have `lifetime` in them.
pub fn mentions(tokens: &TokenStream, lifetime: &Lifetime) -> bool {
    let trees: Vec<TokenTree> = tokens.clone().into_iter().collect();
    trees.iter().enumerate().any(|(index, tree)| match tree {
        TokenTree::Group(group) => mentions(&group.stream(), lifetime),
        TokenTree::Ident(name) => *name == lifetime.ident && is_mark(trees[..index].last(), '\''),
        _ => false,
    })
}

/// Gives the lifetimes that `is_old` picks the name `new`.
pub fn rename(tokens: TokenStream, is_old: &impl Fn(&str) -> bool, new: &str) -> TokenStream {
    rewrite(tokens, &|trees| {
        for index in 1..trees.len() {
            if is_mark(trees.get(index - 1), '\'') && is_old(&trees[index].to_string()) {
                trees[index] = Ident::new(new, trees[index].span()).into();
            }
        }
    })
}

/// A type in which every lifetime but `'static`, written or elided, is `'s`.
pub fn borrowing_input(tokens: TokenStream) -> TokenStream {
    let named = rewrite(tokens, &|trees| {
        for index in (0..trees.len()).rev() {
            if is_mark(trees.get(index), '&') && !is_mark(trees.get(index + 1), '\'') {
                trees
                    .splice(index + 1..index + 1, Lifetime::new("'s", Span::call_site()).into_token_stream());
            }
        }
    });
    rename(named, &|name| name != "static", "s")
}

/// Puts a type wherever the type parameter `name` stands.
pub fn substitute(tokens: TokenStream, name: &Ident, concrete: &TokenStream) -> TokenStream {
    rewrite(tokens, &|trees| {
        for index in (0..trees.len()).rev() {
            let in_path = matches!(&trees[..index], [.., first, second] if is_mark(Some(first), ':') && is_mark(Some(second), ':'));
            if matches!(&trees[index], TokenTree::Ident(ident) if ident == name)
                && !in_path
                && !is_mark(trees[..index].last(), '\'')
            {
                trees.splice(index..=index, concrete.clone());
            }
        }
    })
}
