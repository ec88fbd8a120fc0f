//! From rules to the minimal DFA.

use std::collections::HashMap;

use crate::dfa::{self, Contexts, Dfa, Hit, Subsets};
use crate::diagnostic::Diagnostic;
use crate::grammar::Grammar;
use crate::nfa::{self, Nfa};

/// Each stage of a lexer's automaton.
#[derive(Clone, Debug)]
pub struct Automata {
    pub nfa: Nfa,
    pub subsets: Subsets,
    /// Its labels index `outcomes`.
    pub minimal: Dfa,
    /// The state of `minimal` that each state of `subsets` became.
    pub merged: Vec<u32>,
    /// The match that wins, and after it those that a guard or `reject` can lead to.
    pub outcomes: Vec<Vec<Hit>>,
    pub contexts: Contexts,
}

impl Automata {
    pub fn new(grammar: &Grammar) -> Result<Automata, Box<Diagnostic>> {
        let too_large = |rule: usize| too_large(grammar, rule);
        let nfa = nfa::build(grammar)?;
        let subsets = dfa::determinize(&nfa, &grammar.options).map_err(too_large)?;
        let (outcomes, labels) = outcomes(&subsets, grammar.options.reject);
        let (minimal, merged) = dfa::minimize(&subsets.dfa, |label| labels[label as usize]);
        let contexts = Contexts::new(grammar, &nfa).map_err(too_large)?;
        Ok(Automata { nfa, subsets, minimal, merged, outcomes, contexts })
    }
}

/// The distinct outcomes, and the one that each label of `subsets` has.
fn outcomes(subsets: &Subsets, reject: bool) -> (Vec<Vec<Hit>>, Vec<u32>) {
    let (mut outcomes, mut known) = (Vec::new(), HashMap::new());
    let labels = subsets.accepts.iter().map(|accepts| {
        let hits = if reject { accepts.all.as_slice() } else { accepts.best.as_slice() };
        *known.entry(hits).or_insert_with(|| {
            outcomes.push(hits.to_vec());
            outcomes.len() as u32 - 1
        })
    });
    let labels = labels.collect();
    (outcomes, labels)
}

fn too_large(grammar: &Grammar, rule: usize) -> Box<Diagnostic> {
    let (rule, limits) = (&grammar.rules[rule], grammar.options.limits);
    let message = format!(
        "rule `{}` takes the DFA past the limit of {} states, or the work allowed for them",
        rule.text, limits.states
    );
    Diagnostic::error("limit", rule.place.clone(), message).help(limits.help()).into()
}
