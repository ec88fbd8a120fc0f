//! A C action, parted into what a `.lex` file can say and what is left to port.

use super::idioms::{self, Text, Value};
use super::returns::{Known, Returned};
use super::statements::{bare, split};
use crate::grammar::{Grammar, ModeChange};
use crate::pattern::Pattern;

const EXITS: &[&str] = &["return", "goto", "yyterminate", "REJECT"];
const CHANGES: &[&str] = &["BEGIN", "yy_push_state", "yy_pop_state"];

/// A statement that has a counterpart in a block.
#[derive(Clone, Debug)]
pub enum Step {
    Less(String),
    Count(String),
    Value(Value),
}

#[derive(Debug, Default)]
pub struct Outline {
    /// What every run of the action returns.
    pub token: Option<Returned>,
    /// The change of mode that every run makes.
    pub change: Option<ModeChange>,
    pub more: bool,
    /// The part of `yylval` that it sets.
    pub member: String,
    pub steps: Vec<Step>,
    /// The statements other than `token` and `change`, with their macros expanded.
    pub rest: Vec<String>,
    /// Whether `steps` and `more` are all that `rest` does.
    pub is_whole: bool,
    /// Each token that any run may return.
    pub named: Vec<Returned>,
    /// Whether any run may change the mode.
    pub may_change: bool,
}

impl Outline {
    pub fn new(code: &str, mut text: Text<'_>, known: &Known<'_>, grammar: &Grammar) -> Outline {
        let expanded = known.macros.expand(code);
        let tokens: Vec<&str> = expanded.iter().flatten().map(String::as_str).collect();
        let reaches =
            |tokens: &[&str], words: &[&str]| tokens.iter().any(|token| known.macros.may_reach(token, words));
        let mut outline = Outline {
            named: known.all(&tokens),
            may_change: reaches(&tokens, CHANGES),
            ..Outline::default()
        };
        let Some(statements) = split(&tokens).filter(|_| expanded.is_some()) else {
            return Outline { rest: vec![code.to_owned()], ..outline };
        };
        // Each statement that is left, and the change that it is, if any.
        let mut rest: Vec<(String, Option<ModeChange>)> = Vec::new();
        let (mut may_have_left, mut is_change_sure, mut is_whole) = (false, true, true);
        // Whether the value is `yytext` itself, which a later cut would shorten.
        let mut is_pointer = false;
        for statement in statements {
            let ending = match statement {
                ["return", value @ ..] => known.returned(value),
                ["yyterminate", "(", ")"] if !known.macros.is_defined("yyterminate") => {
                    Some((Returned::End, Vec::new()))
                }
                ["break"] if !may_have_left => break,
                _ => None,
            };
            // Only at the end of input is the end of the tokens something that a rule can say.
            let ending = ending
                .filter(|(token, _)| !may_have_left && (*token != Returned::End || text.patterns.is_empty()));
            if let Some((token, values)) =
                ending.and_then(|(token, values)| Some((first(token, text)?, values)))
            {
                let value =
                    values.first().and_then(|value| idioms::value(value, text)).filter(|_| values.len() == 1);
                is_whole &= value.is_some() || values.is_empty();
                rest.extend(values.first().map(|_| (statement.join(" "), None)));
                outline.steps.extend(value.map(Step::Value));
                outline.token = Some(token);
                break;
            }
            let (change, step) = (
                change(statement, grammar),
                step(statement, text).filter(
                    |step| !matches!(step, Step::Count(name) if known.foreign.contains(name.as_str())),
                ),
            );
            // The mode changes after a block has run, which is too late for C that asks what it is.
            is_change_sure &= !reaches(statement, &["YY_START", "YYSTATE", "yy_top_state"])
                || rest.iter().all(|earlier| earlier.1.is_none());
            if let Some(value) = idioms::assigned(statement) {
                (outline.member, is_pointer) =
                    (statement[..statement.len() - value.len()].concat(), bare(value) == ["yytext"]);
            }
            is_change_sure &= if change.is_some() { !may_have_left } else { !reaches(statement, CHANGES) };
            let is_loop = matches!(statement[0], "for" | "while" | "do" | "switch");
            may_have_left |=
                reaches(statement, EXITS) || (!is_loop && reaches(statement, &["break", "continue"]));
            let is_more = statement == ["yymore", "(", ")"];
            is_whole &= change.is_some() || step.is_some() || is_more;
            // A second cut may be longer than what the first leaves.
            if matches!(step, Some(Step::Less(_))) {
                is_whole &= !is_pointer && outline.steps.iter().all(|step| !matches!(step, Step::Less(_)));
                text.is_exact = false;
            }
            outline.more |= is_more;
            outline.steps.extend(step);
            rest.push((statement.join(" "), change));
            if statement[0] == "return" {
                break;
            }
        }
        let changes: Vec<ModeChange> = rest.iter().filter_map(|statement| statement.1).collect();
        is_change_sure &=
            changes.len() < 2 || changes.iter().all(|change| matches!(change, ModeChange::Begin(_)));
        outline.change = changes.last().copied().filter(|_| is_change_sure);
        outline.rest = rest
            .into_iter()
            .filter(|statement| statement.1.is_none() || !is_change_sure)
            .map(|statement| statement.0)
            .collect();
        // The field of such a token is that value already.
        if outline.token == Some(Returned::First) {
            outline.steps.retain(
                |step| !matches!(step, Step::Value(value) if value.code.as_deref() == Some(idioms::FIRST)),
            );
        }
        let values = outline.steps.iter().filter(|step| matches!(step, Step::Value(_))).count();
        let has_room = matches!(outline.token, Some(Returned::Name(_)));
        outline.is_whole = is_whole
            && is_change_sure
            && values <= usize::from(has_room)
            && !(outline.more && (outline.token.is_some() || text.patterns.is_empty()));
        outline
    }

    pub fn value(&self) -> Option<&Value> {
        self.steps.iter().find_map(|step| if let Step::Value(value) = step { Some(value) } else { None })
    }
}

/// `yytext[0]` is a character, where all the texts are one and the same.
fn first(token: Returned, text: Text<'_>) -> Option<Returned> {
    let texts: Option<Vec<Vec<u8>>> =
        text.patterns.iter().map(|pattern| Pattern::only_text(pattern)).collect();
    match (&token, texts.as_deref()) {
        (Returned::First, Some([one])) if one.len() == 1 && one[0] > 0 && text.is_exact => {
            Some(Returned::Character(one[0]))
        }
        (Returned::First, _) if text.patterns.is_empty() => None,
        _ => Some(token),
    }
}

fn change(statement: &[&str], grammar: &Grammar) -> Option<ModeChange> {
    let mode = |tokens: &[&str]| match *bare(tokens) {
        ["0"] => Some(0),
        [name] => grammar.mode(name),
        _ => None,
    };
    match *statement {
        ["BEGIN", ref state @ ..] => mode(state).map(ModeChange::Begin),
        ["yy_push_state", "(", state, ")"] | ["yy_push_state", "(", state, ",", _, ")"] => {
            mode(&[state]).map(ModeChange::Push)
        }
        ["yy_pop_state", "(", ")"] | ["yy_pop_state", "(", _, ")"] => Some(ModeChange::Pop),
        _ => None,
    }
}

fn step(statement: &[&str], text: Text<'_>) -> Option<Step> {
    let value = || Some(Step::Value(idioms::value(idioms::assigned(statement)?, text)?));
    let count = || Some(Step::Count(idioms::counted(statement)?.to_owned()));
    idioms::less(statement, text).map(Step::Less).or_else(value).or_else(count)
}
