//! Compiled lexers whose callbacks call everything, held to a plain model in every way of using them.

pub mod plain;
pub mod script;

use std::io::{self, Read};
use std::ops::Range;

use self::script::{Change, Item, Script, Steer};
use crate::laws::Context;
use crate::random::Dice;

const PIECES: &[&str] = &[
    " ", " ", "\n", "$", "$a", "$ab ", "(", ")", "é", "if", "int ", "inter", "aabbc", "1..2", "3.5", ".",
    "#", "/*", "*/", "\"", "\"a b\"", "€", "x", ")",
];

/// An item, its span, its line and column, and the mode after it.
type Seen = (Item, Range<usize>, (usize, usize), usize);

/// What the caller does before an item.
#[derive(Clone, Copy, Debug)]
enum Call {
    Nothing,
    Peek,
    Clone,
    Change(Change),
    /// A peek, which the change then drops.
    Both(Change),
}

#[derive(Debug)]
struct Case {
    text: String,
    script: Script,
    calls: Vec<Call>,
    /// The size of each read, over and over. 0 is a failure.
    reads: Vec<usize>,
}

pub fn text(dice: &mut Dice<'_>, most: usize) -> String {
    (0..dice.roll(most)).map(|_| dice.pick(PIECES)).collect()
}

/// Every way to scan gives the model's items.
pub fn callbacks(bytes: &[u8]) {
    let dice = &mut Dice(bytes);
    let script = Script {
        seed: dice.roll(256) as u64,
        rejects: dice.roll(2) == 1,
        morphs: dice.roll(2) == 1,
        nests: dice.roll(2) == 1,
    };
    let check = [text::check, vector::check, small::check, bytes::check][dice.roll(4)];
    let call = |dice: &mut Dice<'_>| {
        let change = Change::numbered(dice.roll(12));
        [
            Call::Nothing,
            Call::Nothing,
            Call::Peek,
            Call::Peek,
            Call::Clone,
            Call::Change(change),
            Call::Both(change),
        ][dice.roll(7)]
    };
    let calls = (0..1 + dice.roll(9)).map(|_| call(dice)).collect();
    let mut reads: Vec<usize> = (0..dice.roll(5)).map(|_| dice.roll(4)).collect();
    reads.push(1 + dice.roll(9));
    let (is_long, mut text) =
        (dice.roll(64) == 1, dice.pick(&["", "", "", "\u{feff}"]).to_owned() + &text(dice, 60));
    if is_long {
        // Long enough for the lanes, and for a stream to drop text.
        let words = |round: usize| {
            format!(
                "{} if 12 word{}\n",
                &text[text.len() * usize::from(!round.is_multiple_of(9))..],
                " x".repeat(round % 7)
            )
        };
        text = (0..700).map(words).collect();
        reads.push(3000);
    }
    let case = Case { text, script, calls, reads };
    let _context = Context(format!("{:.3000}", format!("{case:?}")));
    check(&case);
}

fn drive(mut lexer: impl Steer, calls: &[Call]) -> Vec<Seen> {
    let mut all = Vec::new();
    for &call in calls.iter().cycle() {
        let (span, peeked) = (lexer.span(), matches!(call, Call::Peek | Call::Both(_)).then(|| lexer.peek()));
        assert_eq!(lexer.span(), span, "a peek leaves the span");
        match call {
            Call::Clone => lexer = lexer.clone(),
            Call::Change(change) | Call::Both(change) => lexer.change(change),
            _ => {}
        }
        let next = lexer.next().map(|item| (item, lexer.span()));
        assert!(
            !matches!(call, Call::Peek) || peeked == Some(next.clone()),
            "{peeked:?} was peeked, and {next:?} came"
        );
        let Some((item, span)) = next else { break };
        all.push((item, span, lexer.position(), lexer.modes().pop().unwrap_or(0)));
    }
    all
}

#[track_caller]
fn same<T: PartialEq + std::fmt::Debug>(what: &str, found: &[T], expected: &[T]) {
    let index = found.iter().zip(expected).take_while(|(found, expected)| found == expected).count();
    assert_eq!(
        found.get(index),
        expected.get(index),
        "{what} differs from the model after {:?}",
        expected[..index].last()
    );
}

/// A reader that hands out its bytes in pieces of these sizes, and would block at each 0.
pub struct Flaky<'a>(pub &'a [u8], pub std::iter::Cycle<std::slice::Iter<'a, usize>>);

impl Read for Flaky<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.1.next().map_or(0, |&size| size.min(buffer.len())) {
            0 => Err(io::ErrorKind::WouldBlock.into()),
            size => self.0.read(&mut buffer[..size]),
        }
    }
}

macro_rules! lexer {
    ($name:ident, $path:literal, $source:ty $(, $reject:ident)?) => {
        pub mod $name {
            use std::ops::Range;
            use std::sync::LazyLock;

            use lexgen_core::pipeline::Unit;
            use lexgen_core::source::Dialect;
            use token_lexer::{FilterResult, Lexer};

            use super::script::{run, Change, Item, Script, Steer, Verdict};
            use super::{drive, plain::Plain, same, Call, Case, Flaky};

            lexgen_macros::include_lexer!($path);

            const MODES: [TokenMode; 3] = [TokenMode::Initial, TokenMode::B, TokenMode::C];
            static UNIT: LazyLock<Unit> = LazyLock::new(|| {
                let source = lexgen_core::files::read_spec(concat!(env!("CARGO_MANIFEST_DIR"), "/", $path).as_ref(), Dialect::Lex);
                Unit::new(source.expect("the spec is there")).expect("the spec is valid")
            });

            fn item(item: Result<Token, token_lexer::Error>) -> Item {
                let value = |token: &Token| if let Token::Act(value) | Token::Emitted(value) = token { *value } else { 0 };
                item.map(|token| (token.kind().name(), value(&token))).map_err(drop)
            }

            fn act(lex: &mut Lexer<'_, Token>) -> FilterResult<u64, ()> {
                match run(lex) {
                Verdict::Token(value) => FilterResult::Emit(value),
                    Verdict::Skip => FilterResult::Skip,
                    Verdict::Error => FilterResult::Error(()),
                }
            }

            impl Steer for Lexer<'_, Token> {
                fn script(&self) -> Script { self.extras }
                fn next(&mut self) -> Option<Item> { Iterator::next(self).map(item) }
                fn peek(&mut self) -> Option<(Item, Range<usize>)> { Some((item(self.peek()?.clone()), self.peek_span()?)) }
                fn span(&self) -> Range<usize> { self.span() }
                fn slice(&self) -> &[u8] { self.slice().as_ref() }
                fn position(&self) -> (usize, usize) { (self.line_column().line, self.line_column().column) }
                fn modes(&self) -> Vec<usize> { self.saved_modes().chain([self.mode()]).map(|mode| mode as usize).collect() }
                fn lookahead(&self, n: usize) -> &[u8] { self.lookahead(n).as_ref() }
                fn bump(&mut self, n: usize) { self.bump(n) }
                fn try_bump(&mut self, n: usize) -> bool { self.try_bump(n) }
                fn less(&mut self, n: usize) { self.less(n) }
                fn more(&mut self) { self.more() }
                fn reject(&mut self) { $(self.$reject())? }
                fn morph(self) -> Self { self.morph() }

                fn emit(&mut self, value: u64, span: Option<Range<usize>>) {
                    match span {
                        Some(span) => self.emit_at(Token::Emitted(value), span),
                        None => self.emit(Token::Emitted(value)),
                    }
                }

                fn change(&mut self, change: Change) {
                    match change {
                        Change::Begin(mode) => self.begin(MODES[mode]),
                        Change::Push(mode) => self.push(MODES[mode]),
                        Change::Pop => self.pop(),
                    }
                }
            }

            pub(super) fn check(Case { text, script, calls, reads }: &Case) {
                let script = Script { rejects: script.rejects && UNIT.grammar().options.reject, ..*script };
                let (source, model): (&$source, _) = (text.as_ref(), Plain::new(&UNIT, text.as_bytes(), script));
                let lexer = || Token::lexer_with_extras(source, script);
                let (plain, steered) = (drive(model.clone(), &[Call::Nothing]), drive(model, calls));
                same("next", &drive(lexer(), &[Call::Nothing]), &plain);
                same("peek", &drive(lexer(), &[Call::Peek]), &plain);
                same("a steered lexer", &drive(lexer(), calls), &steered);

                let spanned: Vec<_> = plain.into_iter().map(|seen| (seen.0, seen.1)).collect();
                let items = |all: Vec<(Result<Token, _>, Range<usize>)>| all.into_iter().map(|(own, span)| (item(own), span)).collect::<Vec<_>>();
                same("collect", &items(lexer().spanned().collect()), &spanned);
                // What a morphed clone runs short of, its parent cannot know.
                for (cut, _) in text.char_indices().step_by(1 + text.len() / 5).filter(|_| !script.morphs) {
                    let found = items(Lexer::partial_with_extras(&source[..cut], script).spanned().collect());
                    same("a partial lexer", &found, &spanned[..found.len().min(spanned.len())]);
                }

                let (mut stream, mut found) = (Token::stream(Flaky(text.as_bytes(), reads.iter().cycle())).with_extras(script), Vec::new());
                for &call in calls.iter().cycle() {
                    match call {
                        Call::Change(Change::Begin(mode)) | Call::Both(Change::Begin(mode)) => stream.begin(MODES[mode]),
                        Call::Change(Change::Push(mode)) | Call::Both(Change::Push(mode)) => stream.push(MODES[mode]),
                        Call::Change(Change::Pop) | Call::Both(Change::Pop) => stream.pop(),
                        _ => {}
                    }
                    let Some(next) = stream.find(|next| !matches!(next, Err(error) if error.kind() == std::io::ErrorKind::WouldBlock)) else { break };
                    let position = stream.line_column();
                    found.push((item(next.expect("the input is valid")), stream.span(), (position.line, position.column), stream.mode() as usize));
                }
                same("a stream", &found, &steered);
            }
        }
    };
}

lexer!(text, "../tests/specs/model/text.lex", str, reject);
lexer!(vector, "../tests/specs/model/vector.lex", str);
lexer!(small, "../tests/specs/model/small.lex", [u8], reject);
lexer!(bytes, "../tests/specs/model/bytes.lex", [u8]);
