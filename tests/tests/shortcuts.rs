//! That the fast paths are taken. One that never is would leave every token right, so no other test can tell.

use std::cell::Cell;

use lexgen_core::runtime::private::{
    code, follow_routes, follow_table, Ahead, Cursor, Lanes, Scanner, Window,
};
use lexgen_core::tools::interpret::Program;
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

fn window(text: &str) -> Window<'_> {
    Window { bytes: text.as_bytes(), base: BASE, text: true, complete: false }
}

#[test]
fn each_kind_of_token_has_its_route() {
    let body = "any ~ of ! these & ( more ) é € 0123 [than] {two} vectors";
    let (text, quoted, comment) = (format!("\"{body}\""), format!("'{body}'"), format!("#{body}"));
    let usual =
        ["if", "continue", "iffy", "a_name_of_more_than_sixteen", ";", "=", "7", "9876543210123456789"];
    let tokens = usual.iter().copied().chain([&*text, &quoted, &comment]).map(|token| (0, " ", token));
    for option in ["", "%option simd\n"] {
        let program = program(&format!("{option}{RULES}"));
        for (mode, blank, token) in tokens.clone().chain([(1, "\t", "END"), (1, "\t", "ENDING")]) {
            for count in [0, 1, 2, 40] {
                let text = format!("{}{token}\n{}", blank.repeat(count), "abc ".repeat(8));
                let mut cursor = Cursor { mode, ..Cursor::new(&program, BASE, BASE, 0) };
                let found = follow_routes(&program, &mut cursor, window(&text));
                assert!(found.is_ok(), "{option}{text:?}");
                assert_eq!(&text[cursor.start - BASE..cursor.end - BASE], token);
            }
        }
        let cursor = || Cursor::new(&program, BASE, BASE, 0);
        for (text, is_routed) in
            [("a b c d e", true), (";=", true), (";", true), ("=;", true), ("==", false), ("=", false)]
        {
            assert_eq!(follow_routes(&program, &mut cursor(), window(text)).is_ok(), is_routed, "{text}");
        }
        assert!(follow_table(&program, &mut cursor(), window("== "), 0) >= code::FIRST_ACTION);
    }
}

/// The share of the tokens after the first `passed` bytes that the lanes find, and the steps for each byte.
fn lanes(spec: &str, text: &str, passed: usize) -> (f64, f64) {
    let (program, window) = (program(spec), Window { complete: true, ..window(text) });
    let cursor = Cursor::new(&program, BASE + 1, BASE + 1, 0);
    let mut scanner = Scanner::new(program.clone(), cursor, Default::default());
    let (mut lanes, mut batch) = (<Lanes as Ahead<Program>>::new(BASE), Default::default());
    let (mut served, mut all, mut steps) = (0, 0, 0);
    loop {
        let before = program.steps();
        let is_served = lanes.take(&mut batch, &program, &mut scanner.cursor, window) >= code::FIRST_ACTION;
        steps += program.steps() - before;
        match if is_served { code::FIRST_ACTION } else { scanner.find_carefully(&window, usize::MAX).0 } {
            code::NONE => return (f64::from(served) / f64::from(all), steps as f64 / text.len() as f64),
            code::SKIP => {}
            _ if scanner.cursor.start < BASE + passed => {}
            _ => (served, all) = (served + i32::from(is_served), all + 1),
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
    struct One;
    impl Measured for One {
        fn sum(&self) -> Sum {
            Sum { pieces: 1, ..Sum::default() }
        }
    }
    let one = || Rope::new(&mut std::iter::once(One), 1);
    for place in [|_| 0, |count| count, |count| count / 2] as [fn(u32) -> u32; 3] {
        let (mut rope, mut seed) = (one(), 1);
        (1..2000).for_each(|count| rope.splice(place(count), place(count), one(), &mut seed));
        for number in 0..2000 {
            let looks = Cell::new(0);
            let is_enough = |sum: &Sum| {
                looks.set(looks.get() + 1);
                sum.pieces > number
            };
            rope.find(is_enough).unwrap();
            assert!(looks.get() < 200, "{looks:?}");
        }
    }
}
