//! What the file's C says of its names. A name that it says nothing of comes from a header.

use std::collections::{HashMap, HashSet};

use super::macros::Macros;
use super::statements::{arguments, bare, before, group_length, integer, is_name};

/// The words of a type that counts as far as any input goes.
const COUNTING: [&str; 14] = [
    "static",
    "int",
    "long",
    "unsigned",
    "signed",
    "size_t",
    "yy_size_t",
    "off_t",
    "int32_t",
    "uint32_t",
    "int64_t",
    "uint64_t",
    "uintmax_t",
    "intmax_t",
];

/// The most tokens of an expression, and the most parameters of a function, that are looked at.
const LONGEST: usize = 200;
const PARAMETERS: usize = 16;

/// What is known of a constant.
#[derive(Clone, Copy, PartialEq)]
pub enum Constant {
    Zero,
    Positive,
    Unknown,
}

/// What a variable that actions add to starts at.
#[derive(Clone, Copy, PartialEq)]
pub enum Start {
    At(usize),
    /// Other code sets it, or may.
    Guess(usize),
}

#[derive(Default)]
pub struct Declarations<'a> {
    variables: HashSet<&'a str>,
    constants: HashMap<&'a str, Constant>,
    /// The file's functions, each with the argument that it always returns, if there is one.
    functions: HashMap<&'a str, Option<usize>>,
    /// The variables of the file's scope that can count.
    counters: HashMap<&'a str, Start>,
    /// The names that anything declares or writes, other than such a declaration or an action.
    touched: HashSet<&'a str>,
    declared: HashSet<&'a str>,
}

/// The file's C as tokens, with no directives.
pub struct Code<'t, 'a> {
    /// Above and below the rules.
    pub outer: &'t [&'a str],
    /// Among them, and so inside `yylex`.
    pub inner: &'t [&'a str],
    pub actions: &'t [&'a str],
}

impl<'a> Declarations<'a> {
    pub fn new(code: &Code<'_, 'a>, macros: &Macros) -> Declarations<'a> {
        let (mut all, mut rest) = (Declarations::default(), code.outer);
        while !rest.is_empty() {
            let (item, later) = rest.split_at(item_length(rest));
            if !all.add_counters(item) {
                all.add_function(item);
                all.add_uses(item, macros);
            }
            rest = later;
        }
        all.add_uses(code.inner, macros);
        [code.outer, code.inner, code.actions].iter().for_each(|tokens| all.add_names(tokens, macros));
        all
    }

    pub fn is_variable(&self, name: &str) -> bool {
        self.variables.contains(name) || self.declared.contains(name) || self.counters.contains_key(name)
    }

    pub fn is_function(&self, name: &str) -> bool {
        self.functions.contains_key(name)
    }

    pub fn constant(&self, name: &str) -> Option<Constant> {
        self.constants.get(name).copied()
    }

    /// The index of the argument that a function of the file always returns.
    pub fn passes(&self, name: &str) -> Option<usize> {
        *self.functions.get(name)?
    }

    /// Where a variable starts, if it can be a count in the extras. One from a header can if it is named for lines.
    pub fn counter(&self, name: &str) -> Option<Start> {
        match self.counters.get(name).copied().or((name == "yylineno").then_some(Start::At(1))) {
            _ if self.declared.contains(name) => None,
            Some(Start::At(start)) if self.touched.contains(name) => Some(Start::Guess(start)),
            None => name.to_ascii_lowercase().contains("line").then_some(Start::Guess(0)),
            known => known,
        }
    }

    /// Whether an item declares integers, which it then adds.
    fn add_counters(&mut self, item: &[&'a str]) -> bool {
        let (kind, mut rest) = item.split_at(item.iter().take_while(|word| COUNTING.contains(word)).count());
        if kind.is_empty()
            || rest.last() != Some(&";")
            || rest.iter().any(|token| matches!(*token, "(" | "{" | "*" | "["))
        {
            return false;
        }
        while !rest.is_empty() {
            let (one, later) = rest.split_at(before(rest, ",").min(rest.len() - 1));
            let literal = |text: &str| usize::try_from(integer(text)?).ok();
            let (name, start) = match *one {
                [name] => (name, Start::At(0)),
                [name, "=", value] => (name, literal(value).map_or(Start::Guess(0), Start::At)),
                [name, "=", ..] => (name, Start::Guess(0)),
                _ => return false,
            };
            // Which of two declarations holds is up to the preprocessor.
            self.touched.extend(self.counters.insert(name, start).map(|_| name));
            rest = &later[1..];
        }
        true
    }

    fn add_function(&mut self, item: &[&'a str]) {
        let open = item.iter().position(|token| *token == "(").filter(|&at| at > 0 && is_name(item[at - 1]));
        let Some((open, length)) = open.and_then(|at| Some((at, group_length(&item[at..])?))) else { return };
        let (parameters, body) = item[open..].split_at(length);
        let is_returned = |parameter: &&[&str]| {
            let name = parameter.last().copied().unwrap_or_default();
            let mut returns = (0..body.len())
                .filter(|&at| body[at] == "return")
                .map(|at| &body[at + 1..body.len().min(at + LONGEST)])
                .peekable();
            returns.peek().is_some()
                && returns.all(|rest| bare(&rest[..before(rest, ";")]) == [name])
                && (0..body.len())
                    .all(|at| body[at] != name || !(is_written(body, at) || is_declared(body, at)))
        };
        if !matches!(body.first(), None | Some(&(";" | ","))) {
            let passed = arguments(parameters).iter().take(PARAMETERS).position(is_returned);
            self.functions.entry(item[open - 1]).and_modify(|known| *known = None).or_insert(passed);
        }
    }

    /// Notes what code other than the actions declares or writes. What is inside a function's braces hides nothing from an action.
    fn add_uses(&mut self, tokens: &[&'a str], macros: &Macros) {
        let is_function = tokens.last() == Some(&"}") && tokens.contains(&"(");
        let declares_variables =
            !is_function && !["enum", "const", "struct"].iter().any(|word| tokens.contains(word));
        let mut depth = 0usize;
        for (at, &token) in tokens.iter().enumerate() {
            depth = (depth + usize::from(token == "(")).saturating_sub(usize::from(token == ")"));
            if declares_variables
                && depth == 0
                && is_name(token)
                && token != "yylineno"
                && is_declared(tokens, at)
            {
                self.declared.insert(token);
            } else if is_name(token) && is_written(tokens, at) {
                self.touched.insert(token);
            }
            self.touched.extend((token == "yyset_lineno").then_some("yylineno"));
            if macros.is_defined(token) {
                self.touched.extend(
                    self.counters.keys().chain(&["yylineno"]).filter(|name| macros.may_reach(token, &[name])),
                );
            }
        }
    }

    /// Tells constants from variables, wherever they are declared.
    fn add_names(&mut self, tokens: &[&'a str], macros: &Macros) {
        let mut at = 0;
        while at < tokens.len() {
            match tokens[at..] {
                ["enum", "{", ..] | ["enum", _, "{", ..] => {
                    at += if tokens[at + 1] == "{" { 1 } else { 2 };
                    let length = group_length(&tokens[at..]).unwrap_or(tokens.len() - at);
                    self.add_enumerators(&tokens[at..at + length]);
                    at += length - 1;
                }
                ["const" | "constexpr", _, name, "=", ref rest @ ..] => {
                    let rest = &rest[..rest.len().min(LONGEST)];
                    let value = self.value(&rest[..before(rest, ";").min(before(rest, ","))]);
                    self.constants.insert(name, value);
                    at += 3;
                }
                [name, ..]
                    if is_name(name)
                        && (is_written(tokens, at)
                            || (is_declared(tokens, at) && !macros.is_defined(tokens[at - 1]))) =>
                {
                    self.variables.insert(name);
                }
                _ => {}
            }
            at += 1;
        }
    }

    fn add_enumerators(&mut self, group: &[&'a str]) {
        let mut next = Constant::Zero;
        for one in arguments(group).into_iter().filter(|one| !one.is_empty()) {
            let value = if let [_, "=", value @ ..] = one { self.value(value) } else { next };
            self.constants.insert(one[0], value);
            next = if value == Constant::Unknown { value } else { Constant::Positive };
        }
    }

    /// What is sure of a constant expression. A sum of tokens and numbers is positive if one of them is.
    pub fn value(&self, expression: &[&str]) -> Constant {
        let term = |token: &&str| match (integer(token), self.constant(token)) {
            (Some(0), _) => Constant::Zero,
            (Some(_), _) => Constant::Positive,
            (_, Some(known)) => known,
            _ if matches!(*token, "(" | ")" | "+" | "|") => Constant::Zero,
            _ => Constant::Unknown,
        };
        let terms: Vec<Constant> = expression.iter().map(term).collect();
        [Constant::Unknown, Constant::Positive]
            .into_iter()
            .find(|kind| terms.contains(kind))
            .unwrap_or(Constant::Zero)
    }
}

/// The length of the first item of a file: a declaration, or a function with its body.
fn item_length(tokens: &[&str]) -> usize {
    let mut at = 0;
    while let Some(&token) = tokens.get(at).filter(|token| **token != ";") {
        let length = if matches!(token, "(" | "[" | "{") {
            group_length(&tokens[at..]).unwrap_or(tokens.len() - at)
        } else {
            1
        };
        if token == "{" && (at == 0 || matches!(tokens[at - 1], ")" | "top")) {
            return at + length;
        }
        at += length;
    }
    tokens.len().min(at + 1)
}

/// Whether the name at `at` stands after a type, as the name that is declared.
fn is_declared(tokens: &[&str], at: usize) -> bool {
    const KEYWORDS: [&str; 9] =
        ["return", "goto", "else", "do", "BEGIN", "delete", "throw", "case", "sizeof"];
    let kind = tokens[..at].iter().rev().find(|token| **token != "*");
    kind.is_some_and(|kind| is_name(kind) && !KEYWORDS.contains(kind))
        && matches!(tokens.get(at + 1), Some(&(";" | "," | "=" | "[")))
}

/// Whether the name at `at` is assigned or stepped, or has its address taken.
fn is_written(tokens: &[&str], at: usize) -> bool {
    match (&tokens[..at], &tokens[at + 1..]) {
        ([.., "."] | [.., "-", ">"], _) | (_, ["=", "=", ..]) => false,
        ([.., "+", "+"] | [.., "-", "-"] | [.., "(" | "," | "=", "&"], _) => true,
        (_, ["=", ..] | ["+", "+", ..] | ["-", "-", ..] | ["<", "<", "=", ..] | [">", ">", "=", ..]) => true,
        (_, [operator, "=", ..]) => "+-*/%&|^".contains(operator),
        _ => false,
    }
}
