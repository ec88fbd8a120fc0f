//! Corners of the driver that the random tests seldom reach. A mutation of its code shows which those are.

use std::collections::HashSet;
use std::io::Read;

use lexgen_core::source::Dialect;
use lexgen_macros::Lexgen;
use lexgen_tests::paths::{agree, program, unit, Pieces};
use token_lexer::{Columns, Error, ErrorKind, Lexer, Lines, Skip};

#[derive(Lexgen, Clone, Debug, PartialEq)]
#[lexgen(stream, incremental, lines, emit, reject, stack, modes(M), skip " +", fail("!", "bang"))]
enum Token {
    #[regex("[a-z]+")]
    Word,
    #[regex("[0-9]+")]
    Byte(u8),
    #[token("S", |lex| lex.source().starts_with('a'))]
    Source,
    #[token("T", |lex| lex.source().ends_with('a'))]
    Tail,
    #[token("R", |lex| lex.remainder().ends_with('a'))]
    Remainder,
    #[token("L", |lex| lex.lookahead(900).ends_with('a'))]
    Lookahead,
    #[token("P", |lex| lex.peek_span().is_some_and(|span| span.start % 2 == 0))]
    Peek,
    #[token("M", |lex| lex.clone().morph::<Guest>().span().start % 2 == 0)]
    Morph,
    #[token("B", |lex| { (0..3).for_each(|_| lex.bump(2)); lex.slice().len() })]
    Bumped(usize),
    #[token("V", |lex| { let mut guest = lex.clone().morph::<Guest>(); guest.try_bump(1) })]
    Visit,
    #[token("J", |lex| { lex.peek(); lex.reject(); })]
    Rejected,
    #[token("J", priority = 1)]
    Accepted,
}

#[derive(Lexgen, Clone, Debug, PartialEq)]
#[lexgen(runtime = token_lexer, modes(M), allow(empty_match))]
enum Guest {
    #[regex("a*", followed_by = "b", begin = M)]
    Before,
    #[token("b", mode = M, begin = Initial)]
    B,
}

#[test]
fn an_edit_reaches_each_token_that_has_looked_at_it_or_at_its_own_place() {
    for asking in ["S", "T", "R", "L", "P", "M"] {
        let words = "bb ".repeat(299);
        let old = format!("a {words}{asking} {words}ba");
        for (range, new) in [(0..1, "b"), (0..0, "b"), (old.len() - 1..old.len(), "b")] {
            let (mut buffer, mut text) = (TokenBuffer::new(&old), old.clone());
            text.replace_range(range.clone(), new);
            buffer.edit(range.clone(), new.len(), &text);
            assert!(buffer == TokenBuffer::new(&text), "{asking} {range:?}");
        }
    }
}

#[test]
fn a_buffer_has_each_error_as_the_lexer_gives_it() {
    for count in [33, 70, 200] {
        let text: String =
            (0..count).map(|index| ["a ", "? ", "999 ", "! ", "! ", "? ", "b "][index % 7]).collect();
        let buffer = TokenBuffer::new(&text);
        assert!(Token::lexer(&text).enumerate().all(|(index, item)| buffer.error(index) == item.err()));
    }
}

#[test]
fn an_error_hashes_and_prints_what_it_has() {
    let errors = [0..1, 0..2, 1..2].map(|span| Error::new(ErrorKind::Unmatched, span));
    let hashes = errors.iter().map(|error| {
        std::hash::BuildHasher::hash_one(
            &std::hash::BuildHasherDefault::<std::hash::DefaultHasher>::default(),
            error,
        )
    });
    assert_eq!(hashes.collect::<HashSet<_>>().len(), 3);
    assert!(format!("{:?}", Token::lexer("!").next()).contains("message: \"bang\""));
}

#[derive(Lexgen, Clone, Debug, PartialEq)]
#[lexgen(runtime = token_lexer, extras = u8, modes(M), skip " ")]
enum Counted {
    #[token("a", |lex| lex.extras += 1)]
    A,
    #[token("k", |lex| { lex.more(); Skip })]
    #[token("l", |lex| { lex.less(1); lex.more(); Skip })]
    Kept,
    #[token("?", |lex| lex.lookahead(1) == "a")]
    Asks,
    #[token("\u{feff}", mode = M)]
    Mark,
    #[regex("(?m:^)x", mode = M)]
    First,
    #[regex("x", mode = M, priority = 1)]
    Later,
}

#[test]
fn a_clone_has_the_peeked_item_too() {
    let mut lexer = Counted::lexer("a");
    lexer.peek();
    let mut clone = lexer.clone();
    assert_eq!((clone.next(), clone.extras), (Some(Ok(Counted::A)), 1));
}

#[test]
fn cutting_kept_text_back_for_ever_is_an_error() {
    assert!(Counted::lexer("kl").next().unwrap().is_err());
}

#[test]
fn a_partial_lexer_stops_only_if_a_callback_wants_more_than_there_is() {
    assert_eq!(Lexer::<Counted>::new_partial("?a").next(), Some(Ok(Counted::Asks)));
    assert_eq!(Lexer::<Counted>::new_partial("?").next(), None);
}

#[test]
fn a_whole_lexer_can_pause_and_go_on_as_a_partial_one() {
    let mut lexer = Token::lexer("1 ab");
    lexer.next();
    let paused = lexer.pause();
    assert_eq!(paused.used(), 1);
    assert_eq!(paused.resume(" ab").next(), None);
}

#[test]
fn a_peek_does_not_keep_a_match_from_being_rejected() {
    assert_eq!(Token::lexer("J a").collect::<Vec<_>>(), [Ok(Token::Accepted), Ok(Token::Word)]);
}

#[test]
fn an_empty_token_comes_again_at_each_offset() {
    let tokens = [Guest::Before, Guest::B].map(Ok);
    assert_eq!(Guest::lexer("bb").collect::<Vec<_>>(), [tokens.clone(), tokens].concat());
}

#[test]
fn equal_stacks_are_equal_however_they_came_about() {
    let state = |extra: usize| {
        let mut lexer = Token::lexer("");
        (0..5 + extra).for_each(|_| lexer.push(TokenMode::M));
        (0..extra).for_each(|_| lexer.pop());
        lexer.state()
    };
    assert!((1..9).all(|extra| state(extra) == state(0)));
}

#[test]
fn a_streams_callback_reads_on_over_characters_far_into_the_input() {
    let text = "a ".repeat(9000) + "Bééééé€ Vé Va";
    let items = Token::stream(Pieces::new(text.as_bytes(), &[1, 3])).map(Result::unwrap);
    assert_eq!(Vec::from_iter(items), Token::lexer(&text).collect::<Vec<_>>());
}

#[test]
fn a_failed_read_leaves_a_callback_that_looks_ahead() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> std::io::Result<usize> {
            Err(std::io::Error::other("broken"))
        }
    }
    assert_eq!(Token::stream(b"L ".chain(Broken)).next().unwrap().unwrap_err().to_string(), "broken");
}

#[test]
fn lines_count_invalid_bytes_and_refuse_an_edit_that_does_not_fit() {
    let lines = |text: &[u8]| Lines::new(text, Columns::Chars);
    assert_eq!(lines(b"\xff\xfea").position(2).column, 3);
    assert!(lines(b"a\n") != lines(b"\na") && lines(b"a") != Lines::new("a", Columns::Utf16));
    assert!(format!("{:?}", lines(b"a\n")).contains("lines: 2"));
    assert!(std::panic::catch_unwind(|| lines(b"ab").edit(0..1, 1, "abc")).is_err());
}

#[test]
fn a_byte_lexer_waits_for_all_of_the_character_that_it_looks_ahead_at() {
    for option in ["", " reject"] {
        let spec = format!("%option bytes{option}\n%%\na(?u:(?=[é€𝄞])) => Before\na => A\n.|\\n => Other\n");
        agree(
            &unit(spec.as_bytes(), Dialect::Lex),
            &["aéa€a𝄞aèaa".as_bytes(), b"\xe2a\xffa\xf0\x9d"].concat(),
            &[1],
        );
    }
}

/// The dropped peek leaves what the lexer has learned far ahead of the cursor.
#[test]
fn backing_up_is_linear_after_a_long_token_is_given_back() {
    let spec = "%x M\n%%\n\"<\"x*\">\" => Long\n\"<\"x*\">\"z+\"!\" => Longer\n<M>x => X\n<M>x+y => Y\n<M>[<>z] => Other\n";
    let [short, long] = [2000, 8000].map(|count| {
        let (program, text) = (program(spec), format!("<{}>{}", "x".repeat(count), "z".repeat(40)));
        let mut lexer = program.lexer(text.as_str());
        lexer.peek();
        lexer.begin(1);
        assert_eq!(lexer.count(), count + 42);
        program.steps()
    });
    assert!(long < short * 5, "{short} steps, then {long}");
}

#[test]
fn a_byte_order_mark_that_is_given_back_can_be_matched() {
    let mut lexer = Counted::lexer("\u{feff}x");
    lexer.peek();
    lexer.begin(CountedMode::M);
    assert_eq!(lexer.collect::<Vec<_>>(), [Ok(Counted::Mark), Ok(Counted::Later)]);
}
