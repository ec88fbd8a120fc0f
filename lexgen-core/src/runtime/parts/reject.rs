//! `reject`: on to the next best match.

use super::super::lexer::{HasTheOptionReject, Lexer, Lexgen, Verdict};
use super::super::scan::{code, column, continues, flag, Longest, Machine, Scanner, Slot, Window};

impl<'s, T: Lexgen<'s> + HasTheOptionReject> Lexer<'s, T> {
    /// Gives up the current match for the next best: a later rule of the same length, then shorter
    /// matches. What the callback goes on to return is ignored.
    pub fn reject(&mut self) {
        self.steer().flags |= flag::REJECTED;
    }

    #[doc(hidden)]
    pub fn __rejected(&self) -> bool {
        self.scanner.cursor.has(flag::REJECTED)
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
    let mut state = scanner.cursor.start_state(&tables, window, at, mode);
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

/// Runs `act` for the current match, and for each next best one while it rejects them.
pub fn rejecting<'s, T: Lexgen<'s>>(
    lex: &mut Lexer<'s, T>,
    mut found: usize,
    mut act: impl FnMut(&mut Lexer<'s, T>, usize) -> Verdict<T, T::Error>,
) -> Verdict<T, T::Error> {
    let cursor = &mut lex.scanner.cursor;
    let (start, from, mode, flags) = (cursor.start, cursor.match_start(), cursor.mode as usize, cursor.flags);
    // The flag of a callback that has called `next` is kept for it.
    cursor.flags &= !flag::REJECTED;
    let fallback = lex.scanner.machine.tables().fallbacks.get_or_zero(mode);
    let (mut current, mut is_last) =
        (None, flags & flag::ENDED != 0 && from == lex.base() + lex.window().bytes.len());
    loop {
        let verdict = match found {
            code::UNMATCHED => Verdict::Unmatched,
            _ => T::__plain(found, || lex.text(start..lex.scanner.cursor.end))
                .map_or_else(|| act(lex, found), Verdict::Token),
        };
        let is_rejected = lex.scanner.cursor.has(flag::REJECTED);
        lex.scanner.cursor.flags = lex.scanner.cursor.flags & !flag::REJECTED | flags & flag::REJECTED;
        if !is_rejected {
            return verdict;
        }
        let cursor = lex.steer();
        cursor.flags = cursor.flags & !(flag::MORE | flag::JOINED) | flags & flag::JOINED;
        (cursor.start, cursor.matched) = (start, Slot::new(Some(from)));
        if is_last {
            return if cursor.end == from { Verdict::Skip } else { Verdict::Unmatched };
        }
        let (window, scanner) = (lex.window(), &mut lex.scanner);
        let rejected = current.or_else(|| next_best(scanner, &window, from, mode, None));
        current = rejected.and_then(|_| next_best(scanner, &window, from, mode, rejected));
        let (code, end) = current.map_or((code::NONE, from), |next| (next.code, next.shown));
        found = scanner.accept(&window, from, Longest { code, end, reach: from }, mode);
        // Text that every rule rejects is unmatched, unless the rule for that is what rejected it.
        if found == code::UNMATCHED && fallback != code::NONE && rejected.is_some() {
            (found, is_last) = (fallback, true);
        }
    }
}
