//! The scan that fills a token buffer: the tokens of a text in pieces of a few each.
//!
//! A piece has the lexer's state at its start, and knows how far its scans looked.

extern crate alloc;

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;
use core::sync::atomic::Ordering::Relaxed;

use super::super::lexer::{ErrorKind, Lexer, Lexgen, Pending, Source, Step, Watch};
use super::super::scan::{code, Machine, Opening, Slot, Span};
use super::rope::{Measured, Sum};

/// The tokens, or else the bytes, at which a piece is full. More would save memory, and cost time in each edit.
const FULL: (usize, usize) = (32, 1024);
/// The longest text, whose offsets and their differences fit 32 bits.
const LONGEST: usize = i32::MAX as usize - 8;

/// The kind of an error, and its message.
pub type Fault = (ErrorKind, Option<&'static str>);

/// The kinds of a token type with `incremental`.
pub trait Kinds: Copy + PartialEq + fmt::Debug + 'static {
    type Source: Source + ?Sized;
    type Extras: Default + Clone + PartialEq + 'static;
    type Machine: Machine;
    type Token<'s>: Lexgen<'s, Source = Self::Source, Extras = Self::Extras, __Machine = Self::Machine>;

    fn of(token: &Self::Token<'_>) -> Self;

    /// What is known of an error, from itself or from the code of its match.
    fn fault<'s>(_: &<Self::Token<'s> as Lexgen<'s>>::Error, _code: usize) -> Option<Fault> {
        None
    }
}

/// A token, with offsets from the start of its piece. `emit_at` can put them before it.
#[derive(Clone, Copy)]
struct Entry<K> {
    kind: Option<K>,
    start: i32,
    end: i32,
}

/// The lexer between two tokens, at a place where nothing is under way.
#[derive(Clone)]
pub(super) struct Rest<K: Kinds> {
    pub mode: u16,
    pub opening: Opening,
    pub stack: <K::Machine as Machine>::Stack,
    pub extras: K::Extras,
}

impl<K: Kinds> Rest<K> {
    pub fn is_of<'s>(&self, Lexer { scanner, extras, .. }: &Lexer<'s, K::Token<'s>>) -> bool {
        (self.mode, self.opening, &self.stack, &self.extras)
            == (scanner.cursor.mode, scanner.opening, &scanner.cursor.stack, extras)
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Extent {
    pub bytes: u32,
    pub tokens: u32,
    /// How far from their start the scans have looked.
    pub sight: u32,
    /// How many of the pieces depend on where in the text they are.
    pub placed: u32,
}

impl Sum for Extent {
    fn then(self, next: Extent) -> Extent {
        Extent {
            bytes: self.bytes + next.bytes,
            tokens: self.tokens + next.tokens,
            sight: self.sight.max(self.bytes.saturating_add(next.sight)),
            placed: self.placed + next.placed,
        }
    }
}

#[derive(Clone)]
pub(super) struct Piece<K: Kinds> {
    pub state: Rest<K>,
    tokens: Box<[Entry<K>]>,
    /// One for each token that has no kind.
    pub faults: Box<[Fault]>,
    pub extent: Extent,
}

impl<K: Kinds> Measured for Piece<K> {
    type Sum = Extent;

    fn sum(&self) -> Extent {
        self.extent
    }
}

impl<K: Kinds> Piece<K> {
    /// Its tokens, if it starts at `offset`.
    pub fn items(&self, offset: u32) -> impl DoubleEndedIterator<Item = (Option<K>, Span)> + '_ {
        let place = move |relative: i32| offset.wrapping_add_signed(relative) as usize;
        self.tokens.iter().map(move |entry| (entry.kind, place(entry.start)..place(entry.end)))
    }

    /// Takes in the piece that follows it.
    fn absorb(&mut self, next: Piece<K>) {
        let shift = self.extent.bytes as i32;
        let moved = next.tokens.iter().map(|entry| Entry {
            start: entry.start + shift,
            end: entry.end + shift,
            ..*entry
        });
        self.tokens = self.tokens.iter().copied().chain(moved).collect();
        self.faults = [&self.faults[..], &next.faults].concat().into();
        self.extent = self.extent.then(next.extent);
    }
}

/// Scans from `offset` in `state` to the end, or to a place of rest that `is_in_step` accepts.
pub(super) fn survey<K: Kinds>(
    text: &K::Source,
    mut offset: usize,
    mut state: Rest<K>,
    mut is_in_step: impl for<'s> FnMut(&Lexer<'s, K::Token<'s>>) -> bool,
) -> Vec<Piece<K>> {
    ::core::assert!(text.raw().len() <= LONGEST, "a token buffer takes a text of less than 2 GiB");
    let (watch, mut pieces, mut faults) = (Watch::default(), Vec::<Piece<K>>::new(), Vec::new());
    let mut tokens = Vec::with_capacity(2 * FULL.0);
    let mut lexer = Lexer::<K::Token<'_>>::with_extras(text, state.extras.clone());
    let cursor = &mut lexer.scanner.cursor;
    (cursor.start, cursor.end, cursor.mode, cursor.stack) = (offset, offset, state.mode, state.stack.clone());
    (lexer.scanner.opening, lexer.watch) = (state.opening, Slot::new(Some(&watch)));
    loop {
        let step = lexer.step();
        if let Step::Item(item) = &step {
            let [start, end] = [lexer.__span().start, lexer.__span().end].map(|at| at as i32 - offset as i32);
            tokens.push(Entry { kind: item.as_ref().ok().map(K::of), start, end });
            faults.extend(item.as_ref().err().map(|error| fault::<K>(error, watch.blamed.load(Relaxed))));
        }
        let has_ended = ::core::matches!(step, Step::End);
        let end = if has_ended { text.raw().len() } else { lexer.scanner.cursor.end };
        let is_at_rest =
            lexer.scanner.cursor.is_at_rest() && lexer.held.view().is_none() && lexer.queue.is_empty();
        // A piece that is too small goes into the one before it, so there has to be one.
        let is_small = tokens.len() < FULL.0 / 2 && end < offset + FULL.1 / 2;
        let may_end = is_at_rest && end > offset && !(is_small && pieces.is_empty());
        let is_last = has_ended || (may_end && is_in_step(&lexer));
        if !is_last && (!may_end || (tokens.len() < FULL.0 && end < offset + FULL.1)) {
            continue;
        }
        watch.see(end + 1);
        let (cursor, opening) = (&lexer.scanner.cursor, lexer.scanner.opening);
        let next =
            Rest { mode: cursor.mode, opening, stack: cursor.stack.clone(), extras: lexer.extras.clone() };
        // The sight counts what earlier pieces saw, since a scan may stop early on what theirs found.
        let sight = (watch.seen.load(Relaxed) - offset).min(u32::MAX as usize) as u32;
        let extent = Extent {
            bytes: (end - offset) as u32,
            tokens: tokens.len() as u32,
            sight,
            placed: watch.placed.load(Relaxed).into(),
        };
        let piece = Piece {
            state: core::mem::replace(&mut state, next),
            tokens: tokens[..].into(),
            faults: faults[..].into(),
            extent,
        };
        match pieces.last_mut() {
            Some(last) if is_small => last.absorb(piece),
            _ => pieces.push(piece),
        }
        if is_last {
            return pieces;
        }
        watch.placed.store(false, Relaxed);
        tokens.clear();
        faults.clear();
        offset = end;
    }
}

fn fault<'s, K: Kinds>(error: &<K::Token<'s> as Lexgen<'s>>::Error, code: usize) -> Fault {
    let kind = if code == code::UNMATCHED { ErrorKind::Unmatched } else { ErrorKind::InvalidValue };
    K::fault(error, code).unwrap_or((kind, None))
}
