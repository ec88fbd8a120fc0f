//! Bounds on the time and memory that a spec can demand.

/// The largest spec file, in bytes.
pub const SPEC_BYTES: usize = 4 << 20;
/// How deep groups, repeats and definitions may nest. The passes over a pattern recurse.
pub const NESTING: usize = 250;
/// The largest count in `{n,m}`.
pub const REPEAT: u32 = 100_000;
/// The most modes in one lexer.
pub const MODES: usize = 4096;

/// The limits that grow with `max-states`.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// The most DFA states, before minimizing.
    pub states: usize,
    /// How many steps of subset construction each of them may take.
    pub effort: usize,
    /// How this front end spells the option.
    pub option: &'static str,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits::SPEC
    }
}

impl Limits {
    /// The default of `max-states`.
    pub const DEFAULT_STATES: usize = 200_000;
    /// The highest `max-states`. Every index that it bounds then fits 30 bits.
    pub const MOST_STATES: usize = 50_000_000;
    /// The effort of the command line. Unlike macros and build scripts, it is built with optimization.
    pub const COMMAND_EFFORT: usize = 1250;
    /// The defaults for a spec file.
    pub const SPEC: Limits =
        Limits { states: Self::DEFAULT_STATES, effort: 250, option: "%option max-states=N" };

    /// The most characters of pattern, once definitions are pasted in.
    pub fn expansion(self) -> usize {
        self.scale() * 10
    }

    /// The most NFA states.
    pub fn nfa_states(self) -> usize {
        self.scale() * 5
    }

    /// The most steps of subset construction: NFA states visited plus table cells filled.
    pub fn work(self) -> usize {
        self.scale().saturating_mul(self.effort)
    }

    /// Lowering `max-states` lowers no other limit.
    fn scale(self) -> usize {
        self.states.max(Self::DEFAULT_STATES)
    }

    /// The hint that goes with every error about these limits.
    pub fn help(self) -> String {
        format!("simplify the pattern, or raise the limit with `{}` (now {})", self.option, self.states)
    }
}
