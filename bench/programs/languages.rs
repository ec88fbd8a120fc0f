//! The program that holds each spec of a whole language to its peer. `src/languages.rs` adds its modules, and builds it.

use std::ops::Range;

use race::{heading, race, Entrant};
use ruff_python_ast::token::TokenKind as Ruff;
use ruff_python_parser::{Mode, ParseOptions};
use sqlparser::dialect::PostgreSqlDialect;
use sqlparser::tokenizer::{Location, Token as Sql, TokenWithSpan, Tokenizer, Whitespace};

/// The files that are raced have about this many bytes in all.
const RACED: usize = 3_000_000;

/// A token's extent, and what sort it is.
type Seen = Vec<(Range<usize>, &'static str)>;

struct Language {
    name: &'static str,
    extension: &'static str,
    /// The tokens by the peer, unless it refuses the file; and by the spec.
    theirs: fn(&str) -> Option<Seen>,
    ours: fn(&str) -> Seen,
    /// The jobs to time: the peer's, and the spec's.
    jobs: [fn(&str) -> u64; 2],
}

fn tag<T>(token: &T) -> u64 {
    struct Last(u64);
    impl std::hash::Hasher for Last {
        fn finish(&self) -> u64 {
            self.0
        }
        fn write(&mut self, bytes: &[u8]) {
            self.0 = bytes[0].into();
        }
    }
    let mut last = Last(0);
    std::hash::Hash::hash(&std::mem::discriminant(token), &mut last);
    last.0
}

/// One `next` at a time, as a parser would ask.
macro_rules! job {
    ($language:ident) => {
        |text| {
            let (mut lexer, mut sum) = ($language::Token::lexer(text), 0u64);
            while let Some(item) = lexer.next() {
                sum = sum.rotate_left(1) ^ (item.map_or(0, |token| tag(&token)) + lexer.span().len() as u64);
            }
            sum
        }
    };
}

fn rustc(text: &str) -> impl Iterator<Item = ra_ap_rustc_lexer::Token> + '_ {
    ra_ap_rustc_lexer::tokenize(text, ra_ap_rustc_lexer::FrontmatterAllowed::No)
}

const RUST: Language = Language {
    name: "Rust",
    extension: "rs",
    theirs: |text| {
        let mut end = 0;
        Some(rustc(text).map(|token| (end..(end += token.len as usize, end).1, "")).collect())
    },
    ours: |text| rust::Token::lexer(text).spanned().map(|(_, span)| (span, "")).collect(),
    jobs: [
        |text| {
            rustc(text).fold(0, |sum, token| sum.rotate_left(1) ^ (tag(&token.kind) + u64::from(token.len)))
        },
        job!(rust),
    ],
};

const PYTHON: Language = Language {
    name: "Python",
    extension: "py",
    theirs: |text| {
        // Only its parser gives the extents of its lexer's tokens.
        let parsed = ruff_python_parser::parse(text, ParseOptions::from(Mode::Module)).ok()?;
        let sort = |kind: Ruff| match kind {
            Ruff::Indent => "indent",
            Ruff::Dedent => "dedent",
            Ruff::Newline => "newline",
            Ruff::FStringMiddle | Ruff::TStringMiddle => "text",
            _ => "",
        };
        Some(
            parsed
                .tokens()
                .iter()
                .map(|token| token.as_tuple())
                .map(|(kind, span)| (span.into(), sort(kind)))
                .collect(),
        )
    },
    ours: |text| {
        let sort = |(item, span): (Result<python::Token, _>, Range<usize>)| match item {
            Ok(python::Token::Blank) => None,
            Ok(python::Token::Indent) => Some((span, "indent")),
            Ok(python::Token::Dedent) => Some((span, "dedent")),
            Ok(python::Token::Newline) => Some((span, "newline")),
            Ok(python::Token::FStringText) => Some((span, "text")),
            other => Some((span, other.map_or("error", |_| ""))),
        };
        python::Token::lexer(text).spanned().filter_map(sort).collect()
    },
    jobs: [
        |text| {
            let mut lexer = ruff_python_parser::lexer::lex(text, Mode::Module);
            let kinds =
                std::iter::from_fn(|| Some(lexer.next_token()).filter(|kind| *kind != Ruff::EndOfFile));
            kinds.fold(0, |sum, kind| sum.rotate_left(1) ^ kind as u64)
        },
        job!(python),
    ],
};

fn sqlparser(text: &str) -> Option<Vec<TokenWithSpan>> {
    Tokenizer::new(&PostgreSqlDialect {}, text).with_unescape(false).tokenize_with_location().ok()
}

const POSTGRES: Language = Language {
    name: "PostgreSQL",
    extension: "sql",
    theirs: |text| {
        let mut lines = vec![vec![0]];
        for (at, c) in text.char_indices() {
            lines.extend((c == '\n').then(Vec::new));
            lines.last_mut()?.push(at + c.len_utf8());
        }
        let offset = |place: Location| lines[place.line as usize - 1][place.column as usize - 1];
        let tokens = sqlparser(text)?.into_iter().filter(|each| !matches!(each.token, Sql::Whitespace(ref blank) if !matches!(blank, Whitespace::MultiLineComment(_))));
        let tokens: Vec<TokenWithSpan> = tokens.collect();
        // The commands of psql are no SQL.
        let is_sql = tokens.iter().all(|each| !text[offset(each.span.start)..].starts_with('\\'));
        is_sql
            .then(|| tokens.iter().map(|each| (offset(each.span.start)..offset(each.span.end), "")).collect())
    },
    ours: |text| {
        let tokens = postgres::Token::lexer(text).spanned();
        tokens
            .filter(|(item, _)| {
                !matches!(item, Ok(postgres::Token::Whitespace | postgres::Token::LineComment))
            })
            .map(|(_, span)| (span, ""))
            .collect()
    },
    jobs: [
        |text| sqlparser(text).iter().flatten().fold(0, |sum, each| sum.rotate_left(1) ^ tag(&each.token)),
        job!(postgres),
    ],
};

fn main() {
    let mut differences = Vec::new();
    heading("Language", &["files", "the peer takes", "that agree", "MB/s", "over the peer"]);
    for language in [RUST, PYTHON, POSTGRES] {
        let corpus =
            std::fs::read_to_string(format!("corpus.{}", language.extension)).expect("it was written");
        let (files, mut taken, mut agreed) = (corpus.split('\0').count(), 0, Vec::new());
        for (text, theirs) in corpus.split('\0').filter_map(|text| Some((text, (language.theirs)(text)?))) {
            let ours = (language.ours)(text);
            let same = ours.iter().zip(&theirs).take_while(|pair| pair.0 == pair.1).count();
            let [own, other] = [&ours, &theirs]
                .map(|seen| seen.get(same).map(|(span, sort)| format!("{:.40} {sort}", &text[span.clone()])));
            taken += 1;
            match ours == theirs {
                true => agreed.push(text),
                false => {
                    differences.push(format!("{}: {own:?}, where the peer has {other:?}", language.name))
                }
            }
        }
        let raced: Vec<&str> = agreed.iter().copied().step_by(1 + corpus.len() / RACED).collect();
        let entrant = |(name, job): (&'static str, fn(&str) -> u64)| -> Entrant<'_> {
            let raced = &raced;
            (name, name, Box::new(move || raced.iter().fold(0, |sum, text| sum ^ job(text))))
        };
        let times = race(
            language.name,
            &mut [("the peer", language.jobs[0]), ("lexgen", language.jobs[1])].map(entrant),
        );
        let speed = raced.concat().len() as f64 / times[1] / 1e6;
        println!(
            "| {} | {files} | {taken} | {} | {speed:.0} | {:.2} |",
            language.name,
            agreed.len(),
            times[0] / times[1]
        );
    }
    println!("\nThe first difference in each other file:");
    differences.iter().for_each(|line| println!("- {line}"));
}
