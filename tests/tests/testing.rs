//! What helps to test a lexer: `samples`, `run --coverage`, `Compiled::scan`, and a `diff` that can be believed.

use lexgen_core::interpret::Program;
use lexgen_core::samples::Sampler;
use lexgen_core::source::Dialect;
use lexgen_tests::paths::unit;
use lexgen_tests::random::{self, seeds, Dice};
use lexgen_tests::sandbox::Sandbox;
use serde_json::json;

const SPEC: &str = "%x S\n%%\nif => If\n[a-z_][a-z0-9]* => Name\nfi => Never\n\\\" => more, begin(S)\n<S>[^\"]*\\\" => Text, begin(INITIAL)\n\" \" => skip\n";

#[test]
fn samples_are_short_varied_and_readable() {
    let sandbox = Sandbox::with(&[("a.lex", SPEC)]);
    let done = sandbox
        .lexgen("samples a.lex --format json -n 3", "")
        .fails(0, &["rule 3, `fi` on line 5, has no sample"]);
    let of = |rule: usize| {
        Vec::from_iter(
            done.json_lines()
                .into_iter()
                .filter(|line| line["rule"] == rule)
                .map(|line| line["text"].clone()),
        )
    };
    assert_eq!((of(1), of(2), of(3)), (vec![json!("if")], vec![json!("a"), json!("_"), json!("a0")], vec![]));
    let line = &sandbox.lexgen("samples a.lex --format json --rule Text -n 1", "").json_lines()[..];
    assert_eq!(line, [json!({ "rule": 5, "token": "Text", "mode": "S", "text": "\"" })]);
}

#[test]
fn each_sample_is_won_by_its_rule_and_each_winner_has_one() {
    for bytes in seeds(60) {
        let dice = &mut Dice(&bytes);
        let spec = random::spec(dice).replace("more", "skip");
        let unit = unit(spec.as_bytes(), Dialect::Lex);
        let (sampler, program) = (
            Sampler::new(unit.grammar(), &unit.automata),
            Program::new(unit.grammar(), &unit.automata, true),
        );
        let first = |mode: usize, text: &[u8]| {
            let mut lexer = program.lexer(text);
            lexer.begin(mode);
            lexer.next()?.ok().map(|found| found.0).filter(|&rule| rule < unit.grammar().rules.len())
        };
        for rule in 0..unit.grammar().rules.len() {
            sampler.samples(rule, 2).iter().for_each(|sample| {
                assert_eq!(first(sample.mode, &sample.text), Some(rule), "{spec}{sample:?}")
            });
        }
        if let Some(rule) = first(0, random::input(dice, 8).trim_start_matches('\u{feff}').as_bytes()) {
            assert_ne!(sampler.samples(rule, 2), [], "rule {rule} of {spec}");
        }
    }
}

#[test]
fn coverage_counts_over_all_inputs() {
    let sandbox = Sandbox::with(&[
        ("a.lex", SPEC),
        ("b.lex", &SPEC.replace("fi => Never\n", "")),
        ("1", "if a b"),
        ("2", "\"x\""),
    ]);
    let lines = sandbox.lexgen("run a.lex 1 2 --coverage --format json", "").fails(1, &[]).json_lines();
    assert_eq!(Vec::from_iter(lines.iter().map(|line| line["count"].clone())), [1, 2, 0, 1, 1, 2]);
    assert_eq!(lines[1], json!({ "rule": 2, "line": 4, "token": "Name", "count": 2 }));
    assert!(sandbox
        .lexgen("run a.lex 1 2 --coverage", "")
        .out
        .ends_with("1 rule never won:\n  rule 3, line 5: fi\n"));
    sandbox.lexgen("run b.lex 1 2 --coverage", "").ok();
    sandbox.lexgen("run b.lex 1 2", "").fails(2, &["--coverage"]);
}

#[test]
fn a_compiled_spec_scans_as_run_does() {
    let (spec, text) = (format!("{SPEC}<<EOF>> => End"), "if é \"a b\"x");
    let listed = Sandbox::with(&[("a.lex", &spec)]).lexgen("run a.lex --format json", text).json_lines();
    let items =
        std::thread::spawn(move || lexgen_core::compile(&spec).unwrap().scan(text).collect::<Vec<_>>())
            .join()
            .unwrap();
    assert_eq!(
        Vec::from_iter(items.iter().map(|item| json!([
            item.rule(),
            item.token(),
            item.span().start,
            item.span().end
        ]))),
        Vec::from_iter(listed.iter().map(|line| json!([
            line["rule"],
            line["token"],
            line["start"],
            line["end"]
        ])))
    );
}

#[test]
fn run_says_once_that_it_passed_over_a_block_that_steers() {
    let sandbox = Sandbox::with(&[("a.lex", "%%\nab => A { lex.less(1) }\nc => C { lex.extras = () }")]);
    assert_eq!(
        sandbox
            .lexgen("run a.lex", "abab")
            .err
            .matches("the block of rule 1, on line 2, was not run")
            .count(),
        1
    );
    assert_eq!(sandbox.lexgen("run a.lex", "c").err, "");
}

#[test]
fn diff_sees_through_the_numbers_of_code() {
    let old = "%%\nbb { f(); }\n<<EOF>> { g(); }\n";
    let sandbox = Sandbox::with(&[("a.lex", old), ("b.lex", &format!("{old}c {{ h(); }}"))]);
    sandbox.write("a.snap", sandbox.lexgen("snapshot a.lex", "").ok());
    for old in ["a.lex", "a.snap"] {
        assert!(sandbox
            .lexgen(&format!("diff {old} b.lex"), "")
            .fails(1, &[])
            .out
            .contains("on the input \"c\""));
    }
}

#[test]
fn diff_shows_each_kind_of_difference_once() {
    let old = "%%\n[a-z]+ => Word\n[0-9]+ => Int\n";
    let sandbox = Sandbox::with(&[
        ("a.lex", old),
        ("b.lex", &old.replace("%%", "%%\nwhile|until => Loop\n00+ => Zeros")),
    ]);
    let out = sandbox.lexgen("diff a.lex b.lex", "").fails(1, &[]).out;
    assert_eq!(
        Vec::from_iter(out.lines().filter_map(|line| Some(line.split_once("on the input ")?.1))),
        ["\"00\"", "\"until\""]
    );
}

#[test]
fn diff_compares_groups_by_what_they_capture() {
    let spec = |pattern: &str| format!("%%\n{pattern} => N(u8)");
    let files =
        [("a.lex", "(?<n>[0-9]+)px"), ("b.lex", "(?<n>[0-9]+)(px|rem)"), ("c.lex", "(?<n>[0-9])[0-9]*px")];
    let sandbox = Sandbox::with(&files.map(|(name, pattern)| (name, spec(pattern))));
    assert!(sandbox.lexgen("diff a.lex b.lex", "").fails(1, &[]).out.contains("on the input \"0rem\""));
    assert!(sandbox.lexgen("diff a.lex c.lex", "").fails(1, &[]).out.contains("on the input \"00px\""));
}

#[test]
fn diff_checks_a_port_as_far_as_it_understands_it() {
    let sandbox = Sandbox::with(&[
        ("a.l", "%%\na return A;\n"),
        ("b.l", "%%\na { f(); return A; }\n"),
        ("c.lex", "%option bytes\n%%\na => B"),
    ]);
    sandbox.lexgen("import a.l -o a.lex", "").ok();
    sandbox.lexgen("import b.l -o b.lex", "").ok();
    sandbox.lexgen("diff a.l a.lex", "").ok();
    sandbox.lexgen("diff a.l c.lex", "").fails(1, &[]);
    sandbox.lexgen("diff a.lex b.l", "").fails(0, &["b.l:2: the action of `a` is not understood"]);
    sandbox.lexgen("diff b.lex b.lex", "").fails(0, &["cannot tell"]);
}

#[test]
fn a_damaged_snapshot_is_one_error() {
    let sandbox = Sandbox::with(&[("a.lex", "%%\n[0-9]+ => N\nif => If\n")]);
    let whole = sandbox.lexgen("snapshot a.lex", "").ok();
    let cut = |before: &str| whole[..whole.find(before).unwrap()].to_owned();
    for (text, message) in [
        (String::new(), "empty"),
        (format!("<<<<<<< HEAD\n{whole}"), "merge conflict"),
        (whole.replace("snapshot 1", "snapshot 1.1"), "unknown version"),
        (cut("mode"), "is cut short"),
        (cut("\n\n\""), "is cut short"),
        (cut("\n\"if\""), "is cut short"),
    ] {
        sandbox.write("old.snap", text);
        assert_eq!(
            sandbox.lexgen("diff old.snap a.lex", "").fails(2, &[message]).err.matches("error").count(),
            1
        );
    }
}
