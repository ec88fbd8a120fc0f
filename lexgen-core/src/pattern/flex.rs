//! The pattern syntax of spec files: flex's, with lexgen's extensions in the `.lex` dialect.

use std::collections::{BTreeMap, BTreeSet};

use regex_syntax::hir::ClassUnicode;

use super::class::{Alphabet, Item};
pub use super::reader::name_length;
use super::reader::{too_deep, Parsed, Reader};
use super::{mistakes, Look, Pattern};
use crate::diagnostic::{Diagnostic, Place};
use crate::limits::{Limits, NESTING, REPEAT};
use crate::source::{Dialect, Source};

/// What the patterns of one spec share.
#[derive(Clone, Debug)]
pub struct Scope {
    /// The place of each definition's body.
    pub definitions: BTreeMap<String, Place>,
    pub used: BTreeSet<String>,
    /// Where the name starts in each `{name}` that has been read.
    pub uses: BTreeSet<usize>,
    pub bytes: bool,
    pub caseless: bool,
    /// `ab{2}` repeats `ab`.
    pub posix_compat: bool,
    /// As `posix_compat`, and definitions get no parentheses.
    pub lex_compat: bool,
    pub limits: Limits,
    /// How much of [`Limits::expansion`] is gone.
    pub spent: usize,
    /// What is likely to be a mistake in the patterns read so far, and each place that has been warned of.
    pub warnings: Vec<Diagnostic>,
    pub warned: BTreeSet<usize>,
}

/// A rule's pattern.
#[derive(Clone, Debug, PartialEq)]
pub struct RulePattern {
    /// It starts with a [`Look`] if the rule starts with `^`.
    pub head: Pattern,
    pub context: Option<Pattern>,
    /// The name of each group, by its number.
    pub groups: Vec<String>,
}

impl Scope {
    pub fn new(dialect: Dialect) -> Scope {
        Scope {
            definitions: BTreeMap::new(),
            used: BTreeSet::new(),
            uses: BTreeSet::new(),
            bytes: dialect == Dialect::Flex,
            caseless: false,
            posix_compat: false,
            lex_compat: false,
            limits: Limits::SPEC,
            spent: 0,
            warnings: Vec::new(),
            warned: BTreeSet::new(),
        }
    }

    pub fn is_exhausted(&self) -> bool {
        self.spent > self.limits.expansion()
    }

    /// Reads the pattern at the start of `text`, and returns it with the offset where it ends.
    pub fn parse(&mut self, source: &Source, text: Place) -> Parsed<(RulePattern, usize)> {
        let start = text.start;
        let flags = Flags { fold: self.caseless, dot_all: false, spaced: false, unicode: !self.bytes };
        let flex = source.dialect == Dialect::Flex;
        let mut parser = Parser {
            reader: Reader::new(source, text),
            source,
            scope: self,
            flex,
            flags,
            depth: 0,
            in_context: false,
            groups: Vec::new(),
        };
        let result = parser.rule();
        let rule = start..parser.reader.rule_offset().max(start + 1);
        let elsewhere = parser.reader.in_definition();
        mistakes::quotes(&mut parser.reader, source.slice(&rule), &rule);
        let warnings = parser.reader.warnings;
        self.warnings.extend(
            warnings.into_iter().filter(|each| result.is_ok() && self.warned.insert(each.place.start)),
        );
        match result {
            _ if self.is_exhausted() => {
                let most = self.limits.expansion();
                let message =
                    format!("with this rule the patterns expand past the limit of {most} characters");
                Err(Diagnostic::error("limit", rule, message).help(self.limits.help()).into())
            }
            Ok(pattern) => Ok((pattern, rule.end)),
            Err(error) if error.code == "limit" && elsewhere => {
                Err(Diagnostic { place: rule, ..*error }.into())
            }
            Err(error) if elsewhere && error.place.start < start => {
                Err(error.related(rule, "used by this rule").into())
            }
            Err(error) => Err(error),
        }
    }
}

#[derive(Clone, Copy)]
struct Flags {
    fold: bool,
    dot_all: bool,
    spaced: bool,
    unicode: bool,
}

struct Parser<'a> {
    reader: Reader<'a>,
    source: &'a Source,
    scope: &'a mut Scope,
    flex: bool,
    flags: Flags,
    depth: usize,
    in_context: bool,
    groups: Vec<String>,
}

/// A pattern, and how deep its tree is.
type Node = (Pattern, usize);

fn ends_pattern(byte: Option<u8>) -> bool {
    matches!(byte, None | Some(b' ' | b'\t' | b'\n'))
}

impl<'a> Parser<'a> {
    fn alphabet(&self) -> Alphabet {
        let Flags { fold, unicode, .. } = self.flags;
        Alphabet { flex: self.flex, bytes: self.scope.bytes && !unicode, ascii: !unicode, fold }
    }

    fn error<T>(&self, start: usize, message: &str, help: &str) -> Parsed<T> {
        Err(self.reader.error(start, message, help))
    }

    /// An error at the next character.
    fn unexpected<T>(&mut self, message: &str, help: &str) -> Parsed<T> {
        self.reader.settle();
        let start = self.reader.offset();
        Err(Diagnostic::error("pattern", start..start + 1, message).help(help).into())
    }

    fn rule(&mut self) -> Parsed<RulePattern> {
        let start = self.reader.offset();
        self.prepare()?;
        let anchored = self.reader.eat('^');
        let (mut head, _) = self.choice()?;
        if anchored {
            head = Pattern::Sequence(vec![Pattern::Look(Look::line_start()), head]);
        }
        let context = if self.reader.eat('/') {
            self.in_context = true;
            Some(self.choice()?.0)
        } else {
            self.reader.eat('$').then(|| self.line_end())
        };
        self.reader.settle();
        match self.reader.peek() {
            Some(')') => self.unexpected("this `)` closes nothing", "write `\\)` to match it"),
            Some('/' | '$') => self.unexpected(
                "a rule has at most one trailing context",
                "`$` is trailing context too; quote `/` or `$` to match it",
            ),
            // To flex, what follows the blank of a definition with no parentheses starts the action.
            _ if self.reader.in_definition() && !(self.flex && self.reader.is_at_comment()) => {
                self.blank_in_definition()
            }
            _ => match super::regex::check_assertions(&head, context.as_ref()) {
                Ok(()) => Ok(RulePattern { head, context, groups: std::mem::take(&mut self.groups) }),
                Err(message) => {
                    let (message, help) = message.split_once("; ").unwrap_or((&message, ""));
                    Err(Diagnostic::error("pattern", start..self.reader.rule_offset(), message)
                        .help(help)
                        .into())
                }
            },
        }
    }

    fn blank_in_definition<T>(&mut self) -> Parsed<T> {
        if self.reader.has_read("=") || self.reader.has_read(":=") {
            return self.unexpected(
                "a definition has no `=`, which is read as the start of its pattern",
                "write the name, a blank and the pattern: `DIGIT [0-9]`",
            );
        }
        self.unexpected(
            "a blank ends the pattern inside this definition",
            "quote the blank; in a flex file, a comment cannot follow a definition",
        )
    }

    fn line_end(&self) -> Pattern {
        if self.flex {
            return Pattern::Byte(b'\n');
        }
        Pattern::Choice(vec![Pattern::literal(b"\r\n"), Pattern::Byte(b'\n'), Pattern::End])
    }

    fn choice(&mut self) -> Parsed<Node> {
        let (mut branches, mut height) = (Vec::new(), 0);
        loop {
            let (branch, below) = self.series()?;
            branches.push(branch);
            height = height.max(below);
            if !self.reader.eat('|') {
                return Ok((Pattern::choice(branches), height));
            }
        }
    }

    fn series(&mut self) -> Parsed<Node> {
        let (mut parts, mut height) = (Vec::new(), 0);
        // Where the last atom's own height is kept, since a repeat may wrap it yet.
        let mut last = 0;
        loop {
            self.prepare()?;
            let start = self.reader.offset();
            let Some(next) = self.reader.peek() else { break };
            let counted = next == '{' && self.reader.second().is_some_and(|byte| byte.is_ascii_digit());
            match next {
                ' ' | '\t' | '\n' | '|' | ')' | '/' => break,
                '$' if ends_pattern(self.reader.second()) => break,
                _ if counted || matches!(next, '*' | '+' | '?') => {
                    if counted && self.is_compat() && !parts.is_empty() {
                        (parts, last) = (vec![Pattern::sequence(parts)], height);
                    }
                    let Some(inner) = parts.pop() else {
                        return self.unexpected(
                            "there is nothing here to repeat",
                            "quote the character to match it",
                        );
                    };
                    parts.push(self.repeat(inner)?);
                    last += 1;
                }
                _ => {
                    let (atom, below) = self.atom()?;
                    parts.push(atom);
                    last = below;
                }
            }
            height = height.max(last);
            if height > NESTING {
                return Err(too_deep(self.reader.since(start)));
            }
        }
        if parts.is_empty() {
            return self.unexpected(
                "expected a pattern here",
                "write `\"\"` for the empty string, and quote `/` or `|` to match it",
            );
        }
        Ok((Pattern::sequence(parts), height))
    }

    fn is_compat(&self) -> bool {
        self.scope.posix_compat || self.scope.lex_compat
    }

    /// Passes over comments and free space, and pastes the definitions that get no parentheses.
    fn prepare(&mut self) -> Parsed<()> {
        loop {
            self.reader.settle();
            let start = self.reader.offset();
            self.scope.spent += 1;
            if self.scope.is_exhausted() {
                return self.error(start, "", "");
            }
            if self.flags.spaced && matches!(self.reader.peek(), Some(' ' | '\t' | '\n')) {
                self.reader.next();
            } else if self.flags.spaced && self.reader.eat_str("/*") {
                self.comment(start, "*/")?;
            } else if !self.is_compat() && self.reader.eat_str("(?#") {
                self.comment(start, ")")?;
            } else if let Some(name) = self.reader.reference().filter(|name| self.is_bare(name)) {
                self.scope.uses.insert(self.reader.offset() + 1);
                let body = self.reader.resolve(name, &self.scope.definitions)?;
                self.scope.used.insert(name.to_owned());
                self.reader.paste(name, body, false);
            } else {
                return Ok(());
            }
        }
    }

    fn comment(&mut self, start: usize, close: &str) -> Parsed<()> {
        while !self.reader.eat_str(close) {
            self.scope.spent += 1;
            if self.reader.next().is_none() {
                return self.error(start, "this comment never ends", &format!("close it with `{close}`"));
            }
        }
        Ok(())
    }

    /// Whether flex pastes this definition without parentheses.
    fn is_bare(&self, name: &str) -> bool {
        let Some(body) = self.scope.definitions.get(name) else { return false };
        let body = self.source.slice(body);
        let is_last = self.reader.after(name.len() + 2).is_some_and(|byte| byte.is_ascii_whitespace());
        self.scope.lex_compat
            || self.flex
                && (body.starts_with('^')
                    || body.ends_with('$')
                    || (self.in_context && is_last && !self.flags.spaced))
    }

    fn repeat(&mut self, inner: Pattern) -> Parsed<Pattern> {
        let start = self.reader.offset();
        let (min, max) = match self.reader.next() {
            Some('*') => (0, None),
            Some('+') => (1, None),
            Some('?') => (0, Some(1)),
            _ => {
                let min = self.reader.number(10, usize::MAX).unwrap_or(0);
                let max = if self.reader.eat(',') { self.reader.number(10, usize::MAX) } else { Some(min) };
                if !self.reader.eat('}') {
                    return self.error(start, "this count is malformed", "write `{n}`, `{n,}` or `{n,m}`");
                }
                (min, max)
            }
        };
        if min.max(max.unwrap_or(0)) > REPEAT {
            let message = format!("this count is over the limit of {REPEAT}");
            let help = "this limit is fixed: use `+`, and check the length in a callback";
            return Err(Diagnostic::error("limit", self.reader.since(start), message).help(help).into());
        }
        if max.is_some_and(|max| max < min) {
            return self.error(start, "this count runs backwards", "put the smaller number first");
        }
        let lazy = !self.flex && self.reader.eat('?');
        Ok(Pattern::Repeat { inner: Box::new(inner), min, max, lazy })
    }

    fn atom(&mut self) -> Parsed<Node> {
        let start = self.reader.offset();
        let alphabet = self.alphabet();
        if let Some(name) = self.reader.reference() {
            let (named, height) = self.definition(name)?;
            if self.flags.spaced {
                self.prepare()?;
            }
            self.reader.settle();
            if self.flex || !["{-}", "{+}"].iter().any(|sign| self.reader.rest().starts_with(sign.as_bytes()))
            {
                return Ok((named, height));
            }
            let class = self.class_of(&named, start)?;
            return Ok((alphabet.pattern(self.set_operations(class)?), 0));
        }
        if !self.flex && self.reader.eat_str("\\z") {
            if !self.in_context {
                return self.error(start, "`\\z` belongs in trailing context", "write `pattern/\\z`");
            }
            return Ok((Pattern::End, 0));
        }
        let pattern = match self.reader.peek() {
            Some('(') => {
                self.reader.next();
                return self.parenthesized(start);
            }
            Some('"') => self.string()?,
            Some('.') => {
                self.reader.next();
                alphabet.pattern(alphabet.dot(self.flags.dot_all))
            }
            Some('{' | '}') => {
                return self
                    .unexpected("this brace is not part of `{name}` or a count", "quote it to match it");
            }
            _ => match self.operand()? {
                Item::Set(class) => alphabet.pattern(self.set_operations(class)?),
                item => alphabet.item_pattern(item),
            },
        };
        Ok((pattern, 0))
    }

    /// Reads `{name}`.
    fn definition(&mut self, name: &'a str) -> Parsed<Node> {
        self.scope.uses.insert(self.reader.offset() + 1);
        let body = self.reader.resolve(name, &self.scope.definitions)?;
        self.check_anchors(&body)?;
        if !self.scope.used.contains(name) {
            self.scope.used.insert(name.to_owned());
        }
        self.reader.paste(name, body.clone(), true);
        let (inner, height) = self.group(body.start, self.flags)?;
        Ok((Pattern::Named(name.into(), Box::new(inner)), height))
    }

    /// A definition beside `{-}` or `{+}`, which was named at `start`.
    fn class_of(&mut self, named: &Pattern, start: usize) -> Parsed<ClassUnicode> {
        self.reader.settle();
        match named.as_class().filter(|(class, raw)| *raw == self.alphabet().bytes || class.is_ascii()) {
            Some((class, _)) => Ok(class),
            None => self.error(
                start,
                "`{-}` and `{+}` take a class on each side, and this definition is none",
                "make it one character, such as `[a-z]` or `a|b`",
            ),
        }
    }

    /// In parentheses `^` and `$` are plain characters, which is never what a definition means.
    fn check_anchors(&self, body: &Place) -> Parsed<()> {
        let text = self.source.slice(body);
        let escapes = |text: &str| text.bytes().rev().take_while(|&byte| byte == b'\\').count();
        if !self.flex
            && (text.starts_with('^') || text.strip_suffix('$').is_some_and(|rest| escapes(rest) % 2 == 0))
        {
            let error = Diagnostic::error("pattern", body.clone(), "a definition cannot hold an anchor");
            return Err(error.help("put `^` or `$` in the rule, or quote it to match it").into());
        }
        Ok(())
    }

    fn operand(&mut self) -> Parsed<Item> {
        let alphabet = self.alphabet();
        if self.reader.peek() == Some('[') {
            let most = self.scope.limits.expansion();
            let Scope { spent, definitions, .. } = &mut *self.scope;
            return alphabet
                .bracket(&mut self.reader, spent, most, &|name| definitions.contains_key(name))
                .map(Item::Set);
        }
        let item = alphabet.item(&mut self.reader, false)?;
        if let Item::Set(class) = &item {
            self.scope.spent += alphabet.cost(class);
        }
        Ok(item)
    }

    fn set_operations(&mut self, mut class: ClassUnicode) -> Parsed<ClassUnicode> {
        loop {
            if self.flags.spaced {
                self.prepare()?;
            }
            let start = self.reader.offset();
            let subtract = self.reader.eat_str("{-}");
            if !subtract && !self.reader.eat_str("{+}") {
                return Ok(class);
            }
            self.prepare()?;
            self.scope.spent += class.ranges().len();
            let other = match (self.reader.offset(), self.reader.reference().filter(|_| !self.flex)) {
                (start, Some(name)) => {
                    let (named, _) = self.definition(name)?;
                    Item::Set(self.class_of(&named, start)?)
                }
                _ => self.operand()?,
            };
            match other {
                Item::Set(other) if subtract => class.difference(&other),
                Item::Set(other) => class.union(&other),
                _ => {
                    return self.error(
                        start,
                        "`{-}` and `{+}` take a class on each side",
                        "write one like `[a-z]`",
                    )
                }
            }
        }
    }

    fn string(&mut self) -> Parsed<Pattern> {
        let start = self.reader.offset();
        let alphabet = self.alphabet();
        self.reader.next();
        let mut parts = Vec::new();
        while !self.reader.eat('"') && !self.scope.is_exhausted() {
            if matches!(self.reader.peek(), None | Some('\n')) {
                return self.error(
                    start,
                    "this string has no closing quote",
                    "add it, or write `\\\"` to match a quote",
                );
            }
            self.scope.spent += 1;
            parts.push(alphabet.item_pattern(alphabet.item(&mut self.reader, true)?));
        }
        Ok(Pattern::sequence(parts))
    }

    /// Reads a look-ahead, a look-behind or a group, after its `(`.
    fn parenthesized(&mut self, start: usize) -> Parsed<Node> {
        let is_extended = !self.flex && !self.is_compat();
        let mut opens = |text: &str| is_extended && self.reader.eat_str(text);
        if let Some(opening) = ["(?=", "(?!", "(?<=", "(?<!"].into_iter().find(|opening| opens(&opening[1..]))
        {
            let (inner, height) = self.group(start, self.flags)?;
            let (what, help) = match opening {
                "(?=" => ("ahead", "for more, use trailing context: `pattern/context`"),
                "(?!" => ("ahead", "for more, give the other case a rule of its own, `pattern/context`: it is longer, so it wins there"),
                _ => ("behind", "for more, use a mode"),
            };
            let message = format!("a look-{what} is one character: a literal, a class, or a choice of them");
            let pattern = Pattern::look_around(opening, &inner)
                .ok_or_else(|| self.reader.error(start, message, help))?;
            return Ok((pattern, height));
        }
        if !opens("?<") && !opens("?P<") {
            let flags = self.group_flags(start)?;
            return self.group(start, flags);
        }
        let length = name_length(self.reader.rest());
        let name = String::from_utf8_lossy(&self.reader.rest()[..length]).into_owned();
        self.reader.skip(length);
        if length == 0 || !self.reader.eat('>') {
            return self.error(start, "this group's name is malformed", "write `(?<name>…)`");
        }
        if self.in_context || self.groups.contains(&name) {
            let what = if self.in_context {
                "trailing context cannot have a named group"
            } else {
                "the rule has another group of this name"
            };
            return self.error(start, what, "remove the name, or choose another");
        }
        self.scope.spent += self.groups.len();
        self.groups.push(name);
        let (number, (inner, height)) = (self.groups.len() - 1, self.group(start, self.flags)?);
        Ok((Pattern::Group(number, Box::new(inner)), height))
    }

    /// Reads the `?i-s:` that may follow `(`.
    fn group_flags(&mut self, start: usize) -> Parsed<Flags> {
        let (mut flags, mut on) = (self.flags, true);
        if self.is_compat() || !self.reader.eat('?') {
            return Ok(flags);
        }
        loop {
            match self.reader.next().map(|c| c.to_ascii_lowercase()) {
                Some(':') => return Ok(flags),
                Some('-') if on => on = false,
                Some('i') => flags.fold = on,
                Some('s') => flags.dot_all = on,
                Some('x') => flags.spaced = on,
                Some('u') if !self.flex => flags.unicode = on,
                Some('=' | '!') => {
                    return self.error(
                        start,
                        "look-ahead is written as trailing context",
                        "write `pattern/context`",
                    );
                }
                _ => {
                    return self.error(
                        start,
                        "these flags are malformed",
                        if self.flex {
                            "write `(?i:…)`, `(?s:…)`, `(?x:…)` or `(?-i:…)`"
                        } else {
                            "write `(?i:…)`, `(?s:…)`, `(?x:…)`, `(?u:…)` or `(?-i:…)`"
                        },
                    )
                }
            }
        }
    }

    /// Reads what follows an opening parenthesis.
    fn group(&mut self, start: usize, flags: Flags) -> Parsed<Node> {
        if self.depth == NESTING {
            return Err(too_deep(self.reader.since(start)));
        }
        let outer = std::mem::replace(&mut self.flags, flags);
        self.depth += 1;
        let (inner, height) = self.choice()?;
        self.depth -= 1;
        self.flags = outer;
        match self.reader.peek() {
            Some(')') => self.reader.next(),
            Some('/' | '$') => {
                return self.unexpected(
                    "trailing context cannot be inside a group or a definition",
                    "quote the character to match it",
                );
            }
            Some(' ' | '\t') if self.reader.in_definition() => return self.blank_in_definition(),
            _ => {
                return self.error(
                    start,
                    "this group has no closing `)`",
                    "add it; a blank ends the pattern unless it is quoted",
                )
            }
        };
        Ok((inner, height + 1))
    }
}
