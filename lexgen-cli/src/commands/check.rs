use lexgen_core::diagnostic::{Diagnostic, Level};
use lexgen_core::lint;
use lexgen_core::pipeline::Unit;
use serde_json::json;

use crate::args::{Check, Format};
use crate::load;
use crate::output::{self, count, Exit, Outcome};

pub fn check(args: &Check) -> Outcome {
    let result = Unit::new(load::source(&args.spec.spec, args.spec.flex)?);
    let (source, grammar, diagnostics) = match &result {
        Ok(unit) => (
            &unit.source,
            unit.grammar(),
            [unit.warnings.clone(), lint::notes(unit.grammar(), &unit.automata)].concat(),
        ),
        Err(failure) => (&failure.source, &failure.grammar, failure.diagnostics.clone()),
    };
    let sizes = result.as_ref().ok().map(|unit| {
        let automata = &unit.automata;
        [
            automata.nfa.states.len(),
            automata.subsets.dfa.size() - 1,
            automata.minimal.size() - 1,
            unit.scanner().layout.bytes(),
        ]
    });
    let (rules, modes) = (grammar.rules.len(), grammar.modes.len());
    if args.format == Format::Json {
        let entry = |each: &Diagnostic| {
            let (line, column) = source.position(each.place.start);
            json!({ "level": each.level.name(), "code": each.code, "message": each.message, "line": line, "column": column })
        };
        let [nfa, dfa, minimal, bytes] = sizes.map_or([None; 4], |sizes| sizes.map(Some));
        let report = json!({
            "rules": rules, "modes": modes, "nfa_states": nfa, "dfa_states": dfa, "min_states": minimal, "table_bytes": bytes,
            "diagnostics": diagnostics.iter().take(10_000).map(entry).collect::<Vec<_>>(),
        });
        output::print(&format!("{report}\n"))?;
    } else {
        output::diagnostics(source, &diagnostics);
        if let Some([nfa, dfa, minimal, bytes]) = sizes {
            let (name, rules, modes) = (&source.name, count(rules, "rule"), count(modes, "mode"));
            output::print(&format!("{name}: {rules}, {modes}\nstates: {nfa} NFA, {dfa} DFA, {minimal} minimal\ntables: {bytes} bytes\n"))?;
        }
    }
    let worst = if args.deny_warnings { Level::Warning } else { Level::Error };
    if diagnostics.iter().any(|each| each.level <= worst) {
        return Err(Exit::Finding);
    }
    Ok(())
}
