//! A lexer as the manual describes it, on NFA simulation, with nothing kept for speed.

use std::cell::RefCell;
use std::collections::{HashMap, VecDeque};
use std::ops::Range;
use std::rc::Rc;

use lexgen_core::grammar::{Effect, ModeChange};
use lexgen_core::nfa::simulate::{Match, Simulation};
use lexgen_core::pipeline::Unit;
use lexgen_core::reference::token_end;

use super::script::{run, Change, Item, Script, Steer, Verdict};

/// The matches for each mode, start of the first line and offset, and how far the search for them got.
type Known = HashMap<[usize; 3], (Vec<Match>, usize)>;

#[derive(Clone)]
pub struct Plain<'a> {
    unit: &'a Unit,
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
    known: Rc<RefCell<Known>>,
    /// Where the current match began, and whether `more` has kept the token.
    from: usize,
    keeps: bool,
    is_rejected: bool,
    /// The mode and the depth of the stack each time that the input has ended, and whether it just has.
    endings: Vec<(usize, usize)>,
    has_ended: bool,
    /// The modes that have yielded an empty token at this offset.
    empties: Vec<usize>,
    /// How often `less` has gone back, and whether this is the error that ends that.
    rewinds: usize,
    is_stuck: bool,
}

impl<'a> Plain<'a> {
    pub fn new(unit: &'a Unit, text: &'a [u8], script: Script) -> Self {
        let lines = (1..=text.len()).filter(|&at| text[at - 1] == b'\n').collect();
        let (span, shown, first, queue, known, from, keeps, is_rejected) = Default::default();
        let (endings, has_ended, empties, rewinds, is_stuck) = Default::default();
        let modes = vec![0];
        Plain {
            unit,
            text,
            lines,
            script,
            span,
            shown,
            first,
            modes,
            queue,
            known,
            from,
            keeps,
            is_rejected,
            endings,
            has_ended,
            empties,
            rewinds,
            is_stuck,
        }
    }

    pub fn with(self, script: Script) -> Self {
        Plain { script, ..self }
    }

    fn mode(&self) -> usize {
        self.modes[self.modes.len() - 1]
    }

    fn is_boundary(&self, at: usize) -> bool {
        at == self.text.len()
            || self.text.get(at).is_some_and(|byte| self.unit.grammar().options.bytes || byte & 0xc0 != 0x80)
    }

    fn boundary_from(&self, at: usize) -> usize {
        (at..).find(|&end| self.is_boundary(end)).unwrap_or(at)
    }

    fn matches(&self, mode: usize, at: usize) -> (Vec<Match>, usize) {
        let find = || {
            let mut simulation = Simulation::new(&self.unit.automata.nfa);
            let mut all = simulation.matches(mode, &self.text[self.first.min(at)..at], self.text, at);
            all.dedup();
            (all.into_iter().filter(|found| found.end > at).collect(), simulation.reach)
        };
        self.known.borrow_mut().entry([mode, self.first, at]).or_insert_with(find).clone()
    }

    fn error(&mut self) -> Option<Item> {
        if self.script.takes_errors {
            let outer = self.is_rejected;
            run(self);
            self.is_rejected = outer;
        }
        Some(Err(()))
    }

    /// The item of an action, if it has one; or `Err` if it rejects its match, which is then undone.
    fn act(&mut self, action: usize) -> Result<Option<Item>, ()> {
        let (action, before) = (&self.unit.grammar().actions[action], (self.span.start, self.from));
        let verdict = if action.code.is_some() { run(self) } else { Verdict::Token(0) };
        if std::mem::take(&mut self.is_rejected) {
            (self.span.start, self.from) = before;
            return Err(());
        }
        self.keeps |= action.effect == Effect::More;
        match action.change {
            Some(ModeChange::Begin(mode)) => self.change(Change::Begin(mode)),
            Some(ModeChange::Push(mode)) => self.change(Change::Push(mode)),
            Some(ModeChange::Pop) => self.change(Change::Pop),
            None => {}
        }
        Ok(match (verdict, &action.effect) {
            (Verdict::Token(value), Effect::Token(name)) => Some(Ok((name.as_str().into(), value))),
            (Verdict::Token(_), Effect::Fail(_)) => Some(Err(())),
            (Verdict::Error, _) => self.error(),
            _ => None,
        })
    }

    /// The item of the best match at `at` that is not rejected, if it has one.
    fn scan(&mut self, at: usize) -> Option<Item> {
        let (grammar, mode) = (self.unit.grammar(), self.mode());
        let ((matches, reach), mut was_rejected) =
            (if self.is_stuck { (Vec::new(), at) } else { self.matches(mode, at) }, false);
        for found in &matches {
            let rule = &grammar.rules[found.rule];
            self.span.end = token_end(grammar, rule, self.text, at..found.end);
            if self.span.end == at && self.empties.contains(&mode) {
                break;
            }
            self.empties.extend((self.span.end == at).then_some(mode));
            match self.act(rule.action) {
                Ok(item) => return item,
                Err(()) => was_rejected = true,
            }
        }
        let next = self.boundary_from(at + 1);
        self.span.end = next;
        if at == 0 && grammar.passes_bom() && self.text.starts_with("\u{feff}".as_bytes()) {
            self.first = 3;
            return None;
        }
        match grammar.modes[mode].unmatched.filter(|_| !self.is_stuck) {
            Some(action) => {
                let ends_run = |&end: &usize| {
                    was_rejected
                        || end == self.text.len()
                        || (self.is_boundary(end) && !self.matches(mode, end).0.is_empty())
                };
                self.span.end = (next..).find(ends_run)?;
                if let Ok(item) = self.act(action) {
                    return item;
                }
                self.span.end = next;
            }
            None if grammar.options.long_errors && matches.is_empty() => {
                self.span.end = self.boundary_from(reach.max(next))
            }
            None => {}
        }
        self.error()
    }

    /// The item at the end of input; `None` if there is nothing more.
    fn finish(&mut self) -> Option<Option<Item>> {
        let (grammar, now) = (self.unit.grammar(), (self.mode(), self.modes.len()));
        let is_due = match grammar.options.eof_chain {
            true => self.endings.iter().all(|old| old.0 != now.0 || now.1 < old.1),
            false => !self.has_ended,
        };
        self.endings.push(now);
        (self.has_ended, self.from) = (true, self.span.start);
        match grammar.modes[now.0].eof.filter(|_| is_due).map(|action| self.act(action)) {
            Some(Ok(item)) => Some(item),
            _ if !self.span.is_empty() => Some(self.error()),
            rejected => rejected.map(|_| None),
        }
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
            let (at, keeps) = (self.span.end, std::mem::take(&mut self.keeps));
            if at > self.from {
                self.empties.clear();
                self.rewinds *= usize::from(keeps);
            }
            (self.span.start, self.from) = (if keeps && !self.has_ended { self.span.start } else { at }, at);
            self.is_stuck = at < self.text.len() && self.rewinds > 4096 + 4 * self.span.len();
            match if at == self.text.len() { self.finish()? } else { self.scan(at) } {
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
        if !self.is_stuck {
            self.has_ended &= n == self.span.len();
            self.rewinds += usize::from(n == 0 || self.from > self.span.start);
            self.span.end = self.span.start + n;
        }
    }

    fn more(&mut self) {
        self.keeps = true;
    }

    fn reject(&mut self) {
        self.is_rejected = true;
    }

    fn emit(&mut self, value: u64, span: Option<Range<usize>>) {
        self.queue.push_back((Ok(("Emitted".into(), value)), span));
    }

    fn change(&mut self, change: Change) {
        if !matches!(change, Change::Push(_)) {
            self.modes.pop();
        }
        match change {
            Change::Begin(mode) | Change::Push(mode) => {
                self.modes.push(mode % self.unit.grammar().modes.len())
            }
            Change::Pop => self.modes.extend(self.modes.is_empty().then_some(0)),
        }
    }

    fn morph(self) -> Self {
        let fresh = Plain::new(self.unit, &[], self.script);
        Plain {
            text: self.text,
            lines: self.lines,
            known: self.known,
            from: self.span.start,
            span: self.span,
            first: self.first,
            ..fresh
        }
    }

    fn resumed(self) -> Self {
        self
    }
}
