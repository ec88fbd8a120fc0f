//! What looks beside a token: look-ahead, look-behind, and trailing context that has to be searched for.

use super::super::scan::{code, column, continues, Ints, Rows, Tables, Window};

/// A kind for each character.
#[derive(Clone, Copy, Debug)]
pub struct CharMap<'t> {
    /// The kind of each byte that is a character by itself: ASCII, or for a class of bytes all.
    pub direct: &'t [u8],
    /// The other characters in runs: the first of each run, and its kind.
    pub firsts: Ints<'t>,
    pub kinds: &'t [u8],
    /// The kind where there is no character, or none that is valid.
    pub none: u8,
}

impl CharMap<'_> {
    /// The kind of the character that `text` starts with.
    #[inline]
    pub fn first(&self, text: &[u8]) -> usize {
        match text.first().and_then(|&byte| self.direct.get(byte as usize)) {
            Some(&kind) => kind as usize,
            None => self.of(text[..text.len().min(4)]
                .utf8_chunks()
                .next()
                .and_then(|chunk| chunk.valid().chars().next())),
        }
    }

    /// The kind of the character that `text` ends with.
    #[inline]
    pub fn last(&self, text: &[u8]) -> usize {
        match text.last().and_then(|&byte| self.direct.get(byte as usize)) {
            Some(&kind) => kind as usize,
            None => {
                let start = (text.len().saturating_sub(4)..text.len()).rfind(|&at| !continues(text[at]));
                self.of(start.and_then(|start| core::str::from_utf8(&text[start..]).ok()?.chars().next_back()))
            }
        }
    }

    fn of(&self, c: Option<char>) -> usize {
        let Some(c) = c else { return self.none as usize };
        let (mut low, mut high) = (0, self.kinds.len());
        while high - low > 1 {
            let middle = (low + high) / 2;
            (low, high) = if self.firsts.get(middle) <= c as usize { (middle, high) } else { (low, middle) };
        }
        self.kinds[low] as usize
    }

    /// Whether more bytes have to come before `text` starts with a character.
    fn wants_more(&self, text: &[u8]) -> bool {
        let is_cut = || {
            core::str::from_utf8(text)
                .is_err_and(|error| error.valid_up_to() == 0 && error.error_len().is_none())
        };
        text.is_empty() || (text.len() < 4 && self.direct.len() < 256 && is_cut())
    }
}

/// The first match of a state with the code `found` whose look-ahead holds at `at`. In the map that `guard`
/// gives for a look-ahead, 1 is the kind before which it holds.
#[inline]
pub fn admit<'t>(
    tables: &Tables<'_>,
    guard: impl Fn(usize) -> CharMap<'t>,
    mut found: usize,
    window: &Window<'_>,
    at: usize,
) -> usize {
    let mut best = None;
    // After a `reject` the later matches count too, so under that option none may be left undecided.
    while found >= tables.indirect && (best.is_none() || (tables.rejects && !window.complete)) {
        let rest =
            window.bytes.get(at - tables.about(found, column::LATE) - window.base..).unwrap_or_default();
        match tables.about(found, column::GUARD).checked_sub(1).map(&guard) {
            Some(map) if !window.complete && map.wants_more(rest) => return code::STARVED,
            Some(map) if map.first(rest) == 0 => {}
            _ => best = best.or(Some(found)),
        }
        found = tables.about(found, column::NEXT);
    }
    best.unwrap_or(found)
}

/// The longest token in `text[..length]` that leaves a match of the context, where both vary in length.
///
/// Two scans take turns at lowering a bound until both accept there: the context's, backwards from
/// the end, and the token's, forwards from the start. One turn of each is usual, and no heap is needed.
pub fn split(rows: &Rows<'_>, starts: &Ints<'_>, pair: usize, text: &[u8], length: usize) -> usize {
    let (mut tail, mut at) = (starts.get(pair * 2 + 1), length);
    let mut bound = length.min(text.len());
    loop {
        while at > bound || (at > 0 && rows.code(tail) == code::NONE) {
            at -= 1;
            tail = rows.step(tail, text, at);
        }
        let mut head = starts.get(pair * 2);
        bound = 0;
        for (index, &byte) in text[..at].iter().enumerate() {
            head = rows.next(head, byte);
            if rows.code(head) != code::NONE {
                bound = index + 1;
            }
        }
        if bound == at {
            return at;
        }
    }
}
