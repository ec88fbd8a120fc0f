//! Going on with another token type.

use super::super::scan::{Cursor, Phase, Scanner, Slot};
use super::token::{Lexer, Lexgen};

impl<'s, T: Lexgen<'s>> Lexer<'s, T> {
    /// Goes on from here with another token type, in its initial mode. The extras are converted.
    #[inline]
    pub fn morph<U>(self) -> Lexer<'s, U>
    where
        U: Lexgen<'s, Source = T::Source>,
        T::Extras: Into<U::Extras>,
    {
        self.morph_map_extras(Into::into)
    }

    /// As [`morph`](Self::morph), with new extras.
    #[inline]
    pub fn morph_with_extras<U: Lexgen<'s, Source = T::Source>>(self, extras: U::Extras) -> Lexer<'s, U> {
        self.morph_map_extras(|_| extras)
    }

    /// As [`morph`](Self::morph), with default extras.
    #[inline]
    pub fn morph_default_extras<U>(self) -> Lexer<'s, U>
    where
        U: Lexgen<'s, Source = T::Source>,
        U::Extras: Default,
    {
        self.morph_with_extras(Default::default())
    }

    /// As [`morph`](Self::morph), with the extras that `convert` makes of the old ones.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn morph_map_extras<U, F>(mut self, convert: F) -> Lexer<'s, U>
    where
        U: Lexgen<'s, Source = T::Source>,
        F: FnOnce(T::Extras) -> U::Extras,
    {
        // Whatever the new type has no room for is settled now, at its worst.
        if !U::__Watch::IS_REAL {
            self.note_place();
            self.note_sight(usize::MAX);
        }
        if !U::__Supply::IS_REAL {
            self.read_all();
        }
        let Cursor { mut start, mut end, .. } = self.scanner.cursor;
        if let (Some(supply), false) = (self.supply.get(), U::__Origin::IS_REAL) {
            supply.abandon(Some(::core::format_args!(
                "a stream's callback morphed at byte {} into a type that needs the option `stream`",
                start
            )));
            (start, end, self.scanner.lines) = (0, 0, Default::default());
        }
        let extras = convert(self.extras);
        let is_ready = !self.scanner.is_partial && self.origin.view().is_none();
        let mut scanner = Scanner::new(
            U::__machine(&extras),
            Cursor::new(start, end, if is_ready { Phase::Ready } else { Phase::Wary }),
        );
        (scanner.lines, scanner.opening, scanner.is_partial) =
            (self.scanner.lines, self.scanner.opening, self.scanner.is_partial);
        Lexer {
            origin: Slot::new(self.origin.get()),
            supply: Slot::new(self.supply.get()),
            watch: Slot::new(self.watch.get()),
            ..Lexer::around(scanner, self.source, extras)
        }
    }
}
