//! `include_lexer!`.

use std::path::Path;

use lexgen_core::emit::AsTokens;
use lexgen_core::files;
use lexgen_core::pipeline::Unit;
use lexgen_core::source::Dialect;
use proc_macro2::{Group, Span, TokenStream, TokenTree};
use quote::quote;
use syn::LitStr;

use crate::report::Report;

pub fn expand(literal: &LitStr) -> TokenStream {
    let (name, span) = (literal.value(), literal.span());
    let path = Path::new(&std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default()).join(&name);
    let mut report = Report::default();
    let source = match files::read_spec_as(&path, &name, Dialect::Lex) {
        Ok(_) if Dialect::of(&path) == Dialect::Flex => {
            return syn::Error::new(span, files::FLEX_HAS_C).to_compile_error()
        }
        Ok(source) => source,
        Err(error) => {
            let message = format!("cannot read `{name}`: {error}; the path is taken from the crate's root");
            return syn::Error::new(span, message).to_compile_error();
        }
    };
    // Including a file is how a macro tells the compiler what it depends on.
    let paths = source.files.iter().flat_map(|file| &file.path);
    let watched: Vec<String> = paths
        .map(|path| std::path::absolute(path).unwrap_or(path.clone()).to_string_lossy().into_owned())
        .collect();

    // The compiler's spans cannot say where in a string a syntax error is. Those of the fallback can.
    proc_macro2::fallback::force();
    let unit = Unit::new(source);
    proc_macro2::fallback::unforce();

    let (source, diagnostics) = match &unit {
        Ok(unit) => (&unit.source, &unit.warnings),
        Err(failure) => (&failure.source, &failure.diagnostics),
    };
    for diagnostic in diagnostics.iter().take(200) {
        let text = source.render(diagnostic, false);
        let text = text.split_once(": ").map_or(text.as_str(), |(_, message)| message);
        if diagnostic.is_error() {
            report.error(span, text);
        } else {
            report.warning(span, diagnostic.code, text);
        }
    }
    let lexer = unit.ok().map(|mut unit| {
        unit.spec.grammar.options.host = true;
        // A crate may have this one by another name, or only through a re-export.
        let can_locate =
            std::env::args_os().any(|each| each.as_encoded_bytes().starts_with(b"lexgen_macros="));
        unit.tokens(AsTokens { can_locate })
    });
    quote! {
        #(const _: &[::core::primitive::u8] = ::core::include_bytes!(#watched);)*
        #report
        #lexer
    }
}

/// The same tokens, as the output of the running macro.
pub fn own(tokens: TokenStream) -> TokenStream {
    let own = |mut tree: TokenTree| {
        if let TokenTree::Group(group) = &tree {
            tree = Group::new(group.delimiter(), own(group.stream())).into();
        }
        tree.set_span(Span::call_site());
        tree
    };
    tokens.into_iter().map(own).collect()
}
