//! Shortcuts that are safe because a `str` is valid UTF-8.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use crate::dfa::{Dfa, DEAD};

/// Where every character outside ASCII leads to one state, goes there on its first byte and stays
/// for the others. The body of a string or a comment is then a single looping state.
pub fn trust_utf8(dfa: &mut Dfa, is_exact: impl Fn(u32) -> bool) {
    let mut walker = Walker { dfa, known: HashMap::new() };
    let shortcut = |state: u32| Some((state, walker.character(state)?));
    let shortcuts: Vec<(u32, u32)> = (1..dfa.size() as u32).filter_map(shortcut).collect();
    for (state, target) in shortcuts {
        // A late match counts one byte back, and a look-ahead must not start inside a character.
        if !is_exact(dfa.label(target)) {
            for byte in 0x80..=0xff {
                let from = if byte < 0xc0 { target } else { state };
                dfa.next[from as usize * dfa.columns + usize::from(dfa.classes[byte])] = target;
            }
        }
    }
}

struct Walker<'a> {
    dfa: &'a Dfa,
    known: HashMap<(u32, u8, u8, u8), Option<u32>>,
}

impl Walker<'_> {
    /// The one state that every character outside ASCII leads to.
    fn character(&mut self, state: u32) -> Option<u32> {
        let mut target = None;
        for lead in (0xc2..=0xf4).rev() {
            let (second, more) = match lead {
                0xc2..=0xdf => (0x80..=0xbf, 0),
                0xe0 => (0xa0..=0xbf, 1),
                0xed => (0x80..=0x9f, 1),
                0xe1..=0xef => (0x80..=0xbf, 1),
                0xf0 => (0x90..=0xbf, 2),
                0xf4 => (0x80..=0x8f, 2),
                _ => (0x80..=0xbf, 2),
            };
            let end = self.rest(self.dfa.step(state, Some(lead)), second, more)?;
            target = Some(*target.get_or_insert(end)).filter(|&first| first == end);
            target?;
        }
        target
    }

    /// The one state that any of `bytes` and then `more` continuation bytes lead to.
    fn rest(&mut self, state: u32, bytes: RangeInclusive<u8>, more: u8) -> Option<u32> {
        let key = (state, *bytes.start(), *bytes.end(), more);
        if state == DEAD || self.dfa.label(state) != 0 {
            return None;
        }
        if let Some(&known) = self.known.get(&key) {
            return known;
        }
        let next = self.dfa.step(state, Some(key.1));
        let end = match bytes.into_iter().all(|byte| self.dfa.step(state, Some(byte)) == next) {
            true if more > 0 => self.rest(next, 0x80..=0xbf, more - 1),
            true if next != DEAD => Some(next),
            _ => None,
        };
        self.known.insert(key, end);
        end
    }
}
