//! The sum of each token's kind, start and end, on which all engines must agree.

use std::ops::Range;

/// The kind of an error.
pub const ERROR: u64 = 255;

#[inline(always)]
pub fn add(sum: u64, kind: u64, span: Range<usize>) -> u64 {
    sum.rotate_left(5).wrapping_add(kind ^ (span.start as u64) << 8 ^ (span.end as u64) << 32)
}
