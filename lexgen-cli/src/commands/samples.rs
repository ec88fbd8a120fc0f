use lexgen_core::diagnostic::escape;
use lexgen_core::samples::{Sample, Sampler};
use serde_json::json;

use crate::args::{Format, Samples};
use crate::load;
use crate::output::{self, Outcome};

pub fn samples(args: &Samples) -> Outcome {
    let unit = load::spec(&args.spec.spec, args.spec.reading)?;
    let (grammar, chosen) = (unit.grammar(), load::rules(unit.grammar(), &args.rule)?);
    let sampler = Sampler::new(grammar, &unit.automata);
    for (index, rule) in
        grammar.rules.iter().enumerate().filter(|(index, _)| chosen.is_empty() || chosen.contains(index))
    {
        let (samples, line) = (sampler.samples(index, args.count.into()), unit.source.line(rule.place.start));
        let entry = |Sample { mode, text }: &Sample| {
            let (token, mode) = (grammar.actions[rule.action].token(), &grammar.modes[*mode].name);
            let mut entry = json!({ "rule": index + 1, "token": token, "mode": mode, "text": String::from_utf8_lossy(text) });
            if std::str::from_utf8(text).is_err() {
                entry["bytes"] = json!(text);
            }
            format!("{entry}\n")
        };
        match samples.first() {
            None => output::tell(&format!(
                "note: rule {}, `{}` on line {line}, has no sample: it never wins on a text by itself",
                index + 1,
                rule.text
            )),
            Some(_) if args.format == Format::Json => {
                output::print(&samples.iter().map(entry).collect::<String>())?
            }
            Some(first) => {
                let mode = if first.mode > 0 {
                    format!(", in {}", grammar.modes[first.mode].name)
                } else {
                    String::new()
                };
                let texts: String =
                    samples.iter().map(|sample| format!("  \"{}\"", escape(&sample.text))).collect();
                output::print(&format!(
                    "rule {}, line {line}{mode}: {}\n{texts}\n",
                    index + 1,
                    grammar.describe(rule.action)
                ))?;
            }
        }
    }
    Ok(())
}
