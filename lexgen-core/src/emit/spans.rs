//! Where generated tokens are said to be, which decides what the compiler shows and what it lints.

use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};
use quote::ToTokens;

/// The place of `span`, as a part of the macro's output: errors are shown there, and lints are not.
pub(super) fn quietly(span: Span) -> Span {
    Span::call_site().located_at(span)
}

/// A user's tokens, where generated code repeats them and no lint should see them again.
pub(super) fn hushed(tokens: &impl ToTokens) -> TokenStream {
    let hush = |mut tree: TokenTree| {
        let span = quietly(tree.span());
        if let TokenTree::Group(group) = &tree {
            tree = Group::new(group.delimiter(), hushed(&group.stream())).into();
        }
        // `$crate` means what it does by its span.
        if !matches!(&tree, TokenTree::Ident(name) if name == "$crate") {
            tree.set_span(span);
        }
        tree
    };
    tokens.to_token_stream().into_iter().map(hush).collect()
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
