//! Thompson's construction, numbering states as the textbook does. It departs from it in giving a
//! class one state with many edges.

use std::collections::HashMap;
use std::rc::Rc;

use regex_syntax::hir::ClassUnicode;

use super::kinds::Kinds;
use super::utf8::{self, Trie};
use super::{Edge, Fragment, Mark, Nfa, State, END};
use crate::diagnostic::Diagnostic;
use crate::grammar::Grammar;
use crate::limits::Limits;
use crate::pattern::behind::Behind;
use crate::pattern::guard::{wide_character, word, Guard};
use crate::pattern::Pattern;

/// The NFA of all the rules, each with its trailing context.
pub fn build(grammar: &Grammar) -> Result<Nfa, Box<Diagnostic>> {
    let limits = grammar.options.limits;
    let mut builder = Builder::new(limits);
    let mut starts = vec![Vec::new(); grammar.modes.len()];
    let mut classes: Vec<Guard> = Vec::new();
    for rule in &grammar.rules {
        let parts: Vec<&Pattern> = [&rule.pattern].into_iter().chain(&rule.context).collect();
        for guard in at_start(&parts).iter().flat_map(|part| part.looked_behind_for()) {
            if !classes.contains(&guard) {
                classes.push(guard);
                builder.nfa.behind = Behind::new(&classes).map_err(|message| {
                    let (message, help) = message.split_once("; ").unwrap_or((&message, ""));
                    Diagnostic::error("pattern", rule.place.clone(), message).help(help)
                })?;
            }
        }
        let Some(start) = builder.add(&parts, false) else {
            let message = format!(
                "rule `{}` takes the NFA past the limit of {} states",
                rule.text,
                limits.nfa_states()
            );
            return Err(Diagnostic::error("limit", rule.place.clone(), message).help(limits.help()).into());
        };
        rule.modes.iter().for_each(|&mode| starts[mode].push(start));
    }
    Ok(builder.finish(starts))
}

/// Those of a rule's parts that a match can start in.
fn at_start<'a>(parts: &'a [&'a Pattern]) -> &'a [&'a Pattern] {
    &parts[..parts.iter().position(|part| part.lengths().0 > 0).map_or(parts.len(), |at| at + 1)]
}

/// A class's ranges, and whether it is read backwards.
type TrieKey = (Vec<(char, char)>, bool);

/// Adds rules to an NFA.
pub struct Builder {
    nfa: Nfa,
    /// How many more states, or runs of eight edges, there is room for.
    room: usize,
    backwards: bool,
    /// Whether groups get tags.
    pub tags: bool,
    /// The kinds of character that the current rule tells apart, if it looks at any.
    kinds: Option<Rc<Kinds>>,
    /// Each class is turned into a trie once, and copied wherever it is used.
    tries: HashMap<TrieKey, Rc<Trie>>,
}

impl Builder {
    pub fn new(limits: Limits) -> Builder {
        Builder {
            nfa: Nfa::default(),
            room: limits.nfa_states(),
            backwards: false,
            tags: false,
            kinds: None,
            tries: HashMap::new(),
        }
    }

    /// Adds the rule that matches `parts` in turn. Returns its start, or `None` if it does not fit.
    pub fn add(&mut self, parts: &[&Pattern], backwards: bool) -> Option<u32> {
        self.backwards = backwards;
        self.kinds = Kinds::new(parts).map(Rc::new);
        let start = self.state()?;
        let mut from = start;
        if self.kinds.is_some() && at_start(parts).iter().any(|part| part.starts_at_boundary()) {
            // The product learns from these whether a word's character came before.
            let sides = [false, true].map(|negated| Pattern::Behind(Guard { negated, ..word() }));
            from = self.node(&Pattern::Choice(sides.into()), start)?;
        }
        parts.iter().try_fold(from, |from, part| self.pattern(part, from))?;
        let mut guards = Vec::new();
        if let Some(kinds) = self.kinds.take() {
            guards = kinds.multiply(&mut self.nfa, start, self.room)?;
            self.spend(self.nfa.states.len() - start as usize)?;
        }
        let states = start..self.nfa.states.len() as u32;
        let has_looks =
            self.nfa.states[start as usize..].iter().any(|state| matches!(state, State::Look { .. }));
        self.nfa.rules.push(Fragment {
            states,
            lazy: parts.iter().any(|part| part.is_lazy()),
            has_looks,
            guards,
        });
        Some(start)
    }

    pub fn finish(self, starts: Vec<Vec<u32>>) -> Nfa {
        Nfa { starts, ..self.nfa }
    }

    fn spend(&mut self, amount: usize) -> Option<()> {
        self.room = self.room.checked_sub(amount)?;
        Some(())
    }

    /// A new state. It accepts until it is given moves, so only a rule's last state stays that way.
    fn state(&mut self) -> Option<u32> {
        self.spend(1)?;
        self.nfa.states.push(State::Accept);
        self.nfa.owners.push(self.nfa.rules.len() as u32);
        Some(self.nfa.states.len() as u32 - 1)
    }

    fn link(&mut self, state: u32, targets: &[u32]) {
        let from = self.nfa.links.len() as u32;
        self.nfa.links.extend_from_slice(targets);
        self.nfa.states[state as usize] = State::Split { from, to: from + targets.len() as u32 };
    }

    fn fork(&mut self, state: u32, again: u32, exit: u32, lazy: bool) {
        self.link(state, &if lazy { [exit, again] } else { [again, exit] });
    }

    fn connect(&mut self, state: u32, edges: impl ExactSizeIterator<Item = Edge>) -> Option<()> {
        self.spend(edges.len() / 8)?;
        let from = self.nfa.edges.len() as u32;
        self.nfa.edges.extend(edges);
        self.nfa.states[state as usize] = State::Symbols { from, to: self.nfa.edges.len() as u32 };
        Some(())
    }

    fn symbol(&mut self, symbol: u16, from: u32) -> Option<u32> {
        let to = self.state()?;
        self.connect(from, [Edge { low: symbol, high: symbol, to }].into_iter())?;
        Some(to)
    }

    /// Builds `pattern` on `from`, which has no moves yet, and returns its end, which has none either.
    fn pattern(&mut self, pattern: &Pattern, from: u32) -> Option<u32> {
        match self.kinds.clone() {
            Some(kinds) => self.by_kind(&kinds, pattern, from),
            None => self.node(pattern, from),
        }
    }

    fn mark(&mut self, mark: Mark, from: u32) -> Option<u32> {
        let to = self.state()?;
        self.nfa.states[from as usize] = State::Mark { mark, to };
        Some(to)
    }

    /// As `node`, with each character behind the mark of its kind.
    fn by_kind(&mut self, kinds: &Kinds, pattern: &Pattern, mut from: u32) -> Option<u32> {
        let pieces = match (pattern, pattern.as_class()) {
            (Pattern::Ahead(_) | Pattern::Boundary(_), _) => return self.mark(kinds.mark(pattern), from),
            (Pattern::End, _) => vec![(0, Pattern::End)],
            (_, Some((class, raw))) => kinds.split(class, raw),
            (Pattern::Sequence(parts), _) if !parts.is_empty() => {
                let mut rest = parts.as_slice();
                while !rest.is_empty() {
                    let (one, later) = rest.split_at(wide_character(rest).map_or(1, |(_, length)| length));
                    (from, rest) = (self.pattern(&Pattern::sequence(one.to_vec()), from)?, later);
                }
                return Some(from);
            }
            _ => return self.node(pattern, from),
        };
        let mut ends = Vec::new();
        for (kind, piece) in &pieces {
            let start = self.state()?;
            let marked = self.mark(Mark::Kind(*kind), start)?;
            ends.push((start, self.node(piece, marked)?));
        }
        self.join(from, &ends)
    }

    /// Leads from `from` through any of `pieces` to a new state.
    fn join(&mut self, from: u32, pieces: &[(u32, u32)]) -> Option<u32> {
        let exit = self.state()?;
        self.link(from, &pieces.iter().map(|piece| piece.0).collect::<Vec<_>>());
        pieces.iter().for_each(|piece| self.link(piece.1, &[exit]));
        Some(exit)
    }

    fn node(&mut self, pattern: &Pattern, from: u32) -> Option<u32> {
        match pattern {
            Pattern::Byte(byte) => self.symbol(u16::from(*byte), from),
            Pattern::End => self.symbol(END, from),
            Pattern::Bytes(class) => {
                let to = self.state()?;
                let edges = class.ranges().iter().map(|range| Edge {
                    low: range.start().into(),
                    high: range.end().into(),
                    to,
                });
                self.connect(from, edges)?;
                Some(to)
            }
            Pattern::Chars(class) => self.chars(class, from),
            Pattern::Look(look) => {
                let to = self.state()?;
                self.nfa.states[from as usize] = State::Look { look: *look, to };
                Some(to)
            }
            // It adds no state, but a repeat of it must still run out of room.
            Pattern::Sequence(parts) if parts.is_empty() => self.spend(1).map(|()| from),
            Pattern::Sequence(parts) if self.backwards => {
                parts.iter().try_rfold(from, |at, part| self.pattern(part, at))
            }
            Pattern::Sequence(parts) => parts.iter().try_fold(from, |at, part| self.pattern(part, at)),
            &Pattern::Group(number, ref inner) if self.tags => {
                let opened = self.mark(Mark::Tag(2 * number as u32), from)?;
                let end = self.pattern(inner, opened)?;
                self.mark(Mark::Tag(2 * number as u32 + 1), end)
            }
            Pattern::Named(_, inner) | Pattern::Group(_, inner) => self.pattern(inner, from),
            Pattern::Behind(guard) => {
                let index = self
                    .nfa
                    .behinds
                    .iter()
                    .position(|known| known == guard)
                    .unwrap_or(self.nfa.behinds.len());
                self.nfa.behinds.extend((index == self.nfa.behinds.len()).then(|| guard.clone()));
                self.mark(Mark::Behind(index as u32), from)
            }
            // `by_kind` takes these.
            Pattern::Ahead(_) | Pattern::Boundary(_) => Some(from),
            Pattern::Choice(branches) => {
                let pieces = branches.iter().map(|branch| self.piece(branch)).collect::<Option<Vec<_>>>()?;
                self.join(from, &pieces)
            }
            Pattern::Repeat { max: Some(0), .. } => self.spend(1).map(|()| from),
            Pattern::Repeat { inner, min, max, lazy } => self.repeat(inner, *min, *max, *lazy, from),
        }
    }

    /// Builds `pattern` on a new state, and returns its start and its end.
    fn piece(&mut self, pattern: &Pattern) -> Option<(u32, u32)> {
        let start = self.state()?;
        Some((start, self.pattern(pattern, start)?))
    }

    fn repeat(&mut self, inner: &Pattern, min: u32, max: Option<u32>, lazy: bool, from: u32) -> Option<u32> {
        let copies = if max.is_some() { min } else { min.saturating_sub(1) };
        let mut at = (0..copies).try_fold(from, |at, _| self.pattern(inner, at))?;
        let Some(max) = max else {
            let (start, end) = self.piece(inner)?;
            let exit = self.state()?;
            match min {
                0 => self.fork(at, start, exit, lazy),
                _ => self.link(at, &[start]),
            }
            self.fork(end, start, exit, lazy);
            return Some(exit);
        };
        if max == min {
            return Some(at);
        }
        // Each optional copy can leave straight for the exit, which keeps closures small.
        let mut forks = Vec::new();
        for _ in min..max {
            let (start, end) = self.piece(inner)?;
            forks.push((at, start));
            at = end;
        }
        let exit = self.state()?;
        forks.into_iter().for_each(|(state, start)| self.fork(state, start, exit, lazy));
        self.link(at, &[exit]);
        Some(exit)
    }

    fn chars(&mut self, class: &ClassUnicode, from: u32) -> Option<u32> {
        let key = (class.iter().map(|range| (range.start(), range.end())).collect(), self.backwards);
        let trie =
            self.tries.entry(key).or_insert_with(|| Rc::new(utf8::trie(class, self.backwards))).clone();
        let first = self.nfa.states.len() as u32;
        // The root is `from`, so the state that would have been its own is the exit.
        let exit = (0..trie.len()).try_fold(first, |_, _| self.state())?;
        for (node, edges) in (first..).zip(trie.iter()) {
            let placed = |edge: &Edge| Edge {
                to: if edge.to == utf8::EXIT { exit } else { first + edge.to },
                ..*edge
            };
            self.connect(if node == exit { from } else { node }, edges.iter().map(placed))?;
        }
        Some(exit)
    }
}
