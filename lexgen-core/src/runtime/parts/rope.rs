//! A list of pieces of text in a balanced tree, so that an edit costs the same however long the text is.
//!
//! No piece knows its offset, which is the sum of the lengths before it. Two trees are joined with a root
//! drawn by their sizes (Martínez and Roura), which keeps the depth logarithmic with no rotations.

extern crate alloc;

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;

/// What is known of some pieces in a row.
pub trait Sum: Copy + Default {
    fn then(self, next: Self) -> Self;
}

pub trait Measured: Clone {
    type Sum: Sum;

    fn sum(&self) -> Self::Sum;
}

/// A piece, how many are before it, and their sum.
pub(super) struct Place<'a, P: Measured> {
    pub piece: &'a P,
    pub number: usize,
    pub before: P::Sum,
}

#[derive(Clone)]
pub(super) struct Rope<P: Measured> {
    tree: Tree<P>,
    /// The state of the dice.
    seed: u32,
}

#[derive(Clone)]
struct Tree<P: Measured>(Option<Box<Node<P>>>);

#[derive(Clone)]
struct Node<P: Measured> {
    left: Tree<P>,
    piece: P,
    right: Tree<P>,
    /// The sum of the piece; and of the whole tree, the count of pieces and their sum.
    own: P::Sum,
    all: (usize, P::Sum),
}

/// Checks that an edit turns a text of one length into one of the other.
#[track_caller]
pub fn check_edit(range: &Range<usize>, new_len: usize, old_length: usize, length: usize) {
    let fits = range.start <= range.end && range.end <= old_length;
    ::core::assert!(fits, "the edit's range {:?} does not fit the old text of {} bytes", range, old_length);
    ::core::assert!(
        length.checked_sub(new_len) == Some(old_length - range.len()),
        "the edit's range {:?} and {} new bytes do not turn a text of {} bytes into one of {}",
        range,
        new_len,
        old_length,
        length
    );
}

impl<P: Measured> Rope<P> {
    pub fn new(pieces: Vec<P>) -> Self {
        Rope { tree: Tree::new(pieces.len(), &mut pieces.into_iter()), seed: 1 }
    }

    pub fn count(&self) -> usize {
        self.tree.all().0
    }

    pub fn sum(&self) -> P::Sum {
        self.tree.all().1
    }

    /// The first piece that `is_enough` holds for, together with all before it.
    pub fn find(&self, is_enough: impl Fn(&P::Sum) -> bool) -> Option<Place<'_, P>> {
        self.search(|_, sum| is_enough(sum))
    }

    /// The pieces with these numbers.
    pub fn places(&self, numbers: Range<usize>) -> impl DoubleEndedIterator<Item = Place<'_, P>> {
        numbers.filter_map(move |number| self.search(|count, _| count > number))
    }

    fn search(&self, is_enough: impl Fn(usize, &P::Sum) -> bool) -> Option<Place<'_, P>> {
        let (mut node, mut count, mut sum) = (self.tree.0.as_ref()?, 0, P::Sum::default());
        loop {
            let (number, before) = (count + node.left.all().0, sum.then(node.left.all().1));
            if let Some(left) = node.left.0.as_ref().filter(|_| is_enough(number, &before)) {
                node = left;
                continue;
            }
            (count, sum) = (number + 1, before.then(node.own));
            if is_enough(count, &sum) {
                return Some(Place { piece: &node.piece, number, before });
            }
            node = node.right.0.as_ref()?;
        }
    }

    /// Puts `pieces` in place of those with these numbers.
    pub fn splice(&mut self, numbers: Range<usize>, pieces: Vec<P>) {
        let (head, after) = Tree(self.tree.0.take()).split(numbers.end);
        self.tree = head
            .split(numbers.start)
            .0
            .join(Rope::new(pieces).tree, &mut self.seed)
            .join(after, &mut self.seed);
    }
}

impl<P: Measured> Tree<P> {
    /// The tree of the next `count` pieces.
    fn new(count: usize, pieces: &mut impl Iterator<Item = P>) -> Self {
        let Some(rest) = count.checked_sub(1) else { return Tree(None) };
        let left = Self::new(rest / 2, pieces);
        let Some(piece) = pieces.next() else { return left };
        let (own, right) = (piece.sum(), Self::new(rest - rest / 2, pieces));
        Self::summed(Box::new(Node { left, piece, right, own, all: Default::default() }))
    }

    fn summed(mut node: Box<Node<P>>) -> Self {
        let (left, right) = (node.left.all(), node.right.all());
        node.all = (left.0 + 1 + right.0, left.1.then(node.own).then(right.1));
        Tree(Some(node))
    }

    fn all(&self) -> (usize, P::Sum) {
        self.0.as_ref().map_or_else(Default::default, |node| node.all)
    }

    fn split(self, count: usize) -> (Self, Self) {
        let Some(mut node) = self.0 else { return (Tree(None), Tree(None)) };
        let other;
        match count.checked_sub(node.left.all().0 + 1) {
            None => {
                (other, node.left) = node.left.split(count);
                (other, Self::summed(node))
            }
            Some(more) => {
                (node.right, other) = node.right.split(more);
                (Self::summed(node), other)
            }
        }
    }

    fn join(self, next: Self, seed: &mut u32) -> Self {
        let (mut left, mut right) = match (self.0, next.0) {
            (Some(left), Some(right)) => (left, right),
            (left, right) => return Tree(left.or(right)),
        };
        // A linear congruential generator, with the constants of Numerical Recipes. Its top bits are the good ones.
        *seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        if (*seed as u64 * (left.all.0 + right.all.0) as u64) >> 32 < left.all.0 as u64 {
            left.right = left.right.join(Tree(Some(right)), seed);
            Self::summed(left)
        } else {
            right.left = Tree(Some(left)).join(right.left, seed);
            Self::summed(right)
        }
    }
}
