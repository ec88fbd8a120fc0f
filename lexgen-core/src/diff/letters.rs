//! The alphabet that two lexers have in common.

use crate::behaviour::sets::{self, END};
use crate::behaviour::Behaviour;

/// A symbol that stands for all that neither side tells from it: its bytes, and its column on each side.
pub struct Letter {
    pub bytes: Vec<u8>,
    pub columns: [usize; 2],
}

/// The letters in the order that they read best. The last is the end of input, which has no bytes.
pub fn letters(sides: &[Behaviour; 2]) -> Vec<Letter> {
    let (bytes, is_mixed) = (sides[0].traits.bytes, sides[0].traits.bytes != sides[1].traits.bytes);
    let columns = |side: &Behaviour| {
        let mut steps: Vec<(u32, u32)> = (0..)
            .zip(&side.automaton.alphabet)
            .flat_map(|(column, set)| set.iter().map(move |range| (range.0, column)))
            .collect();
        steps.sort_unstable();
        steps
    };
    let mut examples: Vec<_> =
        sets::partition(&sides.each_ref().map(columns), bytes).iter().map(|set| sets::example(set)).collect();
    examples.sort_unstable();
    let letter = |(_, symbol): (usize, u32)| {
        let columns = [sides[0].automaton.column(symbol)?, sides[1].automaton.column(symbol)?];
        (!is_mixed || !(0x80..END).contains(&symbol))
            .then(|| Letter { bytes: sets::encode(symbol, bytes), columns })
    };
    examples.into_iter().filter_map(letter).collect()
}
