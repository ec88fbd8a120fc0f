//! Each form of action in a spec file, compiled.

use act_lexer::ErrorKind;
use Act::*;

lexgen_macros::include_lexer!("specs/actions.lex");
lexgen_macros::include_lexer!("specs/errors.lex");

fn tokens(text: &str) -> Vec<Result<Act<'_>, ErrorKind>> {
    Act::lexer(text).map(|item| item.map_err(|error| error.kind())).collect()
}

#[test]
fn a_block_ends_where_rust_says() {
    assert_eq!(tokens("braces"), [Char('{'), Char('}'), Char('\'')].map(Ok));
}

#[test]
fn a_bar_shares_the_next_action() {
    assert_eq!(tokens("<> ><"), [Left, Right, Left, Right].map(Ok));
    assert_eq!(Act::lexer(" <>").spanned().map(|(_, span)| span).collect::<Vec<_>>(), [1..3, 1..3]);
}

#[test]
fn fields_callbacks_and_failures() {
    assert_eq!(tokens("7 0x1f #9 'é' quiet"), [Small(7), Small(31), Small(9), Char('é')].map(Ok));
    assert_eq!(tokens("256 0x100 #256 no"), vec![Err(ErrorKind::InvalidValue); 4]);
}

#[test]
fn less_and_more() {
    assert_eq!(tokens("--ab \"a b\""), [Left, Text("-ab".into()), Quoted("\"a b\"")].map(Ok));
    let left_over: Vec<_> = Act::lexer("\"ab").map(|item| item.unwrap_err().span()).collect();
    assert_eq!(left_over, vec![0..3]);
}

#[test]
fn line_start_is_judged_from_the_text() {
    assert_eq!(tokens("x@x\nx"), [First, Later, First].map(Ok));
}

#[test]
fn reject_tries_later_rules_and_then_shorter_matches() {
    let mut lexer = Act::lexer("frobs");
    assert_eq!(lexer.next(), Some(Ok(Word("fro"))));
    assert_eq!(lexer.extras, ["0..4", "0..4", "FROB", "FRO"]);
}

#[test]
fn giving_everything_back_does_not_spin() {
    assert_eq!(tokens("spin"), vec![Err(ErrorKind::Unmatched); 4]);
}

#[test]
fn bytes_and_a_users_error_type() {
    let items: Vec<_> = Raw::lexer(b"7!256+256a!a\xff?").collect();
    let bang = || Ok(Raw::Bytes(b"!"));
    let other = || Err(Fault::Other);
    assert_eq!(
        items,
        [
            Ok(Raw::Number(7)),
            bang(),
            Err(Fault::Number),
            other(),
            Ok(Raw::Text("a")),
            bang(),
            other(),
            other()
        ]
    );
}
