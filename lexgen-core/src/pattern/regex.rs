//! The pattern syntax of the derive: the `regex` crate's, with `(?&name)` for subpatterns.

use std::collections::BTreeMap;
use std::sync::Arc;

use regex_syntax::ast;
use regex_syntax::hir::{self, Class, Hir, HirKind};

use super::fold::{fold_ascii, folded_characters};
use super::{Look, Neighbour, Pattern};
use crate::diagnostic::{brief, nearest};
use crate::limits::{Limits, NESTING, REPEAT};

/// The error for a pattern that only a lexer of bytes can have.
pub const INVALID_UTF8: &str =
    "this pattern can match invalid UTF-8; add `#[lexgen(utf8 = false)]` to scan bytes";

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

pub struct Parsed {
    /// It has every group, numbered from 0.
    pub pattern: Pattern,
    /// What logos scores it.
    pub score: usize,
    /// The name of each group, if it has one.
    pub groups: Vec<Option<String>>,
}

/// What the patterns of one enum share.
pub struct Scope {
    /// Each as it is pasted in a group; and as it is pasted in a class, if it can be.
    subpatterns: BTreeMap<String, (String, Option<String>)>,
    /// Whether to read patterns as logos does, with no lazy repeats and no care for classes.
    pub logos: bool,
    bytes: bool,
    limits: Limits,
    spent: usize,
}

impl Scope {
    pub fn new(bytes: bool, limits: Limits) -> Scope {
        Scope { subpatterns: BTreeMap::new(), logos: false, bytes, limits, spent: 0 }
    }

    /// Adds a subpattern. A faulty one is defined all the same, so that its uses draw no more errors.
    pub fn define(&mut self, name: &str, text: &Text) -> Result<(), String> {
        if self.subpatterns.contains_key(name) {
            return Err(format!("subpattern `{name}` is defined twice"));
        }
        let flag = if text.unicode { "u" } else { "-u" };
        let body = self.expand(&text.regex).and_then(|body| {
            let in_class = is_members(&parse_tree(&mut body.clone())?).then(|| body.clone());
            Ok((format!("(?{flag}:{body})"), in_class))
        });
        self.subpatterns
            .insert(name.to_owned(), body.clone().unwrap_or_else(|_| ("x".to_owned(), Some("x".to_owned()))));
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
            let Some((body, members)) = self.subpatterns.get(name) else {
                let hint = match nearest(name, self.subpatterns.keys().map(String::as_str)) {
                    Some(near) => format!("did you mean `{near}`?"),
                    None => "define it first, with `#[lexgen(subpattern name = \"…\")]`; it cannot refer to itself".to_owned(),
                };
                return Err(format!("subpattern `{}` is not defined; {hint}", brief(name)));
            };
            let body = match members {
                _ if self.logos || !ends_in_class(&text) => body,
                Some(members) => members,
                None => return Err(format!("subpattern `{}` stands in a class, so it can be only characters and classes; write a choice instead", brief(name))),
            };
            text.extend([body.as_str(), rest]);
            self.spend(body.len())?;
        }
        Ok(text)
    }

    pub fn parse(&mut self, text: &Text, fold: Fold) -> Result<Parsed, String> {
        let mut regex = self.expand(&text.regex)?;
        let mut tree = parse_tree(&mut regex)?;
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
            return Err(INVALID_UTF8.to_owned());
        }
        let mut groups = Vec::new();
        list_groups(&tree, &mut groups);
        let pattern = lower(&hir, &groups)?;
        let greedy = |node: Pattern| match node {
            Pattern::Repeat { inner, min, max, .. } => Pattern::Repeat { inner, min, max, lazy: false },
            other => other,
        };
        Ok(Parsed {
            pattern: if self.logos { pattern.map(&greedy) } else { pattern },
            score: score(&hir),
            groups: groups.into_iter().map(|group| group.1).collect(),
        })
    }
}

/// What `regex-syntax` refuses, and what it is given instead: a group with a name that starts like this.
const LOOKS: [(&str, &str); 4] =
    [("(?=", "__ahead"), ("(?!", "__not_ahead"), ("(?<=", "__behind"), ("(?<!", "__not_behind")];

/// Parses a pattern, turning each look-ahead and look-behind in it into a named group.
fn parse_tree(regex: &mut String) -> Result<ast::Ast, String> {
    // Each takes a parse of the whole pattern.
    const MOST: usize = 256;
    for number in 0..MOST {
        let error = match ast::parse::ParserBuilder::new().nest_limit(NESTING as u32).build().parse(regex) {
            Ok(tree) => return Ok(tree),
            Err(error) => error,
        };
        let at = error.span().start.offset;
        let name = LOOKS.into_iter().find(|(opening, _)| regex[at..].starts_with(opening));
        match name.filter(|_| *error.kind() == ast::ErrorKind::UnsupportedLookAround) {
            Some((opening, name)) => {
                regex.replace_range(at..at + opening.len(), &format!("(?<{name}{number}>"))
            }
            None => return Err(syntax_error(regex, &error)),
        }
    }
    Err(format!("a pattern has at most {MOST} look-aheads; put one after a choice, or split the rule"))
}

/// The opening that a group's name stands for, if it is one of [`LOOKS`].
fn opening(name: Option<&str>) -> Option<&'static str> {
    LOOKS.into_iter().find(|(_, own)| name.is_some_and(|name| name.starts_with(own))).map(|pair| pair.0)
}

/// Adds the index and the name of each group that captures.
fn list_groups(tree: &ast::Ast, groups: &mut Vec<(u32, Option<String>)>) {
    match tree {
        ast::Ast::Group(group) => {
            let name = if let ast::GroupKind::CaptureName { name, .. } = &group.kind {
                Some(name.name.clone())
            } else {
                None
            };
            groups.extend(
                group
                    .capture_index()
                    .filter(|_| opening(name.as_deref()).is_none())
                    .map(|index| (index, name)),
            );
            list_groups(&group.ast, groups);
        }
        ast::Ast::Repetition(repeat) => list_groups(&repeat.ast, groups),
        ast::Ast::Alternation(choice) => choice.asts.iter().for_each(|branch| list_groups(branch, groups)),
        ast::Ast::Concat(series) => series.asts.iter().for_each(|part| list_groups(part, groups)),
        _ => {}
    }
}

/// Whether a pattern's text means, in a class, the characters that it names.
fn is_members(tree: &ast::Ast) -> bool {
    use ast::Ast::{ClassBracketed, ClassPerl, ClassUnicode, Concat, Literal};
    match tree {
        Concat(series) => series.asts.iter().all(is_members),
        Literal(one) => {
            one.kind != ast::LiteralKind::Verbatim
                || !matches!(one.c, ']' | '&' | '~')
                || one.span.start.offset == 0
        }
        other => matches!(other, ClassBracketed(_) | ClassPerl(_) | ClassUnicode(_)),
    }
}

/// Whether a class is open at the end of `regex`.
fn ends_in_class(regex: &str) -> bool {
    let (mut rest, mut depth) = (regex.as_bytes(), 0usize);
    while let [first, later @ ..] = rest {
        rest = match (first, later) {
            (b'\\', [_, later @ ..]) => later,
            (b'[', [b'^', b']', later @ ..] | [b']', later @ ..] | later) => (depth += 1, later).1,
            (b']', _) => (depth = depth.saturating_sub(1), later).1,
            _ => later,
        };
    }
    depth > 0
}

/// Checks the assertions of a rule, and returns its trailing context with `\z` as a symbol.
pub fn check_rule(pattern: &Pattern, context: Option<&Pattern>) -> Result<Option<Pattern>, String> {
    let at_end = Pattern::Look(Look::new(|_, after| after == Neighbour::Edge));
    let context =
        context.map(|context| context.map(&|node| if node == at_end { Pattern::End } else { node }));
    check_assertions(pattern, context.as_ref()).map(|()| context)
}

/// Checks that the automaton can decide a rule's assertions. What follows a `;` in the error is a hint.
pub(super) fn check_assertions(pattern: &Pattern, context: Option<&Pattern>) -> Result<(), String> {
    let has_look = |pattern: &Pattern| pattern.any(&Pattern::is_assertion);
    if !has_look(pattern) && !context.is_some_and(has_look) {
        return Ok(());
    }
    let whole = Pattern::Sequence([pattern].into_iter().chain(context).cloned().collect());
    let is_first = |part: &&Pattern| {
        matches!(part, Pattern::Behind(_)) || matches!(part, Pattern::Look(look) if look.is_anchor())
    };
    let unanchored = match pattern {
        Pattern::Sequence(parts) => &parts[parts.iter().take_while(is_first).count()..],
        _ => std::slice::from_ref(pattern),
    };
    let varies = |context: &&Pattern| pattern.fixed_length().or(context.fixed_length()).is_none();
    if context.filter(varies).is_some_and(|context| has_look(context) || unanchored.iter().any(has_look)) {
        return Err(
            "an assertion cannot stand in a rule whose pattern and trailing context both vary in length; \
                    spell it out in the context, as in `b+(?:[^a-z]|\\z)`"
                .to_owned(),
        );
    }
    whole.check_guards()
}

fn located(regex: &str, what: impl std::fmt::Display, span: &ast::Span) -> String {
    format!("{what}, at `{}`", brief(&regex[span.start.offset..]))
}

fn syntax_error(regex: &str, error: &ast::Error) -> String {
    match error.kind() {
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
        HirKind::Capture(group) if opening(group.name.as_deref()).is_some() => 0,
        HirKind::Capture(group) => score(&group.sub),
        HirKind::Repetition(repeat) => score(&repeat.sub).saturating_mul(repeat.min as usize),
        HirKind::Concat(parts) => parts.iter().map(score).fold(0, usize::saturating_add),
        HirKind::Alternation(branches) => branches.iter().map(score).min().unwrap_or(0),
    }
}

fn lower(hir: &Hir, groups: &[(u32, Option<String>)]) -> Result<Pattern, String> {
    let lower = |inner: &Hir| lower(inner, groups);
    let all = |parts: &[Hir]| parts.iter().map(lower).collect::<Result<Vec<_>, _>>();
    Ok(match hir.kind() {
        HirKind::Empty => Pattern::Sequence(Vec::new()),
        HirKind::Literal(text) => Pattern::literal(&text.0),
        HirKind::Class(Class::Bytes(class)) => Pattern::Bytes(Arc::new(class.clone())),
        HirKind::Class(Class::Unicode(class)) => Pattern::Chars(Arc::new(class.clone())),
        HirKind::Look(look) => lower_look(*look),
        HirKind::Capture(group) => match (lower(&group.sub)?, opening(group.name.as_deref())) {
            (inner, Some(opening)) => Pattern::look_around(opening, &inner).ok_or(match opening {
                "(?=" => "a look-ahead is one character: a literal, a class, or a choice of them; for more, write `followed_by = \"…\"` beside the pattern",
                "(?!" => "a look-ahead is one character: a literal, a class, or a choice of them; for more, give the other case a rule of its own, with `followed_by = \"…\"`",
                _ => "a look-behind is one character: a literal, a class, or a choice of them; for more, use a mode",
            })?,
            (inner, None) => Pattern::Group(groups.partition_point(|known| known.0 < group.index), Box::new(inner)),
        },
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

fn lower_look(look: hir::Look) -> Pattern {
    let boundary = |holds: fn(bool, bool) -> bool| {
        Pattern::Boundary([false, true].map(|before| [false, true].map(|after| holds(before, after))))
    };
    use Neighbour::{Edge, LineFeed, Return, Word};
    let holds: fn(Neighbour, Neighbour) -> bool = match look {
        hir::Look::Start => |before, _| before == Edge,
        hir::Look::End => |_, after| after == Edge,
        hir::Look::StartLF => return Pattern::Look(Look::line_start()),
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
        hir::Look::WordUnicode => return boundary(|before, after| before != after),
        hir::Look::WordUnicodeNegate => return boundary(|before, after| before == after),
        hir::Look::WordStartUnicode => return boundary(|before, after| !before && after),
        hir::Look::WordEndUnicode => return boundary(|before, after| before && !after),
        hir::Look::WordStartHalfUnicode => return boundary(|before, _| !before),
        hir::Look::WordEndHalfUnicode => return boundary(|_, after| !after),
    };
    Pattern::Look(Look::new(holds))
}
