//! Whether two lexers scan alike, by a search of the product of their automata, shortest inputs first.

mod code;
mod letters;
mod scan;
mod search;
pub mod stored;

use std::collections::HashSet;
use std::ops::Range;

use self::letters::letters;
use self::search::Search;
use crate::behaviour::bytewise::Bytewise;
use crate::behaviour::label::Label;
use crate::behaviour::{Behaviour, Traits};
use crate::grammar::Effect;
use crate::pipeline::Unit;

/// The search of one mode gives up after this many pairs of states.
const PAIRS: usize = 4_000_000;
/// The most kinds of difference to show.
const KINDS: usize = 5;

/// A token, a skip or an error, with its mode change.
pub type Token = (String, Range<usize>);

#[derive(Debug)]
pub enum Comparison {
    Alike,
    /// One side has a mode that the other lacks, and no input shows it.
    Mode {
        name: String,
        in_old: bool,
    },
    Input(Witness),
    /// The automata differ in this mode, but on no input tried do the tokens.
    Unproven(String),
}

#[derive(Debug)]
pub struct Witness {
    pub mode: String,
    pub input: Vec<u8>,
    /// Where in `input` the scans start: 0, unless what comes before has to be taken as read.
    pub from: usize,
    pub old: Vec<Token>,
    pub new: Vec<Token>,
    /// What each side gives where they first differ.
    kind: [Option<String>; 2],
    /// A shortest input for each other kind of difference.
    pub others: Vec<Witness>,
}

/// What a spec does. Unless it `is_detailed`, that is only what `lexgen tables` would show.
pub fn behaviour(unit: &Unit, is_detailed: bool) -> Behaviour {
    Behaviour::new(&Bytewise::new(unit.grammar(), &unit.automata, is_detailed))
}

/// Compares two specs.
pub fn compare(old: &Unit, new: &Unit) -> Comparison {
    compare_behaviours([behaviour(old, true), behaviour(new, true)], true)
}

/// The actions whose code has other words in two lexers that are alike.
pub fn changed_code(sides: &mut [Behaviour; 2]) -> Vec<String> {
    code::align(sides, &letters(sides));
    let [old, new] = sides;
    let differs = |(label, words): &&(Label, String)| {
        new.code.iter().any(|other| other.0 == *label && other.1 != *words)
    };
    old.code.iter().filter(differs).map(|(label, _)| label.action()).collect()
}

/// Unless `is_detailed`, one side is from `lexgen tables`, and what that leaves out is not compared.
pub fn compare_behaviours(mut sides: [Behaviour; 2], is_detailed: bool) -> Comparison {
    for side in sides.iter_mut().filter(|_| !is_detailed) {
        side.outcomes
            .iter_mut()
            .flatten()
            .chain(side.modes.iter_mut().flat_map(|mode| mode.labels()))
            .for_each(|label| *label = label.coarse());
        let skips = side.outcomes.iter().flatten().any(|label| label.effect == Effect::Skip);
        side.traits =
            Traits { bytes: side.traits.bytes, passes_bom: skips && !side.traits.bytes, ..Traits::default() };
    }
    let (mut found, mut unproven, letters) = (Vec::new(), None, letters(&sides));
    code::align(&mut sides, &letters);
    let [old, new] = &sides;
    for (index, mode) in old.modes.iter().enumerate() {
        let Some(other) = new.modes.iter().position(|other| other.name == mode.name) else { continue };
        let mut search = Search::new(&sides, &letters, is_detailed, [index, other]);
        search.run();
        unproven = unproven.or((!search.is_proof).then(|| mode.name.clone()));
        found.append(&mut search.found);
    }
    // An input that shows it from the initial mode is the most use.
    found.sort_by_key(|each| (each.mode != old.modes[0].name, each.from, each.input.len()));
    let mut kinds = HashSet::new();
    found.retain(|each| kinds.insert(each.kind.clone()) && kinds.len() <= KINDS);
    let missing = |has: &Behaviour, lacks: &Behaviour| {
        has.modes
            .iter()
            .map(|mode| mode.name.clone())
            .find(|name| lacks.modes.iter().all(|mode| mode.name != *name))
    };
    let mode = missing(old, new).map(|name| (name, true)).or(missing(new, old).map(|name| (name, false)));
    match (found.is_empty(), mode, unproven) {
        (false, ..) => Comparison::Input(Witness { others: found.split_off(1), ..found.remove(0) }),
        (_, Some((name, in_old)), _) => Comparison::Mode { name, in_old },
        (_, _, Some(mode)) => Comparison::Unproven(mode),
        _ => Comparison::Alike,
    }
}
