//! A flex file's own `#define`s, expanded where they decide what an action does.

use std::collections::{HashMap, HashSet};

use super::statements::{arguments, bare, before, group_length, is_name};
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
/// The most ways in which the preprocessor may expand an action, for all to be tried.
const CHOICES: usize = 16;

#[derive(Clone, PartialEq)]
struct Macro {
    parameters: Option<Vec<String>>,
    body: Vec<String>,
}

/// The definition that is taken for each macro that has several.
type Chosen<'m> = Vec<(&'m str, &'m Macro)>;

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

/// The same C with blanks for its directives too.
pub fn without_directives(text: &str) -> String {
    let plain = without_comments(text).replace("\\\r\n", " ").replace("\\\n", " ");
    plain.lines().filter(|line| !line.trim_start().starts_with('#')).flat_map(|line| [line, "\n"]).collect()
}

/// An action with each `#if` as an `if` on something unknown, if it has any and each holds whole statements.
pub fn as_branches(code: &str) -> Option<String> {
    let (mut out, mut depths, mut depth, mut is_between) = (String::new(), Vec::new(), 0isize, true);
    for line in without_comments(code).lines() {
        let tokens = c::tokens(line).0;
        let ["#", directive, ..] = tokens[..] else {
            depth += tokens
                .iter()
                .map(|token| {
                    isize::from(matches!(*token, "{" | "(")) - isize::from(matches!(*token, "}" | ")"))
                })
                .sum::<isize>();
            is_between = tokens.last().map_or(is_between, |last| matches!(*last, ";" | "{" | "}"));
            out.extend([line, "\n"]);
            continue;
        };
        let opens = directive.starts_with("if");
        (is_between && (opens || depths.pop() == Some(depth))).then_some(())?;
        depths.extend((directive != "endif").then_some(depth));
        out += match directive {
            _ if opens => "if (unknown) {\n",
            "else" | "elif" => "} if (unknown) {\n",
            "endif" => "}\n",
            _ => return None,
        };
    }
    (depths.is_empty() && out.contains("if (unknown) {")).then_some(out)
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
                let body: Vec<&str> = each.body.iter().map(String::as_str).collect();
                let is_alias = matches!(*bare(&body), [one] if is_name(one) || one.starts_with('\''));
                body.is_empty()
                    || is_alias
                    || body.windows(2).any(|pair| matches!(pair, ["+", "+" | "="] | ["#", "#"]))
                    || [",", "="].iter().any(|mark| before(bare(&body), mark) < bare(&body).len())
                    || each
                        .body
                        .iter()
                        .any(|token| TELLING.contains(&token.as_str()) || macros.telling.contains(token))
            };
            macros.telling = macros
                .definitions
                .iter()
                .filter(|(name, all)| *name != "yylval" && all.iter().any(tells))
                .map(|(name, _)| name.clone())
                .collect();
        }
        macros
    }

    pub fn is_defined(&self, name: &str) -> bool {
        self.definitions.contains_key(name)
    }

    /// The body of each definition of a name.
    pub fn bodies(&self, name: &str) -> impl Iterator<Item = Vec<&str>> {
        self.definitions
            .get(name)
            .into_iter()
            .flatten()
            .map(|each| each.body.iter().map(String::as_str).collect())
    }

    /// Whether `test` holds for any definition of a name, or of a macro in one.
    pub fn any_body(&self, name: &str, test: impl Fn(&[String]) -> bool) -> bool {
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

    /// The tokens of an action after expansion, for each choice among the definitions of its macros. There are none if one
    /// goes past a limit.
    pub fn expansions(&self, code: &str) -> Vec<Vec<String>> {
        let tokens: Vec<&str> = c::tokens(code).0.into_iter().filter(|token| *token != "\\").collect();
        let is_choice = |name: &&String| {
            let all = &self.definitions[*name];
            all.iter().any(|other| *other != all[0])
                && tokens.iter().any(|token| self.may_reach(token, &[name]))
        };
        let mut names: Vec<&String> = self.telling.iter().filter(is_choice).collect();
        names.sort();
        let mut choices: Vec<Chosen<'_>> = vec![Vec::new()];
        for name in names {
            let all = &self.definitions[name];
            if choices.len() * all.len() <= CHOICES {
                let longer = all.iter().flat_map(|each| {
                    choices.iter().map(move |chosen| [&chosen[..], &[(name.as_str(), each)]].concat())
                });
                choices = longer.collect();
            }
        }
        let expand =
            |chosen: &Chosen<'_>| self.expand_tokens(&tokens, chosen, &mut Vec::new(), &mut { BUDGET });
        choices.iter().map(expand).collect::<Option<_>>().unwrap_or_default()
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
        chosen: &Chosen<'_>,
        active: &mut Vec<String>,
        budget: &mut usize,
    ) -> Option<Vec<String>> {
        *budget = budget.checked_sub(rest.len()).filter(|_| active.len() < DEPTH)?;
        let mut out = Vec::new();
        while let [name, later @ ..] = rest {
            rest = later;
            let found =
                chosen.iter().find(|one| one.0 == *name).map(|one| one.1).or_else(|| self.certain(name));
            let found = found.filter(|_| active.iter().all(|own| own != name));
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
                        chosen,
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
