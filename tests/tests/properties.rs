//! Seeded property tests on random rule sets.

use lexgen_core::dfa::moore;
use lexgen_core::diff::{compare, Comparison};
use lexgen_core::reference;
use lexgen_core::source::Dialect;
use lexgen_tests::laws::{self, Context};
use lexgen_tests::paths::{agree, driver, unit};
use lexgen_tests::random::{self, Dice, SHARED};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 200,
        ..Default::default()
    }
}

fn dice() -> impl Strategy<Value = Vec<u8>> {
    prop::collection::vec(any::<u8>(), 320)
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn simulation_dfas_and_driver_agree(bytes in dice()) {
        laws::scanner(&bytes);
    }

    #[test]
    fn both_minimizers_give_one_size(bytes in dice()) {
        let automata = unit(random::spec(&mut Dice(&bytes)).as_bytes(), Dialect::Lex).automata;
        let winner = |label: u32| automata.subsets.accepts[label as usize].winner().map_or(0, |hit| hit.rule as u32 + 1);
        prop_assert_eq!(moore::minimal_size(&automata.subsets.dfa.relabel(winner)), automata.minimal.size());
    }

    #[test]
    fn patterns_match_what_the_regex_crate_does(bytes in dice()) {
        let dice = &mut Dice(&bytes);
        let pattern = random::pattern(dice, SHARED, 4);
        let lexer = unit(format!("%%\n{pattern} => T\n").as_bytes(), Dialect::Lex);
        let [whole, preferred] = ["$", ""].map(|end| regex::Regex::new(&format!("^(?:{pattern}){end}")).unwrap());
        for _ in 0..12 {
            let input = random::input(dice, 8);
            let expected = match lexer.grammar().rules[0].pattern.is_lazy() {
                true => preferred.find(&input).map(|found| found.end()),
                false => (0..=input.len()).rfind(|&end| input.get(..end).is_some_and(|head| whole.is_match(head))),
            };
            let first = agree(&lexer, input.as_bytes(), &[2]).first().and_then(|(rule, span)| rule.map(|_| span.end));
            prop_assert_eq!(first, expected.filter(|&end| end > 0), "{} on {:?}", pattern, input);
        }
    }

    #[test]
    fn damaged_specs_never_panic(bytes in dice()) {
        let dice = &mut Dice(&bytes);
        let mut spec = random::spec(dice).into_bytes();
        for _ in 0..dice.roll(4) {
            let at = dice.roll(spec.len());
            spec.splice(at..=at, dice.pick(&["{", "}", "\"", "\\", "%", "<", "[", "(", "\n", " ", "/*", "é", "|", ""]).bytes());
        }
        laws::spec(&spec, Dialect::Lex);
        laws::spec(&spec, Dialect::Flex);
    }

    #[test]
    fn diff_is_never_wrong_that_two_are_alike(bytes in dice()) {
        let dice = &mut Dice(&bytes);
        let text = random::spec(dice);
        let mut lines: Vec<&str> = text.lines().collect();
        let (last, first_rule) = (lines.len() - 1, lines.iter().position(|line| *line == "%%").unwrap() + 1);
        lines.swap(last, first_rule + dice.roll(last + 1 - first_rule));
        let [old, new] = [text.clone(), lines.join("\n")].map(|text| unit(text.as_bytes(), Dialect::Lex));
        let names = |unit: &lexgen_core::pipeline::Unit, input: &[u8]| -> Vec<_> {
            let steps = reference::scan(unit.grammar(), &unit.automata.nfa, input, 0, 0);
            steps.iter().map(|step| (step.action(unit.grammar()).map(|action| unit.grammar().describe(action)), step.span.clone())).collect()
        };
        let shortest = match compare(&old, &new) {
            Comparison::Alike => usize::MAX,
            Comparison::Input(witness) if witness.mode == "INITIAL" && witness.from == 0 => {
                prop_assert_ne!(names(&old, &witness.input), names(&new, &witness.input));
                if text.contains("%x") || text.contains('^') { 0 } else { witness.input.len() }
            }
            _ => 0,
        };
        prop_assert_eq!(shortest == usize::MAX, old.snapshot() == new.snapshot());
        for input in (0..12).map(|_| random::input(dice, 4)).filter(|input| input.len() < shortest) {
            prop_assert_eq!(names(&old, input.as_bytes()), names(&new, input.as_bytes()), "{} on {:?}", text, input);
        }
    }
}

#[test]
fn the_quick_scan_agrees_with_the_reference_on_everyday_rules() {
    for (number, bytes) in random::seeds(250).enumerate() {
        let dice = &mut Dice(&bytes);
        let (spec, pieces) = random::everyday_spec(dice);
        let input: String = (0..70)
            .flat_map(|_| [pieces[dice.roll(pieces.len())].as_str(), dice.pick(&["", " ", " "])])
            .collect();
        let (lexer, _context) = (unit(spec.as_bytes(), Dialect::Lex), Context(format!("{spec}on {input:?}")));
        agree(&lexer, input.as_bytes(), &[40, 3]);
        if number % 25 == 0 {
            driver(&lexer, laws::long_input(&input, "ab 1").as_bytes(), &[5000], false);
        }
    }
}

/// Real rules, with back-ups, errors and long characters shifted across every seam of the lanes.
#[test]
fn lanes_agree_with_the_plain_loop_on_real_rules() {
    let pieces = [
        "x",
        " ",
        "\n",
        "while",
        "whil",
        "_Static_assert",
        "1..2",
        "1.e",
        "..",
        "'a",
        "'é'",
        "\"a b\"",
        "\"",
        "/*",
        "*/",
        "// é€𝄞\n",
        "€",
        "größe",
        "`",
        "r#\"",
        "{\"a\":[1,-2.5e",
        "tru",
        "\\\n",
        ">>=",
    ];
    let mut random = fastrand::Rng::with_seed(7);
    let words: String =
        (0..400).map(|index| format!("k{index}{} => K{index}\n", &"abcdefgh"[..index % 8])).collect();
    let many = format!("%%\n{words}[a-z_][a-z0-9_]* => Name\n[ \\n]+ => skip\n^\"/\".* => Line\n");
    for spec in [
        include_str!("../../examples/specs/c.lex"),
        include_str!("../../examples/specs/rust.lex"),
        include_str!("../../examples/specs/json.lex"),
        &many,
    ] {
        let lexer = unit(spec.as_bytes(), Dialect::Lex);
        for round in 0..4 {
            let mut piece = || match random.usize(..60) {
                0 => " ".repeat(random.usize(..300)),
                1..=10 => format!("k{}abc ", random.usize(..400)),
                _ => pieces[random.usize(..pieces.len())].to_owned() + if round % 2 == 0 { " " } else { "" },
            };
            let text: String = (0..6000).map(|_| piece()).collect();
            let _context = Context(format!("round {round} of {}", &spec[..20]));
            assert!(driver(&lexer, text.as_bytes(), &[4099], false).len() > 1000);
        }
    }
}

#[test]
fn a_block_may_start_where_no_token_does() {
    let lexer = unit(b"%%\n\"<\"[^>]*\">\" => Tag\n[a-z] => Letter\n", Dialect::Lex);
    for shift in 0..9 {
        let text = "a".repeat(shift) + &"?ab>cd<e>".repeat(600);
        assert_eq!(driver(&lexer, text.as_bytes(), &[9000], false).len(), shift + 7 * 600);
    }
}
