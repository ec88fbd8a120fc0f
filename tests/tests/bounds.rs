//! The driver at its own bounds: the size of a block, the count of modes, and far into a stream.

use allocation_counter::measure;
use lexgen_core::source::Dialect;
use lexgen_macros::Lexgen;
use lexgen_tests::paths::{agree, program, unit, Pieces};
use token_lexer::Lexer;

fn count(spec: &str, text: &str, rule: usize) -> usize {
    let found = agree(&unit(spec.as_bytes(), Dialect::Lex), text.as_bytes(), &[64]);
    found.iter().filter(|token| token.0 == Some(rule)).count()
}

#[test]
fn an_input_may_end_anywhere_near_the_end_of_a_block() {
    let program = program("%%\n^a+ => First\na+ => Later\n[ \\n] => Space");
    for length in 8170..8230 {
        let text = &"aaa\naaa aaa ".repeat(700)[length % 3 * 4..][..length];
        assert_eq!(program.lexer(text).collect::<Vec<_>>(), Vec::from_iter(program.lexer(text)));
    }
}

#[test]
fn modes_past_those_of_the_quick_scan_scan_alike() {
    let names = String::from_iter((0..70).map(|mode| format!(" M{mode}")));
    let rules =
        String::from_iter((0..70).map(|mode| format!("<M{mode}>; => Next, begin(M{})\n", (mode + 1) % 70)));
    let spec = format!("%x{names}\n%%\n<*>[a-z]+ => Word\n; => Next, begin(M0)\n{rules}");
    assert_eq!(count(&spec, &"word;".repeat(150), 0), 150);
}

#[test]
fn a_wide_state_goes_on_past_a_byte_that_only_might_end_it() {
    let spec = "%%\n\"#\"[^\\n\\r\\v\\f]* => A\n\"$\"[^\\n\\r\\v\\f\\x10]* => B\n\"%\"[^\\n\\r\\v\\f\\x11]* => C\n\\n ;";
    let text = "#one\ttwo and more\n$one\ttwo and more\n%one\ttwo and more\n".repeat(2);
    assert_eq!([0, 1, 2].map(|rule| count(spec, &text, rule)), [2; 3]);
}

#[test]
fn far_into_a_stream_all_is_as_at_its_start() {
    assert_eq!(count("%%\nx(?!y) => Lone\n[xy] => Other", &"xyxx".repeat(500), 0), 1000);
    let head = "a ".repeat(50_000);
    for spec in ["%%\na => A\n\" \" ;\nx+y => Y\nx => X", "%%\na => A\n\" \" ;\nx+ => X"] {
        let [short, long] = [1000, 10_000].map(|length| {
            let (program, text) = (program(spec), format!("{head}{}", "x".repeat(length)));
            let mut stream =
                program.stream::<str, _>(Pieces::new(text.as_bytes(), &[16])).max_token_len(20_000);
            stream.nth(49_999);
            let before = program.steps();
            assert!(stream.all(|item| item.unwrap().is_ok()));
            program.steps() - before
        });
        assert!(long < short * 12, "{spec:?}: {short} steps, then {long}");
    }
    let text = format!("{head}{} ", "x".repeat(200));
    let stream = program("%%\n[ax]+ => A\n\" \" ;").stream::<str, _>(text.as_bytes()).max_token_len(100);
    assert!(stream.last().unwrap().is_err());
}

#[derive(Lexgen, Debug, PartialEq)]
#[lexgen(stream, reject, eof_chain, modes(In), skip(" ", |_| (), mode(*)))]
#[lexgen(skip("-", |lex| lex.more(), begin = In))]
enum Token {
    #[regex("[a-z]+", mode(*))]
    Word,
    #[regex("[a-z]+!", |lex| lex.reject(), mode(*))]
    #[regex("[a-z]+!!", |lex| lex.reject(), mode(*))]
    Never,
    #[token("'", |lex| while { let next = lex.lookahead(1); lex.bump(1); next != "'" } {})]
    Quoted,
    #[eof(push = Initial)]
    End,
}

#[test]
fn a_partial_lexer_goes_back_over_kept_text_and_no_further() {
    for text in ["a bc", "a -bc"] {
        let mut lexer = Lexer::<Token>::new_partial(text);
        assert_eq!(lexer.by_ref().count(), 1);
        assert_eq!((lexer.span(), lexer.mode(), lexer.line_column().column), (2..2, TokenMode::Initial, 3));
    }
}

#[test]
fn kept_text_outlasts_each_rejection() {
    assert_eq!(Token::lexer("-ab!!").spanned().next(), Some((Ok(Token::Word), 0..3)));
}

#[test]
fn an_end_of_input_rule_that_pushes_runs_once() {
    assert_eq!(Vec::from_iter(Token::lexer("").take(5)), [Ok(Token::End)]);
}

#[test]
fn text_may_be_given_back_whole_at_any_number_of_offsets() {
    let text = format!("\u{feff}{}", "a ".repeat(5000));
    let mut lexer = Token::lexer(&text);
    for _ in 0..5000 {
        lexer.next();
        lexer.less(0);
        assert_eq!(lexer.next(), Some(Ok(Token::Word)));
    }
    let mut lexer = Lexer::<Token>::new_partial("a b c");
    lexer.next();
    lexer.less(0);
    assert_eq!(lexer.count(), 2);
}

#[test]
fn a_callback_that_looks_ahead_very_often_fits_a_small_thread() {
    let text = format!("'{}'", "x".repeat(30_000));
    let scan = move || Token::stream(Pieces::new(text.as_bytes(), &[1])).next().unwrap().unwrap();
    let found = std::thread::Builder::new().stack_size(256 << 10).spawn(scan).unwrap().join().unwrap();
    assert_eq!(found, Ok(Token::Quoted));
}

#[test]
fn a_shallow_mode_stack_allocates_nothing() {
    let mut lexer = Token::lexer("");
    assert_eq!(measure(|| (0..4).for_each(|_| lexer.push(TokenMode::In))).count_total, 0);
}
