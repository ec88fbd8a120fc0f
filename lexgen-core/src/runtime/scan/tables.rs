//! How the tables are read. Generated code builds these from constants, so each test of a width or
//! a layout folds away.

/// What a scan can find. Each number from [`code::FIRST_ACTION`] on is one of the lexer's actions.
pub mod code {
    /// In a table, no match. From a scan, the end of input.
    pub const NONE: usize = 0;
    pub const SKIP: usize = 1;
    /// The quick scan cannot tell, and the careful one has to go on from where it stopped.
    pub const UNDECIDED: usize = 2;
    pub const UNMATCHED: usize = 3;
    /// Input that is not at hand could change the match.
    pub const STARVED: usize = 4;
    /// A stream's token is past the limit.
    pub const OVERSIZE: usize = 5;
    pub const FIRST_ACTION: usize = 6;
    /// From the quick scan, with a state added: as `UNDECIDED`, and it was in that state when it stopped.
    pub const ESCAPED: usize = usize::MAX - 255;
}

/// The columns of [`Tables::matches`].
pub mod column {
    pub const ACTION: usize = 0;
    /// 1 if the match ended a byte ago, in an assertion that needed that byte.
    pub const LATE: usize = 1;
    /// One of [`super::cut`], and its argument.
    pub const CUT: usize = 2;
    pub const ARGUMENT: usize = 3;
    /// The look-ahead that has to hold, from 1; 0 if there is none.
    pub const GUARD: usize = 4;
    /// The rule's rank in a tie, and the code of the next best match in the same state.
    pub const RANK: usize = 5;
    pub const NEXT: usize = 6;
    pub const COUNT: usize = 7;
}

/// Where the token ends within a match.
pub mod cut {
    /// All but so many bytes.
    pub const DROP: usize = 0;
    /// So many bytes.
    pub const KEEP: usize = 1;
    /// Where a search by this pair of automata says.
    pub const SEARCH: usize = 2;
}

/// The cells of [`Quick`] that are neither a state nor a match, counted from [`Quick::special`].
pub mod special {
    /// Only the full automaton can go on.
    pub const ESCAPE: usize = 0;
    /// The same, and the blanks before this byte may be a part of its token.
    pub const TIED: usize = 1;
    /// What this first byte starts depends on the character before it.
    pub const BEHIND: usize = 2;
    /// This first byte is skipped, whatever follows.
    pub const BLANK: usize = 3;
    pub const COUNT: usize = 4;
}

/// The bytes of one range for `Machine::sift`: two vectors.
pub const RANGE: usize = 32;
/// The most bytes in a keyword that is looked up.
pub const LONGEST_KEYWORD: usize = 63;

/// Keeps a table's numbers from lying across cache lines.
#[derive(Debug)]
#[repr(align(16))]
pub struct Aligned<const N: usize>(pub [u8; N]);

/// A table of numbers of `width` bytes, from a count and a number for each run of them.
pub const fn runs<const N: usize>(width: usize, runs: &[(usize, u32)]) -> Aligned<N> {
    let (mut bytes, mut at, mut run, mut end) = ([0; N], 0, 0, 0);
    while at < N {
        if at == end {
            (run, end) = (run + 1, end + runs[run].0 * width);
        }
        bytes[at] = (runs[run - 1].1 >> (at % width * 8)) as u8;
        at += 1;
    }
    Aligned(bytes)
}

/// The `index`th run of `N` bytes.
#[inline(always)]
pub fn chunk<const N: usize>(bytes: &[u8], index: usize) -> [u8; N] {
    ::core::assert!(index < bytes.len() / N);
    let mut copy = [0; N];
    copy.copy_from_slice(&bytes[index * N..][..N]);
    copy
}

/// Little-endian numbers of `width` bytes. A byte string compiles much faster than a list does.
#[derive(Clone, Copy, Debug)]
pub struct Ints<'t> {
    pub bytes: &'t [u8],
    pub width: usize,
}

impl<'t> Ints<'t> {
    pub const NONE: Self = Ints { bytes: &[], width: 1 };

    #[inline(always)]
    pub fn new(bytes: &'t [u8], width: usize) -> Self {
        Ints { bytes, width }
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> usize {
        match self.width {
            1 => self.bytes[index] as usize,
            2 => u16::from_le_bytes(chunk(self.bytes, index)) as usize,
            _ => u32::from_le_bytes(chunk(self.bytes, index)) as usize,
        }
    }

    /// The same for a table that is left empty where all of it would be 0.
    #[inline(always)]
    pub fn get_or_zero(&self, index: usize) -> usize {
        if self.bytes.is_empty() {
            0
        } else {
            self.get(index)
        }
    }
}

/// Rows that share their shapes. A shape, in [`Rows::cells`], is its first column, a count, and for so many
/// columns an index into the state's palette; or 0, for the dead state.
#[derive(Clone, Copy, Debug)]
pub struct Packed<'t> {
    /// For each state, where its shape starts, and where its palette does.
    pub shapes: Ints<'t>,
    pub palettes: Ints<'t>,
    /// The palettes: a code, and then states.
    pub values: Ints<'t>,
}

/// A DFA. State 0 is dead.
#[derive(Clone, Copy, Debug)]
pub struct Rows<'t> {
    pub classes: &'t [u8; 256],
    pub cells: Ints<'t>,
    /// The cells in a row.
    pub columns: usize,
    /// The column of the state's code. The byte classes come before it.
    pub accept: usize,
    /// The column of the move on the end of input, if any state has one.
    pub end: Option<usize>,
    pub packed: Option<Packed<'t>>,
}

impl Rows<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn cell(&self, state: usize, column: usize) -> usize {
        match &self.packed {
            None => self.cells.get(state * self.columns + column),
            Some(packed) if column == self.accept => packed.values.get(packed.palettes.get(state)),
            Some(packed) => {
                let shape = packed.shapes.get(state);
                let place = column.wrapping_sub(self.cells.get(shape));
                match if place < self.cells.get(shape + 1) { self.cells.get(shape + 2 + place) } else { 0 } {
                    0 => 0,
                    index => packed.values.get(packed.palettes.get(state) + index),
                }
            }
        }
    }

    #[inline(always)]
    pub fn next(&self, state: usize, byte: u8) -> usize {
        self.cell(state, self.classes[byte as usize] as usize)
    }

    /// The move on the symbol at `at`: a byte, or the end of input just after the last one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn step(&self, state: usize, text: &[u8], at: usize) -> usize {
        match self.end {
            _ if at < text.len() => self.next(state, text[at]),
            Some(column) if at == text.len() => self.cell(state, column),
            _ => 0,
        }
    }

    #[inline(always)]
    pub fn code(&self, state: usize) -> usize {
        self.cell(state, self.accept)
    }
}

/// The texts that the quick scan takes for a name, and that match another rule, in a perfect hash.
#[derive(Clone, Copy, Debug)]
pub struct Keywords<'t> {
    /// The bits that are set in each eight bytes of a text, which folds case where the rules do.
    pub fold: u64,
    pub multiplier: u64,
    /// For each bucket, what moves its keys to free slots. It is empty where none has to move.
    pub moves: Ints<'t>,
    /// For each slot: the first eight bytes, the last eight if there are more, the tag and the code.
    pub heads: &'t [u8],
    pub tails: &'t [u8],
    pub tags: Ints<'t>,
    pub codes: Ints<'t>,
    /// A power of two.
    pub slots: usize,
    /// After more bytes than this, the quick scan is in the same state as the full automaton.
    pub longest: usize,
}

/// A text as [`Keywords`] has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key {
    pub head: u64,
    pub tail: u64,
    /// The row of [`Quick::firsts`] that the scan began with, and the length.
    pub entry: usize,
    pub length: usize,
}

impl Key {
    #[inline(always)]
    pub fn tag(&self) -> usize {
        self.entry * (LONGEST_KEYWORD + 1) + self.length
    }

    /// Its slot before any move, and its bucket: two runs of bits from the top of a product.
    #[inline(always)]
    pub fn hash(&self, multiplier: u64, slots: usize) -> (usize, usize) {
        let long =
            if self.length > 8 { self.tail.rotate_left(7).wrapping_add(self.length as u64) } else { 0 };
        let mixed = self.head ^ long ^ (self.entry as u64).wrapping_mul(multiplier);
        let (product, bits) = (mixed.wrapping_mul(multiplier), slots.trailing_zeros());
        ((product >> (64 - bits)) as usize, (product >> (64 - 2 * bits)) as usize % slots)
    }
}

/// The busy part of the automaton, with no keywords in it, in rows of a cell for each byte.
///
/// A cell is a number. From 0 on come the states, up to `states`; then matches that end before the byte
/// and may be keywords, up to `special`; then the [`special`] cells and the other matches that end before
/// the byte, up to `after`; and last the matches that end after it.
#[derive(Clone, Copy, Debug)]
pub struct Quick<'t> {
    /// For each of the first few modes, a row for a token's first byte. Where that can be `BEHIND`, one
    /// for each start state follows it.
    pub firsts: &'t [u8],
    pub rows: &'t [u8],
    /// The cell for the end of input: for each state, and then for each row of `firsts`.
    pub ends: &'t [u8],
    /// For each cell, the state of the full automaton that it is, or else the code of its match.
    pub meanings: Ints<'t>,
    pub states: usize,
    pub special: usize,
    pub after: usize,
    /// Whether any cell is `BLANK`, and whether any in `firsts` is `TIED`.
    pub blanks: bool,
    pub ties: bool,
    /// The first state that few bytes leave. For each from there on, `exits` has those bytes: under `simd`
    /// as four ranges, and else as a bound that most are below and the other three.
    pub wide: usize,
    pub exits: &'t [u8],
    pub simd: bool,
    pub keywords: Keywords<'t>,
}

/// All that a scanner needs to know about a lexer.
#[derive(Clone, Copy, Debug)]
pub struct Tables<'t> {
    pub quick: Quick<'t>,
    /// The full automaton.
    pub rows: Rows<'t>,
    /// For each mode, a start state for each of `befores` things that can stand before a token: nothing, a
    /// line feed, any other character, and the kinds that look-behind tells apart. It is 1 if none matters.
    pub starts: Ints<'t>,
    pub befores: usize,
    /// For each mode, the code of its rule for the end of input, and of that for unmatched text.
    pub eofs: Ints<'t>,
    pub fallbacks: Ints<'t>,
    /// The states from 1 up to this one are risky: a scan can fail in them after any distance.
    pub risky: usize,
    /// The first code that is not an action but a row of `matches`.
    pub indirect: usize,
    pub matches: Ints<'t>,
    /// Whether an unmatched byte-order mark is passed over.
    pub passes_bom: bool,
    /// Whether an error spans the failed attempt rather than one character.
    pub long_errors: bool,
    /// Whether an action can ask for the next best match.
    pub rejects: bool,
}

impl Tables<'_> {
    /// One [`column`](mod@column) of an indirect code.
    #[inline(always)]
    pub fn about(&self, code: usize, column: usize) -> usize {
        self.matches.get((code - self.indirect) * column::COUNT + column)
    }
}
