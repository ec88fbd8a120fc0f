//! What programs do with a lexer, written once for logos and lexgen. Each returns a checksum.

mod kinds;

use std::hint::black_box;

pub use self::kinds::*;
use crate::checksum::add;

/// The two ways to read each string with a second lexer.
pub struct Strings {
    pub second_lexer: Use,
    pub morph: Use,
}

macro_rules! uses {
    ($module:ident, $rules:ident, $lexer:path $(, $import:path)?) => {
        #[allow(clippy::useless_asref)]
        pub mod $module {
            use super::*;
            $(use $import;)?
            use $lexer as Lexer;
            include!(concat!(env!("OUT_DIR"), "/", stringify!($rules), "_carrying_", stringify!($module), ".rs"));
            include!("jobs.rs");
        }
    };
}

macro_rules! strings {
    ($module:ident, $file:literal, $rules:ident, $(#[$attribute:meta])* $($import:path)?) => {
        pub mod $module {
            use super::*;
            $(use $import;)?
            include!(concat!(env!("OUT_DIR"), "/", stringify!($rules), $file));

            $(#[$attribute])*
            enum Inside<'s> {
                #[regex(r#"[^"\\]+"#)]
                Text(&'s str),
                #[regex(r"(?s)\\.")]
                Escape(&'s str),
                #[token("\"")]
                Quote,
            }

            pub const STRINGS: Strings = Strings { second_lexer, morph };

            #[inline(always)]
            fn is_part<E>(item: Option<Result<Inside<'_>, E>>) -> bool {
                matches!(black_box(&item), Some(Ok(Inside::Text(text) | Inside::Escape(text))) if !text.is_empty())
            }

            fn second_lexer(text: &str, _: &mut Vec<Node>) -> u64 {
                let (mut lexer, mut sum) = (Token::lexer(text), 0);
                while let Some(item) = lexer.next() {
                    if let Ok(Token::Str(_)) = black_box(&item) {
                        let mut inside = Inside::lexer(lexer.remainder());
                        while is_part(inside.next()) {}
                        lexer.bump(inside.span().end);
                    }
                    sum = add(sum, 0, lexer.span());
                }
                sum
            }

            fn morph(text: &str, _: &mut Vec<Node>) -> u64 {
                let (mut lexer, mut sum) = (Token::lexer(text), 0);
                while let Some(item) = lexer.next() {
                    if let Ok(Token::Str(_)) = black_box(&item) {
                        let mut inside = lexer.morph::<Inside>();
                        while is_part(inside.next()) {}
                        lexer = inside.morph();
                    }
                    sum = add(sum, 0, lexer.span());
                }
                sum
            }
        }
    };
}

macro_rules! rule_set {
    ($($rules:ident)*) => {
        $(mod $rules {
            use super::*;
            uses!(logos, $rules, ::logos::Lexer, ::logos::Logos);
            uses!(lexgen, $rules, self::token_lexer::Lexer);
            uses!(simd, $rules, self::token_lexer::Lexer);
            strings!(logos_strings, "_quoting_logos.rs", $rules, #[derive(Logos)] ::logos::Logos);
            strings!(lexgen_strings, "_quoting_lexgen.rs", $rules, #[derive(lexgen_macros::Lexgen)] #[lexgen(runtime = token_lexer)]);
        })*

        /// logos, lexgen and lexgen with `simd` on a rule set; and the first two on its strings.
        pub fn of(rules: &str) -> ([Uses; 3], [Strings; 2]) {
            match rules {
                $(stringify!($rules) => (
                    [$rules::logos::USES, $rules::lexgen::USES, $rules::simd::USES],
                    [$rules::logos_strings::STRINGS, $rules::lexgen_strings::STRINGS],
                ),)*
                _ => unreachable!("each set of inputs names one of these"),
            }
        }
    };
}

rule_set!(json c rust toml);
