//! Sets of symbols, each of which is a character, a byte, or the end of input; and how they are written.

use regex_syntax::hir::ClassUnicode;

use crate::pattern::behind::Behind;

/// The end of input.
pub const END: u32 = 0x11_0000;
/// The numbers that are no character. No set has them.
pub const SURROGATES: (u32, u32) = (0xd800, 0xdfff);

/// Inclusive ranges in order, no two of which touch.
pub type Set = Vec<(u32, u32)>;

/// Every symbol but the end of input.
pub fn everything(bytes: bool) -> Set {
    if bytes {
        vec![(0, 0xff)]
    } else {
        vec![(0, SURROGATES.0 - 1), (SURROGATES.1 + 1, END - 1)]
    }
}

pub fn union(ranges: impl IntoIterator<Item = (u32, u32)>) -> Set {
    let (mut all, mut set): (Set, Set) = (ranges.into_iter().collect(), Vec::new());
    all.sort_unstable();
    for (low, high) in all {
        match set.last_mut() {
            Some(last) if low <= last.1 + 1 && low != END => last.1 = last.1.max(high),
            _ => set.push((low, high)),
        }
    }
    set.dedup();
    set
}

pub fn minus(set: &[(u32, u32)], other: &[(u32, u32)]) -> Set {
    let mut rest = Vec::new();
    for &(mut low, high) in set {
        let first = other.partition_point(|hole| hole.1 < low);
        for &(from, to) in other[first..].iter().take_while(|hole| hole.0 <= high) {
            rest.extend((low < from).then(|| (low, from - 1)));
            low = to + 1;
        }
        rest.extend((low <= high).then_some((low, high)));
    }
    rest
}

pub fn contains(set: &[(u32, u32)], symbol: u32) -> bool {
    set.get(set.partition_point(|range| range.1 < symbol)).is_some_and(|range| range.0 <= symbol)
}

pub fn size(set: &[(u32, u32)]) -> u32 {
    set.iter().map(|range| range.1 - range.0 + 1).sum()
}

pub fn of_class(class: &ClassUnicode) -> Set {
    minus(&union(class.iter().map(|range| (range.start().into(), range.end().into()))), &[SURROGATES])
}

/// Each of one mode's `starts` for the kinds of `behind` that is not the `usual` one, after the set that leads to it.
pub fn after(behind: &Behind, starts: &[u32], usual: u32) -> Vec<(Set, u32)> {
    let set = |start: u32| {
        union(
            behind.kinds.iter().zip(starts).filter(|each| *each.1 == start).flat_map(|each| of_class(each.0)),
        )
    };
    let mut all: Vec<(Set, u32)> =
        starts.iter().filter(|&&start| start != usual).map(|&start| (set(start), start)).collect();
    all.sort();
    all.dedup();
    all
}

/// A set of characters; or of bytes, after the word `byte`.
pub fn in_units(set: &[(u32, u32)], raw: bool) -> String {
    let is_raw = raw && set.last().is_some_and(|range| range.1 > 0x7f);
    format!("{}{}", if is_raw { "byte " } else { "" }, text(set, is_raw))
}

/// A symbol's bytes.
pub fn encode(symbol: u32, bytes: bool) -> Vec<u8> {
    match char::from_u32(symbol) {
        Some(_) if bytes => vec![symbol as u8],
        c => c.map_or(Vec::new(), |c| c.to_string().into_bytes()),
    }
}

/// The member that reads best in an example, among those with the fewest bytes; and its rank in that order.
pub fn example(set: &[(u32, u32)]) -> (usize, u32) {
    const LIKED: [(u8, u8); 8] = [
        (b'a', b'z'),
        (b'0', b'9'),
        (b'A', b'Z'),
        (b'!', b'~'),
        (b' ', b' '),
        (b'\n', b'\n'),
        (b'\t', b'\t'),
        (b'\r', b'\r'),
    ];
    let liked = LIKED.iter().map(|&(low, high)| (u32::from(low), u32::from(high))).chain([
        (0, 0x7f),
        (0xa1, 0x7ff),
        (0x80, END),
    ]);
    let within = |(low, high): (u32, u32)| {
        set.iter().find(|range| range.1 >= low && range.0 <= high).map(|range| range.0.max(low))
    };
    liked.enumerate().find_map(|(rank, range)| Some((rank, within(range)?))).unwrap_or((usize::MAX, END))
}

/// Writes a symbol, with a backslash before any of `special`. Which letters stand as they are does not
/// depend on the version of Unicode.
pub fn push(text: &mut String, symbol: u32, bytes: bool, special: &str) {
    match char::from_u32(symbol) {
        Some(c @ ('\n' | '\r' | '\t')) => text.extend(c.escape_default()),
        Some(c) if c == '\\' || special.contains(c) => text.extend(['\\', c]),
        Some(c @ ' '..='~') => text.push(c),
        _ if bytes || symbol < 0x80 => text.push_str(&format!("\\x{symbol:02x}")),
        Some(c @ ('À'..='ɏ' | 'Α'..='Ρ' | 'Σ'..='ω' | 'Ѐ'..='џ' | '一'..='龥')) => text.push(c),
        _ => text.push_str(&format!("\\u{{{symbol:x}}}")),
    }
}

/// A set in brackets, negated if it has the last character or byte; then `|end` if it has the end of input.
pub fn text(set: &[(u32, u32)], bytes: bool) -> String {
    let (all, members) = (everything(bytes), minus(set, &[(END, END)]));
    let is_negated = contains(&members, all[all.len() - 1].1);
    let mut text = String::from(if is_negated { "[^" } else { "[" });
    for (low, high) in if is_negated { minus(&all, &members) } else { members.clone() } {
        push(&mut text, low, bytes, "[]^-");
        text.extend((high > low + 1).then_some('-'));
        if high > low {
            push(&mut text, high, bytes, "[]^-");
        }
    }
    match (members.is_empty(), contains(set, END)) {
        (true, true) => "end".to_owned(),
        (_, has_end) => text + if has_end { "]|end" } else { "]" },
    }
}

/// Splits the symbols into the fewest classes on which each of `functions` is constant. A function is its
/// value from each of some symbols on. The classes are in order, and the last is the end of input.
pub fn partition(functions: &[Vec<(u32, u32)>], bytes: bool) -> Vec<Set> {
    let all = everything(bytes);
    let mut cuts: Vec<u32> = functions
        .iter()
        .flatten()
        .map(|step| step.0)
        .chain(all.iter().flat_map(|range| [range.0, range.1 + 1]))
        .collect();
    cuts.sort_unstable();
    cuts.dedup();
    let atoms: Set =
        cuts.windows(2).map(|pair| (pair[0], pair[1] - 1)).filter(|atom| contains(&all, atom.0)).collect();
    let mut classes = vec![0; atoms.len()];
    for steps in functions {
        let (mut numbers, mut passed) = (std::collections::HashMap::new(), 0);
        for (atom, class) in atoms.iter().zip(&mut classes) {
            passed += steps[passed..].iter().take_while(|step| step.0 <= atom.0).count();
            let count = numbers.len();
            *class = *numbers.entry((*class, steps[..passed].last().map(|step| step.1))).or_insert(count);
        }
    }
    let mut sets = vec![Vec::new(); classes.iter().max().map_or(0, |last| last + 1)];
    atoms.iter().zip(classes).for_each(|(&atom, class)| sets[class].push(atom));
    sets.into_iter().map(union).chain([vec![(END, END)]]).collect()
}

/// The function that is 1 in a set and 0 outside it.
pub fn membership(set: &[(u32, u32)]) -> Vec<(u32, u32)> {
    [(0, 0)].into_iter().chain(set.iter().flat_map(|range| [(range.0, 1), (range.1 + 1, 0)])).collect()
}
