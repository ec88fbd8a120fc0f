//! The tokens of a text that is being edited.
//!
//! They are kept in pieces of a few each. A piece has the lexer's state at its start, and knows how far its
//! scans looked. An edit scans again from the first piece that saw the edited text, up to the start of an old
//! piece at which the offset and the state are as they were.

extern crate alloc;

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;
use core::sync::atomic::Ordering::Relaxed;

use super::super::lexer::{Lexer, Lexgen, Pending, Source, Watch};
use super::super::scan::{flag, Cursor, Machine, Slot, Span};
use super::rope::{Measured, Rope, Sum};

/// The tokens at which a piece is full. More would save memory, and cost time in each edit.
const FULL: usize = 32;
/// The longest text, whose offsets and their differences fit 32 bits.
const LONGEST: usize = i32::MAX as usize - 8;

/// The kinds of a token type with `incremental`.
pub trait Kinds: Copy + PartialEq + fmt::Debug + 'static {
    type Source: Source + ?Sized;
    type Extras: Default + Clone + PartialEq + 'static;
    type Machine: Machine;
    type Token<'s>: Lexgen<'s, Source = Self::Source, Extras = Self::Extras, __Machine = Self::Machine>;

    fn of(token: &Self::Token<'_>) -> Self;
}

/// What an edit did to the tokens: those at the old indexes `removed` have become those at the new
/// indexes `inserted`. The later ones have only moved with the text.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Change {
    /// Indexes from before the edit.
    pub removed: Range<usize>,
    /// Indexes from after it.
    pub inserted: Range<usize>,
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
struct Rest<K: Kinds> {
    mode: u16,
    flags: u16,
    stack: <K::Machine as Machine>::Stack,
    extras: K::Extras,
}

#[derive(Clone)]
struct Piece<K: Kinds> {
    state: Rest<K>,
    tokens: Box<[Entry<K>]>,
    bytes: u32,
    sight: u32,
    placed: bool,
}

impl<K: Kinds> Measured for Piece<K> {
    fn sum(&self) -> Sum {
        Sum {
            pieces: 1,
            bytes: self.bytes,
            tokens: self.tokens.len() as u32,
            sight: self.sight,
            placed: self.placed as u32,
        }
    }
}

impl<K: Kinds> Piece<K> {
    /// Its tokens, if it starts at `offset`.
    fn items(&self, offset: u32) -> impl DoubleEndedIterator<Item = (Option<K>, Span)> + '_ {
        let place = move |relative: i32| offset.wrapping_add_signed(relative) as usize;
        self.tokens.iter().map(move |entry| (entry.kind, place(entry.start)..place(entry.end)))
    }

    /// Takes in the piece that follows it.
    fn absorb(&mut self, next: Piece<K>) {
        let shift = self.bytes as i32;
        let moved = next.tokens.iter().map(|entry| Entry {
            start: entry.start + shift,
            end: entry.end + shift,
            ..*entry
        });
        self.tokens = self.tokens.iter().copied().chain(moved).collect();
        (self.sight, self.placed) = (self.bytes.saturating_add(next.sight), self.placed || next.placed);
        self.bytes += next.bytes;
    }
}

/// The kinds and the spans of a text's tokens, kept up to date through edits. It does not borrow the text.
#[derive(Clone)]
pub struct Buffer<K: Kinds> {
    rope: Rope<Piece<K>>,
    seed: u32,
}

impl<K: Kinds> Buffer<K> {
    /// Scans all of `text`, with default extras.
    ///
    /// # Panics
    /// If the text has 2 GiB or more.
    pub fn new(text: &K::Source) -> Self {
        Self::__with_extras(text, Default::default())
    }

    #[doc(hidden)]
    pub fn __with_extras(text: &K::Source, extras: K::Extras) -> Self {
        let first = Rest { mode: 0, flags: 0, stack: Default::default(), extras };
        let pieces = scan::<K>(text, 0, first, |_, _, _| false);
        let count = pieces.len();
        Buffer { rope: Rope::new(&mut pieces.into_iter(), count), seed: 1 }
    }

    /// How many tokens there are, errors included.
    pub fn len(&self) -> usize {
        self.rope.sum().tokens as usize
    }

    /// Whether there are no tokens.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The kind and the span of a token. An error has no kind.
    pub fn get(&self, index: usize) -> Option<(Option<K>, Span)> {
        let (before, piece) = self.rope.find(|sum| sum.tokens as usize > index)?;
        piece.items(before.bytes).nth(index - before.tokens as usize)
    }

    /// The kind and the span of each token.
    pub fn iter(&self) -> impl Iterator<Item = (Option<K>, Span)> + '_ {
        self.items(0..self.rope.sum().pieces)
    }

    /// The index of the token that the byte at `offset` is in, unless it is skipped or past the end.
    pub fn index_at(&self, offset: usize) -> Option<usize> {
        let (before, piece) = self.rope.find(|sum| sum.bytes as usize > offset)?;
        piece
            .items(before.bytes)
            .position(|(_, span)| span.contains(&offset))
            .map(|index| before.tokens as usize + index)
    }

    fn items(&self, pieces: Range<u32>) -> impl DoubleEndedIterator<Item = (Option<K>, Span)> + '_ {
        let piece = move |number: u32| self.rope.find(|sum| sum.pieces > number);
        pieces.filter_map(piece).flat_map(|(before, piece)| piece.items(before.bytes))
    }

    /// Follows an edit: `old_range` of the old text has become `new_len` bytes of `new_text`, which is the
    /// whole new text. The buffer then equals a new one of that text.
    ///
    /// # Panics
    /// If the range does not fit the old text, or the lengths do not add up, or the new bytes do not lie
    /// between characters. The buffer is then as it was.
    #[track_caller]
    pub fn edit(&mut self, old_range: Span, new_len: usize, new_text: &K::Source) -> Change {
        let (Span { start, end }, all, length) = (old_range, self.rope.sum(), new_text.raw().len());
        let old_length = all.bytes as usize;
        ::core::assert!(
            start <= end && end <= old_length,
            "the edit's range {:?} does not fit the old text of {} bytes",
            start..end,
            old_length
        );
        ::core::assert!(
            length.checked_sub(new_len) == Some(old_length - (end - start)),
            "the edit's range {:?} and {} new bytes do not turn a text of {} bytes into one of {}",
            start..end,
            new_len,
            old_length,
            length
        );
        let new_end = start + new_len;
        ::core::assert!(
            new_text.can_cut(start) && new_text.can_cut(new_end),
            "the edit's range {:?} does not lie between characters of the new text",
            start..new_end
        );

        // The last piece has seen the end of the text, so there is such a piece.
        let Some((before, first)) = self.rope.find(|sum| sum.sight as usize > start) else {
            ::core::unreachable!()
        };
        let (mut kept, mut next) = (all.pieces, None::<(Sum, &Piece<K>)>);
        let is_in_step = |offset: usize, cursor: &Cursor<K::Machine>, extras: &K::Extras| {
            // The byte before an old piece has to be old too, since `^` looks at it.
            let Some(old) =
                offset.checked_sub(new_end).filter(|&past| past > 0).map(|past| (end + past) as u32)
            else {
                return false;
            };
            if next.is_none_or(|(sum, piece)| old >= sum.bytes + piece.bytes) {
                next = self.rope.find(|sum| sum.bytes > old);
            }
            let Some((sum, Piece { state, .. })) =
                next.filter(|(sum, _)| sum.bytes == old && sum.placed == all.placed)
            else {
                return false;
            };
            let is_same = (state.mode, state.flags, &state.stack, &state.extras)
                == (cursor.mode, cursor.flags & flag::BOM, &cursor.stack, extras);
            kept = if is_same { sum.pieces } else { kept };
            is_same
        };
        let mut pieces = scan::<K>(new_text, before.bytes as usize, first.state.clone(), is_in_step);

        // The new pieces are walked from each end, only for as long as their tokens are the old ones.
        let (mut low, mut high) =
            (before.bytes, before.bytes + pieces.iter().map(|piece| piece.bytes).sum::<u32>());
        let forwards = pieces.iter().flat_map(|piece| {
            low += piece.bytes;
            piece.items(low - piece.bytes)
        });
        let backwards = pieces.iter().rev().flat_map(|piece| {
            high -= piece.bytes;
            piece.items(high).rev()
        });
        let old_end = self.rope.find(|sum| sum.pieces > kept).map_or(all, |(sum, _)| sum).tokens as usize;
        let (first, old) = (before.tokens as usize, || self.items(before.pieces..kept));
        let ends = [old_end, first + pieces.iter().map(|piece| piece.tokens.len()).sum::<usize>()];
        let from =
            first + old().zip(forwards).take_while(|(old, new)| old == new && old.1.end <= start).count();
        let has_moved = |old: &Span, new: &Span| {
            old.start >= end && (old.start + new_end, old.end + new_end) == (new.start + end, new.end + end)
        };
        let later = old().rev().zip(backwards).take(ends[0].min(ends[1]) - from);
        let same = later.take_while(|(old, new)| old.0 == new.0 && has_moved(&old.1, &new.1)).count();

        if pieces.len() == (kept - before.pieces) as usize && pieces.len() < FULL {
            (before.pieces..)
                .zip(pieces)
                .for_each(|(number, piece)| self.rope.update(number, |old| *old = piece));
        } else {
            let count = pieces.len();
            self.rope.splice(before.pieces, kept, Rope::new(&mut pieces.drain(..), count), &mut self.seed);
        }
        Change { removed: from..ends[0] - same, inserted: from..ends[1] - same }
    }
}

/// Scans from `offset` in `state` to the end, or to a place of rest that `is_in_step` accepts.
fn scan<K: Kinds>(
    text: &K::Source,
    mut offset: usize,
    mut state: Rest<K>,
    mut is_in_step: impl FnMut(usize, &Cursor<K::Machine>, &K::Extras) -> bool,
) -> Vec<Piece<K>> {
    ::core::assert!(text.raw().len() <= LONGEST, "a token buffer takes a text of less than 2 GiB");
    let (watch, mut pieces, mut tokens) =
        (Watch::default(), Vec::<Piece<K>>::new(), Vec::with_capacity(2 * FULL));
    let mut lexer = Lexer::<K::Token<'_>>::with_extras(text, state.extras.clone());
    let cursor = Cursor::new(&lexer.scanner.machine, offset, offset, state.flags);
    (lexer.scanner.cursor, lexer.watch) =
        (Cursor { mode: state.mode, stack: state.stack.clone(), ..cursor }, Slot::new(Some(&watch)));
    loop {
        let item = lexer.next();
        if let Some(item) = &item {
            let (Span { start, end }, from) = (lexer.__span(), offset as i32);
            tokens.push(Entry {
                kind: item.as_ref().ok().map(K::of),
                start: start as i32 - from,
                end: end as i32 - from,
            });
        }
        let cursor = &lexer.scanner.cursor;
        let is_at_rest = !cursor.has(flag::CARE & !flag::FAILED & !flag::HELD)
            && lexer.peeked.is_none()
            && lexer.queue.is_empty();
        // A piece that is too small goes into the one before it, so there has to be one.
        let may_end = is_at_rest && cursor.end > offset && (tokens.len() >= FULL / 2 || !pieces.is_empty());
        let is_last = item.is_none() || (may_end && is_in_step(cursor.end, cursor, &lexer.extras));
        if !is_last && (!may_end || tokens.len() < FULL) {
            continue;
        }
        let end = if item.is_none() { text.raw().len() } else { cursor.end };
        watch.see(end + 1);
        let next = Rest {
            mode: cursor.mode,
            flags: cursor.flags & flag::BOM,
            stack: cursor.stack.clone(),
            extras: lexer.extras.clone(),
        };
        let piece = Piece {
            state: core::mem::replace(&mut state, next),
            tokens: Box::from(&tokens[..]),
            bytes: (end - offset) as u32,
            // It counts what earlier pieces saw, since a scan may stop early on what theirs found.
            sight: (watch.seen.load(Relaxed) - offset).min(u32::MAX as usize) as u32,
            placed: watch.placed.load(Relaxed),
        };
        watch.placed.store(false, Relaxed);
        match pieces.last_mut() {
            Some(last) if tokens.len() < FULL / 2 => last.absorb(piece),
            _ => pieces.push(piece),
        }
        if is_last {
            return pieces;
        }
        tokens.clear();
        offset = end;
    }
}

/// Buffers are equal if their tokens are.
impl<K: Kinds> PartialEq for Buffer<K> {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl<K: Kinds> fmt::Debug for Buffer<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}
