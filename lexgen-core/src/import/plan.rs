//! The Rust for each action. What one becomes depends on the others: they share variants and functions.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::actions::{Outline, Step};
use super::declarations::Start;
use super::outlines::{outlines, Outlines};
use super::returns::{character_name, Known, Returned};
use super::statements::is_name;
use super::{idioms, warnings, Names};
use crate::grammar::ModeChange;
use crate::pipeline::Unit;

/// An action in a `.lex` file.
pub struct Written {
    /// `=> NUM(i32), begin(S)`, or nothing if only a block follows.
    pub head: String,
    pub block: Block,
}

pub enum Block {
    /// Empty if there is none.
    Done(String),
    Todo,
    /// A call of this one of [`Plan::functions`].
    Shared(usize),
}

/// C that several actions have alike.
pub struct Function {
    pub name: String,
    pub statements: Vec<String>,
    pub result: Option<&'static str>,
}

#[derive(Default)]
pub struct Plan {
    /// By the offset of the action's C.
    pub actions: HashMap<usize, Written>,
    /// That of [`DEFAULT_END`], if it can run, and the file redefines it or keeps text.
    pub default_end: Option<Written>,
    /// The variants that only code yet to be ported yields.
    pub declared: Vec<String>,
    pub functions: Vec<Function>,
    /// The fields of the extras, by their names in C, and what each starts at.
    pub counters: BTreeMap<String, (String, usize)>,
    pub needs_chain: bool,
    /// What the import takes for granted, each with its offset in the flex file.
    pub warnings: Vec<(usize, String)>,
}

struct Planner<'a> {
    modes: &'a [String],
    names: Names,
    variants: Vec<(Returned, String)>,
    /// The type of each variant that has a field.
    fields: HashMap<String, &'static str>,
    /// The characters that a `return yytext[0]` can yield too, and so are the same variant.
    loose: HashSet<u8>,
}

pub fn plan(unit: &Unit, modes: &[String], known: &Known<'_>) -> Plan {
    let Outlines { mut outlines, loose, needs_chain } = outlines(unit, known);
    let mut plan = Plan { needs_chain, ..Plan::default() };
    let names = Names::new(&["skip", "more", "begin", "push", "pop", "lexer", "lexer_with_extras"]);
    let mut planner = Planner { modes, names, variants: Vec::new(), fields: HashMap::new(), loose };
    planner.choose_fields(&mut outlines);
    plan.count(&outlines, known);
    plan.warnings = warnings::guesses(unit, &outlines, known);
    let (mut uses, mut numbers, mut functions) = (HashMap::new(), HashMap::new(), HashMap::new());
    let keys: Vec<_> = outlines.iter().map(|(_, outline)| (&outline.rest, planner.field(outline))).collect();
    keys.iter()
        .zip(&outlines)
        .filter(|(_, (_, outline))| !outline.is_whole)
        .for_each(|(key, _)| *uses.entry(key).or_insert(0) += 1);
    for (key @ &(statements, result), (offset, outline)) in keys.iter().zip(&outlines) {
        let block = match outline.is_whole {
            true => Block::Done(planner.block(outline, &plan)),
            false if uses[key] == 1 || statements.is_empty() => Block::Todo,
            false => Block::Shared(*numbers.entry(key).or_insert_with(|| {
                let name = function_name(statements);
                let count = functions.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1);
                plan.functions.push(Function {
                    name: if *count == 1 { name } else { format!("on{count}{}", &name[2..]) },
                    statements: statements.clone(),
                    result,
                });
                plan.functions.len() - 1
            })),
        };
        let written = Written { head: planner.head(outline, &block), block };
        match offset {
            Some(offset) => drop(plan.actions.insert(*offset, written)),
            None => plan.default_end = Some(written),
        }
    }
    let mut seen: HashSet<String> =
        outlines.iter().filter_map(|(_, outline)| planner.variant(outline.token.as_ref()?)).collect();
    for token in
        outlines.iter().filter(|(_, outline)| outline.token.is_none()).flat_map(|(_, outline)| &outline.named)
    {
        let name = planner.variant(token).filter(|name| seen.insert(name.clone()));
        plan.declared.extend(name.map(|name| planner.with_field(&name)));
    }
    plan
}

/// A name after the first thing that the statements call or mention.
fn function_name(statements: &[String]) -> String {
    let is_telling = |word: &&str| {
        is_name(word)
            && !["if", "while", "for", "switch", "return", "void", "int", "char", "const", "yylval"]
                .contains(word)
    };
    let words: Vec<&str> = statements.iter().flat_map(|statement| statement.split(' ')).collect();
    let called = words.windows(2).filter(|pair| pair[1] == "(").map(|pair| pair[0]);
    let word = called.chain(words.iter().copied()).find(is_telling).unwrap_or("action");
    format!("on_{}", word.trim_matches('_').to_ascii_lowercase())
}

impl Plan {
    /// Gives each count a field, which starts where the C's variable does.
    fn count(&mut self, outlines: &[(Option<usize>, Outline)], known: &Known<'_>) {
        let mut names = Names::new(&[]);
        for name in outlines.iter().flat_map(|(_, outline)| outline.counters()) {
            let Some(Start::At(start) | Start::Guess(start)) = known.declarations.counter(name) else {
                continue;
            };
            self.counters
                .entry(name.to_owned())
                .or_insert_with(|| (names.fresh(&name.to_ascii_lowercase()), start));
        }
    }
}

impl Planner<'_> {
    fn variant(&mut self, token: &Returned) -> Option<String> {
        let token = match token {
            Returned::Character(byte) if self.loose.contains(byte) => &Returned::First,
            other => other,
        };
        // A name is the same token with fewer of its namespaces, or with more.
        let is_same = |known: &Returned| match (known, token) {
            (Returned::Name(old), Returned::Name(new)) => old.ends_with(new) || new.ends_with(old),
            _ => known == token,
        };
        if let Some((known, name)) = self.variants.iter_mut().find(|(known, _)| is_same(known)) {
            if matches!((&*known, token), (Returned::Name(old), Returned::Name(new)) if new.len() > old.len())
            {
                *known = token.clone();
            }
            return Some(name.clone());
        }
        let name = match token {
            Returned::Name(path) if self.names.taken.contains(path.last()?) => {
                path[path.len().saturating_sub(2)..].join("_")
            }
            Returned::Name(path) => path.last()?.clone(),
            Returned::Character(byte) => character_name(*byte),
            Returned::First => "Char".to_owned(),
            Returned::End => return None,
        };
        let name = self.names.fresh(&name);
        self.fields.extend((*token == Returned::First).then(|| (name.clone(), "u8")));
        self.variants.push((token.clone(), name.clone()));
        Some(name)
    }

    /// A variant gets a field where all its finished actions agree on one. Elsewhere a value is left to port.
    fn choose_fields(&mut self, outlines: &mut [(Option<usize>, Outline)]) {
        let mut kinds: HashMap<String, Option<&'static str>> = HashMap::new();
        let mut members: HashMap<String, &String> = HashMap::new();
        for (_, outline) in outlines.iter() {
            let Some(name) =
                outline.token.as_ref().and_then(|token| self.variant(token)).filter(|_| outline.is_whole)
            else {
                continue;
            };
            let is_same_member = *members.entry(name.clone()).or_insert(&outline.member) == &outline.member;
            let kind = outline.value().map(|value| value.kind).filter(|_| is_same_member);
            let agreed = kinds.entry(name).or_insert(kind);
            *agreed = match (*agreed, kind) {
                (Some("i32"), Some("i64")) | (Some("i64"), Some("i32")) => Some("i64"),
                _ => kind.filter(|_| kind == *agreed),
            };
        }
        self.fields.extend(kinds.into_iter().filter_map(|(name, kind)| Some((name, kind?))));
        for (_, outline) in outlines {
            outline.is_whole &= outline.value().is_none() || self.field(outline).is_some();
        }
    }

    fn field(&mut self, outline: &Outline) -> Option<&'static str> {
        let name = self.variant(outline.token.as_ref()?)?;
        self.fields.get(&name).copied()
    }

    fn with_field(&self, name: &str) -> String {
        self.fields.get(name).map_or(name.to_owned(), |field| format!("{name}({field})"))
    }

    fn head(&mut self, outline: &Outline, block: &Block) -> String {
        let has_block = !matches!(block, Block::Done(code) if code.is_empty());
        let token =
            outline.token.as_ref().and_then(|token| self.variant(token)).map(|name| self.with_field(&name));
        let effect = token.or((outline.more && !has_block).then(|| "more".to_owned()));
        // Nothing is scanned after the end, so no rule of another mode may follow it.
        let change =
            outline.change.filter(|_| outline.token != Some(Returned::End)).map(|change| match change {
                ModeChange::Begin(mode) => format!("begin({})", self.modes[mode]),
                ModeChange::Push(mode) => format!("push({})", self.modes[mode]),
                ModeChange::Pop => "pop".to_owned(),
            });
        match effect.into_iter().chain(change).collect::<Vec<_>>().join(", ") {
            parts if !parts.is_empty() => format!("=> {parts}"),
            _ if outline.is_whole => "=> skip".to_owned(),
            _ => String::new(),
        }
    }

    /// The statements of a finished action's block.
    fn block(&mut self, outline: &Outline, plan: &Plan) -> String {
        let field = self.field(outline);
        let parse =
            || format!("String::from_utf8_lossy(lex.slice()).parse::<{}>().ok()", field.unwrap_or_default());
        let mut steps = outline.steps.clone();
        let made = |code: String| Step::Value(idioms::Value { kind: "u8", code: Some(code) });
        match outline.token {
            Some(Returned::First) => steps.insert(0, made(idioms::FIRST.to_owned())),
            Some(Returned::Character(byte)) if field.is_some() => steps.push(made(idioms::byte(byte))),
            _ => {}
        }
        let code = |(index, step): (usize, &Step)| match step {
            Step::Less(code) => code.clone(),
            Step::Count(name, amount) => format!("lex.extras.{} += {amount};", plan.counters[name].0),
            Step::Value(value) if steps.len() == 1 => value.code.clone().unwrap_or_default(),
            Step::Value(value) if index + 1 == steps.len() => value.code.clone().unwrap_or_else(parse),
            Step::Value(value) => format!("let value = {};", value.code.clone().unwrap_or_else(parse)),
        };
        let mut parts: Vec<String> = steps.iter().enumerate().map(code).collect();
        parts.extend(parts.iter().any(|part| part.starts_with("let ")).then(|| "value".to_owned()));
        parts.extend((outline.more && !parts.is_empty()).then(|| "lex.more();".to_owned()));
        parts.join(" ")
    }
}
