//! The corners of the specs of whole languages. The benchmark holds each to a hand-written lexer on real files.

macro_rules! language {
    ($name:ident, $path:literal) => {
        mod $name {
            lexgen_macros::include_lexer!($path);

            /// Each item but blanks, as its name or its message, and its text. The spans have to tile the text.
            pub fn items(text: &str) -> String {
                let (mut end, mut all) = (0, Vec::new());
                for (item, span) in Token::lexer(text).spanned() {
                    assert!(span.is_empty() || span.start == end, "{span:?} in {text:?}");
                    end = end.max(span.end);
                    let name = item.map_or_else(
                        |error| format!("({})", error.message().unwrap()),
                        |token| format!("{token:?}"),
                    );
                    all.extend(
                        (name != "Whitespace" && name != "Blank").then(|| format!("{name}<{}>", &text[span])),
                    );
                }
                assert_eq!(end, text.len(), "{text:?}");
                all.join(" ")
            }

            #[test]
            fn snapshot() {
                let lexer = lexgen_core::compile(include_str!(concat!("../", $path))).unwrap();
                assert_eq!(lexer.warnings(), []);
                assert!(lexer.rust().len() < 1_000_000);
                insta::assert_snapshot!(lexer.snapshot());
            }

            #[test]
            fn broken_code_is_lossless_and_each_error_has_a_message() {
                let pieces = [
                    "'", "\"", "f", "r", "#", "\\", "\n", " ", "{", "}", "(", ":", "/*", "*/", "$", "1", ".",
                    "é", "😀", "-",
                ];
                for seed in 0..3000 {
                    let mut random = fastrand::Rng::with_seed(seed);
                    items(&String::from_iter(
                        (0..random.usize(..12)).map(|_| pieces[random.usize(..pieces.len())]),
                    ));
                }
            }
        }
    };
}

language!(rust, "languages/rust.lex");
language!(python, "languages/python.lex");
language!(postgres, "languages/postgres.lex");

#[test]
fn corners_of_rust() {
    for (text, expected) in [
        ("/* a /* b */ */x", "BlockComment</* a /* b */ */> Ident<x>"),
        ("/* /* */", "(this comment is never closed)</* /* */>"),
        ("r##\"a\"#\"###", "RawStr<r##\"a\"#\"##> Pound<#>"),
        ("cr\"\\\"x b'\\''", "RawStr<cr\"\\\"x> Char<b'\\''>"),
        ("'a 'a' 'r#b '1", "Lifetime<'a> Char<'a'> Lifetime<'r#b> Lifetime<'1>"),
        (
            "1. 1..2 1.e 1e+3f32",
            "Float<1.> Int<1> Dot<.> Dot<.> Int<2> Int<1> Dot<.> Ident<e> Float<1e+3f32>",
        ),
        ("0x1e+1", "Int<0x1e> Plus<+> Int<1>"),
        ("k#a r#a", "UnknownPrefix<k> Pound<#> Ident<a> RawIdent<r#a>"),
    ] {
        assert_eq!(rust::items(text), expected);
    }
}

#[test]
fn corners_of_python() {
    for (text, expected) in [
        ("if:\n  a\n\n # c\nb", "If<if> Colon<:> Newline<\n> Indent<  > Name<a> Newline<\n> LineBreak<\n> Comment<# c> LineBreak<\n> Dedent<> Name<b> Newline<>"),
        ("(\n)\\\n1\n", "OpenParen<(> LineBreak<\n> CloseParen<)> Int<1> Newline<\n>"),
        ("Rb'''a''b'''\n", "String<Rb'''a''b'''> Newline<\n>"),
        (
            "f'{{{f'{a}':>{b}}'\n",
            "FStringStart<f'> FStringText<{{> OpenBrace<{> FStringStart<f'> OpenBrace<{> Name<a> CloseBrace<}> FStringEnd<'> \
             Colon<:> FStringText<>> OpenBrace<{> Name<b> CloseBrace<}> CloseBrace<}> FStringEnd<'> Newline<\n>",
        ),
        ("rf'\\N{a}'\n", "FStringStart<rf'> FStringText<\\N> OpenBrace<{> Name<a> CloseBrace<}> FStringEnd<'> Newline<\n>"),
        ("'a\n1if\n", "(this string is never closed)<'a> Newline<\n> Int<1> If<if> Newline<\n>"),
        ("  a\n b\n", "Indent<  > Name<a> Newline<\n> (no open block has this indentation)< > Name<b> Newline<\n> Dedent<>"),
    ] {
        assert_eq!(python::items(text), expected);
    }
}

#[test]
fn corners_of_postgres() {
    for (text, expected) in [
        ("$a$ $$ $a$$1", "DollarString<$a$ $$ $a$> Parameter<$1>"),
        ("$$a", "(this dollar quote is never closed)<$$a>"),
        ("/* /* */ */", "BlockComment</* /* */ */>"),
        ("E'\\'' U&'a''b' 'a'\n'b'", "String<E'\\''> String<U&'a''b'> String<'a'\n'b'>"),
        ("SeLeCt ſelect", "Keyword<SeLeCt> Name<ſelect>"),
        ("=-1 @- +/**/", "Operator<=> Operator<-> Int<1> Operator<@-> Operator<+> BlockComment</**/>"),
        ("1..2 1a", "Int<1> DotDot<..> Int<2> (a name cannot follow a number with no blank)<1a>"),
    ] {
        assert_eq!(postgres::items(text), expected);
    }
}
