use std::collections::BTreeMap;

use lexgen_core::dfa::DEAD;
use lexgen_core::explain::stage::{letter, members, Graph};
use lexgen_core::explain::trace;
use lexgen_core::pipeline::Unit;

use crate::args::{Explain, Narrowing};
use crate::load;
use crate::output::{self, count, Exit, Outcome};

/// The most rows in one table.
const ROWS: usize = 2000;

pub fn explain(args: &Explain) -> Outcome {
    let unit = load::spec_or_regex(&args.spec)?;
    let Some(input) = &args.input else { return output::print(&stages(&unit, &args.narrowing)?) };
    if input.to_str().is_none() && !unit.grammar().options.bytes {
        return Err(Exit::Trouble(
            "the text of `--input` is not valid UTF-8; add `%option bytes` to scan bytes".to_owned(),
        ));
    }
    let mode = load::mode(unit.grammar(), args.narrowing.mode.as_deref())?;
    let (account, is_unmatched) =
        trace::explain(unit.grammar(), &unit.automata, input.as_encoded_bytes(), mode);
    output::print(if account.is_empty() { "The input is empty, and gives no tokens.\n" } else { &account })?;
    if is_unmatched {
        return Err(Exit::Finding);
    }
    Ok(())
}

fn stages(unit: &Unit, narrowing: &Narrowing) -> Outcome<String> {
    let (grammar, automata) = (unit.grammar(), &unit.automata);
    let narrow = |graph: Graph| load::narrow(graph, grammar, narrowing);
    let nfa = narrow(Graph::nfa(grammar, &automata.nfa))?;
    let subsets = narrow(Graph::subsets(grammar, automata))?;
    let minimal = narrow(Graph::minimal(grammar, automata))?;

    let set = |names: Vec<String>| format!("{{{}}}", names.join(","));
    let shown =
        (1..).zip(members(automata)).filter(|(state, _)| subsets.states.contains_key(state)).take(ROWS);
    let members =
        shown.map(|(state, members)| (state, set(members.iter().map(u32::to_string).collect()))).collect();
    let mut groups: BTreeMap<usize, Vec<String>> = BTreeMap::new();
    for (state, &merged) in (0..).zip(&automata.merged).filter(|(_, &merged)| merged != DEAD) {
        groups.entry(merged as usize).or_default().push(letter(state));
    }
    groups.retain(|state, _| minimal.states.contains_key(state));
    let merges: Vec<String> =
        groups.values().filter(|group| group.len() > 1).take(ROWS).map(|group| set(group.clone())).collect();
    let merges = if merges.is_empty() { "nothing".to_owned() } else { merges.join(" ") };
    let groups = groups.into_iter().map(|(state, group)| (state, set(group))).collect();
    Ok([
        table("NFA, by Thompson's construction", &nfa, None),
        table("DFA, by subset construction", &subsets, Some(("NFA states", members))),
        table("Minimal DFA, by Hopcroft's algorithm", &minimal, Some(("DFA states", groups)))
            + &format!("  merged: {merges}\n"),
    ]
    .join("\n"))
}

/// `origin` is a heading, and what each state was made of.
fn table(title: &str, graph: &Graph, origin: Option<(&str, BTreeMap<usize, String>)>) -> String {
    let name = |state: &usize| graph.states[state].name.as_str();
    let starts: Vec<String> =
        graph.starts.iter().take(ROWS).map(|(mode, state)| format!("{mode} -> {}", name(state))).collect();
    let row = |state: &str, made_of: Option<&str>, accepts: &str, moves: &str| {
        [Some(state), made_of, Some(accepts), Some(moves)].into_iter().flatten().map(str::to_owned).collect()
    };
    let mut rows = vec![row("state", origin.as_ref().map(|origin| origin.0), "accepts", "moves")];
    for (state, node) in graph.states.iter().take(ROWS) {
        let moves: Vec<String> =
            node.edges.iter().map(|(label, to)| format!("{label} -> {}", name(to))).collect();
        let made_of = origin.as_ref().map(|origin| origin.1.get(state).map_or("", String::as_str));
        rows.push(row(&node.name, made_of, node.accepts.as_deref().unwrap_or_default(), &moves.join(", ")));
    }
    let cut = match graph.states.len().saturating_sub(ROWS) {
        0 => String::new(),
        more => format!("  ... and {more} more; narrow it with `--mode` or `--rule`\n"),
    };
    format!(
        "{title}: {}\n  start: {}\n{}{cut}",
        count(graph.states.len(), "state"),
        starts.join(", "),
        output::table(&rows)
    )
}
