//! Stored text of `lexgen snapshot` and `lexgen tables`, read back.

mod snapshot;
mod tables;
mod words;

use std::sync::Arc;

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use crate::behaviour::{Behaviour, SNAPSHOT_HEADING, TABLES_HEADING};
use crate::diagnostic::{brief, Diagnostic, Place};
use crate::pattern::behind::{Behind, USUAL};
use crate::pattern::guard::Guard;
use crate::source::Source;

/// The most cells, states times columns, that stored text may ask for.
const CELLS: usize = 200 << 20;

pub struct Stored {
    pub behaviour: Behaviour,
    /// Whether it is a snapshot, and so says all that a spec would.
    pub is_detailed: bool,
}

/// A line's place, and the line less the blanks around it.
type Line<'a> = (Place, &'a str);

/// What a file holds, if it starts as stored text does: bare, or after insta's header.
pub fn read(source: &Source) -> Option<Result<Stored, Box<Diagnostic>>> {
    let mut at = 0;
    let line = |text: &'_ str| {
        at += text.len() + 1;
        at - text.len() - 1..at - 1
    };
    let places: Vec<Place> = source.text.split('\n').map(line).collect();
    let mut lines: Vec<Line<'_>> = places
        .into_iter()
        .map(|place| (place.clone(), source.text[place].trim()))
        .filter(|line| !line.1.is_empty())
        .collect();
    let fail = |place: &Place, message: &str, help: &str| {
        Some(Err(Diagnostic::error("stored", place.clone(), message).help(help).into()))
    };
    let is_spec = lines.iter().any(|line| line.1.starts_with("%%"))
        || [".lex", ".l", ".ll"].iter().any(|end| source.name.ends_with(end));
    if let Some(line) = lines.iter().find(|line| !is_spec && line.1.starts_with("<<<<<<<")) {
        return fail(
            &line.0,
            "this text has a merge conflict",
            "resolve that in the spec, and write it again from there",
        );
    }
    if lines.first().is_some_and(|line| line.1 == "---") {
        lines.drain(..lines.iter().skip(1).position(|line| line.1 == "---").map_or(lines.len(), |at| at + 2));
    }
    let Some((heading, rest)) = lines.split_first() else {
        return fail(
            &(0..0),
            "this file is empty, or was cut short in its header",
            "write it again from its spec",
        )
        .filter(|_| !is_spec);
    };
    ["lexgen snapshot", "lexgen tables"]
        .iter()
        .any(|start| heading.1.starts_with(start) && !is_spec || heading.1.strip_suffix(" 1") == Some(start))
        .then_some(())?;
    let result = match heading.1 {
        SNAPSHOT_HEADING => snapshot::read(rest).map(|behaviour| Stored { behaviour, is_detailed: true }),
        TABLES_HEADING => tables::read(rest)
            .map(|bytewise| Stored { behaviour: Behaviour::new(&bytewise), is_detailed: false }),
        _ => Err(Fault(
            Some(heading.clone()),
            "is an unknown version: a format that this lexgen does not know",
        )),
    };
    Some(result.map_err(|Fault(line, what)| {
        let (place, subject) = line.map_or((heading.0.clone(), "this text".to_owned()), |line| {
            (line.0, format!("`{}`", brief(line.1)))
        });
        Diagnostic::error("stored", place, format!("{subject} {what}"))
            .help("it may have been cut short, edited or badly merged; write it again from its spec")
            .into()
    }))
}

/// A line, or else the whole text, and what is wrong with it.
struct Fault<'a>(Option<Line<'a>>, &'static str);

fn unreadable<'a>(line: &Line<'a>) -> Fault<'a> {
    Fault(Some(line.clone()), "cannot be read")
}

fn guard(set: &[(u32, u32)], raw: bool, negated: bool) -> Guard {
    let ranges = set
        .iter()
        .filter_map(|&(low, high)| Some(ClassUnicodeRange::new(char::from_u32(low)?, char::from_u32(high)?)));
    Guard { class: Arc::new(ClassUnicode::new(ranges)), raw, negated }
}

/// The starts of each mode, from the `usual` ones and from `others`: a mode, what stands before, and the start.
fn all_starts<S: Copy>(usual: &[S], others: &[(usize, Guard, S)]) -> Option<(Behind, Vec<S>)> {
    let behind = Behind::new(others.iter().map(|other| &other.1)).ok()?;
    let (samples, mut starts) = (behind.samples(), Vec::new());
    for (mode, own) in usual.chunks(USUAL).enumerate() {
        let start = |text: &Vec<u8>| {
            others
                .iter()
                .find(|other| other.0 == mode && other.1.holds_after(text))
                .map_or(own[2], |other| other.2)
        };
        starts.extend(own.iter().copied().chain(samples[USUAL..].iter().map(start)));
    }
    Some((behind, starts))
}
