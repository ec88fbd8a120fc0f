use std::path::Path;

use lexgen_core::behaviour::Behaviour;
use lexgen_core::diagnostic::{escape, quote};
use lexgen_core::diff::stored::{self, Stored};
use lexgen_core::diff::{self, Comparison, Token, Witness};
use lexgen_core::import::import;
use lexgen_core::pipeline::Unit;
use lexgen_core::source::{Dialect, Source};

use crate::args::{Diff, Reading};
use crate::load;
use crate::output::{self, Exit, Outcome};

const SCOPE: &str = "Token names, their extents and mode changes are compared. Code is not compared.";
const TABLES_SCOPE: &str = "Token names, their extents and mode changes are compared. Code is not compared, nor are fields, which one side lacks.";

enum Side {
    Spec(Box<Unit>),
    Stored(Box<Stored>),
}

impl Side {
    fn read(path: &Path, reading: Reading) -> Outcome<Side> {
        // `-i` is for whichever side is a flex file.
        let case_insensitive =
            reading.case_insensitive && (reading.flex || Dialect::of(path) == Dialect::Flex);
        let source = load::source(path, Reading { case_insensitive, ..reading })?;
        match stored::read(&source) {
            None => Ok(Side::Spec(load::compile(source)?.into())),
            Some(Ok(stored)) => Ok(Side::Stored(stored.into())),
            Some(Err(error)) => {
                output::diagnostics(&source, &[*error]);
                Err(Exit::Damage)
            }
        }
    }

    fn is_detailed(&self) -> bool {
        !matches!(self, Side::Stored(stored) if !stored.is_detailed)
    }

    fn behaviour(self, is_detailed: bool) -> Behaviour {
        match self {
            Side::Spec(unit) => diff::behaviour(&unit, is_detailed),
            Side::Stored(stored) => stored.behaviour,
        }
    }
}

/// Beside a port, a flex file stands for what `import` makes of it. Returns whether that is all of each action.
fn understand_flex(sides: &mut [Side; 2]) -> bool {
    let is_flex = |side: &Side| matches!(side, Side::Spec(unit) if unit.source.dialect == Dialect::Flex);
    let ([Side::Spec(old), Side::Spec(new)], true) = (&*sides, is_flex(&sides[0]) != is_flex(&sides[1]))
    else {
        return true;
    };
    let (index, unit) = if is_flex(&sides[0]) { (0, old) } else { (1, new) };
    let (imported, name) = (import(unit), unit.source.name.clone());
    let Ok(unit) = load::analyze(Source::new(&name, imported.text.as_bytes(), Dialect::Lex)) else {
        return true;
    };
    for note in &imported.to_port {
        output::tell(&format!("note: {name}:{}: the action of `{}` is not understood; where it shows as `code`, the two may yet agree", note.old, note.text));
    }
    sides[index] = Side::Spec(unit.into());
    imported.to_port.is_empty()
}

pub fn diff(args: &Diff) -> Outcome {
    // Both are loaded before either fails, so that one run shows the faults of both.
    let mut sides = match (Side::read(&args.old, args.reading), Side::read(&args.new, args.reading)) {
        (Ok(old), Ok(new)) => [old, new],
        (_, Err(exit @ (Exit::Trouble(_) | Exit::Damage))) | (Err(exit), _) | (_, Err(exit)) => {
            return Err(exit)
        }
    };
    let is_understood = understand_flex(&mut sides);
    let (names, is_detailed) = (
        [&args.old, &args.new].map(|path| path.to_string_lossy()),
        is_understood && sides.iter().all(Side::is_detailed),
    );
    let is_unported = |side: &Side| matches!(side, Side::Spec(unit) if unit.grammar().actions.iter().flat_map(|action| &action.code).any(|code| code.contains("todo ! ( )")));
    if is_understood && sides.iter().any(is_unported) {
        output::tell("note: blocks that are left to port all look alike, so `diff` cannot tell whether they do the same");
    }
    let (mut sides, scope) =
        (sides.map(|side| side.behaviour(is_detailed)), if is_detailed { SCOPE } else { TABLES_SCOPE });
    let code = diff::changed_code(&mut sides);
    let report = match diff::compare_behaviours(sides, is_detailed) {
        Comparison::Alike if !code.is_empty() => {
            let list = code.join("\n  ");
            return output::print(&format!(
                "No difference in scanning: the two differ only in code, that of\n  {list}\n{scope}\n"
            ));
        }
        Comparison::Alike => {
            return output::print(&format!(
                "No difference: the two scan every input alike, in every mode.\n{scope}\n"
            ))
        }
        Comparison::Mode { name, in_old } => {
            format!("The two differ: only {} has mode {name}.\n", names[usize::from(!in_old)])
        }
        Comparison::Unproven(mode) => {
            format!("The automata differ in mode {mode}, so the two are not proven alike, but no input tried gave different tokens.\n")
        }
        Comparison::Input(first) => {
            let openings = ["The two differ"].into_iter().chain(std::iter::repeat("They also differ"));
            [&first]
                .into_iter()
                .chain(&first.others)
                .zip(openings)
                .map(|(witness, opening)| show(witness, opening, [&names[0], &names[1]]))
                .collect()
        }
    };
    output::print(&format!("{report}{scope}\n"))?;
    Err(Exit::Finding)
}

fn show(Witness { mode, input, from, old, new, .. }: &Witness, opening: &str, names: [&str; 2]) -> String {
    let row = |(name, span): &Token| vec![format!("{span:?}"), name.clone(), quote(&input[span.clone()])];
    let side = |name: &str, tokens: &[Token]| match tokens {
        [] => format!("{name}:\n  no tokens\n"),
        _ => format!("{name}:\n{}", output::table(&tokens.iter().map(row).collect::<Vec<_>>())),
    };
    let place = if *from > 0 {
        format!(", in the middle of a line, after {},", quote(&input[..*from]))
    } else {
        String::new()
    };
    format!(
        "{opening} in mode {mode}{place} on the input \"{}\"\n\n{}{}\n",
        escape(&input[*from..]),
        side(names[0], old),
        side(names[1], new)
    )
}
