//! What `import` makes of actions, and of the C around them.

use lexgen_core::import::{import, Imported};
use lexgen_core::source::Dialect;
use lexgen_tests::laws::Context;
use lexgen_tests::paths::unit;
use lexgen_tests::random::{seeds, Dice};
use lexgen_tests::sandbox::Sandbox;

fn imported(file: &str) -> Imported {
    import(&unit(file.as_bytes(), Dialect::Flex))
}

/// The lines of an import that are not comments, with single blanks.
fn bare(file: &str) -> String {
    let text = imported(file).text;
    assert!(lexgen_core::compile(&text).is_ok(), "{text}");
    Vec::from_iter(text.lines().filter(|line| !line.trim().starts_with("//")).flat_map(str::split_whitespace))
        .join(" ")
}

#[test]
fn an_action_keeps_its_outline() {
    let head = "%x S\n%{\n#define TOK(x) do { note(); return T_##x; } while (0)\n#ifdef A\n#define MAYBE return B;\n#endif\nint saved;\n%}\n%%\n";
    for (rules, expected) in [
        ("a { f(); BEGIN(S); return A; }", "a => A, begin(S) { todo!() }"),
        ("a { if (x) f(); else { g(); } yy_push_state(S); }", "a => push(S) { todo!() }"),
        ("a TOK(IF);", "a => T_IF { todo!() }"),
        ("a return yy::parser::make_PLUS(loc);", "a => PLUS"),
        ("a return yy::parser::make_ID(yytext, loc);", "a => ID(Vec<u8>) { lex.slice().to_vec() }"),
        ("a { if (x) return A; return c ? B : 'c'; }", "%token A B Charc %x S %% a { todo!() }"),
        ("a { if (x) BEGIN(S); return A; }", "a => A { todo!() }"),
        ("a { MAYBE BEGIN(S); return A; }", "a { todo!() }"),
        ("a { BEGIN(saved); return A; }", "a => A { todo!() }"),
        (
            "a return EOF;\nb return '\\0';\nc return some_variable;",
            "%x S %% a { todo!() } b { todo!() } c { todo!() }",
        ),
        ("a return a::X;\nb return b::X;\nc return b::X;", "a => X b => b_X c => b_X"),
        (
            "[ab] return yytext[0];\nxa return 'a';\nc return 'c';",
            "[ab] => Char(u8) { lex.slice()[0] } xa => Char(u8) { b'a' } c => Charc",
        ),
        (
            "[0-9]+ { yylval.n = atoi(yytext); return N; }\nx { yylval.n = 0x10; return N; }",
            "[0-9]+ => N(i32) x => N(i32) { 16 }",
        ),
        ("[ab] { yylval.c = *yytext; return *yytext; }", "[ab] => Char(u8) { lex.slice()[0] }"),
        ("[0-9a]+ { yylval.n = atoi(yytext); return N; }", "=> N { todo!() }"),
        ("[0-9]+ { yylval.n = atoi(yytext); return N; }\nx return N;", "[0-9]+ => N { todo!() } x => N"),
        ("ab { yyless(1); return A; }\nc { yyless(2); }", "ab => A { lex.less(1); } c { todo!() }"),
        ("\\n ++lineno;", "\\n => skip { lex.extras.lineno += 1; } %% #[derive("),
        (
            "a { count(); return A; }\nb { count(); return B; }",
            "a => A { on_count(lex) } b => B { on_count(lex) } %% fn on_count(",
        ),
    ] {
        let text = bare(&format!("{head}{rules}\n"));
        assert!(
            text.ends_with(expected) || (expected.ends_with('(') && text.contains(expected)),
            "{rules}: {text}"
        );
    }
}

#[test]
fn the_end_of_input_is_as_in_flex() {
    let sandbox = Sandbox::empty();
    for (file, expected) in [
        ("%x C\n%%\n\"#\" BEGIN(C);\n<C>. ;\n<C><<EOF>> BEGIN(INITIAL);\na return A;\n<INITIAL><<EOF>> return END;\n", "A END"),
        ("%x C\n%%\n\"#\" BEGIN(C);\n<C>. ;\n<C><<EOF>> { BEGIN(INITIAL); yyterminate(); }\na return A;\n<INITIAL><<EOF>> return END;\n", "A"),
        ("%{\n#define yyterminate() return END\n%}\n%%\na return A;\n. ;\n", "A END"),
        ("%{\n#define yyterminate() return END\n%}\n%%\na return A;\n. ;\n<<EOF>> yyterminate();\n", "A END"),
    ] {
        sandbox.write("scan.l", file);
        sandbox.lexgen("import scan.l -o scan.lex", "").fails(0, &["no action is left to port"]);
        let lines = sandbox.lexgen("run scan.lex --format json", "a#x").json_lines();
        assert_eq!(Vec::from_iter(lines.iter().filter_map(|line| line["token"].as_str())).join(" "), expected, "{file}");
    }
}

#[test]
fn c_that_can_change_scanning_is_named_at_its_new_line() {
    for (file, name, line) in [
        ("%x S\n%{\n\n#define YY_USER_INIT BEGIN(S);\n%}\n%%\na ;\n", "YY_USER_INIT", "#define YY_USER_INIT"),
        ("%x S\n%%\n  BEGIN(S);\na ;\n", "before the first rule", "BEGIN(S)"),
        (
            "%{\n/* BEGIN\n*/\n# define YY_USER_ACTION \\\n f();\n%}\n%%\na ;\n",
            "YY_USER_ACTION",
            "YY_USER_ACTION",
        ),
        ("%top{\n#define YY_BREAK\n}\n%%\na ;\n", "YY_BREAK", "YY_BREAK"),
        ("%{\n#define YY_INPUT(a, b, c) f()\n%}\n%%\na ;\n", "YY_INPUT", "YY_INPUT"),
        ("%%\n\\n line++;\n%%\n\nint yywrap(void)\n{ return next(); }\n", "yywrap", "yywrap"),
        (
            "%%\na ;\n%%\nint yywrap() { return 1; }\nvoid f() {\n yypop_buffer_state(); }\n",
            "yypop_buffer_state",
            "yypop_buffer_state",
        ),
    ] {
        let Imported { text, hazards, .. } = imported(file);
        assert!(hazards.len() == 1 && hazards[0].text.contains(name), "{file}");
        assert!(
            text.lines().nth(hazards[0].new - 1).unwrap().contains(line)
                && file.lines().nth(hazards[0].old - 1).unwrap().contains(line),
            "{text}"
        );
        let done = Sandbox::with(&[("scan.l", file)])
            .lexgen("import scan.l -o scan.lex", "")
            .fails(0, &[name, &format!("scan.lex:{}", hazards[0].new)]);
        assert!(!done.err.contains("no action is left"));
    }
}

#[test]
fn macros_that_never_end_leave_a_todo() {
    let doubling: String = (1..40).map(|level| format!("#define M{level} M{0} M{0}\n", level - 1)).collect();
    let nested = format!("{}return A;{}", "{".repeat(5000), "}".repeat(5000));
    for action in ["M20", "SELF", &nested] {
        assert_eq!(
            imported(&format!(
                "%{{\n#define SELF SELF; BEGIN(0)\n#define M0 BEGIN(0);\n{doubling}%}}\n%%\na {action}\n"
            ))
            .to_port
            .len(),
            1
        );
    }
}

#[test]
fn the_reader_follows_flex() {
    let sandbox = Sandbox::empty();
    for (file, flags, input, expected) in [
        ("D a|b\nE {D}\n%%\nx/y{E} f();\n", "", "xb", Some(1)),
        ("%%\n\x0ca f();\n", "", "\x0ca", Some(2)),
        ("D \x0ca\x0c\n%%\n{D} f();\n", "", "\x0ca\x0c", Some(3)),
        ("D ^a /* c */\n%%\n{D} f();\n", "", "a", Some(1)),
        ("%%\na %{ /* %} */\n f(); %}\n", "", "a", Some(1)),
        ("%%\nif f();\n", " -i", "IF", Some(2)),
        ("%%\nif f();\n", "", "IF", None),
    ] {
        sandbox.write("scan.l", file);
        sandbox.lexgen(&format!("import scan.l -o scan.lex{flags}"), "").ok();
        for spec in [format!("scan.l{flags}"), "scan.lex".to_owned()] {
            let (rule, span) = sandbox.lexgen(&format!("run {spec} --format json"), input).tokens().remove(0);
            assert_eq!(rule.map(|_| span.end), expected, "{file}");
        }
    }
    sandbox.lexgen("check scan.lex -i", "").fails(2, &["%option caseless"]);
}

/// Rules whose actions are all of the kinds that are translated.
fn random_file(dice: &mut Dice<'_>) -> String {
    let mut file = dice.pick(&["", "%{\n#define yyterminate() return END\n%}\n"]).to_owned();
    file += "%option noyywrap stack\n%x X\n%s S\n%{\n#define GIVE(name) do { return name; } while (0)\n#define ENTER BEGIN(X)\nint line_count = 1;\n%}\n%%\n";
    for _ in 0..3 + dice.roll(7) {
        let (pattern, actions): (_, &[&str]) = match dice.roll(6) {
            0 => (
                dice.pick(&["[0-9]{1,5}", "-?[0-9]{1,2}"]),
                &["yylval.n = atoi(yytext); return NUM;", "yylval.n = 7; return NUM;"],
            ),
            1 => (
                dice.pick(&["[a-c]+", "ab?"]),
                &["yylval.s = strdup(yytext); return WORD;", "yylval.s = \"w\"; GIVE(WORD);"],
            ),
            2 => (
                dice.pick(&["[a+-]", "\"+\"", "[bc]a*"]),
                &["return yytext[0];", "return '+';", "return *yytext;"],
            ),
            3 => (
                dice.pick(&["ab+", "c[0-9]", "--"]),
                &[
                    "yyless(1); return A;",
                    "yyless(yyleng - 1); yylval.s = strdup(yytext); return WORD;",
                    "yyless(1);",
                ],
            ),
            4 => ("\\n", &["line_count++;", "++line_count; return B;"]),
            _ => (dice.pick(&["a", "b+", "c/a", "[ a]", "\" \""]), &["", "return A;", "GIVE(B);", "break;"]),
        };
        let change = dice.pick(&[
            "",
            "",
            "",
            "BEGIN(S);",
            "ENTER;",
            "BEGIN 0;",
            "yy_push_state(X);",
            "BEGIN(X); BEGIN(INITIAL);",
        ]);
        file += &format!(
            "{}{pattern} {{ {change} {} }}\n",
            dice.pick(&["", "", "<*>", "<X>", "<S>"]),
            dice.pick(actions)
        );
    }
    file + "<*>.|\\n ;\n"
        + dice.pick(&["", "<X><<EOF>> BEGIN(INITIAL);\n", "<X,S><<EOF>> { BEGIN(INITIAL); return A; }\n"])
        + dice.pick(&["", "<INITIAL><<EOF>> return END;\n"])
}

#[test]
#[ignore = "needs flex and a C compiler; `.ci/run` runs it"]
fn compiled_imports_give_flexs_tokens_and_values() {
    const HEAD: &str = "%{\nenum { A = 300, B, NUM, WORD, END };\nstruct { int n; char *s; } yylval;\n%}\n";
    const MAIN: &str = r#"%%
        int main(void) {
            for (int t; (t = yylex());) {
                if (t == NUM) printf("NUM(%d)\n", yylval.n);
                else if (t == WORD) printf("WORD(%s)\n", yylval.s);
                else if (t < A) printf("Char(%d)\n", t);
                else puts(t == A ? "A" : t == B ? "B" : "END");
                if (t == END) break;
            }
        }"#;
    let (sandbox, mut expected, mut main) = (Sandbox::empty(), Vec::new(), String::new());
    for (number, bytes) in seeds(25).enumerate() {
        let dice = &mut Dice(&bytes);
        let file = format!("{HEAD}{}{MAIN}", random_file(dice));
        let (input, _context): (String, _) = (
            (0..300).map(|_| dice.pick(&["a", "a", "b", "c", "1", "0", "-", "+", " ", "\n"])).collect(),
            Context(file.clone()),
        );
        sandbox.write("scan.l", &file);
        sandbox.run("flex", &["scan.l"], "").ok();
        sandbox.run("cc", &["-w", "lex.yy.c", "-o", "scan"], "").ok();
        expected.push((sandbox.run(sandbox.path("scan"), &[], &input).ok(), file));
        sandbox.lexgen("import scan.l -o scan.lex", "").fails(0, &["no action is left to port"]);
        sandbox.lexgen(&format!("generate scan.lex -o scan{number}.rs"), "").ok();
        main += &format!("#[path = \"scan{number}.rs\"] mod scan{number};\nscan{number}::Token::lexer(b{input:?}).for_each(|item| println!(\"{{:?}}\", item.unwrap()));\nprintln!(\"=\");\n");
    }
    sandbox.write("main.rs", format!("fn main() {{\n{main}}}"));
    sandbox.run("rustc", &["main.rs", "--edition=2021", "-Dwarnings"], "").ok();
    let line = |line: &str| match line.strip_prefix("WORD(") {
        Some(bytes) => format!(
            "WORD({})\n",
            String::from_utf8(serde_json::from_str(bytes.trim_end_matches(')')).unwrap()).unwrap()
        ),
        None => line.replace("Plus", "Char(43)") + "\n",
    };
    let output = sandbox.run(sandbox.path("main"), &[], "").ok();
    for (found, (tokens, file)) in output.split("=\n").zip(expected) {
        assert_eq!(String::from_iter(found.lines().map(line)), tokens, "{file}");
    }
}

#[test]
fn what_is_not_understood_is_left_to_port() {
    for (code, rules, expected) in [
        ("", "a { BEGIN(S); f(YY_START); }", "%% a { todo!() }"),
        ("extern int lineno;", "\\n lineno++;", "%% \\n { todo!() }"),
        ("", "a yymore();", "a => more <<EOF>> => skip"),
        ("", "<S><<EOF>> return -1;", "<S><<EOF>> { todo!() }"),
        (
            "#define NL (lineno++, EOL)\n#define ID lookup()\n#define OK (256 + 1)",
            "a return NL;\nb return ID;\nc return OK;",
            "a => EOL { lex.extras.lineno += 1; } b { todo!() } c => OK",
        ),
        (
            "enum { ZERO, ONE };\n#define STOP 0\n#define BAD (-1)",
            "a return ZERO;\nb return STOP;\nc return BAD;\nd return ONE;",
            "a { todo!() } b { todo!() } c { todo!() } d => ONE",
        ),
        ("#define ALIAS A\n#define PLUS '+'", "a return ALIAS;\nb return PLUS;", "a => A b => Plus"),
        (
            "#define atoi(text) strtol(text, 0, 8)",
            "[0-9]+ { yylval.n = atoi(yytext); return N; }",
            "=> N { todo!() }",
        ),
        (
            "char *xstrdup(char *text) { return lower(text); }",
            "a { yylval.s = xstrdup(yytext); return N; }",
            "=> N { todo!() }",
        ),
        ("char *line;\nunsigned char lines;", "a line++;\nb lines++;", "a { todo!() } b { todo!() }"),
        ("", "  int line = 0;\na line++;", "a { todo!() }"),
        (
            "",
            "^b return B;\na\\n { yyless(1); }\nab { yyless(1); }",
            "a\\n { todo!() } ab => skip { lex.less(1); }",
        ),
        (
            "",
            "a return P::make_X(alloc);\nb return P::current;\nc return S;",
            "a => X { todo!() } b { todo!() } c { todo!() }",
        ),
        ("", "a return '\\e';", "a { todo!() }"),
        ("extern Kind lastKind;", "a return lastKind;", "%% a { todo!() }"),
        ("/*\n#define KW(t) return B\n*/", "a KW(A);", "%% a { todo!() }"),
        ("", "a return P::make_OPEN(block_depth);", "a => OPEN { todo!() }"),
        ("int line;\nvoid f(void) { st.line = 7; }", "\\n line++;", "Extras { line: 0 }"),
        (
            "",
            "a { yylval.op = 1; return A; }\nb { yylval.num = 1; return A; }",
            "a => A { todo!() } b => A { todo!() }",
        ),
        ("", "a yymore();\nb return yytext[0];", "b => Char(u8) { lex.slice()[0] }"),
        ("", "ab { yylval = yytext; yyless(1); return A; }", "ab => A { todo!() }"),
    ] {
        let text = bare(&format!("%x S\n%{{\n{code}\n%}}\n%%\n{rules}\n"));
        assert!(text.contains(expected), "{rules}: {text}");
    }
    for entry in ["%{\nBEGIN(S);\n%}", "  n = 0;"] {
        let found = imported(&format!("%x S\n%%\n{entry}\na return A;\n"));
        assert!(
            found.hazards[0].text.contains("before the first rule")
                && found.text.contains(entry.lines().nth(1).unwrap_or(entry))
        );
    }
}

#[test]
fn an_outline_survives_what_cannot_change_it() {
    for (code, rules, expected) in [
        (
            "int chars, words = 2;",
            "[a-z]+ { chars += yyleng; ++words; }",
            "=> skip { lex.extras.chars += lex.slice().len(); lex.extras.words += 1; }",
        ),
        ("", "a return last = A;\nb { last = B; return last; }", "a => A { todo!() } b => B { todo!() }"),
        ("int seen(int at, int t) { last = t; return t; }", "a return seen(1, A);", "a => A { todo!() }"),
        ("int other(int t) { t++; return t; }", "a return other(A);", "a { todo!() }"),
        (
            "#ifdef D\n#define R(t) { f(); return t; }\n#else\n#define R(t) return t\n#endif",
            "a R(A);",
            "a => A { todo!() }",
        ),
        (
            "#ifdef D\n#define R return A\n#else\n#define R return B\n#endif",
            "a R;",
            "%token A B %x S %% a { todo!() }",
        ),
        ("", "a {\n#ifdef D\n f();\n#endif\n return A; }", "a => A { todo!() }"),
        ("", "a {\n#ifdef D\n return B;\n#endif\n return A; }", "%% a { todo!() }"),
        ("", "a { if (x) return A; if (!f()) yyterminate(); return A; }", "a => A { todo!() }"),
        ("", "a do { f(); return A; } ONCE;", "a => A { todo!() }"),
    ] {
        let text = bare(&format!("%x S\n%{{\n{code}\n%}}\n%%\n{rules}\n"));
        assert!(text.contains(expected), "{rules}: {text}");
    }
}

#[test]
fn what_is_taken_for_granted_gets_a_word() {
    for (file, word) in [
        ("%%\n\\n lineno++;\n", "warning: scan.l:2: `lineno` starts at 0"),
        (
            "%{\nint n = 1;\n%}\n%%\na n++;\n%%\nint main() { n = 5; }",
            "`n` starts at 1 here, but other code may set it",
        ),
        ("%option yylineno\n%%\na ;\n", "line_column"),
        ("%%\na return curToken;\n", "`curToken`"),
        ("%%\na+/a+b ;\n", "can overlap"),
        ("%{\n#define YY_NULL 7\n%}\n%%\na ;\n", "`YY_NULL` is a part of flex's scanner"),
        ("%{\n#define yywrap() (more() ? 0 : 1)\n%}\n%%\na ;\n", "`yywrap` may go on"),
        (
            "%x S\n%{\n#define GO BEGIN(S)\n%}\n%%\na ;\n%%\nvoid f() { GO; }",
            "`GO` is used outside an action",
        ),
        ("%%\na ;\n%%\nvoid f() { yy_start = 3; }", "`yy_start`"),
        ("%%\n  int x = n++;\na ;\n", "before the first rule"),
        ("%%\na ;\n%{\n#if 0\n%}\nb ;\n%{\n#endif\n%}\n", "`#if` among the rules"),
    ] {
        let done =
            Sandbox::with(&[("scan.l", file)]).lexgen("import scan.l -o scan.lex", "").fails(0, &[word]);
        assert!(!done.err.contains("no action is left"), "{file}");
    }
}

#[test]
fn c_that_is_never_closed_is_read_once() {
    for piece in ["( ", "enum { ", "const int x = ", "int a , ", "int f ( int a ) { return a "] {
        assert!(imported(&format!("%%\na return A;\n%%\n{}", format!("{piece}\n").repeat(30_000)))
            .to_port
            .is_empty());
    }
}
