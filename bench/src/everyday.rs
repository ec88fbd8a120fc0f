//! Ordinary files, a new lexer for each, and tokens that carry their text.

use crate::inputs::{self, Set};
use crate::race::{race, ratio_heading, row, Entrant};
use crate::uses::{self, Use, Uses};

const PIECES: [usize; 4] = [64, 256, 1024, 4096];

/// Each file cut into pieces of about `size` bytes: at a line's end, or in a line that has no end near at a token.
fn pieces<'a>(files: &[&'a str], size: usize, uses: &Uses) -> Vec<&'a str> {
    let mut found = Vec::new();
    for file in files {
        let mut start = 0;
        for token in (uses.starts)(file) {
            let line = file[..token].trim_end_matches([' ', '\t']);
            let end = if line.ends_with('\n') { line.len() } else { token };
            if end >= start + if line.ends_with('\n') { size * 3 / 4 } else { size * 2 } {
                found.push(&file[start..end]);
                start = end;
            }
        }
    }
    found
}

/// The throughput of each job after the first, over that of the first. An error has another extent in
/// logos, so the few texts on which the checksums differ are left out.
fn ratios(name: &str, texts: &[&str], jobs: &[Use]) -> Vec<f64> {
    let agrees =
        |text: &&str| jobs.iter().all(|job| job(text, &mut Vec::new()) == jobs[0](text, &mut Vec::new()));
    let kept: Vec<&str> = texts.iter().copied().filter(agrees).collect();
    assert!(
        kept.len() * 10 >= texts.len() * 8,
        "the engines agree on only {} of {} texts of {name}",
        kept.len(),
        texts.len()
    );
    let entrant = |&job: &Use| -> Entrant<'_> {
        let (kept, mut nodes) = (&kept, Vec::new());
        (
            "",
            "",
            Box::new(move || {
                kept.iter().fold(0, |sum: u64, text| sum.rotate_left(1) ^ job(text, &mut nodes))
            }),
        )
    };
    let times = race(name, &mut jobs.iter().map(entrant).collect::<Vec<_>>());
    times[1..].iter().map(|time| times[0] / time).collect()
}

/// The title and the ratio of each row.
fn measure(set: &Set) -> Vec<(String, f64)> {
    let (engines, strings) = uses::of(set.rules);
    let files: Vec<&str> = set.files.iter().map(String::as_str).collect();
    let mut rows = Vec::new();
    let mut add = |title: &str, texts: &[&str], jobs: &[Use]| {
        let titles = [title.to_owned(), format!("{title}, `simd`")];
        rows.extend(titles.into_iter().zip(ratios(set.name, texts, jobs)));
    };
    let (lex, parse) = (engines.each_ref().map(|uses| uses.lex), engines.each_ref().map(|uses| uses.parse));
    add("files, lexing", &files, &lex);
    add("files, parsing", &files, &parse);
    for size in PIECES {
        let pieces = pieces(&files, size, &engines[1]);
        add(&format!("pieces of {size} bytes, lexing"), &pieces, &lex[..2]);
        add(&format!("pieces of {size} bytes, parsing"), &pieces, &parse[..2]);
    }
    add("files, `collect`", &files, &[engines[0].collect, engines[1].collect]);
    add("a second lexer for each string", &files, &strings.each_ref().map(|each| each.second_lexer));
    add("`morph` for each string", &files, &strings.each_ref().map(|each| each.morph));
    add("a look ahead on a clone for each token", &files, &[engines[0].look_ahead, engines[1].look_ahead]);
    rows
}

pub fn report() {
    let sets = inputs::sets();
    let columns: Vec<Vec<(String, f64)>> = sets.iter().map(measure).collect();
    ratio_heading("Throughput over logos", sets.iter().map(|set| set.name));
    for (index, (title, _)) in columns[0].iter().enumerate() {
        row(title, &columns.iter().map(|column| column[index].1).collect::<Vec<_>>());
    }
    let cells =
        |cell: fn(&Set) -> usize| sets.iter().map(|set| format!(" {} |", cell(set))).collect::<String>();
    println!("| files |{} |", cells(|set| set.files.len()));
    println!("| KB in all |{} |", cells(|set| set.files.iter().map(String::len).sum::<usize>() / 1000));
}
