use lexgen_examples::{arithmetic, calc, config, indent, interpolation, json};

#[test]
fn calc_reads_values() {
    use calc::Token::*;
    let tokens: Result<Vec<_>, _> = calc::Token::lexer("let größe = 0x10 # note\n+ 2").collect();
    assert_eq!(tokens.unwrap(), [Let, Ident("größe"), Equals, Int(16), Plus, Int(2)]);
}

#[test]
fn strings_and_comments_nest() {
    use interpolation::Token::*;
    let tokens = |text| interpolation::Token::lexer(text).map(Result::unwrap).collect::<Vec<_>>();
    assert_eq!(
        tokens(r#""a${b /* /* " */ */ + "\"c"}" d"#),
        [
            Quote,
            Text("a"),
            Open,
            Name("b"),
            Plus,
            Quote,
            Escape('"'),
            Text("c"),
            Quote,
            Close,
            Quote,
            Name("d")
        ]
    );
    assert_eq!(tokens("a /* /* */"), [Name("a"), Unclosed]);
}

#[test]
fn blocks_open_and_close() {
    use indent::Token::*;
    let tokens = |text| indent::Token::lexer(text).map(Result::unwrap).collect::<Vec<_>>();
    assert_eq!(
        tokens("a:\n  b:\n\n    c\nd:\n e"),
        [
            Name("a"),
            Colon,
            Newline,
            Indent,
            Name("b"),
            Colon,
            Newline,
            Indent,
            Name("c"),
            Newline,
            Dedent,
            Dedent
        ]
        .into_iter()
        .chain([Name("d"), Colon, Newline, Indent, Name("e"), Newline, Dedent])
        .collect::<Vec<_>>()
    );
    assert!(tokens("a\n    b\n  c").contains(&BadIndent));
}

#[test]
fn a_first_line_may_be_indented_and_a_dedent_has_no_width() {
    use indent::Token::*;
    let spanned =
        |text| Vec::from_iter(indent::Token::lexer(text).spanned().map(|(item, span)| (item.unwrap(), span)));
    let expected = [
        (Indent, 1..3),
        (Name("a"), 3..4),
        (Newline, 4..6),
        (Dedent, 6..6),
        (Name("b"), 6..7),
        (Newline, 7..7),
    ];
    assert_eq!(spanned("\n  a\r\nb"), expected);
    assert_eq!(spanned(" a\n\n ")[2..], [(Newline, 2..3), (Dedent, 5..5)]);
    assert_eq!(spanned(" \n"), []);
}

#[test]
fn lalrpop_evaluates() {
    assert_eq!(arithmetic::evaluate("2 * (3 + 4) - -1.5"), Ok(15.5));
    let Err(lalrpop_util::ParseError::User { error }) = arithmetic::evaluate("1 + $") else { panic!() };
    assert_eq!(error.span(), 4..5);
}

#[test]
fn chumsky_parses() {
    use json::Json::*;
    let expected = Object(vec![("a", List(vec![Number(1.0), Null])), ("b", Bool(true))]);
    assert_eq!(json::parse(r#"{"a": [1, null], "b": true}"#), Ok(expected));
    assert_eq!(json::parse("[1, ?]").unwrap_err()[0].span().into_range(), 4..5);
}

#[test]
fn descent_reports_places() {
    use config::Value::*;
    assert_eq!(config::parse("a = [1, [b]];"), Ok(vec![("a", List(vec![Number(1), List(vec![Name("b")])]))]));
    for (text, place, message) in [
        ("é = 1;\nü = [1 2];", "2:8", "expected `]` or `,`, found a number"),
        ("a = ];", "1:5", "expected a name, a number, a string or `[`, found `]`"),
        ("a = 99999999999;", "1:5", "this number is too large"),
        ("a = \"b;\n", "1:5", "this string is never closed"),
        ("a = 1", "1:6", "expected `;`, found the end of the file"),
    ] {
        let shown = config::parse(text).unwrap_err().render("x", text);
        assert!(
            shown.starts_with(&format!("error: {message}\n --> x:{place}\n")) && shown.ends_with('^'),
            "{shown}"
        );
    }
}
