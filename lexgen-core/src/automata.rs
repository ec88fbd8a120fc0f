//! From rules to the minimal DFA.

use std::collections::{BTreeMap, HashMap};

use crate::dfa::{self, Contexts, Dfa, Hit, Subsets, Tagged};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, Rule};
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
    /// What finds the groups of each action that takes any.
    pub captures: BTreeMap<usize, Tagged>,
}

impl Automata {
    pub fn new(grammar: &Grammar) -> Result<Automata, Box<Diagnostic>> {
        let too_large = |rule: usize| too_large(grammar, rule);
        let nfa = nfa::build(grammar)?;
        let subsets = dfa::determinize(&nfa, &grammar.options).map_err(|blame| {
            if blame.is_shared {
                too_many(grammar)
            } else {
                too_large(blame.rule)
            }
        })?;
        let (outcomes, labels) = outcomes(&subsets, grammar.options.reject);
        let (minimal, merged) = dfa::minimize(&subsets.dfa, |label| labels[label as usize]);
        let contexts = Contexts::new(grammar).map_err(too_large)?;
        let mut captures = BTreeMap::new();
        for rule in &grammar.rules {
            let (groups, limits) = (grammar.actions[rule.action].groups.len(), grammar.options.limits);
            if groups > 0 {
                captures.insert(
                    rule.action,
                    Tagged::new(&rule.pattern, groups, &nfa.behind, limits)
                        .ok_or_else(|| too_ambiguous(rule))?,
                );
            }
        }
        Ok(Automata { nfa, subsets, minimal, merged, outcomes, contexts, captures })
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

fn too_many(grammar: &Grammar) -> Box<Diagnostic> {
    let (count, limits) = (grammar.rules.len(), grammar.options.limits);
    let message = format!(
        "the {count} rules together take the DFA past the limit of {} states; no one of them is to blame",
        limits.states
    );
    let help = format!("look words up in a callback, or raise the limit with `{}`", limits.option);
    Diagnostic::error("limit", grammar.modes[0].place.clone(), message).help(help).into()
}

fn too_ambiguous(rule: &Rule) -> Box<Diagnostic> {
    let message = format!("the groups of rule `{}` can fall in more ways than the limit allows", rule.text);
    Diagnostic::error("limit", rule.place.clone(), message)
        .help("capture less, or split the text in a callback")
        .into()
}
