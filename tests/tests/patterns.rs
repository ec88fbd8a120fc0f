//! Captures, look-ahead, unmatched text and sharing, in both front ends; and patterns that are mistakes.

use lexgen_core::compile;
use lexgen_core::interpret::groups;
use lexgen_core::source::Dialect;
use lexgen_macros::Lexgen;
use lexgen_tests::paths::{agree, unit};
use lexgen_tests::random::{self, seeds, Dice, SHARED};
use lexgen_tests::sandbox::Sandbox;
use serde_json::json;

/// A random pattern with some of its groups named.
fn with_groups(dice: &mut Dice<'_>) -> String {
    let (plain, mut count) =
        (format!("({})({})", random::pattern(dice, SHARED, 3), random::pattern(dice, SHARED, 2)), 0);
    let piece = |(index, piece): (usize, &str)| match index > 0
        && !piece.starts_with('?')
        && (count == 0 || dice.roll(2) == 1)
    {
        true => format!("?<g{}>{piece}", (count, count += 1).0),
        false => piece.to_owned(),
    };
    Vec::from_iter(plain.split('(').enumerate().map(piece)).join("(")
}

#[test]
fn groups_hold_what_the_regex_crate_gives() {
    let mut compared = 0;
    for bytes in seeds(300) {
        let dice = &mut Dice(&bytes);
        let pattern = with_groups(dice);
        let (lexer, regex) = (
            unit(format!("%%\n{pattern} {{ }}\n").as_bytes(), Dialect::Lex),
            regex::Regex::new(&format!("^(?:{pattern})$")).unwrap(),
        );
        let input = random::input(dice, 90);
        for (_, span) in agree(&lexer, input.as_bytes(), &[9]).into_iter().filter(|token| token.0.is_some()) {
            let expected = regex.captures(&input[span.clone()]).unwrap();
            for (name, text) in groups(lexer.grammar(), &lexer.automata, 0, input.as_bytes(), span.clone()) {
                assert_eq!(
                    text,
                    expected.name(name).map(|found| found.as_str().as_bytes()),
                    "{name} of {pattern} on {:?}",
                    &input[span]
                );
                compared += 1;
            }
        }
    }
    assert!(compared > 2000, "{compared}");
}

#[test]
fn look_ahead_and_word_boundaries_agree_with_the_regex_crate() {
    #[derive(Lexgen, Debug, PartialEq)]
    enum Token {
        #[regex(r"(a|é| )+\b")]
        Bounded,
        #[regex(r"b+\B")]
        Inside,
        #[regex(r"7+(?![é€])")]
        Alone,
    }
    let regexes = [r"^(a|é| )+\b", r"^b+\B"].map(|pattern| regex::Regex::new(pattern).unwrap());
    for input in
        seeds(1500).map(|bytes| random::input(&mut Dice(&bytes), 5)).filter(|input| !input.starts_with('7'))
    {
        let first =
            Token::lexer(&input).spanned().next().and_then(|(item, span)| item.ok().map(|_| span.end));
        assert_eq!(first, regexes.iter().find_map(|regex| Some(regex.find(&input)?.end())), "{input:?}");
    }
    assert_eq!(
        ["77€", "77", "77ü"].map(|input| Token::lexer(input).spanned().next().unwrap().1.end),
        [1, 2, 2]
    );
}

#[derive(Lexgen, Debug, PartialEq)]
#[lexgen(stream, modes(Tag), ignore(ascii_case), skip(" ", mode = Tag))]
enum Token<'s> {
    #[token("{{", begin = Tag)]
    Open,
    #[token("}}", mode = Tag, begin = Initial)]
    Close,
    #[token("\n", mode(*))]
    Line,
    #[token("if", mode = Tag)]
    If,
    #[regex(r"[a-z]+(?=\()", mode = Tag)]
    Call(&'s str),
    #[regex("(?<h>[0-9]+)x(?<w>[0-9]+)(?<unit>px)?", mode = Tag)]
    Size { w: u8, h: u8, unit: Option<&'s str> },
    #[regex(r"#([0-9]+)(?:\.([0-9]+))?", captures, mode = Tag)]
    Issue(u32, Option<u8>),
    #[regex("(-)?0b([01]+)", |_, sign, digits| i64::from_str_radix(digits, 2).map(|n| if sign.is_some() { -n } else { n }), captures, mode = Tag)]
    Binary(i64),
    #[unmatched]
    Text(&'s str),
}

mod spec {
    lexgen_macros::include_lexer!("specs/template.lex");
}

#[test]
fn the_derive_has_them_all() {
    use Token::*;
    let text = "a { é{{IF( f( 2X3 4x5px 999x1\n#7 #8.9 -0b11}}\n{";
    let items = [
        Some(Text("a { é")),
        Some(Open),
        Some(If),
        None,
        Some(Call("f")),
        None,
        Some(Size { w: 3, h: 2, unit: None }),
        Some(Size { w: 5, h: 4, unit: Some("px") }),
        None,
        Some(Line),
        Some(Issue(7, None)),
        Some(Issue(8, Some(9))),
        Some(Binary(-3)),
        Some(Close),
        Some(Line),
        Some(Text("{")),
    ];
    assert_eq!(Vec::from_iter(Token::lexer(text).map(Result::ok)), items);
    let mut stream = Token::stream(lexgen_tests::paths::Pieces::new(text.as_bytes(), &[1]));
    items.iter().for_each(|expected| {
        assert_eq!(
            stream.next_with(|item| format!("{:?}", item.ok())).unwrap(),
            Some(format!("{expected:?}"))
        )
    });
}

#[test]
fn a_spec_file_has_them_all() {
    use spec::Token::*;
    let items: Vec<_> = spec::Token::lexer("a{ {{if( f( 2x3 -7 8}}").flatten().collect();
    assert_eq!(items, [Text("a{ "), If, Call("f"), Size(2, 3), Signed(-7), Signed(8)]);
}

#[test]
fn a_subpattern_in_a_class_is_its_characters() {
    #[derive(Lexgen, Debug, PartialEq)]
    #[lexgen(subpattern sep = ",;")]
    enum Field<'s> {
        #[regex("[^ (?&sep)]+")]
        Text(&'s str),
    }
    assert_eq!(Vec::from_iter(Field::lexer("put(?:)").flatten()), [Field::Text("put(?:)")]);
    assert_eq!(Field::lexer("a,b;c").flatten().count(), 3);
}

#[test]
fn the_commands_show_groups_failures_and_other_text() {
    let sandbox = Sandbox::with(&[("a.lex", "%%\n(?<w>[0-9]+)(x(?<h>[0-9]))? => Size(u8, Option<u8>)\n\"!\" => fail(\"no \\\"bang\\\"\")\n<<UNMATCHED>> => Text\n<<EOF>> => End")]);
    let lines = sandbox
        .lexgen("run a.lex --format json", "1x2ab\n3!")
        .fails(1, &["no \"bang\"", "<stdin>:2:2"])
        .json_lines();
    let seen: Vec<_> =
        lines.iter().map(|line| json!([line["token"], line.get("captures"), line.get("error")])).collect();
    assert_eq!(
        json!(seen),
        json!([["Size", {"w": "1", "h": "2"}, null], ["Text", null, null], ["Size", {"w": "3", "h": null}, null], [null, null, "no \"bang\""], ["End", null, null]])
    );
    let (account, picture) =
        (sandbox.lexgen("explain a.lex --input 1x2ab", "").ok(), sandbox.lexgen("graph a.lex", "").ok());
    assert!(account.contains("Text") && account.contains("\"2\""), "{account}");
    assert!(picture.contains("<<EOF>>") && picture.contains("<<UNMATCHED>>"), "{picture}");
}

#[test]
fn includes_are_relative_named_and_limited() {
    let big = format!("/*{}*/\n", " ".repeat(3 << 20));
    let sandbox = Sandbox::with(&[
        ("a.lex", "%include \"sub/names.lex\"\n%%\n{D} => Digit\n"),
        ("sub/names.lex", "%include \"more.lex\"\n"),
        ("sub/more.lex", "D [0-9]"),
        ("cycle.lex", "%%\n%include \"again.lex\"\n"),
        ("again.lex", "a => A\n%include \"again.lex\"\n"),
        ("missing.lex", "%%\n\n%include \"none.lex\"\n"),
        ("faulty.lex", "%%\n%include \"bad.lex\"\n"),
        ("bad.lex", "\n\n(a => A\n"),
        ("large.lex", "%include \"big.lex\"\n%include \"big.lex\"\n%%\n"),
        ("big.lex", &big),
    ]);
    assert_eq!(sandbox.lexgen("run a.lex --format json", "7").tokens(), [(Some(0), 0..1)]);
    sandbox.lexgen("check cycle.lex", "").fails(1, &["again.lex:2:", "cycle"]);
    sandbox.lexgen("check missing.lex", "").fails(1, &["missing.lex:3:", "cannot include `none.lex`"]);
    sandbox.lexgen("check large.lex", "").fails(1, &["limit"]);
    assert_eq!(
        sandbox.lexgen("check faulty.lex --format json", "").json_lines()[0]["diagnostics"][0]["file"],
        "bad.lex"
    );
    sandbox.lexgen("generate a.lex -o sub/more.lex", "").fails(2, &["sub/more.lex"]);
    assert!(compile("%include \"a.lex\"\n%%\n").unwrap_err().to_string().contains("folder"));
}

#[test]
fn what_silently_means_something_else_draws_a_warning_with_the_fix() {
    for (rules, code, fix) in [
        ("if => If\n[a-z]+/[^a-z:]|\\z => Id", "shadowed_rule", "(?"),
        ("[0-9]+=>Int", "missing_action", "blank"),
        ("\" \"+ => Skip", "action_as_variant", "skip"),
        ("\\bif\\b => If", "odd_escape", "(?!\\w)"),
        ("'+' => Plus", "odd_quotes", "\"+\""),
        ("\\x{41} => A", "odd_escape", "\\x41"),
        ("\\U0001F600 => A", "odd_escape", "\\u{1f600}"),
        ("[\\p{L}&&\\p{Greek}] => A", "odd_class", "{-}"),
        ("[a-z--b] => A", "odd_class", "{-}"),
        ("[{LETTER}_]{LETTER} => A", "odd_class", "({LETTER}|_)"),
        ("[:alpha:] => A", "odd_class", "[[:alpha:]]"),
        ("#[0-9]+ => N(u32)", "unreadable_field", "(?<n>"),
        ("\"/*\" => begin(C)\n<C>\"*/\" => begin(INITIAL)\n<C>.|\\n ;", "unclosed_mode", "fail("),
    ] {
        let spec =
            format!("LETTER [a-z]\n%x C\n%option allow=\"unused_mode, unused_definition\"\n%%\n{rules}\n");
        let warnings: Vec<String> =
            compile(&spec).unwrap().warnings().iter().map(ToString::to_string).collect();
        assert!(
            !warnings.is_empty() && warnings.iter().all(|text| text.contains(code) && text.contains(fix)),
            "{rules}: {warnings:#?}"
        );
        assert_eq!(compile(&format!("%option allow={code}\n{spec}")).unwrap().warnings(), []);
    }
}

#[test]
fn a_message_names_the_real_mistake() {
    for (spec, part) in [
        ("%%\na { return Token::Int; }", "=> Int"),
        ("%%\n\"+\"=> Plus", "put a blank before"),
        ("DIGIT = [0-9]\n%%\n{DIGIT} => D", "`=`"),
        ("%%\n(?<a>x)?y => A(&str)", "Option<&str>"),
        ("%%\na(?!b)c => A", "end"),
    ] {
        let message = compile(spec).unwrap_err().to_string();
        assert!(message.contains(part) && !message.contains(" C "), "{spec}: {message}");
    }
    let orders = ["A(u8), begin(M) { 1 }", "A(u8) { 1 }, begin(M)"]
        .map(|action| compile(&format!("%s M\n%%\na => {action}")).unwrap().snapshot());
    assert_eq!(orders[0], orders[1]);
}

#[test]
fn the_examples_draw_no_warning_and_notes_stand_in_their_place() {
    let sandbox = Sandbox::empty();
    for name in ["c", "calc", "indent", "interpolation", "json", "rust", "toml"] {
        let path = lexgen_tests::sandbox::checkout(&format!("examples/specs/{name}.lex"));
        sandbox.lexgen(&format!("check --deny-warnings {path}"), "").ok();
    }
    sandbox.write(
        "calc.lex",
        include_str!("../../docs/tutorial.md").split("```lex").nth(1).unwrap().split("```").next().unwrap(),
    );
    sandbox
        .lexgen("check calc.lex --deny-warnings --notes", "")
        .fails(0, &["| %%\n", "usually what is meant", "changes no token"]);
}
