//! The text of `lexgen tables`.

use super::words::{bare_label, bracketed, label, symbol, words};
use super::{all_starts, guard, unreadable, Fault, Line, CELLS};
use crate::behaviour::bytewise::{alone, Bytewise, Match};
use crate::behaviour::label::ModeRules;
use crate::behaviour::Traits;
use crate::dfa::{Cut, Dfa};
use crate::grammar::Effect;
use crate::pattern::guard::Guard;

/// A column for each byte, and one for the end of input.
const COLUMNS: usize = 257;

fn dead() -> Dfa {
    Dfa {
        classes: std::array::from_fn(|byte| byte as u8),
        columns: COLUMNS,
        next: vec![0; COLUMNS],
        labels: vec![0],
        starts: Vec::new(),
        befores: 1,
    }
}

fn state(word: &str) -> Option<u32> {
    match word.strip_suffix(',').unwrap_or(word) {
        "none" => Some(0),
        number => number.parse::<u32>().ok()?.checked_add(1),
    }
}

fn byte(text: &mut &str) -> Option<usize> {
    if let Some(rest) = text.strip_prefix("0x") {
        *text = rest.get(2..)?;
        return usize::from_str_radix(&rest[..2], 16).ok();
    }
    *text = text.strip_prefix('\'')?;
    let value = symbol(text)?;
    *text = text.strip_prefix('\'')?;
    (value < 0x100).then_some(value as usize)
}

struct Reader {
    result: Bytewise,
    count: Option<usize>,
    /// The starts for look-behind, with their modes.
    others: Vec<(usize, Guard, u32)>,
    /// The lexer's automaton, and then two for each split.
    automata: Vec<Dfa>,
}

pub(super) fn read<'a>(lines: &[Line<'a>]) -> Result<Bytewise, Fault<'a>> {
    let result = Bytewise {
        traits: Traits::default(),
        modes: Vec::new(),
        dfa: dead(),
        behind: Default::default(),
        matches: vec![Vec::new()],
        guards: Vec::new(),
        splits: Vec::new(),
        reject: false,
        code: Vec::new(),
        captures: Vec::new(),
        is_detailed: false,
    };
    let mut reader = Reader { result, count: None, others: Vec::new(), automata: vec![dead()] };
    lines.iter().try_for_each(|line| reader.line(line.1).ok_or_else(|| unreadable(line)))?;
    let Reader { mut result, count, others, mut automata } = reader;
    (result.behind, automata[0].starts) =
        all_starts(&automata[0].starts, &others).ok_or(Fault(None, "looks behind for too much"))?;
    automata[0].befores = result.behind.starts();
    let is_closed =
        |dfa: &Dfa| dfa.next.iter().chain(&dfa.starts).all(|&state| (state as usize) < dfa.size());
    let has_split =
        |each: &Match| !matches!(each.label.cut, Cut::Search(number) if number >= automata.len() / 2);
    let is_whole =
        count == Some(automata[0].size() - 1) && automata.len() % 2 == 1 && !result.modes.is_empty();
    if !is_whole || !automata.iter().all(is_closed) || !result.matches.iter().flatten().all(has_split) {
        return Err(Fault(None, "is cut short: it names a state or a split that it does not have"));
    }
    result.dfa = automata[0].clone().merge_classes();
    result.splits = automata[1..]
        .chunks(2)
        .map(|pair| [0, 1].map(|side| alone(&pair[side], u32::from(pair[side].size() > 1))))
        .collect();
    result.reject = result
        .matches
        .iter()
        .any(|all| all.split_last().is_some_and(|(_, rest)| rest.iter().any(|each| each.guard.is_none())));
    result.traits.passes_bom =
        !result.traits.bytes && result.matches.iter().flatten().any(|each| each.label.effect == Effect::Skip);
    Ok(result)
}

impl Reader {
    fn line(&mut self, mut line: &str) -> Option<()> {
        let is_split = self.automata.len() > 1;
        let dfa = self.automata.last_mut()?;
        if line.starts_with(['\'', '0']) || line.starts_with("end ") {
            let low =
                if line.starts_with('e') { (COLUMNS - 1, line = &line[3..]).0 } else { byte(&mut line)? };
            let high = match line.strip_prefix('-') {
                Some(rest) => (line = rest, byte(&mut line)?).1,
                None => low,
            };
            let (target, row) =
                (state(line.strip_prefix(" -> ")?)?, (dfa.size() > 1).then(|| (dfa.size() - 1) * COLUMNS)?);
            dfa.next.get_mut(row + low..=row + high)?.fill(target);
            return Some(());
        }
        match words(line)[..] {
            ["input:", unit @ ("text" | "bytes")] => self.result.traits.bytes = unit == "bytes",
            ["states:", count] => self.count = Some(count.parse().ok()?),
            ["mode", _, "unmatched", "=>", ref rest @ ..] => {
                self.result.modes.last_mut()?.unmatched = Some(bare_label(rest)?)
            }
            ["mode", _, "after", ref unit @ .., mut set, "start", start]
                if unit.is_empty() || unit == ["byte"] =>
            {
                let class = guard(&bracketed(&mut set, !unit.is_empty())?, !unit.is_empty(), false);
                self.others.push((self.result.modes.len().checked_sub(1)?, class, state(start)?));
            }
            ["mode", name, "start", first, ref rest @ ..] if !is_split => {
                let (mut starts, mut rest, mut eof) = ([state(first)?; 3], rest, None);
                if let ["at", "a", "line", "start", own, later @ ..] = rest {
                    (starts[0], starts[1], rest) = (state(own)?, state(own)?, later);
                }
                if let ["at", "the", "input's", "start", own, later @ ..] = rest {
                    (starts[0], rest) = (state(own)?, later);
                }
                if !rest.is_empty() {
                    eof = Some(bare_label(rest.strip_prefix(&["at", "the", "end", "=>"])?)?);
                }
                dfa.starts.extend(starts);
                self.result.modes.push(ModeRules {
                    name: name.strip_suffix(':')?.to_owned(),
                    eof,
                    unmatched: None,
                });
            }
            ["split", _] => {}
            ["token:"] | ["context,", "backwards:"] => self.automata.push(dead()),
            ["state", number, ref rest @ ..] => {
                (state(number)? as usize == dfa.size() && dfa.next.len() < CELLS).then_some(())?;
                dfa.next.resize(dfa.next.len() + COLUMNS, 0);
                dfa.labels.push(match rest {
                    [] => 0,
                    ["=>", "match"] if is_split => 1,
                    _ => accepted(&mut self.result, rest.strip_prefix(&["=>"])?)?,
                });
            }
            _ => return None,
        }
        Some(())
    }
}

/// Adds what a state accepts, and returns its label.
fn accepted(result: &mut Bytewise, words: &[&str]) -> Option<u32> {
    let mut matches = Vec::new();
    for one in words.split(|word| *word == "|") {
        let (label, notes) = label(one)?;
        let mut each = Match { label, late: false, guard: None };
        for note in notes {
            if note == "ended before" {
                each.late = true;
                continue;
            }
            let rest = note.trim_start_matches("not ").strip_prefix("before ")?;
            let raw = rest.starts_with("byte ");
            let set = bracketed(&mut rest.trim_start_matches("byte "), raw)?;
            let guard = guard(&set, raw, note.starts_with("not "));
            result.guards.extend((!result.guards.contains(&guard)).then(|| guard.clone()));
            each.guard = result.guards.iter().position(|known| *known == guard);
        }
        matches.push(each);
    }
    result.matches.push(matches);
    Some(result.matches.len() as u32 - 1)
}
