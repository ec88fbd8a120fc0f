//! The passes, in order.

use crate::automata::Automata;
use crate::diagnostic::Diagnostic;
use crate::emit::{self, AsTokens, Scanner};
use crate::grammar::Grammar;
use crate::limits::Limits;
use crate::source::Source;
use crate::spec::{self, Spec};
use crate::{behaviour, lint};

/// Builds and checks the automata of any front end's rules. `diagnostics` has what the front end
/// found, and gains the rest. With an error among them there are no automata.
pub fn analyze(grammar: &Grammar, diagnostics: &mut Vec<Diagnostic>) -> Option<Automata> {
    let is_hopeless = diagnostics.iter().any(|each| each.code == "limit");
    let automata = if is_hopeless {
        None
    } else {
        Automata::new(grammar).map_err(|error| diagnostics.push(*error)).ok()
    };
    diagnostics.extend(automata.iter().flat_map(|automata| lint::warnings(grammar, automata)));
    diagnostics.extend(automata.iter().flat_map(|_| lint::mistakes(grammar)));
    diagnostics.retain(|each| each.is_error() || !grammar.options.allow.iter().any(|name| name == each.code));
    diagnostics.sort_by_key(|each| (each.level, each.place.start));
    automata.filter(|_| !diagnostics.iter().any(Diagnostic::is_error))
}

/// A spec file with no errors, and its automata.
#[derive(Clone, Debug)]
pub struct Unit {
    pub source: Source,
    pub spec: Spec,
    pub automata: Automata,
    pub warnings: Vec<Diagnostic>,
}

/// A spec file with errors.
#[derive(Clone, Debug)]
pub struct Failure {
    pub source: Source,
    pub grammar: Grammar,
    pub diagnostics: Vec<Diagnostic>,
}

impl Unit {
    pub fn new(source: Source) -> Result<Unit, Box<Failure>> {
        Unit::with_effort(source, Limits::SPEC.effort)
    }

    pub fn with_effort(source: Source, effort: usize) -> Result<Unit, Box<Failure>> {
        let (mut spec, mut diagnostics) = spec::parse(&source);
        spec.grammar.options.limits.effort = effort;
        match analyze(&spec.grammar, &mut diagnostics) {
            Some(automata) => Ok(Unit { source, spec, automata, warnings: diagnostics }),
            None => Err(Box::new(Failure { source, grammar: spec.grammar, diagnostics })),
        }
    }

    pub fn grammar(&self) -> &Grammar {
        &self.spec.grammar
    }

    pub fn scanner(&self) -> Scanner {
        Scanner::new(self.grammar(), &self.automata)
    }

    pub fn tables(&self) -> String {
        behaviour::tables(self.grammar(), &self.automata)
    }

    pub fn snapshot(&self) -> String {
        behaviour::snapshot(self.grammar(), &self.automata)
    }

    /// The lexer of a `.lex` file, as a source file.
    #[cfg(feature = "source")]
    pub fn rust(&self) -> String {
        emit::file::rust(&self.source, &self.spec, &self.automata)
    }

    /// The driver that these lexers can share, as a source file.
    #[cfg(feature = "source")]
    pub fn runtime<'a>(units: impl IntoIterator<Item = &'a Unit>) -> String {
        let parts = |unit: &Unit| {
            let (target, _) = emit::spec::target(&unit.source, &unit.spec, &mut emit::Nowhere);
            emit::driver::Parts::of(unit.grammar(), &unit.scanner().layout, &target)
        };
        emit::file::runtime(units.into_iter().map(parts).fold(Default::default(), emit::driver::Parts::join))
    }

    /// The lexer of a `.lex` file, for a macro.
    pub fn tokens(&self, mut paste: AsTokens) -> proc_macro2::TokenStream {
        let emit::spec::Output { first, lexer, last, driver } =
            emit::spec::output(&self.source, &self.spec, &self.automata, &mut paste);
        let [first, last] = [first, last].map(|code| emit::Paste::code(&mut paste, &code));
        quote::quote!(#first #lexer #last #driver)
    }
}
