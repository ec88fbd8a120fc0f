use lexgen_core::import::{self, Note};

use crate::args::{Import, Reading};
use crate::load;
use crate::output::{self, count, Outcome};

pub fn import(args: &Import) -> Outcome {
    let unit = load::spec(&args.file, Reading { flex: true, case_insensitive: args.case_insensitive })?;
    let imported = import::import(&unit);
    output::deliver(&imported.text, args.output.as_deref(), [&unit.source])?;
    let rules = count(unit.grammar().rules.len(), "rule");
    let list = |notes: &[Note]| {
        let new = args.output.as_ref().map_or("line ".to_owned(), |path| format!("{}:", path.display()));
        notes.iter().for_each(|note| {
            output::tell(&format!(
                "  {}:{}: {}    (now {new}{})",
                args.file.display(),
                note.old,
                note.text,
                note.new
            ))
        });
    };
    let ([all, outlined], todos) = (imported.outlined, imported.todos);
    match imported.to_port.len() {
        0 if imported.hazards.is_empty() && imported.warnings.is_empty() => {
            output::tell(&format!("imported {rules}; no action is left to port"))
        }
        0 => output::tell(&format!("imported {rules}")),
        left => {
            let shared = if todos < left { format!(" in {}", count(todos, "place")) } else { String::new() };
            output::tell(&format!(
                "imported {rules}; {} left to port, marked `todo!()`{shared}:",
                count(left, "action")
            ));
            list(&imported.to_port);
            output::tell(&format!(
                "{outlined} of {all} rules keep their token, their change of mode or all of their action"
            ));
        }
    }
    if !imported.hazards.is_empty() {
        output::tell("this C can change scanning, and is left to port:");
        list(&imported.hazards);
    }
    for (line, text) in &imported.warnings {
        output::tell(&format!("warning: {}:{line}: {text}", args.file.display()));
    }
    if imported.has_code {
        output::tell("the C outside the actions is kept as comments");
    }
    Ok(())
}
