//! A list of pieces of text in a balanced tree, so that an edit costs the same however long the text is.
//!
//! No piece knows its offset, which is the sum of the lengths before it. Two trees are joined with a root
//! drawn by their sizes (Martínez and Roura), which keeps the depth logarithmic with no rotations.

extern crate alloc;

use alloc::boxed::Box;

/// What is known of some pieces in a row.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sum {
    pub pieces: u32,
    pub bytes: u32,
    pub tokens: u32,
    /// How far from their start their scans have looked.
    pub sight: u32,
    /// How many of them depend on where in the text they are.
    pub placed: u32,
}

impl Sum {
    fn then(self, next: Sum) -> Sum {
        Sum {
            pieces: self.pieces + next.pieces,
            bytes: self.bytes + next.bytes,
            tokens: self.tokens + next.tokens,
            sight: self.sight.max(if next.pieces == 0 { 0 } else { self.bytes.saturating_add(next.sight) }),
            placed: self.placed + next.placed,
        }
    }
}

pub trait Measured {
    fn sum(&self) -> Sum;
}

#[derive(Clone, Debug)]
pub struct Rope<P>(Option<Box<Node<P>>>);

#[derive(Clone, Debug)]
struct Node<P> {
    left: Rope<P>,
    piece: P,
    right: Rope<P>,
    sum: Sum,
}

impl<P: Measured> Rope<P> {
    /// The tree of the next `count` pieces.
    pub fn new(pieces: &mut impl Iterator<Item = P>, count: usize) -> Self {
        let Some(rest) = count.checked_sub(1) else { return Rope(None) };
        let left = Self::new(pieces, rest / 2);
        let Some(piece) = pieces.next() else { return left };
        Self::summed(Box::new(Node {
            left,
            piece,
            right: Self::new(pieces, rest - rest / 2),
            sum: Sum::default(),
        }))
    }

    fn summed(mut node: Box<Node<P>>) -> Self {
        node.sum = node.left.sum().then(node.piece.sum()).then(node.right.sum());
        Rope(Some(node))
    }

    pub fn sum(&self) -> Sum {
        self.0.as_ref().map_or(Sum::default(), |node| node.sum)
    }

    /// The first piece that `is_enough` holds for, together with all before it; and the sum of those before.
    pub fn find(&self, is_enough: impl Fn(&Sum) -> bool) -> Option<(Sum, &P)> {
        let (mut node, mut before) = (self.0.as_ref()?, Sum::default());
        loop {
            let left = before.then(node.left.sum());
            if node.left.0.is_some() && is_enough(&left) {
                node = node.left.0.as_ref()?;
                continue;
            }
            before = left.then(node.piece.sum());
            if is_enough(&before) {
                return Some((left, &node.piece));
            }
            node = node.right.0.as_ref()?;
        }
    }

    /// Puts `new` in place of the pieces from `start` up to `end`. `seed` is the state of the dice.
    pub fn splice(&mut self, start: u32, end: u32, new: Self, seed: &mut u32) {
        let (head, after) = Rope(self.0.take()).split(end);
        *self = head.split(start).0.join(new, seed).join(after, seed);
    }

    /// The piece with this number, to be replaced by `change`.
    pub fn update(&mut self, number: u32, change: impl FnOnce(&mut P)) {
        let Some(mut node) = self.0.take() else { return };
        match number.checked_sub(node.left.sum().pieces) {
            None => node.left.update(number, change),
            Some(0) => change(&mut node.piece),
            Some(more) => node.right.update(more - 1, change),
        }
        *self = Self::summed(node);
    }

    fn split(self, count: u32) -> (Self, Self) {
        let Some(mut node) = self.0 else { return (Rope(None), Rope(None)) };
        let other;
        match count.checked_sub(node.left.sum().pieces + 1) {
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
            (left, right) => return Rope(left.or(right)),
        };
        // A linear congruential generator, with the constants of Numerical Recipes. Its top bits are the good ones.
        *seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        if (*seed as u64 * (left.sum.pieces + right.sum.pieces) as u64) >> 32 < left.sum.pieces as u64 {
            left.right = left.right.join(Rope(Some(right)), seed);
            Self::summed(left)
        } else {
            right.left = Rope(Some(left)).join(right.left, seed);
            Self::summed(right)
        }
    }
}
