//! What has to hold for any string of bytes. The fuzz targets and the property tests call these.

use lexgen_core::dfa::moore;
use lexgen_core::import;
use lexgen_core::lint;
use lexgen_core::pipeline::Unit;
use lexgen_core::source::{Dialect, Source};

use crate::paths::{agree, driver, unit};
use crate::random::{self, Dice};

/// The scanner agrees with NFA simulation on a random spec, and with itself on a long input.
pub fn scanner(bytes: &[u8]) {
    let dice = &mut Dice(bytes);
    let text = format!(
        "%option max-states=3000\n{}",
        if dice.roll(2) == 1 { random::rich_spec(dice) } else { random::spec(dice) }
    );
    let unit = match Unit::new(Source::new("random", text.as_bytes(), Dialect::Lex)) {
        Ok(unit) => unit,
        Err(failure) => return assert_eq!(failure.diagnostics[0].code, "limit", "{text}"),
    };
    let (sizes, is_long) = ([1 + dice.roll(3), 1 + dice.roll(7)], dice.roll(8) == 1);
    let (input, filler) = (random::input(dice, 30), random::input(dice, 30));
    let _context = Context(format!("{text}\non {input:?} and {filler:?}"));
    let minimal = &unit.automata.minimal;
    assert_eq!(moore::minimal_size(minimal), minimal.size());
    agree(&unit, input.as_bytes(), &sizes);
    // Trailing context is outside the promise of linear time.
    if is_long
        && unit
            .grammar()
            .rules
            .iter()
            .all(|rule| rule.context.as_ref().is_none_or(|context| context.lengths().1 < 100))
    {
        driver(&unit, long_input(&input, &filler).as_bytes(), &[5000, 3000 + sizes[1]], false);
    }
}

/// Long enough for both sizes of lanes, and uneven, so that each part of it meets a seam somewhere.
pub fn long_input(input: &str, filler: &str) -> String {
    let (mut text, fillers) = (String::new(), filler.chars().collect::<Vec<_>>());
    for round in (0..30_000).take_while(|_| !input.is_empty()) {
        text.extend(input.chars().chain(fillers.iter().copied().take(round * round % 31)));
        if text.len() > 26_000 {
            break;
        }
    }
    text
}

/// Any bytes are a spec or an error, never a panic; and a flex file scans the same after `import`.
pub fn spec(bytes: &[u8], dialect: Dialect) {
    let source = Source::new("fuzz", bytes, dialect);
    let (parsed, diagnostics) = lexgen_core::spec::parse(&source);
    source.render_all(&diagnostics, false);
    // The limits are for specs that someone waits for. Here only small automata are worth the time.
    let mut grammar = parsed.grammar;
    grammar.options.limits.states = 300;
    let is_small = lexgen_core::nfa::build(&grammar).is_ok_and(|nfa| {
        nfa.states.len() < 1500 && lexgen_core::dfa::determinize(&nfa, &grammar.options).is_ok()
    });
    let Some(original) = is_small.then(|| Unit::new(source).ok()).flatten() else { return };
    let notes = lint::notes(original.grammar(), &original.automata);
    original.source.render_all(&[original.warnings.clone(), notes].concat(), false);
    original.tables();
    original.snapshot();
    let input = &original.source.text.as_bytes()[..lexgen_core::source::floor(&original.source.text, 48)];
    agree(&original, input, &[1]);
    let rust = match dialect {
        Dialect::Lex => original.rust(),
        Dialect::Flex => {
            let text = import::import(&original).text;
            let _context = Context(text.clone());
            let imported = unit(text.as_bytes(), Dialect::Lex);
            let automaton = |unit: &Unit| {
                (
                    unit.automata.minimal.clone().merge_classes(),
                    unit.automata.outcomes.clone(),
                    unit.automata.contexts.cuts.clone(),
                )
            };
            assert!(automaton(&imported) == automaton(&original), "the import matches differently");
            imported.rust()
        }
    };
    assert!(rust.contains("#[rustfmt::skip]"), "the generated code does not parse");
}

/// Says what was being tested, if a panic passes it.
pub struct Context(pub String);

impl Drop for Context {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("while testing:\n{}", self.0);
        }
    }
}
