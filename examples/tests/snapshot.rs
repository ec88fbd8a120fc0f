//! Snapshots, which change only when what a lexer does changes.

#[test]
fn spec_file() {
    let lexer = lexgen_core::compile(include_str!("../specs/indent.lex")).unwrap();
    insta::assert_snapshot!(lexer.snapshot());
}

#[test]
fn derive() {
    insta::assert_snapshot!(lexgen_examples::arithmetic::Token::SNAPSHOT);
}
