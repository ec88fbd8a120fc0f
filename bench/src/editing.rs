//! `TokenBuffer` on Rust source: building it, and typing in it, beside a full scan.

use std::hint::black_box;

use self::token_lexer::{Columns, Lines};
use crate::inputs;
use crate::race::{heading, median, race, seconds, Entrant};

include!(concat!(env!("OUT_DIR"), "/rust_editing.rs"));

const TYPED: &str = "let total = count(\"a b\") + 12; /* why */\n";

/// The time of each key, with the position of its token, as a line is typed at each of many places and then deleted.
fn keys(text: &str) -> Vec<f64> {
    let (mut text, mut buffer, mut times) = (text.to_owned(), TokenBuffer::new(text), Vec::new());
    let mut lines = Lines::new(&text, Columns::Utf16);
    for place in 1..=40 {
        let start = text.len() / 41 * place;
        let start =
            text.as_bytes()[start..].iter().position(|&byte| byte == b'\n').map_or(0, |at| start + at + 1);
        for (at, key) in (start..).zip(TYPED.chars()) {
            text.insert(at, key);
            let follow = || {
                lines.edit(at..at, 1, &text);
                (buffer.edit(at..at, 1, &text), lines.position(at))
            };
            times.push(seconds(follow).0);
        }
        text.replace_range(start..start + TYPED.len(), "");
        buffer.edit(start..start + TYPED.len(), 0, &text);
        lines.edit(start..start + TYPED.len(), 0, &text);
    }
    assert!(buffer == TokenBuffer::new(&text));
    times
}

pub fn report() {
    let source: String =
        inputs::load().into_iter().filter(|each| each.rules == "rust").map(|each| each.text).collect();
    heading(
        "`TokenBuffer`",
        &[
            "full scan",
            "building, over that",
            "a key, median",
            "keys in a full scan",
            "a key, mean",
            "a key, worst",
        ],
    );
    for megabytes in [1, 10] {
        let all = source.repeat(3);
        let text = &all[..all[..]
            .match_indices("\n}\n")
            .map(|(at, _)| at + 3)
            .find(|&end| end >= megabytes * 1_000_000)
            .unwrap_or(all.len())];
        let scan = || {
            let (mut lexer, mut count) = (Token::lexer(text), 0);
            while let Some(item) = lexer.next() {
                black_box((item.ok().map(|token| token.kind()), lexer.span()));
                count += 1;
            }
            count
        };
        let mut entrants: [Entrant<'_>; 2] =
            [("scan", "", Box::new(scan)), ("buffer", "", Box::new(|| TokenBuffer::new(text).len() as u64))];
        let (times, keys) = (race("rust", &mut entrants), keys(text));
        let (mean, worst, key) = (
            keys.iter().sum::<f64>() / keys.len() as f64,
            keys.iter().copied().fold(0.0, f64::max),
            median(keys),
        );
        println!(
            "| {megabytes} MB | {:.1} ms | {:.2} | {:.1} µs | **{:.0}** | {:.1} µs | {:.0} µs |",
            times[0] * 1e3,
            times[1] / times[0],
            key * 1e6,
            times[0] / key,
            mean * 1e6,
            worst * 1e6
        );
    }
}
