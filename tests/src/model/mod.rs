//! Lexers whose callbacks call everything, held to a plain model in every way of using them.

#[macro_use]
mod ways;
#[macro_use]
mod compiled;
#[macro_use]
mod interpreted;
pub mod plain;
pub mod script;

use std::io::{self, Read};
use std::ops::Range;

use lexgen_core::pipeline::Unit;
use lexgen_core::source::{Dialect, Source};

use self::script::{Change, Item, Script, Steer};
use crate::laws::Context;
use crate::random::{self, Dice};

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
    /// A new lexer goes on from the saved state.
    Resume,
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

/// A script, calls and reads for a text.
fn case(dice: &mut Dice<'_>, text: String) -> Case {
    let script = Script {
        seed: dice.roll(256) as u64,
        rejects: dice.roll(2) == 1,
        morphs: dice.roll(2) == 1,
        nests: dice.roll(2) == 1,
        is_placed: dice.roll(4) != 1,
        ..Script::default()
    };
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
    Case { text, script, calls, reads }
}

/// Every way to scan with one of the compiled lexers gives the model's items.
pub fn callbacks(bytes: &[u8]) {
    let dice = &mut Dice(bytes);
    let check = [text::check, vector::check, small::check, bytes::check][dice.roll(4)];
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
    }
    let mut case = case(dice, text);
    case.reads.extend(is_long.then_some(3000));
    let _context = Context(format!("{:.3000}", format!("{case:?}")));
    check(&case);
}

/// A random spec with any features, unless it is past a limit.
fn random_unit(dice: &mut Dice<'_>) -> Option<(Unit, Context)> {
    let spec = format!("%option max-states=3000\n{}", random::full_spec(dice));
    match Unit::new(Source::new("random", spec.as_bytes(), Dialect::Lex)) {
        Ok(unit) => Some((unit, Context(spec))),
        Err(failure) => {
            assert_eq!(failure.diagnostics[0].code, "limit", "{spec}\n{}", failure.diagnostics[0].message);
            None
        }
    }
}

/// The same for a random spec with all features at once, and for a token buffer under edits.
pub fn features(bytes: &[u8]) {
    let dice = &mut Dice(bytes);
    let Some((unit, _spec)) = random_unit(dice) else { return };
    // A callback that gives text back runs thousands of times at an offset, so its text is short.
    let (gives_back, times) = (dice.roll(32) == 1, if dice.roll(6) == 1 { 6 } else { 1 });
    let text = if gives_back {
        random::input(dice, 2).chars().take(2).collect()
    } else {
        random::input(dice, 30).repeat(times)
    };
    let mut case = case(dice, text);
    (case.script.gives_back, case.script.takes_errors) = (gives_back, dice.roll(3) == 1);
    case.script.nests &= !gives_back;
    case.script.morphs &= !gives_back;
    let edits =
        (0..if gives_back { 0 } else { 3 }).map(|_| (dice.roll(256), dice.roll(3), random::input(dice, 2)));
    let (edits, _context) = (Vec::from_iter(edits), Context(format!("{case:?}")));
    (if unit.grammar().options.bytes { any_bytes::check } else { any_text::check })(&unit, &case, &edits);
}

/// On text that repeats, every way reads a number of bytes that grows linearly, but for the stated exceptions.
pub fn growth(bytes: &[u8]) {
    let dice = &mut Dice(bytes);
    let Some((unit, _spec)) = random_unit(dice) else { return };
    let script = Script { seed: dice.roll(256) as u64, takes_errors: dice.roll(3) == 1, ..Script::default() };
    if unit
        .grammar()
        .rules
        .iter()
        .any(|rule| rule.context.as_ref().is_some_and(|context| context.lengths().1 > 100))
    {
        return;
    }
    let work = if unit.grammar().options.bytes { any_bytes::work } else { any_text::work };
    for count in [1, 1, 2] {
        let (piece, last) =
            (String::from_iter((0..count).map(|_| dice.pick(random::ALPHABET))), random::input(dice, 1));
        let [short, long] = [120, 960].map(|times| work(&unit, script, &(piece.repeat(times) + &last)));
        // A callback may do more for one text than for the other, so a few steps for each byte pass too.
        let is_linear =
            short.iter().zip(&long).all(|(short, long)| *long < short * 24 || *long < 16 * 960 * piece.len());
        assert!(is_linear, "{piece:?} and then {last:?} under {script:?}: {short:?} steps, then {long:?}");
    }
}

fn drive(mut lexer: impl Steer, calls: &[Call]) -> Vec<Seen> {
    let mut all: Vec<Seen> = Vec::new();
    for &call in calls.iter().cycle() {
        let (span, peeked) = (lexer.span(), matches!(call, Call::Peek | Call::Both(_)).then(|| lexer.peek()));
        assert_eq!(lexer.span(), span, "a peek leaves the span");
        match call {
            Call::Clone => lexer = lexer.clone(),
            // The span of an emitted item may be its own, and not where the lexer stands.
            Call::Resume if !matches!(all.last(), Some((Ok((name, _)), ..)) if &**name == "Emitted") => {
                lexer = lexer.resumed()
            }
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

lexer!(text, "../tests/specs/model/text.lex", str, reject);
lexer!(vector, "../tests/specs/model/vector.lex", str);
lexer!(small, "../tests/specs/model/small.lex", [u8], reject);
lexer!(bytes, "../tests/specs/model/bytes.lex", [u8]);
interpreted!(any_text, str);
interpreted!(any_bytes, [u8]);
