//! Tokens with two groups, beside the `regex` crate on the same slices.

use lexgen_macros::Lexgen;

use crate::inputs;
use crate::race::{heading, race, seconds, Entrant};

#[derive(Lexgen)]
#[lexgen(skip " ")]
enum Token<'s> {
    #[regex(r"(-?[0-9]+),(-?[0-9]+)", captures)]
    #[regex(r"([A-Za-z0-9_]+)_([A-Za-z0-9]*[a-z])", captures)]
    Pair(&'s str, &'s str),
}

const PATTERNS: [(&str, &str); 2] =
    [("atlas", r"(-?[0-9]+),(-?[0-9]+)"), ("syn", r"([A-Za-z0-9_]+)_([A-Za-z0-9]*[a-z])")];

fn lengths(text: &str) -> u64 {
    Token::lexer(text)
        .flatten()
        .map(|Token::Pair(first, second)| (first.len() * 3 + second.len()) as u64)
        .sum()
}

pub fn report() {
    let workloads = inputs::load();
    heading("Two groups", &["tokens", "`captures_read`", "lexgen, with the scan", "times faster"]);
    for (name, pattern) in PATTERNS {
        let text = &workloads.iter().find(|each| each.name == name).expect("it is a workload").text;
        let [any, whole] = [pattern.to_owned(), format!("^(?:{pattern})$")]
            .map(|each| regex::Regex::new(&each).expect("it is valid"));
        let slices: Vec<&str> = any.find_iter(text).map(|found| found.as_str()).collect();
        let (joined, mut places) = (slices.join(" "), whole.capture_locations());
        let mut read = |slice: &&str| {
            whole.captures_read(&mut places, slice);
            let [first, second] = [1, 2].map(|group| places.get(group).map_or(0, |(start, end)| end - start));
            (first * 3 + second) as u64
        };
        let mut entrants: [Entrant<'_>; 2] = [
            ("regex", "", Box::new(|| slices.iter().map(&mut read).sum())),
            ("lexgen", "", Box::new(|| lengths(&joined))),
        ];
        let times: Vec<f64> =
            race(name, &mut entrants).iter().map(|time| time * 1e9 / slices.len() as f64).collect();
        println!(
            "| `{pattern}` | {} | {:.0} ns | {:.0} ns | **{:.1}** |",
            slices.len(),
            times[0],
            times[1],
            times[0] / times[1]
        );
    }
    for size in [500_000, 5_000_000] {
        let token = "a_".repeat(size / 2) + "z";
        println!("| one token of {size} bytes | 1 | | {:.1} ms | |", seconds(|| lengths(&token)).0 * 1e3);
    }
}
