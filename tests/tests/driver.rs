//! Corners of the driver that the models do not reach.

use std::io::Read;

use lexgen_core::source::Dialect;
use lexgen_macros::Lexgen;
use lexgen_tests::model::Flaky;
use lexgen_tests::paths::{agree, unit, Pieces};
use token_lexer::{Filter, Lexer, Source};

#[derive(Lexgen, Clone, Debug, PartialEq)]
#[lexgen(stream, incremental, emit, eof_chain, modes(In), skip " ", skip("-", |lex| lex.more()))]
enum Token {
    #[regex("[a-zé]+")]
    Word,
    #[regex("(?<left>[0-9]+)(?:,(?<right>[0-9]))?")]
    Pair { left: String, right: Option<u8> },
    #[regex("[yn]!", |lex| lex.slice().starts_with('y').then_some(()))]
    #[regex("[yn]\\?", |lex| if lex.slice().starts_with('y') { Filter::Emit(()) } else { Filter::Skip })]
    Answer,
    #[token("#", |lex| { lex.emit(Token::Word); lex.emit(Token::Word); })]
    Hash,
    #[token("<", |lex| { let mut rest = lex.clone().morph::<Guest>(); rest.next().map(|_| lex.bump(rest.slice().len())) })]
    Tag,
    #[eof]
    End,
}

#[derive(Lexgen, Debug, PartialEq)]
#[lexgen(runtime = token_lexer)]
enum Guest {
    #[regex("[^>]*>")]
    Rest,
}

fn rest(lexer: Lexer<'_, Token>) -> Vec<(Option<Token>, std::ops::Range<usize>)> {
    lexer.spanned().map(|(item, span)| (item.ok(), span)).collect()
}

#[test]
fn each_way_to_gather_gives_the_same() {
    let (mut items, mut triples) = (Vec::new(), Vec::new());
    Token::lexer("a y! n! y? n?").append_to(&mut items);
    Token::lexer("a").triples().append_to(&mut triples);
    assert_eq!(
        Vec::from_iter(items.into_iter().map(Result::ok)),
        [Some(Token::Word), Some(Token::Answer), None, Some(Token::Answer), Some(Token::End)]
    );
    assert_eq!(triples, [Ok((0, Token::Word, 1)), Ok((1, Token::End, 1))]);
    assert_eq!(Vec::from_iter(Token::lexer("a").triples()), triples);
}

#[test]
fn debug_says_what_each_thing_is() {
    let lexer = Token::lexer("?");
    let shown = format!(
        "{:?}",
        (
            lexer.clone().next(),
            lexer.clone().spanned(),
            lexer.clone().triples(),
            lexer.state(),
            TokenBuffer::new("a")
        )
    );
    assert!(
        ["Unmatched", "SpannedIter", "Triples", "State", "Some(Word), 0..1"]
            .iter()
            .all(|part| shown.contains(part)),
        "{shown}"
    );
}

#[test]
fn a_source_has_parts_only_between_boundaries() {
    assert_eq!(
        [(0, 2), (0, 1), (1, 2), (2, 0), (2, 4)].map(|(start, end)| Source::slice("éa", start..end)),
        [Some("é"), None, None, None, None]
    );
    assert_eq!([2, 3].map(|end| Source::slice(&b"ab"[..], 0..end).is_some()), [true, false]);
}

#[test]
fn less_stays_inside_the_token_and_between_characters() {
    for n in [1, 3] {
        let mut lexer = Token::lexer("  é a");
        lexer.next();
        assert!(std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| lexer.less(n))).is_err());
    }
}

#[test]
fn groups_are_of_the_match_and_not_of_kept_text() {
    let pair = |left: &str, right| Some(Token::Pair { left: left.to_owned(), right });
    assert_eq!(
        rest(Token::lexer("a --12,3 45"))[1..3],
        [(pair("12", Some(3)), 2..8), (pair("45", None), 9..11)]
    );
}

#[test]
fn a_state_has_kept_text_the_mark_and_the_end() {
    let mut lexer = Token::lexer("\u{feff}a bc 7");
    lexer.nth(1);
    let resumed =
        |text, offset, lexer: &Lexer<'_, Token>| Lexer::<Token>::resume(text, offset, lexer.state().unwrap());
    for (text, offset, column) in
        [("\u{feff}a bc 7", 7, 6), ("\u{feff}7", 3, 1), ("a bc 7", 4, 6), ("\u{feff}7", 0, 1)]
    {
        let mut other = resumed(text, offset, &lexer);
        other.next();
        assert_eq!((other.slice(), other.line_column().column), ("7", column), "{text} from {offset}");
    }
    lexer.more();
    assert_eq!(
        rest(resumed("a bc7", 4, &lexer))[0],
        (Some(Token::Pair { left: "7".into(), right: None }), 2..5)
    );

    let mut lexer = Token::lexer("#");
    lexer.next();
    assert!(lexer.state().is_none());
    assert_eq!(lexer.nth(2), Some(Ok(Token::End)));
    assert_eq!((rest(resumed("#", 1, &lexer)).len(), rest(resumed("#a", 1, &lexer)).len()), (0, 2));
}

#[test]
fn morph_keeps_the_mark_and_that_more_may_come() {
    let mut lexer = Token::lexer("\u{feff}a b");
    lexer.next();
    assert_eq!(lexer.morph::<Guest>().line_column().column, 1);
    assert_eq!(Lexer::<Token>::new_partial("ab").morph::<Guest>().next(), None);
}

#[test]
fn a_partial_lexer_gives_back_kept_text() {
    let mut lexer = Lexer::<Token>::new_partial("a --b");
    assert_eq!((lexer.by_ref().count(), lexer.span().start), (1, 2));
}

#[test]
fn a_morph_to_a_plainer_type_sees_all_the_rest() {
    let text = format!("{}<{}> a", "a ".repeat(3000), "b ".repeat(200));
    let streamed = Token::stream(Pieces::new(text.as_bytes(), &[7])).map(Result::unwrap);
    assert_eq!(Vec::from_iter(streamed), Vec::from_iter(Token::lexer(&text)));
    let open = text.replace('>', " ");
    let (mut buffer, at) = (TokenBuffer::new(&open), text.len() - 3);
    assert!(buffer != TokenBuffer::new(&text) && !buffer.is_empty());
    buffer.edit(at..at + 1, 1, &text);
    assert_eq!(buffer, TokenBuffer::new(&text));
}

#[test]
fn emit_at_takes_only_a_span_of_the_input() {
    for (start, end) in [(2, 0), (1, 2), (0, 1), (0, 3)] {
        assert!(
            std::panic::catch_unwind(|| Token::lexer("é").emit_at(Token::Word, start..end)).is_err(),
            "{start}..{end}"
        );
    }
}

#[test]
fn states_differ_by_the_bottom_of_a_deep_stack() {
    #[derive(Lexgen)]
    #[lexgen(stack, modes(In))]
    enum Deep {}
    let state = |bottom| {
        let mut lexer = Deep::lexer("");
        lexer.begin(bottom);
        (0..20).for_each(|_| lexer.push(DeepMode::In));
        lexer.state()
    };
    assert!(state(DeepMode::In) == state(DeepMode::In) && state(DeepMode::In) != state(DeepMode::Initial));
}

#[test]
fn end_of_input_rules_chain_while_the_stack_shrinks() {
    #[derive(Lexgen, Debug, PartialEq)]
    #[lexgen(eof_chain, modes(In))]
    enum Nested {
        #[token("(", push = In, mode(*))]
        Open,
        #[eof(mode = In, pop)]
        Close,
        #[eof(push = In)]
        End,
    }
    use Nested::*;
    assert_eq!(Vec::from_iter(Nested::lexer("((").flatten()), [Open, Open, Close, Close, End]);
    assert_eq!(Vec::from_iter(Nested::lexer("").flatten()), [End, Close]);
}

#[test]
fn a_long_error_spans_the_attempt_and_a_run_stops_at_a_match() {
    #[derive(Lexgen, Debug, PartialEq)]
    #[lexgen(long_errors, modes(In))]
    enum Long {
        #[token("abc", begin = In)]
        #[regex("(?m:^)xy", mode = In)]
        Word,
        #[unmatched(mode = In)]
        Text,
    }
    let found = Vec::from_iter(Long::lexer("ababcxx\nxy.").spanned().map(|(item, span)| (item.ok(), span)));
    assert_eq!(
        found,
        [
            (None, 0..2),
            (Some(Long::Word), 2..5),
            (Some(Long::Text), 5..8),
            (Some(Long::Word), 8..10),
            (Some(Long::Text), 10..11)
        ]
    );
}

#[test]
fn a_panic_in_a_streams_callback_reaches_the_caller() {
    #[derive(Lexgen, Debug)]
    #[lexgen(stream)]
    enum Faulty {
        #[token("a", |lex| lex.less(9))]
        A,
    }
    assert!(std::panic::catch_unwind(|| Faulty::stream(&b"a"[..]).next().is_some()).is_err());
    assert!(format!("{:?}", Faulty::stream(&b"a"[..])).contains("Stream"));
}

fn listed(spec: &str, text: &str) -> Vec<lexgen_tests::paths::Token> {
    agree(&unit(spec.as_bytes(), Dialect::Lex), text.as_bytes(), &[1, 5])
}

#[test]
fn each_searching_context_has_its_own_automata() {
    assert_eq!(
        listed("%%\na+/b+c* => A\nx+/x*y+ => X\n. => Other", "aabbxxyy")[..4],
        [(Some(0), 0..2), (Some(2), 2..3), (Some(2), 3..4), (Some(1), 4..6)]
    );
}

#[test]
fn a_mode_yields_an_empty_token_once_at_each_offset() {
    let found = listed("%x M\n%%\n\"!\" => Go, begin(M)\n<M>a*/b => A", "!bb");
    assert_eq!(found[1..], [(Some(1), 1..1), (None, 1..2), (Some(1), 2..2), (None, 2..3)]);
}

#[test]
fn many_keywords_in_two_modes_keep_their_own_places() {
    let word =
        |number: usize| String::from_iter([1, 7, 49].map(|unit| (b'a' + (number / unit % 7) as u8) as char));
    let rules =
        String::from_iter((0..300).map(|n| format!("<{}>{} => K{n}\n", ["INITIAL", "M"][n % 2], word(n))));
    let spec = format!("%x M\n%%\n{rules}<*>[a-z]+ => Name\n<*>\" \" => skip\n\"!\" => Go, begin(M)");
    let words = String::from_iter((0..300).map(|n| word(n) + " "));
    let found = listed(&spec, &format!("{words}!{words}"));
    assert_eq!(found.iter().filter(|token| token.0 < Some(300)).count(), 300);
}

#[derive(Lexgen, Debug, PartialEq)]
#[lexgen(stream, reject, modes(Picky), skip " ")]
enum Choosy {
    #[regex("[a-zé]+!", |lex| { lex.more(); lex.reject(); })]
    #[regex("[0-9]", |lex| lex.reject(), mode(*))]
    #[eof(|lex| lex.reject())]
    #[unmatched(|lex| lex.reject(), mode = Picky)]
    Never,
    #[regex("[a-zé]+")]
    Word,
    #[token("<", begin = Picky)]
    Open,
    #[unmatched]
    Text,
}

#[test]
fn what_is_rejected_goes_to_the_next_best_rule_or_is_unmatched() {
    use Choosy::*;
    let text = "é! 7 <7.";
    let expected = [
        (Some(Word), 0..2),
        (Some(Text), 2..3),
        (Some(Text), 4..5),
        (Some(Open), 6..7),
        (None, 7..8),
        (None, 8..9),
    ];
    assert_eq!(Vec::from_iter(Choosy::lexer(text).spanned().map(|(item, span)| (item.ok(), span))), expected);
    assert_eq!(Vec::from_iter(Choosy::lexer("a")), [Ok(Word)]);
    let text = "éé! ".repeat(3000);
    let streamed = Choosy::stream(Pieces::new(text.as_bytes(), &[9])).map(Result::unwrap);
    assert_eq!(Vec::from_iter(streamed), Vec::from_iter(Choosy::lexer(&text)));
}

/// Gives its bytes, and then would block.
fn stalls(bytes: &[u8]) -> impl Read + '_ {
    bytes.chain(Flaky(b"", [0].iter().cycle()))
}

#[derive(Lexgen, Debug, PartialEq)]
#[lexgen(stream, modes(Plain), skip("-", |lex| lex.more()))]
enum Page {
    #[token("{{")]
    Open,
    #[regex("x(?!y)")]
    Lone,
    #[unmatched]
    Text,
    #[regex("[a-z-]", mode = Plain)]
    Letter,
}

#[test]
fn a_stream_waits_only_for_what_could_change_its_token() {
    assert_eq!(Page::stream(stalls(b"{{")).next().unwrap().unwrap(), Ok(Page::Open));
    assert_eq!(Page::stream(stalls(b"xa")).next().unwrap().unwrap(), Ok(Page::Lone));
    assert!(Page::stream(stalls(b"x")).next().unwrap().is_err());
}

#[test]
fn a_change_of_mode_gives_back_a_run_that_was_under_way() {
    for (text, spans) in [("ab", [0..1, 1..2]), ("-ab", [0..2, 2..3])] {
        let mut stream = Page::stream(stalls(text.as_bytes()));
        assert!(stream.next().unwrap().is_err());
        stream.begin(PageMode::Plain);
        for span in spans {
            assert_eq!((stream.next().unwrap().unwrap(), stream.span()), (Ok(Page::Letter), span), "{text}");
        }
    }
}

#[derive(Lexgen, Clone, Debug, PartialEq)]
#[lexgen(stream, emit, incremental, skip " ")]
enum Odd {
    #[token("^", |lex| { lex.emit_at(Odd::Back(0), 0..1); lex.next(); lex.slice().len() })]
    Back(usize),
    #[token("'", |lex| while { lex.bump(lex.lookahead(2).chars().next().map_or(1, char::len_utf8)); !lex.slice().ends_with('\'') } {})]
    Quoted,
    #[token("=", |lex| *lex = Odd::lexer(""))]
    Swapped,
    #[token("<", |lex| lex.clone().morph::<Far>().next().is_some_and(|item| item.is_ok()))]
    Closed,
    #[regex("[a-z>]")]
    Other,
}

#[derive(Lexgen, Debug)]
#[lexgen(runtime = odd_lexer, incremental)]
enum Far {
    #[regex("[^>]*>")]
    Rest,
}

#[test]
fn text_that_a_stream_has_dropped_is_empty() {
    let text = "a ".repeat(5000) + "^";
    let stream = Odd::stream(Pieces::new(text.as_bytes(), &[64]));
    assert_eq!(stream.last().unwrap().unwrap(), Ok(Odd::Back(0)));
    assert_eq!(Odd::lexer(&text).last(), Some(Ok(Odd::Back(1))));
}

#[test]
fn a_stream_refuses_a_lexer_over_other_text() {
    let error = Odd::stream(&b"a a ="[..]).find_map(Result::err).unwrap();
    assert!(error.to_string().contains("other text"));
}

#[test]
fn invalid_text_that_was_read_ahead_is_an_error_only_in_its_turn() {
    let text = [format!("'{}' a ", "é".repeat(3000)).as_bytes(), b"\xff"].concat();
    let found = Odd::stream(Pieces::new(&text, &[3])).map(|item| item.ok().and_then(Result::ok));
    assert_eq!(Vec::from_iter(found), [Some(Odd::Quoted), Some(Odd::Other), None]);
}

#[test]
fn a_buffer_sees_what_a_morphed_clone_looked_at() {
    let text = format!("<{}>", "a ".repeat(500));
    let mut buffer = OddBuffer::new(&text.replace('>', "a"));
    buffer.edit(text.len() - 1..text.len(), 1, &text);
    assert_eq!(buffer.get(0), Some((Some(OddKind::Closed), 0..1)));
    assert!(OddBuffer::new(" ").is_empty());
}

#[test]
fn a_buffer_that_was_typed_takes_little_room() {
    let (mut text, mut buffer) = (String::new(), OddBuffer::new(""));
    for at in (0..1500).map(|count| count / 2) {
        text.push('a');
        buffer.edit(at..at, 1, &text);
    }
    assert!(allocation_counter::measure(|| drop(buffer.clone())).bytes_total <= 24 * 1500);
}

#[test]
fn a_state_shows_its_saved_modes() {
    #[derive(Lexgen)]
    #[lexgen(stack, modes(A, B))]
    enum Deep {}
    let mut lexer = Deep::lexer("");
    [DeepMode::A, DeepMode::B, DeepMode::A].into_iter().for_each(|mode| lexer.push(mode));
    assert!(format!("{:?}", lexer.state()).contains("[0, 1, 2]"));
}
