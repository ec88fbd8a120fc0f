//! Throughput on the seven workloads.

use std::collections::HashMap;

use crate::race::{race, ratio_heading, row};
use crate::{engines, inputs};

/// The title, the engine, and what it is measured against.
const ROWS: [(&str, &str, &str); 15] = [
    ("`next()` with spans, over logos", "next", "logos next"),
    ("`spanned().fold`, over logos", "fold", "logos fold"),
    ("`spanned().fold`, over re2c", "fold", "re2c"),
    ("`for_each`, over logos", "for_each", "logos for_each"),
    ("`count`, over logos", "count", "logos count"),
    ("`append_to` with `error = ()`, over logos's `extend`", "vec", "logos vec"),
    ("the same on `spanned()`", "spans", "logos spans"),
    ("the same with the default, larger `Error`", "larger spans", "logos spans"),
    ("30-byte inputs, over logos", "short", "logos short"),
    ("a clone saved at each token, over logos", "save", "logos save"),
    ("each token taken from a clone, over logos", "advance", "logos advance"),
    ("`stream`, over `next()`", "stream", "next"),
    ("`small`, `next()`, over logos", "small", "logos next"),
    ("re2c `-s`, over logos", "re2c", "logos next"),
    ("flex `-Cf`, over logos", "flex", "logos next"),
];

pub fn report() {
    let workloads = inputs::load();
    let measure = |workload: &inputs::Workload| {
        let mut entrants = match workload.rules {
            "json" => engines::json::entrants(&workload.text),
            "c" => engines::c::entrants(&workload.text),
            _ => engines::rust::entrants(&workload.text),
        };
        let times = race(workload.name, &mut entrants);
        entrants.iter().map(|entrant| entrant.0).zip(times).collect()
    };
    let times: Vec<HashMap<&str, f64>> = workloads.iter().map(measure).collect();
    ratio_heading("Large inputs", workloads.iter().map(|each| each.name));
    for (title, engine, peer) in ROWS {
        row(title, &times.iter().map(|times| times[peer] / times[engine]).collect::<Vec<_>>());
    }
    for (title, engine) in [("logos", "logos next"), ("lexgen", "next")] {
        let speed = |(workload, times): (&inputs::Workload, &HashMap<&str, f64>)| {
            format!(" {:.0} |", workload.text.len() as f64 / times[engine] / 1e6)
        };
        println!(
            "| {title} `next()`, MB/s |{} |",
            workloads.iter().zip(&times).map(speed).collect::<String>()
        );
    }
}
