//! `reject`: on to the next best match.

use super::callback::Verdict;
use super::cursor::{flag, Window};
use super::lexer::Lexer;
use super::parts::Machine;
use super::scanner::Scanner;
use super::source::continues;
use super::tables::{code, Ints};
use super::token::Lexgen;

/// A lexer whose callbacks may reject a match.
pub trait Rejects {}

impl<'s, T: Lexgen<'s> + Rejects> Lexer<'s, T> {
    /// Gives up the current match for the next best: a later rule of the same length, then shorter
    /// matches. What the callback goes on to return is ignored.
    pub fn reject(&mut self) {
        self.steer().flags |= flag::REJECTED;
    }

    #[doc(hidden)]
    pub fn __rejected(&self) -> bool {
        self.scanner.cursor.flags & flag::REJECTED != 0
    }
}

/// A match: its end, less any look at the next byte; its rank, inverted; its code; its true end.
type Candidate = (usize, usize, usize, usize);

/// The best match that is worse than `bound`. For each indirect code, `rivals` has the rank of its
/// rule and the code of the next match in the same state.
fn next_best<M: Machine>(
    scanner: &Scanner<M>,
    window: &Window<'_>,
    rivals: &Ints<'_>,
    mode: usize,
    bound: Option<Candidate>,
) -> Option<Candidate> {
    let tables = scanner.machine.tables();
    let mut at = scanner.matched;
    let mut state = scanner.cursor.start_state(&tables, window, at, mode);
    let mut best = None;
    while state != 0 && bound.is_none_or(|bound| at <= bound.0) {
        state = tables.rows.step(state, window.bytes, at - window.base);
        at += 1;
        let mut found = tables.rows.code(state);
        while let Some(index) = found.checked_sub(tables.indirect) {
            let candidate = (at - tables.matches.get(index * 4 + 1), !rivals.get(index * 2), found, at);
            let is_whole = !window.text
                || window.bytes.get(candidate.0 - window.base).is_none_or(|&byte| !continues(byte));
            if is_whole && bound.is_none_or(|bound| (candidate.0, candidate.1) < (bound.0, bound.1)) {
                best = best.max(Some(candidate));
            }
            found = rivals.get(index * 2 + 1);
        }
    }
    best
}

/// Runs `act` for the current match, and for each next best one while it rejects them.
pub fn rejecting<'s, T: Lexgen<'s>>(
    lex: &mut Lexer<'s, T>,
    mut found: usize,
    rivals: &Ints<'_>,
    mut act: impl FnMut(&mut Lexer<'s, T>, usize) -> Verdict<T, T::Error>,
) -> Verdict<T, T::Error> {
    let (start, matched, mode) =
        (lex.scanner.cursor.start, lex.scanner.matched, lex.scanner.cursor.mode as usize);
    let mut current = None;
    loop {
        let verdict = match found {
            code::UNMATCHED => Verdict::Unmatched,
            code::SKIP => Verdict::Skip,
            _ => T::__plain(found).map_or_else(|| act(lex, found), Verdict::Token),
        };
        if lex.scanner.cursor.flags & flag::REJECTED == 0 {
            return verdict;
        }
        let (window, scanner) = (lex.window(), &mut lex.scanner);
        scanner.cursor.flags &= !(flag::REJECTED | flag::MORE);
        (scanner.cursor.start, scanner.matched) = (start, matched);
        if matched == window.base + window.bytes.len() {
            return Verdict::Skip;
        }
        let rejected = current.or_else(|| next_best(scanner, &window, rivals, mode, None));
        current = next_best(scanner, &window, rivals, mode, rejected);
        let (_, _, next, end) = current.unwrap_or((0, 0, code::NONE, matched));
        found = scanner.accept(&window, next, end, mode);
    }
}
