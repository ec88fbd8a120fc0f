//! The minimal DFA as the bytes that the driver reads.

mod blanks;
mod charmap;
mod codes;
mod fused;
mod groups;
mod hash;
mod keywords;
mod moves;
mod numbers;
mod packed;
mod quick;
mod relax;
mod risky;
mod rows;

use std::collections::BTreeMap;

pub use charmap::CharMap;
pub use codes::Codes;
pub use fused::Fused;
pub use groups::Groups;
pub use hash::Keywords;
pub use numbers::Numbers;
pub use quick::Quick;
pub use rows::Rows;

use crate::automata::Automata;
use crate::dfa::Tagged;
use crate::grammar::Grammar;
use crate::pattern::behind::USUAL;
use crate::runtime::private::code;

/// The most bytes of plain rows, where the quick scan leaves them little to do and where it may not. Packed
/// rows are slower, but beyond the second size plain ones miss the cache so often that little is lost.
const PLAIN_BYTES: (usize, usize) = (16 << 10, 288 << 10);
/// The quick scan is likely to lack some states if it has more than this.
const ROOMY: usize = 128;

/// The data behind the driver's `Tables`, whose fields say what each of these is.
#[derive(Clone, Debug)]
pub struct Layout {
    pub quick: Quick,
    pub rows: Rows,
    pub starts: Numbers,
    pub befores: usize,
    pub eofs: Numbers,
    pub fallbacks: Numbers,
    pub risky: usize,
    pub indirect: usize,
    pub matches: Numbers,
    pub passes_bom: bool,
    pub long_errors: bool,
    pub rejects: bool,
    /// Whether a rule can yield an empty token.
    pub has_empties: bool,
    /// For trailing context that has to be searched for: its automata, and their starts.
    pub splits: Option<(Rows, Numbers)>,
    /// One for each look-ahead.
    pub guards: Vec<CharMap>,
    /// Which start state is for each character before a token, where rules look behind.
    pub behind: Option<CharMap>,
    /// What finds the groups of each action that takes any.
    pub groups: BTreeMap<usize, Groups>,
    pub fused: Option<Fused>,
}

impl Layout {
    pub fn new(grammar: &Grammar, automata: &Automata, codes: &Codes) -> Layout {
        let (options, contexts) = (&grammar.options, &automata.contexts);
        let guards: Vec<CharMap> = automata.nfa.guards.iter().map(CharMap::of_guard).collect();
        let mut matches = codes::Matches::new(codes, &contexts.cuts, &guards, options.reject);
        let mut dfa =
            automata.minimal.relabel(|label| matches.code(&automata.outcomes[label as usize]) as u32);
        if !options.bytes {
            relax::trust_utf8(&mut dfa, |label| matches.is_exact(label as usize));
        }
        let is_alike =
            dfa.starts.chunks(dfa.befores).all(|starts| starts.iter().all(|&start| start == starts[0]));
        if is_alike && !automata.captures.values().any(Tagged::looks_behind) {
            (dfa.starts, dfa.befores) = (dfa.starts.iter().step_by(dfa.befores).copied().collect(), 1);
        }
        let befores = dfa.befores;
        let (order, risky) = risky::first(&dfa, |label| matches.is_certain(label as usize));
        let dfa = dfa.reorder(&order).merge_classes();
        let moves = moves::Moves::new(&dfa, &matches, !options.bytes);
        let quick = if options.small {
            Quick::default()
        } else {
            Quick::new(&moves, befores, &codes.fallbacks, options.simd)
        };
        let plain_bytes = match options.small {
            true => 0,
            false if quick.states <= ROOMY => PLAIN_BYTES.0,
            false => PLAIN_BYTES.1,
        };
        let optional = |codes: &[Option<usize>]| {
            let is_used = codes.iter().any(Option::is_some);
            Numbers::new(codes.iter().map(|each| each.unwrap_or(code::NONE)).filter(|_| is_used))
        };
        Layout {
            quick,
            rows: Rows::new(&dfa, plain_bytes),
            starts: Numbers::of(&dfa.starts),
            befores,
            eofs: optional(&codes.eofs),
            fallbacks: optional(&codes.fallbacks),
            risky,
            indirect: codes.end,
            matches: Numbers::new(matches.entries.iter().flatten().copied()),
            passes_bom: grammar.passes_bom(),
            long_errors: options.long_errors,
            rejects: options.reject,
            has_empties: grammar
                .rules
                .iter()
                .any(|rule| rule.context.is_some() && rule.pattern.lengths().0 == 0),
            splits: (!contexts.dfa.starts.is_empty()).then(|| {
                (
                    Rows::new(&contexts.dfa.clone().merge_classes(), plain_bytes),
                    Numbers::of(&contexts.dfa.starts),
                )
            }),
            behind: (befores > USUAL).then(|| CharMap::of_starts(&automata.nfa.behind)),
            groups: automata
                .captures
                .iter()
                .map(|(&action, tagged)| (action, Groups::new(tagged, plain_bytes.min(PLAIN_BYTES.0))))
                .collect(),
            fused: (!options.small).then(|| Fused::new(&dfa, &matches, befores, !options.bytes)),
            guards,
        }
    }

    /// What the tables add to a binary that calls only `next`.
    pub fn scan_bytes(&self) -> usize {
        let splits = self.splits.iter().map(|(rows, starts)| rows.bytes() + starts.bytes.len());
        let lists =
            [&self.starts, &self.eofs, &self.fallbacks, &self.matches].map(|numbers| numbers.bytes.len());
        let maps = self.guards.iter().chain(&self.behind).map(CharMap::bytes);
        self.quick.bytes()
            + self.rows.bytes()
            + splits.chain(lists).chain(maps).chain(self.groups.values().map(Groups::bytes)).sum::<usize>()
    }

    /// What they add to one that consumes a lexer too.
    pub fn bytes(&self) -> usize {
        let fused = |fused: &Fused| fused.classes.map_or(0, |classes| classes.len()) + fused.cells.len();
        self.scan_bytes() + self.fused.as_ref().map_or(0, fused)
    }
}
