//! Imports against flex itself, on random files of the idioms that real scanners use.

use lexgen_core::import::import;
use lexgen_core::pipeline::Unit;
use lexgen_core::source::Dialect;
use lexgen_tests::laws::Context;
use lexgen_tests::paths::unit;
use lexgen_tests::random::{seeds, Dice};
use lexgen_tests::sandbox::Sandbox;

const FILES: u64 = 200;

/// What a scanner has from its parser's header, which the import does not see.
const HEADER: &str = r#"#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
enum { A = 300, B, NUM, WORD, END };
struct { int n, m; char *s; } yylval;
int last, other_lines = 5;
#define YY_FATAL_ERROR(text) (printf("FATAL\n"), exit(0))
"#;
const MAIN: &str = r#"
int main(void) {
    alarm(2);
    SETUP;
    for (int t, left = 2000; left-- && (t = yylex());) {
        if (t == NUM) printf("NUM(%d)\n", yylval.n + yylval.m), yylval.n = yylval.m = 0;
        else if (t == WORD) printf("WORD(%s)\n", yylval.s);
        else if (t < A) printf("Char(%d)\n", t);
        else puts(t == A ? "A" : t == B ? "B" : t == END ? "END" : "OWN");
        if (t == END) break;
    }
    printf("line_count: %d\nchars: %d\nother_lines: %d\nyylineno: %d\n", (int) line_count, chars, other_lines, yylineno);
}
"#;

/// One of `usual`, or now and then one of `odd`, which an import may have to leave or to warn of.
fn pick<'t>(dice: &mut Dice<'_>, usual: &[&'t str], odd: &[&'t str]) -> &'t str {
    let is_odd = dice.roll(22) == 0 && !odd.is_empty();
    dice.pick(if is_odd { odd } else { usual })
}

fn definitions(dice: &mut Dice<'_>) -> String {
    let lines: [(&[&str], &[&str]); 9] = [
        (
            &["", "", "#define yyterminate() return END"],
            &["#ifdef FLEX_SCANNER\n#define yyterminate() return END\n#endif"],
        ),
        (
            &[
                "#define GIVE(name) do { return name; } while (0)",
                "#define GIVE(name) return (name)",
                "#define GIVE(name) return chars++, name",
            ],
            &[
                "#if 1\n#define GIVE(name) return name\n#else\n#define GIVE(name) return B\n#endif",
                "#define GIVE(name) return last = name",
            ],
        ),
        (
            &["#define ENTER BEGIN(X)", "#define ENTER \\\n  { BEGIN X; }"],
            &["#define ENTER if (chars) BEGIN(X)"],
        ),
        (
            &["int line_count = 1;", "static unsigned long line_count;", "int unused, line_count = 0x10;"],
            &["unsigned char line_count = 250;", "int line_count = A;", "int line_count = -1;"],
        ),
        (&["int chars;"], &[]),
        (
            &["#define NEWLINE line_count++", "#define NEWLINE (line_count += 2)"],
            &["#define NEWLINE line_count--"],
        ),
        (
            &[
                "#define OWN 400",
                "enum { FIRST = 399, OWN };",
                "#define OWN A",
                "#define OWN '+'",
                "static const int OWN = 400;",
            ],
            &[
                "#define OWN 0",
                "enum { OWN };",
                "#define OWN (-1)",
                "int OWN = 300;",
                "#define OWN (last ? A : B)",
                "#define OWN YY_START",
            ],
        ),
        (
            &[""],
            &[
                "#define atoi(text) 3",
                "#define strdup(text) \"x\"",
                "#define YY_USER_ACTION chars++;",
                "#define YY_USER_INIT BEGIN(S)",
                "static int atoi_(char *text) { return 3; }\n#define atoi atoi_",
                "/*\n#define A B\n*/",
            ],
        ),
        (
            &["#define SETUP"],
            &["#define SETUP line_count = 9", "#define SETUP BEGIN(S)", "#define SETUP yy_start = 3"],
        ),
    ];
    let code: String = lines.iter().flat_map(|(usual, odd)| [pick(dice, usual, odd), "\n"]).collect();
    let options = pick(dice, &["", "", " caseless"], &[" yylineno"]);
    format!("%option noyywrap stack{options}\n%x X\n%s S\n%{{\n#include \"parser.h\"\n{code}%}}\n")
}

fn rule(dice: &mut Dice<'_>) -> String {
    let (patterns, usual, odd): (&[&str], &[&str], &[&str]) = match dice.roll(8) {
        0 => (
            &["[0-9]{1,3}", "-?[0-9]{1,2}"],
            &[
                "yylval.n = atoi(yytext); return NUM;",
                "yylval.n = 7; return NUM;",
                "yylval.n = -010; GIVE(NUM);",
            ],
            &["yylval.m = 1; return NUM;", "return NUM;", "yylval.n = atoi(yytext);"],
        ),
        1 => (
            &["[a-c]+", "ab?"],
            &[
                "yylval.s = strdup(yytext); return WORD;",
                "yylval.s = \"w\"; GIVE(WORD);",
                "yylval.s = yytext; return WORD;",
            ],
            &["yylval.s = strdup(yytext + 1); return WORD;"],
        ),
        2 => (
            &["[a+-]", "\"+\"", "[bc]a*"],
            &["return yytext[0];", "return '+';", "return *yytext;"],
            &["return yytext[1];"],
        ),
        3 => (
            &["ab+", "c[0-9]", "--", "a\\n"],
            &[
                "yyless(1); return A;",
                "yyless(yyleng - 1); yylval.s = strdup(yytext); return WORD;",
                "yylval.s = strdup(yytext); yyless(1); return WORD;",
                "chars += yyleng; yyless(1); chars += yyleng;",
                "yyless(1); return yytext[0];",
            ],
            &["yylval.s = yytext; yyless(1); return WORD;", "unput(' ');"],
        ),
        4 => (
            &["\\n", "\\n+"],
            &[
                "line_count++;",
                "++line_count; return B;",
                "NEWLINE;",
                "return (NEWLINE, B);",
                "line_count = line_count + 1;",
                "yylineno++;",
            ],
            &["other_lines++;", "line_count = 0;"],
        ),
        5 => (&["a", "0", "\" \"+"], &["yymore();", "yymore(); chars++;"], &["yymore(); return A;"]),
        _ => (
            &["a", "b+", "c/a", "[ a]", "\" \"", "^b", "c$", "b+/a+"],
            &["", "return A;", "GIVE(B);", "break; return A;", "return OWN;", "chars += yyleng;"],
            &["if (chars) return A;", "ECHO;", "yyterminate();", "return 0;", "\n#if 0\nreturn B;\n#endif\n"],
        ),
    };
    let change = pick(
        dice,
        &[
            "",
            "",
            "",
            "",
            "BEGIN(S);",
            "ENTER;",
            "BEGIN 0;",
            "yy_push_state(X);",
            "BEGIN(X); BEGIN(INITIAL);",
        ],
        &["BEGIN(YY_START);", "BEGIN(S); yy_push_state(X);"],
    );
    format!(
        "{}{} {{ {change} {} }}\n",
        dice.pick(&["", "", "<*>", "<X>", "<S>"]),
        dice.pick(patterns),
        pick(dice, usual, odd)
    )
}

fn file(dice: &mut Dice<'_>) -> String {
    let entry = pick(
        dice,
        &["", "", "  int local = 0;\n"],
        &["  BEGIN(S);\n", "  chars = 0;\n", "  int chars = 0;\n", "%{\nint local = chars++;\n%}\n"],
    );
    let head = definitions(dice) + "%%\n" + entry;
    let rules: String = (0..3 + dice.roll(6)).map(|_| rule(dice)).collect();
    let others = [
        dice.pick(&["", "", "<INITIAL>1 { yyless(0); BEGIN(X); }\n", "<X>- yy_pop_state();\n"]),
        "<*>.|\\n ;\n",
        dice.pick(&["", "<X><<EOF>> BEGIN(INITIAL);\n", "<X,S><<EOF>> { BEGIN(INITIAL); return A; }\n"]),
        dice.pick(&["", "<INITIAL><<EOF>> return END;\n", "<INITIAL><<EOF>> { chars++; yyterminate(); }\n"]),
    ];
    format!("{head}{rules}{}%%{MAIN}", others.concat())
}

/// An item as the C prints it.
fn as_in_c(line: &str) -> String {
    match line.strip_prefix("WORD(") {
        Some(bytes) => format!(
            "WORD({})\n",
            String::from_utf8(serde_json::from_str(bytes.trim_end_matches(')')).unwrap()).unwrap()
        ),
        None => line.replace("Plus", "Char(43)") + "\n",
    }
}

#[test]
#[ignore = "needs flex and a C compiler; `.ci/run` runs it"]
fn an_import_that_says_nothing_gives_flexs_tokens_values_and_counts() {
    let (sandbox, mut runs, mut units, mut main) =
        (Sandbox::with(&[("parser.h", HEADER)]), Vec::new(), Vec::new(), String::new());
    for (number, bytes) in seeds(FILES).enumerate() {
        let dice = &mut Dice(&bytes);
        let file = file(dice);
        let input: String =
            (0..200).map(|_| dice.pick(&["a", "a", "b", "B", "c", "1", "0", "-", "+", " ", "\n"])).collect();
        let _context = Context(file.clone());
        let imported = import(&unit(file.as_bytes(), Dialect::Flex));
        if !(imported.to_port.is_empty() && imported.hazards.is_empty() && imported.warnings.is_empty()) {
            continue;
        }
        sandbox.write("scan.l", &file);
        sandbox.run("flex", &["scan.l"], "").ok();
        sandbox.run("cc", &["-w", "lex.yy.c", "-o", "scan"], "").ok();
        let flexs = sandbox.run(sandbox.path("scan"), &[], &input);
        // `yyless(0)` after `yymore` can make flex loop.
        if flexs.status == -1 && file.contains("yymore") && file.contains("yyless(0)") {
            continue;
        }
        runs.push((flexs.ok(), format!("{file}\n{input:?}")));
        let spec = format!("%option runtime=\"crate::driver\"\n{}", imported.text);
        units.push(unit(spec.as_bytes(), Dialect::Lex));
        sandbox.write(&format!("scan{number}.rs"), units[units.len() - 1].rust());
        main += &format!("#[path = \"scan{number}.rs\"] mod scan{number};\nshow(scan{number}::Token::lexer(b{input:?}));\n");
    }
    assert!(runs.len() * 4 > seeds(FILES).count(), "only {} imports say nothing", runs.len());
    sandbox.write("driver.rs", Unit::runtime(&units));
    let show = "fn show<'s, T: driver::Lexgen<'s, Error: Debug, Extras: Debug> + Debug>(mut lexer: driver::Lexer<'s, T>) {\n\
        lexer.by_ref().for_each(|item| println!(\"{:?}\", item.unwrap()));\nprintln!(\"#{:?}=\", lexer.extras); }";
    sandbox.write("main.rs", format!("use std::fmt::Debug;\nmod driver;\n{show}\nfn main() {{\n{main}}}"));
    sandbox.run("rustc", &["main.rs", "--edition=2021", "-Dwarnings"], "").ok();
    let output = sandbox.run(sandbox.path("main"), &[], "").ok();
    for (found, (expected, context)) in output.split("=\n").zip(runs) {
        let (items, extras) = found.split_once('#').unwrap();
        let items = String::from_iter(items.lines().map(as_in_c));
        // flex stops at a pop from an empty stack.
        if let Some(before) = expected.strip_suffix("FATAL\n") {
            assert!(items.starts_with(before), "{context}");
            continue;
        }
        let (tokens, counts) = expected.split_at(expected.find("line_count: ").unwrap());
        assert_eq!(items, tokens, "{context}");
        for count in extras
            .trim_start_matches("Extras { ")
            .trim_end_matches(" }")
            .split(", ")
            .filter(|count| *count != "()")
        {
            assert!(counts.lines().any(|line| line == count), "{count} against\n{counts}{context}");
        }
    }
}
