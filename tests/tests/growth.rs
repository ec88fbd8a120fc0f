//! What grows with the input, counted and never timed: bytes allocated, read, and counted for lines.

use std::io::Read;

use allocation_counter::measure;
use lexgen_core::interpret::Program;
use lexgen_core::source::Dialect;
use lexgen_macros::Lexgen;
use lexgen_tests::paths::{unit, Pieces};

#[derive(Lexgen, Clone, Debug, PartialEq)]
#[lexgen(stream, skip " ")]
enum Token {
    #[regex("#[0-9]{4}", |lex| lex.bump(lex.slice()[1..].parse().unwrap()))]
    Record,
    #[token("'", |lex| while { lex.lookahead(2); lex.bump(1); !lex.slice().ends_with('\'') } {})]
    Quoted,
    #[token("(", push = Initial)]
    Open,
    #[regex("[a-z]+")]
    Word,
}

#[derive(Lexgen, Clone, Debug, PartialEq)]
#[lexgen(skip " ")]
enum Bare<'s> {
    #[regex("[a-z]+")]
    Word(&'s str),
    #[regex("(?<whole>[0-9]+)(?:\\.(?<part>[0-9]+))?")]
    Number { whole: &'s str, part: Option<&'s str> },
}

#[derive(Lexgen)]
enum Plain {
    #[regex("[a-z]+")]
    Word,
}

#[test]
fn a_stream_of_records_holds_the_same_at_ten_times_the_input() {
    let [short, long] = [300, 3000].map(|count| {
        let text = format!("#1000{} word ", "x".repeat(1000)).repeat(count);
        measure(|| assert_eq!(Token::stream(text.as_bytes()).flatten().flatten().count(), 2 * count))
    });
    assert!(long.bytes_max <= short.bytes_max * 11 / 10 && long.bytes_max < 512 << 10, "{short:?} {long:?}");
    assert!(long.bytes_total < short.bytes_total * 12, "{short:?} {long:?}");
}

#[test]
fn a_token_that_grows_by_bytes_is_copied_a_bounded_number_of_times() {
    for sizes in [[1], [4096]] {
        for length in [20_000, 200_000] {
            let text = format!("'{}'{}", "x".repeat(length), " ".repeat(3_000_000));
            let mut reader = Pieces::new(text.as_bytes(), &sizes).take(u64::MAX);
            let used = measure(|| {
                assert_eq!(Token::stream(&mut reader).next().unwrap().unwrap(), Ok(Token::Quoted))
            });
            assert!(used.bytes_total < 40 * length as u64 + (2 << 20), "{length} bytes took {used:?}");
            assert!(u64::MAX - reader.limit() < 4 * length as u64);
        }
    }
}

#[test]
fn clones_share_the_mode_stack() {
    let [short, long] = [2000, 20_000].map(|count| {
        let text = "(".repeat(count);
        let mut lexer = Token::lexer(&text);
        let used = measure(|| {
            while lexer.next().is_some() {
                lexer = lexer.clone();
            }
        });
        assert_eq!(lexer.saved_modes().len(), count);
        used.bytes_total
    });
    assert!(long < short * 12, "{short} bytes, then {long}");
}

#[test]
fn a_lexer_is_small_and_allocates_nothing() {
    let text = "word 1.5 ? ".repeat(5000);
    let used = measure(|| {
        assert_eq!(Bare::lexer(&text).count() + Bare::lexer(&text).filter(Result::is_ok).count(), 25_000)
    });
    assert_eq!(used.count_total, 0);
    assert!(size_of::<plain_lexer::Lexer<'_, Plain>>() <= 128);
}

#[test]
fn a_deep_stack_and_a_long_count_fit_a_small_thread() {
    let scan = || (Token::lexer(&"(".repeat(200_000)).count(), Bare::lexer(&"ab ".repeat(20_000)).count());
    let counts = std::thread::Builder::new().stack_size(128 << 10).spawn(scan).unwrap().join().unwrap();
    assert_eq!(counts, (200_000, 20_000));
}

fn steps_are_linear(spec: &str, piece: &str, way: fn(&Program, &str) -> usize) {
    let lexer = unit(spec.as_bytes(), Dialect::Lex);
    let [short, long] = [1000, 10_000].map(|count| {
        let program = Program::new(lexer.grammar(), &lexer.automata, false);
        assert!(way(&program, &piece.repeat(count)) > 0);
        program.steps()
    });
    assert!(short >= 1000 && long < short * 12, "{spec:?} on {piece:?}: {short} steps, then {long}");
}

#[test]
fn lines_are_counted_once_for_a_parser_that_saves_and_restores() {
    for piece in ["ab ", "ab\n"] {
        steps_are_linear("%%\n[a-z]+ => Word\n[ \\n] ;", piece, |program, text| {
            let (mut lexer, mut lines) = (program.lexer(text), 0);
            while lexer.next().is_some() {
                lines += lexer.clone().line_column().line;
            }
            lines
        });
        steps_are_linear("%%\n[a-z]+ => Word\n[ \\n] ;", piece, |program, text| {
            let (mut lexer, mut lines) = (program.lexer(text), 0);
            while lexer.next().is_some() {
                let saved = lexer.clone();
                lexer.nth(2);
                lines += lexer.line_column().line;
                lexer = saved;
            }
            lines
        });
    }
}

#[test]
fn unmatched_runs_long_errors_and_look_ahead_take_linear_time() {
    for (spec, piece) in [
        ("%%\nx+y => Y\n<<UNMATCHED>> => Text", "x"),
        ("%%\n\"{{\"[^}]*\"}}\" => Tag\n<<UNMATCHED>> => Text", "{{ "),
        ("%option long_errors\n%%\n\"/*\"[^!]*\"*/\" => Comment\n\"/\" => Slash", "/* "),
        ("%option long_errors\n%%\nx+y => Y\nx => X", "x"),
        ("%%\nx+(?=y) => Y\nx => X", "x"),
    ] {
        steps_are_linear(spec, piece, |program, text| program.lexer(text).count());
        steps_are_linear(spec, piece, |program, text| {
            program.stream::<str, _>(Pieces::new(text.as_bytes(), &[3])).count()
        });
    }
}

#[test]
fn groups_are_found_in_a_token_of_megabytes() {
    let text = format!("{0}.{0}", "7".repeat(2_500_000));
    assert_eq!(
        Bare::lexer(&text).next(),
        Some(Ok(Bare::Number { whole: &text[..2_500_000], part: Some(&text[2_500_001..]) }))
    );
}
