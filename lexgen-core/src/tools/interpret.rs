//! The driver, run on tables in memory. It follows each rule's `=>` action and runs no code.

use std::io::Read;
use std::marker::PhantomData;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use crate::automata::Automata;
use crate::grammar::{Action, Effect, Grammar, ModeChange};
use crate::limits::Limits;
use crate::runtime::private::{self as rt, code, Verdict};
use crate::runtime::{Error, ErrorKind, Lexer, Lexgen, Source, Span, Stream};
use crate::tables::{CharMap, Codes, Groups, Keywords, Layout, Numbers, Quick, Rows};

/// A lexer's tables and actions. It is the extras of the lexer that runs it.
#[derive(Clone)]
pub struct Program(Arc<Data>);

struct Data {
    layout: Layout,
    /// The action of each of [`outcomes`].
    actions: Vec<Action>,
    /// The number in the grammar of the action of each rule.
    numbers: Vec<usize>,
    chains_endings: bool,
    steps: AtomicUsize,
    /// Whether each action has code that may steer the scan, and the first such that has matched.
    steers: Vec<bool>,
    passed: OnceLock<usize>,
}

/// The action of each rule, then of each mode's end-of-input rule, and then of each mode's for unmatched text.
pub fn outcomes(grammar: &Grammar) -> Vec<Option<&Action>> {
    let rules = grammar.rules.iter().map(|rule| Some(rule.action));
    let modes =
        grammar.modes.iter().map(|mode| mode.eof).chain(grammar.modes.iter().map(|mode| mode.unmatched));
    rules.chain(modes).map(|action| Some(&grammar.actions[action?])).collect()
}

/// Whether an action's code may move the cursor or change the mode: it calls what does, or hands the lexer on.
fn may_steer(action: &Action) -> bool {
    const METHODS: [&str; 9] = ["less", "more", "bump", "try_bump", "begin", "push", "pop", "reject", "next"];
    const FLEX: [&str; 9] =
        ["yyless", "yymore", "BEGIN", "REJECT", "unput", "input", "yyinput", "yy_push_state", "yy_pop_state"];
    let words: Vec<&str> = action.code.iter().flat_map(|code| code.split(' ')).collect();
    let steers = |words: &[&str]| {
        matches!(words, ["lex", ".", method] if METHODS.contains(method))
            || matches!(words, ["(" | "," | "*", "lex", ")" | "," | "="])
    };
    words.windows(3).any(steers) || words.iter().any(|word| FLEX.contains(word))
}

/// The name and the text of each group that an action takes from its token, which is at `span` of `text`.
pub fn groups<'a>(
    grammar: &'a Grammar,
    automata: &Automata,
    action: usize,
    text: &'a [u8],
    span: Span,
) -> Vec<(&'a str, Option<&'a [u8]>)> {
    let Some(tagged) = automata.captures.get(&action).map(|tagged| Groups::new(tagged, usize::MAX)) else {
        return Vec::new();
    };
    let after = tagged
        .after
        .as_ref()
        .filter(|_| span.end < text.len())
        .map_or(0, |map| char_map(map).first(&text[span.end..]));
    let spans =
        find_groups(&tagged, &text[span.clone()], automata.nfa.behind.start(&text[..span.start]), after);
    named(&grammar.actions[action], &spans, &text[span])
}

/// The registers of `tagged` after it has run on `text`, two for each group.
pub(super) fn find_groups(tagged: &Groups, text: &[u8], before: usize, after: usize) -> Vec<Span> {
    let mut registers = vec![rt::UNSET; tagged.registers];
    rt::Tagged { rows: rows(&tagged.rows), starts: ints(&tagged.starts), moves: ints(&tagged.moves) }.run(
        text,
        before,
        after,
        &mut registers,
    );
    registers[1..].chunks(2).map(|pair| pair[0]..pair[1]).collect()
}

/// The name and the text of each group of an action, from where they are in the text of its match.
pub fn named<'a>(action: &'a Action, spans: &[Span], text: &'a [u8]) -> Vec<(&'a str, Option<&'a [u8]>)> {
    let names = action.groups.iter().map(|group| group.name.as_deref().unwrap_or_default());
    names.zip(spans.iter().map(|span| text.get(span.clone()))).collect()
}

/// A match, by its index in [`outcomes`]; how much of its text `more` had kept before it; and where its groups
/// are in the rest.
#[derive(Debug, PartialEq)]
pub struct Matched<S: ?Sized>(pub usize, pub usize, pub Vec<Span>, PhantomData<S>);

impl<S: ?Sized> Clone for Matched<S> {
    fn clone(&self) -> Self {
        Matched(self.0, self.1, self.2.clone(), PhantomData)
    }
}

impl std::fmt::Debug for Program {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Program").finish_non_exhaustive()
    }
}

impl PartialEq for Program {
    fn eq(&self, other: &Program) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Program {
    /// With `all`, the text that rules drop is yielded too.
    pub fn new(grammar: &Grammar, automata: &Automata, all: bool) -> Program {
        let actions = outcomes(grammar);
        let steers: Vec<bool> = actions.iter().map(|action| action.is_some_and(may_steer)).collect();
        // Each rule has two codes: the first for a plain token, the second for one with more to do.
        let code = |(index, action): (usize, &Option<&Action>)| {
            let action = (*action)?;
            Some(match (&action.effect, action.change) {
                _ if steers[index] => code::FIRST_ACTION + 2 * index + 1,
                (Effect::Skip, None) if !all => code::SKIP,
                (Effect::More | Effect::Fail(_), _) | (_, Some(_)) => code::FIRST_ACTION + 2 * index + 1,
                (Effect::Token(_), _) if action.code.is_some() => code::FIRST_ACTION + 2 * index + 1,
                _ => code::FIRST_ACTION + 2 * index + usize::from(!action.groups.is_empty()),
            })
        };
        let mut rules: Vec<Option<usize>> = actions.iter().enumerate().map(code).collect();
        let fallbacks = rules.split_off(grammar.rules.len() + grammar.modes.len());
        let eofs = rules.split_off(grammar.rules.len());
        let codes = Codes {
            rules: rules.into_iter().flatten().collect(),
            eofs,
            fallbacks,
            end: code::FIRST_ACTION + 2 * actions.len(),
        };
        let listed = |action: Option<&Action>| match action.cloned().unwrap_or(Action::SKIP) {
            action if all && action.effect == Effect::Skip => Action { effect: Effect::Code, ..action },
            action => action,
        };
        let layout = Layout::new(grammar, automata, &codes);
        Program(Arc::new(Data {
            layout,
            actions: actions.into_iter().map(listed).collect(),
            numbers: grammar.rules.iter().map(|rule| rule.action).collect(),
            chains_endings: grammar.options.eof_chain,
            steps: AtomicUsize::new(0),
            steers,
            passed: OnceLock::new(),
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

    /// The action with this index in [`outcomes`].
    pub fn action(&self, index: usize) -> &Action {
        &self.0.actions[index]
    }

    /// Where the groups are in the current match of `lex`, whose action has this index.
    pub fn groups<'s, T: Lexgen<'s>>(&self, index: usize, lex: &Lexer<'s, T>) -> Vec<Span> {
        let Some(tagged) = self.0.numbers.get(index).and_then(|action| self.0.layout.groups.get(action))
        else {
            return Vec::new();
        };
        let after = tagged.after.as_ref().map_or(0, |map| rt::after(lex, |text| char_map(map).first(text)));
        find_groups(tagged, &lex.slice().raw()[rt::kept(lex)..], rt::before(lex), after)
    }

    /// That index, for the code of a token with nothing more to do.
    #[inline]
    pub fn plain(found: usize) -> Option<usize> {
        found.checked_sub(code::FIRST_ACTION).filter(|number| number % 2 == 0).map(|number| number / 2)
    }

    pub fn rules(&self) -> usize {
        self.0.numbers.len()
    }

    /// The index of the first action whose code was not run, though it may have changed the items.
    pub fn passed(&self) -> Option<usize> {
        self.0.passed.get().copied()
    }

    pub fn modes(&self) -> usize {
        self.0.layout.starts.bytes.len() / self.0.layout.starts.width / self.0.layout.befores
    }

    /// How many bytes all its lexers have stepped over or counted.
    pub fn steps(&self) -> usize {
        self.0.steps.load(Relaxed)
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
    rt::Ints { bytes: &numbers.bytes, width: numbers.width.max(1) }
}

#[inline(always)]
fn rows(rows: &Rows) -> rt::Rows<'_> {
    let packed = rows.packed.as_ref().map(|packed| rt::Packed {
        shapes: ints(&packed.shapes),
        palettes: ints(&packed.palettes),
        values: ints(&packed.values),
    });
    let &Rows { columns, accept, end, .. } = rows;
    rt::Rows { classes: &rows.classes, cells: ints(&rows.cells), columns, accept, end, packed }
}

pub(super) fn char_map(map: &CharMap) -> rt::CharMap<'_> {
    rt::CharMap { direct: &map.direct, firsts: ints(&map.firsts), kinds: &map.kinds, none: map.none }
}

#[inline(always)]
fn quick(quick: &Quick) -> rt::Quick<'_> {
    let &Quick { ref firsts, ref rows, ref ends, states, special, after, blanks, ties, wide, .. } = quick;
    let &Keywords { fold, multiplier, ref heads, ref tails, slots, longest, .. } = &quick.keywords;
    let (moves, tags, codes) =
        (ints(&quick.keywords.moves), ints(&quick.keywords.tags), ints(&quick.keywords.codes));
    let keywords = rt::Keywords { fold, multiplier, moves, heads, tails, tags, codes, slots, longest };
    let (exits, simd) = (quick.vector_exits.as_ref().unwrap_or(&quick.exits), quick.vector_exits.is_some());
    let meanings = ints(&quick.meanings);
    rt::Quick {
        firsts,
        rows,
        ends,
        meanings,
        states,
        special,
        after,
        blanks,
        ties,
        wide,
        exits,
        simd,
        keywords,
    }
}

/// A set that grows as it needs to, and is empty again when all is taken out.
#[derive(Clone, Debug)]
pub struct Growing(Vec<u16>);

impl PartialEq for Growing {
    fn eq(&self, other: &Growing) -> bool {
        (0..self.0.len().max(other.0.len()))
            .all(|index| self.0.get(index).unwrap_or(&0) == other.0.get(index).unwrap_or(&0))
    }
}

impl rt::Set for Growing {
    const EMPTY: Self = Growing(Vec::new());

    fn words(&self) -> &[u16] {
        &self.0
    }

    fn word(&mut self, index: usize) -> Option<&mut u16> {
        self.0.resize(self.0.len().max(index + 1), 0);
        self.0.get_mut(index)
    }

    fn clear(&mut self) {
        self.0.clear();
    }
}

impl rt::Machine for Program {
    type States = Growing;
    type Empties = Growing;
    type Endings = rt::Depths;
    type Stack = rt::Stack;
    type Matched = Option<usize>;
    type Shown = Option<rt::Span>;
    type Ahead = rt::Lanes;

    #[inline(always)]
    fn tables(&self) -> rt::Tables<'_> {
        let layout @ &Layout { befores, risky, indirect, passes_bom, long_errors, rejects, .. } =
            &self.0.layout;
        let (starts, eofs, fallbacks, matches) =
            (ints(&layout.starts), ints(&layout.eofs), ints(&layout.fallbacks), ints(&layout.matches));
        let (quick, rows) = (quick(&layout.quick), rows(&layout.rows));
        rt::Tables {
            quick,
            rows,
            starts,
            befores,
            eofs,
            fallbacks,
            risky,
            indirect,
            matches,
            passes_bom,
            long_errors,
            rejects,
        }
    }

    fn chains_endings(&self) -> bool {
        self.0.chains_endings
    }

    fn before(&self, text: &[u8]) -> usize {
        self.0
            .layout
            .behind
            .as_ref()
            .map_or(2 - usize::from(text.ends_with(b"\n")), |map| char_map(map).last(text))
    }

    fn split(&self, pair: usize, text: &[u8], length: usize) -> usize {
        let splits = self.0.layout.splits.as_ref();
        splits.map_or(length, |(own, starts)| rt::split(&rows(own), &ints(starts), pair, text, length))
    }

    fn admit(&self, code: usize, window: &rt::Window<'_>, at: usize) -> usize {
        match self.0.layout.guards.as_slice() {
            [] => code,
            guards => rt::admit(&self.tables(), |number| char_map(&guards[number]), code, window, at),
        }
    }

    /// What the vector instructions of generated code do, a byte at a time.
    fn sift(&self, bytes: &[u8; 16], ranges: &[u8]) -> u32 {
        let is_in = |byte: u8, range: &[u8]| (byte.wrapping_add(range[0]) as i8) < range[rt::RANGE / 2] as i8;
        (0..16)
            .filter(|&bit| ranges.chunks(rt::RANGE).any(|range| is_in(bytes[bit], range)))
            .map(|bit| 1 << bit)
            .sum()
    }

    #[inline]
    fn tally(&self, steps: usize) {
        self.0.steps.store(self.steps().wrapping_add(steps), Relaxed);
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
            None => rt::Fusion {
                classes: Some(&[0; 256]),
                cells: &[code::UNDECIDED as u8, 0, 0, 0],
                line_start: 0,
            },
        }
    }
}

impl<'s, S: Source + ?Sized> Lexgen<'s> for Matched<S> {
    type Source = S;
    type Error = Error;
    type Extras = Program;
    type Mode = usize;
    type __Machine = Program;
    type __Stateful = Self;
    type __Held = Option<rt::Held<Result<Self, Error>, Program>>;
    type __Queue = ();
    type __Origin = Option<rt::Mark>;
    type __Supply = Option<&'s dyn rt::Supply<S>>;
    type __Watch = Option<&'s rt::Watch>;

    fn __machine(extras: &Program) -> Program {
        extras.clone()
    }

    #[inline]
    fn __plain(found: usize, _: impl FnOnce() -> &'s S) -> Option<Self> {
        Program::plain(found).map(|index| Matched(index, 0, Vec::new(), PhantomData))
    }

    fn __act(lex: &mut Lexer<'s, Self>, found: usize) -> Verdict<Self, Error> {
        let index = (found - code::FIRST_ACTION) / 2;
        let data = lex.extras.0.clone();
        let action = &data.actions[index];
        if data.steers[index] {
            data.passed.get_or_init(|| index);
        }
        let groups = lex.extras.groups(index, lex);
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
            _ => Verdict::Token(Matched(index, rt::kept(lex), groups, PhantomData)),
        }
    }

    fn __error(lex: &mut Lexer<'s, Self>, kind: ErrorKind) -> Error {
        Error::new(kind, lex.__span())
    }

    fn __mode(number: usize) -> usize {
        number
    }

    fn __number(mode: usize) -> usize {
        mode
    }
}

impl<S: ?Sized> rt::Stateful for Matched<S> {
    type __Machine = Program;
    type __Extras = Program;
}

impl<'s, S: Source + ?Sized> rt::Rebind<'s, Program> for Matched<S> {
    type Token = Self;
}

impl<S: ?Sized> rt::HasTheOptionStack for Matched<S> {}

impl<S: rt::Collect + ?Sized> rt::Streamed for Matched<S> {
    type Token<'s> = Self;

    fn swap_queues<'s>(_: &mut <Self::Token<'s> as Lexgen<'s>>::__Queue, (): &mut ()) {}
}

impl<S: rt::Collect + ?Sized> rt::Detached for Matched<S> {
    fn detach<'s>(
        item: Result<Self::Token<'s>, <Self::Token<'s> as Lexgen<'s>>::Error>,
    ) -> Result<Self, Error> {
        item
    }
}
