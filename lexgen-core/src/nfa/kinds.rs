//! Rules that look at whole characters beside a position: look-ahead, and Unicode word boundaries.
//!
//! A character's kind has a bit for each class that the rule asks about. The rule is built with each class
//! split by kind, and then multiplied by what is known at each state: whether the last character was of a
//! word, and which kinds may come next. Where a match ends with some kinds ruled out, it has a guard.

use std::collections::HashMap;
use std::sync::Arc;

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::{Edge, Mark, Nfa, State};
use crate::pattern::guard::{word, Guard};
use crate::pattern::Pattern;

pub(super) struct Kinds {
    classes: Vec<Guard>,
    /// The members of each kind. The end of input is of kind 0, as is all that is in no class.
    members: Vec<ClassUnicode>,
    raw: bool,
}

/// A state, whether the last character was of a word, and a bit for each kind that may come next.
type Place = (u32, bool, u32);

impl Kinds {
    /// `None` if the rule looks at no character.
    pub fn new(parts: &[&Pattern]) -> Option<Kinds> {
        let asks = |node: &Pattern| matches!(node, Pattern::Ahead(_) | Pattern::Boundary(_));
        parts.iter().any(|part| part.any(&asks)).then_some(())?;
        let classes = Pattern::Sequence(parts.iter().copied().cloned().collect()).looked_for();
        let mut members = vec![ClassUnicode::new([ClassUnicodeRange::new('\0', char::MAX)])];
        for guard in &classes {
            let mut inside = members.clone();
            inside.iter_mut().for_each(|class| class.intersect(&guard.class));
            members.iter_mut().for_each(|class| class.difference(&guard.class));
            members.append(&mut inside);
        }
        Some(Kinds { raw: classes.iter().any(|guard| guard.raw), classes, members })
    }

    /// A bit for each kind that has members.
    fn all(&self) -> u32 {
        (0..self.members.len())
            .filter(|&kind| kind == 0 || !self.members[kind].ranges().is_empty())
            .map(|kind| 1 << kind)
            .sum()
    }

    /// A bit for each kind in the class of `guard`.
    fn within(&self, guard: &Guard) -> u32 {
        let bit =
            self.classes.iter().position(|known| (&known.class, known.raw) == (&guard.class, guard.raw));
        (0..self.members.len())
            .filter(|kind| bit.is_some_and(|bit| kind >> bit & 1 == 1))
            .map(|kind| 1 << kind)
            .sum()
    }

    /// The mark of an `Ahead` or a `Boundary`.
    pub fn mark(&self, look: &Pattern) -> Mark {
        let side = |within: u32, inside: bool, outside: bool| {
            (if inside { within } else { 0 }) | (if outside { !within } else { 0 })
        };
        Mark::Allow(match look {
            Pattern::Ahead(guard) => [side(self.within(guard), !guard.negated, guard.negated); 2],
            Pattern::Boundary(holds) => holds.map(|after| side(self.within(&word()), after[1], after[0])),
            _ => [!0; 2],
        })
    }

    /// A class as one pattern for each kind that it has members of.
    pub fn split(&self, mut class: ClassUnicode, raw: bool) -> Vec<(u8, Pattern)> {
        let mut pieces = Vec::new();
        // Bytes cannot be told apart by characters, nor characters by bytes.
        if raw != self.raw {
            let mut high = class.clone();
            high.intersect(&ClassUnicode::new([ClassUnicodeRange::new('\u{80}', char::MAX)]));
            class.difference(&high);
            pieces.push((0, high));
        }
        pieces.extend((0..).zip(&self.members).map(|(kind, members)| {
            let mut piece = class.clone();
            piece.intersect(members);
            (kind, piece)
        }));
        pieces.retain(|piece| !piece.1.ranges().is_empty());
        pieces.into_iter().map(|(kind, piece)| (kind, Pattern::class(piece, raw))).collect()
    }

    fn guard(&self, allowed: u32) -> Guard {
        let (negated, mut class) = (allowed & 1 == 1, ClassUnicode::empty());
        let kinds = (0..).zip(&self.members).filter(|(kind, _)| (allowed >> kind & 1 == 1) != negated);
        kinds.for_each(|(_, members)| class.union(members));
        Guard { raw: self.raw && !class.is_ascii(), class: Arc::new(class), negated }
    }

    /// Replaces the rule that starts at `start`, the last in `nfa`, by the product. Returns its guards, or
    /// `None` if it would take more than `room` states.
    pub fn multiply(&self, nfa: &mut Nfa, start: u32, room: usize) -> Option<Vec<usize>> {
        let (old, all, words) = (nfa.states.split_off(start as usize), self.all(), self.within(&word()));
        let mut places: Vec<Place> = vec![(start, false, all)];
        let (mut numbers, mut guards, mut done) = (HashMap::new(), Vec::new(), 0);
        while let Some(&(state, after_word, allowed)) = places.get(done) {
            let mut number = |to: u32, after_word: bool, allowed: u32| {
                let place = (to, after_word && old[(to - start) as usize] != State::Accept, allowed);
                *numbers.entry(place).or_insert_with(|| {
                    places.push(place);
                    start + places.len() as u32 - 1
                })
            };
            let links = nfa.links.len() as u32;
            let nowhere = State::Split { from: links, to: links };
            nfa.states.push(match old[(state - start) as usize] {
                _ if allowed == 0 => nowhere,
                State::Split { from, to } => {
                    for link in from..to {
                        nfa.links.push(number(nfa.links[link as usize], after_word, allowed));
                    }
                    State::Split { from: links, to: links + to - from }
                }
                State::Symbols { from, to } => {
                    let first = nfa.edges.len() as u32;
                    for edge in from..to {
                        let edge = nfa.edges[edge as usize];
                        nfa.edges.push(Edge { to: number(edge.to, after_word, allowed), ..edge });
                    }
                    State::Symbols { from: first, to: first + to - from }
                }
                State::Look { look, to } => State::Look { look, to: number(to, after_word, allowed) },
                State::Mark { mark: Mark::Kind(kind), .. } if allowed >> kind & 1 == 0 => nowhere,
                State::Mark { mark, to } => {
                    let to = match mark {
                        Mark::Kind(kind) => number(to, words >> kind & 1 == 1, all),
                        Mark::Allow(kinds) => {
                            number(to, after_word, allowed & kinds[usize::from(after_word)])
                        }
                        Mark::Behind(index) => {
                            number(to, after_word || nfa.behinds[index as usize] == word(), allowed)
                        }
                        Mark::Tag(_) => number(to, after_word, allowed),
                    };
                    State::Mark { mark, to }
                }
                State::Accept | State::Guarded { .. } if allowed == all => State::Accept,
                State::Accept | State::Guarded { .. } => {
                    let guard = self.guard(allowed);
                    guards.push(nfa.guards.iter().position(|known| *known == guard).unwrap_or_else(|| {
                        nfa.guards.push(guard);
                        nfa.guards.len() - 1
                    }));
                    State::Guarded { index: u8::try_from(guards.len()).ok()? - 1, allowed }
                }
            });
            done += 1;
            (places.len() <= room).then_some(())?;
        }
        nfa.owners.resize(nfa.states.len(), nfa.rules.len() as u32);
        Some(guards)
    }
}
