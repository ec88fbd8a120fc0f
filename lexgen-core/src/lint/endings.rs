//! Whether a match can be the last of its scan. Trailing context can make a longer one follow it on every input.

use super::samples;
use crate::automata::Automata;
use crate::dfa::DEAD;
use crate::grammar::Grammar;
use crate::nfa::simulate::Simulation;
use crate::nfa::Builder;

pub(super) struct Endings<'a> {
    grammar: &'a Grammar,
    automata: &'a Automata,
    samples: Vec<u8>,
    /// For each state of the DFA before minimizing: whether some way on from it has no further match.
    /// It is empty where no rule has trailing context.
    escapes: Vec<bool>,
}

impl<'a> Endings<'a> {
    pub fn new(grammar: &'a Grammar, automata: &'a Automata) -> Self {
        let mut endings = Endings { grammar, automata, samples: Vec::new(), escapes: Vec::new() };
        if grammar.options.reject || grammar.rules.iter().all(|rule| rule.context.is_none()) {
            return endings;
        }
        let dfa = &automata.subsets.dfa;
        endings.samples = samples(dfa);
        let mut sources: Vec<Vec<u32>> = vec![Vec::new(); dfa.size()];
        for state in 1..dfa.size() as u32 {
            let open =
                endings.moves(state).map(|(_, next)| next).filter(|&next| endings.certain(next).is_none());
            open.for_each(|next| sources[next as usize].push(state));
        }
        let (mut escapes, mut pending) = (vec![false; dfa.size()], vec![DEAD]);
        while let Some(state) = pending.pop() {
            pending.extend(
                sources[state as usize]
                    .iter()
                    .filter(|&&source| !std::mem::replace(&mut escapes[source as usize], true)),
            );
        }
        Endings { escapes, ..endings }
    }

    /// The rule that a state accepts whatever follows.
    fn certain(&self, state: u32) -> Option<usize> {
        let subsets = &self.automata.subsets;
        subsets.accepts[subsets.dfa.label(state) as usize]
            .best
            .last()
            .filter(|hit| hit.guard.is_none())
            .map(|hit| hit.rule)
    }

    /// What can come next in a state, and where it leads. In text a byte that no rule takes may be one
    /// that cannot come there, so only ASCII is taken to show that the automaton can die.
    fn moves(&self, state: u32) -> impl Iterator<Item = (Option<u8>, u32)> + '_ {
        let (dfa, is_text) = (&self.automata.subsets.dfa, !self.grammar.options.bytes);
        let is_inside = is_text && (0x80..0xc0).any(|byte| dfa.step(state, Some(byte)) != DEAD);
        let leads = (0xc2..=0xf4).filter(move |_| is_text && !is_inside).map(Some);
        let symbols = self
            .samples
            .iter()
            .map(|&byte| Some(byte))
            .chain([None])
            .map(move |symbol| (symbol, dfa.step(state, symbol)));
        let is_possible = move |&(symbol, next): &(Option<u8>, u32)| {
            next != DEAD || !is_text || (!is_inside && symbol.is_none_or(|byte| byte.is_ascii()))
        };
        symbols.filter(is_possible).chain(leads.map(move |lead| (lead, dfa.step(state, lead))))
    }

    /// If a longer match follows a state on every input, the rule of one.
    pub fn overtaker(&self, mut state: u32) -> Option<usize> {
        self.escapes.get(state as usize).filter(|&&escapes| !escapes && state != DEAD)?;
        // The end of input leads to a match at once, unless the state is inside a character.
        for _ in 0..4 {
            state = self.moves(state).max_by_key(|&(symbol, _)| symbol.is_none())?.1;
            if let Some(rule) = self.certain(state) {
                return Some(rule);
            }
        }
        None
    }

    /// For a keyword: a later rule that takes just its text from it by trailing context, and an input.
    pub fn theft(&self, index: usize) -> Option<(usize, Vec<u8>)> {
        let (rules, subsets) = (&self.grammar.rules, &self.automata.subsets);
        let rule = Some(&rules[index]).filter(|rule| {
            !self.escapes.is_empty() && !self.grammar.options.flex && rule.context.is_none()
        })?;
        let text = rule
            .pattern
            .only_text()
            .filter(|text| text.iter().all(|byte| byte.is_ascii_alphanumeric() || *byte == b'_'))?;
        let start = text.iter().fold(subsets.dfa.mode_starts(*rule.modes.first()?)[2], |state, &byte| {
            subsets.dfa.step(state, Some(byte))
        });
        // Only what ends a word can end the other rule's token where the keyword's ends.
        let ends_word = |&(symbol, next): &(Option<u8>, u32)| {
            next != DEAD
                && symbol.is_none_or(|byte| byte.is_ascii() && !byte.is_ascii_alphanumeric() && byte != b'_')
        };
        let (mut pending, mut done): (Vec<_>, _) = (
            self.moves(start)
                .filter(ends_word)
                .map(|(symbol, next)| (next, Vec::from_iter(symbol)))
                .collect(),
            0,
        );
        // A context is short, so a few states on from the keyword are enough to find it.
        const STATES: usize = 64;
        while let Some((state, more)) = pending.get(done).filter(|_| done < STATES).cloned() {
            let is_thief = |&rival: &usize| {
                rival > index
                    && rules[rival].pattern.only_text().is_none()
                    && takes_only(self.grammar, rival, &text, &more)
            };
            if let Some(rival) = self.certain(state).filter(is_thief) {
                return Some((rival, [text, more].concat()));
            }
            for (symbol, next) in self.moves(state).filter(|_| self.certain(state).is_none()) {
                pending.extend(
                    (next != DEAD && pending.iter().all(|known| known.0 != next))
                        .then(|| (next, more.iter().copied().chain(symbol).collect())),
                );
            }
            done += 1;
        }
        None
    }
}

/// Whether a rule has trailing context, and its own pattern matches `text` and not what follows that too.
fn takes_only(grammar: &Grammar, rule: usize, text: &[u8], more: &[u8]) -> bool {
    let (rule, mut builder) = (&grammar.rules[rule], Builder::new(grammar.options.limits));
    let start = rule.context.as_ref().and_then(|_| builder.add(&[&rule.pattern.plain()], false));
    let nfa = builder.finish(vec![Vec::from_iter(start)]);
    let matches = Simulation::new(&nfa).matches(0, b" ", &[text, more].concat(), 0);
    matches.first().is_some_and(|longest| longest.end == text.len())
}
