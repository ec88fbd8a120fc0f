//! One corpus of cases through every path.

use lexgen_core::import::import;
use lexgen_core::source::Dialect;
use lexgen_tests::cases;
use lexgen_tests::laws::Context;
use lexgen_tests::paths::{agree, unit, Pieces, Token};
use lexgen_tests::sandbox::Sandbox;

#[test]
fn simulation_dfas_and_driver() {
    for case in cases::all() {
        let _context = Context(case.name.clone());
        assert_eq!(agree(&unit(&case.spec, case.dialect), &case.input, &[1]), case.tokens);
    }
}

#[test]
fn after_import() {
    for case in cases::all().into_iter().filter(|case| case.dialect == Dialect::Flex) {
        let text = import(&unit(&case.spec, Dialect::Flex)).text;
        let _context = Context(format!("{}\n{text}", case.name));
        assert_eq!(agree(&unit(text.as_bytes(), Dialect::Lex), &case.input, &[1]), case.tokens);
    }
}

#[test]
fn lexgen_run() {
    for case in cases::all() {
        let flag = if case.dialect == Dialect::Flex { " --flex" } else { "" };
        let done = Sandbox::with(&[("case.lex", &case.spec)])
            .lexgen(&format!("run case.lex --all --format json{flag}"), &case.input);
        assert_eq!(done.tokens(), case.tokens, "{}", case.name);
        assert_eq!(done.status == 1, case.tokens.iter().any(|token| token.0.is_none()), "{}", case.name);
    }
}

#[derive(lexgen_macros::Lexgen)]
#[lexgen(stream, stack)]
pub enum Host {}

fn token<T: std::fmt::Debug, E>((item, span): (Result<T, E>, std::ops::Range<usize>)) -> Token {
    (item.ok().map(|token| format!("{token:?}")[1..].parse().unwrap()), span)
}

macro_rules! check {
    ($name:expr, $module:ident, $input:expr, $tokens:expr) => {{
        fn run() {
            let _context = Context($name.to_owned());
            let (input, expected): (_, &[Token]) = ($input, &$tokens);
            assert_eq!($module::Token::lexer(input).spanned().map(token).collect::<Vec<_>>(), expected);
            let mut bulk = Vec::new();
            $module::Derived::lexer(input).spanned().for_each(|each| bulk.push(token(each)));
            assert_eq!(bulk, expected);
            let mut stream = $module::Derived::stream(Pieces::new(input.as_ref(), &[1]));
            assert_eq!(
                Vec::from_iter(std::iter::from_fn(|| Some(token((stream.next()?.unwrap(), stream.span()))))),
                expected
            );
            assert_eq!($module::Derived::TABLES, $module::TABLES);
        }
        run();
    }};
}

include!(concat!(env!("OUT_DIR"), "/corpus.rs"));

#[test]
fn compiled_output_of_both_front_ends() {
    check_all();
}
