//! Lexers over readers.

use std::io::{self, ErrorKind, Read};

use lexgen_macros::Lexgen;
use lexgen_tests::paths::Pieces;

#[derive(Lexgen, Debug, Clone, PartialEq)]
#[lexgen(stream, emit, skip r"\s+", modes(Inner), extras = Vec<String>)]
enum Owned {
    #[regex(r"\w+", |lex| { lex.extras.push(format!("{} {:?}", lex.line_column(), lex.span())); lex.slice().to_owned() })]
    Word(String),
    #[regex(r"\w+", followed_by = r"\s*\(")]
    Call,
    #[token("(", push = Inner)]
    #[token(")", mode = Inner, pop)]
    #[regex("[^)]", mode = Inner)]
    Other,
    #[token(";")]
    Semi,
    #[token("<>", |lex| lex.emit(Owned::Semi))]
    Pair,
    #[token("#", raw)]
    Raw(String),
    #[regex(":[0-9]", |lex| { for _ in 0..lex.slice().as_bytes()[1] - b'0' { lex.bump(1) } lex.slice().to_owned() })]
    Counted(String),
    #[token("&", |lex| lex.next().map(|item| format!("{item:?}")))]
    Nested(String),
    #[token("@", |lex| lex.source().len())]
    Whole(usize),
    #[eof]
    End,
}

fn raw(lex: &mut owned_lexer::Lexer<'_, Owned>) -> Option<String> {
    lex.bump(lex.remainder().find('#')? + 1);
    Some(lex.slice().to_owned())
}

/// A reader that gives each of these results in turn.
struct Script(std::vec::IntoIter<io::Result<&'static [u8]>>);

fn script<const N: usize>(steps: [Result<&'static [u8], ErrorKind>; N]) -> Script {
    Script(Vec::from(steps.map(|step| step.map_err(io::Error::from))).into_iter())
}

impl Read for Script {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.next().expect("one read too many")?.read(buffer)
    }
}

fn outcomes(stream: impl Iterator<Item = io::Result<Result<Owned, owned_lexer::Error>>>) -> Vec<String> {
    let show = |item: io::Result<Result<Owned, _>>| match item {
        Ok(item) => format!("{:?}", item.unwrap()),
        Err(error) if error.kind() == ErrorKind::InvalidData => error.to_string(),
        Err(error) => format!("{:?}", error.kind()),
    };
    stream.map(show).collect()
}

#[test]
fn however_the_reads_are_cut() {
    let text = "\u{feff}größe f \n (€ ) ? <>;:3a b :1x & y\n#a\nb# z".repeat(3);
    let (mut lexer, mut expected) = (Owned::lexer(&text), Vec::new());
    while let Some(item) = lexer.next() {
        expected.push((item, lexer.span(), lexer.slice().to_owned(), lexer.line_column(), lexer.mode()));
    }
    for sizes in [&[1][..], &[2], &[3, 1], &[7], &[1000]] {
        let (mut stream, mut found) = (Owned::stream(Pieces::new(text.as_bytes(), sizes)), Vec::new());
        while let Some(item) = stream.next() {
            found.push((
                item.unwrap(),
                stream.span(),
                stream.slice().to_owned(),
                stream.line_column(),
                stream.mode(),
            ));
        }
        assert_eq!((&found, &stream.extras), (&expected, &lexer.extras));
    }
}

#[test]
fn tokens_may_borrow_the_buffer() {
    #[derive(Lexgen, Debug, PartialEq)]
    #[lexgen(stream, utf8 = false, skip " ", extras = usize)]
    enum Lent<'s> {
        #[regex(b"[^ ]+", |lex| { lex.extras += 1; lex.slice() })]
        Word(&'s [u8]),
    }
    let mut stream = Lent::stream(Pieces::new(b"a\xff cd", &[1])).with_extras(5);
    assert_eq!(stream.next_with(|item| item == Ok(Lent::Word(b"a\xff"))).unwrap(), Some(true));
    assert_eq!(stream.next_with(|item| item == Ok(Lent::Word(b"cd"))).unwrap(), Some(true));
    assert_eq!((stream.next_with(|_| ()).unwrap(), stream.extras), (None, 7));
}

#[test]
fn a_readers_error_loses_nothing() {
    use ErrorKind::{Interrupted, WouldBlock};
    let reader = script([
        Ok(b"a\xc3"),
        Err(Interrupted),
        Err(WouldBlock),
        Ok(b"\xa9;#x"),
        Ok(b"y"),
        Err(WouldBlock),
        Ok(b"#"),
        Ok(b""),
    ]);
    assert_eq!(
        outcomes(Owned::stream(reader)),
        ["WouldBlock", "Word(\"aé\")", "Semi", "WouldBlock", "Raw(\"#xy#\")", "End"]
    );
}

#[test]
fn a_token_that_cannot_grow_needs_no_more_input() {
    let stream = Owned::stream(script([Ok(b"a;"), Ok(b":1"), Ok(b"x")]));
    assert_eq!(outcomes(stream.take(3)), ["Word(\"a\")", "Semi", "Counted(\":1x\")"]);
}

#[test]
fn invalid_utf8_has_its_offset() {
    for input in [&b";;\xffa"[..], b";;\xe2\x82"] {
        assert_eq!(
            outcomes(Owned::stream(input)),
            ["Semi", "Semi", "the input is not valid UTF-8 at byte 2"]
        );
    }
}

#[test]
fn the_limit_holds_however_the_reads_are_cut() {
    let too_long = "the token at byte 1 is longer than the limit of 8 bytes; see `max_token_len`";
    for sizes in [[1], [100]] {
        let scan = |text: &'static str| {
            outcomes(Owned::stream(Pieces::new(text.as_bytes(), &sizes)).max_token_len(8))
        };
        assert_eq!(scan(";12345678;").len(), 4);
        assert_eq!(scan(";123456789;"), ["Semi", too_long]);
        assert_eq!(scan(";         ;"), ["Semi", too_long]);
        assert_eq!(scan(";:9123456789"), ["Semi", too_long]);
        assert!(scan(";#a# and much more")[1].contains("asked for the rest of the input"));
        assert!(scan(";@")[1].contains("does not keep its input"));
    }
}

#[derive(Lexgen, Debug, PartialEq)]
#[lexgen(stream, skip "[^;]{1,2}", skip r"\n[^;\n]*")]
enum Sparse {
    #[token(";")]
    Semi,
}

#[test]
fn an_endless_token_is_an_error_by_default() {
    let error = Sparse::stream(b"\n".chain(io::repeat(b'x'))).next().unwrap().unwrap_err();
    assert!(error.to_string().contains("67108864 bytes"));
}

#[test]
#[ignore = "scans 4 GB; `.ci/run` runs it with optimization"]
fn offsets_past_4_gb() {
    struct Lines(usize);
    impl Read for Lines {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            let count = buffer.len().min(self.0).min(4096);
            buffer[..count].fill(b'x');
            buffer[0] = b'\n';
            self.0 -= count;
            Ok(count)
        }
    }
    let length = (1 << 32) + 4096;
    let mut stream = Sparse::stream(Lines(length).chain(&b";"[..]));
    assert_eq!(stream.next().unwrap().unwrap(), Ok(Sparse::Semi));
    assert_eq!(
        (stream.span(), stream.line_column().to_string()),
        (length..length + 1, "1048578:4096".to_owned())
    );

    let mut zeros = vec![0; length];
    zeros[length - 1] = b';';
    #[derive(Lexgen, Debug, PartialEq)]
    #[lexgen(utf8 = false, skip b"[^;]+")]
    enum Whole {
        #[token(";")]
        Semi,
    }
    assert_eq!(Whole::lexer(&zeros).triples().collect::<Vec<_>>(), [Ok((length - 1, Whole::Semi, length))]);
}
