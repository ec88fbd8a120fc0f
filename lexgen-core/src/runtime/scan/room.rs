//! Room for what only some lexers have to remember. In the others, each of these takes no bytes.

use core::fmt::Debug;

/// Room for a value: `Option<V>`, or else `()`.
pub trait Slot<V>: Default {
    const IS_REAL: bool = false;

    #[inline(always)]
    fn new(_: Option<V>) -> Self {
        Self::default()
    }

    #[inline(always)]
    fn view(&self) -> Option<&V> {
        None
    }

    #[inline(always)]
    fn remove(&mut self) -> Option<V> {
        None
    }

    #[inline(always)]
    fn get(&self) -> Option<V>
    where
        V: Clone,
    {
        self.view().cloned()
    }
}

impl<V> Slot<V> for () {}

impl<V> Slot<V> for Option<V> {
    const IS_REAL: bool = true;

    #[inline(always)]
    fn new(value: Self) -> Self {
        value
    }

    #[inline(always)]
    fn view(&self) -> Option<&V> {
        self.as_ref()
    }

    #[inline(always)]
    fn remove(&mut self) -> Self {
        self.take()
    }
}

/// A set of small numbers, a bit for each.
pub trait Set: Clone + Debug + PartialEq {
    const EMPTY: Self;

    fn words(&self) -> &[u16];

    /// The word with this index, unless the set has no room for it.
    fn word(&mut self, index: usize) -> Option<&mut u16>;

    fn clear(&mut self);

    /// Adds a number or takes it out, and says whether that changed the set.
    #[inline]
    fn put(&mut self, number: usize, is_in: bool) -> bool {
        let was_in = self.has(number);
        self.word(number / 16).map(|word| *word ^= ((was_in != is_in) as u16) << (number % 16)).is_some()
            && was_in != is_in
    }

    #[inline]
    fn has(&self, number: usize) -> bool {
        self.words().get(number / 16).is_some_and(|word| word >> (number % 16) & 1 == 1)
    }
}

impl<const N: usize> Set for [u16; N] {
    const EMPTY: Self = [0; N];

    #[inline]
    fn words(&self) -> &[u16] {
        self
    }

    #[inline]
    fn word(&mut self, index: usize) -> Option<&mut u16> {
        self.get_mut(index)
    }

    #[inline]
    fn clear(&mut self) {
        self.fill(0);
    }
}

/// Under `eof-chain`, the modes whose rule for the end of input has run.
pub trait Endings: Clone + Debug + PartialEq {
    const IS_REAL: bool = true;
    const NONE: Self;

    /// Whether a mode's rule is to run now. It is once, and again each time that the stack is shallower.
    fn is_due(&mut self, mode: usize, depth: usize) -> bool;
}

/// Those of a lexer with no stack.
impl<const N: usize> Endings for [u16; N] {
    const IS_REAL: bool = N > 0;
    const NONE: Self = [0; N];

    fn is_due(&mut self, mode: usize, _: usize) -> bool {
        self.put(mode, true)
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
