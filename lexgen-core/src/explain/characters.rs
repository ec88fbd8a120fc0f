//! A graph over bytes, redrawn over characters. The states inside a character can be hundreds, and
//! say nothing about the rules.

use std::collections::{BTreeMap, HashMap};

use super::stage::{symbols, Graph};
use crate::diagnostic::escape;
use crate::nfa::END;

/// How many characters there are outside ASCII.
const ALL: usize = 0x11_0000 - 0x800 - 0x80;
/// So few characters are listed rather than counted.
const FEW: usize = 4;

/// For each state that a character can end in: how many do, and the first few.
type Ends = BTreeMap<usize, (usize, Vec<Vec<u8>>)>;

/// Where the rest of a character leads from `state`. A state is inside one if it takes a
/// continuation byte.
fn ends(graph: &Graph, state: usize, is_first: bool, known: &mut HashMap<usize, Ends>) -> Ends {
    let bytes = if is_first { 0xc0..=0xff } else { 0x80..=0xbf };
    let mut found = Ends::new();
    for edge in graph.states[&state].moves.iter().filter(|edge| bytes.contains(&edge.low)) {
        let to = edge.to as usize;
        if !known.contains_key(&to) {
            let rest = ends(graph, to, false, known);
            known.insert(to, rest);
        }
        for (&target, (count, tails)) in &known[&to] {
            let (total, samples) = found.entry(target).or_default();
            *total += count * usize::from(edge.high - edge.low + 1);
            let texts = (edge.low..=edge.high)
                .flat_map(|byte| tails.iter().map(move |tail| [&[byte as u8], &tail[..]].concat()));
            samples.extend(texts.take(FEW - samples.len()));
        }
    }
    if found.is_empty() && !is_first {
        found.insert(state, (1, vec![Vec::new()]));
    }
    found
}

/// Gives each state edges on whole characters. Narrowing then drops the states that are left out.
pub fn redraw(graph: &mut Graph) {
    let mut known = HashMap::new();
    let has_wide =
        |state: &usize| graph.states[state].moves.iter().any(|edge| (0xc0..END).contains(&edge.low));
    for state in graph.states.keys().copied().filter(has_wide).collect::<Vec<_>>() {
        let mut wide = ends(graph, state, true, &mut known);
        let Some(node) = graph.states.get_mut(&state) else { continue };
        node.moves.retain(|edge| edge.low < 0x80 || edge.low == END);
        for edge in &node.moves {
            wide.entry(edge.to as usize).or_default();
        }
        let edge = |(to, (count, samples)): (usize, (usize, Vec<Vec<u8>>))| {
            let ascii = |byte: u8| node.leads(byte.into(), to);
            let rest = match count {
                ALL if (0..0x80).any(ascii) => {
                    return (symbols(|byte| !byte.is_ascii() || ascii(byte), node.leads(END, to)), to)
                }
                ALL => "non-ASCII".to_owned(),
                0..=FEW => escape(&samples.join(&b' ')),
                _ => format!("{count} non-ASCII"),
            };
            let parts = [symbols(ascii, node.leads(END, to)), rest];
            (parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" or "), to)
        };
        node.edges = wide.into_iter().map(edge).collect();
    }
}
