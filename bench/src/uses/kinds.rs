//! The types that the jobs share.

/// What the parser makes of a token.
pub enum Shape<'s> {
    Open,
    Close,
    Text(u8, &'s [u8]),
    Other,
}

/// A node of the parser's tree: its kind, and two numbers.
pub type Node = (u8, u32, u32);
/// The parser's deepest recursion. Pieces of files have brackets that never close.
pub const DEPTH: usize = 100;

pub type Use = fn(&str, &mut Vec<Node>) -> u64;

/// One engine on one rule set.
pub struct Uses {
    pub lex: Use,
    pub parse: Use,
    pub collect: Use,
    pub look_ahead: Use,
    /// The offsets at which tokens start.
    pub starts: fn(&str) -> Vec<usize>,
}
