//! A perfect hash of the keywords: by a multiplier alone if one is found, and else by hash and displace
//! (Belazzougui, Botelho and Dietzfelbinger), with the displacement an exclusive or.

use std::collections::BTreeMap;

use super::Numbers;
use crate::runtime::private::Key;

/// The most slots that are worth spending to do without moves.
const SPARSE_SLOTS: usize = 256;
/// How many keys may be placed with each size, over all the multipliers that are tried.
const EFFORT: usize = 32_768;

/// The data behind the driver's `Keywords`.
#[derive(Clone, Debug, Default)]
pub struct Keywords {
    pub fold: u64,
    pub multiplier: u64,
    pub moves: Numbers,
    pub heads: Vec<u8>,
    pub tails: Vec<u8>,
    pub tags: Numbers,
    pub codes: Numbers,
    pub slots: usize,
    pub longest: usize,
}

impl Keywords {
    /// `None` if no multiplier that is tried tells the keys apart.
    pub(super) fn new(list: &BTreeMap<Key, usize>, fold: u8) -> Option<Keywords> {
        let (keys, least): (Vec<&Key>, _) = (list.keys().collect(), list.len().max(2).next_power_of_two());
        let sparse = [1, 2, 4, 8]
            .map(|times| (least * times, false))
            .into_iter()
            .filter(|plan| plan.0 <= SPARSE_SLOTS);
        // Odd multipliers from a linear congruential generator with Knuth's constants, so that output is repeatable.
        let next = |last: &u64| {
            Some(last.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407) | 1)
        };
        let multipliers = || std::iter::successors(next(&1), next).take(EFFORT / least);
        let (multiplier, (owners, moves)) =
            sparse.chain([(least, true), (2 * least, true)]).find_map(|(slots, may_move)| {
                multipliers()
                    .find_map(|multiplier| Some((multiplier, place(&keys, multiplier, slots, may_move)?)))
            })?;
        let words =
            |word: fn(&Key) -> u64| owners.iter().flat_map(|key| key.map_or(0, word).to_le_bytes()).collect();
        Some(Keywords {
            fold: u64::from_le_bytes([fold; 8]),
            multiplier,
            moves: Numbers::new(moves),
            heads: words(|key| key.head),
            tails: if keys.iter().any(|key| key.length > 8) { words(|key| key.tail) } else { Vec::new() },
            tags: Numbers::new(owners.iter().map(|key| key.map_or(0, Key::tag))),
            codes: Numbers::new(owners.iter().map(|key| key.map_or(0, |key| list[key]))),
            slots: owners.len(),
            longest: 0,
        })
    }

    pub(super) fn bytes(&self) -> usize {
        [&self.moves.bytes, &self.heads, &self.tails, &self.tags.bytes, &self.codes.bytes]
            .map(Vec::len)
            .iter()
            .sum()
    }
}

/// The key in each slot and the move of each bucket, if all fit.
fn place<'a>(
    keys: &[&'a Key],
    multiplier: u64,
    slots: usize,
    may_move: bool,
) -> Option<(Vec<Option<&'a Key>>, Vec<usize>)> {
    let mut owners = vec![None; slots];
    if !may_move {
        let fits = keys.iter().all(|&key| owners[key.hash(multiplier, slots).0].replace(key).is_none());
        return fits.then_some((owners, Vec::new()));
    }
    let mut hashed: Vec<((usize, usize), &Key)> =
        keys.iter().map(|&key| (key.hash(multiplier, slots), key)).collect();
    hashed.sort_unstable_by_key(|&((slot, bucket), _)| (bucket, slot));
    hashed.windows(2).all(|pair| pair[0].0 != pair[1].0).then_some(())?;
    // The fullest buckets go first, while there is most room.
    let mut groups: Vec<_> = hashed.chunk_by(|a, b| a.0 .1 == b.0 .1).collect();
    groups.sort_by_key(|group| std::cmp::Reverse(group.len()));
    let (mut moves, mut free) = (vec![0; slots], 0);
    for group in groups {
        free = (free..slots).find(|&slot| owners[slot].is_none())?;
        let ((first, bucket), _) = group[0];
        let fits = |shift: &usize| group.iter().all(|((slot, _), _)| owners[slot ^ shift].is_none());
        moves[bucket] = (free..slots).map(|slot| slot ^ first).find(fits)?;
        group.iter().for_each(|&((slot, _), key)| owners[slot ^ moves[bucket]] = Some(key));
    }
    Some((owners, moves))
}
