//! A flex file's own `#define`s, expanded where they decide what an action does.

use std::collections::{HashMap, HashSet};

use super::statements::{arguments, group_length, is_name};
use crate::spec::c;

/// What makes a macro worth expanding: these leave the action, change mode, or are translated.
const TELLING: [&str; 12] = [
    "return",
    "goto",
    "yyterminate",
    "REJECT",
    "BEGIN",
    "yy_push_state",
    "yy_pop_state",
    "yymore",
    "yyless",
    "yylval",
    "yytext",
    "break",
];
/// The most tokens that one action may expand through.
const BUDGET: usize = 20_000;
const DEPTH: usize = 32;

#[derive(Clone, PartialEq)]
struct Macro {
    parameters: Option<Vec<String>>,
    body: Vec<String>,
}

#[derive(Default)]
pub struct Macros {
    /// Each definition of a name. Which of several holds is up to the preprocessor.
    definitions: HashMap<String, Vec<Macro>>,
    /// The names that are defined under an `#if`, or undefined again.
    unsure: HashSet<String>,
    telling: HashSet<String>,
}

/// The same C with blanks for its comments, so that it can be read a line at a time.
pub fn without_comments(text: &str) -> String {
    let mut plain = text.to_owned();
    for comment in c::tokens(text).1 {
        let at = comment.as_ptr() as usize - text.as_ptr() as usize;
        let blanks: String = comment.bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }).collect();
        plain.replace_range(at..at + comment.len(), &blanks);
    }
    plain
}

impl Macros {
    pub fn new(code: &str) -> Macros {
        let (mut macros, mut depth) = (Macros::default(), 0usize);
        for line in without_comments(code).replace("\\\r\n", " ").replace("\\\n", " ").lines() {
            let tokens = c::tokens(line).0;
            match tokens[..] {
                ["#", "if" | "ifdef" | "ifndef", ..] => depth += 1,
                ["#", "endif", ..] => depth = depth.saturating_sub(1),
                ["#", "undef", name] if macros.is_defined(name) => _ = macros.unsure.insert(name.to_owned()),
                ["#", "define", name, ref rest @ ..] => {
                    let has_list =
                        line[name.as_ptr() as usize - line.as_ptr() as usize + name.len()..].starts_with('(');
                    let (list, body) =
                        rest.split_at(if has_list { group_length(rest).unwrap_or(0) } else { 0 });
                    let parameters = (!list.is_empty())
                        .then(|| arguments(list).iter().map(|each| each.concat()).collect());
                    let new =
                        Macro { parameters, body: body.iter().map(|&token| token.to_owned()).collect() };
                    macros.definitions.entry(name.to_owned()).or_default().push(new);
                    macros.unsure.extend((depth > 0).then(|| name.to_owned()));
                }
                _ => {}
            }
        }
        for _ in 0..DEPTH {
            let tells = |each: &Macro| {
                each.body.is_empty()
                    || each
                        .body
                        .iter()
                        .any(|token| TELLING.contains(&token.as_str()) || macros.telling.contains(token))
            };
            macros.telling = macros
                .definitions
                .iter()
                .filter(|(_, all)| all.iter().any(tells))
                .map(|(name, _)| name.clone())
                .collect();
        }
        macros
    }

    pub fn is_defined(&self, name: &str) -> bool {
        self.definitions.contains_key(name)
    }

    /// Whether a macro may come to anything but a constant: it calls, assigns or counts, or has a name for which
    /// `is_variable` holds.
    pub fn may_compute(&self, name: &str, is_variable: &dyn Fn(&str) -> bool) -> bool {
        self.any_body(name, |body| {
            body.iter()
                .any(|token| is_variable(token) || matches!(token.as_str(), "=" | "," | "[" | "." | "?"))
                || body.windows(2).any(|pair| {
                    (is_name(&pair[0]) && pair[1] == "(") || (pair[0] == pair[1] && "+-".contains(&pair[0]))
                })
        })
    }

    /// Whether `test` holds for any definition of a name, or of a macro in one.
    fn any_body(&self, name: &str, test: impl Fn(&[String]) -> bool) -> bool {
        let (mut pending, mut seen) = (vec![name], HashSet::new());
        while let Some(name) = pending.pop() {
            for each in self.definitions.get(name).filter(|_| seen.insert(name)).into_iter().flatten() {
                if test(&each.body) {
                    return true;
                }
                pending.extend(each.body.iter().map(String::as_str));
            }
        }
        false
    }

    /// Whether `name` is a macro that, in any of its definitions, comes to one of `words`.
    pub fn may_reach(&self, name: &str, words: &[&str]) -> bool {
        words.contains(&name)
            || self.any_body(name, |body| body.iter().any(|token| words.contains(&token.as_str())))
    }

    /// The tokens of an action after expansion, unless that goes past a limit.
    pub fn expand(&self, code: &str) -> Option<Vec<String>> {
        self.expand_tokens(&c::tokens(code).0, &mut Vec::new(), &mut { BUDGET })
    }

    fn certain(&self, name: &str) -> Option<&Macro> {
        let all = self
            .definitions
            .get(name)
            .filter(|_| self.telling.contains(name) && !self.unsure.contains(name))?;
        all.first().filter(|first| all.iter().all(|other| other == *first))
    }

    fn expand_tokens(
        &self,
        mut rest: &[&str],
        active: &mut Vec<String>,
        budget: &mut usize,
    ) -> Option<Vec<String>> {
        *budget = budget.checked_sub(rest.len()).filter(|_| active.len() < DEPTH)?;
        let mut out = Vec::new();
        while let [name, later @ ..] = rest {
            rest = later;
            let found = self.certain(name).filter(|_| active.iter().all(|own| own != name));
            let list =
                found.and_then(|found| found.parameters.as_ref()).filter(|_| later.first() == Some(&"("));
            let list = &later[..list.and_then(|_| group_length(later)).unwrap_or(0)];
            let given = arguments(list);
            match found.filter(|found| {
                found.parameters.as_ref().is_none_or(|own| !list.is_empty() && own.len() == given.len())
            }) {
                Some(found) => {
                    let body = found.substitute(&given, *budget)?;
                    active.push((*name).to_owned());
                    out.extend(self.expand_tokens(
                        &body.iter().map(String::as_str).collect::<Vec<_>>(),
                        active,
                        budget,
                    )?);
                    active.pop();
                    rest = &later[list.len()..];
                }
                None => out.push((*name).to_owned()),
            }
        }
        Some(out)
    }
}

impl Macro {
    fn substitute(&self, given: &[&[&str]], budget: usize) -> Option<Vec<String>> {
        let argument =
            |name: &str| Some(given[self.parameters.as_ref()?.iter().position(|own| own == name)?]);
        let (mut out, mut marks): (Vec<String>, usize) = (Vec::new(), 0);
        for token in &self.body {
            if token == "#" {
                marks += 1;
                continue;
            }
            let own = [token.as_str()];
            let mut tokens = argument(token).unwrap_or(&own).iter().map(|&token| token.to_owned());
            match (std::mem::take(&mut marks), out.last_mut()) {
                (1, _) => out.push(format!("{:?}", tokens.by_ref().collect::<String>())),
                (2, Some(last)) if last.len() < 1000 => last.extend(tokens.next()),
                _ => {}
            }
            out.extend(tokens);
            if out.len() > budget {
                return None;
            }
        }
        Some(out)
    }
}
