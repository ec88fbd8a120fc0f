//! The program that races the sets. `src/sets/mod.rs` adds its modules and `SETS`, and builds it.

use kinds::{Use, Uses};
use race::{geometric_mean, heading, race, Entrant};

/// Each text is scanned until a round has taken in this many bytes.
const ROUND: usize = 500_000;

#[derive(Clone, Copy, PartialEq)]
enum Group {
    Tuned,
    HeldOut,
    Callbacks,
    /// The set `rust` and one more rule or option, which logos may not have.
    Addition,
}

struct Set {
    group: Group,
    name: &'static str,
    path: &'static str,
    theirs: Option<Uses>,
    ours: Uses,
}

impl Set {
    /// An error has another extent in logos, so the lines on which the checksums differ are left out.
    fn files(&self) -> Vec<String> {
        let all = std::fs::read_to_string(self.path).expect("the input was written");
        let sum = |uses: &Uses, text: &str| (uses.lex)(text, &mut Vec::new());
        let agrees =
            |text: &&str| self.theirs.iter().all(|theirs| sum(theirs, text) == sum(&self.ours, text));
        let kept = |text: &str| {
            if agrees(&text) {
                text.to_owned()
            } else {
                text.split_inclusive('\n').filter(agrees).collect()
            }
        };
        let files: Vec<String> = all.split('\0').map(kept).filter(|text| agrees(&text.as_str())).collect();
        assert!(files.concat().len() * 2 > all.len(), "the engines differ on most of {}", self.name);
        files
    }
}

fn job(files: &[String], job: Use, times: usize) -> Box<dyn FnMut() -> u64 + '_> {
    let (texts, mut nodes) = (files.iter().cycle().take(files.len() * times), Vec::new());
    Box::new(move || texts.clone().fold(0, |sum: u64, text| sum.rotate_left(1) ^ job(text, &mut nodes)))
}

/// The size in KB, and the throughput over logos's in each job.
fn measure(set: &Set, theirs: &Uses) -> (usize, Vec<f64>) {
    let files = set.files();
    let bytes = files.concat().len();
    let ratio = |pick: fn(&Uses) -> Use| {
        let entrant = |uses: &Uses| -> Entrant<'_> { ("", "", job(&files, pick(uses), 1 + ROUND / bytes)) };
        let times = race(set.name, &mut [theirs, &set.ours].map(entrant));
        times[0] / times[1]
    };
    (bytes / 1000, vec![ratio(|uses| uses.lex), ratio(|uses| uses.parse), ratio(|uses| uses.look_ahead)])
}

fn summarize(title: &str, rows: &[&Vec<f64>]) {
    let column = |index: usize| rows.iter().map(|row| row[index]).collect::<Vec<_>>();
    let cell = |index: usize| {
        let worst = column(index).into_iter().fold(f64::MAX, f64::min);
        format!(" **{:.2}**, {worst:.2} |", geometric_mean(&column(index)))
    };
    println!("| **{title}: mean**, worst | |{}", (0..rows[0].len()).map(cell).collect::<String>());
}

fn main() {
    if std::env::args().any(|argument| argument == "count") {
        for set in SETS {
            let files = set.files();
            for uses in [set.theirs.as_ref().unwrap_or(&set.ours), &set.ours] {
                count::counted(&mut job(&files, uses.lex, 1));
            }
        }
        return;
    }
    let counts = count::instructions("count");
    let mut all: Vec<(Group, Vec<f64>)> = Vec::new();
    heading(
        "Over logos",
        &["KB", "lexing", "under a parser", "a look ahead on a clone", "logos's instructions over ours"],
    );
    for (group, title) in
        [(Group::Tuned, "tuned on"), (Group::HeldOut, "held out"), (Group::Callbacks, "callbacks")]
    {
        for (index, set) in SETS.iter().enumerate().filter(|(_, set)| set.group == group) {
            let (size, mut row) = measure(set, set.theirs.as_ref().expect("logos has these rules"));
            row.extend(counts.iter().map(|counts| counts[2 * index] / counts[2 * index + 1]));
            println!(
                "| {} | {size} |{}",
                set.name,
                row.iter().map(|cell| format!(" {cell:.2} |")).collect::<String>()
            );
            all.push((group, row));
        }
        summarize(title, &all.iter().filter(|row| row.0 == group).map(|row| &row.1).collect::<Vec<_>>());
        if group == Group::HeldOut {
            summarize("all sets", &all.iter().map(|row| &row.1).collect::<Vec<_>>());
        }
    }
    let Some(counts) = counts else { return println!("\nInstall valgrind for counts of instructions.") };
    let before = counts[2 * SETS.iter().position(|set| set.name == "rust").expect("it is a set") + 1];
    heading("Added to `rust.lex`", &["instructions, over those before"]);
    for (index, set) in SETS.iter().enumerate().filter(|(_, set)| set.group == Group::Addition) {
        println!("| {} | {:.2} |", set.name, counts[2 * index + 1] / before);
    }
}
