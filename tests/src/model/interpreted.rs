//! Any spec on the driver, with the script as each block of code and as the callback for errors.

macro_rules! interpreted {
    ($name:ident, $source:ty) => {
        pub mod $name {
            use std::rc::Rc;

            use lexgen_core::grammar::{Effect, ModeChange};
            use lexgen_core::interpret::Program;
            use lexgen_core::pipeline::Unit;
            use lexgen_core::runtime::private::{self as rt, code, Verdict};
            use lexgen_core::runtime::{self as token_lexer, Error, ErrorKind};

            use super::script::{self, run};

            ways!($source);

            #[derive(Clone, Debug, Default, PartialEq)]
            pub struct Extras(pub Option<Program>, pub Script);

            impl Extras {
                pub fn new(unit: &Unit, script: Script) -> Extras {
                    Extras(Some(Program::new(unit.grammar(), &unit.automata, false)), script)
                }

                pub fn program(&self) -> &Program {
                    self.0.as_ref().expect("only a stand-in has none")
                }
            }

            /// The index of an outcome, unless the token is emitted, and its field.
            #[derive(Clone, Copy, Debug, PartialEq)]
            pub struct Token(Option<usize>, u64);

            fn item(extras: &Extras, item: Result<Token, Error>) -> Item {
                let name = |index: usize| extras.program().action(index).token().unwrap_or_default();
                item.map(|Token(index, value)| (Rc::from(index.map_or("Emitted", name)), value)).map_err(drop)
            }

            fn emitted(value: u64) -> Token {
                Token(None, value)
            }
            fn mode(extras: &Extras, number: usize) -> usize {
                number % extras.program().modes()
            }
            fn script(extras: &Extras) -> Script {
                extras.1
            }
            fn reject(lex: &mut Lexer<'_, Token>) {
                lex.reject()
            }

            fn act(lex: &mut Lexer<'_, Token>, found: usize) -> Verdict<Token, Error> {
                let Some(index) = found.checked_sub(code::FIRST_ACTION).map(|number| number / 2) else {
                    return Verdict::Skip;
                };
                let program = lex.extras.program().clone();
                let action = program.action(index);
                let verdict = match (
                    if action.code.is_some() { run(lex) } else { script::Verdict::Token(0) },
                    &action.effect,
                ) {
                    (script::Verdict::Token(value), Effect::Token(_)) => {
                        Verdict::Token(Token(Some(index), value))
                    }
                    (script::Verdict::Token(_), Effect::Fail(_)) => {
                        Verdict::Error(Error::new(ErrorKind::Failed, 0..0))
                    }
                    (script::Verdict::Error, _) => Verdict::Invalid,
                    _ => Verdict::Skip,
                };
                if action.effect == Effect::More {
                    lex.more();
                }
                match action.change.filter(|_| !lex.__rejected()) {
                    Some(ModeChange::Begin(mode)) => lex.begin(mode),
                    Some(ModeChange::Push(mode)) => lex.push(mode),
                    Some(ModeChange::Pop) => lex.pop(),
                    None => {}
                }
                verdict
            }

            impl<'s> rt::Lexgen<'s> for Token {
                type Source = $source;
                type Error = Error;
                type Extras = Extras;
                type Mode = usize;
                type __Machine = Program;
                type __Stateful = Self;
                type __Held = Option<rt::Held<Result<Self, Error>, Program>>;
                type __Queue = rt::Queue<Result<Self, Error>>;
                type __Origin = Option<rt::Mark>;
                type __Supply = Option<&'s dyn rt::Supply<$source>>;
                type __Watch = Option<&'s rt::Watch>;

                fn __machine(extras: &Extras) -> Program {
                    extras.program().clone()
                }
                fn __act(lex: &mut Lexer<'s, Self>, found: usize) -> Verdict<Self, Error> {
                    rt::rejecting(lex, found, act)
                }

                fn __plain(found: usize, _: impl FnOnce() -> &'s $source) -> Option<Self> {
                    Program::plain(found).map(|index| Token(Some(index), 0))
                }

                fn __error(lex: &mut Lexer<'s, Self>, kind: ErrorKind) -> Error {
                    if lex.extras.1.takes_errors {
                        run(lex);
                    }
                    Error::new(kind, 0..0)
                }
            }

            impl rt::Stateful for Token {
                type __Machine = Program;
                type __Extras = Extras;
            }

            impl rt::Rebind<'_, Extras> for Token {
                type Token = Self;
            }

            impl rt::Streamed for Token {
                type Token<'s> = Self;

                fn swap_queues<'s>(
                    lent: &mut <Self::Token<'s> as rt::Lexgen<'s>>::__Queue,
                    own: &mut Self::__Queue,
                ) {
                    std::mem::swap(lent, own);
                }
            }

            impl rt::Detached for Token {
                fn detach<'s>(
                    item: Result<Self::Token<'s>, <Self::Token<'s> as rt::Lexgen<'s>>::Error>,
                ) -> Result<Self, Error> {
                    item
                }
            }

            impl rt::Kinds for Token {
                type Source = $source;
                type Extras = Extras;
                type Machine = Program;
                type Token<'s> = Self;

                fn of(token: &Self) -> Self {
                    *token
                }
            }

            impl rt::HasTheOptionStack for Token {}
            impl rt::HasTheOptionEmit for Token {}
            impl rt::HasTheOptionReject for Token {}

            /// Holds every way to the model, and then a buffer through these edits.
            pub(super) fn check(unit: &Unit, case: &Case, edits: &[(usize, usize, String)]) {
                let script =
                    Script { rejects: case.script.rejects && unit.grammar().options.reject, ..case.script };
                let (extras, mut text) = (Extras::new(unit, script), case.text.clone());
                hold(unit, |script| Extras(extras.0.clone(), script), case);
                let mut buffer = rt::Buffer::<Token>::__with_extras(text.as_ref(), extras.clone());
                for (place, length, new) in edits {
                    let start = lexgen_core::source::floor(&text, place % (text.len() + 1));
                    let old = start..lexgen_core::source::floor(&text, start + length);
                    text.replace_range(old.clone(), new);
                    buffer.edit(old, new.len(), text.as_ref());
                    let found = buffer.iter().map(|(kind, span)| {
                        (item(&extras, kind.ok_or(Error::new(ErrorKind::Unmatched, 0..0))), span)
                    });
                    let expected = drive(Plain::new(unit, text.as_bytes(), script), &[Call::Nothing]);
                    same(
                        &format!("the buffer of {text:?}"),
                        &Vec::from_iter(found),
                        &Vec::from_iter(expected.into_iter().map(|seen| (seen.0, seen.1))),
                    );
                }
            }

            /// The bytes that each way reads.
            pub(super) fn work(unit: &Unit, script: Script, text: &str) -> Vec<usize> {
                let (extras, source): (_, &$source) = (Extras::new(unit, script), text.as_ref());
                let lexer = || Lexer::<Token>::with_extras(source, extras.clone());
                let ways: [&dyn Fn() -> usize; 7] = [
                    &|| drive(lexer(), &[Call::Nothing, Call::Peek, Call::Clone]).len(),
                    &|| lexer().count(),
                    &|| streamed(text, &extras, &[Call::Nothing], &[1, 2]).len(),
                    &|| streamed(text, &extras, &[Call::Nothing], &[1 << 20]).len(),
                    &|| in_pieces(text, &extras, &[1, 3]).len(),
                    &|| in_pieces(text, &extras, &[text.len() / 2]).len(),
                    &|| rt::Buffer::<Token>::__with_extras(source, extras.clone()).len(),
                ];
                let count = |way: &dyn Fn() -> usize| {
                    let before = extras.program().steps();
                    way();
                    extras.program().steps() - before
                };
                ways.map(count).into()
            }
        }
    };
}
