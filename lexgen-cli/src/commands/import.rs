use lexgen_core::tools::import;

use crate::args::{Import, Reading};
use crate::load;
use crate::output::{self, count, Outcome};

pub fn import(args: &Import) -> Outcome {
    let unit = load::spec(&args.file, Reading { flex: true, case_insensitive: args.case_insensitive })?;
    let imported = import::import(&unit);
    output::deliver(&imported.text, args.output.as_deref(), Some(&args.file))?;
    let rules = count(unit.grammar().rules.len(), "rule");
    match imported.to_port.len() {
        0 => output::tell(&format!("imported {rules}; no action is left to port")),
        left => output::tell(&format!(
            "imported {rules}; {} left to port, marked `todo!()`:",
            count(left, "action")
        )),
    }
    for (line, pattern) in &imported.to_port {
        output::tell(&format!("  {}:{line}: {pattern}", args.file.display()));
    }
    if imported.has_code {
        output::tell("the C outside the actions is kept as comments");
    }
    Ok(())
}
