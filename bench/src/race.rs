//! Timing engines against each other.

use std::hint::black_box;
use std::time::Instant;

use cpu_time::ThreadTime;

const ROUNDS: usize = 21;

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

pub fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}

pub fn seconds<T>(job: impl FnOnce() -> T) -> (f64, T) {
    let start = Instant::now();
    let result = black_box(job());
    (start.elapsed().as_secs_f64(), result)
}

/// A name, a group, and a job. The jobs of one group must return the same checksum.
pub type Entrant<'a> = (&'static str, &'static str, Box<dyn FnMut() -> u64 + 'a>);

/// The median of each entrant's time on its thread. They take turns, so that a busy machine slows all alike.
pub fn race(workload: &str, entrants: &mut [Entrant<'_>]) -> Vec<f64> {
    let mut times = vec![Vec::new(); entrants.len()];
    for _ in 0..ROUNDS {
        let mut sums = std::collections::HashMap::new();
        for ((name, group, job), times) in entrants.iter_mut().zip(&mut times) {
            let start = ThreadTime::now();
            let (sum, time) = (black_box(job()), start.elapsed().as_secs_f64());
            let (first, expected) = *sums.entry(*group).or_insert((*name, sum));
            assert_eq!(sum, expected, "{name} and {first} give different tokens on {workload}");
            times.push(time);
        }
    }
    times.into_iter().map(median).collect()
}

/// Prints a row of a Markdown table: ratios, and their geometric mean.
pub fn row(title: &str, ratios: &[f64]) {
    let cells: String = ratios.iter().map(|ratio| format!(" {ratio:.2} |")).collect();
    println!("| {title} |{cells} **{:.2}** |", geometric_mean(ratios));
}

/// The heading of a table whose rows come from [`row`].
pub fn ratio_heading<'a>(first: &str, names: impl Iterator<Item = &'a str>) {
    heading(first, &names.chain(["mean"]).collect::<Vec<_>>());
}

pub fn heading(first: &str, columns: &[&str]) {
    println!("\n| {first} | {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len() + 1));
}
