//! Features that are right alone, each beside one that it could go wrong with. `callbacks.rs` does this at random.

use std::cell::Cell;
use std::ops::Range;

use lexgen_core::interpret::Program;
use lexgen_core::source::Dialect;
use lexgen_macros::Lexgen;
use lexgen_tests::model::Flaky;
use lexgen_tests::paths::unit;
use lexgen_tests::random::{seeds, Dice};
use token_lexer::{Columns, ErrorKind, Lines, Position, Skip};

#[derive(Lexgen, Clone, Debug, PartialEq)]
#[lexgen(stream, emit, reject, incremental, lines, modes(Str), extras = Option<Range<usize>>, skip " +")]
#[lexgen(fail("'[a-z]*", "unclosed"))]
enum Token {
    #[regex("[c-w]+")]
    Word,
    #[regex("[0-9]+")]
    Number(u8),
    #[token("(", |lex| lex.extras = Some(lex.span()))]
    Open,
    #[token(")", |lex| { let open = lex.extras.take()?; lex.emit_at(Token::Pair, open); Some(()) })]
    Close,
    Pair,
    #[token("\"", begin = Str)]
    #[token("\"", begin = Initial, mode = Str)]
    Quote,
    #[regex("[^\"]+", mode = Str)]
    Text,
    #[regex("(?m:^)#")]
    Directive,
    #[token("#", priority = 1)]
    Hash,
    #[token("ab", priority = 9, callback = |lex| lex.reject())]
    #[regex("[abyz]", priority = 1)]
    Letter,
    #[regex("ab(?!c)", priority = 5)]
    NotC,
    #[regex("(?<before>x)(?=y)|(?<alone>x)")]
    X {
        before: Option<String>,
        alone: Option<String>,
    },
    #[regex("(?<=y)(?<after>=)|(?<alone>=)")]
    Sign {
        after: Option<Range<usize>>,
        alone: Option<Range<usize>>,
    },
    #[token("@", |lex| lex.line_column().line)]
    Line(usize),
    #[token("!", |_| Err("no bang"))]
    Bang,
}

/// The tokens of a text, which a stream and pieces of every size give too.
fn tokens(text: &str) -> Vec<Option<Token>> {
    let all: Vec<_> = Token::lexer(text).map(Result::ok).collect();
    for size in 1..4 {
        let sizes = [size];
        let stream = Token::stream(Flaky(text.as_bytes(), sizes.iter().cycle()));
        assert_eq!(Vec::from_iter(stream.map(|item| item.unwrap().ok())), all);

        let (mut paused, mut buffer, mut found) =
            (token_lexer::Lexer::<Token>::new_partial("").pause(), String::new(), Vec::new());
        for piece in Vec::from_iter(text.chars()).chunks(size) {
            buffer.extend(piece);
            let mut lexer = paused.resume(&buffer);
            found.extend(lexer.by_ref().map(Result::ok));
            paused = lexer.pause();
            buffer.drain(..paused.used());
        }
        found.extend(paused.finish(&buffer).map(Result::ok));
        let kinds =
            |all: &[Option<Token>]| Vec::from_iter(all.iter().map(|each| each.as_ref().map(Token::kind)));
        assert_eq!(kinds(&found), kinds(&all));
    }
    all
}

#[test]
fn no_cut_changes_the_tokens() {
    use Token::*;
    assert_eq!(tokens("abc"), [Letter, Letter, Word].map(Some));
    assert_eq!(tokens("abd"), [NotC, Word].map(Some));
    assert_eq!(tokens("\"ab cd\" "), [Quote, Text, Quote].map(Some));
    assert_eq!(tokens("#c## "), [Directive, Word, Hash, Hash].map(Some));
    assert_eq!(tokens("c#\u{feff}d"), [Some(Word), Some(Hash), None, Some(Word)]);
}

#[test]
fn groups_heed_what_is_beside_the_token() {
    let x = || Some("x".to_owned());
    assert_eq!(tokens("xy")[0], Some(Token::X { before: x(), alone: None }));
    assert_eq!(tokens("xz")[0], Some(Token::X { before: None, alone: x() }));
    assert_eq!(tokens("x")[0], Some(Token::X { before: None, alone: x() }));
    assert_eq!(
        tokens("y==")[1..],
        [(Some(1..2), None), (None, Some(2..3))].map(|(after, alone)| Some(Token::Sign { after, alone }))
    );
}

#[test]
fn a_saved_state_stays_partial_and_needs_no_types() {
    let mut lexer = token_lexer::Lexer::<Token>::new_partial("\"ab");
    assert_eq!(lexer.by_ref().count(), 1);
    let longer = String::from("\"ab c");
    assert_eq!(Token::resume(&longer, 1, lexer.state().unwrap()).next(), None);
}

#[test]
fn a_peek_leaves_the_first_line_after_the_mark() {
    let mut lexer = Token::lexer("\u{feff}@");
    assert_eq!(lexer.peek(), Some(&Ok(Token::Line(1))));
    assert_eq!(lexer.line_column(), Position { line: 1, column: 1 });
}

#[test]
fn a_buffer_follows_a_span_that_was_saved() {
    let mut text = format!("({})", "c ".repeat(100));
    let mut buffer = TokenBuffer::new(&text);
    text.insert(101, ' ');
    buffer.edit(101..101, 1, &text);
    assert_eq!(buffer.get(101), Some((Some(TokenKind::Pair), 0..1)));
    assert_eq!(buffer, TokenBuffer::new(&text));
}

#[test]
fn errors_have_their_kinds_and_messages_in_a_buffer_too() {
    let (text, buffer) = ("999?!'a c", TokenBuffer::new("999?!'a c"));
    let errors = Vec::from_iter((0..6).filter_map(|index| buffer.error(index)));
    assert_eq!(errors, Vec::from_iter(Token::lexer(text).filter_map(Result::err)));
    let expected = [
        (ErrorKind::InvalidValue, 0..3, None),
        (ErrorKind::Unmatched, 3..4, None),
        (ErrorKind::InvalidValue, 4..5, Some("no bang")),
        (ErrorKind::Failed, 5..7, Some("unclosed")),
    ];
    assert_eq!(
        Vec::from_iter(errors.iter().map(|error| (error.kind(), error.span(), error.message()))),
        expected
    );
}

#[test]
fn edited_lines_equal_new_ones() {
    const PIECES: &[&str] = &["a", "bc ", "\n", "\r", "\r\n", "é", "😀"];
    for bytes in seeds(60) {
        let dice = &mut Dice(&bytes);
        let some = |dice: &mut Dice<'_>, most: usize| {
            String::from_iter((0..dice.roll(most)).map(|_| dice.pick(PIECES)))
        };
        let (columns, mut text) =
            ([Columns::Bytes, Columns::Chars, Columns::Utf16][dice.roll(3)], some(dice, 60).repeat(20));
        let mut lines = Lines::new(&text, columns);
        for _ in 0..30 {
            let start = text.floor_char_boundary(dice.roll(256) * text.len() / 255);
            let (old, new) = (start..text.floor_char_boundary(start + dice.roll(9).pow(3)), some(dice, 4));
            text.replace_range(old.clone(), &new);
            lines.edit(old, new.len(), &text);
            assert_eq!(lines, Lines::new(&text, columns));
            assert_eq!(lines.position(start), Lines::new(&text, columns).position(start));
        }
    }
    let lines = Lines::new("é", Columns::Bytes);
    assert_eq!((lines.offset(Position { line: 1, column: 2 }), lines.position(1).column), (None, 1));
}

#[test]
fn giving_all_back_ends_in_any_callback() {
    #[derive(Lexgen, Debug, PartialEq)]
    #[lexgen(runtime = token_lexer)]
    enum Rest {
        #[regex("[a-z]+")]
        #[unmatched(|lex| { lex.less(0); Skip })]
        Word,
    }
    #[derive(Lexgen, Debug, PartialEq)]
    #[lexgen(runtime = token_lexer, error((), |lex| lex.less(0)))]
    enum Faulty {
        #[regex("[a-z]+")]
        Word,
    }
    assert_eq!(Vec::from_iter(Rest::lexer("?").map(|item| item.is_err())), [true]);
    assert!((4096..4100).contains(&Faulty::lexer("?").take(10_000).count()));
}

#[test]
fn the_end_of_input_holds_kept_text() {
    #[derive(Lexgen, Debug, PartialEq)]
    #[lexgen(runtime = token_lexer, skip("a", |lex| lex.more()))]
    enum Kept {
        #[token("b")]
        #[eof]
        End,
    }
    assert_eq!(Vec::from_iter(Kept::lexer("aa").spanned()), [(Ok(Kept::End), 0..2)]);
}

#[test]
fn a_callback_that_peeks_runs_once_for_a_token_or_twice_in_a_stream() {
    thread_local!(static RUNS: Cell<usize> = const { Cell::new(0) });
    #[derive(Lexgen, Debug, PartialEq)]
    #[lexgen(runtime = token_lexer, stream, skip " ")]
    enum Peeking {
        #[token("a", |lex| { lex.peek(); })]
        A,
        #[token("b", |_| RUNS.set(RUNS.get() + 1))]
        B,
    }
    let text = "a b ".repeat(100);
    assert_eq!((Peeking::lexer(&text).count(), RUNS.take()), (200, 100));
    assert_eq!((Peeking::stream(text.as_bytes()).count(), RUNS.take()), (200, 200));
}

#[test]
fn a_large_automaton_fits_a_small_stack() {
    #[derive(Lexgen, Debug, PartialEq)]
    #[lexgen(runtime = token_lexer)]
    enum Bits {
        #[regex("[01]*1[01]{16}x")]
        Far,
    }
    let scan = || {
        let text = "01".repeat(21);
        let mut lexer = Bits::lexer(&text);
        assert_eq!(std::iter::from_fn(|| lexer.next()).filter(Result::is_err).count(), 42);
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(scan).unwrap().join().unwrap();
}

#[test]
fn a_word_boundary_may_start_a_token() {
    #[derive(Lexgen, Debug, PartialEq)]
    #[lexgen(runtime = token_lexer, skip "[ é1]")]
    enum Word {
        #[regex(r"\bif")]
        If,
        #[regex(r"\Bif", priority = 3)]
        Inside,
        #[regex(r"(?-u:\b)do")]
        Do,
    }
    let found = Vec::from_iter(Word::lexer("if 1if éif if édo 1do").map(Result::ok));
    use Word::*;
    assert_eq!(found, [Some(If), Some(Inside), Some(Inside), Some(If), Some(Do), None, None]);
}

mod inner {
    #[allow(unused_imports)]
    use super::*;

    #[derive(Lexgen, Debug, PartialEq)]
    enum Token {
        #[token("a", |_| true)]
        A,
    }

    #[test]
    fn a_lexer_may_have_the_name_of_one_that_is_imported() {
        assert_eq!(Token::lexer("a").next(), Some(Ok(Token::A)));
    }
}

#[test]
fn skips_and_long_errors_are_scanned_once() {
    for (rules, piece, last) in [
        ("%%\n[ \\t\\n] => skip\n[a-z]+ => Word\n<<EOF>> => End", " ", ""),
        ("%%\n[ \\t\\n] => skip\n[a-z]+ => Word\n^# => First", " ", "#"),
        ("%%\n[a-z]+ => skip\n[ \\n]+ => skip\n\"!\" => Bang", "word ", "!"),
        ("%option long_errors\n%%\n\"<\"[^>]*> => Tag\n<<UNMATCHED>> => Text", "<", ""),
    ] {
        let (unit, text) = (unit(rules.as_bytes(), Dialect::Lex), piece.repeat(20_000) + last);
        let program = Program::new(unit.grammar(), &unit.automata, false);
        assert_eq!(
            (program.lexer(text.as_str()).count(), program.stream::<str, _>(text.as_bytes()).count()),
            (1, 1)
        );
        assert!(program.steps() < 20 * text.len(), "{rules}: {} steps", program.steps());
    }
}

#[test]
fn the_search_for_a_keyword_hash_ends() {
    let rules = "%option caseless\n%%\ndo => Do\n\"do?\" => DoQ\na[a-e]{4} => Kw\n[a-z]+|_[a-z]*\"?\"? => Id";
    let found = lexgen_tests::paths::agree(&unit(rules.as_bytes(), Dialect::Lex), b"DO?do_?abcde", &[3]);
    assert_eq!(found, [(Some(1), 0..3), (Some(0), 3..5), (Some(3), 5..7), (Some(2), 7..12)]);
}
