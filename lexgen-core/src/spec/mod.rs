//! Spec files: flex's three sections, with Rust in a `.lex` file and C in flex's own.

mod action;
pub mod c;
mod cursor;
mod definitions;
mod groups;
mod include;
mod options;
mod rules;
pub mod rust;
pub mod types;
mod validate;

use std::collections::{BTreeMap, BTreeSet, HashMap};

use crate::diagnostic::{Diagnostic, Level, Place};
use crate::grammar::{Grammar, INITIAL};
use crate::limits::Limits;
use crate::pattern::flex::Scope;
use crate::source::{Dialect, Source};
use cursor::Cursor;
pub use options::option_names;

/// With so many errors, the file is not a spec.
const MOST_ERRORS: usize = 1000;

/// A parsed spec. Its places are in the [`Source`] that it came from.
#[derive(Clone, Debug)]
pub struct Spec {
    pub grammar: Grammar,
    /// The definitions, and the options that patterns were read under.
    pub scope: Scope,
    pub bindings: Bindings,
    /// The file, piece by piece, for `import`.
    pub outline: Vec<Piece>,
    /// Where each definition has its name, and where a rule or an action names a mode.
    pub definition_names: Vec<Place>,
    pub mode_uses: Vec<Place>,
}

impl Spec {
    /// Each rule as it is written.
    pub fn rules(&self) -> impl DoubleEndedIterator<Item = &RuleText> + Clone {
        self.outline.iter().filter_map(|piece| if let Piece::Rule(rule) = piece { Some(rule) } else { None })
    }
}

/// The Rust side of a `.lex` file.
#[derive(Clone, Debug, Default)]
pub struct Bindings {
    pub name: Option<Place>,
    pub error: Option<Place>,
    pub extras: Option<Place>,
    /// The path of a driver to share.
    pub runtime: Option<Place>,
    pub derives: Vec<Place>,
    /// Where the option `stream` or `incremental` is, if one is on.
    pub stream: Place,
    pub variants: Vec<Variant>,
    /// The block of each action that has one, by the action's index.
    pub blocks: BTreeMap<usize, Place>,
    /// Where each action starts.
    pub places: BTreeMap<usize, Place>,
    pub tops: Vec<Place>,
    pub prologue: Vec<Place>,
    pub epilogue: Option<Place>,
}

#[derive(Clone, Debug)]
pub struct Variant {
    pub name: Place,
    pub field: Option<Place>,
    /// Whether `%token` declared it.
    pub declared: bool,
    pub label: Option<String>,
}

#[derive(Clone, Debug)]
pub enum Piece {
    Blank,
    /// A comment, or code outside an action.
    Text(Place),
    Options(Place),
    Modes {
        exclusive: bool,
        modes: Vec<usize>,
    },
    Definition(String),
    /// The first `%%`.
    Rules,
    Open(Conditions),
    Close,
    Rule(RuleText),
}

/// The `<A,B>` or `<*>` before a rule or a scope.
#[derive(Clone, Debug, Default)]
pub struct Conditions {
    pub all: bool,
    pub modes: Vec<usize>,
}

#[derive(Clone, Debug)]
pub struct RuleText {
    pub conditions: Conditions,
    pub pattern: Place,
    /// The index of the rule; `None` for `<<EOF>>`.
    pub rule: Option<usize>,
    /// The index of the action that it runs.
    pub action: usize,
    /// All that follows the pattern.
    pub body: Place,
    /// Whether the action is `|`.
    pub continues: bool,
}

/// Reads a spec, going on after each error. A rule with an error is left out.
pub fn parse(source: &Source) -> (Spec, Vec<Diagnostic>) {
    let mut grammar = Grammar::new(Limits::SPEC);
    grammar.options.bytes = source.dialect == Dialect::Flex;
    (grammar.options.flex, grammar.options.eof_chain) = (grammar.options.bytes, grammar.options.bytes);
    let mut parser = Parser {
        source,
        flex: source.dialect == Dialect::Flex,
        cursor: Cursor::new(&source.text, &source.files[0].place),
        outer: Vec::new(),
        libraries: BTreeSet::new(),
        included: source.files[0].place.len(),
        spec: Spec {
            grammar,
            scope: Scope { caseless: source.caseless, ..Scope::new(source.dialect) },
            bindings: Bindings::default(),
            outline: Vec::new(),
            definition_names: Vec::new(),
            mode_uses: Vec::new(),
        },
        diagnostics: source.fault.iter().cloned().collect(),
        errors: 0,
        inclusive: vec![0],
        mode_numbers: HashMap::from([(INITIAL, 0)]),
        named_modes: BTreeSet::new(),
        variant_numbers: HashMap::new(),
        foreign: None,
        labels: Vec::new(),
        groups: Vec::new(),
    };
    if parser.diagnostics.is_empty() {
        if parser.definitions() {
            parser.rules();
        }
        parser.validate();
    }
    (parser.spec, parser.diagnostics)
}

struct Parser<'a> {
    source: &'a Source,
    flex: bool,
    cursor: Cursor<'a>,
    /// Where to go on after each file that is being included, and how much text has been read in all.
    outer: Vec<Cursor<'a>>,
    included: usize,
    /// Where each file starts that has been included among the definitions.
    libraries: BTreeSet<usize>,
    spec: Spec,
    diagnostics: Vec<Diagnostic>,
    errors: usize,
    /// The modes of a rule that names none.
    inclusive: Vec<usize>,
    mode_numbers: HashMap<&'a str, usize>,
    /// The modes that some rule or scope lists.
    named_modes: BTreeSet<usize>,
    variant_numbers: HashMap<&'a str, usize>,
    /// The first thing in a `.lex` file that is plainly C.
    foreign: Option<Place>,
    /// Each `%label`: the variant's name, and the text.
    labels: Vec<(Place, String)>,
    /// The names of the groups of each rule that has any.
    groups: Vec<(usize, Vec<String>)>,
}

impl<'a> Parser<'a> {
    fn text(&self, place: &Place) -> &'a str {
        self.source.slice(place)
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        self.errors += usize::from(diagnostic.is_error());
        let place = diagnostic.place.clone();
        self.diagnostics.push(diagnostic);
        if self.errors == MOST_ERRORS {
            self.report(Diagnostic::error(
                "limit",
                place,
                format!("after {MOST_ERRORS} errors, the rest is not read"),
            ));
        }
    }

    /// Whether there is no more to read, or no point in it.
    fn is_done(&self) -> bool {
        self.cursor.is_done() || self.errors > MOST_ERRORS || self.spec.scope.is_exhausted()
    }

    fn syntax(&mut self, place: Place, message: &str, help: &str) {
        self.report(Diagnostic::error("syntax", place, message).help(help));
    }

    /// Reports what is an error in a `.lex` file, but that flex only mentions.
    fn quirk(&mut self, diagnostic: Diagnostic) {
        let warning = Diagnostic { level: Level::Warning, code: "flex_quirk", ..diagnostic.clone() };
        self.report(if self.flex { warning } else { diagnostic });
    }

    /// Passes a comment, if one comes next. Outside a `.lex` file only `/* */` is one.
    fn comment(&mut self) -> bool {
        let start = self.cursor.at;
        if !self.flex && self.cursor.sees("//") {
            self.cursor.at = self.cursor.line_end();
        } else if !self.cursor.eat("/*") {
            return false;
        } else if !self.cursor.pass("*/") {
            self.syntax(start..start + 2, "this comment never ends", "close it with `*/`");
        }
        true
    }

    /// Passes blanks, comments and the line break. Anything else is an error.
    fn end_line(&mut self, after: &str) {
        while {
            self.cursor.blanks();
            self.comment()
        } {}
        let rest = self.cursor.take_line();
        if !rest.is_empty() {
            self.syntax(rest, &format!("unexpected text after {after}"), "remove it, or make it a comment");
        }
    }

    /// Reads `%{ … %}` up to the end of its last line, and returns what it holds.
    fn percent_block(&mut self) -> Place {
        let open = self.cursor.at..self.cursor.at + 2;
        self.cursor.at += 2;
        let line_end = self.cursor.line_end();
        if !self.flex && self.text(&(open.end..line_end)).trim_end().ends_with("%}") {
            self.cursor.take_line();
            return open.end..open.end + self.text(&(open.end..line_end)).trim_end().len() - 2;
        }
        while !self.cursor.is_done() {
            self.cursor.take_line();
            let end = self.cursor.at;
            if !self.flex {
                self.cursor.blanks();
            }
            if self.cursor.sees("%}") {
                self.cursor.take_line();
                return open.end..end;
            }
        }
        self.syntax(open.clone(), "this block never ends", "close it with `%}` at the start of a line");
        open.end..open.end
    }
}
