//! Snapshots are local, short, canonical and complete, and `diff` reads them back.

use lexgen_core::compile;
use lexgen_core::diff::{behaviour, compare, compare_behaviours, Comparison};
use lexgen_core::interpret::groups;
use lexgen_core::pipeline::Unit;
use lexgen_core::source::{Dialect, Source};
use lexgen_core::{diff::stored, reference};
use lexgen_tests::laws::Context;
use lexgen_tests::paths::unit;
use lexgen_tests::random::{self, seeds, Dice};
use lexgen_tests::sandbox::Sandbox;

const C: &str = include_str!("../../examples/specs/c.lex");
const RUST: &str = include_str!("../../examples/specs/rust.lex");

fn snapshot(spec: &str) -> String {
    compile(spec).unwrap().snapshot()
}

#[test]
fn the_layout_is_fixed() {
    let spec = "%option long_errors eof-chain\n%x S\n%%\n\" \"+ => skip\nif(?!:) => If\n[α-ω]+ => Greek(&str)\n[a-z]+ => Word { a() }\n^#.* => Word { b() }\n\
        (?<n>[0-9]+)px => Size(u8)\n[0-9]+/\"..\" => Start\nA+/B+ => As\n\\\" => push(S)\n<S>\\\" => Close, pop\n<S><<UNMATCHED>> => more\n<S><<EOF>> => fail(\"open\"), pop\n";
    insta::assert_snapshot!(snapshot(spec));
}

#[test]
fn a_keyword_changes_a_few_lines() {
    for (spec, words) in [
        (RUST, &["yield", "a", "rb", "format", "Sel", "br_x"][..]),
        (C, &["nullptr", "i", "u8x", "Lo", "doubles", "_Stat"]),
    ] {
        let old = snapshot(spec);
        assert!(old.lines().count() <= 1200);
        for word in words {
            let new = snapshot(&spec.replacen("\n%%\n", &format!("\n%%\n{word} => Added\n"), 1));
            let changed = similar::TextDiff::from_lines(&old, &new)
                .iter_all_changes()
                .filter(|change| change.tag() != similar::ChangeTag::Equal)
                .count();
            assert!(changed > 0 && changed <= 3 * word.len() + 10, "{word} changes {changed} lines");
        }
    }
}

#[test]
fn both_front_ends_give_one_text() {
    #[derive(lexgen_macros::Lexgen)]
    #[lexgen(snapshot, skip " +")]
    #[allow(dead_code)]
    enum Token<'s> {
        #[regex("[a-z]+")]
        Word(&'s str),
        #[regex(r"if(?!:)")]
        If,
        #[regex("(?<n>[0-9]+)px", captures)]
        Size(u8),
    }
    let spec = "%%\n(?<n>[0-9]+)px => Size(u8)\n\"if\"(?![:]) => If\n[a-m]|[n-z]|[a-z]{2,} => Word(&'s str)\n\" \"\" \"* ;";
    assert_eq!(Token::SNAPSHOT, snapshot(spec));
    assert_eq!(Sandbox::with(&[("a.lex", spec)]).lexgen("snapshot a.lex", "").ok(), Token::SNAPSHOT);
    assert!(Token::SNAPSHOT.starts_with("lexgen snapshot 1\n"));
}

#[test]
fn it_shows_what_tables_do_not() {
    let (octal, decimal) = ("0[0-7]+ => Int(i64) { octal(lex) }\n", "[0-9]+ => Int(i64)\n");
    for (old, new, input) in [
        ("[0-9] => Int(u8)".to_owned(), "[0-9] => Int(u64)".to_owned(), "\"0\""),
        (format!("{octal}{decimal}"), format!("{decimal}{octal}"), "\"00\""),
        ("a => A".to_owned(), "a => A\na => skip".to_owned(), "feff"),
    ] {
        let [old, new] = [old, new].map(|rules| format!("%%\n{rules}"));
        assert_ne!(snapshot(&old), snapshot(&new));
        let sandbox = Sandbox::with(&[
            ("old.snap", format!("---\nsource: a.rs\nexpression: x\n---\n{}", snapshot(&old))),
            ("new.lex", new),
        ]);
        let report = sandbox.lexgen("diff old.snap new.lex", "").fails(1, &[]).out;
        assert!(report.lines().next().unwrap().contains(input), "{report}");
    }
    assert_eq!(snapshot("%%\na/(b|cc) => A"), snapshot("%%\na/b => A\na/cc => A"));
    assert_eq!(snapshot("%%\na => A, begin(INITIAL)"), snapshot("%%\na => A"));
}

#[test]
fn diff_takes_stored_text_and_notices_code() {
    let spec = "%%\na => A(u8) { 1 }\n";
    let sandbox = Sandbox::with(&[
        ("a.lex", spec.to_owned()),
        ("code.lex", spec.replace('1', "2")),
        ("b.lex", spec.replace("a =", "a+ =")),
        ("a.tables", compile(spec).unwrap().tables().replace('\n', "\r\n")),
        ("cut.snap", snapshot(C)[..900].to_owned()),
        ("next.snap", "lexgen snapshot 2\n".to_owned()),
    ]);
    assert!(sandbox.lexgen("diff a.lex code.lex", "").ok().contains("differ only in code"));
    assert!(sandbox.lexgen("diff a.lex a.tables", "").ok().starts_with("No difference:"));
    assert!(sandbox.lexgen("diff a.tables b.lex", "").fails(1, &[]).out.contains("\"aa\""));
    sandbox.lexgen("diff cut.snap a.lex", "").fails(2, &["cut.snap:", "write it again"]);
    sandbox.lexgen("diff a.lex next.snap", "").fails(2, &["does not know"]);
}

#[test]
fn a_long_witness_is_found() {
    let [old, new] =
        [20_000, 20_001].map(|count| unit(format!("%%\na{{{count}}} => A\n. => B").as_bytes(), Dialect::Lex));
    assert!(matches!(compare(&old, &new), Comparison::Input(witness) if witness.input.len() == 20_000));
}

/// What a user can see of a scan: each action with its field and its code, and its span.
fn scan(unit: &Unit, mode: &str, input: &[u8], from: usize) -> Vec<String> {
    let grammar = unit.grammar();
    let show = |step: &reference::Step| {
        let action = step.action(grammar).map(|index| {
            let groups = groups(grammar, &unit.automata, index, input, step.from..step.span.end);
            (grammar.describe(index), &grammar.actions[index].fields, &grammar.actions[index].code, groups)
        });
        format!("{action:?} {:?} {}", step.span, step.found == reference::Found::ByteOrderMark)
    };
    reference::scan(grammar, &unit.automata.nfa, input, from, grammar.mode(mode).unwrap())
        .iter()
        .map(show)
        .collect()
}

#[test]
fn the_text_changes_just_when_behaviour_does() {
    let mut counts = [0; 3];
    for bytes in seeds(300) {
        let dice = &mut Dice(&bytes);
        let text = random::rich_spec(dice);
        let mut lines: Vec<String> = text.lines().map(str::to_owned).collect();
        let first = lines.iter().position(|line| line == "%%").unwrap() + 1;
        let [one, other] = [(); 2].map(|()| first + dice.roll(lines.len() - first));
        match dice.roll(4) {
            0 => lines.swap(one, other),
            1 => drop(lines.remove(one)),
            2 => lines[one] = lines[one].replacen("[ab]", "(b|a)", 1).replacen("u8", "u16", 1),
            _ => {
                lines[one] =
                    lines[one].replacen("[ab]", "[abc]", 1).replacen("{2}", "{3}", 1).replacen("é", "€", 1)
            }
        }
        let _context = Context(format!("{text}\nagainst\n{}", lines.join("\n")));
        let [old, new] = [text, lines.join("\n")].map(|text| unit(text.as_bytes(), Dialect::Lex));
        let read = |text: String| {
            stored::read(&Source::new("stored", text.as_bytes(), Dialect::Lex)).unwrap().unwrap().behaviour
        };
        assert!(matches!(
            compare_behaviours([read(old.tables()), behaviour(&old, false)], false),
            Comparison::Alike
        ));
        let comparison = compare_behaviours([read(old.snapshot()), behaviour(&new, true)], true);
        assert_eq!(matches!(comparison, Comparison::Alike), old.snapshot() == new.snapshot());
        match comparison {
            Comparison::Alike => {
                counts[0] += 1;
                let uncoded = |unit: &Unit, input: &str| {
                    scan(unit, "INITIAL", input.as_bytes(), 0).concat().replace("two", "one")
                };
                (0..10)
                    .map(|_| random::input(dice, 6))
                    .for_each(|input| assert_eq!(uncoded(&old, &input), uncoded(&new, &input), "{input:?}"));
            }
            Comparison::Input(witness) => {
                counts[1] += 1;
                for each in [&witness].into_iter().chain(&witness.others) {
                    let [old, new] = [&old, &new].map(|unit| scan(unit, &each.mode, &each.input, each.from));
                    assert_ne!(old, new, "{each:?}");
                }
            }
            _ => counts[2] += 1,
        }
    }
    assert!(counts[0] > 60 && counts[1] > 60 && counts[2] * 20 < counts[1], "{counts:?}");
}

/// The lexers have groups and code, and an edit may add a rule, which renumbers the code.
#[test]
fn each_input_that_diff_shows_tells_the_two_apart() {
    let mut shown = 0;
    for bytes in seeds(300) {
        let dice = &mut Dice(&bytes);
        let old = random::full_spec(dice).replace("%option reject\n", "");
        let mut lines: Vec<String> = old.lines().map(str::to_owned).collect();
        let first = lines.iter().position(|line| line == "%%").unwrap() + 1;
        let at = first + dice.roll(lines.len() - first);
        match dice.roll(5) {
            0 => lines.insert(
                at,
                dice.pick(&["c { added(); }", "ab => Coded { added() }", "b+ => New"]).to_owned(),
            ),
            1 => drop(lines.remove(at)),
            2 => lines[at] = lines[at].replacen("a?)", "[ab]?)", 1).replacen(")*", ")+", 1),
            3 => lines[at] = lines[at].replacen("a?)", "a?)c?", 1).replacen("(X)", "(S)", 1),
            _ => lines.swap(first, at),
        }
        let _context = Context(format!("{old}\nagainst\n{}", lines.join("\n")));
        let [old, new] = [old, lines.join("\n")].map(|text| unit(text.as_bytes(), Dialect::Lex));
        let Comparison::Input(witness) = compare(&old, &new) else { continue };
        for each in [&witness].into_iter().chain(&witness.others) {
            let [old, new] = [&old, &new].map(|unit| scan(unit, &each.mode, &each.input, each.from));
            assert_ne!(old, new, "{each:?}");
            shown += 1;
        }
    }
    assert!(shown > 200, "{shown}");
}

#[test]
fn damaged_stored_text_never_panics() {
    for bytes in seeds(150) {
        let dice = &mut Dice(&bytes);
        let lexer = unit(random::rich_spec(dice).as_bytes(), Dialect::Lex);
        for text in [lexer.snapshot(), lexer.tables()] {
            let mut words: Vec<&str> = text.split_inclusive([' ', '\n']).collect();
            let [one, other] = [(); 2].map(|()| 3 + dice.roll(words.len() - 3));
            words[one] = dice.pick(&["", "9 ", "\n", words[other]]);
            let _context = Context(words.concat());
            match stored::read(&Source::new("stored", words.concat().as_bytes(), Dialect::Lex)).unwrap() {
                Ok(stored) => drop(compare_behaviours(
                    [stored.behaviour, behaviour(&lexer, stored.is_detailed)],
                    stored.is_detailed,
                )),
                Err(error) => assert_eq!(error.code, "stored"),
            }
        }
    }
}
