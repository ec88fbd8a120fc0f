//! The quick way to the next token. Its first byte picks a route, each of which was read off the DFA:
//!
//! - blanks are passed before anything else, and are not a token;
//! - a word is passed by its letters alone, and then looked up among the keywords;
//! - a single, which is a token of one byte, has its code in the table of first bytes;
//! - a stretch, such as a string or a number, is passed several bytes at a time;
//! - any other runs the DFA until it dies, and only the last live state is looked at.
//!
//! Whatever needs more than that is `UNDECIDED`, and is scanned again with care.

use super::cursor::Cursor;
use super::machine::{Machine, Window};
use super::tables::{chunk, code, role, Keywords, Tables, ANY_EXIT, DIGITS, RANGE};

/// A word with 1 in each byte.
const ONES: u64 = u64::MAX / 255;

/// The routes of one mode.
struct Map<'a, M> {
    machine: &'a M,
    tables: Tables<'a>,
    mode: usize,
}

impl<'a, M: Machine> Map<'a, M> {
    #[inline(always)]
    fn new(machine: &'a M, mode: u16) -> Self {
        let tables = machine.tables();
        let has_modes = tables.starts.bytes.len() > 3 * tables.starts.width;
        Map { machine, tables, mode: if has_modes { mode as usize } else { 0 } }
    }

    #[inline(always)]
    fn exists(&self) -> bool {
        self.mode < self.tables.routes.roles.len() / 256
    }

    /// The mask lets the compiler drop each route that a lexer does not have.
    #[inline(always)]
    fn roles(&self, byte: u8) -> u8 {
        self.tables.routes.roles[self.mode * 256 + byte as usize] & self.tables.routes.used
    }

    /// Passes the bytes that have `role`, which under `simd` are those in this mode's share of `ranges`.
    #[inline(always)]
    fn pass(&self, role: u8, ranges: &[u8], text: &[u8], mut at: usize) -> usize {
        if self.tables.simd && !ranges.is_empty() {
            let size = ranges.len() / (self.tables.routes.roles.len() / 256);
            at = match pass_vectors(self.machine, &ranges[self.mode * size..][..size], 0xffff, text, at) {
                Ok(stop) => return stop,
                Err(at) => at,
            };
        }
        while at < text.len() && self.roles(text[at]) & role != 0 {
            at += 1;
        }
        at
    }

    /// The end and the code of the token at `start`, if it is this stretch and no more.
    #[inline(always)]
    fn stretch(&self, number: usize, text: &[u8], start: usize) -> Option<(usize, usize)> {
        let stretches = &self.tables.routes.stretches;
        let (index, closer, found) =
            (stretches.get(number * 3), stretches.get(number * 3 + 1), stretches.get(number * 3 + 2));
        if closer == DIGITS {
            let stop = pass_digits(text, start + 1);
            return (self.tables.rows.next(index, *text.get(stop)?) == 0).then_some((stop, found));
        }
        let stop = pass_wide(self.machine, &self.tables, index, text, start + 1);
        let (stop, is_exit) = (stop.unwrap_or_else(|at| at), stop.is_ok());
        let (state, byte) = (self.tables.wide + index * self.tables.rows.spacing, *text.get(stop)?);
        // With nothing after its opener, the token has not come to the wide state.
        if !is_exit || stop == start + 1 {
            None
        } else if closer != ANY_EXIT {
            (byte as usize == closer).then_some((stop + 1, found))
        } else {
            (self.tables.rows.next(state, byte) == 0).then_some((stop, found))
        }
    }
}

/// Moves the cursor over the next token, and returns its code, which may be `SKIP`. No flag of `flag::CARE`
/// may be set. `Err` has the index in the window from which [`follow_table`] is to go on; a caller keeps
/// that out of line, so that these routes have no registers to save.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn follow_routes<M: Machine>(
    machine: &M,
    cursor: &mut Cursor<M>,
    window: Window<'_>,
) -> Result<usize, usize> {
    // The initial mode is the busiest, and gets a copy in which its tables are constants.
    let map = Map::new(machine, cursor.mode);
    if map.mode == 0 {
        follow_map(&Map::new(machine, 0), cursor, window)
    } else {
        follow_map(&map, cursor, window)
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn follow_map<M: Machine>(
    map: &Map<'_, M>,
    cursor: &mut Cursor<M>,
    window: Window<'_>,
) -> Result<usize, usize> {
    let (machine, routes, text) = (map.machine, &map.tables.routes, window.bytes);
    let from = cursor.end - window.base;
    let (mut start, Some(&(mut byte)), true) = (from, text.get(from), map.exists()) else { return Err(from) };
    if map.roles(byte) & role::BLANK != 0 {
        start += 1;
        let Some(&next) = text.get(start) else { return Err(start) };
        byte = next;
        if map.roles(byte) & role::BLANK != 0 {
            start = map.pass(role::BLANK, routes.blanks, text, start + 1);
            let Some(&next) = text.get(start) else { return Err(start) };
            byte = next;
        }
    }
    let (roles, own) = (map.roles(byte), routes.codes.get(map.mode * 256 + byte as usize));
    let (stop, found) = if roles & role::SINGLE != 0 {
        let goes_on = |next: u8| roles >> 1 & next & routes.used & role::SECOND != 0;
        if text.get(start + 1).map_or(goes_on(role::SECOND), |&next| goes_on(map.roles(next))) {
            return Err(start);
        }
        (start + 1, own)
    } else if roles & role::INITIAL != 0 {
        let stop = map.pass(role::LETTER, routes.letters, text, start + 1);
        let found = look_up(&routes.keywords, map.mode, &text[start..], stop - start, own);
        if found == code::UNDECIDED || text.get(stop).is_none_or(|&next| map.roles(next) & role::SUFFIX != 0)
        {
            machine.tally(stop - start);
            return Err(start);
        }
        (stop, found)
    } else if roles & role::OPENER != 0 {
        let count = routes.stretches.bytes.len() / routes.stretches.width / 3;
        let found = match own {
            _ if count == 0 => None,
            3 if count > 3 => map.stretch(3, text, start),
            2 if count > 2 => map.stretch(2, text, start),
            1 if count > 1 => map.stretch(1, text, start),
            _ => map.stretch(0, text, start),
        };
        found.ok_or(start)?
    } else {
        return Err(start);
    };
    machine.tally(stop - from + 1);
    (cursor.start, cursor.end) = (start + window.base, stop + window.base);
    Ok(found)
}

/// Goes on where no route did, from the index after any blanks. If it returns `UNDECIDED`, the cursor has
/// passed only skipped text.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn follow_table<M: Machine>(
    machine: &M,
    cursor: &mut Cursor<M>,
    window: Window<'_>,
    mut start: usize,
) -> usize {
    let (map, text) = (Map::new(machine, cursor.mode), window.bytes);
    let (tables, rows) = (&map.tables, &map.tables.rows);
    machine.tally(start + window.base - cursor.end);
    let Some(&byte) = text.get(start) else {
        if !window.complete || !tables.eofs.bytes.is_empty() {
            return code::UNDECIDED;
        }
        (cursor.start, cursor.end) = (start + window.base, start + window.base);
        return code::NONE;
    };
    let state = if map.exists() && map.roles(byte) & role::TIED == 0 {
        tables.routes.states.get(map.mode * 256 + byte as usize)
    } else {
        start = cursor.end - window.base;
        rows.next(cursor.start_state(tables, &window, cursor.end, map.mode), text[start])
    };
    let (state, stop) = run(machine, tables, text, start, state);
    let found = rows.code(state);
    machine.tally(stop - start + 1);
    let is_over = stop < text.len() || (window.complete && rows.end.is_none());
    if found == code::NONE || found >= tables.indirect || !is_over {
        cursor.end = start + window.base;
        return code::UNDECIDED;
    }
    (cursor.start, cursor.end) = (start + window.base, stop + window.base);
    found
}

/// The code of the word of `length` bytes that starts `text`. It is `name` unless the word is a keyword.
#[cfg_attr(not(debug_assertions), inline(always))]
fn look_up(keywords: &Keywords<'_>, mode: usize, text: &[u8], length: usize, name: usize) -> usize {
    if keywords.keys.is_empty() {
        return name;
    }
    let Some(head) = text.first_chunk() else { return code::UNDECIDED };
    let key = (u64::from_le_bytes(*head) | keywords.fold) & u64::MAX >> (64 - 8 * length.min(8));
    let (mut slot, bucket) = keywords.hash(key);
    slot ^= keywords.moves.get_or_zero(mode * keywords.slots + bucket);
    slot += mode * keywords.slots;
    // A longer word that starts as a keyword does is left to the table.
    let keyword = if length > 8 { code::UNDECIDED } else { keywords.codes.get(slot) };
    // Arithmetic, since a branch on whether a word is a keyword would often be mispredicted.
    let is_keyword = (u64::from_le_bytes(chunk(keywords.keys, slot)) == key) as usize;
    name ^ (name ^ keyword) & is_keyword.wrapping_neg()
}

/// Runs on from the move to `next` on `text[at]`, until the automaton dies or the text ends.
/// Returns the last live state, if that move was to one, and its offset.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn run<M: Machine>(
    machine: &M,
    tables: &Tables<'_>,
    text: &[u8],
    mut at: usize,
    mut next: usize,
) -> (usize, usize) {
    let (rows, mut state) = (&tables.rows, 0);
    loop {
        if next >= tables.looping {
            state = next;
            at += 1;
            if state >= tables.wide && !tables.exits.is_empty() {
                at = pass_wide(machine, tables, (state - tables.wide) / rows.spacing, text, at)
                    .unwrap_or_else(|at| at);
            } else if state >= tables.numeric && tables.numeric < tables.wide {
                at = pass_digits(text, at);
            }
            // In a state that loops, no load waits for the one before it.
            loop {
                if at >= text.len() {
                    return (state, at);
                }
                next = rows.next(state, text[at]);
                if next != state {
                    break;
                }
                at += 1;
            }
        } else if next == 0 {
            return (state, at);
        } else {
            state = next;
            at += 1;
            if at >= text.len() {
                return (state, at);
            }
            next = rows.next(state, text[at]);
        }
    }
}

/// Passes the bytes that stay in the wide state with this index, and maybe fewer. The result is as that of
/// [`pass_vectors`].
#[inline(always)]
fn pass_wide<M: Machine>(
    machine: &M,
    tables: &Tables<'_>,
    index: usize,
    text: &[u8],
    at: usize,
) -> Result<usize, usize> {
    if tables.simd {
        pass_vectors(machine, &tables.exits[index * 4 * RANGE..][..4 * RANGE], 0, text, at)
    } else {
        pass_words(chunk(tables.exits, index), text, at)
    }
}

/// Passes, 16 at a time, the bytes that are in `ranges` if `inside` is all ones, or outside them if it
/// is 0. `Ok` is the offset of the first other byte, and `Err` that at which fewer than 16 are left.
#[inline(always)]
fn pass_vectors<M: Machine>(
    machine: &M,
    ranges: &[u8],
    inside: u32,
    text: &[u8],
    mut at: usize,
) -> Result<usize, usize> {
    while at + 16 <= text.len() {
        let stops = machine.sift(&chunk(&text[at..at + 16], 0), ranges) ^ inside;
        if stops != 0 {
            return Ok(at + stops.trailing_zeros() as usize);
        }
        at += 16;
    }
    Err(at)
}

/// Passes, eight at a time, the bytes that are not below the first of `exits` and not one of the other
/// three. Each of the four is repeated to fill a word.
#[cfg_attr(not(debug_assertions), inline(always))]
fn pass_words(exits: [u8; 32], text: &[u8], mut at: usize) -> Result<usize, usize> {
    let exit = |index: usize| u64::from_le_bytes(chunk(&exits, index));
    while at + 8 <= text.len() {
        let word = u64::from_le_bytes(chunk(&text[at..at + 8], 0));
        // All four are ASCII, so a borrow into the top bit of an ASCII byte is a hit, and the lowest hit is real.
        let borrows = word.wrapping_sub(exit(0))
            | (word ^ exit(1)).wrapping_sub(ONES)
            | (word ^ exit(2)).wrapping_sub(ONES)
            | (word ^ exit(3)).wrapping_sub(ONES);
        let hits = borrows & !word & (ONES << 7);
        if hits != 0 {
            return Ok(at + hits.trailing_zeros() as usize / 8);
        }
        at += 8;
    }
    Err(at)
}

/// Passes digits eight at a time, while eight bytes are left.
#[inline(always)]
fn pass_digits(text: &[u8], mut at: usize) -> usize {
    while at + 8 <= text.len() {
        // Each digit becomes its value. Any other byte has its top bit set, or gets it from the sum.
        let values = u64::from_le_bytes(chunk(&text[at..at + 8], 0)) ^ (ONES * 0x30);
        let others = (values.wrapping_add(ONES * (0x80 - 10)) | values) & (ONES << 7);
        if others != 0 {
            return at + others.trailing_zeros() as usize / 8;
        }
        at += 8;
    }
    at
}
