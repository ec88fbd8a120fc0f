//! The driver, run on tables in memory. It follows each rule's `=>` action and runs no code.

use std::cell::Cell;
use std::io::Read;
use std::marker::PhantomData;
use std::rc::Rc;

use crate::automata::Automata;
use crate::grammar::{Action, Effect, Grammar, ModeChange};
use crate::limits::Limits;
use crate::runtime::private::{self as rt, code, Verdict};
use crate::runtime::{Error, ErrorKind, Lexer, Lexgen, Source, Stream};
use crate::tables::{Codes, Layout, Numbers, Rows};

/// A lexer's tables and actions. It is the extras of the lexer that runs it.
#[derive(Clone)]
pub struct Program(Rc<Data>);

struct Data {
    layout: Layout,
    /// The action of each rule, and then of each mode's end-of-input rule.
    actions: Vec<Action>,
    steps: Cell<usize>,
}

/// A match of the rule with this index. After the rules come the modes, for their end-of-input rules.
#[derive(Debug, PartialEq)]
pub struct Matched<S: ?Sized>(pub usize, PhantomData<S>);

impl<S: ?Sized> Clone for Matched<S> {
    fn clone(&self) -> Self {
        Matched(self.0, PhantomData)
    }
}

impl Program {
    /// With `all`, the text that rules drop is yielded too.
    pub fn new(grammar: &Grammar, automata: &Automata, all: bool) -> Program {
        let eofs = grammar.modes.iter().map(|mode| mode.eof.map(|action| &grammar.actions[action]));
        let actions: Vec<Option<&Action>> =
            grammar.rules.iter().map(|rule| Some(&grammar.actions[rule.action])).chain(eofs).collect();
        // Each rule has two codes: the first for a plain token, the second for one with more to do.
        let code = |(index, action): (usize, &Option<&Action>)| {
            let action = (*action)?;
            Some(match (&action.effect, action.change) {
                (Effect::Skip, None) if !all => code::SKIP,
                (Effect::More, _) | (_, Some(_)) => code::FIRST_ACTION + 2 * index + 1,
                _ => code::FIRST_ACTION + 2 * index,
            })
        };
        let mut rules: Vec<Option<usize>> = actions.iter().enumerate().map(code).collect();
        let eofs = rules.split_off(grammar.rules.len());
        let codes = Codes {
            rules: rules.into_iter().flatten().collect(),
            eofs,
            end: code::FIRST_ACTION + 2 * actions.len(),
        };
        let listed = |action: Option<&Action>| match action.cloned().unwrap_or(Action::SKIP) {
            action if all && action.effect == Effect::Skip => Action { effect: Effect::Code, ..action },
            action => action,
        };
        let layout = Layout::new(grammar, automata, &codes);
        Program(Rc::new(Data {
            layout,
            actions: actions.into_iter().map(listed).collect(),
            steps: Cell::new(0),
        }))
    }

    /// A lexer over a whole input.
    pub fn lexer<'s, S: Source + ?Sized>(&self, source: &'s S) -> Lexer<'s, Matched<S>> {
        Lexer::with_extras(source, self.clone())
    }

    /// A lexer over a reader.
    pub fn stream<S: rt::Collect + ?Sized, R: Read>(&self, reader: R) -> Stream<Matched<S>, R> {
        Stream::new(reader, self.clone())
    }

    /// How many steps all its lexers have taken.
    pub fn steps(&self) -> usize {
        self.0.steps.get()
    }
}

/// A lexer with no rules, which holds a stream's place while a callback has the extras.
impl Default for Program {
    fn default() -> Program {
        let grammar = Grammar::new(Limits::SPEC);
        Program::new(&grammar, &Automata::new(&grammar).expect("no rules are within every limit"), false)
    }
}

#[inline(always)]
fn ints(numbers: &Numbers) -> rt::Ints<'_> {
    rt::Ints { bytes: &numbers.bytes, width: numbers.width }
}

#[inline(always)]
fn rows(rows: &Rows) -> rt::Rows<'_> {
    let packed = rows.packed.as_ref().map(|packed| rt::Packed {
        shared: ints(&packed.shared),
        bases: ints(&packed.bases),
        owners: ints(&packed.owners),
        values: ints(&packed.values),
    });
    let &Rows { unit, spacing, accept, end, .. } = rows;
    rt::Rows { classes: &rows.classes, cells: ints(&rows.cells), unit, spacing, accept, end, packed }
}

impl rt::Machine for Program {
    type States = Vec<u64>;
    type Modes = Vec<u64>;
    type Ahead = rt::Lanes;
    type Bulk = rt::BulkLanes;

    #[inline(always)]
    fn tables(&self) -> rt::Tables<'_> {
        let layout = &self.0.layout;
        let &Layout { anchored, looping, wide, risky, risky_count, indirect, passes_bom, .. } = layout;
        let (starts, eofs, matches) = (ints(&layout.starts), ints(&layout.eofs), ints(&layout.matches));
        let (rows, exits) = (rows(&layout.rows), layout.exits.as_slice());
        rt::Tables {
            rows,
            starts,
            firsts: ints(&layout.firsts),
            anchored,
            eofs,
            looping,
            wide,
            exits,
            risky,
            risky_count,
            indirect,
            matches,
            passes_bom,
        }
    }

    fn no_states(&self) -> Vec<u64> {
        vec![0; self.0.layout.risky_count.div_ceil(64)]
    }

    fn no_modes(&self) -> Vec<u64> {
        vec![0; self.0.layout.mode_words]
    }

    fn split(&self, pair: usize, text: &[u8], length: usize) -> usize {
        self.0
            .layout
            .contexts
            .as_ref()
            .map_or(length, |(table, starts)| rt::split(&rows(table), &ints(starts), pair, text, length))
    }

    #[inline]
    fn tally(&self, steps: usize) {
        self.0.steps.set(self.steps().wrapping_add(steps));
    }
}

impl rt::Fused for Program {
    #[inline(always)]
    fn fusion(&self) -> rt::Fusion<'_> {
        match &self.0.layout.fused {
            Some(fused) => rt::Fusion {
                classes: fused.classes.as_ref(),
                cells: &fused.cells,
                line_start: fused.line_start,
            },
            // A table of one cell, which loses every token.
            None => {
                rt::Fusion { classes: Some(&[0; 256]), cells: &[code::LOST as u8, 0, 0, 0], line_start: 0 }
            }
        }
    }
}

impl<'s, S: Source + ?Sized> Lexgen<'s> for Matched<S> {
    type Source = S;
    type Error = Error;
    type Extras = Program;
    type Mode = usize;
    type Machine = Program;
    type Stack = rt::Stack;
    type Queue = ();
    type Feed = rt::Supplier<'s, S>;
    const __OFFSET: bool = true;

    fn __machine(extras: &Program) -> Program {
        extras.clone()
    }

    #[inline]
    fn __plain(found: usize) -> Option<Self> {
        found
            .checked_sub(code::FIRST_ACTION)
            .filter(|number| number % 2 == 0)
            .map(|number| Matched(number / 2, PhantomData))
    }

    fn __act(lex: &mut Lexer<'s, Self>, found: usize) -> Verdict<Self, Error> {
        let index = (found - code::FIRST_ACTION) / 2;
        let data = lex.extras.0.clone();
        let action = &data.actions[index];
        match action.change {
            Some(ModeChange::Begin(mode)) => lex.begin(mode),
            Some(ModeChange::Push(mode)) => lex.push(mode),
            Some(ModeChange::Pop) => lex.pop(),
            None => {}
        }
        if action.effect == Effect::More {
            lex.more();
        }
        match action.effect {
            Effect::Skip | Effect::More => Verdict::Skip,
            Effect::Token(_) | Effect::Code => Verdict::Token(Matched(index, PhantomData)),
        }
    }

    fn __error(lex: &mut Lexer<'s, Self>, kind: ErrorKind) -> Error {
        Error::new(kind, lex.span())
    }

    fn __mode(number: usize) -> usize {
        number
    }

    fn __number(mode: usize) -> usize {
        mode
    }
}

impl<S: rt::Collect + ?Sized> rt::Streamed for Matched<S> {
    type Token<'s> = Self;

    fn trade<'s>(_: &mut <Self::Token<'s> as Lexgen<'s>>::Queue, (): &mut ()) {}
}

impl<S: rt::Collect + ?Sized> rt::Detached for Matched<S> {
    fn detach<'s>(
        item: Result<Self::Token<'s>, <Self::Token<'s> as Lexgen<'s>>::Error>,
    ) -> Result<Self, Error> {
        item
    }
}
