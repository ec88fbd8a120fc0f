//! A Unicode class as a trie over UTF-8 bytes, with equal suffixes shared.

use std::collections::HashMap;

use regex_syntax::hir::ClassUnicode;
use regex_syntax::utf8::{Utf8Range, Utf8Sequences};

use super::Edge;

/// The target of the edges that complete a character.
pub const EXIT: u32 = u32::MAX;

/// The edges of each node. Children come before their parents, so the root is last.
pub type Trie = Vec<Vec<Edge>>;

pub fn trie(class: &ClassUnicode, backwards: bool) -> Trie {
    let sequences: Vec<_> = class
        .iter()
        .flat_map(|range| Utf8Sequences::new(range.start(), range.end()))
        .map(|mut sequence| {
            if backwards {
                sequence.reverse();
            }
            sequence
        })
        .collect();
    let paths: Vec<&[Utf8Range]> = sequences.iter().map(|sequence| sequence.as_slice()).collect();
    let mut nodes = Vec::new();
    let root = edges(&paths, 0, &mut nodes, &mut HashMap::new());
    nodes.push(root);
    nodes
}

/// The edges of the node that `paths` reach after `depth` bytes.
fn edges(
    paths: &[&[Utf8Range]],
    depth: usize,
    nodes: &mut Trie,
    known: &mut HashMap<Vec<Edge>, u32>,
) -> Vec<Edge> {
    let mut found = Vec::new();
    for group in paths.chunk_by(|a, b| a[depth] == b[depth] && a.len() == b.len()) {
        let to = if group[0].len() == depth + 1 {
            EXIT
        } else {
            let child = edges(group, depth + 1, nodes, known);
            *known.entry(child).or_insert_with_key(|child| {
                nodes.push(child.clone());
                nodes.len() as u32 - 1
            })
        };
        let range = group[0][depth];
        found.push(Edge { low: range.start.into(), high: range.end.into(), to });
    }
    found
}
