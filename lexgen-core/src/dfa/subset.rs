//! The subset construction.
//!
//! A DFA state is known by its kernel, the NFA states that the last move reached, so each closure
//! is taken once for a state rather than once for an edge. A match that ends in an assertion shows
//! one symbol late, when the symbol after it is known.

use super::classes::Classes;
use super::interner::Interner;
use super::{Dfa, DEAD};
use crate::grammar::Options;
use crate::nfa::{Mark, Nfa, State, END};
use crate::pattern::Neighbour;

/// Marks the entries of a kernel that are not NFA states but the rule of a late match.
const LATE: u32 = 1 << 31;
/// Marks a late match that outranks whatever else ended where it did.
const WINS: u32 = 1 << 30;
/// Below those two, a match is its rule above a byte: the index of its guard in the rule, or this.
const UNGUARDED: u32 = 0xff;
/// A kernel's first entry is the [`Neighbour`] before it, and so many times the number of its start.
const START: u32 = 8;

/// A rule that has matched.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Hit {
    pub rule: usize,
    /// The match ended one symbol ago.
    pub late: bool,
    /// The look-ahead that has to hold where it ended.
    pub guard: Option<usize>,
}

/// What a state accepts.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Accepts {
    /// The best match so far, if it is one of this state's; and if that has a guard the next best, and so on.
    pub best: Vec<Hit>,
    /// The longest first, then by rank.
    pub all: Vec<Hit>,
}

impl Accepts {
    pub fn winner(&self) -> Option<Hit> {
        self.best.first().copied()
    }
}

/// A DFA, with what each state stands for.
#[derive(Clone, Debug)]
pub struct Subsets {
    /// Its labels index `accepts`.
    pub dfa: Dfa,
    pub accepts: Vec<Accepts>,
    /// Each is what came before, then NFA states, then late matches.
    kernels: Interner,
    /// The state that first led to each state, breadth first; [`DEAD`] for a start.
    pub parents: Vec<u32>,
}

impl Subsets {
    /// The NFA states that a state was built from, and what came before them.
    pub fn kernel(&self, state: u32) -> (Neighbour, &[u32]) {
        let kernel = self.kernels.get(state);
        let states = kernel.get(1..).unwrap_or_default();
        let before = Neighbour::ALL[kernel.first().map_or(0, |&before| (before % START) as usize)];
        (before, &states[..states.partition_point(|&entry| entry < LATE)])
    }
}

/// The rule that has the most to do with passing a limit.
#[derive(Clone, Copy, Debug)]
pub struct Blame {
    pub rule: usize,
    /// Whether the states are so many because the rules are, and not because of any one.
    pub is_shared: bool,
}

/// Builds the DFA, unless it passes a limit.
pub fn determinize(nfa: &Nfa, options: &Options) -> Result<Subsets, Blame> {
    let limits = options.limits;
    let Classes { of_byte: classes, before: symbols, neighbours } = Classes::new(nfa);
    let columns = neighbours.len();
    let mut builder = Builder {
        nfa,
        samples: nfa.behind.samples(),
        start: 0,
        symbols,
        neighbours,
        has_looks: nfa.rules.iter().any(|rule| rule.has_looks),
        reject: options.reject,
        lazy: nfa.rules.iter().map(|rule| rule.lazy).collect(),
        labels: Interner::default(),
        visited: vec![0; nfa.states.len()],
        round: 0,
        pending: vec![0; nfa.states.len() + nfa.links.len() + nfa.edges.len() + 1],
        moving: vec![0; nfa.states.len()],
        accepting: Vec::new(),
        sizes: vec![0; columns + 1],
        targets: Vec::new(),
        key: Vec::new(),
        work: 0,
        most_work: limits.work(),
        result: Subsets {
            dfa: Dfa {
                classes,
                columns,
                next: vec![DEAD; columns],
                labels: vec![0],
                starts: Vec::new(),
                befores: nfa.behind.starts(),
            },
            accepts: vec![Accepts::default()],
            kernels: Interner::default(),
            parents: vec![DEAD],
        },
    };
    builder.labels.intern(&[]);
    builder.result.kernels.intern(&[]);
    for rules in &nfa.starts {
        for start in 0..nfa.behind.starts() {
            builder.start = if nfa.behinds.is_empty() { 0 } else { start as u32 };
            let state =
                builder.state(rules, &[], Neighbour::of(builder.samples[start].last().copied()), DEAD);
            builder.result.dfa.starts.push(state);
        }
    }
    let mut state = 1;
    while (state as usize) < builder.result.kernels.len() {
        builder.expand(state);
        // The start state may have twins that only minimizing removes.
        if builder.result.kernels.len() > limits.states + nfa.behind.starts() - 1
            || builder.work > builder.most_work
        {
            return Err(builder.culprit());
        }
        state += 1;
    }
    Ok(builder.result)
}

struct Builder<'a> {
    nfa: &'a Nfa,
    /// A text that stands before each start, and the start that is being made or expanded.
    samples: Vec<Vec<u8>>,
    start: u32,
    /// How many columns start before each symbol.
    symbols: [usize; END as usize + 2],
    neighbours: Vec<Neighbour>,
    has_looks: bool,
    reject: bool,
    lazy: Vec<bool>,
    labels: Interner,
    /// The last closure that each NFA state was in.
    visited: Vec<u32>,
    round: u32,
    pending: Vec<u32>,
    /// The last closure's states that have edges, and its rules that accept.
    moving: Vec<u32>,
    accepting: Vec<u32>,
    /// The targets of the last closure's edges, grouped by column, and where each group ends.
    targets: Vec<u32>,
    sizes: Vec<usize>,
    key: Vec<u32>,
    work: usize,
    most_work: usize,
    result: Subsets,
}

impl Builder<'_> {
    /// The state for a kernel, added if it is new.
    fn state(&mut self, states: &[u32], late: &[u32], before: Neighbour, parent: u32) -> u32 {
        if states.is_empty() && late.is_empty() {
            return DEAD;
        }
        let (nfa, lazy) = (self.nfa, self.lazy.as_slice());
        let asks = self.has_looks
            && states.iter().any(|&state| nfa.rules[nfa.owners[state as usize] as usize].has_looks);
        self.key.clear();
        self.key.push(
            if asks { before } else { Neighbour::Other } as u32
                + if parent == DEAD { self.start * START } else { 0 },
        );
        self.key.extend_from_slice(states);
        let mut rising = 1;
        while rising < states.len() && states[rising - 1] < states[rising] {
            rising += 1;
        }
        if rising < states.len() {
            // The order of a lazy rule's states is its order of preference, and has to stay.
            let rule = |state: u32| nfa.owners[state as usize] as usize;
            self.key[1..].sort_by_key(|&state| {
                if lazy[rule(state)] {
                    nfa.rules[rule(state)].states.start
                } else {
                    state
                }
            });
            self.work += states.len() * 4;
        }
        self.key.extend_from_slice(late);
        let (state, is_new) = self.result.kernels.intern(&self.key);
        if is_new {
            self.result.parents.push(parent);
        }
        self.work += states.len() + 8;
        state
    }

    /// Takes the ε-closure. Returns how many states of `moving` it filled, and whether an assertion
    /// waits for the next symbol.
    fn close(&mut self, kernel: &[u32], before: Neighbour, after: Option<Neighbour>) -> (usize, bool) {
        let (states, links, owners) =
            (self.nfa.states.as_slice(), self.nfa.links.as_slice(), self.nfa.owners.as_slice());
        let (visited, pending) = (self.visited.as_mut_slice(), self.pending.as_mut_slice());
        let moving = self.moving.as_mut_slice();
        self.round += 1;
        self.accepting.clear();
        let (mut count, mut waits, mut settled, mut seed, mut depth) = (0, false, u32::MAX, 0, 0);
        // A lazy rule with a guarded match, and the kinds of character before which that match settles it.
        let (mut guarded, mut settling) = (u32::MAX, 0);
        while depth > 0 || seed < kernel.len() {
            let state = if depth > 0 {
                depth -= 1;
                pending[depth]
            } else {
                seed += 1;
                kernel[seed - 1]
            } as usize;
            self.work += 1;
            if visited[state] == self.round || owners[state] == settled {
                continue;
            }
            visited[state] = self.round;
            match states[state] {
                State::Symbols { .. } => {
                    moving[count] = state as u32;
                    count += 1;
                }
                State::Split { from, mut to } => {
                    while to > from {
                        to -= 1;
                        pending[depth] = links[to as usize];
                        depth += 1;
                    }
                }
                State::Look { look, to } => match look.holds(before, after) {
                    Some(holds) => {
                        pending[depth] = to;
                        depth += usize::from(holds);
                    }
                    None => waits = true,
                },
                State::Mark { mark: Mark::Kind(kind), .. }
                    if owners[state] == guarded && settling >> kind & 1 == 1 => {}
                State::Mark { mark: Mark::Behind(_), .. }
                    if self.nfa.is_barred(state as u32, &self.samples[self.start as usize]) => {}
                State::Mark { to, .. } => {
                    pending[depth] = to;
                    depth += 1;
                }
                State::Guarded { index, allowed } => {
                    self.accepting.push(owners[state] << 8 | u32::from(index));
                    if self.lazy[owners[state] as usize] {
                        settling = allowed | if guarded == owners[state] { settling } else { 0 };
                        guarded = owners[state];
                    }
                }
                State::Accept => {
                    self.accepting.push(owners[state] << 8 | UNGUARDED);
                    if self.lazy[owners[state] as usize] {
                        settled = owners[state];
                    }
                }
            }
        }
        if !self.nfa.guards.is_empty() {
            self.accepting.sort_unstable();
        }
        (count, waits)
    }

    /// Sorts the targets of the closure's edges by column: one pass to count, one to place.
    fn gather(&mut self, count: usize) {
        let (states, edges) = (self.nfa.states.as_slice(), self.nfa.edges.as_slice());
        let (moving, sizes) = (self.moving.as_slice(), self.sizes.as_mut_slice());
        let mut column = 0;
        while column < sizes.len() {
            sizes[column] = 0;
            column += 1;
        }
        let mut placing = false;
        loop {
            let targets = self.targets.as_mut_slice();
            let mut index = 0;
            while index < count {
                let State::Symbols { mut from, to } = states[moving[index] as usize] else { break };
                while from < to {
                    let edge = edges[from as usize];
                    let mut column = self.symbols[edge.low as usize];
                    while column < self.symbols[edge.high as usize + 1] {
                        if placing {
                            targets[sizes[column]] = edge.to;
                            sizes[column] += 1;
                        } else {
                            sizes[column + 1] += 1;
                        }
                        column += 1;
                    }
                    from += 1;
                }
                index += 1;
            }
            if placing {
                return;
            }
            column = 1;
            while column < sizes.len() {
                sizes[column] += sizes[column - 1];
                column += 1;
            }
            let total = sizes[column - 1];
            // One row's targets are all in memory at once, so they get only a share of the limit.
            self.work += if total > self.most_work / 16 { self.most_work } else { total + column };
            if self.work > self.most_work {
                return sizes.fill(0);
            }
            if total > self.targets.len() {
                self.targets.resize(total, 0);
            }
            placing = true;
        }
    }

    /// Fills the columns of `state`'s row that are `after` to an assertion, or all of them.
    fn fill(&mut self, state: u32, late: &[u32], after: Option<Neighbour>) {
        let (targets, sizes) = (std::mem::take(&mut self.targets), std::mem::take(&mut self.sizes));
        let mut next = std::mem::take(&mut self.result.dfa.next);
        let columns = self.result.dfa.columns;
        let (ends, row) = (sizes.as_slice(), &mut next.as_mut_slice()[state as usize * columns..]);
        let (targets_of, mut column, mut start) = (targets.as_slice(), 0, 0);
        // Most of a row goes to one state, such as that of an identifier, so its kernel is remembered.
        let (mut usual, mut usual_state) = (&targets_of[..0], DEAD);
        while column < columns {
            if ends[column] > start || !late.is_empty() {
                let (length, mut same) = (ends[column] - start, 0);
                while same < length && length == usual.len() && targets_of[start + same] == usual[same] {
                    same += 1;
                }
                if same == length && !self.has_looks {
                    row[column] = usual_state;
                } else if after.is_none() || after == Some(self.neighbours[column]) {
                    let kernel = &targets_of[start..ends[column]];
                    row[column] = self.state(kernel, late, self.neighbours.as_slice()[column], state);
                    if usual.is_empty() || length <= usual.len() {
                        (usual, usual_state) = (kernel, row[column]);
                    }
                }
            }
            start = ends[column];
            column += 1;
        }
        (self.targets, self.sizes, self.result.dfa.next) = (targets, sizes, next);
    }

    /// Finds a state's label and its row.
    fn expand(&mut self, state: u32) {
        let entry = self.result.kernels.get(state).to_vec();
        let mut end = entry.len();
        while entry.as_slice()[end - 1] >= LATE {
            end -= 1;
        }
        let (before, kernel) = (Neighbour::ALL[(entry[0] % START) as usize], &entry[1..end]);
        self.start = entry[0] / START;
        let (count, waits) = self.close(kernel, before, None);
        // An empty match yields no token.
        let is_start = self.result.parents[state as usize] == DEAD;
        let now = if is_start { Vec::new() } else { self.accepting.clone() };
        let label = if now.is_empty() && end == entry.len() { 0 } else { self.label(&now, &entry[end..]) };
        let dfa = &mut self.result.dfa;
        dfa.labels.push(label);
        dfa.next.resize(dfa.labels.len() * dfa.columns, DEAD);
        if !waits {
            self.gather(count);
            return self.fill(state, &[], None);
        }
        for after in Neighbour::ALL {
            let (count, _) = self.close(kernel, before, Some(after));
            let fresh = self.accepting.iter().filter(|rule| !is_start && now.binary_search(rule).is_err());
            let mut late: Vec<u32> = fresh.map(|rule| LATE | rule).collect();
            // Which of them wins can then be told only as the text is scanned, so all show together.
            if !late.is_empty() && !self.nfa.guards.is_empty() {
                late.extend(now.iter().map(|rule| LATE | rule));
                late.sort_unstable();
            }
            match (now.first(), late.first_mut()) {
                // `reject` finds the losers through a winner, so the winner shows once more with them.
                (Some(&rule), Some(best)) if LATE | rule < *best => {
                    late.splice(..0, self.reject.then_some(LATE | WINS | rule));
                }
                (_, Some(best)) => *best |= WINS,
                (_, None) => {}
            }
            self.gather(count);
            self.fill(state, &late, Some(after));
        }
    }

    fn label(&mut self, now: &[u32], late: &[u32]) -> u32 {
        let (label, is_new) = self.labels.intern(&[now, late].concat());
        if is_new {
            let hit = |entry: &u32| {
                let (rule, guard) = ((entry & !(LATE | WINS)) as usize >> 8, entry & UNGUARDED);
                let guard = (guard != UNGUARDED).then(|| self.nfa.rules[rule].guards[guard as usize]);
                Hit { rule, late: entry & LATE != 0, guard }
            };
            let all: Vec<Hit> = now.iter().chain(late).map(hit).collect();
            let mut best = all
                [..if late.first().is_some_and(|entry| entry & WINS != 0) { all.len() } else { now.len() }]
                .to_vec();
            best.truncate(
                best.iter().position(|hit| hit.guard.is_none()).map_or(best.len(), |index| index + 1),
            );
            self.result.accepts.push(Accepts { best, all });
        }
        label
    }

    /// The rule whose own NFA states vary the most among the newest DFA states.
    fn culprit(&self) -> Blame {
        let mut parts = Interner::default();
        let mut variety = vec![0; self.nfa.rules.len()];
        let (mut budget, mut sampled) = (200_000usize, 0);
        for state in (1..self.result.kernels.len() as u32).rev().take(2000) {
            let (_, kernel) = self.result.kernel(state);
            sampled += 1;
            let owner = |state: &u32| self.nfa.owners[*state as usize] as usize;
            for part in kernel.chunk_by(|a, b| owner(a) == owner(b)) {
                variety[owner(&part[0])] += if parts.intern(part).1 { part.len() } else { 0 };
            }
            let Some(left) = budget.checked_sub(kernel.len()) else { break };
            budget = left;
        }
        let rule = (0..variety.len()).max_by_key(|&rule| variety[rule]).unwrap_or(0);
        Blame { rule, is_shared: variety.get(rule).is_some_and(|own| own * 4 < sampled) }
    }
}
