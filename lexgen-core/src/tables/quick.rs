//! The tables of the quick scan: the states nearest the starts, as many as a byte can number.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, VecDeque};

use super::blanks::Blanks;
use super::keywords::{Entry, Extraction, USUAL};
use super::moves::{Moves, COLD};
use super::{Keywords, Numbers};
use crate::dfa::DEAD;
use crate::runtime::private::{code, special, RANGE};

/// The most rows of first bytes. The modes beyond them have only the careful scan.
const FIRSTS: usize = 64;
/// The count of cells past which no more states are taken in, which leaves room for the matches of those that are.
const STATES: usize = 224;

/// What a cell says, in the order of their numbers. The driver's `Quick` has their meanings.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Cell {
    State(u32),
    Name(usize),
    Special(usize),
    Before(usize),
    After(usize),
}

const ESCAPE: Cell = Cell::Special(special::ESCAPE);

/// The data behind the driver's `Quick`.
#[derive(Clone, Debug, Default)]
pub struct Quick {
    pub firsts: Vec<u8>,
    pub rows: Vec<u8>,
    pub ends: Vec<u8>,
    pub meanings: Numbers,
    pub states: usize,
    pub special: usize,
    pub after: usize,
    pub blanks: bool,
    pub ties: bool,
    pub wide: usize,
    pub exits: Vec<u8>,
    /// What takes the place of `exits` under `simd`, on a target that has it.
    pub vector_exits: Option<Vec<u8>>,
    pub keywords: Keywords,
}

/// A row of first bytes before its cells are made: those that are special, and that for the end of a window.
struct First {
    start: u32,
    specials: [Option<usize>; 256],
    end: usize,
    /// Whether text that no rule matches is an error, and not a run.
    is_strict: bool,
}

impl First {
    /// Those of one mode.
    fn of_mode(moves: &Moves<'_>, starts: &[u32], is_strict: bool) -> Vec<First> {
        let is_skip = |state: u32| moves.matches.is_always(moves.dfa.label(state), code::SKIP);
        let blanks = Blanks::new(moves.dfa, starts, &is_skip);
        let depends = |byte: u8| {
            starts
                .iter()
                .any(|&start| moves.dfa.step(start, Some(byte)) != moves.dfa.step(starts[0], Some(byte)))
        };
        let mut specials = std::array::from_fn(|byte| depends(byte as u8).then_some(special::BEHIND));
        blanks.ties.iter().for_each(|&byte| specials[usize::from(byte)] = Some(special::TIED));
        blanks.bytes.iter().for_each(|&byte| specials[usize::from(byte)] = Some(special::BLANK));
        let end = if blanks.are_one_match { special::TIED } else { special::ESCAPE };
        let unused = specials.map(|cell| (cell != Some(special::BEHIND)).then_some(special::ESCAPE));
        let behind = starts.iter().filter(|_| starts.len() > 1).map(|&start| First {
            start,
            specials: unused,
            end,
            is_strict,
        });
        [First { start: starts[0], specials, end, is_strict }].into_iter().chain(behind).collect()
    }

    fn entry(&self, number: usize) -> Entry {
        (
            number,
            self.start,
            (0..=u8::MAX).filter(|&byte| self.specials[usize::from(byte)].is_none()).collect(),
        )
    }
}

struct Builder<'a> {
    moves: &'a Moves<'a>,
    extraction: Extraction,
    cells: BTreeSet<Cell>,
    /// The states among them that are new.
    states: Vec<u32>,
}

impl Builder<'_> {
    /// The cell, if it has a number or there is room for one.
    fn admit(&mut self, cell: Cell) -> Cell {
        let room = if let Cell::State(_) = cell { STATES } else { 256 };
        if let (true, Cell::State(state)) = (self.cells.len() < room && self.cells.insert(cell), cell) {
            self.states.push(state);
        }
        if self.cells.contains(&cell) {
            cell
        } else {
            ESCAPE
        }
    }

    /// The cell of a move that does not die.
    fn enter(&mut self, target: u32) -> Cell {
        let Moves { dfa, matches, .. } = self.moves;
        match self.extraction.heirs.get(&target).copied().unwrap_or(target) {
            COLD | DEAD => ESCAPE,
            leaf if dfa.row(leaf).iter().all(|&next| next == DEAD)
                && !matches.looks_ahead(dfa.label(leaf)) =>
            {
                self.admit(Cell::After(matches.outcome(dfa.label(leaf), None)))
            }
            state => self.admit(Cell::State(state)),
        }
    }

    /// The cell of a state that dies on `next`. Look-ahead may make a keyword depend on that too.
    fn stop(&mut self, state: u32, next: Option<u8>) -> Cell {
        let matches = self.moves.matches;
        let own = matches.outcome(self.moves.dfa.label(state), next);
        let labels = || self.extraction.classes.get(&state).into_iter().flat_map(|class| &class.labels);
        let is_listed = |&label: &u32| {
            !matches.has_guards() || matches.outcome(label, next) == matches.outcome(label, USUAL)
        };
        let cell = match labels().all(|&label| matches.outcome(label, next) == own) {
            true if own != code::UNDECIDED => Cell::Before(own),
            false if labels().all(is_listed) => Cell::Name(own),
            _ => ESCAPE,
        };
        self.admit(cell)
    }

    /// A cell for each column, and a last one for the end of input.
    fn row(&mut self, state: u32) -> Vec<Cell> {
        let (moves, mut row) = (self.moves, Vec::new());
        // Without look-ahead, a state stops alike before any byte.
        let usual = (!moves.matches.has_guards()).then(|| self.stop(state, None));
        let mut last = (DEAD, ESCAPE);
        for (column, target) in moves.row(state).into_iter().enumerate() {
            row.push(match target {
                DEAD if self
                    .extraction
                    .classes
                    .get(&state)
                    .is_some_and(|class| class.cold.contains(&column)) =>
                {
                    ESCAPE
                }
                DEAD => usual.unwrap_or_else(|| self.stop(state, Some(moves.columns[column][0]))),
                _ if target == last.0 => last.1,
                _ => {
                    last = (target, self.enter(target));
                    last.1
                }
            });
        }
        row.push(if moves.dfa.step(state, None) == DEAD { self.stop(state, None) } else { ESCAPE });
        row
    }
}

impl Quick {
    /// Each mode has `befores` start states.
    pub(super) fn new(moves: &Moves<'_>, befores: usize, fallbacks: &[Option<usize>], simd: bool) -> Quick {
        let rows_of_a_mode = if befores > 1 { 1 + befores } else { 1 };
        let modes = moves.dfa.starts.chunks(befores).take((FIRSTS / rows_of_a_mode).max(1));
        let firsts: Vec<First> = modes
            .zip(fallbacks)
            .flat_map(|(starts, fallback)| First::of_mode(moves, starts, fallback.is_none()))
            .collect();
        let entries: Vec<Entry> =
            firsts.iter().enumerate().map(|(number, first)| first.entry(number)).collect();
        let extraction = Extraction::new(moves, &entries).unwrap_or_default();
        let mut builder = Builder {
            moves,
            extraction,
            cells: (0..special::COUNT).map(Cell::Special).collect(),
            states: Vec::new(),
        };
        let (mut first_cells, mut seeds) = (Vec::new(), Vec::new());
        for first in &firsts {
            // Letters come before the marks, in case there is no room for all.
            let mut cells = [ESCAPE; 256];
            for byte in (0..0x80).rev().chain(0x80..=0xff) {
                cells[usize::from(byte)] =
                    match (first.specials[usize::from(byte)], moves.step(first.start, byte)) {
                        (Some(special), _) => Cell::Special(special),
                        (_, DEAD) if first.is_strict && byte.is_ascii() => {
                            builder.admit(Cell::After(code::UNMATCHED))
                        }
                        (_, target) => builder.enter(target),
                    };
            }
            first_cells.extend(cells);
            seeds.push(VecDeque::from(std::mem::take(&mut builder.states)));
        }
        let mut rows: Vec<(u32, Vec<Cell>)> = Vec::new();
        // The modes that are declared first are taken for the busiest, and have the first claim on what room there is.
        for mut pending in seeds {
            while let Some(state) = pending.pop_front() {
                rows.push((state, builder.row(state)));
                pending.extend(builder.states.drain(..));
            }
        }

        let leaving = |(state, row): &(u32, Vec<Cell>)| {
            exits(|byte| row[usize::from(moves.column_of[usize::from(byte)])] != Cell::State(*state))
        };
        // The state that the most letters and digits lead to first and then stay in, and that is not wide, is taken for the busiest.
        let score = |(state, row): &(u32, Vec<Cell>)| {
            let stays =
                |byte: u8| row[usize::from(moves.column_of[usize::from(byte)])] == Cell::State(*state);
            let firsts = first_cells.iter().enumerate().filter(|(_, &cell)| cell == Cell::State(*state));
            firsts
                .map(|(index, _)| index as u8)
                .filter(|&byte| byte.is_ascii_alphanumeric() && stays(byte))
                .count()
        };
        rows.sort_by_cached_key(|row| (leaving(row).is_some(), Reverse(score(row))));
        let wide: Vec<[u8; 4]> = rows.iter().filter_map(leaving).collect();
        let mut others: Vec<Cell> =
            builder.cells.iter().copied().filter(|cell| !matches!(cell, Cell::State(_))).collect();
        let usual = rows.first().map(|row| row.1[usize::from(moves.column_of[usize::from(b' ')])]);
        others.sort_by_key(|cell| !matches!(cell, Cell::Name(_) if Some(*cell) == usual));
        let order: Vec<Cell> = rows.iter().map(|row| Cell::State(row.0)).chain(others).collect();
        let numbers: BTreeMap<Cell, u8> = order.iter().copied().zip(0..=u8::MAX).collect();
        let spread = |(_, row): &(u32, Vec<Cell>)| {
            let row: Vec<u8> = row.iter().map(|cell| numbers[cell]).collect();
            moves.column_of.map(|column| row.as_slice()[usize::from(column)])
        };
        let ends = rows
            .iter()
            .map(|row| row.1[moves.columns.len()])
            .chain(firsts.iter().map(|first| Cell::Special(first.end)));
        let meaning = |cell: &Cell| match *cell {
            Cell::State(state) => state as usize,
            Cell::Special(_) => code::UNDECIDED,
            Cell::Name(code) | Cell::Before(code) | Cell::After(code) => code,
        };
        Quick {
            firsts: first_cells.iter().map(|cell| numbers[cell]).collect(),
            rows: rows.iter().flat_map(spread).collect(),
            ends: ends.map(|cell| numbers[&cell]).collect(),
            // With a meaning for every byte, no index has to be checked.
            meanings: Numbers::new(order.iter().map(meaning).chain(std::iter::repeat(0)).take(256)),
            states: rows.len(),
            special: numbers[&ESCAPE].into(),
            after: order.iter().take_while(|cell| !matches!(cell, Cell::After(_))).count(),
            blanks: first_cells.contains(&Cell::Special(special::BLANK)),
            ties: first_cells.contains(&Cell::Special(special::TIED)),
            wide: rows.len() - wide.len(),
            exits: wide.iter().flatten().flat_map(|&byte| [byte; 8]).collect(),
            vector_exits: simd.then(|| {
                wide.iter()
                    .flat_map(|&[floor, a, b, c]| [range(0, floor), range(a, 1), range(b, 1), range(c, 1)])
                    .flatten()
                    .collect()
            }),
            keywords: builder.extraction.keywords,
        }
    }

    pub(super) fn bytes(&self) -> usize {
        let lists = [
            &self.firsts,
            &self.rows,
            &self.ends,
            &self.meanings.bytes,
            self.vector_exits.as_ref().unwrap_or(&self.exits),
        ];
        self.keywords.bytes() + lists.map(Vec::len).iter().sum::<usize>()
    }
}

/// If few bytes leave a state, all of them ASCII: a bound that most are below, and the other three.
fn exits(leaves: impl Fn(u8) -> bool) -> Option<[u8; 4]> {
    let lowest = (0..=b' ').take_while(|&byte| leaves(byte)).count() as u8;
    let highest: Vec<u8> = (lowest..=u8::MAX).rev().filter(|&byte| leaves(byte)).take(4).collect();
    // A test that is repeated, or for a bound of 0, is one that the compiler drops.
    let at = |index: usize| highest.get(index).or(highest.first()).copied().unwrap_or(0);
    let floor = highest.get(3).map_or(lowest, |byte| byte.saturating_add(1));
    (at(0).is_ascii() && floor <= b'!').then(|| [floor, at(0), at(1), at(2)])
}

/// `count` bytes from `low` on, as `Machine::sift` takes them: what moves `low` to the least signed byte,
/// and the signed byte that the range is then below.
fn range(low: u8, count: u8) -> [u8; RANGE] {
    std::array::from_fn(
        |at| if at < RANGE / 2 { 0x80u8.wrapping_sub(low) } else { 0x80u8.wrapping_add(count) },
    )
}
