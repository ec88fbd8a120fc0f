//! Rust code for a lexer: the driver, the tables, and the impls that join them to the token type.

mod actions;
mod driver;
#[cfg(feature = "source")]
pub mod file;
mod machine;
pub mod spec;
pub mod types;

use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};
use syn::ext::IdentExt;
use syn::{Generics, Lifetime, Visibility};

use crate::grammar::Grammar;
use crate::tables::{Codes, Layout};
pub use actions::{Callback, Field, Handler};
use types::mentions;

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

    fn path(&self) -> TokenStream {
        match self {
            Module::Own(name) => quote!(#name),
            Module::Shared(path) => quote!(#path),
        }
    }
}

/// How text that is already Rust gets into the output.
pub trait Paste {
    /// Tokens that stand for `code`, where an expression or a module's body can go.
    fn code(&mut self, code: &str) -> TokenStream;

    /// An expression of type `&[u8; N]`.
    fn bytes(&mut self, bytes: &[u8]) -> TokenStream;
}

/// Pastes for a macro, as tokens.
pub struct AsTokens;

impl Paste for AsTokens {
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

impl Target {
    fn token_borrows(&self) -> bool {
        self.generics.lifetimes().any(|each| each.lifetime == self.lifetime)
    }

    fn item_borrows(&self) -> bool {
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

/// What the pieces of one lexer's output share.
struct Emitter<'a> {
    grammar: &'a Grammar,
    target: &'a Target,
    /// The path of the driver's module.
    rt: TokenStream,
    /// The generics of the impls, with the input's lifetime.
    generics: Generics,
    source: TokenStream,
    error: TokenStream,
    extras: TokenStream,
    /// The enum of modes, where there is one.
    mode: Option<Ident>,
}

/// A lexer's tables, and the action behind each of their codes.
pub struct Scanner {
    pub layout: Layout,
    pub actions: Vec<usize>,
}

impl Scanner {
    pub fn new(grammar: &Grammar, automata: &crate::automata::Automata) -> Scanner {
        let (codes, actions) = Codes::of_actions(grammar);
        Scanner { layout: Layout::new(grammar, automata, &codes), actions }
    }
}

/// All that a lexer adds beside its token type.
pub fn lexer(grammar: &Grammar, scanner: &Scanner, target: &Target, paste: &mut impl Paste) -> TokenStream {
    let rt = target.module.path();
    let mut generics = target.generics.clone();
    if !target.token_borrows() {
        generics
            .params
            .insert(0, syn::GenericParam::Lifetime(syn::LifetimeParam::new(target.lifetime.clone())));
    }
    let emitter = Emitter {
        grammar,
        target,
        generics,
        source: if grammar.options.bytes {
            quote!([::core::primitive::u8])
        } else {
            quote!(::core::primitive::str)
        },
        error: target.error.as_ref().map_or(quote!(#rt::Error), |(error, _)| error.clone()),
        extras: target.extras.clone().unwrap_or(quote!(())),
        mode: (!target.modes.is_empty()).then(|| format_ident!("{}Mode", target.name)),
        rt,
    };
    let (module, modes) = (emitter.module(&scanner.layout, paste), emitter.modes());
    let machine = machine::machine(&emitter.rt, &scanner.layout, paste);
    let (lexgen, inherent, stream) = (emitter.lexgen(&scanner.actions), emitter.inherent(), emitter.stream());
    quote! {
        #module
        #modes
        #[allow(dead_code, deprecated, unreachable_code, unreachable_pub, unused_braces, unused_imports, unused_lifetimes, unused_qualifications, single_use_lifetimes)]
        #[allow(clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
        const _: () = {
            #machine
            #lexgen
            #inherent
            #stream
        };
    }
}

impl Emitter<'_> {
    fn module(&self, layout: &Layout, paste: &mut impl Paste) -> TokenStream {
        let Module::Own(name) = &self.target.module else { return quote!() };
        let (visibility, body) =
            (&self.target.visibility, paste.code(&driver::text(&self.grammar.options, layout)));
        let doc = format!(" The lexer of [`{}`], and the types that go with it.", self.target.name.unraw());
        quote! {
            #[doc = #doc]
            #[allow(dead_code, unreachable_pub, unused_imports, unused_qualifications, unused_extern_crates, unused_results, unnameable_types)]
            #[allow(missing_docs, missing_copy_implementations, missing_debug_implementations, single_use_lifetimes, variant_size_differences)]
            #[allow(clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
            #visibility mod #name { #body }
        }
    }

    fn modes(&self) -> TokenStream {
        let Some(mode) = &self.mode else { return quote!() };
        let (visibility, names) = (&self.target.visibility, &self.target.modes);
        let doc = format!(" The modes of the lexer of [`{}`].", self.target.name.unraw());
        let docs = names.iter().map(|name| format!(" The mode `{}`.", name.unraw()));
        // A spec file's `IN_STRING` is also `InString`, as Rust would spell it.
        let mut taken: Vec<String> =
            names.iter().map(|name| name.unraw().to_string()).chain(["Initial".to_owned()]).collect();
        let aliases = names.iter().filter_map(|name| {
            let alias = camel_case(&name.unraw().to_string());
            let is_new = !taken.contains(&alias) && syn::parse_str::<Ident>(&alias).is_ok();
            taken.push(alias.clone());
            let doc = format!(" Another name for `{}`.", name.unraw());
            is_new
                .then(|| Ident::new(&alias, Span::call_site()))
                .map(|alias| quote!(#[doc = #doc] pub const #alias: Self = Self::#name;))
        });
        quote! {
            #[doc = #doc]
            #[allow(dead_code, non_camel_case_types, clippy::all, clippy::pedantic, clippy::restriction)]
            #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
            #visibility enum #mode {
                /// The mode that a lexer starts in.
                #[default]
                Initial,
                #(#[doc = #docs] #names,)*
            }
            #[allow(dead_code, non_upper_case_globals, unreachable_pub)]
            impl #mode {
                /// Another name for `Initial`.
                pub const INITIAL: Self = Self::Initial;
                #(#aliases)*
            }
        }
    }

    fn lexgen(&self, actions: &[usize]) -> TokenStream {
        let Emitter { rt, source, error, extras, target: Target { token, lifetime, modes, .. }, .. } = self;
        let (generics, _, bounds) = self.generics.split_for_impl();
        let options = &self.grammar.options;
        let part = |on: bool, path: TokenStream| if on { quote!(#rt::private::#path) } else { quote!(()) };
        let stack = part(options.stack, quote!(Stack));
        let queue = part(options.emit, quote!(Queue<::core::result::Result<Self, #error>>));
        let feed = part(options.stream, quote!(Supplier<#lifetime, #source>));
        // A stream's callback may morph into any lexer that shares its module.
        let offset = options.stream || matches!(self.target.module, Module::Shared(_));
        let numbers = (1..=modes.len()).map(proc_macro2::Literal::usize_unsuffixed);
        let (mode, from_number, to_number) = match &self.mode {
            Some(mode) => (
                quote!(#mode),
                quote!(match number { #(#numbers => #mode::#modes,)* _ => #mode::Initial }),
                quote!(mode as _),
            ),
            None => (quote!(()), quote!(let _ = number;), quote!(let () = mode; 0)),
        };
        let (methods, impls) = (self.action_methods(actions), self.action_impls());
        quote! {
            #[automatically_derived]
            impl #generics #rt::Lexgen<#lifetime> for #token #bounds {
                type Source = #source;
                type Error = #error;
                type Extras = #extras;
                type Mode = #mode;
                type Machine = __LexgenMachine;
                type Stack = #stack;
                type Queue = #queue;
                type Feed = #feed;
                const __OFFSET: ::core::primitive::bool = #offset;
                #[inline]
                fn __machine(_: &#extras) -> __LexgenMachine { __LexgenMachine }
                #[inline]
                fn __mode(number: ::core::primitive::usize) -> #mode { #from_number }
                #[inline]
                fn __number(mode: #mode) -> ::core::primitive::usize { #to_number }
                #methods
            }
            #impls
        }
    }

    fn inherent(&self) -> TokenStream {
        let Emitter { rt, source, extras, target: target @ Target { token, lifetime, .. }, .. } = self;
        let (generics, _, bounds) = target.generics.split_for_impl();
        let own_lifetime = (!target.token_borrows()).then(|| quote!(<#lifetime>));
        // With `for`, extras that have no default make the function unusable rather than an error.
        let lexer = target.inherent.then(|| {
            quote! {
                /// A lexer over `source`, with default extras.
                #[inline(always)]
                pub fn lexer #own_lifetime (source: &#lifetime #source) -> #rt::Lexer<#lifetime, Self>
                where
                    for<'__any> #extras: ::core::default::Default,
                {
                    #rt::Lexer::with_extras(source, ::core::default::Default::default())
                }
                /// A lexer over `source`.
                #[inline(always)]
                pub fn lexer_with_extras #own_lifetime (source: &#lifetime #source, extras: #extras) -> #rt::Lexer<#lifetime, Self> {
                    #rt::Lexer::with_extras(source, extras)
                }
            }
        });
        let tables = target.tables.as_ref().map(|text| {
            quote! {
                /// The lexer's minimal DFA as text, for snapshot tests.
                pub const TABLES: &'static ::core::primitive::str = #text;
            }
        });
        quote!(impl #generics #token #bounds { #lexer #tables })
    }

    fn stream(&self) -> TokenStream {
        if !self.grammar.options.stream {
            return quote!();
        }
        let Emitter { rt, error, target: target @ Target { token, lifetime, .. }, .. } = self;
        let forever = types::rename(token.clone(), &|name| lifetime.ident == name, "static");
        let trade = self.grammar.options.emit.then(|| quote!(::core::mem::swap(lent, own);));
        let lent = quote!(<Self as #rt::private::Streamed>::Token<#lifetime>);
        let detached = (!target.item_borrows()).then(|| {
            quote! {
                impl #rt::private::Detached for #token {
                    #[inline]
                    fn detach<#lifetime>(
                        item: ::core::result::Result<#lent, <#lent as #rt::Lexgen<#lifetime>>::Error>,
                    ) -> ::core::result::Result<Self, #error> {
                        item
                    }
                }
            }
        });
        quote! {
            extern crate std as __std;
            impl #rt::private::Streamed for #forever {
                type Token<#lifetime> = #token;
                #[inline]
                fn trade<#lifetime>(lent: &mut <#lent as #rt::Lexgen<#lifetime>>::Queue, own: &mut <Self as #rt::Lexgen<'static>>::Queue) {
                    let _ = (&lent, &own);
                    #trade
                }
            }
            impl #forever {
                /// A lexer over a reader, with default extras.
                pub fn stream<R: __std::io::Read>(reader: R) -> #rt::Stream<Self, R> {
                    #rt::Stream::new(reader, ::core::default::Default::default())
                }
            }
            #detached
        }
    }
}

fn camel_case(name: &str) -> String {
    let word = |word: &str| {
        let (first, rest) = word.split_at(word.chars().next().map_or(0, char::len_utf8));
        first.to_uppercase()
            + &if rest.chars().any(char::is_lowercase) { rest.to_owned() } else { rest.to_lowercase() }
    };
    name.split('_').map(word).collect()
}
