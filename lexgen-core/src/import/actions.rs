//! A C action, parted into what a `.lex` file can say and what is left to port.
//!
//! An action is whole only if each of its statements is one of a few, with no name in it that the file has given
//! another meaning. Any other statement is left to port, and costs the outline what it might change.

use super::idioms::{self, Text, Value};
use super::macros::as_branches;
use super::returns::{Known, Returned};
use super::statements::{bare, commas, is_name, split};
use crate::grammar::{Grammar, ModeChange};
use crate::pattern::Pattern;

const JUMPS: &[&str] = &["goto", "REJECT"];
const CHANGES: &[&str] = &["BEGIN", "yy_push_state", "yy_pop_state"];

/// A statement that has a counterpart in a block.
#[derive(Clone, Debug)]
pub enum Step {
    Less(String),
    /// A variable, and what is added to it.
    Count(String, String),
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
    /// Where the preprocessor has a say, it is what all its choices have in common.
    pub fn new(code: &str, text: Text<'_>, known: &Known<'_>) -> Outline {
        let plain = as_branches(code);
        let mut all =
            known.macros.expansions(plain.as_deref().unwrap_or(code)).into_iter().map(|tokens| {
                Reader::read(&tokens.iter().map(String::as_str).collect::<Vec<_>>(), text, known)
            });
        let (mut outline, mut is_sure) = (all.next().unwrap_or_default(), plain.is_none());
        for other in all {
            outline.token = outline.token.filter(|token| Some(token) == other.token.as_ref());
            outline.change = outline.change.filter(|change| Some(*change) == other.change);
            outline.may_change |= other.may_change;
            outline.named.extend(other.named);
            is_sure = false;
        }
        if !is_sure || (outline.rest.is_empty() && !outline.is_whole && outline.token.is_none()) {
            (outline.rest, outline.is_whole) = (vec![code.to_owned()], false);
        }
        outline
    }

    /// The variables that it adds to, if it is translated.
    pub fn counters(&self) -> impl Iterator<Item = &str> {
        self.steps.iter().filter(|_| self.is_whole).filter_map(|step| {
            if let Step::Count(name, _) = step {
                Some(name.as_str())
            } else {
                None
            }
        })
    }

    pub fn value(&self) -> Option<&Value> {
        self.steps.iter().find_map(|step| if let Step::Value(value) = step { Some(value) } else { None })
    }
}

/// Follows the statements of one action.
struct Reader<'a, 't> {
    known: &'a Known<'a>,
    text: Text<'a>,
    outline: Outline,
    /// Each statement that is left, and the change that it is, if any.
    rest: Vec<(String, Option<ModeChange>)>,
    /// The last statement, if it assigns to a variable: that, and the value.
    assigned: Option<(&'t str, &'t [&'t str])>,
    /// The tokens that the statements so far may have returned, and whether they may have left in any other way.
    returned: Vec<Option<Returned>>,
    may_have_jumped: bool,
    is_change_sure: bool,
    /// Whether the value is `yytext` itself, which a later cut would shorten.
    is_pointer: bool,
}

impl<'a, 't> Reader<'a, 't> {
    fn read(tokens: &'t [&'t str], text: Text<'a>, known: &'a Known<'a>) -> Outline {
        let named = known.returns(tokens).into_iter().flatten().collect();
        let outline = Outline { named, may_change: known.reaches(tokens, CHANGES), ..Outline::default() };
        let Some(statements) = split(tokens) else { return outline };
        let outline = Outline { is_whole: true, ..outline };
        let (rest, returned) = Default::default();
        let mut reader = Reader {
            known,
            text,
            outline,
            rest,
            assigned: None,
            returned,
            may_have_jumped: false,
            is_change_sure: true,
            is_pointer: false,
        };
        for statement in statements {
            let value = match statement {
                ["break"] if !reader.may_have_left() => break,
                ["yyterminate", "(", ")"] if known.is_standard(statement) => &["0"],
                ["return", value @ ..] => {
                    let mut parts = commas(bare(value));
                    let last = parts.pop().unwrap_or_default();
                    parts.into_iter().filter(|part| !part.is_empty()).for_each(|part| reader.pass(part));
                    last
                }
                _ => {
                    reader.pass(statement);
                    continue;
                }
            };
            if reader.end(statement, value).is_none() {
                reader.pass(statement);
            }
            break;
        }
        reader.finish()
    }

    fn may_have_left(&self) -> bool {
        self.may_have_jumped || !self.returned.is_empty()
    }

    /// Takes a statement that returns `value`, if that is the token of every run.
    fn end(&mut self, statement: &'t [&'t str], value: &'t [&'t str]) -> Option<()> {
        let (text, known) = (self.text, self.known);
        let stored = self.assigned.filter(|(variable, _)| bare(value) == [*variable]).map(|(_, value)| value);
        let inner = stored.or(known.passed_on(value));
        let ((token, values), is_all) = (known.returned(inner.unwrap_or(value))?, inner.is_none());
        let is_every_runs =
            !self.may_have_jumped && self.returned.iter().all(|earlier| earlier.as_ref() == Some(&token));
        // Only at the end of input is the end of the tokens something that a rule can say.
        (is_every_runs && (token != Returned::End || text.patterns.is_empty())).then_some(())?;
        self.outline.token = Some(first(token, text)?);
        let value = values
            .first()
            .filter(|value| values.len() == 1 && known.is_standard(value))
            .and_then(|value| idioms::value(value, text));
        self.outline.is_whole &= is_all && (value.is_some() || values.is_empty());
        self.is_change_sure &= !known.reaches(statement, CHANGES);
        self.rest.extend((!is_all || !values.is_empty()).then(|| (statement.join(" "), None)));
        self.outline.steps.extend(value.map(Step::Value));
        Some(())
    }

    /// Takes any other statement.
    fn pass(&mut self, statement: &'t [&'t str]) {
        let (known, is_standard) = (self.known, self.known.is_standard(statement));
        let change = change(statement, known.grammar).filter(|_| is_standard);
        let step = self.step(statement).filter(|_| is_standard);
        let is_more = statement == ["yymore", "(", ")"] && is_standard;
        self.outline.is_whole &= change.is_some() || step.is_some() || is_more;
        self.outline.more |= is_more;

        // The mode changes after a block has run, which is too late for C that asks what it is.
        let asks = known.reaches(statement, &["YY_START", "YYSTATE", "yy_top_state"]);
        self.is_change_sure &= !asks || self.rest.iter().all(|earlier| earlier.1.is_none());
        self.is_change_sure &=
            if change.is_some() { !self.may_have_left() } else { !known.reaches(statement, CHANGES) };
        let is_loop = matches!(statement[0], "for" | "while" | "do" | "switch");
        let hides_return =
            statement.iter().any(|token| *token != "return" && known.macros.may_reach(token, &["return"]));
        self.may_have_jumped |= hides_return
            || known.reaches(statement, JUMPS)
            || (!is_loop && known.reaches(statement, &["break", "continue"]));
        // A run that ends the scan gives no other token, and leaves no mode to be in.
        self.returned
            .extend(known.returns(statement).into_iter().filter(|token| *token != Some(Returned::End)));

        if let Some(value) = idioms::assigned(statement) {
            self.outline.member = statement[..statement.len() - value.len()].concat();
            self.is_pointer = bare(value) == ["yytext"];
        }
        if matches!(step, Some(Step::Less(_))) {
            // A second cut may be longer than what the first leaves.
            self.outline.is_whole &=
                !self.is_pointer && self.outline.steps.iter().all(|step| !matches!(step, Step::Less(_)));
            self.text.is_exact = false;
            self.text.may_be_empty |= !idioms::keeps_some(statement, self.text);
        }
        self.assigned =
            if let [variable, "=", value @ ..] = statement { Some((variable, value)) } else { None };
        self.outline.steps.extend(step);
        self.rest.push((statement.join(" "), change));
    }

    fn step(&self, statement: &[&str]) -> Option<Step> {
        let (text, known) = (self.text, self.known);
        let value = || Some(Step::Value(idioms::value(idioms::assigned(statement)?, text)?));
        let count = || {
            let (name, amount) = idioms::counted(statement, text)?;
            known.declarations.counter(name).filter(|_| !(known.counts_lines && name == "yylineno"))?;
            Some(Step::Count(name.to_owned(), amount))
        };
        idioms::less(statement, text, known.has_anchors).map(Step::Less).or_else(value).or_else(count)
    }

    fn finish(self) -> Outline {
        let Reader { mut outline, rest, text, .. } = self;
        let changes: Vec<ModeChange> = rest.iter().filter_map(|statement| statement.1).collect();
        let is_change_sure = self.is_change_sure
            && (changes.len() < 2 || changes.iter().all(|change| matches!(change, ModeChange::Begin(_))));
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
        outline.is_whole &= is_change_sure
            && values <= usize::from(has_room)
            && !(outline.more && (outline.token.is_some() || text.patterns.is_empty()));
        outline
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
        // After a cut, or a context that leaves no token, it may be the NUL that ends the text.
        (Returned::First, _) if text.patterns.is_empty() || text.may_be_empty => None,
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
        ["yy_push_state", "(", state, ")"] => mode(&[state]).map(ModeChange::Push),
        ["yy_push_state", "(", state, ",", scanner, ")"] if is_name(scanner) => {
            mode(&[state]).map(ModeChange::Push)
        }
        ["yy_pop_state", "(", ")"] => Some(ModeChange::Pop),
        ["yy_pop_state", "(", scanner, ")"] if is_name(scanner) => Some(ModeChange::Pop),
        _ => None,
    }
}
