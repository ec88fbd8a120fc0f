//! C tokens, cut into the statements that run one after another.

const DEPTH: usize = 64;

/// The length of the bracketed group that `tokens` starts with.
pub fn group_length(tokens: &[&str]) -> Option<usize> {
    let mut depth = 0usize;
    for (index, token) in tokens.iter().enumerate() {
        match *token {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth = depth.checked_sub(1)?,
            _ => {}
        }
        if depth == 0 {
            return (index > 0).then_some(index + 1);
        }
    }
    None
}

/// How many tokens come before the first `mark` that is outside all brackets.
pub fn before(tokens: &[&str], mark: &str) -> usize {
    let mut at = 0;
    while tokens.get(at).is_some_and(|token| *token != mark) {
        at += if matches!(tokens[at], "(" | "[" | "{") {
            group_length(&tokens[at..]).unwrap_or(tokens.len() - at)
        } else {
            1
        };
    }
    at
}

/// What commas separate in a group.
pub fn arguments<'t, 'a>(group: &'t [&'a str]) -> Vec<&'t [&'a str]> {
    commas(group.get(1..group.len().max(1) - 1).unwrap_or_default())
}

/// What the commas outside all brackets separate.
pub fn commas<'t, 'a>(mut rest: &'t [&'a str]) -> Vec<&'t [&'a str]> {
    let mut all = Vec::new();
    while !rest.is_empty() {
        let length = before(rest, ",");
        all.push(&rest[..length]);
        rest = rest.get(length + 1..).unwrap_or_default();
    }
    all
}

/// An expression less the parentheses around it.
pub fn bare<'t, 'a>(mut tokens: &'t [&'a str]) -> &'t [&'a str] {
    for _ in 0..DEPTH {
        match tokens {
            ["(", inner @ .., ")"] if group_length(tokens) == Some(tokens.len()) => tokens = inner,
            _ => break,
        }
    }
    tokens
}

pub fn integer(token: &str) -> Option<i32> {
    match token.as_bytes() {
        [b'0', b'x' | b'X', ..] => i32::from_str_radix(&token[2..], 16).ok(),
        [b'0', _, ..] => i32::from_str_radix(token, 8).ok(),
        _ => token.parse().ok(),
    }
}

pub fn is_name(token: &str) -> bool {
    token.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') && token.is_ascii()
}

/// The statements of an action, with plain blocks opened and no last `;`. Each `if`, loop or `switch` is one.
pub fn split<'t, 'a>(tokens: &'t [&'a str]) -> Option<Vec<&'t [&'a str]>> {
    let mut all = Vec::new();
    // What the preprocessor keeps of an action is not known.
    (!tokens.contains(&"#")).then_some(())?;
    add(tokens, &mut all, 0).map(|()| all)
}

fn add<'t, 'a>(mut rest: &'t [&'a str], all: &mut Vec<&'t [&'a str]>, depth: usize) -> Option<()> {
    while !rest.is_empty() {
        let (statement, later) = rest.split_at(length(rest, depth)?);
        match statement.strip_suffix(&[";"]).unwrap_or(statement) {
            [] => {}
            ["{", inner @ .., "}"] => add(inner, all, depth + 1)?,
            ["do", inner @ .., "while", "(", "0" | "false", ")"]
                if !inner.contains(&"break") && !inner.contains(&"continue") =>
            {
                add(inner, all, depth + 1)?
            }
            // Whatever its condition is, a loop that returns runs once.
            ["do", "{", ..] if returns_at_last(&statement[1..]) => {
                add(&statement[1..][..group_length(&statement[1..])?], all, depth + 1)?
            }
            other => all.push(other),
        }
        rest = later;
    }
    Some(())
}

/// Whether the block that `tokens` start with ends in a `return`, and cannot be left before by `break` or `continue`.
fn returns_at_last(tokens: &[&str]) -> bool {
    let block = &tokens[..group_length(tokens).unwrap_or(0)];
    let last = block
        .iter()
        .rposition(|token| *token == "return")
        .filter(|&at| matches!(block[at - 1], ";" | "{" | "}"));
    last.is_some_and(|at| before(&block[at..], ";") + at + 2 == block.len())
        && !block.contains(&"break")
        && !block.contains(&"continue")
}

/// The length of the first statement.
fn length(tokens: &[&str], depth: usize) -> Option<usize> {
    let after = |at: usize| Some(at + length(&tokens[at..], depth + 1)?);
    match tokens {
        _ if depth > DEPTH => None,
        ["{", ..] => group_length(tokens),
        ["if", "(", ..] => {
            let mut end = 0;
            // A chain of `else if` can be longer than any nesting.
            loop {
                end = after(end + 1 + group_length(&tokens[end + 1..])?)?;
                match tokens[end..] {
                    ["else", "if", "(", ..] => end += 1,
                    ["else", ..] => return after(end + 1),
                    _ => return Some(end),
                }
            }
        }
        ["for" | "while" | "switch", "(", ..] => after(1 + group_length(&tokens[1..])?),
        ["do", ..] => after(after(1)?),
        _ => Some(tokens.len().min(before(tokens, ";") + 1)),
    }
}

/// Tokens that blanks join, spaced as a person would write them.
pub fn tidy(statement: &str) -> String {
    if statement.contains('\n') {
        return statement.to_owned();
    }
    let (tokens, mut text) = (crate::spec::c::tokens(statement).0, String::new());
    let is_operator = |token: &str| "+-<>=!&|*/%".contains(token);
    for (index, &token) in tokens.iter().enumerate() {
        let joins = match tokens[..index] {
            [] | [.., "(" | "[" | "." | "::" | "!"] | [.., "-", ">"] => true,
            [.., last] if is_operator(last) && is_operator(token) => {
                token == last || matches!(token, "=" | ">")
            }
            [.., last] => {
                matches!(
                    tokens[index..],
                    [")" | "]" | "[" | "." | "," | ";" | "::", ..] | ["-", ">" | "-", ..] | ["+", "+", ..]
                ) || (token == "("
                    && is_name(last)
                    && !matches!(last, "if" | "for" | "while" | "switch" | "return"))
            }
        };
        text.extend([if joins { "" } else { " " }, token]);
    }
    text + if matches!(tokens.last(), Some(&("}" | ";"))) { "" } else { ";" }
}
