//! Rows as a shape and a palette. A state's palette has its code and its distinct targets, and its shape says which
//! of them each column has.
//!
//! Shapes repeat: every copy of a Unicode class has the same ones, and so have keywords that go on with the same letter.

use std::collections::HashMap;

use super::Numbers;

/// The data behind the driver's `Packed`.
#[derive(Clone, Debug)]
pub struct Packed {
    pub shapes: Numbers,
    pub palettes: Numbers,
    pub values: Numbers,
}

/// Returns the cells of the shapes too. `row` writes a state's cells, of which that at `accept` is its code.
pub fn pack(
    states: usize,
    columns: usize,
    accept: usize,
    row: impl Fn(u32, &mut [u32]),
) -> (Vec<u32>, Packed) {
    let (mut cells, mut values) = (Pool::default(), Pool::default());
    let (mut shapes, mut palettes, own) = (Vec::new(), Vec::new(), &mut vec![0; columns][..]);
    for state in 0..states as u32 {
        row(state, own);
        let mut palette = vec![std::mem::take(&mut own[accept])];
        // What the row starts and ends with is left out of its shape.
        let low = (0..columns).find(|&column| own[column] != 0).unwrap_or(0);
        let high = (0..columns).rfind(|&column| own[column] != 0).map_or(0, |last| last + 1);
        let (mut shape, mut last) = (vec![low as u32, (high - low) as u32], (0, 0));
        for &target in &own[low..high] {
            if target != 0 && target != last.0 {
                let index =
                    palette[1..].iter().position(|&known| known == target).map_or(palette.len(), |at| at + 1);
                palette.extend((index == palette.len()).then_some(target));
                last = (target, index as u32);
            }
            shape.push(if target == 0 { 0 } else { last.1 });
        }
        shapes.push(cells.add(shape));
        palettes.push(values.add(palette));
    }
    let [shapes, palettes, values] = [shapes, palettes, values.all].map(|list| Numbers::of(&list));
    (cells.all, Packed { shapes, palettes, values })
}

/// Lists one after another, each once.
#[derive(Default)]
struct Pool {
    all: Vec<u32>,
    starts: HashMap<Vec<u32>, u32>,
}

impl Pool {
    fn add(&mut self, list: Vec<u32>) -> u32 {
        *self.starts.entry(list).or_insert_with_key(|list| {
            self.all.extend(list);
            (self.all.len() - list.len()) as u32
        })
    }
}
