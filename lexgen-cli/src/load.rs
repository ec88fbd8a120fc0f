//! From the arguments that name a spec, or a part of one, to the thing itself.

use std::path::Path;

use lexgen_core::diagnostic::{brief, nearest};
use lexgen_core::explain::stage::Graph;
use lexgen_core::files;
use lexgen_core::grammar::Grammar;
use lexgen_core::limits::Limits;
use lexgen_core::pipeline::{Failure, Unit};
use lexgen_core::source::{Dialect, Source};

use crate::args::{Narrowing, Reading, SpecOrRegex};
use crate::output::{self, cannot, Exit, Outcome};

pub fn source(path: &Path, reading: Reading) -> Outcome<Source> {
    let dialect = if reading.flex { Dialect::Flex } else { Dialect::of(path) };
    let source = match path.as_os_str() == "-" {
        true => {
            files::read_spec_from(std::io::stdin().lock(), Path::new("<stdin>"), "<stdin>", dialect, &|_| {
                None
            })
        }
        false => files::read_spec(path, dialect),
    };
    cased(source.map_err(|error| cannot("read", path, &error))?, reading)
}

fn cased(mut source: Source, reading: Reading) -> Outcome<Source> {
    if reading.case_insensitive && source.dialect != Dialect::Flex {
        return Err(Exit::Trouble(format!(
            "`-i` is for flex files; for `{}`, write `%option caseless` or `(?i:…)`",
            source.name
        )));
    }
    source.caseless = reading.case_insensitive;
    Ok(source)
}

pub fn analyze(source: Source) -> Result<Unit, Box<Failure>> {
    Unit::with_effort(source, Limits::COMMAND_EFFORT)
}

/// Compiles a spec, and shows its errors and warnings.
pub fn compile(source: Source) -> Outcome<Unit> {
    let unit = analyze(source).map_err(|failure| {
        output::diagnostics(&failure.source, &failure.diagnostics);
        Exit::Finding
    })?;
    output::diagnostics(&unit.source, &unit.warnings);
    Ok(unit)
}

pub fn spec(path: &Path, reading: Reading) -> Outcome<Unit> {
    compile(source(path, reading)?)
}

pub fn spec_or_regex(args: &SpecOrRegex) -> Outcome<Unit> {
    let Some(pattern) = &args.regex else {
        return spec(args.spec.as_deref().unwrap_or(Path::new("")), args.reading);
    };
    if pattern.is_empty() {
        return Err(Exit::Trouble("the pattern is empty; write `\"\"` for the empty string".to_owned()));
    }
    let (dialect, action) =
        if args.reading.flex { (Dialect::Flex, "return 1;") } else { (Dialect::Lex, "=> Match") };
    compile(cased(
        Source::new("--regex", format!("%%\n{} {action}\n", as_rule(pattern)).as_bytes(), dialect),
        args.reading,
    )?)
}

/// Escapes what would end a pattern, or keep it from starting, on a line of a spec.
fn as_rule(pattern: &str) -> String {
    let (mut rule, mut escaped) = (String::new(), false);
    let is_spaced = pattern.contains("(?x");
    for c in pattern.chars() {
        let is_special =
            (matches!(c, ' ' | '\t' | '\n' | '\r') && !is_spaced) || (rule.is_empty() && "<%/".contains(c));
        rule.extend((is_special && !escaped).then_some('\\'));
        rule.push(match c {
            '\n' if !is_spaced => 'n',
            '\r' if !is_spaced => 'r',
            _ => c,
        });
        escaped = c == '\\' && !escaped;
    }
    rule + if escaped { "\n" } else { "" }
}

fn unknown<'a>(what: &str, name: &str, known: impl Iterator<Item = &'a str> + Clone) -> Exit {
    let hint = match nearest(name, known.clone()) {
        Some(near) => format!("did you mean `{near}`?"),
        None => format!("it has {}", brief(&known.collect::<Vec<_>>().join(", "))),
    };
    Exit::Trouble(format!("the spec has no {what} `{}`; {hint}", brief(name)))
}

pub fn mode(grammar: &Grammar, name: Option<&str>) -> Outcome<usize> {
    let Some(name) = name else { return Ok(0) };
    grammar
        .mode(name)
        .ok_or_else(|| unknown("mode", name, grammar.modes.iter().map(|mode| mode.name.as_str())))
}

pub fn narrow(mut graph: Graph, grammar: &Grammar, narrowing: &Narrowing) -> Outcome<Graph> {
    mode(grammar, narrowing.mode.as_deref())?;
    graph.narrow(narrowing.mode.as_deref(), &rules(grammar, &narrowing.rule)?);
    Ok(graph)
}

/// The indexes of the rules with these numbers, or of the tokens with these names.
pub fn rules(grammar: &Grammar, names: &[String]) -> Outcome<Vec<usize>> {
    let tokens = || grammar.rules.iter().map(|rule| grammar.actions[rule.action].token());
    let mut rules = Vec::new();
    for name in names {
        let before = rules.len();
        rules.extend(
            tokens()
                .enumerate()
                .filter(|&(index, token)| token == Some(name) || name.parse() == Ok(index + 1))
                .map(|(index, _)| index),
        );
        if rules.len() == before {
            let numbers = format!("rules 1 to {}", grammar.rules.len());
            return Err(unknown("rule", name, [numbers.as_str()].into_iter().chain(tokens().flatten())));
        }
    }
    Ok(rules)
}
