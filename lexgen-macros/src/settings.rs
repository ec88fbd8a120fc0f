//! The arguments of `#[lexgen(…)]` and `#[logos(…)]`.

use lexgen_core::diagnostic::WARNINGS;
use lexgen_core::grammar::{Grammar, Options};
use lexgen_core::limits::Limits;
use lexgen_core::pattern::regex::Fold;
use proc_macro2::{Ident, Span};
use syn::parse::ParseStream;
use syn::{token, Attribute, Expr, Lifetime, LitBool, LitInt, LitStr, Path, Token, Type, Visibility};

use crate::arguments::{self, each, group, key, names, once, value, Literal};
use crate::report::{unknown, Report};
use crate::rule::{Kind, Rule};

const KEYS: &[&str] = &[
    "skip",
    "extras",
    "error",
    "subpattern",
    "utf8",
    "type",
    "lifetime",
    "modes",
    "ignore",
    "tables",
    "max_states",
    "allow",
    "module",
    "runtime",
    "no_inherent",
];

/// The keys of `#[logos]` that logos itself has.
const LOGOS_KEYS: &[&str] =
    &["skip", "extras", "error", "subpattern", "utf8", "type", "lifetime", "crate", "export_dir", "source"];

/// Which derive it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flavour {
    Lexgen,
    Logos,
}

pub struct Settings {
    pub flavour: Flavour,
    pub options: Options,
    /// Each `skip` and `fail`.
    pub rules: Vec<Rule>,
    pub fold: Fold,
    pub subpatterns: Vec<(Ident, Literal)>,
    pub extras: Option<Type>,
    pub error: Option<(Type, Option<Expr>)>,
    pub types: Vec<(Ident, Type)>,
    /// `Some(None)` is `lifetime = none`.
    pub lifetime: Option<Option<Lifetime>>,
    pub modes: Vec<Ident>,
    pub module: Option<lexgen_core::emit::Module>,
    /// Where `stream` or `incremental` is.
    pub stream: Span,
    pub tables: bool,
    pub inherent: bool,
    /// The path of `lexgen-logos`.
    pub logos: Path,
    /// Whether `utf8` or `source` says what is scanned.
    pub names_source: bool,
    /// Whether it has anything that logos does not have.
    pub is_extended: bool,
}

impl Settings {
    pub fn parse(attributes: &[Attribute], flavour: Flavour, report: &mut Report) -> Settings {
        let limits = Limits { option: "#[lexgen(max_states = N)]", ..Limits::SPEC };
        let is_logos = flavour == Flavour::Logos;
        let mut settings = Settings {
            flavour,
            options: Options {
                host: true,
                long_errors: is_logos,
                keeps_bom: is_logos,
                ..Grammar::new(limits).options
            },
            rules: Vec::new(),
            fold: Fold::None,
            subpatterns: Vec::new(),
            extras: None,
            error: None,
            types: Vec::new(),
            lifetime: None,
            modes: Vec::new(),
            module: None,
            stream: Span::call_site(),
            tables: false,
            inherent: !is_logos,
            logos: syn::parse_quote!(::logos),
            names_source: false,
            is_extended: false,
        };
        for attribute in attributes {
            if attribute.path().is_ident("lexgen") || (is_logos && attribute.path().is_ident("logos")) {
                settings.is_extended |= attribute.path().is_ident("lexgen");
                let read = attribute.parse_args_with(|input: ParseStream<'_>| {
                    each(input, report, |input, report| settings.argument(input, report));
                    Ok(())
                });
                report.check(read);
            } else if ["token", "regex", "eof", "unmatched"]
                .iter()
                .any(|name| attribute.path().is_ident(name))
            {
                report.check::<()>(Err(syn::Error::new_spanned(
                    attribute,
                    "a rule goes on a variant; on the enum, write `#[lexgen(skip \"…\")]`",
                )));
            }
        }
        settings
    }

    fn argument(&mut self, input: ParseStream<'_>, report: &mut Report) -> syn::Result<()> {
        use lexgen_core::emit::Module;
        let (name, is_logos) = (key(input)?, self.flavour == Flavour::Logos);
        self.is_extended |= LOGOS_KEYS.iter().all(|own| name != own);
        self.names_source |= name == "utf8" || name == "source";
        match name.to_string().as_str() {
            "fail" if input.peek(token::Paren) => {
                self.rules.push(group(input, |input| Rule::parse_fail(input, name.span(), report))?)
            }
            "ignore" => self.fold = arguments::fold(input)?,
            "source" if is_logos => {
                let source: Type = value(input)?;
                self.options.bytes = match quote::quote!(#source).to_string().replace(' ', "").as_str() {
                    "[u8]" => true,
                    "str" => false,
                    _ => {
                        return Err(syn::Error::new_spanned(
                            source,
                            "the source is `str` or `[u8]`; pass the lexer a borrow of one",
                        ))
                    }
                };
            }
            "module" | "runtime" if is_logos => {
                return Err(syn::Error::new(
                    name.span(),
                    format!("`{name}` means nothing here: every `Logos` lexer has its types in `logos`"),
                ))
            }
            "skip" if input.peek(token::Paren) => {
                self.rules.push(group(input, |input| Rule::parse(input, Kind::Regex, name.span(), report))?)
            }
            "skip" => {
                input.parse::<Option<Token![=]>>()?;
                self.rules.push(Rule::new(Kind::Regex, Some(input.parse()?), name.span()));
            }
            "subpattern" => self.subpatterns.push((key(input)?, value(input)?)),
            "extras" => once(&mut self.extras, &name, value(input)?)?,
            "error" if input.peek(token::Paren) => {
                once(&mut self.error, &name, group(input, error_with_callback)?)?
            }
            "error" => once(&mut self.error, &name, (value(input)?, None))?,
            "utf8" => self.options.bytes = !value::<LitBool>(input)?.value,
            "type" => self.types.push((input.parse()?, value(input)?)),
            "lifetime" if input.peek2(Lifetime) => once(&mut self.lifetime, &name, Some(value(input)?))?,
            "lifetime" => match value::<Ident>(input)? {
                word if word == "none" => once(&mut self.lifetime, &name, None)?,
                word => return Err(syn::Error::new(word.span(), "expected a lifetime, or `none`")),
            },
            "modes" => self.modes.extend(names(input)?),
            "module" => {
                let visibility: Visibility = value(input)?;
                let visibility = (!matches!(visibility, Visibility::Inherited)).then_some(visibility);
                once(&mut self.module, &name, Module::Own(visibility, input.parse()?))?
            }
            "runtime" => once(&mut self.module, &name, Module::Shared(value(input)?))?,
            "stream" => (self.options.stream, self.stream) = (true, name.span()),
            "incremental" => {
                (self.options.incremental, self.options.kinds, self.stream) = (true, true, name.span())
            }
            "tables" => self.tables = true,
            "no_inherent" => self.inherent = false,
            "max_states" => {
                let number: LitInt = value(input)?;
                let states =
                    number.base10_parse().ok().filter(|states| (1..=Limits::MOST_STATES).contains(states));
                let message = format!("`max_states` takes a number from 1 to {}", Limits::MOST_STATES);
                self.options.limits.states = states.ok_or_else(|| syn::Error::new(number.span(), message))?;
            }
            "allow" => {
                for warning in names(input)? {
                    if !WARNINGS.iter().any(|known| warning == known) {
                        return Err(unknown(&warning, "a warning", WARNINGS));
                    }
                    self.options.allow.push(warning.to_string());
                }
            }
            "crate" => self.logos = value(input)?,
            // logos draws its graphs there.
            "export_dir" => drop(value::<LitStr>(input)?),
            other => {
                *self
                    .options
                    .flag(other)
                    .ok_or_else(|| unknown(&name, "an option", &[KEYS, &Options::FLAGS].concat()))? = true
            }
        }
        Ok(())
    }
}

/// Reads `E`, `E, callback` or `E, callback = callback`.
fn error_with_callback(input: ParseStream<'_>) -> syn::Result<(Type, Option<Expr>)> {
    let error = input.parse()?;
    input.parse::<Option<Token![,]>>()?;
    if input.peek2(Token![=]) && input.fork().parse::<Ident>().is_ok_and(|name| name == "callback") {
        input.parse::<Ident>()?;
        input.parse::<Token![=]>()?;
    }
    let callback = if input.is_empty() { None } else { Some(input.parse()?) };
    input.parse::<Option<Token![,]>>()?;
    if input.is_empty() {
        Ok((error, callback))
    } else {
        Err(input.error("`error` takes a type and one callback"))
    }
}
