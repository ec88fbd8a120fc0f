//! The commands, end to end.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use lexgen_tests::sandbox::{checkout, Done, Sandbox, LEXGEN};
use serde_json::json;

const SPEC: &str = "%x S\n%%\n[ \\r\\n]+ => skip\nif => If\n[a-zé]+ => Word(&str)\n\"<\" => Lt\n\"<<=\" => Shift\n\\\" => begin(S)\n<S>[^\"]+ { }\n<S>\\\" => begin(INITIAL)\n<<EOF>> => End\n";

fn sandbox() -> Sandbox {
    Sandbox::with(&[("a.lex", SPEC)])
}

#[test]
fn run_lists_tokens_for_people() {
    let done = sandbox().lexgen("run a.lex", "if é\n\"\x1b\t\" x?y").fails(1, &[]);
    insta::assert_snapshot!(format!("{}---\n{}", done.out, done.err));
}

#[test]
fn run_lists_tokens_for_programs() {
    let sandbox = sandbox();
    let line = r#"{"rule":3,"token":"Word","start":4,"end":7,"line":2,"column":1,"text":"aé"}"#;
    assert_eq!(sandbox.lexgen("run a.lex --format json", "if \naé").ok().lines().nth(1), Some(line));
    let fields = |done: Done| {
        done.json_lines()
            .iter()
            .map(|each| json!([each["rule"], each["token"], each["text"]]))
            .collect::<Vec<_>>()
    };
    sandbox.write("input", "\\\"?");
    assert_eq!(
        json!(fields(sandbox.lexgen("run a.lex input --all --mode S --format json", ""))),
        json!([[7, null, "\\"], [8, null, "\""], [null, null, "?"], [0, "End", ""]])
    );
    sandbox.lexgen("run a.lex --max-token-len 3", "a long").fails(1, &["at byte 2", "--max-token-len"]);
}

#[test]
fn run_answers_a_prompt_and_ends_quietly_on_a_closed_pipe() {
    let sandbox = sandbox();
    let mut command = sandbox.command(&*LEXGEN, &["run", "a.lex"]);
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    input.write_all(b"if\n").unwrap();
    assert!(BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap().contains("If"));
    while input.write_all(b"more words ").is_ok() {}
    assert_eq!(
        Done::from(child.wait_with_output().unwrap()),
        Done { status: 0, out: String::new(), err: String::new() }
    );
}

#[test]
#[cfg(target_os = "linux")]
fn run_keeps_little_of_a_long_input() {
    let sandbox = Sandbox::with(&[("a.lex", "%%\n\\n[^\\n;]* => skip\n")]);
    let mut child = sandbox.command(&*LEXGEN, &["run", "a.lex"]).stdin(Stdio::piped()).spawn().unwrap();
    let (mut input, line) = (child.stdin.take().unwrap(), format!("\n{}", "x".repeat(9999)));
    (0..4000).for_each(|_| input.write_all(line.as_bytes()).unwrap());
    let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    let kilobytes: usize =
        status.split_once("VmHWM:").unwrap().1.split_whitespace().next().unwrap().parse().unwrap();
    drop(input);
    assert!(child.wait().unwrap().success() && kilobytes < 25_000, "{kilobytes} kB");
}

#[test]
#[ignore = "needs util-linux's `script`; `.ci/run` runs it"]
fn a_terminal_gets_colour_and_progress() {
    let sandbox = Sandbox::with(&[
        ("a.lex", SPEC.to_owned()),
        ("short", "if".to_owned()),
        ("long", (" ".repeat(9999) + "x").repeat(500)),
    ]);
    let on_terminal = |before: &str, arguments: &str| {
        let line =
            format!("env -u NO_COLOR -u CLICOLOR TERM=xterm {before} {} {arguments}", LEXGEN.display());
        sandbox.run("script", &["-qec", &line, "/dev/null"], "").ok()
    };
    assert!(on_terminal("", "run a.lex short").contains("\x1b[36mIf"));
    assert!(!on_terminal("NO_COLOR=1", "run a.lex short").contains('\x1b'));
    assert!(on_terminal("", "run a.lex long > tokens").contains("scanned 4 MB (8"));
    assert!(!sandbox.read("tokens").contains('\x1b'));
}

#[test]
fn check_reports_sizes_and_notes() {
    let sandbox = Sandbox::with(&[
        ("a.lex", SPEC),
        ("classic.lex", "%%\n(a|b)*abb => T"),
        ("warns.lex", "%%\na* => A"),
        ("bad.lex", "%%\n\né( => A"),
    ]);
    let done = sandbox.lexgen("check a.lex --deny-warnings --notes", "");
    assert!(done
        .fails(
            0,
            &["no rule matches \"0\"", "`\"<<=\"` makes the scanner back up when it fails after \"<<\""]
        )
        .out
        .contains("8 rules, 2 modes"));
    let report = &sandbox.lexgen("check classic.lex --format json", "").json_lines()[0];
    assert_eq!(
        ["rules", "modes", "nfa_states", "dfa_states", "min_states"].map(|key| report[key].as_u64().unwrap()),
        [1, 1, 11, 5, 4]
    );
    assert!(report["table_bytes"].as_u64().unwrap() > 0);
    sandbox.lexgen("check warns.lex", "").fails(0, &["warning[empty_match]"]);
    sandbox.lexgen("check warns.lex --deny-warnings", "").fails(1, &[]);
    let report = &sandbox.lexgen("check bad.lex --format json", "").fails(1, &[]).json_lines()[0];
    assert_eq!(
        report["diagnostics"],
        json!([{"level": "error", "code": "pattern", "message": "expected a pattern here", "line": 3, "column": 3,
            "end_line": 3, "end_column": 4, "help": "write `\"\"` for the empty string, and quote `/` or `|` to match it"}])
    );
}

#[test]
fn check_finds_unmatched_input_beyond_ascii() {
    let sandbox = Sandbox::with(&[("gap.lex", "%%\n[^€] => A"), ("full.lex", "%%\n.|\\n => A")]);
    sandbox.lexgen("check gap.lex --notes", "").fails(0, &["no rule matches \"€\""]);
    assert_eq!(sandbox.lexgen("check full.lex", "").err, "");
}

#[test]
fn wrong_usage_and_unreadable_files_exit_with_2() {
    let sandbox = Sandbox::with(&[("a.lex", SPEC), ("a.l", "%%\na ;")]);
    for (arguments, cause) in [
        ("check missing.lex", "cannot read `missing.lex`"),
        ("run a.lex missing", "cannot read `missing`"),
        ("run a.lex .", "cannot read `.`"),
        ("run a.lex --mode Nope", "has no mode `Nope`"),
        ("graph a.lex --rule Wrod", "did you mean `Word`"),
        ("generate a.lex -o missing/a.rs", "cannot write"),
        ("generate a.lex --check", "--output"),
        ("generate a.l", "lexgen import"),
        ("tables a.lex --regex a", "cannot be used with"),
    ] {
        sandbox.lexgen(arguments, "").fails(2, &[cause]);
    }
}

#[test]
fn tables_takes_a_pattern_or_a_spec() {
    let sandbox = sandbox();
    assert_eq!(sandbox.lexgen("tables a.lex", "").ok(), lexgen_core::compile(SPEC).unwrap().tables());
    let tables = |pattern: &str| sandbox.run(&*LEXGEN, &["tables", "--regex", pattern], "");
    assert_eq!(tables("<a => b").ok(), tables("\"<a => b\"").ok());
    tables("a(").fails(1, &["--regex"]);
}

#[test]
fn explain_shows_the_classic_example() {
    insta::assert_snapshot!(sandbox().lexgen("explain --regex (a|b)*abb", "").ok());
}

#[test]
fn explain_says_why_each_token_won() {
    insta::assert_snapshot!(sandbox().lexgen("explain a.lex --input iff\nif<<?", "").fails(1, &[]).out);
}

#[test]
fn graph_draws_each_stage_in_each_format() {
    let sandbox = sandbox();
    for (stage, states) in [("nfa", 11), ("dfa", 5), ("min", 4)] {
        let draw = |format: &str| {
            sandbox.lexgen(&format!("graph --regex (a|b)*abb --stage {stage} --format {format}"), "").ok()
        };
        assert_eq!(
            draw("dot").lines().filter(|line| line.contains("[label=") && !line.contains("->")).count(),
            states
        );
        assert_eq!(draw("mermaid").matches("((\"").count(), states);
        assert_eq!(draw("svg").matches("<ellipse").count(), states + 1);
    }
}

#[test]
fn graph_keeps_users_text_as_text() {
    let sandbox = sandbox();
    let draw =
        |format: &str| sandbox.lexgen(&format!(r#"graph --regex ["&<\\]x --format {format}"#), "").ok();
    assert!(draw("dot").contains(r#"label="[\"&amp;<\\\\]""#));
    assert!(draw("mermaid").contains("#91;#34;#38;#60;#92;#92;#93;"));
    assert!(roxmltree::Document::parse(&draw("svg"))
        .unwrap()
        .descendants()
        .any(|node| node.text() == Some(r#"["&<\\]"#)));
}

#[test]
fn graph_narrows_or_says_to() {
    let sandbox = Sandbox::with(&[("a.lex", SPEC), ("c.lex", include_str!("../../examples/specs/c.lex"))]);
    sandbox.lexgen("graph c.lex", "").fails(2, &["too many to read", "--rule"]);
    let float = sandbox.lexgen("graph c.lex --rule Float", "").ok();
    assert!(float.contains("Float") && !float.contains("Ident"));
    let whole = sandbox.lexgen("graph a.lex", "").ok();
    assert!(whole.contains("\"INITIAL\"") && whole.contains("\"S\""));
    assert!(!sandbox.lexgen("graph a.lex --mode S", "").ok().contains("Word"));
}

#[test]
fn graph_shows_characters_rather_than_their_bytes() {
    let sandbox = Sandbox::with(&[("a.lex", "%%\n[éü] => Few\n\\p{Greek} => Many\n\"'\"[^'] => All\n")]);
    let picture = sandbox.lexgen("graph a.lex", "").ok();
    assert!(["\"é ü\"", " non-ASCII\"", "\"[^']\""].iter().all(|label| picture.contains(label)), "{picture}");
    assert_eq!(picture.matches("->").count(), 5);
}

#[test]
fn svg_has_the_initial_mode_first_and_the_end_of_input() {
    let picture = sandbox()
        .lexgen(&format!("graph {} --format svg", checkout("examples/specs/interpolation.lex")), "")
        .ok();
    let picture = roxmltree::Document::parse(&picture).unwrap();
    let height = |text: &str| {
        picture
            .descendants()
            .find(|node| node.text() == Some(text))
            .unwrap()
            .attribute("y")
            .unwrap()
            .parse::<f64>()
            .unwrap()
    };
    assert!(["STRING", "COMMENT", "STRING <<EOF>>"].iter().all(|other| height("INITIAL") < height(other)));
}

#[test]
fn the_readmes_picture_is_current() {
    let picture = sandbox()
        .lexgen(&format!("graph {} --rule Number --format svg", checkout("examples/specs/json.lex")), "")
        .ok();
    assert!(
        picture == include_str!("../../docs/number.svg").replace("\r\n", "\n"),
        "run the command under the picture in the README"
    );
}

fn diff(old: &str, new: &str) -> Done {
    Sandbox::with(&[("old.lex", old), ("new.lex", new)]).lexgen("diff old.lex new.lex", "")
}

#[test]
fn diff_proves_likeness() {
    let report = diff("%%\n(a|b)*abb => T { 1 }", "%%\n(a*b*)*ab{2} => T { 2 }").ok();
    assert!(report.contains("No difference") && report.contains("Code is not compared"));
}

#[test]
fn diff_finds_a_shortest_input() {
    insta::assert_snapshot!(
        diff("%%\nif => If\n[a-z]+ => Word", "%%\nif|in => If\n[a-z]+ => Word").fails(1, &[]).out
    );
    for (old, new, expected) in [
        ("%%\na+ => A", "%%\na{1,3} => A", "\"aaaa\""),
        ("%%\na => A, pop", "%%\na => A", "\"a\""),
        ("%%\na/b => A", "%%\nab => A", "\"ab\""),
        ("%%\n^a => A", "%%\na => A", "\"aa\""),
        ("%%\na$ => A", "%%\na/\\n => A", "\"a\""),
        ("%%\na => A\n<<EOF>> => E", "%%\na => A", "input \"\""),
        ("%%\na => A", "%option bytes\n%%\na => A", "\"é\""),
        ("%x M\n%%\n<M>a => A", "%x M\n%%\n<M>a => B", "in mode M"),
        ("%x M\n%%\na => A", "%%\na => A", "only old.lex has mode M"),
        ("%%\na/b => A\na => A", "%%\na => A", "not proven alike"),
    ] {
        let report = diff(old, new).fails(1, &[]).out;
        assert!(report.contains(expected), "{report}");
    }
}

#[test]
fn every_command_has_an_example_and_completions() {
    let sandbox = Sandbox::empty();
    let completions = sandbox.lexgen("completions bash", "").ok();
    for command in ["generate", "run", "check", "tables", "graph", "explain", "diff", "import", "completions"]
    {
        let help = sandbox.lexgen(&format!("{command} --help"), "").ok();
        assert!(
            help.split_once("Example").unwrap().1.contains(&format!("lexgen {command} "))
                && completions.contains(command)
        );
    }
}
