//! The methods of a generated lexer.

use lexgen_macros::Lexgen;
use token_lexer::{Lexer, Position};

#[derive(Lexgen, Debug, Clone, Copy, PartialEq)]
#[lexgen(skip(r"\s+", mode(Initial, Inner)), modes(Inner), extras = u32, emit)]
enum Token<'s> {
    #[regex(r"\w+", |lex| { lex.extras += 1; lex.slice() })]
    Word(&'s str),
    #[regex(r"\w", mode = Inner)]
    Letter(char),
    #[token("(", mode(Initial, Inner), push = Inner)]
    Open,
    #[token(")", mode(Initial, Inner), pop)]
    Close,
    #[token("<>", |lex| { lex.emit(Token::Open); lex.emit(Token::Close); })]
    Both,
    #[token("!", |lex| lex.bump(lex.remainder().len().min(3)))]
    Bang,
    #[token("'", quoted)]
    Quoted(usize),
    #[eof]
    End,
}

#[derive(Lexgen, Debug, Clone, PartialEq)]
#[lexgen(runtime = token_lexer, extras = u64)]
enum Quoted {
    #[regex("[^']")]
    Character,
    #[token("'")]
    Quote,
}

fn quoted<'s>(lex: &mut Lexer<'s, Token<'s>>) -> usize {
    let mut inner = lex.clone().morph::<Quoted>();
    let count = inner.by_ref().take_while(|item| *item == Ok(Quoted::Character)).count();
    lex.bump(inner.span().end - lex.span().end);
    count
}

use Token::*;

fn rest<'s>(lexer: Lexer<'s, Token<'s>>) -> Vec<Token<'s>> {
    lexer.map(Result::unwrap).collect()
}

#[test]
fn spans_slices_and_the_end() {
    let mut lexer = Token::lexer("ab cd ");
    assert_eq!((lexer.span(), lexer.next()), (0..0, Some(Ok(Word("ab")))));
    assert_eq!((lexer.slice(), lexer.remainder(), lexer.source()), ("ab", " cd ", "ab cd "));
    assert_eq!(lexer.clone().triples().collect::<Vec<_>>(), [Ok((3, Word("cd"), 5)), Ok((6, End, 6))]);
    assert_eq!(format!("{lexer:?}"), r#"Lexer { source: "ab cd ", span: 0..2, extras: 1, .. }"#);
    let mut spanned = lexer.spanned();
    assert_eq!((spanned.nth(1), spanned.next(), spanned.next()), (Some((Ok(End), 6..6)), None, None));
    assert_eq!((spanned.span(), spanned.extras), (6..6, 2));
}

#[test]
fn peek_runs_callbacks_once_and_moves_nothing() {
    let mut lexer = Token::lexer("a b(c");
    lexer.next();
    assert_eq!(lexer.peek(), Some(&Ok(Word("b"))));
    assert_eq!(lexer.peek(), Some(&Ok(Word("b"))));
    assert_eq!((lexer.slice(), lexer.remainder(), lexer.extras), ("a", " b(c", 2));
    assert_eq!(rest(lexer.clone()), [Word("b"), Open, Letter('c'), End]);
    assert_eq!((lexer.next(), lexer.extras, lexer.span()), (Some(Ok(Word("b"))), 2, 2..3));
    assert_eq!((lexer.peek().cloned(), lexer.mode()), (Some(Ok(Open)), TokenMode::Initial));
    assert_eq!((lexer.next(), lexer.mode()), (Some(Ok(Open)), TokenMode::Inner));
}

#[test]
fn steering_drops_what_was_peeked() {
    let peeked = |text, taken| {
        let mut lexer = Token::lexer(text);
        lexer.by_ref().take(taken).count();
        lexer.peek();
        lexer
    };
    let mut lexer = peeked("ab", 0);
    lexer.begin(TokenMode::Inner);
    assert_eq!((lexer.extras, rest(lexer)), (1, vec![Letter('a'), Letter('b'), End]));

    let mut lexer = peeked("(()ab)ab", 2);
    lexer.bump(1);
    assert_eq!(
        rest(lexer),
        [Letter('a'), Letter('b'), Close, Letter('a'), Letter('b'), End],
        "the peeked pop is undone"
    );

    let mut lexer = peeked("ab c", 1);
    lexer.less(1);
    assert_eq!(rest(lexer), [Word("b"), Word("c"), End]);

    let mut lexer = peeked("<>", 0);
    lexer.pop();
    assert_eq!(rest(lexer), [Open, Close, Both, End], "emitted tokens are not doubled");

    let mut lexer = peeked("<>", 1);
    lexer.pop();
    assert_eq!(rest(lexer), [Close, Both, End], "nor are they lost");

    let mut lexer = peeked("a", 1);
    lexer.push(TokenMode::Inner);
    assert_eq!(rest(lexer), [End]);

    assert_eq!(peeked("a b", 1).morph::<Quoted>().count(), 2);
}

#[test]
fn morph_keeps_the_place_and_converts_the_extras() {
    let mut lexer = Token::lexer("a\n(b'");
    lexer.nth(1);
    assert_eq!(lexer.clone().morph::<Quoted>().extras, 1);
    assert_eq!(lexer.clone().morph_with_extras::<Quoted>(7).extras, 7);
    assert_eq!(lexer.clone().morph_map_extras::<Quoted, _>(|count| u64::from(count) + 2).extras, 3);
    let other = lexer.morph_default_extras::<Quoted>();
    assert_eq!((other.span(), other.line_column()), (2..3, Position { line: 2, column: 1 }));
    assert_eq!(other.morph_default_extras::<Token>().next(), Some(Ok(Word("b"))));
}

#[test]
fn lines_and_columns_count_characters() {
    let mut lexer = Token::lexer("\u{feff}é ü\r\n\n  €x");
    let mut positions = Vec::new();
    while lexer.next().is_some() {
        positions.push(lexer.line_column().to_string());
    }
    assert_eq!(positions, ["1:1", "1:3", "3:3", "3:4", "3:5"]);
}

#[test]
fn a_position_asked_for_during_a_peek_does_not_spoil_the_current_one() {
    #[derive(Lexgen, Debug, Clone)]
    #[lexgen(runtime = token_lexer, skip r"\s+", extras = Vec<Position>)]
    enum Noted {
        #[regex(r"\w+", |lex| lex.extras.push(lex.line_column()))]
        Word,
    }
    let (mut lexer, mut seen) = (Noted::lexer("é a\n ü b\n\nc"), Vec::new());
    while lexer.next().is_some() {
        lexer.peek();
        seen.push(lexer.line_column());
    }
    assert_eq!(seen, lexer.extras);
    assert_eq!(seen[3], Position { line: 2, column: 4 });
}

/// Callbacks that move the cursor, change mode and emit, in an input long enough for the lanes.
#[test]
fn every_way_of_consuming_gives_the_plain_loops_tokens_and_callbacks() {
    let mut random = fastrand::Rng::with_seed(5);
    let pieces =
        ["a ", "word ", "x1 ", "y ", "z\n", "(ab c)", "<>", "!a(b", "'a b('", "?", "größe ", "if ", "of "];
    let text: String = (0..20_000).map(|_| pieces[random.usize(..pieces.len())]).collect();
    let (mut plain, mut expected) = (Token::lexer(&text), Vec::new());
    while let Some(item) = plain.next() {
        expected.push((item, plain.span()));
        plain = plain.clone();
    }
    let (mut lexer, mut bulk) = (Token::lexer(&text).spanned(), Vec::new());
    assert!(lexer.clone().collect::<Vec<_>>() == expected);
    assert_eq!(lexer.clone().count(), expected.len());
    bulk.extend(lexer.by_ref().take(1000));
    lexer.peek();
    lexer.append_to(&mut bulk);
    assert!(bulk == expected);
    assert_eq!(lexer.extras, plain.extras);
}

#[test]
fn a_source_slices_as_in_logos() {
    use token_lexer::Source;
    assert_eq!(["é".slice(0..2), "é".slice(0..1), "é".slice(0..3)], [Some("é"), None, None]);
}

#[test]
fn a_lexer_can_cross_threads() {
    fn shareable(_: impl Send + Sync + std::panic::UnwindSafe) {}
    shareable(Token::lexer(""));
    assert_eq!(TokenMode::default(), TokenMode::INITIAL);
}

#[test]
#[should_panic(expected = "character boundary")]
fn bump_inside_a_character_is_the_callers_fault() {
    Token::lexer("é").bump(1);
}
