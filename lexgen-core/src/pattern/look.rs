//! Assertions about the bytes on either side of a position.

/// What lies on one side of a position, as far as an assertion can tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Neighbour {
    /// The start or the end of the input.
    Edge,
    LineFeed,
    Other,
    Return,
    Word,
}

impl Neighbour {
    pub const ALL: [Neighbour; 5] =
        [Neighbour::Edge, Neighbour::LineFeed, Neighbour::Other, Neighbour::Return, Neighbour::Word];

    pub fn of(byte: Option<u8>) -> Neighbour {
        match byte {
            None => Neighbour::Edge,
            Some(b'\n') => Neighbour::LineFeed,
            Some(b'\r') => Neighbour::Return,
            Some(b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z' | b'_') => Neighbour::Word,
            Some(_) => Neighbour::Other,
        }
    }
}

/// An assertion: the pairs of neighbours that it holds between, as a 5 by 5 bit matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Look(pub u32);

impl Look {
    pub fn new(holds: impl Fn(Neighbour, Neighbour) -> bool) -> Look {
        let pairs = Neighbour::ALL.iter().flat_map(|&before| Neighbour::ALL.map(|after| (before, after)));
        Look(pairs.enumerate().map(|(bit, (before, after))| u32::from(holds(before, after)) << bit).sum())
    }

    /// The `^` of a spec file.
    pub fn line_start() -> Look {
        Look::new(|before, _| matches!(before, Neighbour::Edge | Neighbour::LineFeed))
    }

    fn row(self, before: Neighbour) -> u32 {
        (self.0 >> (before as u32 * 5)) & 0b11111
    }

    /// Whether it holds, or `None` if that depends on a byte not yet seen.
    pub fn holds(self, before: Neighbour, after: Option<Neighbour>) -> Option<bool> {
        match (self.row(before), after) {
            (row, Some(after)) => Some((row >> after as u32) & 1 == 1),
            (0, None) => Some(false),
            (0b11111, None) => Some(true),
            _ => None,
        }
    }

    /// Whether the usual start states know enough about the byte before them to decide this.
    pub fn can_start_a_token(self) -> bool {
        [Neighbour::Return, Neighbour::Word]
            .iter()
            .all(|&before| self.row(before) == self.row(Neighbour::Other))
    }

    /// Whether it looks only behind, as `^` does.
    pub fn is_anchor(self) -> bool {
        Neighbour::ALL.iter().all(|&before| self.holds(before, None).is_some())
    }
}
