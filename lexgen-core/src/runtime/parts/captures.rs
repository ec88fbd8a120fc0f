//! The groups of a match, found in its own text afterwards.

use super::super::lexer::{Lexer, Lexgen, Source};
use super::super::scan::{Ints, Rows, Span};

/// What a register holds until a tag is passed.
pub const UNSET: usize = usize::MAX;

/// A DFA whose states move offsets between registers. `dfa/tagged.rs` says how it is laid out.
#[derive(Clone, Copy, Debug)]
pub struct Tagged<'t> {
    pub rows: Rows<'t>,
    pub starts: Ints<'t>,
    pub moves: Ints<'t>,
}

impl Tagged<'_> {
    /// Leaves in `registers`, from 1 on, the start and the end of each group in `text`. `before` and `after` are
    /// the kinds of what stands beside it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn run(&self, text: &[u8], before: usize, after: usize, registers: &mut [usize]) {
        let mut state = self.starts.get(if self.starts.bytes.len() > self.starts.width { before } else { 0 });
        for (at, &byte) in text.iter().enumerate() {
            state = self.rows.next(state, byte);
            self.enter(state, at, registers);
        }
        let last = (0..after + 1).fold(state, |state, _| self.rows.step(state, &[], 0));
        self.enter(last, text.len(), registers);
    }

    /// Makes the moves of a state that is entered at `at`.
    #[inline(always)]
    fn enter(&self, state: usize, at: usize, registers: &mut [usize]) {
        let list = self.rows.code(state);
        if list != 0 {
            registers[0] = at;
            for pair in 0..self.moves.get(list) {
                registers[self.moves.get(list + 2 * pair + 1)] =
                    registers[self.moves.get(list + 2 * pair + 2)];
            }
        }
    }
}

/// The text and the offsets of each group of the current match.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn groups<'s, T: Lexgen<'s>, const GROUPS: usize, const REGISTERS: usize>(
    lex: &Lexer<'s, T>,
    tagged: &Tagged<'_>,
    after: usize,
) -> [(Option<&'s T::Source>, Span); GROUPS] {
    let (first, mut registers) = (lex.scanner.cursor.match_start(), [UNSET; REGISTERS]);
    let text = lex.text(first..lex.scanner.cursor.end);
    tagged.run(text.raw(), before(lex), after, &mut registers);
    core::array::from_fn(|number| match (registers[2 * number + 1], registers[2 * number + 2]) {
        (start, end) if start <= end && text.can_cut(start) && text.can_cut(end) => {
            (Some(text.part(start..end)), first + start..first + end)
        }
        _ => (None, first..first),
    })
}

/// Which start state is for the current match.
#[inline(always)]
pub fn before<'s, T: Lexgen<'s>>(lex: &Lexer<'s, T>) -> usize {
    lex.scanner.before(&lex.window(), lex.scanner.cursor.match_start())
}

/// The kind of the character after the token, by `kind`; or 0 at the end of input.
pub fn after<'s, T: Lexgen<'s>>(lex: &Lexer<'s, T>, kind: impl FnOnce(&[u8]) -> usize) -> usize {
    match lex.following(4).raw() {
        [] => 0,
        text => kind(text),
    }
}

/// A group's offsets, for a field.
#[inline(always)]
pub fn placed<'s, T: Lexgen<'s>>(lex: &Lexer<'s, T>, span: Span) -> Span {
    lex.note_place();
    span
}
