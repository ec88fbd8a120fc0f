//! The bytes that a mode skips one after another, so that they can be passed before a token with no match made.

use crate::dfa::{Dfa, DEAD};

/// More states than this are not those of white space.
const STATES: usize = 32;
/// The most ASCII bytes that may go on from a run of blanks. Each leaves the run to the careful scan.
const TIES: usize = 8;

#[derive(Default)]
pub(super) struct Blanks {
    pub bytes: Vec<u8>,
    /// The other bytes that can go on from a run of them.
    pub ties: Vec<u8>,
    /// Whether every run is one match. Otherwise there are no ties, since a run would be passed again for each match in it.
    pub are_one_match: bool,
}

impl Blanks {
    /// Those of a mode with these start states. The likeliest are tried first.
    pub fn new(dfa: &Dfa, starts: &[u32], is_skip: &impl Fn(u32) -> bool) -> Blanks {
        let is_skipped = |byte: &u8| starts.iter().all(|&start| is_skip(dfa.step(start, Some(*byte))));
        let likeliest = b" \n\t\r".iter().copied().chain(0..0x80).filter(is_skipped);
        dfa.one_of_each_class(likeliest).into_iter().fold(Blanks::default(), |chosen, byte| {
            let alike =
                (0..0x80).filter(|&other| dfa.classes[usize::from(other)] == dfa.classes[usize::from(byte)]);
            Blanks::of(dfa, starts, is_skip, chosen.bytes.iter().copied().chain(alike).collect())
                .unwrap_or(chosen)
        })
    }

    /// These, if every run of them is skipped whole.
    fn of(dfa: &Dfa, starts: &[u32], is_skip: &impl Fn(u32) -> bool, bytes: Vec<u8>) -> Option<Blanks> {
        let (mut states, mut done, mut are_one_match) = (starts.to_vec(), 0, true);
        while let Some(&state) = states.get(done) {
            for next in bytes.iter().map(|&byte| dfa.step(state, Some(byte))) {
                are_one_match &= next != DEAD;
                if next != DEAD && !states[starts.len()..].contains(&next) {
                    (is_skip(next) && dfa.step(next, None) == DEAD && states.len() <= starts.len() + STATES)
                        .then_some(())?;
                    states.push(next);
                }
            }
            done += 1;
        }
        let goes_on =
            |byte: &u8| states[starts.len()..].iter().any(|&state| dfa.step(state, Some(*byte)) != DEAD);
        let ties: Vec<u8> = (0..=u8::MAX).filter(|byte| goes_on(byte) && !bytes.contains(byte)).collect();
        let is_fit =
            ties.is_empty() || (are_one_match && ties.iter().filter(|tie| tie.is_ascii()).count() <= TIES);
        is_fit.then_some(Blanks { bytes, ties, are_one_match })
    }
}
