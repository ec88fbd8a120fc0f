use lexgen_core::diagnostic::{escape, quote};
use lexgen_core::tools::diff::{compare, Comparison, Token, Witness};

use crate::args::Diff;
use crate::load;
use crate::output::{self, Exit, Outcome};

const SCOPE: &str = "Token names, their extents and mode changes are compared. Code is not compared.";

pub fn diff(args: &Diff) -> Outcome {
    // Both are loaded before either fails, so that one run shows the faults of both.
    let (old, new) = match (load::spec(&args.old, args.flex), load::spec(&args.new, args.flex)) {
        (Ok(old), Ok(new)) => (old, new),
        (_, Err(exit @ Exit::Trouble(_))) | (Err(exit), _) | (_, Err(exit)) => return Err(exit),
    };
    let names = [&old.source.name, &new.source.name];
    let report = match compare(&old, &new) {
        Comparison::Alike => {
            return output::print(&format!(
                "No difference: the two scan every input alike, in every mode.\n{SCOPE}\n"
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
                side(names[0], &old),
                side(names[1], &new)
            )
        }
    };
    output::print(&format!("{report}{SCOPE}\n"))?;
    Err(Exit::Finding)
}
