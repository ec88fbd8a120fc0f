//! A stage of the pipeline as named states and labelled edges, for tables and pictures.

use std::collections::{BTreeMap, BTreeSet};

use crate::automata::Automata;
use crate::behaviour::sets;
use crate::dfa::{Dfa, Hit, DEAD};
use crate::diagnostic::brief;
use crate::grammar::Grammar;
use crate::nfa::simulate::Simulation;
use crate::nfa::Mark;
use crate::nfa::{Edge, Nfa, State, END};
use crate::pattern::guard::Guard;
use crate::pattern::{byte_class, Neighbour};

#[derive(Clone, Debug, Default)]
pub struct Graph {
    /// A name for each way in, and the state that it leads to.
    pub starts: Vec<(String, usize)>,
    pub states: BTreeMap<usize, Node>,
}

#[derive(Clone, Debug, Default)]
pub struct Node {
    pub name: String,
    pub accepts: Option<String>,
    /// The rules whose match it may accept.
    rules: Vec<usize>,
    /// Its moves on symbols, and all its edges with their labels.
    pub(super) moves: Vec<Edge>,
    pub edges: Vec<(String, usize)>,
}

impl Node {
    /// The lines of text that a picture has in it.
    pub fn caption(&self) -> Vec<&str> {
        let accepts =
            self.accepts.iter().flat_map(|accepts| accepts.rsplit_once(" (").map(|(action, _)| action));
        [self.name.as_str()].into_iter().chain(accepts).collect()
    }
}

impl Node {
    /// A state whose edges are `free`, and then one for each target of `moves`.
    fn new(
        name: String,
        grammar: &Grammar,
        matches: Vec<(usize, Option<&Guard>)>,
        free: Vec<(String, usize)>,
        moves: Vec<Edge>,
    ) -> Node {
        // After a match with a look-ahead comes what is accepted where that does not hold.
        let shown = matches.iter().position(|each| each.1.is_none()).map_or(matches.len(), |index| index + 1);
        let accepts = matches[..shown].split_last().map(|(&(last, guard), earlier)| {
            let one = |rule: usize, guard: Option<&Guard>| {
                let own = &grammar.actions[grammar.rules[rule].action];
                let groups: String = own
                    .groups
                    .iter()
                    .flat_map(|group| &group.name)
                    .map(|name| format!(" <{name}>"))
                    .collect();
                let class = |guard: &Guard| brief(&sets::text(&sets::of_class(&guard.class), guard.raw));
                let guard = guard
                    .map(|guard| format!(" (?{}{})", if guard.negated { '!' } else { '=' }, class(guard)));
                grammar.describe(grammar.rules[rule].action) + &groups + &guard.unwrap_or_default()
            };
            let earlier: String = earlier.iter().map(|&(rule, guard)| one(rule, guard) + ", else ").collect();
            format!("{earlier}{} (rule {})", one(last, guard), last + 1)
        });
        let rules = matches.iter().map(|each| each.0).collect();
        let mut node = Node { name, accepts, rules, moves, edges: free };
        let mut seen = BTreeSet::new();
        for to in node.moves.iter().map(|edge| edge.to as usize).filter(|&to| seen.insert(to)) {
            let ranges: Vec<_> = node
                .moves
                .iter()
                .filter(|edge| edge.to as usize == to)
                .map(|edge| edge.low..=edge.high)
                .collect();
            let holds = |symbol: u16| ranges.iter().any(|range| range.contains(&symbol));
            node.edges.push((symbols(|byte| holds(byte.into()), holds(END)), to));
        }
        node
    }

    pub(super) fn leads(&self, symbol: u16, to: usize) -> bool {
        self.moves.iter().any(|edge| edge.to as usize == to && (edge.low..=edge.high).contains(&symbol))
    }
}

/// The name of a state of the DFA before minimizing: A to Z, then AA and on.
pub fn letter(state: u32) -> String {
    let (rest, last) = ((state - 1) / 26, char::from(b'A' + ((state - 1) % 26) as u8));
    if rest == 0 {
        last.to_string()
    } else {
        format!("{}{last}", letter(rest))
    }
}

/// A set of symbols: one character as it is, and any other as a class.
pub fn symbols(holds: impl Fn(u8) -> bool, end: bool) -> String {
    let mut bytes = (0..=u8::MAX).filter(|&byte| holds(byte));
    let class = match (bytes.next(), bytes.next()) {
        (None, _) => None,
        (Some(only), None) if only.is_ascii_graphic() => Some(char::from(only).to_string()),
        _ => Some(byte_class(holds)),
    };
    class.into_iter().chain(end.then(|| "end".to_owned())).collect::<Vec<_>>().join(" or ")
}

/// A look-behind, in words.
fn after(guard: &Guard) -> String {
    let set = sets::text(&sets::of_class(&guard.class), guard.raw);
    format!("{}after {}", if guard.negated { "not " } else { "" }, crate::diagnostic::brief(&set))
}

/// A rule as its number and its action.
pub fn rule_name(grammar: &Grammar, rule: usize) -> String {
    format!("{} (rule {})", grammar.describe(grammar.rules[rule].action), rule + 1)
}

impl Graph {
    pub fn nfa(grammar: &Grammar, nfa: &Nfa) -> Graph {
        let node = |state: u32| {
            let mut edges: Vec<(String, usize)> =
                nfa.links(state).iter().map(|&to| ("ε".to_owned(), to as usize)).collect();
            if let State::Look { look, to } = nfa.states[state as usize] {
                edges.push((if look.is_anchor() { "ε if ^" } else { "ε if $" }.to_owned(), to as usize));
            }
            if let State::Mark { mark: Mark::Behind(index), .. } = nfa.states[state as usize] {
                edges[0].0 = format!("ε if {}", after(&nfa.behinds[index as usize]));
            }
            let owner = nfa.owners[state as usize] as usize;
            let (rule, guard) = match nfa.states[state as usize] {
                State::Guarded { index, .. } => {
                    (Some(owner), Some(&nfa.guards[nfa.rules[owner].guards[usize::from(index)]]))
                }
                other => ((other == State::Accept).then_some(owner), None),
            };
            Node::new(
                state.to_string(),
                grammar,
                Vec::from_iter(rule.map(|rule| (rule, guard))),
                edges,
                nfa.edges(state).to_vec(),
            )
        };
        let starts = grammar
            .modes
            .iter()
            .zip(&nfa.starts)
            .flat_map(|(mode, starts)| starts.iter().map(|&start| (mode.name.clone(), start as usize)));
        Graph {
            starts: starts.collect(),
            states: (0..nfa.states.len()).map(|state| (state, node(state as u32))).collect(),
        }
    }

    /// The DFA of the subset construction.
    pub fn subsets(grammar: &Grammar, automata: &Automata) -> Graph {
        let subsets = &automata.subsets;
        Graph::dfa(grammar, &automata.nfa, &subsets.dfa, letter, |label| {
            subsets.accepts[label as usize].best.clone()
        })
    }

    pub fn minimal(grammar: &Grammar, automata: &Automata) -> Graph {
        Graph::dfa(
            grammar,
            &automata.nfa,
            &automata.minimal,
            |state| (state - 1).to_string(),
            |label| automata.outcomes[label as usize].clone(),
        )
    }

    fn dfa(
        grammar: &Grammar,
        nfa: &Nfa,
        dfa: &Dfa,
        name: impl Fn(u32) -> String,
        hits: impl Fn(u32) -> Vec<Hit>,
    ) -> Graph {
        let node = |state: u32| {
            let mut moves: Vec<Edge> = Vec::new();
            for symbol in 0..=END {
                let to = dfa.step(state, u8::try_from(symbol).ok());
                match moves.last_mut() {
                    Some(last) if last.to == to && last.high + 1 == symbol && symbol != END => {
                        last.high = symbol
                    }
                    _ => moves.extend((to != DEAD).then_some(Edge { low: symbol, high: symbol, to })),
                }
            }
            Node::new(
                name(state),
                grammar,
                hits(dfa.label(state))
                    .iter()
                    .map(|hit| (hit.rule, hit.guard.map(|guard| &nfa.guards[guard])))
                    .collect(),
                Vec::new(),
                moves,
            )
        };
        let mut starts = Vec::new();
        for (index, mode) in grammar.modes.iter().enumerate() {
            let &[_, at_line, elsewhere, ref others @ ..] = dfa.mode_starts(index) else { continue };
            starts.extend((elsewhere != DEAD).then(|| (mode.name.clone(), elsewhere as usize)));
            starts.extend(
                (at_line != elsewhere && at_line != DEAD)
                    .then(|| (format!("{} ^", mode.name), at_line as usize)),
            );
            let others =
                nfa.behind.guards().zip(others).filter(|(_, &start)| start != elsewhere && start != DEAD);
            starts.extend(
                others.map(|(kind, &start)| (format!("{} {}", mode.name, after(&kind)), start as usize)),
            );
        }
        Graph { starts, states: (1..dfa.size()).map(|state| (state, node(state as u32))).collect() }
    }

    /// Keeps only what a mode reaches, and what lies on the way to a match of one of `rules`.
    pub fn narrow(&mut self, mode: Option<&str>, rules: &[usize]) {
        self.starts.retain(|(name, _)| mode.is_none_or(|mode| name.split(' ').next() == Some(mode)));
        self.keep(closure(self.starts.iter().map(|start| start.1), |state| {
            self.states[&state].edges.iter().map(|edge| edge.1).collect()
        }));
        if !rules.is_empty() {
            let mut sources: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
            for (&state, node) in &self.states {
                node.edges.iter().for_each(|edge| sources.entry(edge.1).or_default().push(state));
            }
            let goals =
                self.states.iter().filter(|(_, node)| node.rules.iter().any(|rule| rules.contains(rule)));
            self.keep(closure(goals.map(|(&state, _)| state), |state| {
                sources.get(&state).cloned().unwrap_or_default()
            }));
        }
    }

    /// Adds a way in and a state for each rule for the end of input or for unmatched text, which no
    /// automaton has.
    pub fn add_mode_rules(&mut self, grammar: &Grammar, only: Option<&str>) {
        let (first, mut numbers) = (self.states.keys().next_back().map_or(0, |last| last + 1), Vec::new());
        for mode in grammar.modes.iter().filter(|mode| only.is_none_or(|only| mode.name == only)) {
            for (action, when) in [(mode.eof, "<<EOF>>"), (mode.unmatched, "<<UNMATCHED>>")] {
                let Some(action) = action else { continue };
                numbers.extend((!numbers.contains(&action)).then_some(action));
                let state = first + numbers.iter().position(|&known| known == action).unwrap_or(0);
                let accepts = Some(format!("{} (no rule)", grammar.describe(action)));
                self.states.insert(state, Node { name: when.to_owned(), accepts, ..Node::default() });
                self.starts.push((format!("{} {when}", mode.name), state));
            }
        }
    }

    fn keep(&mut self, kept: BTreeSet<usize>) {
        self.starts.retain(|start| kept.contains(&start.1));
        self.states.retain(|state, _| kept.contains(state));
        self.states.values_mut().for_each(|node| node.edges.retain(|edge| kept.contains(&edge.1)));
    }
}

fn closure(seeds: impl Iterator<Item = usize>, next: impl Fn(usize) -> Vec<usize>) -> BTreeSet<usize> {
    let (mut pending, mut seen): (Vec<usize>, _) = (seeds.collect(), BTreeSet::new());
    while let Some(state) = pending.pop() {
        if seen.insert(state) {
            pending.extend(next(state));
        }
    }
    seen
}

/// The set of NFA states that each state of the DFA stands for, from state 1 on.
pub fn members(automata: &Automata) -> impl Iterator<Item = Vec<u32>> + '_ {
    let mut simulation = Simulation::new(&automata.nfa);
    (1..automata.subsets.dfa.size() as u32).map(move |state| {
        let (before, kernel): (Neighbour, _) = automata.subsets.kernel(state);
        let mut members = simulation.closure(kernel, before, None).to_vec();
        members.sort_unstable();
        members
    })
}
