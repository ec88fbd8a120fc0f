//! What parsers and editors use: kinds, positions, errors with messages, saved states and `TokenBuffer`.

use std::ops::Range;

use lexgen_core::interpret::{Matched, Program};
use lexgen_core::runtime::private::{Buffer, Kinds};
use lexgen_core::source::{floor, Dialect};
use lexgen_macros::Lexgen;
use lexgen_tests::laws::Context;
use lexgen_tests::model;
use lexgen_tests::paths::unit;
use lexgen_tests::random::{self, seeds, Dice};
use token_lexer::{Change, Columns, ErrorKind, Lexer, Lines, Position};

#[derive(Lexgen, Clone, Debug, PartialEq)]
#[lexgen(incremental, lines, emit, modes(Comment), extras = Depth, skip r"\s+")]
#[lexgen(skip(r"/\*", push = Comment, mode(*)), skip(r"\*/", pop, mode = Comment), skip("(?s:.)", mode = Comment))]
#[lexgen(fail(eof, "this comment is never closed", mode = Comment), fail(r#""[^"\n]*"#, "unclosed string"))]
enum Token<'s> {
    #[regex("[0-9]+")]
    #[lexgen(label = "a number")]
    Int(u8),
    #[regex("[a-z]+", |lex| { SCANS.set(SCANS.get() + 1); lex.slice() })]
    Name(&'s str),
    #[regex(r#""[^"\n]*""#)]
    Text,
    #[token(";")]
    Semi,
    #[token("{", |lex| lex.extras.0 += 1)]
    Open,
    #[token("}", |lex| { lex.extras.0 -= 1; lex.extras.0 >= 0 })]
    Close,
    #[token("<", |lex| lex.remainder().find('>').map(|at| lex.bump(at + 1)))]
    Tag,
    #[token("!", |lex| lex.emit_at(Token::Unused, lex.span().start..lex.span().start))]
    Bang,
    Unused,
}

#[derive(Clone, Debug, Default, PartialEq)]
struct Depth(i32);

thread_local!(static SCANS: std::cell::Cell<usize> = const { std::cell::Cell::new(0) });

mod spec {
    lexgen_macros::include_lexer!("specs/kinds.lex");
}

#[test]
fn kinds_have_names_texts_and_labels() {
    assert_eq!(Token::Int(1).kind(), TokenKind::Int);
    assert_eq!(
        (TokenKind::ALL.len(), TokenKind::ALL[3], TokenKind::Semi as u16, size_of::<TokenKind>()),
        (9, TokenKind::Semi, 3, 2)
    );
    assert_eq!(
        [TokenKind::Semi.text(), TokenKind::Int.text(), TokenKind::Unused.text()],
        [Some(";"), None, None]
    );
    assert_eq!(
        [TokenKind::Int, TokenKind::Semi, TokenKind::Name].map(|kind| kind.to_string()),
        ["a number", "`;`", "Name"]
    );
    assert_eq!(
        Vec::from_iter(spec::TokenKind::ALL.iter().map(|kind| format!("{} {kind}", kind.name()))),
        ["Int a number", "Semi `;`", "Sign Sign"]
    );
}

#[test]
fn fail_gives_its_message() {
    let errors: Vec<_> = Token::lexer("\"a\n? /* /* */").filter_map(Result::err).collect();
    let seen: Vec<_> = errors.iter().map(|error| (error.kind(), error.message(), error.span())).collect();
    let (first, last) = (Some("unclosed string"), Some("this comment is never closed"));
    assert_eq!(
        seen,
        [
            (ErrorKind::Failed, first, 0..2),
            (ErrorKind::Unmatched, None, 3..4),
            (ErrorKind::Failed, last, 13..13)
        ]
    );
    assert!(errors[0].to_string().starts_with("unclosed string"));
    assert_eq!(
        Vec::from_iter(spec::Token::lexer("'1;")),
        [Err("no \"quotes\"".to_owned()), Ok(spec::Token::Semi)]
    );
}

#[test]
fn the_error_callback_can_tell_why() {
    #[derive(Lexgen, Debug, PartialEq)]
    #[lexgen(error(String, |lex| format!("{:?}", lex.error_kind())), fail("!", "no"))]
    enum Own {
        #[regex("[0-9]+")]
        Int(u8),
    }
    assert_eq!(
        Vec::from_iter(Own::lexer("999?!").filter_map(Result::err)),
        ["InvalidValue", "Unmatched", "no"]
    );
}

#[test]
fn spans_can_be_peeked_and_given() {
    let mut lexer = Token::lexer("a !");
    lexer.next();
    assert_eq!((lexer.peek_span(), lexer.span(), lexer.state().is_none()), (Some(2..2), 0..1, true));
    assert_eq!(Vec::from_iter(lexer.spanned()), [(Ok(Token::Unused), 2..2), (Ok(Token::Bang), 2..3)]);
}

#[test]
fn lines_agree_with_a_count_from_the_start() {
    for bytes in seeds(60) {
        let dice = &mut Dice(&bytes);
        let pieces = ["a", "é", "𝄞", "\n", "\r\n", "\r", "€", " "];
        let text: String = (0..dice.roll(40))
            .map(|_| dice.pick(&pieces).repeat(if dice.roll(9) == 0 { dice.roll(200) } else { 1 }))
            .collect();
        let widths: [fn(char) -> usize; 3] = [char::len_utf16, |_| 1, char::len_utf8];
        for (columns, width) in [Columns::Utf16, Columns::Chars, Columns::Bytes].into_iter().zip(widths) {
            let (lines, mut position) = (Lines::new(text.as_str(), columns), Position { line: 1, column: 1 });
            for (offset, c) in text.char_indices().chain([(text.len(), '\n')]) {
                if c == '\n' && text[..offset].ends_with('\r') && offset < text.len() {
                    continue;
                }
                assert_eq!(
                    (lines.position(offset), lines.offset(position)),
                    (position, Some(offset)),
                    "{text:?}"
                );
                position.column += width(c);
                if c == '\n' || c == '\r' {
                    assert_eq!(lines.offset(position), None);
                    position = Position { line: position.line + 1, column: 1 };
                }
            }
            assert_eq!(
                [position, Position { line: 0, column: 1 }, Position { line: 1, column: 0 }]
                    .map(|each| lines.offset(each)),
                [None; 3]
            );
        }
    }
}

#[test]
fn a_lexer_resumes_from_any_state() {
    let text = "{ a /* b /* c */ */ } } 12 \"s";
    let (all, mut lexer): (Vec<_>, _) = (Token::lexer(text).spanned().collect(), Token::lexer(text));
    for done in 1..=all.len() {
        lexer.next();
        let (state, copy) = (lexer.state().unwrap(), text.to_owned());
        assert_eq!(state, state.clone());
        assert_eq!(
            Vec::from_iter(Lexer::<Token>::resume(&copy, lexer.span().end, state).spanned()),
            all[done..]
        );
    }
    let before = lexer.state();
    lexer.push(TokenMode::Comment);
    lexer.push(TokenMode::Comment);
    assert_ne!(lexer.state(), before);
    let resumed = Lexer::<Token>::resume("é\n*/ */ a", 3, lexer.state().unwrap());
    assert_eq!(Vec::from_iter(resumed.saved_modes()), [TokenMode::Initial, TokenMode::Comment]);
    assert_eq!((resumed.line_column().line, Vec::from_iter(resumed)), (2, vec![Ok(Token::Name("a"))]));
}

/// Edits `text` at random, and holds the buffer, and what it says has changed, to a full scan.
macro_rules! edits {
    ($dice:ident, $text:ident, $buffer:expr, $piece:expr, $scan:expr) => {{
        let (mut buffer, mut old): (_, Vec<(_, Range<usize>)>) = ($buffer, $scan);
        for _ in 0..12 {
            let start = floor(&$text, ($dice.roll(256) * 256 + $dice.roll(256)) % ($text.len() + 1));
            let (most, piece) = ([1, 4, 200][$dice.roll(3)], $piece);
            let end = floor(&$text, start + $dice.roll(most));
            let _context = Context(format!("{:?} with {piece:?} at {:?}", $text, start..end));
            $text.replace_range(start..end, &piece);
            let (change, new): (_, Vec<_>) =
                (buffer.edit(start..end, piece.len(), $text.as_str().as_ref()), $scan);
            assert_eq!((Vec::from_iter(buffer.iter()), buffer.len()), (new.clone(), new.len()));
            assert_eq!(old[..change.removed.start], new[..change.inserted.start]);
            let moved = |at: usize| at + piece.len() - (end - start);
            let later = old[change.removed.end..]
                .iter()
                .map(|(kind, span)| (*kind, moved(span.start)..moved(span.end)));
            assert_eq!(Vec::from_iter(later), new[change.inserted.end..]);
            let index = $dice.roll(new.len() + 1);
            assert_eq!(buffer.get(index), new.get(index).cloned());
            assert_eq!(buffer.index_at(start), new.iter().position(|(_, span)| span.contains(&start)));
            old = new;
        }
    }};
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Rule(usize);

impl Kinds for Rule {
    type Source = str;
    type Extras = Program;
    type Machine = Program;
    type Token<'s> = Matched<str>;

    fn of(token: &Matched<str>) -> Rule {
        Rule(token.0)
    }
}

#[test]
fn a_buffer_equals_a_full_scan_on_random_specs() {
    for bytes in seeds(150) {
        let dice = &mut Dice(&bytes);
        let spec = random::spec(dice).replace("%option bytes\n", "");
        let (lexer, _context) = (unit(spec.as_bytes(), Dialect::Lex), Context(spec));
        let (program, mut text) =
            (Program::new(lexer.grammar(), &lexer.automata, false), random::input(dice, 40).repeat(5));
        edits!(
            dice,
            text,
            Buffer::<Rule>::__with_extras(&text, program.clone()),
            random::input(dice, 3),
            program
                .lexer(text.as_str())
                .spanned()
                .map(|(item, span)| (item.ok().map(|matched| Rule(matched.0)), span))
                .collect()
        );
    }
}

#[test]
fn a_buffer_equals_a_full_scan_with_callbacks() {
    for bytes in seeds(100) {
        let dice = &mut Dice(&bytes);
        let mut text = model::text(dice, 60).repeat(4);
        edits!(
            dice,
            text,
            model::text::TokenBuffer::new(&text),
            model::text(dice, 3),
            model::text::Token::lexer(&text)
                .spanned()
                .map(|(item, span)| (item.ok().map(|token| token.kind()), span))
                .collect()
        );
        let pieces = ["a ", "1;", "{", "}", "/*", "*/", "*/", "\"", "\n", "<", ">", "b;c;d;", "!"];
        let mut text: String = (0..100).map(|_| dice.pick(&pieces)).collect();
        edits!(
            dice,
            text,
            TokenBuffer::new(&text),
            dice.pick(&pieces).to_owned(),
            Token::lexer(&text)
                .spanned()
                .map(|(item, span)| (item.ok().map(|token| token.kind()), span))
                .collect()
        );
    }
}

#[test]
fn an_edit_scans_little_and_a_token_takes_little_room() {
    let (mut text, mut buffer) = ("{ ab; } ".repeat(10_000), None);
    let held = allocation_counter::measure(|| buffer = Some(TokenBuffer::new(&text))).bytes_current;
    let mut buffer = buffer.unwrap();
    assert!(held <= 24 * 40_000, "{held}");
    SCANS.set(0);
    text.insert_str(40_003, " x");
    assert_eq!(
        buffer.edit(40_003..40_003, 2, &text),
        Change { removed: 20_001..20_002, inserted: 20_001..20_003 }
    );
    assert!(SCANS.get() < 20 && buffer == TokenBuffer::new(&text));
}

#[test]
fn an_edit_that_does_not_fit_leaves_the_buffer_whole() {
    let mut buffer = TokenBuffer::new("a é");
    for (start, end, length, text) in [(2, 9, 0, "a "), (2, 1, 0, "a é"), (0, 1, 5, "b é"), (3, 4, 1, "a è")]
    {
        let panic =
            std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| buffer.edit(start..end, length, text)))
                .unwrap_err();
        assert!(panic.downcast_ref::<String>().unwrap().starts_with("the edit's range"));
        assert_eq!(buffer, TokenBuffer::new("a é"));
    }
}
