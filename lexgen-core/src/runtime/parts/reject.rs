//! `reject`: on to the next best match.

use super::super::lexer::{HasTheOptionReject, Lexer, Lexgen, Verdict};
use super::super::scan::{
    code, column, continues, Current, Longest, Machine, Phase, Progress, Scanner, Slot, Window,
};

impl<'s, T: Lexgen<'s> + HasTheOptionReject> Lexer<'s, T> {
    /// Gives up the current match for the next best: a later rule of the same length, then shorter
    /// matches. What the callback goes on to return is ignored.
    pub fn reject(&mut self) {
        self.steer();
        self.scanner.is_rejected = true;
    }

    #[doc(hidden)]
    pub fn __rejected(&self) -> bool {
        self.scanner.is_rejected
    }
}

/// A match. The greater is the better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    /// Its end, less any look at the next byte.
    end: usize,
    rank: core::cmp::Reverse<usize>,
    code: usize,
    /// Where the automaton showed it.
    shown: usize,
}

/// The best match from `at` that is worse than `bound`.
fn next_best<M: Machine>(
    scanner: &Scanner<M>,
    window: &Window<'_>,
    mut at: usize,
    mode: usize,
    bound: Option<Candidate>,
) -> Option<Candidate> {
    let tables = scanner.machine.tables();
    let mut state = scanner.start(window, at, mode).state;
    let mut best = None;
    while state != 0 && bound.is_none_or(|bound| at <= bound.end) {
        state = tables.rows.step(state, window.bytes, at - window.base);
        at += 1;
        let mut found = scanner.machine.admit(tables.rows.code(state), window, at);
        while found >= tables.indirect {
            let (end, rank) = (
                at - tables.about(found, column::LATE),
                core::cmp::Reverse(tables.about(found, column::RANK)),
            );
            let is_whole =
                !window.text || window.bytes.get(end - window.base).is_none_or(|&byte| !continues(byte));
            if is_whole && bound.is_none_or(|bound| (end, rank) < (bound.end, bound.rank)) {
                best = best.max(Some(Candidate { end, rank, code: found, shown: at }));
            }
            found = scanner.machine.admit(tables.about(found, column::NEXT), window, at);
        }
    }
    best
}

/// The matches at one offset, as they are tried in turn.
struct Trial {
    start: usize,
    from: usize,
    mode: usize,
    current: Current,
    tried: Option<Candidate>,
    /// Whether nothing is left to try after the running action.
    is_last: bool,
}

impl Trial {
    /// Moves the cursor over the next best match, and returns its code.
    #[cold]
    fn next<'s, T: Lexgen<'s>>(&mut self, lex: &mut Lexer<'s, T>) -> usize {
        let (&mut Trial { from, mode, .. }, cursor) = (&mut *self, lex.steer());
        (cursor.start, cursor.matched, cursor.current, cursor.phase) =
            (self.start, Slot::new(Some(from)), self.current, Phase::Wary);
        if self.is_last || self.current == Current::Last {
            return if cursor.end == from { code::SKIP } else { code::UNMATCHED };
        }
        let (window, scanner) = (lex.window(), &mut lex.scanner);
        let rejected = self.tried.or_else(|| next_best(scanner, &window, from, mode, None));
        self.tried = rejected.and_then(|_| next_best(scanner, &window, from, mode, rejected));
        let (code, end) = self.tried.map_or((code::NONE, from), |next| (next.code, next.shown));
        let found = scanner.accept(
            &window,
            from,
            Longest { code, end, reach: Progress { state: 0, at: from } },
            mode,
        );
        // Text that every rule rejects is unmatched, unless the rule for that is what rejected it.
        let fallback = scanner.machine.tables().fallbacks.get_or_zero(mode);
        self.is_last = found == code::UNMATCHED && fallback != code::NONE && rejected.is_some();
        if self.is_last {
            fallback
        } else {
            found
        }
    }
}

/// Runs `act` for the current match, and for each next best one while it rejects them.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn rejecting<'s, T: Lexgen<'s>>(
    lex: &mut Lexer<'s, T>,
    mut found: usize,
    mut act: impl FnMut(&mut Lexer<'s, T>, usize) -> Verdict<T, T::Error>,
) -> Verdict<T, T::Error> {
    let cursor = &lex.scanner.cursor;
    let (start, from, mode, current) =
        (cursor.start, cursor.match_start(), cursor.mode as usize, cursor.current);
    let mut trial = Trial { start, from, mode, current, tried: None, is_last: false };
    loop {
        // The flag of a callback that has called `next` is kept for it.
        let outer = core::mem::replace(&mut lex.scanner.is_rejected, false);
        let verdict = act(lex, found);
        if !core::mem::replace(&mut lex.scanner.is_rejected, outer) {
            return verdict;
        }
        found = trial.next(lex);
        match T::__plain(found, || lex.text(start..lex.scanner.cursor.end)) {
            Some(token) => return Verdict::Token(token),
            None if found == code::UNMATCHED => return Verdict::Unmatched,
            None if found < code::FIRST_ACTION => return Verdict::Skip,
            None => {}
        }
    }
}
