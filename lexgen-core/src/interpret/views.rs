//! The generator's tables, borrowed in the form that the driver reads.

use crate::runtime::private as rt;
use crate::tables::{CharMap, Keywords, Numbers, Quick, Rows};

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn ints(numbers: &Numbers) -> rt::Ints<'_> {
    rt::Ints { bytes: &numbers.bytes, width: numbers.width.max(1) }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn rows(rows: &Rows) -> rt::Rows<'_> {
    let packed = rows.packed.as_ref().map(|packed| rt::Packed {
        shapes: ints(&packed.shapes),
        palettes: ints(&packed.palettes),
        values: ints(&packed.values),
    });
    let &Rows { columns, accept, end, .. } = rows;
    rt::Rows { classes: &rows.classes, cells: ints(&rows.cells), columns, accept, end, packed }
}

pub(super) fn char_map(map: &CharMap) -> rt::CharMap<'_> {
    rt::CharMap { direct: &map.direct, firsts: ints(&map.firsts), kinds: &map.kinds, none: map.none }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn quick(quick: &Quick) -> rt::Quick<'_> {
    let &Quick { ref firsts, ref rows, ref ends, states, special, after, blanks, ties, wide, .. } = quick;
    let &Keywords { fold, multiplier, ref heads, ref tails, slots, longest, .. } = &quick.keywords;
    let (moves, tags, codes) =
        (ints(&quick.keywords.moves), ints(&quick.keywords.tags), ints(&quick.keywords.codes));
    let keywords = rt::Keywords { fold, multiplier, moves, heads, tails, tags, codes, slots, longest };
    let (exits, simd) = (quick.vector_exits.as_ref().unwrap_or(&quick.exits), quick.vector_exits.is_some());
    let meanings = ints(&quick.meanings);
    rt::Quick {
        firsts,
        rows,
        ends,
        meanings,
        states,
        special,
        after,
        blanks,
        ties,
        wide,
        exits,
        simd,
        keywords,
    }
}
