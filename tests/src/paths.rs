//! Every way to scan with a spec that needs no compiling, and the check that they agree.

use std::io::{self, Read};
use std::ops::Range;

use lexgen_core::dfa::{Dfa, DEAD};
use lexgen_core::grammar::Effect;
use lexgen_core::interpret::{Matched, Program};
use lexgen_core::pattern::Pattern;
use lexgen_core::pipeline::Unit;
use lexgen_core::reference::{self, Found, Step};
use lexgen_core::runtime::private::Collect;
use lexgen_core::runtime::Error;
use lexgen_core::source::{Dialect, Source};

/// A rule's index, or `None` for unmatched input, and the span.
pub type Token = (Option<usize>, Range<usize>);

/// Compiles a spec that has to be valid.
pub fn unit(spec: &[u8], dialect: Dialect) -> Unit {
    Unit::new(Source::new("test", spec, dialect))
        .unwrap_or_else(|failure| panic!("{}", failure.source.render_all(&failure.diagnostics, false)))
}

/// The driver on the tables of a `.lex` spec that has to be valid.
pub fn program(spec: &str) -> Program {
    let lexer = unit(spec.as_bytes(), Dialect::Lex);
    Program::new(lexer.grammar(), &lexer.automata, false)
}

/// A reader that hands out its bytes in pieces of these sizes, over and over.
pub struct Pieces<'a> {
    pub bytes: &'a [u8],
    pub sizes: std::iter::Cycle<std::slice::Iter<'a, usize>>,
}

impl<'a> Pieces<'a> {
    pub fn new(bytes: &'a [u8], sizes: &'a [usize]) -> Self {
        Pieces { bytes, sizes: sizes.iter().cycle() }
    }
}

impl Read for Pieces<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let size = buffer.len().min(self.sizes.next().copied().unwrap_or(usize::MAX));
        self.bytes.read(&mut buffer[..size])
    }
}

fn visible(unit: &Unit, steps: &[Step], all: bool) -> Vec<Token> {
    let grammar = unit.grammar();
    let token = |step: &Step| match (
        step.found,
        step.action(grammar).map(|action| &grammar.actions[action].effect),
    ) {
        (Found::ByteOrderMark, _) | (_, Some(Effect::More)) => None,
        (_, Some(Effect::Skip)) if !all => None,
        (Found::Rule(rule), _) => Some((Some(rule), step.span.clone())),
        (Found::Eof, _) => Some((Some(grammar.rules.len() + step.mode), step.span.clone())),
        (Found::Run, _) => {
            Some((Some(grammar.rules.len() + grammar.modes.len() + step.mode), step.span.clone()))
        }
        (Found::Unmatched, _) => Some((None, step.span.clone())),
    };
    steps.iter().filter_map(token).collect()
}

/// The rule and the end of the longest match, by a walk over a DFA.
fn longest(
    dfa: &Dfa,
    rule: impl Fn(u32) -> Option<usize>,
    step: &Step,
    text: &[u8],
) -> Option<(usize, usize)> {
    let (mut state, mut best) = (dfa.mode_starts(step.mode)[step.before], None);
    for at in step.from..=text.len() {
        state = dfa.step(state, text.get(at).copied());
        if state == DEAD {
            break;
        }
        best = rule(dfa.label(state)).map(|rule| (rule, at + 1)).or(best);
    }
    best
}

/// Scans by NFA simulation, and checks each match against the DFA before and after minimizing, and
/// the tokens against the driver. Returns them with the dropped text.
pub fn agree(unit: &Unit, text: &[u8], sizes: &[usize]) -> Vec<Token> {
    let automata = &unit.automata;
    let steps = reference::scan(unit.grammar(), &automata.nfa, text, 0, 0);
    // A look-ahead is decided after the automaton has stopped.
    let looks_ahead =
        unit.grammar().rules.iter().any(|rule| rule.pattern.any(&|node| matches!(node, Pattern::Ahead(_))));
    for step in steps.iter().filter(|step| step.from < text.len() && !looks_ahead) {
        let expected = step.matches.first().map(|best| (best.rule, best.end));
        let subsets = |label: u32| Some(automata.subsets.accepts[label as usize].winner()?.rule);
        let minimal = |label: u32| Some(automata.outcomes[label as usize].first()?.rule);
        assert_eq!(longest(&automata.subsets.dfa, subsets, step, text), expected, "the DFA at {}", step.from);
        assert_eq!(
            longest(&automata.minimal, minimal, step, text),
            expected,
            "the minimal DFA at {}",
            step.from
        );
    }
    for all in [false, true] {
        assert_eq!(driver(unit, text, sizes, all), visible(unit, &steps, all), "the driver");
    }
    visible(unit, &steps, true)
}

/// Scans with the driver in every way, checks that they agree, and returns the tokens.
pub fn driver(unit: &Unit, text: &[u8], sizes: &[usize], all: bool) -> Vec<Token> {
    let program = Program::new(unit.grammar(), &unit.automata, all);
    match std::str::from_utf8(text) {
        Ok(text) if !unit.grammar().options.bytes => every_way(&program, text, sizes),
        _ => every_way(&program, text, sizes),
    }
}

fn every_way<S: Collect + ?Sized>(program: &Program, source: &S, sizes: &[usize]) -> Vec<Token> {
    let token =
        |item: Result<Matched<S>, Error>, span: Range<usize>| (item.ok().map(|matched| matched.0), span);
    let (mut tokens, mut positions) = (Vec::new(), Vec::new());
    // A clone has scanned nothing ahead, so going on with one each time is the plain loop.
    let mut plain = program.lexer(source);
    while let Some(item) = plain.next() {
        tokens.push(token(item, plain.span()));
        positions.push(plain.line_column());
        plain = plain.clone();
    }
    let same = |what: &str, found: Vec<Token>| {
        let index = found.iter().zip(&tokens).take_while(|(found, expected)| found == expected).count();
        assert_eq!(found.get(index), tokens.get(index), "{what} and the plain loop differ at token {index}");
    };

    let mut lexer = program.lexer(source);
    same("next", std::iter::from_fn(|| Some(token(lexer.next()?, lexer.span()))).collect());

    let mut found = Vec::new();
    program.lexer(source).spanned().for_each(|(item, span)| found.push(token(item, span)));
    same("for_each", found);

    let mut lexer = program.lexer(source);
    let peeking = || {
        // Entering the same mode drops a peeked item, which then has to be found again.
        if lexer.peek().is_some() && lexer.span().end.is_multiple_of(5) {
            lexer.begin(lexer.mode());
        }
        let peeked = lexer.peek().cloned();
        let item = lexer.next();
        assert_eq!(item, peeked);
        Some(token(item?, lexer.span()))
    };
    same("peek", std::iter::from_fn(peeking).collect());

    let (mut stream, mut positions) =
        (program.stream::<S, _>(Pieces::new(source.raw(), sizes)), positions.into_iter());
    let streaming = || {
        let item = stream.next()?.expect("the input is valid");
        assert_eq!(Some(stream.line_column()), positions.next(), "the position of {:?}", stream.span());
        assert_eq!(stream.slice(), source.part(stream.span()));
        Some(token(item, stream.span()))
    };
    same("a stream", std::iter::from_fn(streaming).collect());
    tokens
}
