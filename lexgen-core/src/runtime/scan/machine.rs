//! What a scanner needs of generated code.

use core::fmt::Debug;
use core::ops::Range;

use super::room::{Endings, Saved, Set, Slot};
use super::tables::Tables;

/// A range of the input, in bytes.
pub type Span = Range<usize>;

/// The part of the input that is at hand.
#[derive(Clone, Copy, Debug)]
pub struct Window<'a> {
    pub bytes: &'a [u8],
    /// The offset of `bytes` in the input.
    pub base: usize,
    /// Whether `bytes` is UTF-8.
    pub text: bool,
    /// Whether the input ends where `bytes` does.
    pub complete: bool,
}

impl Window<'_> {
    /// The offset at which it ends.
    #[inline(always)]
    pub fn end(&self) -> usize {
        self.base + self.bytes.len()
    }
}

/// Whether a byte of UTF-8 is other than the first of its character.
#[inline]
pub fn continues(byte: u8) -> bool {
    byte & 0xc0 == 0x80
}

/// A lexer's automaton, and the room that scanning with it takes.
pub trait Machine: Clone {
    /// For risky states.
    type States: Set;
    /// If a rule can yield an empty token: for the modes that have done so at the cursor.
    type Empties: Set;
    type Endings: Endings;
    type Stack: Saved;
    /// For `reject`, captures and empty tokens: where the match began, if `more` has put text before it.
    type Matched: Slot<usize> + Clone + Debug;
    /// For `emit_at`: the span to show in place of the match's.
    type Shown: Slot<Span> + Clone + Debug;
    /// What scans ahead for a loop that consumes the lexer.
    type Ahead: Ahead<Self>;

    fn tables(&self) -> Tables<'_>;

    /// Whether the rules for the end of input run one after another, as under `eof-chain`.
    fn chains_endings(&self) -> bool {
        Self::Endings::IS_REAL
    }

    /// Which of a mode's start states is for a token after `text`, which is not empty.
    #[inline(always)]
    fn before(&self, text: &[u8]) -> usize {
        2 - text.ends_with(b"\n") as usize
    }

    /// The length of the token in `text[..length]`, for a cut that has to search.
    fn split(&self, _pair: usize, _text: &[u8], length: usize) -> usize {
        length
    }

    /// The best match of a state with this code whose look-ahead holds at `at`. It may be `STARVED`.
    #[inline(always)]
    fn admit(&self, code: usize, _window: &Window<'_>, _at: usize) -> usize {
        code
    }

    /// Under `simd`: a bit for each of the bytes that is in one of the ranges.
    #[inline(always)]
    fn sift(&self, _bytes: &[u8; 16], _ranges: &[u8]) -> u32 {
        0
    }

    /// Hears how many bytes were stepped over or counted, so that tests can tell how the work grows.
    #[inline(always)]
    fn tally(&self, _bytes: usize) {}
}

/// What finds matches ahead of the cursor. `()` finds none.
pub trait Ahead<M: Machine> {
    /// The matches that are at hand, few enough to stay in registers. The default is none, and is what
    /// it must be set to whenever anything else has moved the cursor.
    type Batch: Default;

    /// One for a cursor at `offset`.
    fn new(offset: usize) -> Self;

    /// The code and the span of the first match of a batch, and the batch without it.
    #[inline(always)]
    fn split(&self, _: &Self::Batch) -> Option<(usize, Span, Self::Batch)> {
        None
    }

    /// The code and the span of the next match after `offset` that is not skipped. If that is `UNDECIDED`,
    /// all that is known is where it starts. A new batch is made only `from_rest`, in the initial mode.
    #[inline(always)]
    fn take(
        &mut self,
        _: &mut Self::Batch,
        _: &M,
        _: &[u8],
        _offset: usize,
        _from_rest: bool,
    ) -> Option<(usize, Span)> {
        None
    }
}

impl<M: Machine> Ahead<M> for () {
    type Batch = ();

    fn new(_: usize) {}
}
