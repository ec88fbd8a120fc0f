//! The minimal DFA as the bytes that the driver reads.

mod codes;
mod fused;
mod keywords;
mod order;
mod packed;
mod relax;
mod routes;
mod rows;
mod words;

pub use codes::Codes;
pub use fused::Fused;
pub use keywords::Keywords;
pub use routes::Routes;
pub use rows::{Numbers, Rows};

use crate::automata::Automata;
use crate::dfa::Dfa;
use crate::grammar::Grammar;
use crate::runtime::private::code;

/// The data behind the driver's `Tables`, whose fields say what each of these is.
#[derive(Clone, Debug)]
pub struct Layout {
    pub rows: Rows,
    pub starts: Numbers,
    pub anchored: bool,
    pub routes: Routes,
    pub eofs: Numbers,
    pub fallbacks: Numbers,
    pub looping: usize,
    pub numeric: usize,
    pub wide: usize,
    pub exits: Vec<u8>,
    /// What takes the place of `exits` under `simd`, on a target that has it.
    pub vector_exits: Option<Vec<u8>>,
    pub risky: usize,
    pub risky_count: usize,
    pub indirect: usize,
    pub matches: Numbers,
    pub passes_bom: bool,
    pub long_errors: bool,
    /// The lengths of the machine's `States`, `Empties` and `Endings`.
    pub room: [usize; 3],
    pub contexts: Option<ContextTables>,
    pub fused: Option<Fused>,
}

/// The automata for trailing context that has to be searched for, and for look-ahead.
#[derive(Clone, Debug)]
pub struct ContextTables {
    pub rows: Rows,
    pub splits: Numbers,
    pub guards: Numbers,
}

impl Layout {
    pub fn new(grammar: &Grammar, automata: &Automata, codes: &Codes) -> Layout {
        let options = &grammar.options;
        let mut matches = codes::Matches::new(codes, &automata.contexts.cuts, options.reject);
        let mut dfa =
            automata.minimal.relabel(|label| matches.code(&automata.outcomes[label as usize]) as u32);
        if !options.bytes {
            relax::trust_utf8(&mut dfa, |label| matches.is_exact(label as usize));
        }
        let order = order::Order::new(&dfa, options.small, |label| matches.is_certain(label as usize));
        dfa = dfa.reorder(&order.states);
        let dfa = dfa.merge_classes();
        let rows = Rows::new(&dfa, options.small);
        let optional = |codes: &[Option<usize>]| {
            let is_used = codes.iter().any(Option::is_some);
            Numbers::new(codes.iter().map(|each| each.unwrap_or(code::NONE)).filter(|_| is_used))
        };
        let can_be_empty =
            grammar.rules.iter().any(|rule| rule.context.is_some() && rule.pattern.lengths().0 == 0);
        let (modes, simd) = (grammar.modes.len(), options.simd && !options.small);
        Layout {
            starts: Numbers::new(dfa.starts.iter().map(|&state| state as usize * rows.spacing)),
            anchored: dfa.starts.chunks(3).any(|starts| starts[0] != starts[1] || starts[1] != starts[2]),
            routes: Routes::new(
                &dfa,
                if options.small || options.reject { 0 } else { modes },
                codes.end,
                order.wide as u32,
                rows.spacing,
                simd,
            ),
            eofs: optional(&codes.eofs),
            fallbacks: optional(&codes.fallbacks),
            looping: order.looping * rows.spacing,
            numeric: order.numeric * rows.spacing,
            wide: order.wide * rows.spacing,
            exits: order.exits.iter().flat_map(|&exits| routes::exits(exits, false)).collect(),
            vector_exits: simd
                .then(|| order.exits.iter().flat_map(|&exits| routes::exits(exits, true)).collect()),
            risky: order.risky.start * rows.spacing,
            risky_count: order.risky.len(),
            indirect: codes.end,
            matches: Numbers::new(matches.entries.iter().flatten().copied()),
            passes_bom: grammar.passes_bom(),
            long_errors: options.long_errors,
            room: [
                order.risky.len().div_ceil(16),
                if can_be_empty { modes.div_ceil(16) } else { 0 },
                if options.eof_chain { modes } else { 0 },
            ],
            contexts: ContextTables::new(automata, options.small),
            fused: (!options.small && !options.reject).then(|| Fused::new(&dfa, codes.end, !options.bytes)),
            rows,
        }
    }

    /// What the tables add to a binary that calls only `next`.
    pub fn scan_bytes(&self) -> usize {
        let contexts = self
            .contexts
            .iter()
            .map(|each| each.rows.bytes() + each.splits.bytes.len() + each.guards.bytes.len());
        let lists =
            [&self.starts, &self.eofs, &self.fallbacks, &self.matches].map(|numbers| numbers.bytes.len());
        self.rows.bytes()
            + self.routes.bytes()
            + self.vector_exits.as_ref().unwrap_or(&self.exits).len()
            + contexts.chain(lists).sum::<usize>()
    }

    /// What they add to one that consumes a lexer too.
    pub fn bytes(&self) -> usize {
        let fused = |fused: &Fused| fused.classes.map_or(0, |classes| classes.len()) + fused.cells.len();
        self.scan_bytes() + self.fused.as_ref().map_or(0, fused)
    }
}

impl ContextTables {
    fn new(automata: &Automata, small: bool) -> Option<ContextTables> {
        let (dfa, guards): (&Dfa, _) = (&automata.contexts.dfa, &automata.nfa.guards);
        let rows = (!dfa.starts.is_empty()).then(|| Rows::new(&dfa.clone().merge_classes(), small))?;
        let starts: Vec<usize> = dfa.starts.iter().map(|&state| state as usize * rows.spacing).collect();
        let (splits, classes) = starts.split_at(starts.len() - guards.len());
        let guards = classes.iter().zip(guards).flat_map(|(&start, guard)| [start, guard.negated.into()]);
        Some(ContextTables {
            splits: Numbers::new(splits.iter().copied()),
            guards: Numbers::new(guards),
            rows,
        })
    }
}
