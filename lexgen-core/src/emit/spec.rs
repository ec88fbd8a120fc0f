//! What a spec file adds to a lexer: the token enum, and the code around it.

use std::collections::{HashMap, HashSet};

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use syn::Lifetime;

use super::{Callback, Field, Handler, Interface, Lints, Module, Paste, Target};
use crate::automata::Automata;
use crate::diagnostic::Place;
use crate::grammar::{Action, Effect};
use crate::source::Source;
use crate::spec::types::{borrowing_input, mentions};
use crate::spec::{rust, Spec};

/// The name of a mode, which may be a keyword.
fn mode_name(name: &str) -> Ident {
    match rust::is_identifier(name) {
        true => Ident::new(name, Span::call_site()),
        false => Ident::new_raw(name, Span::call_site()),
    }
}

/// The spec has been checked, so its names and types parse.
fn tokens(source: &Source, place: &Place) -> TokenStream {
    source.slice(place).parse().unwrap_or_default()
}

/// A comment that says where in the spec the next code comes from.
fn origin(source: &Source, place: &Place) -> String {
    format!("/* {}:{} */", file_name(source, place).escape_debug(), source.line(place.start))
}

fn file_name<'a>(source: &'a Source, place: &Place) -> &'a str {
    source.file(place.start).name.rsplit(['/', '\\']).next().unwrap_or_default()
}

/// The same as a name: `calc_lex_line_12`.
fn origin_name(source: &Source, place: &Place) -> Ident {
    let file = file_name(source, place).replace(|c: char| !c.is_ascii_alphanumeric(), "_");
    let lead = if file.starts_with(|c: char| c.is_ascii_digit()) { "_" } else { "" };
    Ident::new(&format!("{lead}{file}_line_{}", source.line(place.start)), Span::call_site())
}

fn callback(source: &Source, block: &Place, action: &Action, paste: &mut impl Paste) -> Callback {
    let (code, origin) = (source.slice(block), origin(source, block));
    let words = rust::words(code);
    let uses_question = words.contains(&"?");
    let returns_result = words.windows(2).any(|pair| matches!(pair, ["return", "Ok" | "Err"]));
    let returns_error = words.windows(2).any(|pair| pair == ["return", "Err"]);
    let names = ["lex"].into_iter().chain(action.groups.iter().filter_map(|group| group.name.as_deref()));
    let head = format!(
        "|{}| {origin}",
        names.map(|name| format!("{}{name}", paste.unused())).collect::<Vec<_>>().join(", ")
    );
    let diverges = matches!(words[..], [.., "{" | ";" | "}", "todo" | "unimplemented", "!", "(", ")", "}"])
        && !uses_question
        && !words.contains(&"return");
    match action.effect {
        Effect::Code if uses_question || returns_result => {
            // The `if` keeps the end from being unreachable after code that always returns.
            let closure =
                paste.code(&format!("{head} {{ if true {{ {code}; }} ::core::result::Result::Ok(()) }}"));
            Callback::Fallible(closure, uses_question || !returns_error)
        }
        Effect::Code => Callback::Statements(paste.code(&format!("{head} {{ {code}; }}"))),
        _ if diverges => Callback::Diverging(paste.code(&format!("{head} {code}"))),
        _ => Callback::Closure(paste.code(&format!("{head} {code}")), Span::call_site()),
    }
}

/// The Rust side of a spec, and its enum.
pub fn target(source: &Source, spec: &Spec, paste: &mut impl Paste) -> (Target, TokenStream) {
    let (bindings, span) = (&spec.bindings, Span::call_site());
    let name = Ident::new(bindings.name.as_ref().map_or("Token", |name| source.slice(name)), span);
    let lifetime = Lifetime::new("'s", span);
    let typed = |place: &Place| borrowing_input(tokens(source, place));
    let (mut fields, quiet) = (HashMap::new(), paste.quiet(Lints::Enum));
    let (mut variants, mut borrows) = (Vec::new(), false);
    for variant in &bindings.variants {
        let (text, field) = (source.slice(&variant.name), variant.field.as_ref().map(typed));
        borrows |= field.as_ref().is_some_and(|field| mentions(field, &lifetime));
        let types = variant.field.iter().flat_map(|place| rust::split_types(source.slice(place)));
        let own = types.map(|text| {
            Field::new(None, &borrowing_input(text.parse().unwrap_or_default()), &lifetime, span)
        });
        fields.insert(text, own.collect::<Vec<_>>());
        let doc = format!(" The token `{text}`, from line {} of the spec.", source.line(variant.name.start));
        let (variant, field) = (Ident::new(text, span), field.map(|field| quote!((#field))));
        variants.push(quote!(#[doc = #doc] #variant #field,));
    }
    let handlers = spec.grammar.actions.iter().enumerate().map(|(index, action)| Handler {
        variant: action.token().map(|name| Ident::new(name, span)),
        fields: action.token().and_then(|name| fields.get(name).cloned()).unwrap_or_default(),
        callback: bindings.blocks.get(&index).map(|block| callback(source, block, action, paste)),
        comment: match bindings.places.get(&index).filter(|_| !bindings.blocks.contains_key(&index)) {
            Some(place) => paste.code(&origin(source, place)),
            None => quote!(),
        },
        origin: bindings
            .places
            .get(&index)
            .filter(|_| paste.can_locate() && (action.code.is_some() || action.fields.is_some()))
            .map(|place| origin_name(source, place)),
    });
    let generics: syn::Generics = if borrows { syn::parse_quote!(<#lifetime>) } else { Default::default() };
    let mut derives = vec!["Debug", "Clone", "PartialEq"];
    for derive in bindings.derives.iter().map(|place| source.slice(place)) {
        derives.extend((!derives.contains(&derive)).then_some(derive));
    }
    let derives = derives.iter().map(|path| path.parse::<TokenStream>().unwrap_or_default());
    let declaration = quote! {
        /// A token.
        #quiet
        #[derive(#(#derives),*)]
        pub enum #name #generics { #(#variants)* }
    };
    let items = bindings.tops.iter().chain(&bindings.prologue).chain(&bindings.epilogue);
    let code = || items.clone().chain(bindings.blocks.values()).map(|place| source.slice(place));
    let shared = bindings.runtime.as_ref().and_then(|place| syn::parse_str(source.slice(place)).ok());
    let target = Target {
        visibility: syn::parse_quote!(pub),
        token: quote!(#name #generics),
        generics,
        error: bindings.error.as_ref().map(|place| (typed(place), None)),
        extras: bindings.extras.as_ref().map(typed),
        module: shared.map_or_else(|| Module::named_after(&name), Module::Shared),
        modes: spec.grammar.modes[1..].iter().map(|mode| mode_name(&mode.name)).collect(),
        variants: bindings
            .variants
            .iter()
            .map(|variant| (Ident::new(source.slice(&variant.name), span), variant.label.clone()))
            .collect(),
        handlers: handlers.collect(),
        inherent: true,
        has_own_resume: code().any(|code| rust::words(code).windows(2).any(|pair| pair == ["fn", "resume"])),
        checks_driver: true,
        messages: code().flat_map(rust::messages).collect(),
        tables: false,
        interface: Interface::Lexgen,
        name,
        lifetime,
    };
    (target, declaration)
}

/// A spec's output, in order. The driver comes last, so that a reader starts with the spec's own code.
pub struct Output {
    pub first: String,
    pub lexer: TokenStream,
    pub last: String,
    pub driver: TokenStream,
}

pub fn output(source: &Source, spec: &Spec, automata: &Automata, paste: &mut impl Paste) -> Output {
    let (target, declaration) = target(source, spec, paste);
    let (lexer, driver) = super::lexer(&spec.grammar, automata, &target, paste);
    // Under a macro, an error says that it originates in one that is named after the line.
    let mut names = HashSet::new();
    let mut located = |place: &Place, code: &str| {
        let first = rust::tokens(&source.text[..place.end], place.start).next().unwrap_or(place.clone());
        let name = origin_name(source, &first);
        let import = names.insert(name.clone()).then(|| format!("use ::lexgen_macros::__located as {name};"));
        format!("{} {name}! {{ {code}\n}}\n", import.unwrap_or_default())
    };
    let mut checks = String::new();
    for field in
        spec.bindings.variants.iter().flat_map(|variant| &variant.field).filter(|_| paste.can_locate())
    {
        checks += &located(
            field,
            &format!(
                "const _: () = {{ fn _field<'s>(_: &'s (), _: ({},)) {{}} }};",
                borrowing_input(tokens(source, field)).to_string().trim_end_matches(',')
            ),
        );
    }
    let mut copy = |place: &Place| {
        if paste.can_locate() {
            return Some(
                rust::items(&source.text, place)
                    .iter()
                    .map(|item| located(item, source.slice(item)))
                    .collect(),
            );
        }
        let text = source.slice(place);
        let start = place.start + text.len() - text.trim_start().len();
        (start < place.end).then(|| format!("{}\n{}\n\n", origin(source, &(start..place.end)), text.trim()))
    };
    let bindings = &spec.bindings;
    let first = bindings.tops.iter().chain(&bindings.prologue).filter_map(&mut copy).collect();
    Output {
        first,
        lexer: quote!(#declaration #lexer),
        last: bindings.epilogue.iter().filter_map(copy).chain([checks]).collect(),
        driver,
    }
}
