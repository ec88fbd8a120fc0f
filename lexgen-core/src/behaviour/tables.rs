//! The minimal DFA as text that depends only on what the lexer does.
//!
//! Users keep this text in snapshots, so its layout must never change.

use std::fmt::Write;

use super::bytewise::{Bytewise, Match};
use super::sets;
use crate::dfa::{Cut, Dfa, DEAD};
use crate::pattern::behind::USUAL;

pub const HEADING: &str = "lexgen tables 1";

pub fn text(bytewise: &Bytewise) -> String {
    let starts = bytewise.dfa.starts.chunks(bytewise.dfa.befores);
    let starts =
        starts.flat_map(|starts| starts[..USUAL].iter().rev().chain(&starts[USUAL..])).copied().collect();
    let dfa = Dfa { starts, ..bytewise.dfa.clone() };
    let dfa = dfa.reorder(&dfa.reachable(&dfa.starts));

    let input = if bytewise.traits.bytes { "bytes" } else { "text" };
    let mut out = format!("{HEADING}\ninput: {input}\nstates: {}\n\n", dfa.size() - 1);
    for (mode, starts) in bytewise.modes.iter().zip(dfa.starts.chunks(dfa.befores)) {
        let _ = write!(out, "mode {}: start {}", mode.name, name(starts[0]));
        if starts[1] != starts[0] {
            let _ = write!(out, ", at a line start {}", name(starts[1]));
        }
        if starts[2] != starts[1] {
            let _ = write!(out, ", at the input's start {}", name(starts[2]));
        }
        out.extend(mode.eof.iter().map(|label| format!(", at the end => {label}")));
        out.extend(mode.unmatched.iter().map(|label| format!("\nmode {}: unmatched => {label}", mode.name)));
        for (set, start) in sets::after(&bytewise.behind, &starts[USUAL..], starts[0]) {
            let _ = write!(
                out,
                "\nmode {}: after {} start {}",
                mode.name,
                sets::in_units(&set, bytewise.behind.raw),
                name(start)
            );
        }
        out.push('\n');
    }
    out.push('\n');
    // Splits are numbered as they first appear, which the order of the rules does not affect.
    let mut order: Vec<usize> = Vec::new();
    states(&mut out, &dfa, "", |label| {
        let matches = bytewise.matches[label as usize].iter().cloned().map(|mut each| {
            if let Cut::Search(split) = &mut each.label.cut {
                order.extend((!order.contains(split)).then_some(*split));
                *split = order.iter().position(|other| other == split).unwrap_or(0);
            }
            accepted(bytewise, &each)
        });
        matches.collect::<Vec<_>>().join(" | ")
    });
    for (position, number) in order.into_iter().enumerate() {
        let _ = writeln!(out, "\nsplit {position}");
        for (title, side) in ["token", "context, backwards"].iter().zip(&bytewise.splits[number]) {
            let _ = writeln!(out, "  {title}:");
            states(&mut out, side, "  ", |_| "match".to_owned());
        }
    }
    out
}

fn accepted(bytewise: &Bytewise, each: &Match) -> String {
    let guard = each.guard.map(|guard| &bytewise.guards[guard]).map(|guard| {
        let (not, unit) = (if guard.negated { "not " } else { "" }, if guard.raw { "byte " } else { "" });
        format!("{not}before {unit}{}", sets::text(&sets::of_class(&guard.class), guard.raw))
    });
    let notes: Vec<String> = [each.late.then(|| "ended before".to_owned()), each.label.note(), guard]
        .into_iter()
        .flatten()
        .collect();
    each.label.action() + &if notes.is_empty() { String::new() } else { format!(" ({})", notes.join(", ")) }
}

fn name(state: u32) -> String {
    state.checked_sub(1).map_or("none".to_owned(), |number| number.to_string())
}

fn states(out: &mut String, dfa: &Dfa, indent: &str, mut label: impl FnMut(u32) -> String) {
    for state in 1..dfa.size() as u32 {
        let _ = write!(out, "{indent}state {}", name(state));
        out.extend((dfa.label(state) != 0).then(|| format!(" => {}", label(dfa.label(state)))));
        out.push('\n');
        let mut low = 0;
        for high in 0..=u8::MAX {
            let target = dfa.step(state, Some(high));
            if high < u8::MAX && dfa.step(state, Some(high + 1)) == target {
                continue;
            }
            if target != DEAD {
                let range = if low == high { byte(low) } else { format!("{}-{}", byte(low), byte(high)) };
                let _ = writeln!(out, "{indent}  {range} -> {}", name(target));
            }
            low = high.wrapping_add(1);
        }
        if dfa.step(state, None) != DEAD {
            let _ = writeln!(out, "{indent}  end -> {}", name(dfa.step(state, None)));
        }
    }
}

fn byte(byte: u8) -> String {
    match byte {
        b'\t' => "'\\t'".to_owned(),
        b'\n' => "'\\n'".to_owned(),
        b'\r' => "'\\r'".to_owned(),
        b'\'' | b'\\' => format!("'\\{}'", char::from(byte)),
        b' '..=b'~' => format!("'{}'", char::from(byte)),
        _ => format!("0x{byte:02x}"),
    }
}
