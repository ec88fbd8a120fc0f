//! The pattern syntax of the derive: the `regex` crate's, with `(?&name)` for subpatterns.

use std::collections::BTreeMap;
use std::sync::Arc;

use regex_syntax::ast;
use regex_syntax::hir::{self, Class, Hir, HirKind};

use super::fold::{fold_ascii, folded_characters};
use super::{Look, Neighbour, Pattern};
use crate::diagnostic::{brief, nearest};
use crate::limits::{Limits, NESTING, REPEAT};

/// Which letters match in either case.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Fold {
    #[default]
    None,
    Ascii,
    Unicode,
}

/// The text of a pattern. That of a byte string is ASCII with `\xNN` escapes.
#[derive(Clone, Debug)]
pub struct Text {
    pub regex: String,
    pub unicode: bool,
}

impl Text {
    /// From a string or a byte string, as a regex or as a literal.
    pub fn new(bytes: &[u8], unicode: bool, literal: bool) -> Text {
        let escape = |text: &str| if literal { regex_syntax::escape(text) } else { text.to_owned() };
        let byte = |&byte: &u8| match byte {
            0..=0x7f => escape(&char::from(byte).to_string()),
            _ => format!("\\x{byte:02x}"),
        };
        let regex =
            if unicode { escape(&String::from_utf8_lossy(bytes)) } else { bytes.iter().map(byte).collect() };
        Text { regex, unicode }
    }
}

/// What the patterns of one enum share.
pub struct Scope {
    subpatterns: BTreeMap<String, String>,
    bytes: bool,
    limits: Limits,
    spent: usize,
}

impl Scope {
    pub fn new(bytes: bool, limits: Limits) -> Scope {
        Scope { subpatterns: BTreeMap::new(), bytes, limits, spent: 0 }
    }

    /// Adds a subpattern. A faulty one is defined all the same, so that its uses draw no more errors.
    pub fn define(&mut self, name: &str, text: &Text) -> Result<(), String> {
        if self.subpatterns.contains_key(name) {
            return Err(format!("subpattern `{name}` is defined twice"));
        }
        let flag = if text.unicode { "u" } else { "-u" };
        let body = self.expand(&text.regex).and_then(|body| {
            ast::parse::Parser::new().parse(&body).map_err(|error| syntax_error(&body, &error))?;
            Ok(format!("(?{flag}:{body})"))
        });
        self.subpatterns.insert(name.to_owned(), body.clone().unwrap_or_else(|_| "x".to_owned()));
        body.map(drop)
    }

    fn spend(&mut self, amount: usize) -> Result<(), String> {
        self.spent += amount;
        // `regex-syntax` takes several times as long over a character as the spec parser does.
        let most = self.limits.expansion() / 4;
        if self.spent > most {
            let help = self.limits.help();
            return Err(format!("here the patterns expand past the limit of {most} characters; {help}"));
        }
        Ok(())
    }

    /// Whether a limit was passed, so that every later pattern would fail too.
    pub fn is_exhausted(&mut self) -> bool {
        self.spend(0).is_err()
    }

    fn expand(&mut self, regex: &str) -> Result<String, String> {
        self.spend(regex.len())?;
        let mut pieces = regex.split("(?&");
        let mut text = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let is_name =
                |name: &str| !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || c == '_');
            let Some((name, rest)) = piece.split_once(')').filter(|(name, _)| is_name(name)) else {
                text.extend(["(?&", piece]);
                continue;
            };
            let Some(body) = self.subpatterns.get(name) else {
                let hint = match nearest(name, self.subpatterns.keys().map(String::as_str)) {
                    Some(near) => format!("did you mean `{near}`?"),
                    None => "define it first, with `#[lexgen(subpattern name = \"…\")]`; it cannot refer to itself".to_owned(),
                };
                return Err(format!("subpattern `{}` is not defined; {hint}", brief(name)));
            };
            text.extend([body.as_str(), rest]);
            self.spend(body.len())?;
        }
        Ok(text)
    }

    /// Reads a pattern, and returns it with logos's score for it.
    pub fn parse(&mut self, text: &Text, fold: Fold) -> Result<(Pattern, usize), String> {
        let regex = self.expand(&text.regex)?;
        let mut tree = ast::parse::ParserBuilder::new()
            .nest_limit(NESTING as u32)
            .build()
            .parse(&regex)
            .map_err(|error| syntax_error(&regex, &error))?;
        // A Unicode class is a few characters of text and hundreds of ranges.
        let classes = ["\\p", "\\P", "\\w", "\\W"].map(|class| regex.matches(class).count());
        self.spend(classes.iter().sum::<usize>() * 200)?;
        let flags = |group: &str| group.chars().take_while(char::is_ascii_alphabetic).any(|flag| flag == 'i');
        if text.unicode && (fold == Fold::Unicode || regex.split("(?").skip(1).any(flags)) {
            self.spend(folded_characters(&regex, &tree) / 100)?;
        }
        if fold == Fold::Ascii {
            fold_ascii(&mut tree);
        }
        let hir = hir::translate::TranslatorBuilder::new()
            .utf8(false)
            .unicode(text.unicode)
            .case_insensitive(fold == Fold::Unicode)
            .build()
            .translate(&regex, &tree)
            .map_err(|error| located(&regex, error.kind(), error.span()))?;
        if !self.bytes && !hir.properties().is_utf8() {
            return Err("this pattern can match invalid UTF-8; add `#[lexgen(utf8 = false)]` to scan bytes"
                .to_owned());
        }
        Ok((lower(&hir)?, score(&hir)))
    }
}

/// Checks the assertions of a rule, and returns its trailing context with `\z` as a symbol.
pub fn check_rule(pattern: &Pattern, context: Option<&Pattern>) -> Result<Option<Pattern>, String> {
    let at_end = Pattern::Look(Look::new(|_, after| after == Neighbour::Edge));
    let context =
        context.map(|context| context.map(&|node| if node == at_end { Pattern::End } else { node }));
    let whole = Pattern::Sequence([pattern].into_iter().chain(&context).cloned().collect());
    if looks_behind(&whole) {
        return Err("a token cannot start by looking at the text before it; \
                    only `^` and `(?m:^)` can, or use a mode"
            .to_owned());
    }
    let has_look = |pattern: &Pattern| pattern.any(&|node| matches!(node, Pattern::Look(_)));
    let unanchored = match pattern.children() {
        [Pattern::Look(look), rest @ ..] if look.is_anchor() && matches!(pattern, Pattern::Sequence(_)) => {
            rest
        }
        _ => std::slice::from_ref(pattern),
    };
    let varies = |context: &&Pattern| pattern.fixed_length().or(context.fixed_length()).is_none();
    if context.iter().filter(varies).any(|context| has_look(context) || unanchored.iter().any(has_look)) {
        return Err(
            "an assertion cannot stand in a rule whose pattern and `followed_by` both vary in length; \
                    spell it out, as in `followed_by = r\"[^a-z]|\\z\"`"
                .to_owned(),
        );
    }
    Ok(context)
}

/// Whether a match can start with an assertion that needs more than a start state knows.
fn looks_behind(pattern: &Pattern) -> bool {
    match pattern {
        Pattern::Look(look) => !look.can_start_a_token(),
        Pattern::Sequence(parts) => {
            let solid = parts.iter().position(|part| part.lengths().0 > 0);
            parts.iter().take(solid.map_or(parts.len(), |at| at + 1)).any(looks_behind)
        }
        _ => pattern.children().iter().any(looks_behind),
    }
}

fn located(regex: &str, what: impl std::fmt::Display, span: &ast::Span) -> String {
    format!("{what}, at `{}`", brief(&regex[span.start.offset..]))
}

fn syntax_error(regex: &str, error: &ast::Error) -> String {
    let behind = regex[error.span().start.offset..].starts_with("(?<");
    match error.kind() {
        ast::ErrorKind::UnsupportedLookAround if behind => {
            "look-behind is not supported; write `^` or `(?m:^)` for the start of the input or a line, or use a mode".to_owned()
        }
        ast::ErrorKind::UnsupportedLookAround => {
            "look-ahead is written beside the pattern: `followed_by = \"b\"` for `(?=b)`, \
             `followed_by = r\"[^b]|\\z\"` for `(?!b)`"
                .to_owned()
        }
        ast::ErrorKind::NestLimitExceeded(_) => format!(
            "this pattern nests deeper than the limit of {NESTING} levels; this limit is fixed: \
             remove groups that change nothing, or split the rule"
        ),
        kind => located(regex, kind, error.span()),
    }
}

/// 2 for each character or class that a match must have.
fn score(hir: &Hir) -> usize {
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => 0,
        HirKind::Class(_) => 2,
        HirKind::Literal(text) => {
            2 * std::str::from_utf8(&text.0).map_or(text.0.len(), |text| text.chars().count())
        }
        HirKind::Capture(group) => score(&group.sub),
        HirKind::Repetition(repeat) => score(&repeat.sub).saturating_mul(repeat.min as usize),
        HirKind::Concat(parts) => parts.iter().map(score).fold(0, usize::saturating_add),
        HirKind::Alternation(branches) => branches.iter().map(score).min().unwrap_or(0),
    }
}

fn lower(hir: &Hir) -> Result<Pattern, String> {
    let all = |parts: &[Hir]| parts.iter().map(lower).collect::<Result<Vec<_>, _>>();
    Ok(match hir.kind() {
        HirKind::Empty => Pattern::Sequence(Vec::new()),
        HirKind::Literal(text) => Pattern::literal(&text.0),
        HirKind::Class(Class::Bytes(class)) => Pattern::Bytes(Arc::new(class.clone())),
        HirKind::Class(Class::Unicode(class)) => Pattern::Chars(Arc::new(class.clone())),
        HirKind::Look(look) => Pattern::Look(lower_look(*look)?),
        HirKind::Capture(group) => lower(&group.sub)?,
        HirKind::Concat(parts) => Pattern::Sequence(all(parts)?),
        HirKind::Alternation(branches) => Pattern::Choice(all(branches)?),
        HirKind::Repetition(repeat) if repeat.min.max(repeat.max.unwrap_or(0)) > REPEAT => {
            return Err(format!(
                "a count is over the limit of {REPEAT}; this limit is fixed: use `+`, and check the length in a callback"
            ));
        }
        HirKind::Repetition(repeat) => Pattern::Repeat {
            inner: Box::new(lower(&repeat.sub)?),
            min: repeat.min,
            max: repeat.max,
            lazy: !repeat.greedy,
        },
    })
}

fn lower_look(look: hir::Look) -> Result<Look, String> {
    use Neighbour::{Edge, LineFeed, Return, Word};
    let holds: fn(Neighbour, Neighbour) -> bool = match look {
        hir::Look::Start => |before, _| before == Edge,
        hir::Look::End => |_, after| after == Edge,
        hir::Look::StartLF => return Ok(Look::line_start()),
        hir::Look::EndLF => |_, after| matches!(after, Edge | LineFeed),
        hir::Look::StartCRLF => {
            |before, after| matches!(before, Edge | LineFeed) || (before == Return && after != LineFeed)
        }
        hir::Look::EndCRLF => {
            |before, after| matches!(after, Edge | Return) || (after == LineFeed && before != Return)
        }
        hir::Look::WordAscii => |before, after| (before == Word) != (after == Word),
        hir::Look::WordAsciiNegate => |before, after| (before == Word) == (after == Word),
        hir::Look::WordStartAscii => |before, after| before != Word && after == Word,
        hir::Look::WordEndAscii => |before, after| before == Word && after != Word,
        hir::Look::WordStartHalfAscii => |before, _| before != Word,
        hir::Look::WordEndHalfAscii => |_, after| after != Word,
        _ => {
            return Err("a Unicode word boundary is not supported; write `followed_by = r\"\\W|\\z\"` \
                        beside the pattern, or `(?-u:\\b)` for an ASCII one"
                .to_owned());
        }
    };
    Ok(Look::new(holds))
}
