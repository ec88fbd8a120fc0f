use std::mem::ManuallyDrop;
use std::panic::resume_unwind;
use std::thread;

use lexgen_core::diagnostic::{Diagnostic, Level};
use lexgen_core::lint;
use serde_json::json;

use crate::args::{Check, Format};
use crate::load;
use crate::output::{self, count, Exit, Outcome};

pub fn check(args: &Check) -> Outcome {
    // The process is about to end, and freeing a large lexer piece by piece takes a while.
    let result = ManuallyDrop::new(load::analyze(load::source(&args.spec.spec, args.spec.reading)?));
    let (source, grammar, diagnostics, sizes) = match &*result {
        Ok(unit) => {
            let automata = &unit.automata;
            let (notes, bytes) = thread::scope(|scope| {
                let notes = scope.spawn(|| lint::notes(unit.grammar(), automata));
                let bytes = unit.scanner().layout.bytes();
                (notes.join().unwrap_or_else(|panic| resume_unwind(panic)), bytes)
            });
            let sizes = [
                automata.nfa.states.len(),
                automata.subsets.dfa.size() - 1,
                automata.minimal.size() - 1,
                bytes,
            ];
            (&unit.source, unit.grammar(), [unit.warnings.clone(), notes].concat(), Some(sizes))
        }
        Err(failure) => (&failure.source, &failure.grammar, failure.diagnostics.clone(), None),
    };
    let (rules, modes) = (grammar.rules.len(), grammar.modes.len());
    if args.format == Format::Json {
        let entry = |each: &Diagnostic| {
            let (line, column) = source.position(each.place.start);
            let mut entry = json!({ "level": each.level.name(), "code": each.code, "message": each.message, "line": line, "column": column });
            let (end_line, end_column) = source.position(each.place.end);
            (entry["end_line"], entry["end_column"], entry["help"]) =
                (json!(end_line), json!(end_column), json!(each.help));
            let file = source.file(each.place.start);
            if file.place.start > 0 {
                entry["file"] = json!(file.name);
            }
            entry
        };
        let [nfa, dfa, minimal, bytes] = sizes.map_or([None; 4], |sizes| sizes.map(Some));
        let report = json!({
            "rules": rules, "modes": modes, "nfa_states": nfa, "dfa_states": dfa, "min_states": minimal, "table_bytes": bytes,
            "diagnostics": diagnostics.iter().take(10_000).map(entry).collect::<Vec<_>>(),
        });
        output::print(&format!("{report}\n"))?;
    } else {
        let (listed, notes): (Vec<Diagnostic>, Vec<_>) =
            diagnostics.iter().cloned().partition(|each| args.notes || each.level != Level::Note);
        output::diagnostics(source, &listed);
        if !notes.is_empty() {
            output::tell(&format!("{}; list with `--notes`", count(notes.len(), "note")));
        }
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
