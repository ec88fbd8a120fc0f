//! The two derives, from an enum to its lexer.

use lexgen_core::emit::{self, AsTokens, Interface, Module, Target};
use lexgen_core::pipeline;
use proc_macro2::TokenStream;
use quote::quote;
use syn::{Data, DataEnum, DeriveInput};

use crate::arguments;
use crate::generics::Parameters;
use crate::lower::{in_impl, Lowered, Lowering};
use crate::report::Report;
use crate::settings::{Flavour, Settings};

pub fn expand(input: &DeriveInput, flavour: Flavour) -> TokenStream {
    let Data::Enum(data) = &input.data else {
        return syn::Error::new(input.ident.span(), format!("`{flavour:?}` can only be derived for an enum"))
            .to_compile_error();
    };
    let mut read = Read::new(input, data, flavour, false);
    // Before 0.16, logos took a pattern that can match invalid UTF-8 to mean a lexer of bytes.
    if flavour == Flavour::Logos && read.lowered.needs_bytes && !read.settings.names_source {
        read = Read::new(input, data, flavour, true);
    }
    let Read { settings, parameters, lowered } = read;
    let Lowered { mut grammar, handlers, modes, variants, spans, mut report, is_extended, .. } = lowered;

    let (token, generics) = parameters.token(input);
    let error = settings.error.as_ref().map(|(error, callback)| {
        let callback = callback.as_ref().and_then(|callback| report.check(arguments::callback(callback, 0)));
        (parameters.concrete(error), callback.map(|callback| in_impl(callback, &parameters)))
    });
    let (is_logos, logos) = (flavour == Flavour::Logos, &settings.logos);
    let target = Target {
        name: input.ident.clone(),
        visibility: input.vis.clone(),
        generics: report.check(generics).unwrap_or_default(),
        token,
        lifetime: parameters.lifetime.clone(),
        error: error.or(is_logos.then(|| (quote!(()), None))),
        extras: settings.extras.as_ref().map(|extras| parameters.concrete(extras)),
        module: match is_logos {
            true => Module::Shared(syn::parse_quote!(#logos::lexgen)),
            false => settings.module.unwrap_or_else(|| Module::named_after(&input.ident)),
        },
        modes,
        variants,
        handlers,
        inherent: settings.inherent,
        has_own_resume: false,
        checks_driver: false,
        messages: grammar
            .actions
            .iter()
            .flat_map(|action| &action.code)
            .flat_map(|code| lexgen_core::spec::rust::messages(code))
            .collect(),
        tables: settings.tables,
        interface: match flavour {
            Flavour::Lexgen => Interface::Lexgen,
            Flavour::Logos if is_extended || settings.is_extended => Interface::Both,
            Flavour::Logos => Interface::Logos,
        },
    };
    if let Some(conflict) = target.borrowing().conflict(&grammar.options) {
        report.error(settings.stream, conflict);
        (grammar.options.stream, grammar.options.incremental) = (false, false);
    }

    let mut diagnostics = Vec::new();
    let automata = pipeline::analyze(&grammar, &mut diagnostics);
    // A crate that logos builds with no warning must build so here.
    diagnostics.retain(|diagnostic| diagnostic.is_error() || target.interface != Interface::Logos);
    diagnostics.iter().for_each(|diagnostic| report.diagnostic(spans[diagnostic.place.start], diagnostic));
    // After an error, a lexer with no rules keeps the code that uses it from drawing more.
    let automata = automata.filter(|_| !report.has_errors()).or_else(|| {
        grammar.rules.clear();
        grammar.modes.iter_mut().for_each(|mode| (mode.eof, mode.unmatched) = (None, None));
        pipeline::analyze(&grammar, &mut Vec::new())
    });
    let lexer = automata.map(|automata| {
        let (lexer, driver) = emit::lexer(&grammar, &automata, &target, &mut AsTokens::default());
        quote!(#lexer #driver)
    });
    quote!(#report #lexer)
}

/// All that an enum's attributes say.
struct Read {
    settings: Settings,
    parameters: Parameters,
    lowered: Lowered,
}

impl Read {
    fn new(input: &DeriveInput, data: &DataEnum, flavour: Flavour, bytes: bool) -> Read {
        let mut report = Report::default();
        let mut settings = Settings::parse(&input.attrs, flavour, &mut report);
        settings.options.bytes |= bytes;
        let (parameters, rules) =
            (Parameters::new(input, &settings, &mut report), std::mem::take(&mut settings.rules));
        let mut lowering = Lowering::new(&settings, &parameters, report);
        rules.into_iter().for_each(|rule| lowering.add(rule, None));
        data.variants.iter().for_each(|variant| lowering.variant(variant));
        let lowered = lowering.finish();
        Read { settings, parameters, lowered }
    }
}
