//! What is certain of all the texts that a pattern matches.

use crate::pattern::Pattern;

/// The states of a reader of decimal numbers, each a bit.
const START: u8 = 1;
const SIGN: u8 = 2;
const WHOLE: u8 = 4;
const DOT: u8 = 8;
const FRACTION: u8 = 16;
const MARK: u8 = 32;
const EXPONENT: u8 = 64;
const OTHER: u8 = 128;

/// Whether every match is digits, after a sign or none.
pub fn is_integer(pattern: &Pattern) -> bool {
    after(pattern, START, &number) == WHOLE
}

/// Whether every match is a number that C and Rust read alike.
pub fn is_float(pattern: &Pattern) -> bool {
    // The sign of an exponent is followed apart, since the states have no bit to spare for it.
    let ends_well = |_: u8, byte: u8| if byte.is_ascii_digit() || byte == b'.' { WHOLE } else { OTHER };
    after(pattern, START, &number) & !(WHOLE | FRACTION | EXPONENT) == 0
        && after(pattern, START, &ends_well) == WHOLE
}

pub fn can_start_with(pattern: &Pattern, first: u8) -> bool {
    let step = |state: u8, byte: u8| {
        if state != START {
            state
        } else if byte == first {
            WHOLE
        } else {
            OTHER
        }
    };
    after(pattern, START, &step) & WHOLE != 0
}

pub fn can_hold(pattern: &Pattern, wanted: u8) -> bool {
    after(pattern, START, &|state, byte| if byte == wanted { WHOLE } else { state }) & WHOLE != 0
}

fn number(state: u8, byte: u8) -> u8 {
    match (state, byte) {
        (START, b'+' | b'-') => SIGN,
        (START | SIGN | WHOLE, b'0'..=b'9') => WHOLE,
        (START | SIGN, b'.') => DOT,
        (WHOLE, b'.') | (DOT | FRACTION, b'0'..=b'9') => FRACTION,
        (WHOLE | FRACTION, b'e' | b'E') => MARK,
        (MARK, b'+' | b'-') | (MARK | EXPONENT, b'0'..=b'9') => EXPONENT,
        _ => OTHER,
    }
}

/// The states that a match can lead to from any of `states`, and perhaps more.
fn after(pattern: &Pattern, states: u8, step: &impl Fn(u8, u8) -> u8) -> u8 {
    through(&moves(pattern, step), states)
}

/// Where each of the eight states can lead.
type Moves = [u8; 8];

fn through(moves: &Moves, states: u8) -> u8 {
    (0..8).filter(|bit| states >> bit & 1 == 1).fold(0, |all, bit| all | moves[bit])
}

fn moves(pattern: &Pattern, step: &impl Fn(u8, u8) -> u8) -> Moves {
    let (stay, parts): (Moves, _) =
        (std::array::from_fn(|bit| 1 << bit), pattern.children().iter().map(|part| moves(part, step)));
    let then = |first: Moves, second: Moves| first.map(|states| through(&second, states));
    let either = |one: Moves, other: Moves| std::array::from_fn(|bit| one[bit] | other[bit]);
    match pattern {
        Pattern::Byte(byte) => stay.map(|state| step(state, *byte)),
        Pattern::Bytes(class) => stay.map(|state| {
            class
                .iter()
                .flat_map(|range| range.start()..=range.end())
                .fold(0, |all, byte| all | step(state, byte))
        }),
        Pattern::Choice(_) => parts.fold([0; 8], either),
        Pattern::Repeat { min, max, .. } => {
            let (once, least) = (parts.fold(stay, then), (*min).min(8));
            let needed = (0..least).fold(stay, |all, _| then(all, once));
            (0..max.map_or(8, |max| max - least).min(8)).fold(needed, |all, _| either(all, then(all, once)))
        }
        _ => parts.fold(stay, then),
    }
}
