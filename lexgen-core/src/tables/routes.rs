//! The driver's routes, read off the DFA. Each holds for any rules: where one would not, its bytes are
//! left to the table.

use std::collections::HashMap;

use super::order::is_numeric;
use super::words::Words;
use super::{Keywords, Numbers};
use crate::dfa::{Dfa, DEAD};
use crate::runtime::private::{code, role, ANY_EXIT, DIGITS, RANGE, STRETCHES};

/// The modes that get routes, each for about 1 KB of tables.
const MODES: usize = 16;
/// The most ASCII bytes that may go on from a run of blanks. Each makes the run be scanned again.
const TIES: usize = 8;
/// The most bytes that may go on from a single. One that has more, as a digit does, seldom stands alone.
const SECONDS: usize = 12;
/// The most ranges that a vector is tested against.
const RANGES: usize = 6;

/// The data behind the driver's `Routes`.
#[derive(Clone, Debug)]
pub struct Routes {
    pub roles: Vec<u8>,
    pub states: Numbers,
    pub codes: Numbers,
    pub used: u8,
    pub keywords: Keywords,
    pub stretches: Numbers,
    pub blanks: Vec<u8>,
    pub letters: Vec<u8>,
}

impl Routes {
    /// The labels of `dfa` are the driver's codes, and those below `indirect` are actions. Its states
    /// from `wide` on are wide.
    pub fn new(dfa: &Dfa, modes: usize, indirect: usize, wide: u32, spacing: usize, simd: bool) -> Routes {
        let modes = modes.min(MODES);
        let mut roles: Vec<u8> = (0..modes).flat_map(|mode| blanks(dfa, dfa.mode_starts(mode))).collect();
        let firsts: Vec<u32> =
            (0..roles.len()).map(|at| dfa.step(dfa.mode_starts(at / 256)[2], Some(at as u8))).collect();
        let action =
            |&state: &u32| Some(dfa.label(state)).filter(|&label| (label as usize) < indirect).unwrap_or(0);
        let mut codes: Vec<u32> = firsts.iter().map(action).collect();

        // Case is folded only if that lets more bytes start a word.
        let words = |fold: bool| -> Vec<Words> {
            let modes = firsts.chunks(256).zip(roles.chunks(256));
            modes.map(|(firsts, roles)| Words::new(dfa, firsts, roles, indirect as u32, fold)).collect()
        };
        let count = |all: &[Words]| all.iter().map(|words| words.initials.len()).sum::<usize>();
        let has_twins = |firsts: &[u32]| {
            (b'a'..=b'z').any(|small| {
                let first = firsts[usize::from(small)];
                first != DEAD && first == firsts[usize::from(small.to_ascii_uppercase())]
            })
        };
        let exact = words(false);
        let folded = if firsts.chunks(256).any(has_twins) { words(true) } else { Vec::new() };
        let (fold, all) = if count(&folded) > count(&exact) { (true, folded) } else { (false, exact) };
        for ((words, roles), codes) in all.iter().zip(roles.chunks_mut(256)).zip(codes.chunks_mut(256)) {
            words.mark(roles, codes);
        }
        for ((roles, codes), firsts) in roles.chunks_mut(256).zip(codes.chunks(256)).zip(firsts.chunks(256)) {
            singles(dfa, firsts, codes, roles);
        }
        let mut stretches: Vec<[usize; 3]> = Vec::new();
        let mut known = HashMap::new();
        for (at, &first) in firsts.iter().enumerate().filter(|&(_, &first)| first != DEAD) {
            let is_free = roles[at] & (role::BLANK | role::TIED | role::INITIAL | role::SINGLE) == 0;
            let Some(own) = known
                .entry(first)
                .or_insert_with(|| {
                    digits(dfa, first, indirect, spacing).or_else(|| stretch(dfa, first, wide, indirect))
                })
                .filter(|_| is_free)
            else {
                continue;
            };
            stretches.extend((stretches.len() < STRETCHES && !stretches.contains(&own)).then_some(own));
            if let Some(number) = stretches.iter().position(|other| *other == own) {
                (roles[at], codes[at]) = (roles[at] | role::OPENER, number as u32);
            }
        }
        let vectors = |role: u8| if simd { vectors(&roles, role) } else { Vec::new() };
        Routes {
            states: Numbers::new(firsts.iter().map(|&state| state as usize * spacing)),
            codes: Numbers::of(&codes),
            used: roles.iter().fold(0, |all, role| all | role),
            keywords: Keywords::new(
                &all.iter().map(|words| words.keywords.as_slice()).collect::<Vec<_>>(),
                fold,
            ),
            stretches: Numbers::new(stretches.concat()),
            blanks: vectors(role::BLANK),
            letters: vectors(role::LETTER),
            roles,
        }
    }

    pub fn bytes(&self) -> usize {
        let Keywords { moves, keys, codes, .. } = &self.keywords;
        let lists = [
            &self.roles,
            &self.states.bytes,
            &self.codes.bytes,
            &self.stretches.bytes,
            &self.blanks,
            &self.letters,
        ];
        lists.into_iter().chain([&moves.bytes, keys, &codes.bytes]).map(Vec::len).sum()
    }
}

/// The roles `BLANK` and `TIED` of each byte in a mode. The likeliest blanks are tried first.
fn blanks(dfa: &Dfa, starts: &[u32]) -> [u8; 256] {
    let is_skipped =
        |byte: u8| starts.iter().all(|&start| dfa.label(dfa.step(start, Some(byte))) as usize == code::SKIP);
    let (mut chosen, mut tied): (Vec<u8>, Vec<u8>) = (Vec::new(), Vec::new());
    let likeliest = b" \n\t\r".iter().copied().chain(0..0x80);
    for byte in dfa.one_of_each_class(likeliest.filter(|&byte| is_skipped(byte))) {
        let class = dfa.classes[usize::from(byte)];
        let alike = (0..0x80).filter(|&other| dfa.classes[usize::from(other)] == class);
        let more: Vec<u8> = chosen.iter().copied().chain(alike).collect();
        if let Some(ties) =
            ties(dfa, starts, &more).filter(|ties| ties.iter().filter(|tie| tie.is_ascii()).count() <= TIES)
        {
            (chosen, tied) = (more, ties);
        }
    }
    let mut roles = [0; 256];
    let is_anchored = |&byte: &u8| {
        starts.iter().any(|&start| dfa.step(start, Some(byte)) != dfa.step(starts[0], Some(byte)))
    };
    let anchored = (0..=u8::MAX).filter(|_| starts != [starts[0]; 3]).filter(is_anchored);
    tied.into_iter().chain(anchored).for_each(|byte| roles[usize::from(byte)] = role::TIED);
    chosen.into_iter().for_each(|byte| roles[usize::from(byte)] = role::BLANK);
    roles
}

/// If every run of `blanks` is skipped whole: the other bytes that can go on from one.
fn ties(dfa: &Dfa, starts: &[u32], blanks: &[u8]) -> Option<Vec<u8>> {
    // More states than this are not those of white space.
    const STATES: usize = 32;
    let (mut states, mut done) = (starts.to_vec(), 0);
    while let Some(&state) = states.get(done) {
        for &byte in blanks {
            let next = dfa.step(state, Some(byte));
            if next != DEAD && !states[starts.len()..].contains(&next) {
                if dfa.label(next) as usize != code::SKIP
                    || dfa.step(next, None) != DEAD
                    || states.len() > STATES
                {
                    return None;
                }
                states.push(next);
            }
        }
        done += 1;
    }
    let goes_on =
        |byte: &u8| states[starts.len()..].iter().any(|&state| dfa.step(state, Some(*byte)) != DEAD);
    Some((0..=u8::MAX).filter(goes_on).filter(|byte| !blanks.contains(byte)).collect())
}

/// Adds the roles `SINGLE`, `OPEN` and `SECOND` to those of one mode.
fn singles(dfa: &Dfa, firsts: &[u32], codes: &[u32], roles: &mut [u8]) {
    for (first, &state) in firsts.iter().enumerate() {
        if codes[first] == 0
            || roles[first] & (role::BLANK | role::TIED | role::INITIAL) != 0
            || dfa.row(state).contains(&state)
        {
            continue;
        }
        let seconds: Vec<u8> = (0..=u8::MAX).filter(|&byte| dfa.step(state, Some(byte)) != DEAD).collect();
        if seconds.len() <= SECONDS && dfa.step(state, None) == DEAD {
            roles[first] |= role::SINGLE | if seconds.is_empty() { 0 } else { role::OPEN };
            seconds.into_iter().for_each(|byte| roles[usize::from(byte)] |= role::SECOND);
        }
    }
}

/// The stretch that starts in `first`, if that accepts and loops on the digits, and not on letters too.
fn digits(dfa: &Dfa, first: u32, indirect: usize, spacing: usize) -> Option<[usize; 3]> {
    let label = dfa.label(first) as usize;
    (label != code::NONE && label < indirect && is_numeric(dfa, first)).then_some([
        first as usize * spacing,
        DIGITS,
        label,
    ])
}

/// The stretch that starts in `first`, if every byte that stays in some wide state leads there from it.
fn stretch(dfa: &Dfa, first: u32, wide: u32, indirect: usize) -> Option<[usize; 3]> {
    let body = dfa.step(first, Some(0xc2));
    (body >= wide && dfa.step(body, None) == DEAD).then_some(())?;
    let (stay, leave): (Vec<u8>, Vec<u8>) =
        (0..=u8::MAX).partition(|&byte| dfa.step(body, Some(byte)) == body);
    // No character starts with a continuation byte, so in text the first state has no move on one.
    let is_text = (0x80..0xc0).all(|byte| dfa.step(first, Some(byte)) == DEAD);
    stay.iter()
        .all(|&byte| dfa.step(first, Some(byte)) == body || (is_text && byte & 0xc0 == 0x80))
        .then_some(())?;
    let action =
        |state: u32| Some(dfa.label(state) as usize).filter(|&label| label != code::NONE && label < indirect);
    let index = (body - wide) as usize;
    if leave.iter().all(|&byte| dfa.step(body, Some(byte)) == DEAD) {
        return Some([index, ANY_EXIT, action(body)?]);
    }
    leave.into_iter().find_map(|byte| {
        let last = dfa.step(body, Some(byte));
        Some([index, byte.into(), action(last).filter(|_| dfa.row(last).iter().all(|&next| next == DEAD))?])
    })
}

/// `count` bytes from `low` on, as `Machine::sift` takes them: what moves `low` to the least signed byte,
/// and the signed byte that the range is then below.
fn range(low: u8, count: usize) -> [u8; RANGE] {
    std::array::from_fn(|at| {
        if at < RANGE / 2 {
            0x80u8.wrapping_sub(low)
        } else {
            0x80u8.wrapping_add(count as u8)
        }
    })
}

/// The bytes with a role as ranges, as many for each mode; or nothing, if they are too many.
fn vectors(roles: &[u8], role: u8) -> Vec<u8> {
    let ranges = |roles: &[u8]| -> Vec<[u8; RANGE]> {
        let bytes: Vec<u8> = (0..=u8::MAX).filter(|&byte| roles[usize::from(byte)] & role != 0).collect();
        bytes.chunk_by(|&a, &b| a + 1 == b).map(|run| range(run[0], run.len())).collect()
    };
    let all: Vec<_> = roles.chunks(256).map(ranges).collect();
    let most = all.iter().map(Vec::len).max().filter(|&most| most <= RANGES).unwrap_or(0);
    all.into_iter()
        .flat_map(|own| own.into_iter().chain(std::iter::repeat(range(0, 0))).take(most))
        .flatten()
        .collect()
}

/// The bytes that leave a wide state, as the driver reads them.
pub(super) fn exits([floor, a, b, c]: [u8; 4], simd: bool) -> Vec<u8> {
    match simd {
        true => [range(0, floor.into()), range(a, 1), range(b, 1), range(c, 1)].concat(),
        false => [floor, a, b, c].map(|byte| [byte; 8]).concat(),
    }
}
