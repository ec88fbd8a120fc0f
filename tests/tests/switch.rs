//! One source, built against logos and against `lexgen-logos`.

macro_rules! program {
    ($name:ident, $krate:ident) => {
        mod $name {
            use $krate as logos;
            use logos::{Filter, Lexer, Logos, Source, Span, SpannedIter};

            #[derive(Clone, Debug, Default, PartialEq)]
            enum Fault {
                #[default]
                Other,
                At(Span),
            }

            #[derive(Logos, Clone, Debug, PartialEq)]
            #[logos(crate = logos, skip r"[ \n]+", extras = usize, error(Fault, callback = |lex| Fault::At(lex.span())))]
            enum Outer<'a> {
                #[regex("[a-z]+")]
                Word(&'a str),
                #[regex(r"/\*([^*]|\*[^/])*\*/", logos::skip)]
                #[regex("[0-9]+", |lex| { lex.extras += 1; lex.slice().parse::<u8>().map(|_| logos::Skip).map_err(|_| Fault::Other) })]
                Dropped,
                #[token("\"", quoted)]
                Quoted(usize),
                #[regex("<.*?>", |_| Filter::Emit(()), allow_greedy = true)]
                Tag,
            }

            #[derive(Logos, Debug)]
            #[logos(crate = logos, extras = usize)]
            enum Inner {
                #[regex("[^\"]")]
                Letter,
            }

            #[derive(Logos, Debug)]
            #[logos(crate = logos, utf8 = false)]
            #[allow(dead_code)]
            enum Bytes<'a> {
                #[regex(b"a\xff+b")]
                Run(&'a [u8]),
            }

            fn quoted<'a>(lex: &mut Lexer<'a, Outer<'a>>) -> usize {
                let mut inner = lex.clone().morph::<Inner>();
                let count = inner.by_ref().take_while(Result::is_ok).count();
                *lex = inner.morph();
                count
            }

            /// Its names are those of methods that lexgen's own lexers have.
            trait Extension {
                fn peek(&mut self) -> &'static str { "own" }
                fn mode(&self) -> u8 { 7 }
            }

            impl<'a, T: Logos<'a>> Extension for Lexer<'a, T> {}

            /// It relies on the bounds of logos's trait alone.
            fn listed<'a, T: Logos<'a> + std::fmt::Debug>(mut items: SpannedIter<'a, T>) -> String {
                let mut text = format!("{}", items.source().len());
                while let Some((item, span)) = items.next() {
                    let is_default = item.as_ref().err().cloned() == Some(T::Error::default());
                    text += &format!(" {item:?} {span:?} {is_default} {:?} {:?}", items.slice(), items.source().slice(span.clone()));
                }
                text + &format!("{:?} {:?}", items.span(), items.remainder())
            }

            /// Each of these only has to build.
            #[allow(dead_code)]
            mod bounds {
                use super::{logos, Logos};

                #[derive(Logos)]
                #[logos(crate = logos)]
                enum Shared {
                    #[regex("a", |lex| std::rc::Rc::from(lex.slice()))]
                    Word(std::rc::Rc<str>),
                }

                #[derive(Logos)]
                #[logos(crate = logos)]
                enum Dropped<'s> {
                    #[regex("a")]
                    Word(&'s str),
                }

                impl Drop for Dropped<'_> {
                    fn drop(&mut self) {}
                }

                fn sent_and_dropped(text: String) {
                    let lexer = Shared::lexer("a");
                    std::thread::spawn(move || lexer.count());
                    let mut lexer = Dropped::lexer(&text);
                    lexer.next();
                    drop(text);
                }

                trait Language {
                    type Mode: Default;
                }

                fn mode<'s, T: Logos<'s> + Language>() -> T::Mode {
                    Default::default()
                }
            }

            pub fn run(text: &str) -> [String; 5] {
                let mut partial = Lexer::<Outer>::new_partial(text);
                [
                    listed(Outer::lexer_with_extras(text, 1).spanned()),
                    listed(Inner::lexer(text).spanned()),
                    listed(Bytes::lexer(&Vec::from_iter(text.bytes().map(|byte| if byte == b' ' { 0xff } else { byte }))).spanned()),
                    format!("{:?} {:?} {}", Source::read::<&[u8; 2]>(text, 1), Source::read::<u8>(&text.to_owned(), 0), text.find_boundary(text.len().min(1))),
                    format!("{} {}", partial.peek(), partial.mode()),
                ]
            }
        }
    };
}

program!(theirs, logos);
program!(ours, lexgen_logos);

#[test]
fn the_same_program_gives_the_same_results() {
    for bytes in lexgen_tests::random::seeds(500) {
        let dice = &mut lexgen_tests::random::Dice(&bytes);
        let pieces = ["a", "b", " ", "é", "/*", "*/", "*", "\"", "12", "999", "<", ">", "\n", "\u{feff}"];
        let text: String = (0..dice.roll(12)).map(|_| dice.pick(&pieces)).collect();
        assert_eq!(ours::run(&text), theirs::run(&text), "{text:?}");
    }
}

#[test]
fn older_spellings_and_lexgens_own_options_work() {
    use lexgen_logos::{self as logos, Logos};

    #[derive(Logos, Debug, PartialEq)]
    #[logos(crate = logos)]
    enum Guessed {
        #[token(b"\xff")]
        High,
        #[token("a", ignore(ascii_case))]
        A,
    }
    #[derive(Logos, Debug, PartialEq)]
    #[logos(crate = logos, source = [u8], modes(In), stream)]
    enum Own {
        #[token("(", push = In)]
        Open,
        #[unmatched(mode = In)]
        Rest,
    }
    assert_eq!(Vec::from_iter(Guessed::lexer(b"\xffA?")), [Ok(Guessed::High), Ok(Guessed::A), Err(())]);
    assert_eq!(Own::lexer(b"(").peek(), Some(&Ok(Own::Open)));
    assert_eq!(Vec::from_iter(Own::stream(&b"(ab"[..]).flatten()), [Ok(Own::Open), Ok(Own::Rest)]);
}
