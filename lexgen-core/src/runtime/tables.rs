//! How the tables are read. Generated code builds these from constants, so each test of a width or
//! a layout folds away.

/// What a scan can find. Each number from [`code::FIRST_ACTION`] on is one of the lexer's actions.
pub mod code {
    /// In a table, no match. From a scan, the end of input.
    pub const NONE: usize = 0;
    pub const SKIP: usize = 1;
    /// The fused table could not decide this token.
    pub const LOST: usize = 2;
    pub const UNMATCHED: usize = 3;
    /// The lexer itself holds the next item.
    pub const HELD: usize = 4;
    /// A stream needs more input.
    pub const STARVED: usize = 5;
    /// A stream's token is past the limit.
    pub const OVERSIZE: usize = 6;
    pub const FIRST_ACTION: usize = 7;
}

/// Where the token ends within a match. The second number of a cut is its argument.
pub mod cut {
    /// All but so many bytes.
    pub const DROP: usize = 0;
    /// So many bytes.
    pub const KEEP: usize = 1;
    /// Where a search by this pair of automata says.
    pub const SEARCH: usize = 2;
}

/// Keeps a table's numbers from lying across cache lines.
#[repr(align(16))]
pub struct Aligned<T>(pub T);

/// Little-endian numbers of `width` bytes. A byte string compiles much faster than a list does.
#[derive(Clone, Copy)]
pub struct Ints<'t> {
    pub bytes: &'t [u8],
    pub width: usize,
}

impl Ints<'_> {
    #[inline(always)]
    pub fn get(&self, index: usize) -> usize {
        match self.width {
            1 => self.bytes[index] as usize,
            2 => u16::from_le_bytes(self.bytes.as_chunks().0[index]) as usize,
            _ => u32::from_le_bytes(self.bytes.as_chunks().0[index]) as usize,
        }
    }
}

/// Rows stored as their differences from a few shared ones, interleaved as in flex.
#[derive(Clone, Copy)]
pub struct Packed<'t> {
    /// For each state, the shared row to fall back on, and its first slot.
    pub shared: Ints<'t>,
    pub bases: Ints<'t>,
    /// For each slot, the state that it belongs to, and its value.
    pub owners: Ints<'t>,
    pub values: Ints<'t>,
}

/// A DFA. State 0 is dead.
#[derive(Clone, Copy)]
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

/// All that a scanner needs to know about a lexer.
#[derive(Clone, Copy)]
pub struct Tables<'t> {
    pub rows: Rows<'t>,
    /// For each mode: the start state at the start of input, after a line feed, and elsewhere.
    pub starts: Ints<'t>,
    /// For the first few modes, two numbers for each byte that starts a token: the code if the byte
    /// is the whole token, and the state after it.
    pub firsts: Ints<'t>,
    /// Whether those three ever differ.
    pub anchored: bool,
    /// For each mode, the code of its end-of-input rule. It is empty if no mode has one.
    pub eofs: Ints<'t>,
    /// The first state that loops to itself. All the later ones do.
    pub looping: usize,
    /// The first looping state that few bytes leave, and for each from there on, four words
    /// that repeat one byte each: a bound that most of those bytes are below, and the other three.
    pub wide: usize,
    pub exits: &'t [u8],
    /// The first state in which a scan can fail after any distance, and how many there are.
    pub risky: usize,
    pub risky_count: usize,
    /// The first code that is not an action but an entry of `matches`.
    pub indirect: usize,
    /// For each: its action, 1 if it ended a byte ago, and the two numbers of its cut.
    pub matches: Ints<'t>,
    /// Whether an unmatched byte-order mark is passed over.
    pub passes_bom: bool,
}
