//! How the tables are read. Generated code builds these from constants, so each test of a width or
//! a layout folds away.

/// What a scan can find. Each number from [`code::FIRST_ACTION`] on is one of the lexer's actions.
pub mod code {
    /// In a table, no match. From a scan, the end of input.
    pub const NONE: usize = 0;
    pub const SKIP: usize = 1;
    /// A fast path cannot tell, and leaves this match to a slower one.
    pub const UNDECIDED: usize = 2;
    pub const UNMATCHED: usize = 3;
    /// The lexer itself holds the next item.
    pub const HELD: usize = 4;
    /// Input that is not at hand could change the match.
    pub const STARVED: usize = 5;
    /// A stream's token is past the limit.
    pub const OVERSIZE: usize = 6;
    pub const FIRST_ACTION: usize = 7;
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

/// What a byte is to the routes of one mode, a bit for each.
pub mod role {
    /// A run of these is skipped.
    pub const BLANK: u8 = 1;
    /// It may join the blanks before it, or what it starts depends on the text before it.
    pub const TIED: u8 = 2;
    /// It starts a word, or goes on with one.
    pub const INITIAL: u8 = 4;
    pub const LETTER: u8 = 8;
    /// It is no letter, and yet a name may go on with it, as one does with a byte outside ASCII.
    pub const SUFFIX: u8 = 16;
    /// It is a token by itself; unless it is also `OPEN`, and the next byte is a `SECOND`.
    pub const SINGLE: u8 = 32;
    pub const SECOND: u8 = 64;
    pub const OPEN: u8 = SECOND << 1;
    /// On a byte that is no single: it starts a stretch.
    pub const OPENER: u8 = OPEN;
}

/// The bytes of one range for `Machine::sift`: two vectors.
pub const RANGE: usize = 32;
/// The most stretches in a lexer. Each is tested for in turn, so that its exits are constants.
pub const STRETCHES: usize = 4;
/// In place of a stretch's closing byte: it has none; or it is a run of digits, in the state that it names.
pub const ANY_EXIT: usize = 256;
pub const DIGITS: usize = 257;

/// Keeps a table's numbers from lying across cache lines.
#[derive(Debug)]
#[repr(align(16))]
pub struct Aligned<T>(pub T);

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

impl Ints<'_> {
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

/// Rows stored as their differences from a few shared ones, interleaved as in flex.
#[derive(Clone, Copy, Debug)]
pub struct Packed<'t> {
    /// For each state, the shared row to fall back on, and its first slot.
    pub shared: Ints<'t>,
    pub bases: Ints<'t>,
    /// For each slot, the state that it belongs to, and its value.
    pub owners: Ints<'t>,
    pub values: Ints<'t>,
}

/// A DFA. State 0 is dead.
#[derive(Clone, Copy, Debug)]
pub struct Rows<'t> {
    pub classes: &'t [u8; 256],
    pub cells: Ints<'t>,
    /// Row `n` starts at cell `n * unit`. A small unit costs nothing in an address.
    pub unit: usize,
    /// The distance between the numbers of two neighbouring states.
    pub spacing: usize,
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
            None => self.cells.get(state * self.unit + column),
            Some(packed) => {
                let slot = packed.bases.get(state) + column;
                if packed.owners.get(slot) == state {
                    packed.values.get(slot)
                } else {
                    self.cells.get(packed.shared.get(state) * self.unit + column)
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

/// The words that are not plain names, in a perfect hash. A key is a word's first eight bytes.
#[derive(Clone, Copy, Debug)]
pub struct Keywords<'t> {
    /// The bits that each key gets set, which folds case where the rules do.
    pub fold: u64,
    pub multiplier: u64,
    /// For each bucket, what moves its keys to free slots. It is empty where none has to move.
    pub moves: Ints<'t>,
    /// For each slot, a key and its code. Each mode that has routes has `slots`, a power of two.
    pub keys: &'t [u8],
    pub codes: Ints<'t>,
    pub slots: usize,
}

impl Keywords<'_> {
    /// A key's slot before any move, and its bucket: two runs of bits from the top of a product.
    #[inline(always)]
    pub fn hash(&self, key: u64) -> (usize, usize) {
        let (product, bits) = (key.wrapping_mul(self.multiplier), self.slots.trailing_zeros());
        ((product >> (64 - bits)) as usize, (product >> (64 - 2 * bits)) as usize % self.slots)
    }
}

/// The shortcuts of the first few modes.
#[derive(Clone, Copy, Debug)]
pub struct Routes<'t> {
    /// For each mode and byte: its [`role`]s; the state that it starts with; and the code of a single,
    /// for an initial that of a plain name, or for an opener the number of its stretch.
    pub roles: &'t [u8],
    pub states: Ints<'t>,
    pub codes: Ints<'t>,
    /// Every role that any byte has.
    pub used: u8,
    pub keywords: Keywords<'t>,
    /// Three numbers for each stretch, a token that is all one wide state, as most strings are: the index
    /// of that state's exits, the byte that closes it, and its code. See also `DIGITS`.
    pub stretches: Ints<'t>,
    /// Under `simd`, each mode's blanks and its letters, as ranges for `Machine::sift`.
    pub blanks: &'t [u8],
    pub letters: &'t [u8],
}

/// All that a scanner needs to know about a lexer.
#[derive(Clone, Copy, Debug)]
pub struct Tables<'t> {
    pub rows: Rows<'t>,
    /// For each mode: the start state at the start of input, after a line feed, and elsewhere.
    pub starts: Ints<'t>,
    /// Whether those three ever differ.
    pub anchored: bool,
    pub routes: Routes<'t>,
    /// For each mode, the code of its rule for the end of input, and of that for unmatched text.
    pub eofs: Ints<'t>,
    pub fallbacks: Ints<'t>,
    /// The first state that loops to itself. All the later ones do.
    pub looping: usize,
    /// The first that loops on digits and is not wide. All the later ones up to `wide` do.
    pub numeric: usize,
    /// The first looping state that few bytes leave. For each from there on, `exits` has those bytes:
    /// under `simd` as four ranges, and else as a bound that most are below and the other three.
    pub wide: usize,
    pub exits: &'t [u8],
    pub simd: bool,
    /// The first state in which a scan can fail after any distance, and how many there are.
    pub risky: usize,
    pub risky_count: usize,
    /// The first code that is not an action but a row of `matches`.
    pub indirect: usize,
    pub matches: Ints<'t>,
    /// Whether an unmatched byte-order mark is passed over.
    pub passes_bom: bool,
    /// Whether an error spans the failed attempt rather than one character.
    pub long_errors: bool,
}

impl Tables<'_> {
    /// One [`column`](mod@column) of an indirect code.
    #[inline(always)]
    pub fn about(&self, code: usize, column: usize) -> usize {
        self.matches.get((code - self.indirect) * column::COUNT + column)
    }
}
