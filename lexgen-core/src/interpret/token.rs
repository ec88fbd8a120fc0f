//! The token type of a [`Program`], and the actions that it runs.

use std::marker::PhantomData;

use super::Program;
use crate::grammar::{Effect, ModeChange};
use crate::runtime::private::{self as rt, code, Verdict};
use crate::runtime::{Error, ErrorKind, Lexer, Lexgen, Source, Span};

/// A match, by its index in [`outcomes`](super::outcomes); how much of its text `more` had kept before it; and where its groups
/// are in the rest.
#[derive(Debug, PartialEq)]
pub struct Matched<S: ?Sized>(pub usize, pub usize, pub Vec<Span>, PhantomData<S>);

impl<S: ?Sized> Clone for Matched<S> {
    fn clone(&self) -> Self {
        Matched(self.0, self.1, self.2.clone(), PhantomData)
    }
}

impl<'s, S: Source + ?Sized> Lexgen<'s> for Matched<S> {
    type Source = S;
    type Error = Error;
    type Extras = Program;
    type Mode = usize;
    type __Machine = Program;
    type __Stateful = Self;
    type __Held = Option<rt::Held<Result<Self, Error>, Program>>;
    type __Queue = ();
    type __Origin = Option<rt::Mark>;
    type __Supply = Option<&'s dyn rt::Supply<S>>;
    type __Watch = Option<&'s rt::Watch>;

    fn __machine(extras: &Program) -> Program {
        extras.clone()
    }

    #[inline]
    fn __plain(found: usize, _: impl FnOnce() -> &'s S) -> Option<Self> {
        Program::plain(found).map(|index| Matched(index, 0, Vec::new(), PhantomData))
    }

    fn __act(lex: &mut Lexer<'s, Self>, found: usize) -> Verdict<Self, Error> {
        let index = (found - code::FIRST_ACTION) / 2;
        let data = lex.extras.0.clone();
        let action = &data.actions[index];
        if data.steers[index] {
            data.passed.get_or_init(|| index);
        }
        let groups = lex.extras.groups(index, lex);
        match action.change {
            Some(ModeChange::Begin(mode)) => lex.begin(mode),
            Some(ModeChange::Push(mode)) => lex.push(mode),
            Some(ModeChange::Pop) => lex.pop(),
            None => {}
        }
        if action.effect == Effect::More {
            lex.more();
        }
        match action.effect {
            Effect::Skip | Effect::More => Verdict::Skip,
            _ => Verdict::Token(Matched(index, rt::kept(lex), groups, PhantomData)),
        }
    }

    fn __error(lex: &mut Lexer<'s, Self>, kind: ErrorKind) -> Error {
        Error::new(kind, lex.__span())
    }
}

impl rt::Numbered for usize {
    fn of(number: u16) -> usize {
        number.into()
    }

    fn number(self) -> u16 {
        self as u16
    }
}

impl<S: ?Sized> rt::Stateful for Matched<S> {
    type __Machine = Program;
    type __Extras = Program;
}

impl<'s, S: Source + ?Sized> rt::Rebind<'s, Program> for Matched<S> {
    type Token = Self;
}

impl<S: ?Sized> rt::HasTheOptionStack for Matched<S> {}

impl<S: rt::Collect + ?Sized> rt::Streamed for Matched<S> {
    type Token<'s> = Self;

    fn swap_queues<'s>(_: &mut <Self::Token<'s> as Lexgen<'s>>::__Queue, (): &mut ()) {}
}

impl<S: rt::Collect + ?Sized> rt::Detached for Matched<S> {
    fn detach<'s>(
        item: Result<Self::Token<'s>, <Self::Token<'s> as Lexgen<'s>>::Error>,
    ) -> Result<Self, Error> {
        item
    }
}
