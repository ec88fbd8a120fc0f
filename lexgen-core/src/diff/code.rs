//! Which piece of code on one side is which on the other. Their numbers mean nothing, since a new rule can change all.

use std::collections::{HashMap, HashSet};

use super::letters::Letter;
use super::PAIRS;
use crate::behaviour::label::Label;
use crate::behaviour::Behaviour;
use crate::dfa::DEAD;
use crate::grammar::Effect;

type Piece = (Effect, usize);

fn piece(label: &Label) -> Option<Piece> {
    Some((label.effect.clone(), label.code?))
}

/// Gives each piece of the new side the number of the old one that has its words, or else of the first that runs on
/// the same input; and to any other a number of its own.
pub(super) fn align([old, new]: &mut [Behaviour; 2], letters: &[Letter]) {
    let same_words = |(label, words): &(Label, String)| {
        let twin = new.code.iter().find(|other| other.0.effect == label.effect && other.1 == *words)?;
        piece(label).zip(piece(&twin.0))
    };
    let (mut numbers, mut taken) = (HashMap::new(), HashSet::new());
    for (own, other) in
        old.code.iter().filter_map(same_words).chain(rivals([old, new], letters)).collect::<Vec<_>>()
    {
        if own.0 == other.0 && !numbers.contains_key(&other) && taken.insert(own.clone()) {
            numbers.insert(other, own.1);
        }
    }
    let ends = old.modes.iter().flat_map(|mode| mode.eof.iter().chain(&mode.unmatched));
    taken.extend(old.outcomes.iter().flatten().chain(ends).filter_map(piece));
    let labels = new.outcomes.iter_mut().flatten().chain(new.modes.iter_mut().flat_map(|mode| mode.labels()));
    for label in labels.chain(new.code.iter_mut().map(|code| &mut code.0)) {
        let unused = |own: &Piece| {
            (0..=taken.len()).find(|&number| taken.insert((own.0.clone(), number))).unwrap_or(0)
        };
        label.code = piece(label).map(|own| *numbers.entry(own).or_insert_with_key(unused));
    }
}

/// The pieces that the two sides run on one input: those for the end of input, and then by the shortest input.
fn rivals(sides: [&Behaviour; 2], letters: &[Letter]) -> Vec<(Piece, Piece)> {
    let (mut found, mut pending) = (Vec::new(), Vec::new());
    let mut meet =
        |old: Option<&Label>, new: Option<&Label>| found.extend(old.and_then(piece).zip(new.and_then(piece)));
    for (index, mode) in sides[0].modes.iter().enumerate() {
        let Some(other) = sides[1].modes.iter().position(|other| other.name == mode.name) else { continue };
        meet(mode.eof.as_ref(), sides[1].modes[other].eof.as_ref());
        meet(mode.unmatched.as_ref(), sides[1].modes[other].unmatched.as_ref());
        let start = |side: usize, text: &[u8]| {
            sides[side].automaton.dfa.mode_starts([index, other][side])[sides[side].behind.start(text)]
        };
        pending.extend(
            sides
                .iter()
                .flat_map(|side| side.behind.samples())
                .map(|text| [0, 1].map(|side| start(side, &text))),
        );
    }
    let has_code = sides.iter().all(|side| side.outcomes.iter().flatten().any(|label| label.code.is_some()));
    let (mut seen, mut met, mut done) = (pending.iter().copied().collect::<HashSet<_>>(), HashSet::new(), 0);
    while let Some(&pair) = pending.get(done).filter(|_| has_code && done < PAIRS) {
        for letter in letters {
            let outcomes =
                [0, 1].map(|side| sides[side].automaton.outcomes(pair[side])[letter.columns[side]] as usize);
            if met.insert(outcomes) {
                sides[0].outcomes[outcomes[0]]
                    .iter()
                    .zip(&sides[1].outcomes[outcomes[1]])
                    .for_each(|(old, new)| meet(Some(old), Some(new)));
            }
            let next = [0, 1].map(|side| sides[side].automaton.dfa.row(pair[side])[letter.columns[side]]);
            pending.extend((!next.contains(&DEAD) && seen.insert(next)).then_some(next));
        }
        done += 1;
    }
    found
}
