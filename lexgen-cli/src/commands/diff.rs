use std::path::Path;

use lexgen_core::behaviour::Behaviour;
use lexgen_core::diagnostic::{escape, quote};
use lexgen_core::pipeline::Unit;
use lexgen_core::source::Dialect;
use lexgen_core::tools::diff::{self, Comparison, Token, Witness};
use lexgen_core::tools::stored::{self, Stored};

use crate::args::{Diff, Reading};
use crate::load;
use crate::output::{self, Exit, Outcome};

const SCOPE: &str = "Token names, their extents and mode changes are compared. Code is not compared.";
const TABLES_SCOPE: &str = "Token names, their extents and mode changes are compared. Code is not compared, nor are fields, which `tables` text lacks.";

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
                Err(Exit::Finding)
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

pub fn diff(args: &Diff) -> Outcome {
    // Both are loaded before either fails, so that one run shows the faults of both.
    let sides = match (Side::read(&args.old, args.reading), Side::read(&args.new, args.reading)) {
        (Ok(old), Ok(new)) => [old, new],
        (_, Err(exit @ Exit::Trouble(_))) | (Err(exit), _) | (_, Err(exit)) => return Err(exit),
    };
    let (names, is_detailed) =
        ([&args.old, &args.new].map(|path| path.to_string_lossy()), sides.iter().all(Side::is_detailed));
    let (sides, scope) =
        (sides.map(|side| side.behaviour(is_detailed)), if is_detailed { SCOPE } else { TABLES_SCOPE });
    let code = diff::changed_code(&sides);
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
        Comparison::Input(Witness { mode, input, from, old, new }) => {
            let row =
                |(name, span): &Token| vec![format!("{span:?}"), name.clone(), quote(&input[span.clone()])];
            let side = |name: &str, tokens: &[Token]| match tokens {
                [] => format!("{name}:\n  no tokens\n"),
                _ => format!("{name}:\n{}", output::table(&tokens.iter().map(row).collect::<Vec<_>>())),
            };
            let place = if from > 0 { ", in the middle of a line," } else { "" };
            let input = escape(&input[from..]);
            format!(
                "The two differ in mode {mode}{place} on the input \"{input}\"\n\n{}{}\n",
                side(&names[0], &old),
                side(&names[1], &new)
            )
        }
    };
    output::print(&format!("{report}{scope}\n"))?;
    Err(Exit::Finding)
}
