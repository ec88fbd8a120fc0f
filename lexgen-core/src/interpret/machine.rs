//! A [`Program`] as the driver's machine, with room for whatever any lexer may need.

use std::sync::atomic::Ordering::Relaxed;

use super::views::{char_map, ints, quick, rows};
use super::Program;
use crate::runtime::private::{self as rt, code};
use crate::tables::Layout;

/// A set that grows as it needs to, and is empty again when all is taken out.
#[derive(Clone, Debug)]
pub struct Growing(Vec<u16>);

impl PartialEq for Growing {
    fn eq(&self, other: &Growing) -> bool {
        (0..self.0.len().max(other.0.len()))
            .all(|index| self.0.get(index).unwrap_or(&0) == other.0.get(index).unwrap_or(&0))
    }
}

impl rt::Set for Growing {
    const EMPTY: Self = Growing(Vec::new());

    fn words(&self) -> &[u16] {
        &self.0
    }

    fn word(&mut self, index: usize) -> Option<&mut u16> {
        self.0.resize(self.0.len().max(index + 1), 0);
        self.0.get_mut(index)
    }

    fn clear(&mut self) {
        self.0.clear();
    }
}

impl rt::Machine for Program {
    type States = Growing;
    type Empties = Growing;
    type Endings = rt::Depths;
    type Stack = rt::Stack;
    type Matched = Option<usize>;
    type Shown = Option<rt::Span>;
    type Ahead = rt::Lanes;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn tables(&self) -> rt::Tables<'_> {
        let layout @ &Layout { befores, risky, indirect, passes_bom, long_errors, rejects, .. } =
            &self.0.layout;
        let (starts, eofs, fallbacks, matches) =
            (ints(&layout.starts), ints(&layout.eofs), ints(&layout.fallbacks), ints(&layout.matches));
        let (quick, rows) = (quick(&layout.quick), rows(&layout.rows));
        rt::Tables {
            quick,
            rows,
            starts,
            befores,
            eofs,
            fallbacks,
            risky,
            indirect,
            matches,
            passes_bom,
            long_errors,
            rejects,
        }
    }

    fn chains_endings(&self) -> bool {
        self.0.chains_endings
    }

    fn before(&self, text: &[u8]) -> usize {
        self.0
            .layout
            .behind
            .as_ref()
            .map_or(2 - usize::from(text.ends_with(b"\n")), |map| char_map(map).last(text))
    }

    fn split(&self, pair: usize, text: &[u8], length: usize) -> usize {
        let splits = self.0.layout.splits.as_ref();
        splits.map_or(length, |(own, starts)| rt::split(&rows(own), &ints(starts), pair, text, length))
    }

    fn admit(&self, code: usize, window: &rt::Window<'_>, at: usize) -> usize {
        match self.0.layout.guards.as_slice() {
            [] => code,
            guards => rt::admit(&self.tables(), |number| char_map(&guards[number]), code, window, at),
        }
    }

    /// What the vector instructions of generated code do, a byte at a time.
    fn sift(&self, bytes: &[u8; 16], ranges: &[u8]) -> u32 {
        let is_in = |byte: u8, range: &[u8]| (byte.wrapping_add(range[0]) as i8) < range[rt::RANGE / 2] as i8;
        (0..16)
            .filter(|&bit| ranges.chunks(rt::RANGE).any(|range| is_in(bytes[bit], range)))
            .map(|bit| 1 << bit)
            .sum()
    }

    #[inline]
    fn tally(&self, steps: usize) {
        self.0.steps.store(self.steps().wrapping_add(steps), Relaxed);
    }
}

impl rt::Fused for Program {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fusion(&self) -> rt::Fusion<'_> {
        match &self.0.layout.fused {
            Some(fused) => rt::Fusion {
                classes: fused.classes.as_ref(),
                cells: &fused.cells,
                line_start: fused.line_start,
            },
            // A table of one cell, which loses every token.
            None => rt::Fusion {
                classes: Some(&[0; 256]),
                cells: &[code::UNDECIDED as u8, 0, 0, 0],
                line_start: 0,
            },
        }
    }
}
