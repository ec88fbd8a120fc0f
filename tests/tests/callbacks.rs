//! One behaviour for callbacks under `next`, `peek`, clones, partial lexers and streams.

use std::io::{self, ErrorKind, Read};

use lexgen_macros::Lexgen;
use lexgen_tests::model::{self, Flaky};
use lexgen_tests::random::seeds;
use token_lexer::{Lexer, Skip};

#[test]
fn every_way_agrees_with_the_model() {
    seeds(800).for_each(|bytes| model::callbacks(&bytes));
}

#[test]
fn every_way_agrees_with_the_model_on_all_features_together() {
    seeds(500).for_each(|bytes| model::features(&bytes));
}

#[test]
fn every_way_reads_a_linear_number_of_bytes() {
    seeds(100).for_each(|bytes| model::growth(&bytes));
}

#[derive(Lexgen, Clone, Debug, PartialEq)]
#[lexgen(stream, emit, modes(In), extras = usize, skip(" ", mode(*)))]
enum Token {
    #[token("0", |lex| { lex.less(0); Skip })]
    #[regex("[a-z]+")]
    Word,
    #[token("'", |lex| while { lex.bump(1); !lex.slice().ends_with('\'') } {})]
    Quoted,
    #[regex("[1-9]:", counted)]
    Counted(String),
    #[token("$", |lex| { lex.bump(1); lex.bump(1); })]
    Pair,
    #[token("?", |lex| (lex.lookahead(2).to_owned(), lex.try_bump(3)))]
    Maybe(String, bool),
    #[token("(", push = In)]
    #[token("[", |lex| { lex.push(TokenMode::In); lex.peek(); }, mode = In)]
    Open,
    #[token(")", pop, mode = In)]
    Close,
    #[regex("[a-z]", mode = In)]
    Letter,
    #[token("!", |lex| { lex.emit(Token::Word); lex.peek(); })]
    Bang,
    #[token("@", |lex| { let mut other = lex.clone().morph::<Token>(); other.next(); other.line_column().line })]
    Line(usize),
    #[token("%", |lex| lex.source().len())]
    Length(usize),
}

fn counted(lex: &mut Lexer<'_, Token>) -> String {
    let count = usize::from(lex.slice().as_bytes()[0] - b'0');
    lex.extras += 1;
    lex.bump(count);
    lex.slice()[2..2 + count].to_owned()
}

/// Gives these reads, where an empty one would block, and counts them.
struct Script<'a>(&'a [&'a [u8]], usize);

impl Read for Script<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1 += 1;
        match self.0.get(self.1 - 1) {
            Some([]) => Err(ErrorKind::WouldBlock.into()),
            bytes => bytes.copied().unwrap_or_default().read(buffer),
        }
    }
}

fn streamed(reads: &[&[u8]]) -> Vec<Result<Option<Token>, ErrorKind>> {
    Token::stream(Script(reads, 0)).map(|item| item.map(Result::ok).map_err(|error| error.kind())).collect()
}

/// The tokens under `next`, which `peek` and a stream have to give too.
fn tokens(text: &str) -> Vec<Option<Token>> {
    let (all, mut lexer): (Vec<_>, _) = (Token::lexer(text).map(Result::ok).collect(), Token::lexer(text));
    assert_eq!(
        Vec::from_iter(std::iter::from_fn(|| lexer.peek().is_some().then(|| lexer.next().unwrap().ok()))),
        all
    );
    let stream = Token::stream(Flaky(text.as_bytes(), [1, 0, 7].iter().cycle()));
    assert_eq!(Vec::from_iter(stream.flatten().map(Result::ok)), all);
    all
}

#[test]
fn a_callback_that_keeps_nothing_ends_in_an_error() {
    assert_eq!(tokens("0a"), [None, Some(Token::Word)]);
}

#[test]
fn a_peek_in_a_callback_loses_nothing() {
    use Token::*;
    assert_eq!(tokens("([a)bc"), [Open, Open, Letter, Close, Letter, Letter].map(Some));
    assert_eq!(tokens("!'a'"), [Word, Bang, Quoted].map(Some));
}

#[test]
fn a_morphed_clone_knows_its_line() {
    let text = "\n".repeat(9000) + "@\n";
    assert!(tokens(&text).contains(&Some(Token::Line(9001))));
}

#[test]
fn a_callback_never_runs_on_after_its_read_failed() {
    assert_eq!(streamed(&[b"'abc\xff'"]), [Err(ErrorKind::InvalidData)]);
    assert_eq!(streamed(&[b"'a", b"", b"b'"]), [Err(ErrorKind::WouldBlock), Ok(Some(Token::Quoted))]);
    assert_eq!(
        streamed(&[b"3:a", b"", b"bc"]),
        [Err(ErrorKind::WouldBlock), Ok(Some(Token::Counted("abc".into())))]
    );
    assert_eq!(
        streamed(&[b"?ab", b"", b"c"]),
        [Err(ErrorKind::WouldBlock), Ok(Some(Token::Maybe("ab".into(), true)))]
    );
    assert_eq!(streamed(&[b"a %"]), [Ok(Some(Token::Word)), Err(ErrorKind::InvalidData)]);
}

#[test]
fn a_callback_runs_again_only_after_its_own_read_failed() {
    for (reads, runs) in [(&[&b"3"[..], b"", b":a", b"b", b"c", b""][..], 1), (&[b"3:a", b"", b"bc"], 2)] {
        let mut stream = Token::stream(Script(reads, 0));
        assert_eq!(stream.by_ref().flatten().count(), 1);
        assert_eq!(stream.extras, runs);
    }
}

#[test]
fn a_callback_reads_only_what_it_needs() {
    for (reads, count) in [(&[&b"$"[..], b"a", b"b", b"c"][..], 3), (&[b"?", b"a", b"b", b"c", b"d"], 4)] {
        let mut reader = Script(reads, 0);
        assert!(matches!(Token::stream(&mut reader).next(), Some(Ok(Ok(_)))));
        assert_eq!(reader.1, count);
    }
}

#[test]
fn lookahead_and_try_bump_keep_to_whole_characters() {
    assert_eq!(tokens("?aé")[0], Some(Token::Maybe("a".into(), true)));
    assert_eq!(tokens("?abé")[..2], [Some(Token::Maybe("ab".into(), false)), Some(Token::Word)]);
    assert_eq!(tokens("?"), [Some(Token::Maybe("".into(), false))]);
}

#[test]
fn a_bump_past_the_limit_is_an_error() {
    let text = format!("'{}'", "a".repeat(20_000));
    let error = Token::stream(text.as_bytes()).max_token_len(100).next().unwrap().unwrap_err();
    assert!(error.kind() == ErrorKind::InvalidData && error.to_string().contains("max_token_len"));
}

#[test]
fn a_partial_lexer_stops_where_more_input_could_matter() {
    for (text, count, rest) in
        [("ab cd", 1, 3), ("ab ?xy", 1, 3), ("ab 3:xyz", 2, 8), ("(a", 2, 2), ("", 0, 0)]
    {
        let mut lexer = Lexer::<Token>::new_partial(text);
        assert_eq!((lexer.by_ref().count(), lexer.span().start), (count, rest), "{text}");
        assert_eq!(lexer.next(), None);
    }
}

#[test]
fn less_at_many_offsets_gives_no_false_error() {
    let text = "a".repeat(10_000);
    let mut lexer = Token::lexer(&text);
    for _ in 0..2 {
        lexer.next();
        lexer.less(0);
    }
    for _ in 0..10_000 {
        assert_eq!(lexer.next(), Some(Ok(Token::Word)));
        lexer.less(1);
    }
}

#[test]
fn an_input_too_long_for_its_offsets_is_an_error() {
    let mut input = lexgen_core::runtime::private::Input::new(io::repeat(b'a'));
    input.offset = usize::MAX - 1_000_000;
    let error =
        std::iter::repeat_with(|| input.read::<str>(&mut String::new())).take(100).find_map(Result::err);
    assert!(error.unwrap().to_string().contains("too long"));
}
