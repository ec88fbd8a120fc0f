//! A lexer as the manual describes it, on NFA simulation, with nothing kept for speed.

use std::collections::VecDeque;
use std::ops::Range;
use std::rc::Rc;

use lexgen_core::grammar::{Action, Effect, ModeChange};
use lexgen_core::nfa::simulate::Simulation;
use lexgen_core::pattern::Neighbour;
use lexgen_core::pipeline::Unit;
use lexgen_core::tools::reference::token_end;

use super::script::{run, Change, Item, Script, Steer, Verdict};

#[derive(Clone)]
pub struct Plain<'a> {
    unit: &'static Unit,
    text: &'a [u8],
    /// The offset after each line feed.
    lines: Rc<[usize]>,
    script: Script,
    span: Range<usize>,
    /// The span that `emit_at` gave the current item.
    shown: Option<Range<usize>>,
    /// Where the first line starts.
    first: usize,
    /// The stack, with the mode on top.
    modes: Vec<usize>,
    queue: VecDeque<(Item, Option<Range<usize>>)>,
    keeps: bool,
    is_rejected: bool,
    has_ended: bool,
}

impl<'a> Plain<'a> {
    pub fn new(unit: &'static Unit, text: &'a [u8], script: Script) -> Self {
        let (keeps, is_rejected, has_ended) = (false, false, false);
        let lines = (1..=text.len()).filter(|&at| text[at - 1] == b'\n').collect();
        Plain {
            unit,
            text,
            lines,
            script,
            span: 0..0,
            shown: None,
            first: 0,
            modes: vec![0],
            queue: VecDeque::new(),
            keeps,
            is_rejected,
            has_ended,
        }
    }

    fn is_boundary(&self, at: usize) -> bool {
        at == self.text.len()
            || self.text.get(at).is_some_and(|byte| self.unit.grammar().options.bytes || byte & 0xc0 != 0x80)
    }

    fn act(&mut self, action: &'static Action) -> Option<Item> {
        let name = action.token();
        let item = match if action.code.is_some() { run(self) } else { Verdict::Token(0) } {
            Verdict::Token(value) => name.map(|name| Ok((name, value))),
            Verdict::Skip => None,
            Verdict::Error => Some(Err(())),
        };
        self.keeps |= action.effect == Effect::More;
        match action.change.filter(|_| !self.is_rejected) {
            Some(ModeChange::Begin(mode)) => self.change(Change::Begin(mode)),
            Some(ModeChange::Push(mode)) => self.change(Change::Push(mode)),
            Some(ModeChange::Pop) => self.change(Change::Pop),
            None => {}
        }
        item
    }

    /// The item of the best match at `at` that is not rejected, if it has one.
    fn scan(&mut self, start: usize, at: usize) -> Option<Item> {
        let (grammar, mode) = (self.unit.grammar(), self.modes[self.modes.len() - 1]);
        let before = match at {
            _ if at == self.first => Neighbour::Edge,
            _ if self.text[at - 1] == b'\n' => Neighbour::LineFeed,
            _ => Neighbour::Other,
        };
        for found in Simulation::new(&self.unit.automata.nfa).matches(mode, before, self.text, at) {
            let rule = &grammar.rules[found.rule];
            self.span = start..token_end(grammar, rule, self.text, at..found.end);
            let item = self.act(&grammar.actions[rule.action]);
            if !std::mem::take(&mut self.is_rejected) {
                return item;
            }
        }
        self.span = start..(at + 1..).find(|&end| self.is_boundary(end))?;
        if at == 0 && grammar.passes_bom() && self.text.starts_with("\u{feff}".as_bytes()) {
            self.first = 3;
            return None;
        }
        Some(Err(()))
    }
}

impl Steer for Plain<'_> {
    fn script(&self) -> Script {
        self.script
    }

    fn next(&mut self) -> Option<Item> {
        loop {
            self.shown = None;
            if let Some((item, shown)) = self.queue.pop_front() {
                self.shown = shown;
                return Some(item);
            }
            let (grammar, at) = (self.unit.grammar(), self.span.end);
            let start = if std::mem::take(&mut self.keeps) { self.span.start } else { at };
            if at == self.text.len() {
                let is_first = !std::mem::replace(&mut self.has_ended, true);
                let action = grammar.modes[self.modes[self.modes.len() - 1]].eof.filter(|_| is_first);
                self.span = if action.is_some() { at } else { start }..at;
                return action
                    .map_or((start < at).then_some(Err(())), |action| self.act(&grammar.actions[action]));
            }
            match self.scan(start, at) {
                Some(item) if self.queue.is_empty() => return Some(item),
                item => self.queue.extend(item.map(|item| (item, None))),
            }
        }
    }

    fn peek(&mut self) -> Option<(Item, Range<usize>)> {
        let mut other = self.clone();
        Some((other.next()?, other.span()))
    }

    fn span(&self) -> Range<usize> {
        self.shown.clone().unwrap_or(self.span.clone())
    }

    fn slice(&self) -> &[u8] {
        &self.text[self.span()]
    }

    fn position(&self) -> (usize, usize) {
        let start = self.span().start;
        let count = self.lines.partition_point(|&line| line <= start);
        let line = self.lines[..count].last().map_or(self.first, |&line| line);
        (count + 1, (line..start).filter(|&at| self.is_boundary(at)).count() + 1)
    }

    fn modes(&self) -> Vec<usize> {
        self.modes.clone()
    }

    fn lookahead(&self, n: usize) -> &[u8] {
        &self.text[self.span.end
            ..(self.span.end..=self.span.end + n).rfind(|&end| self.is_boundary(end)).unwrap_or(0)]
    }

    fn bump(&mut self, n: usize) {
        assert!(self.try_bump(n));
    }

    fn try_bump(&mut self, n: usize) -> bool {
        let fits = self.is_boundary(self.span.end + n);
        self.span.end += if fits { n } else { 0 };
        fits
    }

    fn less(&mut self, n: usize) {
        self.span.end = self.span.start + n;
    }

    fn more(&mut self) {
        self.keeps = true;
    }

    fn reject(&mut self) {
        self.is_rejected = true;
    }

    fn emit(&mut self, value: u64, span: Option<Range<usize>>) {
        self.queue.push_back((Ok(("Emitted", value)), span));
    }

    fn change(&mut self, change: Change) {
        if !matches!(change, Change::Push(_)) {
            self.modes.pop();
        }
        match change {
            Change::Begin(mode) | Change::Push(mode) => self.modes.push(mode),
            Change::Pop => self.modes.extend(self.modes.is_empty().then_some(0)),
        }
    }

    fn morph(self) -> Self {
        Plain { shown: None, modes: vec![0], queue: VecDeque::new(), keeps: false, has_ended: false, ..self }
    }
}
