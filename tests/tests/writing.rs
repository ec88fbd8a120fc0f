//! What makes a spec easy to write: look-behind, flags, classes, includes, messages, and a driver to share.

use lexgen_tests::sandbox::Sandbox;

/// The token of each item, or `-` for an error.
fn scan(spec: &str, input: impl AsRef<[u8]>) -> String {
    let done = Sandbox::with(&[("a.lex", spec)]).lexgen("run a.lex --format json", input);
    assert!(!done.err.contains("warning") && !done.err.contains("error["), "{}", done.err);
    Vec::from_iter(done.json_lines().iter().map(|line| line["token"].as_str().unwrap_or("-"))).join(" ")
}

fn check(spec: &str) -> String {
    Sandbox::empty().lexgen("check -", spec).err
}

const BEHIND: &str = "%%\n[0-9]+ => N\n(?<![0-9])if => If\n(?<=\\p{Greek})[a-z] => After\n[a-zα] => L\n";

#[test]
fn look_behind_is_judged_from_the_text() {
    assert_eq!(scan(BEHIND, "if1ififαa"), "If N L L If L After");
    assert_eq!(scan("%option bytes\n%%\n(?<=[\\x80-\\xff])a => High\n.|\\n => B", b"a\xffa"), "B B High");
    assert!(check("%%\na(?<=a)b => X").contains("stands only where a match starts"));
    assert!(check("%%\n(?<=ab)c => X").contains("one character"));
}

#[test]
fn the_tools_show_look_behind() {
    let other = BEHIND.replace("(?<![0-9])", "(?<![0-8])");
    let sandbox = Sandbox::with(&[
        ("a.lex", BEHIND),
        ("b.lex", &other),
        ("c.lex", &BEHIND.replace("(?<![0-9])if", "((?<=[^0-9])|(?<!(?s:.)))if")),
    ]);
    for format in ["snapshot", "tables"] {
        let text = sandbox.lexgen(&format!("{format} a.lex"), "").ok();
        assert!(text.contains("mode INITIAL: after [0-9] start "), "{text}");
        assert_eq!(text, sandbox.lexgen(&format!("{format} c.lex"), "").ok());
        sandbox.write("a.txt", text);
        sandbox.lexgen("diff a.txt a.lex", "").ok();
        assert!(sandbox.lexgen("diff a.txt b.lex", "").fails(1, &[]).out.contains("\"9if\""));
    }
    assert!(sandbox.lexgen("graph a.lex --mode INITIAL", "").ok().contains("after [0-9]"));
    assert!(!sandbox.lexgen("explain a.lex --input 1if", "").out.contains("If"));
}

#[test]
fn the_flag_u_chooses_ascii_or_unicode() {
    assert_eq!(scan("%%\n(?i-u:so) => Ascii\n(?i:so) => Any\n(?-u:\\w) => W", "SOſoaé"), "Ascii Any W -");
    assert_eq!(scan("%option bytes\n%%\n(?u:\\p{Greek}.) => G\n. => B", "αéé"), "G B B");
}

#[test]
fn class_operators_take_definitions() {
    assert_eq!(scan("L [a-z]\nV a|e\n%%\n{L}{-}{V}+ => X\n[0-9]{+}{V} => Y", "bce1"), "X Y Y");
    assert!(check("W ab\n%%\n{W}{-}[a] => X").contains("this definition is none"));
}

#[test]
fn a_file_of_definitions_is_read_once_and_need_not_all_be_used() {
    let (one, both) = ("%include \"base.lex\"", "%include \"x.lex\"\n%include \"y.lex\"\n%%\n{D} => N");
    let sandbox =
        Sandbox::with(&[("base.lex", "D [0-9]\nL [a-z]"), ("x.lex", one), ("y.lex", one), ("a.lex", both)]);
    sandbox.lexgen("check a.lex --deny-warnings", "").ok();
}

#[test]
fn advice_works_when_it_is_followed() {
    for spec in ["%include lib.lex\n%%\na => A", "%%\n%include lib.lex\n"] {
        assert!(check(spec).contains("write `%include \"lib.lex\"`"));
    }
    assert!(check("%%\n([ab])x\\1 => S").contains("for the character, write `\\x01`"));
    assert_eq!(scan("%%\n([ab])x\\x01\\101[\\1] => S", "ax\x01A\x01"), "S");
    assert!(check("%%\n\\bif => If").contains("before a word write `(?<!\\w)`"));
    assert_eq!(scan("%%\n[0-9]+ => N\n(?<!\\w)if => If", "if1if"), "If N - -");
    assert!(check("%%\n\"<\"(?!\"--\") => Lt").contains("a rule of its own"));
    assert_eq!(scan("%%\n\"<\" => Lt\n\"<\"/\"--\" => Other\n- => M", "<-<--"), "Lt M Other M M");
}

#[test]
fn notes_are_counted_unless_they_are_asked_for() {
    let (sandbox, spec) = (Sandbox::empty(), "%%\na|abc => A\n");
    assert_eq!(sandbox.lexgen("check -", spec).err, "2 notes; list with `--notes`\n");
    assert!(sandbox.lexgen("check - --notes", spec).err.contains("note[backing_up]"));
    let report = sandbox.lexgen("check - --format json", "D [0-9]\n%%\na => A").json_lines().remove(0);
    let first = &report["diagnostics"][0];
    assert_eq!((&first["end_line"], &first["end_column"]), (&1.into(), &2.into()));
    assert!(first["help"].as_str().unwrap().contains("remove it"));
}

#[test]
fn a_group_around_a_unicode_name_is_small_and_is_counted() {
    let bytes = |open: &str| {
        let spec = format!("%%\n({open}\\p{{XID_Start}}\\p{{XID_Continue}}*): => L(&str)");
        Sandbox::empty().lexgen("check - --format json", spec).json_lines()[0]["table_bytes"]
            .as_u64()
            .unwrap()
    };
    assert!((5_000..40_000).contains(&(bytes("?<name>") - bytes(""))));
}

const MAIN: &str = r#"
mod driver;
mod outer;
mod inner;

fn main() {
    let mut lexer = outer::Token::lexer("xyz1.<ab");
    let mut message = || lexer.next().unwrap().unwrap_err().message();
    assert_eq!([message(), message(), message()], [Some("no x"), Some("no y"), None]);
    assert_eq!(lexer.next(), Some(Ok(outer::Token::F(None))));
    assert_eq!(lexer.next(), Some(Ok(outer::Token::Open)));
    assert_eq!(lexer.morph::<inner::Token>().next(), Some(Ok(inner::Token::Pair(7..8))));
}
"#;

#[test]
fn generated_files_share_a_driver() {
    let head = "%option runtime=\"crate::driver\"\n%%\n";
    let outer = "x => X { Err(\"no x\") }\ny { Err(\"no y\")?; }\nz => X { Err(lex.slice()) }\n[0-9]\".\" => F(Option<&str>) { None }\n\"<\" => Open";
    let inner = "a(?<b>b) => Pair(std::ops::Range<usize>)";
    let sandbox = Sandbox::with(&[
        ("outer.lex", head.to_owned() + outer),
        ("inner.lex", head.to_owned() + inner),
        ("main.rs", MAIN.to_owned()),
    ]);
    let build = || sandbox.run("rustc", &["main.rs", "--edition=2021", "-Dwarnings"], "");
    for command in
        ["generate outer.lex -o outer.rs", "generate inner.lex -o inner.rs", "runtime inner.lex -o driver.rs"]
    {
        sandbox.lexgen(command, "").ok();
    }
    build().fails(1, &["generate both again"]);
    let command = "runtime outer.lex inner.lex -o driver.rs";
    sandbox.lexgen(&format!("{command} --check"), "").fails(1, &[&format!("run `lexgen {command}`")]);
    sandbox.lexgen(command, "").ok();
    build().ok();
    sandbox.run(sandbox.path("main"), &[], "").ok();

    sandbox.write("driver.rs", sandbox.read("driver.rs").replace("again_", "again_0"));
    build().fails(1, &["generate_both_files_again"]);
}
