//! flex's own files, and flex itself as the judge of how they scan.

use lexgen_core::import::import;
use lexgen_core::source::Dialect;
use lexgen_tests::laws::Context;
use lexgen_tests::paths::{agree, unit, Token};
use lexgen_tests::random::{pattern, Dice, Syntax};
use lexgen_tests::sandbox::Sandbox;

#[test]
fn import_translates_what_it_can_and_lists_the_rest() {
    let sandbox = Sandbox::with(&[("scan.l", include_str!("../specs/sample.l"))]);
    let done =
        sandbox.lexgen("import scan.l -o scan.lex", "").fails(0, &["1 action left to port", "scan.l:25: ."]);
    insta::assert_snapshot!(sandbox.read("scan.lex") + "---\n" + &done.err);
    sandbox.lexgen("generate scan.lex -o lib.rs", "").ok();
    sandbox.rustc("rustc", &["--edition=2021", "-Dwarnings"]).ok();
    sandbox.lexgen("check scan.l", "").ok();
    assert!(!sandbox.path("scan.c").exists() && !sandbox.path("scan.h").exists());
}

#[test]
fn the_corners_of_flexs_layout() {
    for (spec, input, expected) in [
        ("%start A\n%X B\n%%\n<A,\n B>a ;\n<C>b ;\n<INITIAL>\nc ;\n", "abc", "-12"),
        (
            "%%\n%{\nnot a rule\n%}\n int x;\na %{ }\n %}\n%{\nx\n%}\nb { \"}\\\n\" '}' /* }\n*/ }\nc\n",
            "abc",
            "012",
        ),
        ("%%\n<INITIAL>{ /* x */\na |\n} /* y */\nb ;", "ab", "01"),
        ("ARROW => \n%%\n{ARROW} ;\n", "=>", "0"),
        ("UNUSED (((\n%pointer\n#line 1 \"x\"\n%%\na|b\r\n%% c\n", "ab", "00"),
    ] {
        let (original, _context) = (unit(spec.as_bytes(), Dialect::Flex), Context(spec.to_owned()));
        for lexer in [&unit(import(&original).text.as_bytes(), Dialect::Lex), &original] {
            let rule = |token: &Token| token.0.map_or("-".to_owned(), |rule| rule.to_string());
            assert_eq!(agree(lexer, input.as_bytes(), &[1]).iter().map(rule).collect::<String>(), expected);
        }
    }
}

#[test]
fn import_keeps_flexs_order_of_eof_rules() {
    let spec = b"%x A B\n%%\n<A><<EOF>> return X;\n<<EOF>> return Y;\n<B><<EOF>> return Z;\n";
    let tables = unit(import(&unit(spec, Dialect::Flex)).text.as_bytes(), Dialect::Lex).tables();
    assert!(
        tables.contains("A: start none, at the end => X")
            && tables.contains("B: start none, at the end => Y"),
        "{tables}"
    );
}

const FLEX: Syntax = Syntax {
    atoms: &[
        "a",
        "b",
        "c",
        "B",
        "[ab]",
        "[^a]",
        ".",
        "\\n",
        "\"ab\"",
        "\\d",
        "\\x61",
        "\\142",
        "[[:upper:]]",
        "[^[:alpha:]\\n]",
        "[a-d]{-}[b]",
        "{D}",
        "{E}",
        "(?i:b)",
        "(?s:.)",
        "(?x: a b )",
        "(?-i:a)",
        "\\$",
        "[A-c]",
        "\\xe9",
        "[]a-]",
        "\" \"",
    ],
    repeats: &["*", "+", "?", "{2}", "{1,3}", "{2,}", "*?", "+?"],
};

/// Rules, and a mode to enter after each. flex splits trailing context wrongly where both sides
/// vary and overlap, so `;`, which no pattern's head ends in, starts such a context.
fn random_rules(dice: &mut Dice<'_>) -> (String, Vec<(String, &'static str)>) {
    let options = dice.pick(&["", "", "%option caseless\n"]);
    let definitions = format!(
        "D {}\nE {}\n",
        dice.pick(&["a|b", "[bc]+", "a\\$", "ab"]),
        dice.pick(&["c{D}", "b?c", "a)(b"])
    );
    let rule = |dice: &mut Dice<'_>| {
        let start = dice.pick(&["", "", "", "^", "<X>", "<S>", "<*>", "<X,INITIAL>^"]);
        let text = match dice.roll(8) {
            0 => format!("({})c$", pattern(dice, FLEX, 2)),
            1 => format!("({})b/[ac]", pattern(dice, FLEX, 2)),
            2 => format!("[ab]/({})", pattern(dice, FLEX, 2)),
            3 => format!("[a-c]+/;({})", pattern(dice, FLEX, 1)),
            _ => pattern(dice, FLEX, 3),
        };
        (format!("{start}{text}"), dice.pick(&["", "", "", "", "BEGIN(X);", "BEGIN(S);", "BEGIN(INITIAL);"]))
    };
    (
        format!("{options}%option noyywrap\n%x X\n%s S\n{definitions}"),
        (0..2 + dice.roll(6)).map(|_| rule(dice)).collect(),
    )
}

#[test]
#[ignore = "needs flex and a C compiler; `.ci/run` runs it"]
fn random_specs_scan_as_in_flex() {
    let (sandbox, mut random) = (Sandbox::empty(), fastrand::Rng::with_seed(264));
    for _ in 0..150 {
        let (head, rules) = random_rules(&mut Dice(&std::array::from_fn::<u8, 200, _>(|_| random.u8(..))));
        let input: Vec<u8> = (0..400).map(|_| b"aaabbbccdAB \n\n$;\xe9]\0"[random.usize(..19)]).collect();
        // Directly, the actions are opaque and the mode stays. After `import`, `BEGIN` takes effect.
        for follows in [false, true] {
            let action = |change: &'static str| if follows { change } else { "" };
            let body: String =
                rules.iter().map(|(rule, change)| format!("{rule} {{ {} }}\n", action(change))).collect();
            let spec = format!("{head}%%\n{body}");
            let _context = Context(spec.clone());
            let report =
                "%{\n#define YY_USER_ACTION printf(\"%d %d\\n\", yy_act, (int)yyleng);\n#define ECHO\n%}\n";
            sandbox.write("scan.l", format!("{report}{spec}%%\nint main(void) {{ return yylex(); }}\n"));
            sandbox.run("flex", &["scan.l"], "").ok();
            sandbox.run("cc", &["-w", "lex.yy.c", "-o", "scan"], "").ok();
            let mut end = 0;
            let token = |line: &str| {
                let [rule, length]: [usize; 2] =
                    line.split(' ').map(|word| word.parse().unwrap()).collect::<Vec<_>>().try_into().unwrap();
                end += length;
                ((rule <= rules.len()).then_some(rule - 1), end - length..end)
            };
            let expected: Vec<Token> =
                sandbox.run(sandbox.path("scan"), &[], &input).ok().lines().map(token).collect();
            let original = unit(spec.as_bytes(), Dialect::Flex);
            let lexer =
                if follows { unit(import(&original).text.as_bytes(), Dialect::Lex) } else { original };
            assert_eq!(agree(&lexer, &input, &[50]), expected);
        }
    }
}

#[test]
#[ignore = "needs Debian's flex package; `.ci/run` runs it"]
fn debians_examples_check_and_import() {
    let sandbox = Sandbox::empty();
    let listing = sandbox
        .run("find", &["/usr/share/doc/flex/examples", "-name", "*.l", "-o", "-name", "*.lex"], "")
        .ok();
    let accepted: Vec<&str> =
        listing.lines().filter(|file| sandbox.run("flex", &["-t", file], "").status == 0).collect();
    assert!(accepted.len() >= 20, "{accepted:?}");
    for (number, file) in accepted.iter().enumerate() {
        sandbox.lexgen(&format!("check --flex {file}"), "").ok();
        sandbox.lexgen(&format!("import {file} -o scan.lex"), "").ok();
        sandbox.lexgen(&format!("generate scan.lex -o scan{number}.rs"), "").ok();
    }
    sandbox.write(
        "lib.rs",
        String::from_iter((0..accepted.len()).map(|number| format!("pub mod scan{number};\n"))),
    );
    sandbox.rustc("rustc", &["--edition=2021", "-Dwarnings"]).ok();
}
