//! A kind for each character, by the classes that it is in.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::Numbers;
use crate::pattern::behind::{Behind, USUAL};
use crate::pattern::guard::Guard;

/// The data behind the driver's `CharMap`.
#[derive(Clone, Debug)]
pub struct CharMap {
    pub direct: Vec<u8>,
    pub firsts: Numbers,
    pub kinds: Vec<u8>,
    pub none: u8,
}

impl CharMap {
    /// `classes` do not overlap, and all that is in none has the kind `none`. With `raw`, they are of bytes.
    pub fn new<'a>(classes: impl Iterator<Item = (&'a ClassUnicode, u8)>, none: u8, raw: bool) -> CharMap {
        let mut runs = std::collections::BTreeMap::from([(0, none)]);
        for (class, kind) in classes {
            for range in class.iter() {
                runs.insert(range.start() as usize, kind);
                runs.entry(range.end() as usize + 1).or_insert(none);
            }
        }
        let kind = |c: usize| runs.range(..=c).next_back().map_or(none, |(_, &kind)| kind);
        let wide = || {
            [(0x80, kind(0x80))].into_iter().chain(runs.range(0x81..).map(|(&first, &kind)| (first, kind)))
        };
        CharMap {
            direct: (0..if raw { 0x100 } else { 0x80 }).map(kind).collect(),
            firsts: Numbers::new(wide().map(|run| run.0)),
            kinds: wide().map(|run| run.1).collect(),
            none,
        }
    }

    /// 1 is the kind before which the look-ahead holds.
    pub fn of_guard(guard: &Guard) -> CharMap {
        CharMap::new(
            [(&*guard.class, (!guard.negated).into())].into_iter(),
            guard.negated.into(),
            guard.raw || guard.class.is_ascii(),
        )
    }

    /// The kind is the number of the start state.
    pub fn of_starts(behind: &Behind) -> CharMap {
        let line_feed = ClassUnicode::new([ClassUnicodeRange::new('\n', '\n')]);
        let classes = behind.kinds.iter().zip(USUAL as u8..).chain([(&line_feed, 1)]);
        CharMap::new(classes, 2, behind.raw || behind.kinds.iter().all(ClassUnicode::is_ascii))
    }

    pub fn bytes(&self) -> usize {
        self.direct.len() + self.firsts.bytes.len() + self.kinds.len()
    }
}
