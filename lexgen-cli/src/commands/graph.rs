use std::fmt::Write;

use lexgen_core::explain::characters;
use lexgen_core::explain::stage::Graph;

use crate::args::{self, Picture, Stage};
use crate::output::{self, Exit, Outcome};
use crate::{load, svg};

/// Beyond these, nobody can read the picture.
const STATES: usize = 150;
const EDGES: usize = 400;

pub fn graph(args: &args::Graph) -> Outcome {
    let unit = load::spec_or_regex(&args.spec)?;
    let (grammar, automata) = (unit.grammar(), &unit.automata);
    let mut whole = match args.stage {
        Stage::Nfa => Graph::nfa(grammar, &automata.nfa),
        Stage::Dfa => Graph::subsets(grammar, automata),
        Stage::Min => Graph::minimal(grammar, automata),
    };
    if !grammar.options.bytes {
        characters::redraw(&mut whole);
    }
    let mut graph = load::narrow(whole, grammar, &args.narrowing)?;
    if args.narrowing.rule.is_empty() {
        graph.add_mode_rules(grammar, args.narrowing.mode.as_deref());
    }
    let format =
        args.format.unwrap_or(match args.output.as_deref().and_then(|path| path.extension()?.to_str()) {
            Some("svg") => Picture::Svg,
            Some("mmd" | "mermaid") => Picture::Mermaid,
            _ => Picture::Dot,
        });
    let (states, edges) = (
        graph.states.len(),
        graph.states.values().map(|node| node.edges.len()).sum::<usize>() + graph.starts.len(),
    );
    if (states > STATES || edges > EDGES) && (!args.force || matches!(format, Picture::Svg)) {
        return Err(Exit::Trouble(format!(
            "the graph has {states} states and {edges} edges, too many to read; \
             narrow it with `--mode` or `--rule`, or pass `--force` for DOT or Mermaid"
        )));
    }
    for (label, _) in graph.states.values_mut().flat_map(|node| &mut node.edges) {
        if label.chars().count() > 44 {
            *label = label.chars().take(42).chain("…".chars()).collect();
        }
    }
    let text = match format {
        Picture::Dot => dot(&graph),
        Picture::Mermaid => mermaid(&graph),
        Picture::Svg => svg::draw(&graph),
    };
    output::deliver(&text, args.output.as_deref(), [&unit.source])
}

fn dot(graph: &Graph) -> String {
    let escape = |text: &str| text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    let mut out = String::from("digraph lexer {\n  rankdir=LR;\n  node [shape=circle, fontname=monospace];\n  edge [fontname=monospace];\n");
    for (index, (mode, state)) in graph.starts.iter().enumerate() {
        let _ = writeln!(
            out,
            "  start{index} [shape=plaintext, label=\"{}\"];\n  start{index} -> s{state};",
            escape(mode)
        );
    }
    for (state, node) in &graph.states {
        let label = node.caption().into_iter().map(escape).collect::<Vec<_>>().join("\\n");
        let shape = if node.accepts.is_some() { ", shape=doublecircle" } else { "" };
        let _ = writeln!(out, "  s{state} [label=\"{label}\"{shape}];");
        for (label, to) in &node.edges {
            let _ = writeln!(out, "  s{state} -> s{to} [label=\"{}\"];", escape(label));
        }
    }
    out + "}\n"
}

fn mermaid(graph: &Graph) -> String {
    // Mermaid reads its labels as Markdown and HTML, so every mark goes in by its number.
    let character =
        |c: char| if c.is_ascii_punctuation() { format!("#{};", u32::from(c)) } else { c.to_string() };
    let escape = |text: &str| text.chars().map(character).collect::<String>();
    let mut out = String::from("flowchart LR\n");
    for (index, (mode, state)) in graph.starts.iter().enumerate() {
        let _ = writeln!(out, "  start{index}[\"{}\"] --> s{state}", escape(mode));
    }
    for (state, node) in &graph.states {
        let label = node.caption().into_iter().map(escape).collect::<Vec<_>>().join("<br>");
        let (open, close) = if node.accepts.is_some() { ("(((", ")))") } else { ("((", "))") };
        let _ = writeln!(out, "  s{state}{open}\"{label}\"{close}");
        for (label, to) in &node.edges {
            let _ = writeln!(out, "  s{state} -->|\"{}\"| s{to}", escape(label));
        }
    }
    out
}
