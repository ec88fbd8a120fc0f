//! A callback that calls everything. What it does depends only on a seed and on what it sees, so any two
//! lexers that agree run it alike, however often.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;
use std::rc::Rc;

/// A token's name and its field, or else an error.
pub type Item = Result<(Rc<str>, u64), ()>;

/// What a callback can do with a lexer.
pub trait Steer: Clone {
    fn script(&self) -> Script;
    fn next(&mut self) -> Option<Item>;
    fn peek(&mut self) -> Option<(Item, Range<usize>)>;
    fn span(&self) -> Range<usize>;
    fn slice(&self) -> &[u8];
    fn position(&self) -> (usize, usize);
    fn modes(&self) -> Vec<usize>;
    fn lookahead(&self, n: usize) -> &[u8];
    fn bump(&mut self, n: usize);
    fn try_bump(&mut self, n: usize) -> bool;
    fn less(&mut self, n: usize);
    fn more(&mut self);
    fn reject(&mut self);
    fn emit(&mut self, value: u64, span: Option<Range<usize>>);
    fn change(&mut self, change: Change);
    fn morph(self) -> Self;
    fn resumed(self) -> Self;
}

#[derive(Clone, Copy, Debug)]
pub enum Change {
    Begin(usize),
    Push(usize),
    Pop,
}

impl Change {
    pub fn numbered(number: usize) -> Change {
        [Change::Begin(number / 4 % 3), Change::Push(number / 4 % 3), Change::Pop, Change::Begin(0)]
            [number % 4]
    }
}

/// The extras.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Script {
    pub seed: u64,
    pub rejects: bool,
    pub morphs: bool,
    /// Whether it scans on from a callback, or else gives spans of its own to what it emits.
    pub nests: bool,
    /// Whether it looks at where in the input it is.
    pub is_placed: bool,
    /// Whether it gives back any part of a token, though the scan may then never get on.
    pub gives_back: bool,
    /// Whether it is the callback for errors too.
    pub takes_errors: bool,
}

pub enum Verdict {
    Token(u64),
    Skip,
    Error,
}

fn mix(sum: u64, seen: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    (sum, seen).hash(&mut hasher);
    hasher.finish()
}

/// A callback that scans on twice would take exponential time on repeated text, were there no offsets at which
/// it does not. From an empty token it would never come back.
fn may_scan_on(lex: &impl Steer) -> bool {
    lex.script().is_placed
        && !lex.slice().is_empty()
        && mix(lex.script().seed, lex.span().end).is_multiple_of(2)
}

/// The token's field is a hash of all that the callback has seen.
pub fn run(lex: &mut impl Steer) -> Verdict {
    let script = lex.script();
    let mut sum = mix(script.seed, (lex.slice(), lex.modes(), lex.lookahead(script.seed as usize % 3)));
    if script.rejects && sum.is_multiple_of(7) {
        lex.reject();
        return Verdict::Skip;
    }
    let mut has_emitted = false;
    for _ in 0..sum / 7 % 4 {
        sum = mix(sum, ());
        let number = (sum >> 32) as usize;
        let n = if number.is_multiple_of(16) { number % 300 } else { number % 5 };
        match sum % 16 {
            0 => lex.bump(lex.lookahead(n).len()),
            1 => sum = mix(sum, lex.try_bump(n)),
            2 => sum = mix(sum, lex.lookahead(n)),
            // The last character alone is given back, so that the scan gets on.
            3 if !has_emitted => {
                let cut = lex
                    .slice()
                    .iter()
                    .rposition(u8::is_ascii_alphabetic)
                    .filter(|&at| at > 0 && lex.slice()[at - 1] == b'$');
                cut.into_iter().for_each(|at| lex.less(at));
            }
            4 | 5 => {
                let span =
                    (!script.nests && number.is_multiple_of(2)).then(|| lex.span().end..lex.span().end);
                lex.emit(sum, span);
                has_emitted = true;
            }
            6 | 7 => lex.change(Change::numbered(number)),
            8 if script.is_placed => sum = mix(sum, lex.position()),
            9 if script.nests && may_scan_on(lex) => sum = mix(sum, lex.peek()),
            10 if script.nests && may_scan_on(lex) => sum = mix(sum, (lex.next(), lex.span())),
            11 if script.morphs && may_scan_on(lex) => {
                let mut other = lex.clone().morph();
                sum = mix(sum, (other.next(), other.span(), other.position()));
            }
            9..=15 if script.gives_back && !has_emitted => {
                let starts = |&at: &usize| lex.slice().get(at).is_none_or(|byte| byte & 0xc0 != 0x80);
                lex.less((0..=(n % 2).min(lex.slice().len())).rfind(starts).unwrap_or(0));
            }
            _ => sum = mix(sum, lex.slice()),
        }
    }
    match sum % 8 {
        0 => Verdict::Skip,
        1 => Verdict::Error,
        2 if !has_emitted => {
            lex.more();
            Verdict::Skip
        }
        _ => Verdict::Token(sum),
    }
}
