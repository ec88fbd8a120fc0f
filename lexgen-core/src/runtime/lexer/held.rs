//! What a lexer holds ahead of its cursor: a peeked item, or emitted ones.

use super::super::scan::{Cursor, Slot, Span};
use super::outcome::{Held, Pending, Step};
use super::source::Extended;
use super::token::{Item, Lexer, Lexgen};

impl<'s, T: Lexgen<'s>> Lexer<'s, T> {
    /// Gives up the peeked item, or else the first emitted one, if there is any.
    #[inline]
    pub(in super::super) fn release(&mut self) -> Step<Item<'s, T>> {
        let (step, after) = match self.held.remove() {
            Some(Held::Scanned(item, after) | Held::Queued(item, after)) => (Step::Item(item), after),
            Some(Held::End(after)) => (Step::End, after),
            other => {
                let (item, span) = self.queue.pop().unzip();
                (self.held, self.scanner.cursor.shown) = (Slot::new(other), Slot::new(span.flatten()));
                return item.map_or(Step::Again, Step::Item);
            }
        };
        self.scanner.cursor = after;
        step
    }

    /// The cursor, with nothing held ahead of it.
    #[inline(always)]
    pub(in super::super) fn steer(&mut self) -> &mut Cursor<T::__Machine> {
        if self.held.view().is_some() {
            self.drop_held();
        }
        &mut self.scanner.cursor
    }

    /// Drops what is held, and what was emitted with it, for a later scan to find again.
    #[cold]
    fn drop_held(&mut self) {
        match self.held.remove() {
            Some(Held::Queued(item, after)) => self.queue.put(item, after.shown.get(), true),
            Some(Held::Paused(..)) => {}
            _ => self.queue = Default::default(),
        }
    }
}

impl<'s, T: Lexgen<'s> + Extended> Lexer<'s, T> {
    /// The next item, without moving on to it. Its callbacks run now, and not again.
    ///
    /// Whatever then moves the cursor or changes the mode drops the item, and acts from where the
    /// lexer stood before the peek. The extras are not rolled back.
    #[inline]
    pub fn peek(&mut self) -> Option<&Result<T, T::Error>> {
        if let None | Some(Held::Paused(..)) = self.held.view() {
            let (mut before, was_queued) = (self.scanner.cursor.clone(), !self.queue.is_empty());
            let item = self.next();
            if item.is_some() {
                self.steer();
            }
            before.alert();
            let after = core::mem::replace(&mut self.scanner.cursor, before);
            self.held = Slot::new(Some(match item {
                Some(item) if was_queued => Held::Queued(item, after),
                Some(item) => Held::Scanned(item, after),
                None => self.held.remove().unwrap_or(Held::End(after)),
            }));
        }
        match self.held.view()? {
            Held::Scanned(item, _) | Held::Queued(item, _) => Some(item),
            _ => None,
        }
    }

    /// Peeks, and gives the span of that item.
    #[inline]
    pub fn peek_span(&mut self) -> Option<Span> {
        self.note_place();
        self.peek()?;
        match self.held.view()? {
            Held::Scanned(_, after) | Held::Queued(_, after) => Some(after.span()),
            _ => None,
        }
    }
}
