//! What a scanner needs of generated code.

use core::fmt::Debug;
use core::ops::Range;

use super::cursor::Cursor;
use super::tables::{code, Tables};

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

/// Whether a byte of UTF-8 is other than the first of its character.
#[inline]
pub fn continues(byte: u8) -> bool {
    byte & 0xc0 == 0x80
}

/// Room for a value that only some lexers need: `Option<V>` for those, and `()` for the others.
pub trait Slot<V>: Clone + Default {
    const IS_REAL: bool = false;

    #[inline(always)]
    fn new(_: Option<V>) -> Self {
        Self::default()
    }

    #[inline(always)]
    fn get(&self) -> Option<V> {
        None
    }
}

impl<V> Slot<V> for () {}

impl<V: Clone> Slot<V> for Option<V> {
    const IS_REAL: bool = true;

    #[inline(always)]
    fn new(value: Self) -> Self {
        value
    }

    #[inline(always)]
    fn get(&self) -> Self {
        self.clone()
    }
}

/// The modes that `push` has saved. `()` is the stack of a lexer that has none.
pub trait Saved: Clone + Default + PartialEq + Debug {
    fn depth(&self) -> usize {
        0
    }

    fn push(&mut self, _mode: u16) {}

    /// The mode that was saved last, or else the initial one.
    fn pop(&mut self) -> u16 {
        0
    }
}

impl Saved for () {}

/// A lexer's automaton, and the room that scanning with it takes. An array that a lexer has no use for
/// has no elements.
pub trait Machine: Clone {
    /// A bit for each risky state.
    type States: Clone + Debug + AsRef<[u16]> + AsMut<[u16]>;
    /// If a rule can yield an empty token: a bit for each mode that has done so at the cursor.
    type Empties: Clone + Debug + PartialEq + AsMut<[u16]>;
    /// Under `eof-chain`: for each mode whose end-of-input rule has run, one more than the stack's depth then.
    type Endings: Clone + Debug + PartialEq + AsMut<[usize]>;
    type Stack: Saved;
    /// For `reject`, captures and empty tokens: where the match began, if `more` has put text before it.
    type Matched: Slot<usize> + Debug;
    /// For `emit_at`: the span to show in place of the match's.
    type Shown: Slot<Span> + Debug;
    /// What scans ahead for a loop that consumes the lexer.
    type Ahead: Ahead<Self>;

    fn tables(&self) -> Tables<'_>;

    /// Each of those arrays, filled with zeros.
    fn zeros(&self) -> (Self::States, Self::Empties, Self::Endings);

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

    /// Moves the cursor over the next match that is not skipped, and returns its code; or else `UNDECIDED`.
    #[inline(always)]
    fn take(&mut self, _: &mut Self::Batch, _: &M, _: &mut Cursor<M>, _: Window<'_>) -> usize {
        code::UNDECIDED
    }
}

impl<M: Machine> Ahead<M> for () {
    type Batch = ();

    fn new(_: usize) {}
}
