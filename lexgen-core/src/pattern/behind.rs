//! Look-behind of one character. A mode has a start state for each kind of character that rules tell apart.

use std::sync::Arc;

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::guard::{contains, last, word, Guard};
use super::Pattern;

/// The starts that every mode has: at the start of input, after a line feed, and after anything else.
pub const USUAL: usize = 3;
/// The most kinds of character that one lexer's look-behind may tell apart.
pub const KINDS: usize = 64;

/// The kinds of character that have a start state beyond the [`USUAL`] ones. No two overlap, and none has a line feed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Behind {
    pub kinds: Vec<ClassUnicode>,
    /// Whether the members above ASCII stand for bytes rather than characters.
    pub raw: bool,
}

fn range(low: char, high: char) -> ClassUnicode {
    ClassUnicode::new([ClassUnicodeRange::new(low, high)])
}

impl Behind {
    /// The fewest kinds that tell these classes apart. What follows a `;` in the error is a hint.
    pub fn new<'a>(classes: impl IntoIterator<Item = &'a Guard>) -> Result<Behind, String> {
        let (mut behind, mut is_wide) = (Behind::default(), false);
        for guard in classes {
            (behind.raw, is_wide) =
                (behind.raw || guard.raw, is_wide || !(guard.raw || guard.class.is_ascii()));
            let mut rest = (*guard.class).clone();
            rest.difference(&range('\n', '\n'));
            for mut kind in std::mem::take(&mut behind.kinds) {
                let mut inside = kind.clone();
                inside.intersect(&rest);
                kind.difference(&inside);
                rest.difference(&inside);
                behind.kinds.extend([kind, inside]);
            }
            behind.kinds.push(rest);
            behind.kinds.retain(|kind| !kind.ranges().is_empty());
            if behind.kinds.len() > KINDS {
                return Err(format!(
                    "the rules look behind for more than {KINDS} kinds of character; use modes"
                ));
            }
            if behind.raw && is_wide {
                return Err("the rules look behind both for bytes and for characters outside ASCII; use a mode for one".to_owned());
            }
        }
        Ok(behind)
    }

    /// How many start states a mode has.
    pub fn starts(&self) -> usize {
        USUAL + self.kinds.len()
    }

    /// Each kind, as a class that says whether it is of bytes.
    pub fn guards(&self) -> impl Iterator<Item = Guard> + '_ {
        self.kinds.iter().map(|kind| Guard {
            class: Arc::new(kind.clone()),
            raw: self.raw && !kind.is_ascii(),
            negated: false,
        })
    }

    /// The start state for a token after `text`.
    pub fn start(&self, text: &[u8]) -> usize {
        let has = |kind: &ClassUnicode| last(text, self.raw).is_some_and(|c| contains(kind, c));
        match text {
            [] => 0,
            [.., b'\n'] => 1,
            _ => self.kinds.iter().position(has).map_or(2, |kind| USUAL + kind),
        }
    }

    /// The characters that are of no kind and are no line feed.
    pub fn others(&self) -> ClassUnicode {
        let mut others = range('\0', if self.raw { '\u{ff}' } else { char::MAX });
        self.kinds.iter().chain([&range('\n', '\n')]).for_each(|kind| others.difference(kind));
        others
    }

    /// For each start state, a text after which it applies; for one with no characters, a byte that is none.
    pub fn samples(&self) -> Vec<Vec<u8>> {
        let sample = |kind: &ClassUnicode| {
            let liked = [' ']
                .into_iter()
                .chain('a'..='z')
                .chain('!'..='~')
                .find(|&c| super::guard::contains(kind, c));
            match liked.or(kind.iter().next().map(ClassUnicodeRange::start)) {
                Some(c) if !self.raw => c.to_string().into_bytes(),
                c => vec![c.map_or(0xff, |c| c as u8)],
            }
        };
        [Vec::new(), vec![b'\n'], sample(&self.others())]
            .into_iter()
            .chain(self.kinds.iter().map(sample))
            .collect()
    }

    /// The one form of the same starts: kinds that every mode starts alike after are joined, and the usual
    /// start is that of the highest character. In a byte lexer that looks behind for characters, it is that of
    /// bytes that are none.
    pub fn simplest(&self, starts: &[u32], bytes: bool) -> (Behind, Vec<u32>) {
        let column = |start: usize| -> Vec<u32> {
            starts.iter().skip(start).step_by(self.starts()).copied().collect()
        };
        let highest = if bytes { vec![0xff] } else { char::MAX.to_string().into_bytes() };
        let (usual, mut groups) = (column(self.start(&highest)), Vec::<(ClassUnicode, Vec<u32>)>::new());
        for (kind, own) in [self.others()].iter().chain(&self.kinds).zip((2..).map(column)) {
            match groups.iter_mut().find(|group| group.1 == own) {
                Some(group) => group.0.union(kind),
                None => {
                    groups.extend((own != usual && !kind.ranges().is_empty()).then(|| (kind.clone(), own)))
                }
            }
        }
        groups.sort_by_key(|group| group.0.ranges()[0]);
        let (kinds, others): (Vec<ClassUnicode>, Vec<Vec<u32>>) = groups.into_iter().unzip();
        let columns = [vec![column(0), column(1), usual], others].concat();
        let starts = (0..columns[0].len()).flat_map(|mode| columns.iter().map(move |column| column[mode]));
        (Behind { raw: self.raw && kinds.iter().any(|kind| !kind.is_ascii()), kinds }, starts.collect())
    }
}

impl Pattern {
    /// The classes that it asks the character before a match about, by a look-behind or by an assertion.
    pub fn looked_behind_for(&self) -> Vec<Guard> {
        let class = |class: ClassUnicode| Guard { class: Arc::new(class), raw: false, negated: false };
        let mut found = Vec::new();
        self.visit_first(&mut |node| match node {
            Pattern::Behind(guard) => found.push(guard.clone()),
            Pattern::Boundary(holds) if holds[0] != holds[1] => found.push(word()),
            Pattern::Look(look) if !look.can_start_a_token() => {
                let mut letters = (*word().class).clone();
                letters.intersect(&range('\0', '\x7f'));
                found.extend([letters, range('\r', '\r')].map(class));
            }
            _ => {}
        });
        found
    }

    /// Whether a match can start with a Unicode word boundary.
    pub fn starts_at_boundary(&self) -> bool {
        let mut found = false;
        self.visit_first(&mut |node| {
            found |= matches!(node, Pattern::Boundary(holds) if holds[0] != holds[1])
        });
        found
    }

    /// Shows `visitor` each node that a match can start with.
    fn visit_first(&self, visitor: &mut impl FnMut(&Pattern)) {
        visitor(self);
        let parts = self.children();
        let solid =
            parts.iter().position(|part| matches!(self, Pattern::Sequence(_)) && part.lengths().0 > 0);
        parts.iter().take(solid.map_or(parts.len(), |at| at + 1)).for_each(|part| part.visit_first(visitor));
    }

    /// Whether each look-behind stands where a match starts. `is_first` says whether this node does.
    pub(super) fn looks_behind_first(&self, is_first: bool) -> bool {
        match self {
            Pattern::Behind(_) => is_first,
            Pattern::Sequence(parts) => {
                let solid = parts.iter().position(|part| part.lengths().1 > 0).unwrap_or(parts.len());
                parts
                    .iter()
                    .enumerate()
                    .all(|(index, part)| part.looks_behind_first(is_first && index <= solid))
            }
            Pattern::Repeat { inner, max, .. } => {
                inner.looks_behind_first(is_first && max.is_some_and(|max| max <= 1))
            }
            _ => self.children().iter().all(|child| child.looks_behind_first(is_first)),
        }
    }
}
