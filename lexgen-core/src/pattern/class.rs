//! Escapes and character classes in flex's syntax.

use std::sync::Arc;

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

use super::reader::{Parsed, Reader};
use super::{mistakes, Pattern};
use crate::diagnostic::brief;

/// What the meaning of a class depends on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Alphabet {
    pub flex: bool,
    /// Characters up to U+00FF stand for bytes.
    pub bytes: bool,
    /// Case and the named classes are those of ASCII.
    pub ascii: bool,
    pub fold: bool,
}

/// One character, or an escape.
pub(super) enum Item {
    /// A character of the alphabet.
    Char(char),
    /// In a byte lexer, a character that takes several bytes.
    Wide(char),
    Set(ClassUnicode),
}

fn set(ranges: &[(char, char)]) -> ClassUnicode {
    ClassUnicode::new(ranges.iter().map(|&(low, high)| ClassUnicodeRange::new(low, high)))
}

fn posix(name: &str) -> Option<ClassUnicode> {
    Some(set(match name {
        "alnum" => &[('0', '9'), ('A', 'Z'), ('a', 'z')],
        "alpha" => &[('A', 'Z'), ('a', 'z')],
        "blank" => &[('\t', '\t'), (' ', ' ')],
        "cntrl" => &[('\0', '\x1f'), ('\x7f', '\x7f')],
        "digit" => &[('0', '9')],
        "graph" => &[('!', '~')],
        "lower" => &[('a', 'z')],
        "print" => &[(' ', '~')],
        "punct" => &[('!', '/'), (':', '@'), ('[', '`'), ('{', '~')],
        "space" => &[('\t', '\r'), (' ', ' ')],
        "upper" => &[('A', 'Z')],
        "xdigit" => &[('0', '9'), ('A', 'F'), ('a', 'f')],
        _ => return None,
    }))
}

fn other_case(c: char) -> char {
    char::from(c as u8 ^ 0x20)
}

impl Alphabet {
    pub fn pattern(self, class: ClassUnicode) -> Pattern {
        match class.ranges() {
            [one] if one.start() == one.end() && (self.bytes || one.start().is_ascii()) => {
                Pattern::Byte(one.start() as u8)
            }
            _ if self.bytes => {
                Pattern::byte_ranges(class.iter().map(|range| (range.start() as u8, range.end() as u8)))
            }
            _ => Pattern::Chars(Arc::new(class)),
        }
    }

    pub fn item_pattern(self, item: Item) -> Pattern {
        match item {
            Item::Char(c) if self.fold => self.pattern(self.range(c, c)),
            Item::Char(c) if self.bytes || c.is_ascii() => Pattern::Byte(c as u8),
            Item::Char(c) | Item::Wide(c) => Pattern::literal(c.encode_utf8(&mut [0; 4]).as_bytes()),
            Item::Set(class) => self.pattern(class),
        }
    }

    pub fn dot(self, newline: bool) -> ClassUnicode {
        self.negate(set(if newline { &[] } else { &[('\n', '\n')] }))
    }

    fn negate(self, mut class: ClassUnicode) -> ClassUnicode {
        class.negate();
        if self.bytes {
            class.intersect(&set(&[('\0', '\u{ff}')]));
        }
        class
    }

    fn folded(self, mut class: ClassUnicode) -> ClassUnicode {
        if self.fold && self.ascii {
            let mut letters = set(&[('A', 'Z'), ('a', 'z')]);
            letters.intersect(&class);
            letters
                .iter()
                .for_each(|range| class.union(&set(&[(other_case(range.start()), other_case(range.end()))])));
        } else if self.fold {
            class.case_fold_simple();
        }
        class
    }

    /// flex folds a range by flipping its two ends, and only if both are letters.
    fn range(self, low: char, high: char) -> ClassUnicode {
        if !self.flex {
            return self.folded(set(&[(low, high)]));
        }
        let letters = low.is_ascii_alphabetic() && high.is_ascii_alphabetic();
        if self.fold && letters && other_case(low) <= other_case(high) {
            return set(&[(low, high), (other_case(low), other_case(high))]);
        }
        set(&[(low, high)])
    }

    /// Reads one character or escape. In a quoted string, `\d` and its like are plain letters.
    pub fn item(self, reader: &mut Reader<'_>, quoted: bool) -> Parsed<Item> {
        let start = reader.offset();
        match reader.next() {
            Some('\\') => {}
            Some(c) if self.bytes && !self.flex && !c.is_ascii() => return Ok(Item::Wide(c)),
            Some(c) => return Ok(Item::Char(c)),
            None => return Err(reader.error(start, "the pattern ends too early", "complete it")),
        }
        mistakes::back_reference(reader, start, quoted);
        if let Some(value) = reader.number(8, 3) {
            return Ok(Item::Char(char::from(value as u8)));
        }
        // To flex, a backslash at the end of a line is itself.
        if self.flex && matches!(reader.peek(), None | Some('\n')) {
            return Ok(Item::Char('\\'));
        }
        let Some(c) = reader.next().filter(|&c| c != '\n') else {
            return Err(reader.error(
                start,
                "nothing follows this backslash",
                "write `\\\\` to match a backslash",
            ));
        };
        mistakes::escape(reader, start, c, quoted);
        Ok(Item::Char(match c {
            'a' => '\x07',
            'b' => '\x08',
            'f' => '\x0c',
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            'v' => '\x0b',
            'x' => char::from(reader.number(16, 2).unwrap_or(0) as u8),
            'X' if self.flex => reader.number(16, 2).map_or(c, |_| c),
            _ if self.flex => c,
            'u' => return self.code_point(reader, start),
            'd' | 'D' | 's' | 'S' | 'w' | 'W' | 'p' | 'P' if !quoted => {
                return self.property(reader, start, c)
            }
            _ if self.bytes && !c.is_ascii() => return Ok(Item::Wide(c)),
            _ => c,
        }))
    }

    fn code_point(self, reader: &mut Reader<'_>, start: usize) -> Parsed<Item> {
        let value = if reader.eat('{') { reader.number(16, 8).filter(|_| reader.eat('}')) } else { None };
        match value.and_then(char::from_u32) {
            Some(c) if self.bytes && !c.is_ascii() => Ok(Item::Wide(c)),
            Some(c) => Ok(Item::Char(c)),
            None => Err(reader.error(
                start,
                "this is not a Unicode character",
                "write its number like `\\u{20ac}`",
            )),
        }
    }

    /// `\d`, `\s`, `\w`, `\p{..}` and their negations, from the tables of `regex-syntax`.
    fn property(self, reader: &mut Reader<'_>, start: usize, letter: char) -> Parsed<Item> {
        let mut text = format!("\\{}", letter.to_ascii_lowercase());
        if letter.eq_ignore_ascii_case(&'p') {
            let rest = reader.rest();
            let length = match rest.first() {
                Some(b'{') => rest.iter().take(80).position(|&byte| byte == b'}').map_or(0, |at| at + 1),
                Some(byte) => usize::from(byte.is_ascii_alphabetic()),
                None => 0,
            };
            text.push_str(&String::from_utf8_lossy(&rest[..length]));
            reader.skip(length);
        }
        let mut class = match regex_syntax::parse(&text).map(|hir| hir.into_kind()) {
            Ok(HirKind::Class(Class::Unicode(class))) => class,
            Ok(HirKind::Literal(one)) => {
                set(&String::from_utf8_lossy(&one.0).chars().map(|c| (c, c)).collect::<Vec<_>>())
            }
            _ => {
                let message = format!("`{}` is not a Unicode property", brief(&text));
                return Err(reader.error(
                    start,
                    message,
                    "write one like `\\p{L}`, `\\p{Greek}` or `\\p{XID_Start}`",
                ));
            }
        };
        if self.ascii {
            class.intersect(&set(&[('\0', '\x7f')]));
        }
        if letter.eq_ignore_ascii_case(&'p') {
            class = self.folded(class);
        }
        Ok(Item::Set(if letter.is_ascii_uppercase() { self.negate(class) } else { class }))
    }

    /// Reads `[...]`. `cost` grows by the work done, so that the caller can bound it.
    pub fn bracket(
        self,
        reader: &mut Reader<'_>,
        cost: &mut usize,
        most: usize,
        is_defined: &dyn Fn(&str) -> bool,
    ) -> Parsed<ClassUnicode> {
        let start = reader.offset();
        mistakes::bare_name(reader);
        reader.next();
        let negated = reader.eat('^');
        let mut ranges = Vec::new();
        let mut first = true;
        while (std::mem::take(&mut first) || !reader.eat(']')) && *cost <= most {
            if matches!(reader.peek(), None | Some('\n')) {
                return Err(reader.error(
                    start,
                    "this class has no closing `]`",
                    "add it, or write `\\[` to match `[`",
                ));
            }
            mistakes::in_class(reader, ranges.is_empty(), is_defined);
            let member = match self.named(reader)? {
                Some(class) => class,
                None => self.member(reader)?,
            };
            *cost += self.cost(&member);
            ranges.extend_from_slice(member.ranges());
        }
        let class = ClassUnicode::new(ranges);
        Ok(if negated { self.negate(class) } else { class })
    }

    /// A measure of the time that building a class took. Unicode folding visits each character.
    pub fn cost(self, class: &ClassUnicode) -> usize {
        let folded = if self.fold && !self.ascii { class.iter().map(|range| range.len()).sum() } else { 0 };
        class.ranges().len() + folded / 32
    }

    fn member(self, reader: &mut Reader<'_>) -> Parsed<ClassUnicode> {
        let start = reader.offset();
        reader.in_class = true;
        let low = self.item(reader, false)?;
        let is_range = !matches!(low, Item::Set(_))
            && reader.peek() == Some('-')
            && !matches!(reader.second(), None | Some(b']' | b'\n'));
        let high = if is_range && reader.eat('-') { Some(self.item(reader, false)?) } else { None };
        reader.in_class = false;
        match (low, high) {
            (Item::Set(class), _) => Ok(class),
            (Item::Char(c), None) => Ok(self.range(c, c)),
            (Item::Char(low), Some(Item::Char(high))) if low <= high => Ok(self.range(low, high)),
            (Item::Char(_), Some(Item::Char(_))) => Err(reader.error(
                start,
                "this range runs backwards",
                "swap its ends, or write `\\-` to match `-`",
            )),
            (_, Some(Item::Set(_))) => {
                Err(reader.error(start, "a range cannot end in a class", "write `\\-` to match `-`"))
            }
            _ => Err(reader.error(
                start,
                "under `%option bytes` a class holds single bytes",
                "write a byte like `\\xe9`, or put the character outside the brackets",
            )),
        }
    }

    /// Reads `[:name:]` or `[:^name:]`, if one comes next.
    fn named(self, reader: &mut Reader<'_>) -> Parsed<Option<ClassUnicode>> {
        let start = reader.offset();
        let Some(rest) = reader.rest().strip_prefix(b"[:") else { return Ok(None) };
        let negated = rest.starts_with(b"^");
        let rest = &rest[usize::from(negated)..];
        let length = rest.iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
        if length == 0 || !rest[length..].starts_with(b":]") {
            return Ok(None);
        }
        let name = String::from_utf8_lossy(&rest[..length]).to_ascii_lowercase();
        reader.skip(length + 4 + usize::from(negated));
        let Some(class) = posix(&name) else {
            let help = "the classes are alnum, alpha, blank, cntrl, digit, graph, lower, print, punct, space, upper and xdigit";
            return Err(reader.error(start, format!("`{}` is not a POSIX class", brief(&name)), help));
        };
        Ok(Some(match negated {
            true if self.flex && self.fold && (name == "lower" || name == "upper") => ClassUnicode::empty(),
            true => self.negate(self.folded(class)),
            false => self.folded(class),
        }))
    }
}
