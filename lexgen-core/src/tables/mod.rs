//! The minimal DFA as the bytes that the driver reads, and as text for snapshots.

mod codes;
mod fused;
mod order;
mod packed;
mod relax;
mod rows;
pub mod snapshot;

pub use codes::Codes;
pub use fused::Fused;
pub use rows::{Numbers, Rows};

use crate::automata::Automata;
use crate::dfa::{Dfa, DEAD};
use crate::grammar::Grammar;
use crate::runtime::private::code;

/// The data behind the driver's `Tables`, whose fields say what each of these is.
#[derive(Clone, Debug)]
pub struct Layout {
    pub rows: Rows,
    pub starts: Numbers,
    pub firsts: Numbers,
    pub anchored: bool,
    pub eofs: Numbers,
    pub looping: usize,
    pub wide: usize,
    pub exits: Vec<u8>,
    pub risky: usize,
    pub risky_count: usize,
    pub indirect: usize,
    pub matches: Numbers,
    pub passes_bom: bool,
    /// How many words the scanner needs to keep track of empty tokens.
    pub mode_words: usize,
    /// For `reject`.
    pub rivals: Option<Numbers>,
    /// For trailing context that has to be searched for: the automata and their starts.
    pub contexts: Option<(Rows, Numbers)>,
    pub fused: Option<Fused>,
}

impl Layout {
    pub fn new(grammar: &Grammar, automata: &Automata, codes: &Codes) -> Layout {
        let options = &grammar.options;
        let mut matches = codes::Matches::new(codes, &automata.contexts.cuts, options.reject);
        let mut dfa =
            automata.minimal.relabel(|label| matches.code(&automata.outcomes[label as usize]) as u32);
        if !options.bytes {
            relax::trust_utf8(&mut dfa, |label| matches.is_late(label as usize));
        }
        let order = order::Order::new(&dfa, options.small);
        dfa = dfa.reorder(&order.states);
        let dfa = dfa.merge_classes();
        let rows = Rows::new(&dfa, options.small);
        let starts = |dfa: &Dfa, rows: &Rows| {
            Numbers::new(dfa.starts.iter().map(|&state| state as usize * rows.spacing))
        };
        let contexts = (!automata.contexts.dfa.starts.is_empty()).then(|| {
            let dfa = automata.contexts.dfa.clone().merge_classes();
            let rows = Rows::new(&dfa, options.small);
            let starts = starts(&dfa, &rows);
            (rows, starts)
        });
        let has_eofs = codes.eofs.iter().any(Option::is_some);
        let can_be_empty =
            grammar.rules.iter().any(|rule| rule.context.is_some() && rule.pattern.lengths().0 == 0);
        Layout {
            starts: starts(&dfa, &rows),
            firsts: Numbers::new(if options.small {
                Vec::new()
            } else {
                firsts(&dfa, codes.end, rows.spacing)
            }),
            anchored: dfa.starts.chunks(3).any(|starts| starts[0] != starts[1] || starts[1] != starts[2]),
            eofs: Numbers::new(codes.eofs.iter().map(|eof| eof.unwrap_or(code::NONE)).filter(|_| has_eofs)),
            looping: order.looping * rows.spacing,
            wide: order.wide * rows.spacing,
            exits: order.exits,
            risky: order.risky.start * rows.spacing,
            risky_count: order.risky.len(),
            indirect: codes.end,
            matches: Numbers::new(matches.entries.iter().flat_map(|entry| entry.numbers)),
            passes_bom: grammar.passes_bom(),
            mode_words: if can_be_empty { 1 + grammar.modes.len().div_ceil(64) } else { 0 },
            rivals: options
                .reject
                .then(|| Numbers::new(matches.entries.iter().flat_map(|entry| [entry.rule, entry.next]))),
            contexts,
            fused: (!options.small && !options.reject).then(|| Fused::new(&dfa, codes.end, !options.bytes)),
            rows,
        }
    }

    /// What the tables add to a binary.
    pub fn bytes(&self) -> usize {
        let lists = [&self.starts, &self.firsts, &self.eofs, &self.matches].into_iter().chain(&self.rivals);
        self.rows.bytes()
            + self.exits.len()
            + lists.map(|numbers| numbers.bytes.len()).sum::<usize>()
            + self.contexts.as_ref().map_or(0, |(rows, starts)| rows.bytes() + starts.bytes.len())
            + self
                .fused
                .as_ref()
                .map_or(0, |fused| fused.classes.map_or(0, |classes| classes.len()) + fused.cells.len())
    }
}

/// The first move of each of the first few modes, up to one that looks at what came before.
fn firsts(dfa: &Dfa, indirect: usize, spacing: usize) -> Vec<usize> {
    let modes =
        dfa.starts.chunks(3).take(8).take_while(|starts| starts.iter().all(|&start| start == starts[0]));
    let states = modes.flat_map(|starts| (0..=u8::MAX).map(move |byte| dfa.step(starts[0], Some(byte))));
    let entry = |state: u32| {
        let label = dfa.label(state) as usize;
        let is_whole =
            label != code::NONE && label < indirect && dfa.row(state).iter().all(|&next| next == DEAD);
        [if is_whole { label } else { code::NONE }, state as usize * spacing]
    };
    states.flat_map(entry).collect()
}
