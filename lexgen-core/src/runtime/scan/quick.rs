//! The quick scan, with which every token begins.
//!
//! It passes blanks, runs [`Quick`] until a cell is no state, and looks the text up if that cell may be a
//! keyword. The cell says what has matched, so look-ahead is decided by the byte that ends the scan. What it
//! cannot decide, the careful scan takes on from where this one stopped.

use super::backtrack::Progress;
use super::machine::{Machine, Window};
use super::tables::{chunk, code, special, Key, Keywords, Quick, RANGE};

/// A word with 1 in each byte.
const ONES: u64 = u64::MAX / 255;
/// For each length, the bits of so many bytes.
const MASKS: [u64; 9] = [0, !0 >> 56, !0 >> 48, !0 >> 40, !0 >> 32, !0 >> 24, !0 >> 16, !0 >> 8, !0];

/// What the quick scan found after the blanks.
#[derive(Clone, Copy, Debug)]
pub struct Head {
    /// That of a match; `NONE` at an end of input that no rule asks about; `UNDECIDED`; or `ESCAPED` and a state.
    pub code: usize,
    pub start: usize,
    pub end: usize,
}

/// Scans from `from` in `mode`. `before` says which start state is for a token at an offset.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn quick<M: Machine>(
    machine: &M,
    window: Window<'_>,
    from: usize,
    mode: usize,
    before: impl FnOnce(usize) -> usize,
) -> Head {
    let (tables, text, base) = (machine.tables(), window.bytes, window.base);
    let (quick, is_anchored) = (&tables.quick, tables.befores > 1);
    let has_modes = tables.starts.bytes.len() > tables.befores * tables.starts.width;
    let mut entry = if has_modes { mode * (1 + tables.befores * is_anchored as usize) } else { 0 };
    let undecided = |start: usize| Head { code: code::UNDECIDED, start, end: start };
    // Under `small` there are no rows for this scan, and the full automaton stands in.
    if quick.firsts.is_empty() && from < window.end() {
        let start = Progress { state: tables.starts.get(mode * tables.befores + before(from)), at: from };
        let longest = start.finish(machine, &window).filter(|longest| longest.code != code::STARVED);
        return longest.map_or(undecided(from), |longest| Head {
            code: longest.code,
            start: from,
            end: longest.end,
        });
    }
    if entry >= quick.firsts.len() / 256 {
        return undecided(from);
    }

    let (firsts, blank) = (&quick.firsts[entry * 256..][..256], quick.special + special::BLANK);
    let (mut at, first) = (from - base, |at: usize| text.get(at).map(|&byte| firsts[byte as usize] as usize));
    let mut next = first(at);
    if quick.blanks && next == Some(blank) {
        at += 1;
        next = first(at);
        // One blank is usual, so it has a branch of its own.
        while next == Some(blank) {
            at += 1;
            next = first(at);
        }
    }
    let Some(mut next) = next else {
        machine.tally(at + base - from);
        return match window.complete {
            true if tables.eofs.bytes.is_empty() => Head { code: code::NONE, ..undecided(at + base) },
            false if quick.ends[quick.states + entry] as usize == quick.special + special::TIED => {
                undecided(from)
            }
            _ => undecided(at + base),
        };
    };
    let start = at;
    if is_anchored && next == quick.special + special::BEHIND {
        entry += 1 + before(start + base);
        next = quick.firsts[entry * 256 + text[at] as usize] as usize;
    }
    let (code, end) = 'found: {
        if next >= quick.after {
            break 'found (quick.meanings.get(next), at + 1);
        }
        // The busiest state gets a copy of the loop, unrolled and with a constant row. That is worth a tenth on the mean of
        // the benchmark's sets.
        if next == 0 && quick.states > 0 {
            (next, at) = stay::<M, true>(machine, quick, window, 0, at + 1);
            if next == quick.states && quick.special > quick.states {
                break 'found (
                    look_up(&quick.keywords, entry, text, start, at - start, quick.meanings.get(next)),
                    at,
                );
            }
        } else if quick.ties && next == quick.special + special::TIED {
            return undecided(from);
        }
        run(machine, text, window.complete, entry, start, at, next)
    };
    machine.tally(end + base - from + (next < quick.after) as usize);
    Head { code, start: start + base, end: end + base }
}

/// Goes on from the cell `next` of the byte at `at`. Returns the code and the end of the token at `start`.
#[cfg_attr(not(debug_assertions), inline(always))]
fn run<M: Machine>(
    machine: &M,
    text: &[u8],
    complete: bool,
    entry: usize,
    start: usize,
    mut at: usize,
    mut next: usize,
) -> (usize, usize) {
    let (quick, mut state) = (&machine.tables().quick, 0);
    let window = Window { bytes: text, base: 0, text: false, complete };
    while next < quick.states {
        state = next;
        (next, at) = stay::<M, false>(machine, quick, window, state, at + 1);
    }
    let code = quick.meanings.get(next);
    if next >= quick.after {
        // A branch, so that the next token's scan need not wait for this one's last load.
        core::sync::atomic::compiler_fence(core::sync::atomic::Ordering::Release);
        (code, at + 1)
    } else if next >= quick.special + special::COUNT {
        (code, at)
    } else if next < quick.special && quick.special > quick.states {
        (look_up(&quick.keywords, entry, text, start, at - start, code), at)
    } else {
        (code::ESCAPED + state, at)
    }
}

/// Passes the bytes from `at` on that stay in `state`. Returns the cell of the next byte, and its index.
#[cfg_attr(not(debug_assertions), inline(always))]
fn stay<M: Machine, const UNROLLED: bool>(
    machine: &M,
    quick: &Quick<'_>,
    window: Window<'_>,
    state: usize,
    mut at: usize,
) -> (usize, usize) {
    if state >= quick.wide {
        at = pass_wide(machine, quick, state - quick.wide, window.bytes, at);
    }
    // While the state stays, no load waits for the one before it.
    let (row, text) = (&quick.rows[state * 256..][..256], window.bytes);
    while let Some(bytes) = text.get(at..).and_then(<[u8]>::first_chunk::<8>).filter(|_| UNROLLED) {
        for (index, &byte) in bytes.iter().enumerate() {
            if row[byte as usize] as usize != state {
                return (row[byte as usize] as usize, at + index);
            }
        }
        at += 8;
    }
    while let Some(&byte) = text.get(at) {
        if row[byte as usize] as usize != state {
            return (row[byte as usize] as usize, at);
        }
        at += 1;
    }
    (if window.complete { quick.ends[state] as usize } else { quick.special + special::ESCAPE }, at)
}

/// The code of `length` bytes from `start`, which is `name` unless they are a keyword.
#[cfg_attr(not(debug_assertions), inline(always))]
fn look_up(
    keywords: &Keywords<'_>,
    entry: usize,
    text: &[u8],
    start: usize,
    length: usize,
    name: usize,
) -> usize {
    let word = |bytes: &[u8; 8]| u64::from_le_bytes(*bytes) | keywords.fold;
    let head = match text[start..].first_chunk() {
        Some(head) => word(head),
        None => last_word(&text[start..]) | keywords.fold,
    };
    if length <= 8 {
        return find(keywords, Key { head: head & MASKS[length], tail: 0, entry, length }, name);
    }
    match text.get(..start + length).and_then(<[u8]>::last_chunk) {
        Some(tail) if length <= keywords.longest && !keywords.tails.is_empty() => {
            find(keywords, Key { head, tail: word(tail), entry, length }, name)
        }
        _ => name,
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn find(keywords: &Keywords<'_>, key: Key, name: usize) -> usize {
    let (slot, bucket) = key.hash(keywords.multiplier, keywords.slots);
    let slot = (slot ^ keywords.moves.get_or_zero(bucket)) % keywords.slots;
    let tail = if key.length > 8 { u64::from_le_bytes(chunk(keywords.tails, slot)) ^ key.tail } else { 0 };
    let head = u64::from_le_bytes(chunk(keywords.heads, slot)) ^ key.head;
    // An index, since a branch on whether a word is a keyword would often be mispredicted.
    [name, keywords.codes.get(slot)]
        [(head | tail | (keywords.tags.get(slot) ^ key.tag()) as u64 == 0) as usize]
}

/// Passes most of the bytes that stay in the wide state with this index: 16 at a time under `simd`, and else 8.
#[cfg_attr(not(debug_assertions), inline(always))]
fn pass_wide<M: Machine>(machine: &M, quick: &Quick<'_>, index: usize, text: &[u8], mut at: usize) -> usize {
    let step = if quick.simd { 16 } else { 8 };
    while let Some(bytes) = text.get(at..at + step) {
        let (hits, bits) = if quick.simd {
            (machine.sift(&chunk(bytes, 0), &quick.exits[index * 4 * RANGE..][..4 * RANGE]).into(), 1)
        } else {
            let (word, exits) = (u64::from_le_bytes(chunk(bytes, 0)), chunk::<32>(quick.exits, index));
            let exit = |index: usize| u64::from_le_bytes(chunk(&exits, index));
            // All four are ASCII, so a borrow into the top bit of an ASCII byte is a hit, and the lowest hit is real.
            let borrows = word.wrapping_sub(exit(0))
                | (word ^ exit(1)).wrapping_sub(ONES)
                | (word ^ exit(2)).wrapping_sub(ONES)
                | (word ^ exit(3)).wrapping_sub(ONES);
            (borrows & !word & (ONES << 7), 8)
        };
        if hits != 0 {
            return at + hits.trailing_zeros() as usize / bits;
        }
        at += step;
    }
    at
}

/// Fewer than eight bytes, as a word.
#[cold]
#[inline(never)]
fn last_word(text: &[u8]) -> u64 {
    text.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte))
}
