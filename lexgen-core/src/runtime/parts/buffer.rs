//! The tokens of a text that is being edited.
//!
//! An edit scans again from the first piece that saw the edited text, up to the start of an old piece at which
//! the offset and the state are as they were.

extern crate alloc;

use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use super::super::lexer::{Error, Source};
use super::super::scan::{Opening, Span};
use super::rope::{check_edit, Place, Rope};
use super::survey::{survey, Kinds, Piece, Rest};

/// How far before itself a token can look: the bytes of a character.
const BEHIND: usize = 4;

/// What an edit did to the tokens: those at the old indexes `removed` have become those at the new
/// indexes `inserted`. The later ones have only moved with the text.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Change {
    /// Indexes from before the edit.
    pub removed: Range<usize>,
    /// Indexes from after it.
    pub inserted: Range<usize>,
}

/// The kinds and the spans of a text's tokens, kept up to date through edits. It does not borrow the text.
#[derive(Clone)]
pub struct Buffer<K: Kinds> {
    rope: Rope<Piece<K>>,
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
        let first = Rest { mode: 0, opening: Opening::Input, stack: Default::default(), extras };
        Buffer { rope: Rope::new(survey::<K>(text, 0, first, |_| false)) }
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
        let Place { piece, before, .. } = self.rope.find(|sum| sum.tokens as usize > index)?;
        piece.items(before.bytes).nth(index - before.tokens as usize)
    }

    /// The kind, the span and the message of a token that is an error.
    pub fn error(&self, index: usize) -> Option<Error> {
        let (_, span) = self.get(index).filter(|(kind, _)| kind.is_none())?;
        let Place { piece, before, .. } = self.rope.find(|sum| sum.tokens as usize > index)?;
        let earlier = piece.items(0).take(index - before.tokens as usize).filter(|(kind, _)| kind.is_none());
        let (kind, message) = piece.faults[earlier.count()];
        Some(Error::__with(kind, message, span))
    }

    /// The kind and the span of each token.
    pub fn iter(&self) -> impl Iterator<Item = (Option<K>, Span)> + '_ {
        self.items(0..self.rope.count())
    }

    /// The index of the token that the byte at `offset` is in, unless it is skipped or past the end.
    pub fn index_at(&self, offset: usize) -> Option<usize> {
        let Place { piece, before, .. } = self.rope.find(|sum| sum.bytes as usize > offset)?;
        piece
            .items(before.bytes)
            .position(|(_, span)| span.contains(&offset))
            .map(|index| before.tokens as usize + index)
    }

    fn items(&self, pieces: Range<usize>) -> impl DoubleEndedIterator<Item = (Option<K>, Span)> + '_ {
        self.rope.places(pieces).flat_map(|place| place.piece.items(place.before.bytes))
    }

    /// Follows an edit: `old_range` of the old text has become `new_len` bytes of `new_text`, which is the
    /// whole new text. The buffer then equals a new one of that text.
    ///
    /// # Panics
    /// If the range does not fit the old text, or the lengths do not add up, or the new bytes do not lie
    /// between characters. The buffer is then as it was.
    #[track_caller]
    pub fn edit(&mut self, old_range: Span, new_len: usize, new_text: &K::Source) -> Change {
        check_edit(&old_range, new_len, self.rope.sum().bytes as usize, new_text.raw().len());
        let new_range = old_range.start..old_range.start + new_len;
        let is_whole = new_text.can_cut(new_range.start) && new_text.can_cut(new_range.end);
        ::core::assert!(
            is_whole,
            "the edit's range {:?} does not lie between characters of the new text",
            new_range
        );

        // The last piece has seen the end of the text, so there is such a piece.
        let Some(first) = self.rope.find(|sum| sum.sight as usize > old_range.start) else {
            ::core::unreachable!()
        };
        let (pieces, kept) = self.rescan(&first, old_range.end, new_range.end, new_text);
        let (change, replaced) =
            (self.compare(&first, kept, &pieces, &old_range, new_range.end), first.number..kept);
        self.rope.splice(replaced, pieces);
        change
    }

    /// The pieces from `first` on, until one would start where an old one did, in its state. Returns that one's number too.
    fn rescan(
        &self,
        first: &Place<'_, Piece<K>>,
        old_end: usize,
        new_end: usize,
        text: &K::Source,
    ) -> (Vec<Piece<K>>, usize) {
        let (mut kept, mut next) = (self.rope.count(), None::<Place<'_, Piece<K>>>);
        let pieces = survey::<K>(text, first.before.bytes as usize, first.piece.state.clone(), |lexer| {
            let Some(past) = lexer.scanner.cursor.end.checked_sub(new_end).filter(|&past| past >= BEHIND)
            else {
                return false;
            };
            let old = (old_end + past) as u32;
            if next.as_ref().is_none_or(|place| old >= place.before.bytes + place.piece.extent.bytes) {
                next = self.rope.find(|sum| sum.bytes > old);
            }
            let can_move = |place: &&Place<'_, Piece<K>>| {
                place.before.bytes == old && place.before.placed == self.rope.sum().placed
            };
            let same = next.as_ref().filter(can_move).filter(|place| place.piece.state.is_of(lexer));
            same.inspect(|place| kept = place.number).is_some()
        });
        (pieces, kept)
    }

    /// What changes as `pieces` replace those from `first` up to the number `kept`. They are walked from each
    /// end, only for as long as their tokens are the old ones.
    fn compare(
        &self,
        first: &Place<'_, Piece<K>>,
        kept: usize,
        pieces: &[Piece<K>],
        edited: &Span,
        new_end: usize,
    ) -> Change {
        let (mut low, mut high) = (
            first.before.bytes,
            first.before.bytes + pieces.iter().map(|piece| piece.extent.bytes).sum::<u32>(),
        );
        let forwards = pieces.iter().flat_map(|piece| {
            low += piece.extent.bytes;
            piece.items(low - piece.extent.bytes)
        });
        let backwards = pieces.iter().rev().flat_map(|piece| {
            high -= piece.extent.bytes;
            piece.items(high).rev()
        });
        let old_end =
            self.rope.places(kept..kept + 1).next().map_or(self.rope.sum(), |place| place.before).tokens
                as usize;
        let (start, old) = (first.before.tokens as usize, || self.items(first.number..kept));
        let ends = [old_end, start + pieces.iter().map(|piece| piece.extent.tokens as usize).sum::<usize>()];
        let from = start
            + old().zip(forwards).take_while(|(old, new)| old == new && old.1.end <= edited.start).count();
        let has_moved = |old: &Span, new: &Span| {
            old.start >= edited.end
                && (old.start + new_end, old.end + new_end) == (new.start + edited.end, new.end + edited.end)
        };
        let later = old().rev().zip(backwards).take(ends[0].min(ends[1]) - from);
        let same = later.take_while(|(old, new)| old.0 == new.0 && has_moved(&old.1, &new.1)).count();
        Change { removed: from..ends[0] - same, inserted: from..ends[1] - same }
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
