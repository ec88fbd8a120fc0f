//! A perfect hash of each mode's keywords: by a multiplier alone if one is found, and else by hash and
//! displace (Belazzougui, Botelho and Dietzfelbinger), with the displacement an exclusive or.

use super::Numbers;
use crate::runtime::private as rt;

/// The bytes of a word that make its key.
pub(super) const KEY: usize = 8;
/// The most slots that are worth spending to do without moves, and the multipliers to try for each size.
const SPARSE_SLOTS: usize = 256;
const ATTEMPTS: usize = 600;

/// A key and its code.
pub(super) type Keyword = (u64, u32);

/// The data behind the driver's `Keywords`.
#[derive(Clone, Debug)]
pub struct Keywords {
    pub fold: u64,
    pub multiplier: u64,
    pub moves: Numbers,
    pub keys: Vec<u8>,
    pub codes: Numbers,
    pub slots: usize,
}

impl Keywords {
    pub(super) fn new(modes: &[&[Keyword]], fold: bool) -> Keywords {
        let most = modes.iter().map(|keywords| keywords.len()).max().unwrap_or(0);
        let fold = if fold { u64::from_le_bytes([0x20; KEY]) } else { 0 };
        let empty = || Numbers::new([]);
        let mut table =
            Keywords { fold, multiplier: 1, moves: empty(), keys: Vec::new(), codes: empty(), slots: 2 };
        // Odd multipliers from a linear congruential generator with Knuth's constants, so that output is repeatable.
        let next =
            |last: u64| last.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        let sizes =
            || std::iter::successors(Some((2 * most).next_power_of_two()), |size| size.checked_mul(2));
        let plans = sizes().take_while(|&size| size <= SPARSE_SLOTS).map(|size| (size, false));
        for (slots, may_move) in plans.chain(sizes().map(|size| (size, true))).take_while(|_| most > 0) {
            table.slots = slots;
            for _ in 0..ATTEMPTS {
                table.multiplier = next(table.multiplier) | 1;
                if table.fill(modes, may_move).is_some() {
                    return table;
                }
            }
        }
        table
    }

    /// Places every key with the multiplier and the size as they are, if that can be done.
    fn fill(&mut self, modes: &[&[Keyword]], may_move: bool) -> Option<()> {
        let none = rt::Ints { bytes: &[], width: 1 };
        let Keywords { fold, multiplier, slots, .. } = *self;
        let hasher = rt::Keywords { fold, multiplier, moves: none, keys: &[], codes: none, slots };
        let (mut table, mut moves) = (vec![(0, 0); modes.len() * slots], vec![0; modes.len() * slots]);
        for ((keywords, table), moves) in
            modes.iter().zip(table.chunks_mut(slots)).zip(moves.chunks_mut(slots))
        {
            let mut place = |group: &[Keyword], shift: usize| {
                let slot = |keyword: &Keyword| hasher.hash(keyword.0).0 ^ shift;
                let placed = group
                    .iter()
                    .take_while(|keyword| {
                        table[slot(keyword)].0 == 0 && {
                            table[slot(keyword)] = **keyword;
                            true
                        }
                    })
                    .count();
                group[..placed]
                    .iter()
                    .filter(|_| placed < group.len())
                    .for_each(|keyword| table[slot(keyword)] = (0, 0));
                placed == group.len()
            };
            if !may_move {
                place(keywords, 0).then_some(())?;
                continue;
            }
            let bucket = |keyword: &Keyword| hasher.hash(keyword.0).1;
            let mut sorted = keywords.to_vec();
            sorted.sort_by_cached_key(bucket);
            // The fullest buckets go first, while there is most room.
            let mut groups: Vec<&[Keyword]> = sorted.chunk_by(|a, b| bucket(a) == bucket(b)).collect();
            groups.sort_by_key(|group| std::cmp::Reverse(group.len()));
            for group in groups {
                moves[bucket(&group[0])] = (0..slots).find(|&shift| place(group, shift))?;
            }
        }
        self.moves = Numbers::new(moves.into_iter().filter(|_| may_move));
        self.keys = table.iter().flat_map(|keyword| keyword.0.to_le_bytes()).collect();
        self.codes = Numbers::new(table.iter().map(|keyword| keyword.1 as usize));
        Some(())
    }
}
