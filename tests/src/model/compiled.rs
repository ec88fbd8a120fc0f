//! One spec, compiled with each of several sets of options.

macro_rules! lexer {
    ($name:ident, $path:literal, $source:ty $(, $reject:ident)?) => {
        pub mod $name {
            use std::sync::LazyLock;

            use lexgen_core::pipeline::Unit;
            use lexgen_core::source::Dialect;
            use token_lexer::FilterResult;

            use super::script::{run, Verdict};

            lexgen_macros::include_lexer!($path);
            ways!($source);

            type Extras = Script;

            static UNIT: LazyLock<Unit> = LazyLock::new(|| {
                let source = lexgen_core::files::read_spec(concat!(env!("CARGO_MANIFEST_DIR"), "/", $path).as_ref(), Dialect::Lex);
                Unit::new(source.expect("the spec is there")).expect("the spec is valid")
            });

            fn item(_: &Script, item: Result<Token, token_lexer::Error>) -> Item {
                let value = |token: &Token| if let Token::Act(value) | Token::Emitted(value) = token { *value } else { 0 };
                item.map(|token| (token.kind().name().into(), value(&token))).map_err(drop)
            }

            fn emitted(value: u64) -> Token { Token::Emitted(value) }
            fn mode(_: &Script, number: usize) -> TokenMode { [TokenMode::Initial, TokenMode::B, TokenMode::C][number] }
            fn script(extras: &Script) -> Script { *extras }
            fn reject(_lex: &mut Lexer<'_, Token>) { $(_lex.$reject())? }

            fn act(lex: &mut Lexer<'_, Token>) -> FilterResult<u64, ()> {
                match run(lex) {
                    Verdict::Token(value) => FilterResult::Emit(value),
                    Verdict::Skip => FilterResult::Skip,
                    Verdict::Error => FilterResult::Error(()),
                }
            }

            pub(super) fn check(case: &Case) {
                hold(&UNIT, |script| script, case);
            }
        }
    };
}
