//! Random rule sets that logos accepts, each derived with logos, lexgen and `lexgen-logos`.

use crate::random::{pattern, Dice, Syntax, SHARED};

const SETS: usize = 60;
/// Lazy repeats differ by design.
const GREEDY: Syntax = Syntax { repeats: &["*", "+", "?", "{2}", "{1,3}", "{2,}"], ..SHARED };

/// An enum with `ENGINE` for the name of the attribute.
fn rule_set(dice: &mut Dice<'_>) -> String {
    let mut variants = String::new();
    for index in 0..2 + dice.roll(6) {
        let extra = dice.pick(&["", "", "", "", ", priority = 3", ", priority = 7", ", ignore(case)"]);
        variants += &match dice.roll(3) {
            0 => format!(
                "#[token({:?}{extra})] V{index}, ",
                dice.pick(&["a", "ab", "é", "b", "abc", "é€", "aa", "7"])
            ),
            _ => {
                let regex = pattern(dice, GREEDY, 3)
                    + dice.pick(&["", "", "", "", "$", r"(?-u:\b)", "(?m:$)", r"(\n|$)"]);
                format!("#[regex({regex:?}{extra}, allow_greedy = true)] V{index}, ")
            }
        };
    }
    format!(
        "{} pub enum Token {{ {variants} }}",
        dice.pick(&["", "#[ENGINE(skip \" +\")]", "#[ENGINE(skip(\"[ \\n]\", priority = 1))]"])
    )
}

pub fn source() -> String {
    let mut random = fastrand::Rng::with_seed(16);
    let sets =
        std::iter::repeat_with(|| rule_set(&mut Dice(&std::array::from_fn::<u8, 200, _>(|_| random.u8(..)))));
    let is_accepted = |set: &String| {
        let code = logos_codegen::generate(set.replace("ENGINE", "logos").parse().expect("the enum is Rust"))
            .to_string();
        !code.contains("compile_error") && code.len() < 60_000
    };
    let (mut modules, mut calls) = (String::new(), String::new());
    for (number, set) in sets.filter(is_accepted).take(SETS).enumerate() {
        let (theirs, ours) = (set.replace("ENGINE", "logos"), set.replace("ENGINE", "lexgen"));
        modules += &format!(
            "mod theirs{number} {{ #[derive(logos::Logos, Debug)] {theirs} }}\n\
             mod ours{number} {{ #[derive(lexgen_macros::Lexgen, Debug)] \
             #[lexgen(runtime = crate::host_lexer, allow(shadowed_rule, empty_match))] {ours} }}\n\
             mod switched{number} {{ #[derive(lexgen_logos::Logos, Debug)] #[logos(crate = lexgen_logos)] {theirs} }}\n"
        );
        calls += &format!(
            "compare!(theirs{number}::Token, ours{number}::Token, {set:?}, inputs, &mut compared);\n\
             switch!(theirs{number}::Token, switched{number}::Token, {set:?}, inputs);\n"
        );
    }
    format!("{modules}fn compare_random(inputs: &[String]) -> usize {{\nlet mut compared = 0;\n{calls}compared\n}}\n")
}
