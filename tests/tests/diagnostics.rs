//! What a faulty spec is told, and how the `.lex` dialect reads a sound one.

use lexgen_core::compile;
use lexgen_core::source::Dialect;
use lexgen_tests::paths::{agree, unit};

#[test]
fn all_errors_come_in_one_run() {
    let spec = r#"%option casless
DIGIT [0-9]
%x STR
%%
{DIGT}+ => Int(i64)
[z-a] {
    still_in_the_block();
}
<STRR>x => X
"y" => Int(u8) { 1 }
w {
    let a = 1;
    let b = ;
}
"#;
    insta::assert_snapshot!(compile(spec).unwrap_err());
}

#[test]
fn each_fault_has_its_place_and_cause() {
    for (spec, place, cause) in [
        ("", "1:1", "no rules section"),
        ("a => A\n", "1:1", "expected a definition"),
        ("%opton x\n%%", "1:1", "did you mean `%option`"),
        ("%option noyywarp\n%%", "1:9", "did you mean `noyywrap`"),
        ("%option name\n%%", "1:9", "needs a value"),
        ("%option name=\"a b\"\n%%", "1:15", "cannot name an enum"),
        ("%option extras=\"Vec<\"\n%%", "1:17", "not a Rust type"),
        ("%option max-states=0\n%%", "1:20", "takes a number"),
        ("%option allow=\"x\"\n%%", "1:16", "not a warning"),
        ("%option stream extras=\"&str\"\n%%\na => A", "1:9", "extras cannot borrow"),
        ("%option stream\n%%\na => A(&str)\nb { }", "1:9", "uses `emit`"),
        ("%x A A\n%%", "1:6", "declared twice"),
        ("%x a-b\n%%", "1:4", "cannot name a mode"),
        ("D a\nD b\n%%", "2:1", "defined twice"),
        ("D a$\n%%\n{D} => A", "1:3", "cannot hold an anchor"),
        ("D a b\n%%\n{D} => A", "1:4", "a blank ends the pattern"),
        (" D a\n%%", "1:4", "starts in the first column"),
        ("%{\nfn f() {}\n%%", "1:1", "never ends"),
        ("/* x\n%%", "1:1", "never ends"),
        ("%%\n(a => A", "2:1", "no closing `)`"),
        ("%%\na) => A", "2:2", "closes nothing"),
        ("%%\né[a => A", "2:2", "no closing `]`"),
        ("%%\n\"a => A", "2:1", "no closing quote"),
        ("%%\na| => A", "2:3", "expected a pattern"),
        ("%%\n*a => A", "2:1", "nothing here to repeat"),
        ("%%\na{3,2} => A", "2:2", "runs backwards"),
        ("%%\na/b/c => A", "2:4", "at most one trailing context"),
        ("%%\n(a/b) => A", "2:3", "cannot be inside a group"),
        ("%%\na\\z => A", "2:2", "belongs in trailing context"),
        ("%%\n\\p{Nope} => A", "2:1", "not a Unicode property"),
        ("%%\n\\u{d800} => A", "2:1", "not a Unicode character"),
        ("%%\n[[:digt:]] => A", "2:2", "not a POSIX class"),
        ("%%\na(?=bc) => A", "2:2", "trailing context"),
        ("%option bytes\n%%\n[é] => A", "3:2", "holds single bytes"),
        ("%%\na b => A", "2:3", "expected an action"),
        ("%%\na => fn", "2:6", "cannot name a variant"),
        ("%%\na => A B", "2:8", "unexpected text"),
        ("%%\na => begin(M)", "2:12", "not declared"),
        ("%%\na => A, skip", "2:9", "change of mode"),
        ("%%\na |", "2:3", "no rule follows"),
        ("%%\na => A\n{ 1 }", "3:1", "follows no pattern"),
        ("%%\na { \"}", "2:3", "never ends"),
        ("%%\na {\n f(]\n}", "3:4", "not valid Rust"),
        ("%%\n<*>{\na => A", "2:4", "never ends"),
        ("%%\n<= => A", "2:1", "starts no list of modes"),
        ("%%\na => A\n%%\n\nfn f(\n", "5:5", "not valid Rust"),
        ("%%\na => A\n%%\n\nstruct A\n", "5:8", "not valid Rust"),
        ("%%\n[0-9]+ { return NUMBER; }", "2:8", "--flex"),
        ("%%\n[0-9]+ printf(\"%s\", yytext);", "2:8", "lexgen import"),
        ("%{\n#include <stdio.h>\n%}\n%%\na ;", "2:1", "this is C"),
    ] {
        let message = compile(spec).expect_err(spec).to_string();
        assert!(
            message.contains(&format!("spec.lex:{place}\n")) && message.contains(cause),
            "{spec}\n{message}"
        );
    }
}

#[test]
fn warnings_have_names_and_examples() {
    let spec = "UNUSED x\n%x NEVER\n%%\n[a-z]+ => Word\nif|else => Keyword\n[0-9]* => Int\n";
    let compiled = compile(spec).unwrap();
    insta::assert_snapshot!(compiled
        .warnings()
        .iter()
        .map(ToString::to_string)
        .collect::<Vec<_>>()
        .join("\n\n"));
    let names = compiled.warnings().iter().map(|warning| warning.code()).collect::<Vec<_>>().join(",");
    assert_eq!(compile(&format!("%option allow=\"{names}\"\n{spec}")).unwrap().warnings(), []);
}

#[test]
fn sound_specs_draw_no_warning() {
    for spec in [
        "%%\n[a-z]+ { lex.reject(); }\nif => If",
        "%%\n[a-z]+ => Word\n^if$ => If",
        "%x IN_TAG\n%%\na { lex.begin(TokenMode::InTag); }\n<IN_TAG>b => B",
        "%x M\n%%\n\"\"/a => begin(M)\n<M>a => A",
        "%option noyywrap 8bit outfile=\"x.c\" /* flex's */\n%%\n// only a comment",
    ] {
        assert_eq!(compile(spec).unwrap().warnings(), [], "{spec}");
    }
}

#[test]
fn the_dialects_extensions() {
    for (spec, input, expected) in [
        ("%%\n\\w+ => A", "é1_", "0"),
        ("%option bytes\n%%\n\\w+ => A\né => B", "aé", "01"),
        ("%%\n[\\D]{-}[\\s]+ => A\n\\u{31}\\P{L} => B", "é€1 ", "01"),
        ("%%\n[^a]{+}[a] => A", "ab", "00"),
        ("%option caseless\n%%\nék => A\n(?-i:x) => B", "É\u{212a}xX", "01-"),
        ("%%\n\\xe9 => A", "é", "0"),
        ("D a|b\\$ /* c */\nS \\ \n%%\nx{D}{S} => A // d", "xb$ ", "0"),
        ("D [ /*]\" //\" // c\n%%\n{D} => A", "* //", "0"),
        ("%s S\n%x X\n%%\na => begin(S)\n<S>{\n  <X>{ b => begin(X)\n } }\n<X> c => C", "aabca", "0012-"),
        ("%x X\n%%\n<<EOF>> => Any\n<X><<EOF>> => Own\na => A, begin(X)", "a", "02"),
        ("%%\n[a-z]+ => A", "\u{feff}a", "-0"),
    ] {
        let rule = |token: &(Option<usize>, _)| token.0.map_or("-".to_owned(), |rule| rule.to_string());
        assert_eq!(
            agree(&unit(spec.as_bytes(), Dialect::Lex), input.as_bytes(), &[1])
                .iter()
                .map(rule)
                .collect::<String>(),
            expected,
            "{spec}"
        );
    }
}
