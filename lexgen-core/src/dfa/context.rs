//! Where the token ends within a match that has trailing context.

use super::{determinize, minimize, Dfa};
use crate::grammar::Grammar;
use crate::nfa::Builder;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cut {
    /// The token is all but this many bytes, of which the end of input counts as one.
    Drop(usize),
    /// The token is this many bytes.
    Keep(usize),
    /// Both sides vary, so pair `n` of [`Contexts::dfa`] has to search.
    Search(usize),
}

#[derive(Clone, Debug)]
pub struct Contexts {
    /// The cut of each rule.
    pub cuts: Vec<Cut>,
    /// Two starts for each search: the token's pattern, and its context backwards.
    /// Unlike a lexer's, these starts accept the empty string where the pattern does.
    pub dfa: Dfa,
}

impl Contexts {
    /// Past a limit, it returns the rule that is most to blame.
    pub fn new(grammar: &Grammar) -> Result<Contexts, usize> {
        let mut builder = Builder::new(grammar.options.limits);
        let (mut starts, mut empty, mut owners, mut cuts) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (index, rule) in grammar.rules.iter().enumerate() {
            let Some(context) = &rule.context else {
                cuts.push(Cut::Drop(0));
                continue;
            };
            let fixed = context.fixed_length().map(Cut::Drop).or(rule.pattern.fixed_length().map(Cut::Keep));
            cuts.push(fixed.unwrap_or(Cut::Search(owners.len() / 2)));
            if fixed.is_none() {
                owners.extend([index; 2]);
                for (side, backwards) in [(&rule.pattern, false), (context, true)] {
                    starts.push(vec![builder.add(&[&side.plain()], backwards).ok_or(index)?]);
                    empty.push(side.lengths().0 == 0);
                }
            }
        }
        let subsets =
            determinize(&builder.finish(starts), &grammar.options).map_err(|blame| owners[blame.rule])?;
        let mut dfa = subsets.dfa;
        (dfa.starts, dfa.befores) = (dfa.starts.iter().step_by(dfa.befores).copied().collect(), 1);
        for (&start, accepts) in dfa.starts.iter().zip(empty) {
            dfa.labels[start as usize] = accepts.into();
        }
        Ok(Contexts { cuts, dfa: minimize(&dfa, |_| 1).0 })
    }
}
