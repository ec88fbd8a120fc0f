//! The groups of a match, found in its own text afterwards.

use super::super::lexer::{kept, Lexer, Lexgen, Source};
use super::super::scan::Ints;

/// What a register holds until a tag is passed.
pub const UNSET: usize = usize::MAX;

/// A DFA whose edges move offsets between registers. `dfa/tagged.rs` says how it is laid out.
#[derive(Clone, Copy, Debug)]
pub struct Tagged<'t> {
    pub classes: &'t [u8; 256],
    pub columns: usize,
    pub next: Ints<'t>,
    pub actions: Ints<'t>,
    pub moves: Ints<'t>,
}

impl Tagged<'_> {
    /// Leaves in `registers`, from 1 on, the start and the end of each group in `text`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn run(&self, text: &[u8], registers: &mut [usize]) {
        let mut state = 0;
        for at in 0..=text.len() {
            let edge = state * self.columns
                + text.get(at).map_or(self.columns - 1, |&byte| self.classes[byte as usize] as usize);
            let list = self.actions.get(edge);
            if list != 0 {
                registers[0] = at;
                for pair in 0..self.moves.get(list) {
                    registers[self.moves.get(list + 2 * pair + 1)] =
                        registers[self.moves.get(list + 2 * pair + 2)];
                }
            }
            state = self.next.get(edge);
        }
    }
}

/// The text of each group of the current match.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn groups<'s, T: Lexgen<'s>, const GROUPS: usize, const REGISTERS: usize>(
    lex: &Lexer<'s, T>,
    tagged: &Tagged<'_>,
) -> [Option<&'s T::Source>; GROUPS] {
    let text = lex.text(lex.scanner.cursor.start + kept(lex)..lex.scanner.cursor.end);
    let (mut registers, mut groups) = ([UNSET; REGISTERS], [None; GROUPS]);
    tagged.run(text.raw(), &mut registers);
    for (number, group) in groups.iter_mut().enumerate() {
        let (start, end) = (registers[2 * number + 1], registers[2 * number + 2]);
        *group = (start <= end && text.can_cut(start) && text.can_cut(end)).then(|| text.part(start..end));
    }
    groups
}
