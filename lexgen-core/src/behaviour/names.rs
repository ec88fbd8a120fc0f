//! Names for states that stay as they are when others come and go.
//!
//! A state is named by the shortest input that leads to it. One that loops and accepts a token is named
//! after the token instead, since a new keyword may well take that input from it.

use std::collections::{HashMap, VecDeque};

use super::automaton::Automaton;
use super::sets::{self, END};
use crate::dfa::DEAD;

/// The most characters in a name. A state further on has its distance from there.
const LONGEST: usize = 24;

/// Names sort by where they start from and then by their input, so that a keyword's states stand together.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name {
    /// A mode with `^` for a start of its own, or a token in angle brackets; nothing for `INITIAL`.
    origin: String,
    input: Vec<u32>,
    further: usize,
    /// How many states had the same name before.
    twins: usize,
}

impl Name {
    pub fn text(&self, bytes: bool) -> String {
        let mut text = self.origin.clone();
        if !self.input.is_empty() || !self.origin.starts_with('<') {
            text.push('"');
            self.input
                .iter()
                .filter(|&&symbol| symbol != END)
                .for_each(|&symbol| sets::push(&mut text, symbol, bytes, "\""));
            text += if self.input.last() == Some(&END) { "\"$" } else { "\"" };
        }
        text.extend((self.further > 0).then(|| format!("+{}", self.further)));
        text.extend((self.twins > 0).then(|| format!("#{}", self.twins + 1)));
        text
    }
}

/// The name of each state but the dead one. `origins` has one for each start, and `token` gives what an
/// outcome yields.
pub fn names(
    automaton: &Automaton,
    origins: impl Iterator<Item = (String, u32)>,
    token: impl Fn(u32) -> Option<String>,
) -> Vec<Option<Name>> {
    let (dfa, symbols) =
        (&automaton.dfa, automaton.alphabet.iter().map(|set| sets::example(set).1).collect::<Vec<_>>());
    let (mut names, mut taken): (Vec<Option<Name>>, HashMap<Name, usize>) =
        (vec![None; dfa.size()], HashMap::new());
    for (origin, start) in origins {
        let mut pending = VecDeque::from([(start, Name { origin, ..Name::default() }, true)]);
        while let Some((state, mut name, is_start)) = pending.pop_front() {
            if state == DEAD || names[state as usize].is_some() {
                continue;
            }
            let own = automaton.outcomes(state).last().and_then(|&outcome| token(outcome));
            if let Some(own) = own.filter(|_| !is_start && dfa.row(state).contains(&state)) {
                name = Name { origin: format!("<{own}>"), ..Name::default() };
            }
            name.twins = *taken.entry(name.clone()).and_modify(|count| *count += 1).or_insert(0);
            for (&next, &symbol) in dfa
                .row(state)
                .iter()
                .zip(&symbols)
                .filter(|(&next, _)| next != DEAD && names[next as usize].is_none())
            {
                let mut longer = Name { twins: 0, ..name.clone() };
                match longer.input.len() {
                    0 if name.twins > 0 => {
                        longer = Name { origin: name.text(false), input: vec![symbol], ..longer }
                    }
                    LONGEST => longer.further += 1,
                    _ => longer.input.push(symbol),
                }
                pending.push_back((next, longer, false));
            }
            names[state as usize] = Some(name);
        }
    }
    names
}
