//! No input hangs or crashes a scanner, and no spec the generator.

use lexgen_core::interpret::Program;
use lexgen_core::source::Dialect;
use lexgen_macros::Lexgen;
use lexgen_tests::paths::{agree, unit, Pieces};

const C: &str = include_str!("../../examples/specs/c.lex");

#[test]
fn steps_grow_linearly() {
    for (spec, piece) in [
        ("%%\nx => X\nx+y => Y", "x"),
        ("%%\nx+y => Y", "x"),
        (C, "/* "),
        (C, "\\\"a"),
        (C, "\\'é "),
        ("%%\nabc => A\n(abc)*d => D", "abc"),
        ("%%\na => A\n(a{7})*b => B\n(a{5})*c => C", "a"),
        ("%%\nx/xx => X\nx+y => Y", "x"),
        ("%x M\n%%\nx => begin(M)\n<M>x => begin(INITIAL)\nx+y => Y\n<M>x+z => Z", "x"),
        ("%option small\n%%\nx => more\nx+y => Y", "x"),
        ("%%\n[01]*1[01]{8} => T", "0"),
    ] {
        let lexer = unit(spec.as_bytes(), Dialect::Lex);
        agree(&lexer, piece.repeat(100).as_bytes(), &[1]);
        let ways: [fn(&Program, &str) -> usize; 5] = [
            |program, text| program.lexer(text).collect::<Vec<_>>().len(),
            |program, text| program.lexer(text).count(),
            |program, text| program.stream::<str, _>(text.as_bytes()).count(),
            |program, text| program.stream::<str, _>(Pieces::new(text.as_bytes(), &[1])).count(),
            |program, text| {
                let mut lexer = program.lexer(text);
                let restless = || {
                    lexer.peek();
                    lexer.begin(lexer.mode());
                    lexer = lexer.clone();
                    lexer.next()
                };
                std::iter::from_fn(restless).count()
            },
        ];
        for (number, way) in ways.iter().enumerate() {
            let [short, long] = [2000, 20_000].map(|count| {
                let program = Program::new(lexer.grammar(), &lexer.automata, false);
                way(&program, &piece.repeat(count));
                program.steps()
            });
            assert!(
                short >= 2000 && long < short * 12,
                "way {number} on {piece:?}: {short} steps, then {long}"
            );
        }
    }
}

#[test]
fn ordinary_input_takes_one_step_for_each_byte_and_token() {
    let lexer = unit(format!("%option small\n{C}").as_bytes(), Dialect::Lex);
    let (program, text) =
        (Program::new(lexer.grammar(), &lexer.automata, true), "int x = f(1.5, \"s\"); /* c */\n".repeat(10));
    let count = program.lexer(text.as_str()).count();
    assert_eq!(program.steps(), text.len() + count);
}

#[derive(Lexgen, Debug, PartialEq)]
#[lexgen(stream, skip " ", skip("-", |_| ()))]
enum Token {
    #[regex(r"/\*([^*]|\*+[^*/])*\*+/")]
    Comment,
}

#[test]
fn the_stack_stays_small() {
    let scan = || {
        let comment = format!("/*{}*/", "x".repeat(50 << 20));
        let skips = " ".repeat(10_000_000) + &"-".repeat(500_000) + "/**/";
        for text in [comment, skips] {
            assert_eq!(Token::lexer(&text).triples().last().map(|item| item.unwrap().2), Some(text.len()));
        }
        assert_eq!(Token::stream(" -".repeat(100_000).as_bytes()).count(), 0);
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(scan).unwrap().join().unwrap();
}

#[test]
fn empty_tokens_cannot_spin() {
    let lexer = unit(b"%x M\n%%\n\"\"/a => begin(M)\n<M>\"\"/a => begin(INITIAL)", Dialect::Lex);
    assert_eq!(agree(&lexer, b"a", &[1]), [(Some(0), 0..0), (Some(1), 0..0), (None, 0..1)]);
}

#[test]
fn a_large_dfa_works() {
    let lexer = unit(b"%%\n[01]*1[01]{16} => T", Dialect::Lex);
    assert_eq!(lexer.automata.minimal.size() - 1, 131_072);
    assert_eq!(
        agree(&lexer, format!("01{}", "0".repeat(17)).as_bytes(), &[1]),
        [(Some(0), 0..18), (None, 18..19)]
    );
}

#[test]
fn limits_name_the_rule_and_the_way_out() {
    let doubling: String = (1..=60).map(|level| format!("D{level} {{D{0}}}{{D{0}}}\n", level - 1)).collect();
    let chain: String = (1..=1000).map(|level| format!("D{level} {{D{}}}\n", level - 1)).collect();
    let rule = |pattern: &str| format!("%%\nok => Fine\n{pattern} => T\nalso => Fine");
    for (spec, line, what, way_out) in [
        (rule("[01]*1[01]{40}"), 3, "`[01]*1[01]{40}` takes the DFA past", "max-states"),
        (rule("((a{1000}){1000}){1000}"), 3, "takes the NFA past", "max-states"),
        (rule("((\"\"{9999}){9999}){9999}a"), 3, "takes the NFA past", "max-states"),
        (rule("(a{1,400}){1,400}"), 3, "takes the DFA past", "max-states"),
        (rule(&"(".repeat(100_000)), 3, "nests deeper", "fixed"),
        (rule(&format!("a{}", "*".repeat(100_000))), 3, "nests deeper", "fixed"),
        (rule("a{99999999999999999999}"), 3, "count is over", "fixed"),
        (rule(&r"(?i:\p{Any})".repeat(10_000)), 3, "expand past", "max-states"),
        (format!("D0 a\n{doubling}{}", rule("{D60}")), 64, "expand past", "max-states"),
        (format!("D0 a\n{chain}{}", rule("{D1000}")), 1004, "nests deeper", "fixed"),
        (format!("A {{B}}\nB x{{A}}\n{}", rule("{A}")), 2, "A -> B -> A", "recursive"),
        (format!("%option max-states=5\n{}", rule("abcdefgh")), 4, "limit of 5 states", "max-states"),
        (" ".repeat(5 << 20), 1, "larger than the limit", "fixed"),
    ] {
        let message = lexgen_core::compile(&spec).unwrap_err().to_string();
        assert!(message.len() < 1000, "{message}");
        assert!(
            [what, way_out, &format!("spec.lex:{line}:")].iter().all(|part| message.contains(part)),
            "{message}"
        );
    }
}

#[test]
fn a_flood_of_errors_or_modes_is_cut_short() {
    let modes: String = (0..4000).map(|mode| format!(" M{mode}")).collect();
    for (spec, cause) in [
        (format!("%option {}\n%%", "nope ".repeat(500_000)), "more"),
        (format!("%%\n{}", "( => A\n".repeat(500_000)), "and 801 more"),
        (
            format!("%x{modes}\n%%\n<{}>{{\n{}", modes.trim().replace(' ', ","), "<M1>{\n".repeat(9000)),
            "too many modes",
        ),
    ] {
        assert!(lexgen_core::compile(&spec).unwrap_err().to_string().contains(cause));
    }
}

#[test]
fn the_limit_can_be_raised() {
    let spec = "%%\n[01]*1[01]{17} => T";
    assert!(lexgen_core::compile(spec).is_err());
    assert!(lexgen_core::compile(&format!("%option max-states=300000\n{spec}")).is_ok());
}

#[test]
fn deep_rust_does_not_overflow_the_stack() {
    for (open, close) in [
        ("(", ")"),
        ("-", ""),
        ("x+", ""),
        ("|x| ", ""),
        ("{", "}"),
        ("&", ""),
        ("if x {} else ", ""),
        ("[", "]"),
    ] {
        for depth in [190, 990, 100_000] {
            let compiled = lexgen_core::compile(&format!(
                "%%\na {{ {}{{x}}{} }}",
                open.repeat(depth),
                close.repeat(depth)
            ));
            assert!(compiled.unwrap().rust().len() > depth);
        }
    }
    assert!(lexgen_core::compile(&format!("%%\na => T({}u8)", "&".repeat(100_000)))
        .unwrap_err()
        .to_string()
        .contains("too complex"));
    assert!(lexgen_core::compile(&format!("%%\na => T({}u8)", "&".repeat(40)))
        .unwrap()
        .rust()
        .contains("&'s &'s"));
}

#[test]
fn patterns_nest_as_deep_as_the_limit_says() {
    let pattern = format!("{}a{}", "(b|".repeat(120), ")+".repeat(120));
    assert!(lexgen_core::compile(&format!(
        "%%\n{pattern}/{} => T",
        "(".repeat(250) + "c" + &")".repeat(250)
    ))
    .is_ok());
}
