//! A look at one character beside a match, which adds nothing to a match's length.

use std::sync::Arc;

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::Pattern;

/// The most classes that one rule may look ahead for. Each doubles the kinds of character that it tells apart.
pub const CLASSES: usize = 5;

/// The `c` of `(?=c)` or `(?!c)`, or of a look-behind.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Guard {
    pub class: Arc<ClassUnicode>,
    /// Whether the members above ASCII stand for bytes rather than characters.
    pub raw: bool,
    /// Whether the character must be outside the class, or absent.
    pub negated: bool,
}

impl Guard {
    /// A look-ahead for `pattern`, if that is one character: a literal, a class or a choice of them.
    pub fn new(pattern: &Pattern, negated: bool) -> Option<Guard> {
        let (class, raw) = pattern.as_class()?;
        Some(Guard { class: Arc::new(class), raw, negated })
    }

    /// The class, as a pattern.
    pub fn pattern(&self) -> Pattern {
        Pattern::class((*self.class).clone(), self.raw)
    }

    /// Whether it holds before `rest`.
    pub fn holds(&self, rest: &[u8]) -> bool {
        let next = match self.raw {
            true => rest.first().map(|&byte| char::from(byte)),
            false => {
                rest[..rest.len().min(4)].utf8_chunks().next().and_then(|chunk| chunk.valid().chars().next())
            }
        };
        next.is_some_and(|c| contains(&self.class, c)) != self.negated
    }

    /// Whether it holds, as a look-behind, after `text`.
    pub fn holds_after(&self, text: &[u8]) -> bool {
        last(text, self.raw).is_some_and(|c| contains(&self.class, c)) != self.negated
    }
}

pub fn contains(class: &ClassUnicode, c: char) -> bool {
    class
        .ranges()
        .get(class.ranges().partition_point(|range| range.end() < c))
        .is_some_and(|range| range.start() <= c)
}

/// The character that `text` ends with, if it is valid; with `raw`, the byte.
pub(super) fn last(text: &[u8], raw: bool) -> Option<char> {
    let chunk = text[text.len().saturating_sub(4)..].utf8_chunks().last()?;
    match raw {
        true => text.last().map(|&byte| char::from(byte)),
        false => chunk.valid().chars().next_back().filter(|_| chunk.invalid().is_empty()),
    }
}

impl Pattern {
    /// What `opening`, such as `(?<!`, makes of `inner`, if that is one character.
    pub fn look_around(opening: &str, inner: &Pattern) -> Option<Pattern> {
        let guard = Guard::new(inner, opening.ends_with('!'))?;
        Some(if opening.contains('<') { Pattern::Behind(guard) } else { Pattern::Ahead(guard) })
    }

    /// Any one member of `class`; with `raw`, as a byte.
    pub fn class(class: ClassUnicode, raw: bool) -> Pattern {
        match raw {
            true => Pattern::byte_ranges(class.iter().map(|range| (range.start() as u8, range.end() as u8))),
            false => Pattern::Chars(Arc::new(class)),
        }
    }

    /// If this matches just one character or byte: which, and whether any above ASCII is a byte.
    pub fn as_class(&self) -> Option<(ClassUnicode, bool)> {
        let set = |ranges: &mut dyn Iterator<Item = (char, char)>| {
            ClassUnicode::new(ranges.map(|(low, high)| ClassUnicodeRange::new(low, high)))
        };
        let of_bytes = |class: ClassUnicode| Some((class.clone(), !class.is_ascii()));
        match self {
            &Pattern::Byte(byte) => of_bytes(set(&mut [(byte.into(), byte.into())].into_iter())),
            Pattern::Bytes(class) => {
                of_bytes(set(&mut class.iter().map(|range| (range.start().into(), range.end().into()))))
            }
            Pattern::Chars(class) => Some(((**class).clone(), false)),
            Pattern::Named(_, inner) => inner.as_class(),
            Pattern::Sequence(parts) if parts.len() == 1 => parts[0].as_class(),
            Pattern::Sequence(parts) => {
                let (c, length) = wide_character(parts)?;
                (length == parts.len()).then(|| (set(&mut [(c, c)].into_iter()), false))
            }
            Pattern::Choice(branches) => {
                branches.iter().try_fold((ClassUnicode::empty(), false), |(mut all, raw), branch| {
                    let (class, is_raw) = branch.as_class()?;
                    (raw == is_raw || all.is_ascii() || class.is_ascii()).then_some(())?;
                    all.union(&class);
                    Some((all, raw || is_raw))
                })
            }
            _ => None,
        }
    }

    /// Checks that each look-ahead and look-behind stands at its end of a match, and that a rule can tell their classes apart.
    pub fn check_guards(&self) -> Result<(), String> {
        if !self.ends_in_guards(true) {
            return Err(
                "a look-ahead stands only where a match ends; elsewhere, narrow the class that follows it"
                    .to_owned(),
            );
        }
        if !self.looks_behind_first(true) {
            return Err(
                "a look-behind stands only where a match starts; elsewhere, narrow the class before it"
                    .to_owned(),
            );
        }
        let classes = self.looked_for();
        if classes.len() > CLASSES {
            return Err(format!("a rule can look ahead for at most {CLASSES} different classes; split it"));
        }
        if classes.iter().any(|guard| guard.raw)
            && classes.iter().any(|guard| !guard.raw && !guard.class.is_ascii())
        {
            return Err("a rule cannot look ahead both for bytes and for characters outside ASCII; split it"
                .to_owned());
        }
        Ok(())
    }

    /// `is_last` says whether nothing more can be matched after this node.
    fn ends_in_guards(&self, is_last: bool) -> bool {
        match self {
            Pattern::Ahead(_) => is_last,
            Pattern::Sequence(parts) => {
                let solid = parts.iter().rposition(|part| part.lengths().1 > 0).unwrap_or(0);
                parts.iter().enumerate().all(|(index, part)| part.ends_in_guards(is_last && index >= solid))
            }
            Pattern::Repeat { inner, max, .. } => {
                inner.ends_in_guards(is_last && max.is_some_and(|max| max <= 1))
            }
            _ => self.children().iter().all(|child| child.ends_in_guards(is_last)),
        }
    }

    /// The distinct classes that its look-ahead and Unicode word boundaries ask about, none negated.
    pub fn looked_for(&self) -> Vec<Guard> {
        let mut found = Vec::new();
        self.visit(&mut |node| {
            let guard = match node {
                Pattern::Ahead(guard) => Guard { negated: false, ..guard.clone() },
                Pattern::Boundary(_) => word(),
                _ => return,
            };
            found.extend((found.len() <= CLASSES && !found.contains(&guard)).then_some(guard));
        });
        found
    }
}

/// Unicode's `\w`.
pub fn word() -> Guard {
    static WORD: std::sync::LazyLock<Arc<ClassUnicode>> = std::sync::LazyLock::new(|| {
        match regex_syntax::parse(r"\w").map(regex_syntax::hir::Hir::into_kind) {
            Ok(regex_syntax::hir::HirKind::Class(regex_syntax::hir::Class::Unicode(class))) => {
                Arc::new(class)
            }
            _ => Arc::new(ClassUnicode::empty()),
        }
    });
    Guard { class: WORD.clone(), raw: false, negated: false }
}

/// The character of several bytes that `parts` start with, and how many they are.
pub fn wide_character(parts: &[Pattern]) -> Option<(char, usize)> {
    let byte = |part: &Pattern| if let Pattern::Byte(byte) = part { Some(*byte) } else { None };
    let bytes: Vec<u8> = parts.iter().take(4).map_while(byte).collect();
    let c = bytes.utf8_chunks().next()?.valid().chars().next().filter(|c| !c.is_ascii())?;
    Some((c, c.len_utf8()))
}
