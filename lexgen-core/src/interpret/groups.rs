//! The groups of a match.

use super::views::{char_map, ints, rows};
use crate::automata::Automata;
use crate::grammar::{Action, Grammar};
use crate::runtime::{private as rt, Span};
use crate::tables::Groups;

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
pub(crate) fn find_groups(tagged: &Groups, text: &[u8], before: usize, after: usize) -> Vec<Span> {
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
