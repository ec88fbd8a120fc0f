//! That the fast paths are taken. One that never is would leave every token right, so no other test can tell.

use std::cell::Cell;

use lexgen_core::interpret::Program;
use lexgen_core::runtime::private::{code, Ahead, Cursor, Lanes, Machine, Phase, Scanner, Window};
use lexgen_tests::paths::program;
use rope::{Measured, Rope, Sum};

#[allow(dead_code)]
#[path = "../../lexgen-core/src/runtime/parts/rope.rs"]
mod rope;

const RULES: &str = r##"%x Upper
%%
[ \n]+            => skip
"if"              => If
"continue"        => Continue
[a-z_]+           => Name
";"               => Semi
"="               => Assign
"=="              => Equal
[0-9]+            => Int
\"[^"\n]*\"       => Text
'[^'\n\\]*'       => Quoted
"#"[^\n]*         => Comment
<Upper>\t+        => skip
<Upper>"END"      => End
<Upper>[A-Z]+     => Shout
"##;

/// Windows start here, as they do in a stream.
const BASE: usize = 100_000;

/// The text of the token that the quick scan finds, if it decides on one.
fn quickly<'a>(program: &Program, mode: u16, text: &'a str) -> Option<&'a str> {
    let scanner =
        Scanner::new(program.clone(), Cursor { mode, ..Cursor::new(BASE + 1, BASE + 1, Phase::Ready) });
    let padded = format!(" {text}");
    let head = scanner
        .quick(Window { bytes: padded.as_bytes(), base: BASE, text: true, complete: false }, usize::MAX);
    (head.code != code::UNDECIDED && head.code < code::ESCAPED)
        .then(|| &text[head.start - BASE - 1..head.end - BASE - 1])
}

#[test]
fn the_quick_scan_decides_each_kind_of_token() {
    let body = "any ~ of ! these & ( more ) é € 0123 [than] {two} vectors";
    let (text, quoted, comment) = (format!("\"{body}\""), format!("'{body}'"), format!("#{body}"));
    let usual =
        ["if", "continue", "iffy", "a_name_of_more_than_sixteen", ";", "=", "==", "7", "9876543210123456789"];
    let tokens = usual.iter().copied().chain([&*text, &quoted, &comment]).map(|token| (0, " ", token));
    for (option, rule) in [
        ("", ""),
        ("%option simd\n", ""),
        ("%option reject\n", "[a-z_]+(?=[\\n#]) => Last\n^[a-z]+ => First"),
    ] {
        let program = program(&format!("{option}{RULES}{rule}"));
        for (mode, blank, token) in tokens.clone().chain([(1, "\t", "END"), (1, "\t", "ENDING")]) {
            for count in [0, 1, 2, 40] {
                let text = format!("{}{token}\n{}", blank.repeat(count), "abc ".repeat(8));
                assert_eq!(quickly(&program, mode, &text), Some(token), "{option}{text:?}");
            }
        }
        assert_eq!(
            [";", "=;", "=", "if"].map(|text| quickly(&program, 0, text)),
            [Some(";"), Some("="), None, None]
        );
    }
}

#[test]
fn keywords_leave_the_automaton_in_any_case_and_beside_look_ahead() {
    let word = |number: usize| {
        String::from_iter(
            (0..2 + number % 13)
                .map(|at| b"selctkabdiu"[(number / 13 + 1) * (at + 3) / (at + 1) % 11] as char),
        )
    };
    for (open, close) in [("", ""), ("(?i:", ")")] {
        let rules =
            String::from_iter((0..500).map(|number| format!("{open}{}{close} => K{number}\n", word(number))));
        for extra in ["", "[a-zA-Z_]+(?=[#']) => Prefix\n"] {
            let program = program(&format!("%%\n{extra}{rules}[a-zA-Z_]+ => Name\n{extra}"));
            assert!(program.tables().quick.states < 3);
            for text in (0..500).flat_map(|number| [word(number) + " ", word(number).to_uppercase() + "#"]) {
                assert_eq!(quickly(&program, 0, &text), Some(&text[..text.len() - 1]));
            }
        }
    }
}

/// The share of the tokens after the first `passed` bytes that the lanes find, and the steps for each byte.
fn lanes(spec: &str, text: &str, passed: usize) -> (f64, f64) {
    let (program, window) =
        (program(spec), Window { bytes: text.as_bytes(), base: 0, text: true, complete: true });
    let mut scanner = Scanner::new(program.clone(), Cursor::new(1, 1, Phase::Ready));
    let (mut lanes, mut batch) = (<Lanes as Ahead<Program>>::new(0), Default::default());
    let (mut served, mut all, mut steps) = (0, 0, 0);
    loop {
        let before = program.steps();
        let taken = lanes
            .take(&mut batch, &program, window.bytes, scanner.cursor.end, true)
            .filter(|found| found.0 != code::UNDECIDED);
        steps += program.steps() - before;
        taken
            .iter()
            .for_each(|(_, span)| (scanner.cursor.start, scanner.cursor.end) = (span.start, span.end));
        match if taken.is_some() { code::FIRST_ACTION } else { scanner.find(&window, usize::MAX, None).code }
        {
            code::NONE => return (f64::from(served) / f64::from(all), steps as f64 / text.len() as f64),
            code::SKIP => {}
            _ if scanner.cursor.start < passed => {}
            _ => (served, all) = (served + i32::from(taken.is_some()), all + 1),
        }
    }
}

#[test]
fn the_lanes_find_nearly_all_of_ordinary_text_in_one_pass() {
    let code = "if (total >= 10) { return \"a b\"; }\n    count = count + 1;\n".repeat(2000);
    for (spec, text) in [
        (include_str!("../../examples/specs/json.lex"), "{\"key\": [1.5, true, null]},\n".repeat(4000)),
        (include_str!("../../examples/specs/c.lex"), code),
    ] {
        let (share, steps) = lanes(spec, &text, 0);
        assert!(share > 0.9 && (0.9..1.1).contains(&steps), "{share} {steps}");
    }
}

#[test]
fn the_lanes_rest_while_they_do_not_pay_and_then_come_back() {
    let (junk, ordinary) = ("if ? ".repeat(40_000), "if a = 1;\n".repeat(50_000));
    assert!(lanes(RULES, &junk, 0).1 < 0.4);
    assert!(lanes(RULES, &(junk[..40_000].to_owned() + &ordinary[..200_000]), 120_000).0 > 0.9);
}

#[test]
fn the_rope_stays_shallow_however_it_is_edited() {
    #[derive(Clone, Copy, Default)]
    struct Count(usize);
    impl Sum for Count {
        fn then(self, next: Count) -> Count {
            Count(self.0 + next.0)
        }
    }
    impl Measured for Count {
        type Sum = Count;
        fn sum(&self) -> Count {
            *self
        }
    }
    for place in [|_| 0, |count| count, |count| count / 2] as [fn(usize) -> usize; 3] {
        let mut rope = Rope::new(vec![Count(1)]);
        (1..2000).for_each(|count| rope.splice(place(count)..place(count), vec![Count(1)]));
        for number in 0..2000 {
            let looks = Cell::new(0);
            let is_enough = |sum: &Count| {
                looks.set(looks.get() + 1);
                sum.0 > number
            };
            rope.find(is_enough).unwrap();
            assert!(looks.get() < 200, "{looks:?}");
        }
    }
}

/// Only the first state has the unrolled loop.
#[test]
fn names_keep_the_first_state_beside_a_mode_that_takes_any_character() {
    let program = program(&format!("{RULES}<Upper>(?s:.) => Any\n<Upper>[0-9a-z]é => Other"));
    assert_eq!(program.tables().quick.firsts[usize::from(b'q')], 0);
}
