//! One sort for all the lists that are sorted seldom.
//!
//! The standard library's is compiled anew for each type and key, which adds up in a user's first build.

use std::cmp::Ordering;

/// A stable sort.
pub fn by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    let mut keys: Vec<K> = Vec::with_capacity(items.len());
    for item in &*items {
        keys.push(key(item));
    }
    for (a, b) in swaps(keys.len(), &|a, b| keys[a].cmp(&keys[b])) {
        items.swap(a, b);
    }
}

/// The swaps that sort `count` items, given how those at two indexes compare.
fn swaps(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<(usize, usize)> {
    let mut sources: Vec<usize> = (0..count).collect();
    sources.sort_by(|&a, &b| compare(a, b));
    let mut swaps = Vec::new();
    for first in 0..count {
        // Each swap settles one place on the cycle through `first`.
        let mut place = first;
        while sources[place] != first {
            let source = std::mem::replace(&mut sources[place], place);
            swaps.push((place, source));
            place = source;
        }
        sources[place] = place;
    }
    swaps
}

#[cfg(test)]
mod tests {
    #[test]
    fn agrees_with_the_standard_sort() {
        for count in 0..200 {
            let mut ours =
                Vec::from_iter((0..count).map(|index| (index * index * 31 % (count / 2 + 1), index)));
            let mut theirs = ours.clone();
            super::by_key(&mut ours, |item| item.0);
            theirs.sort_by_key(|item| item.0);
            assert_eq!(ours, theirs);
        }
    }
}
