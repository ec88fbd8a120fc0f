//! The pieces that the lines of both formats are made of.

use crate::behaviour::label::{Change, Label};
use crate::behaviour::sets::{self, Set, END};
use crate::dfa::Cut;
use crate::grammar::Effect;

/// Splits at the spaces that are in no brackets or quotes.
pub fn words(line: &str) -> Vec<&str> {
    let (mut found, mut start, mut depth, mut close, mut escaped) = (Vec::new(), 0, 0, None, false);
    for (at, c) in line.char_indices().chain([(line.len(), ' ')]) {
        match (close, c) {
            _ if escaped => {}
            (Some(end), _) if c == end => close = None,
            (Some(_), _) => {}
            (None, '"') => close = Some('"'),
            // In a field's type a bracket is a slice or an array; elsewhere it is a set.
            (None, '[') if depth == 0 || line[..at].ends_with("before ") || line[..at].ends_with("byte ") => {
                close = Some(']')
            }
            (None, '(' | '{') => depth += 1,
            (None, ')' | '}') => depth -= 1,
            (None, ' ') if depth == 0 => {
                found.extend((start < at).then(|| &line[start..at]));
                start = at + 1;
            }
            _ => {}
        }
        escaped = c == '\\' && !escaped;
    }
    found.extend((start < line.len()).then(|| &line[start..]));
    found
}

/// Reads one character or escape.
pub fn symbol(text: &mut &str) -> Option<u32> {
    let mut chars = text.chars();
    let hex = |digits: &str| u32::from_str_radix(digits, 16).ok().filter(|&value| value < END);
    let (value, rest) = match (chars.next()?, chars.clone().next()) {
        ('\\', Some('x')) => (hex(text.get(2..4)?)?, &text[4..]),
        ('\\', Some('u')) => text
            .strip_prefix("\\u{")?
            .split_once('}')
            .and_then(|(digits, rest)| Some((hex(digits)?, rest)))?,
        ('\\', _) => {
            let letter = chars.next()?;
            (
                [('n', '\n'), ('r', '\r'), ('t', '\t')]
                    .iter()
                    .find(|pair| pair.0 == letter)
                    .map_or(letter, |pair| pair.1)
                    .into(),
                chars.as_str(),
            )
        }
        (c, _) => (c.into(), chars.as_str()),
    };
    *text = rest;
    Some(value)
}

/// Reads the set in brackets that starts `text`.
pub fn bracketed(text: &mut &str, bytes: bool) -> Option<Set> {
    let (is_negated, mut ranges) = (text.starts_with("[^"), Vec::new());
    *text = &text.strip_prefix('[')?[usize::from(is_negated)..];
    while !text.starts_with(']') {
        let low = symbol(text)?;
        let high = match text.strip_prefix('-') {
            Some(rest) => {
                *text = rest;
                symbol(text).filter(|&high| low <= high)?
            }
            None => low,
        };
        ranges.push((low, high));
    }
    *text = &text[1..];
    let (all, set) = (sets::everything(bytes), sets::union(ranges));
    let outside = sets::minus(&all, &set);
    Some(if is_negated { outside } else { sets::minus(&all, &outside) })
}

fn inside<'a>(word: &'a str, name: &str) -> Option<&'a str> {
    word.strip_prefix(name)?.strip_prefix('(')?.strip_suffix(')')
}

fn string(literal: &str) -> Option<String> {
    let (mut rest, mut text) = (literal.strip_prefix('"')?.strip_suffix('"')?, String::new());
    while !rest.is_empty() {
        text.push(char::from_u32(symbol(&mut rest)?)?);
    }
    Some(text)
}

/// Reads a label, and returns with it the notes that are not about its cut.
pub fn label<'a>(words: &[&'a str]) -> Option<(Label, Vec<&'a str>)> {
    let mut words = words.iter().map(|word| word.strip_suffix(',').unwrap_or(word));
    let first = words.next()?;
    let (name, fields) = first.split_at(first.find('(').unwrap_or(first.len()));
    let mut label = match (first, inside(first, "fail")) {
        (_, Some(message)) => Label::new(Effect::Fail(string(message)?)),
        ("skip", _) => Label::new(Effect::Skip),
        ("more", _) => Label::new(Effect::More),
        ("code", _) => Label::new(Effect::Code),
        _ => {
            let name = name.strip_prefix("r#").unwrap_or(name);
            (!name.is_empty() && name.bytes().all(crate::spec::rust::is_word_byte)).then_some(())?;
            Label {
                fields: (!fields.is_empty()).then(|| fields.to_owned()),
                ..Label::new(Effect::Token(name.to_owned()))
            }
        }
    };
    let mut others = Vec::new();
    for word in words {
        match (word.split_once(['(', ' ']).map_or(word, |pair| pair.0), word) {
            ("{code}", _) => label.code = Some(0),
            ("{code", _) => {
                label.code = Some(
                    word.strip_prefix("{code ")?.strip_suffix('}')?.parse::<usize>().ok()?.checked_sub(1)?,
                )
            }
            ("groups", _) => label.groups = Some(string(inside(word, "groups")?)?),
            ("begin", _) => label.change = Some(Change::Begin(inside(word, "begin")?.to_owned())),
            ("push", _) => label.change = Some(Change::Push(inside(word, "push")?.to_owned())),
            ("pop", _) => label.change = Some(Change::Pop),
            _ => {
                // A set may hold a comma, and is in the last note.
                let mut rest = inside(word, "")?;
                while !rest.is_empty() {
                    let note;
                    (note, rest) =
                        rest.split_once(", ").filter(|pair| !pair.0.contains('[')).unwrap_or((rest, ""));
                    match note.split_once(' ').and_then(|(kind, number)| Some((kind, number.parse().ok()?))) {
                        Some(("less", bytes)) => label.cut = Cut::Drop(bytes),
                        Some(("first", bytes)) => label.cut = Cut::Keep(bytes),
                        Some(("split", number)) => label.cut = Cut::Search(number),
                        _ => others.push(note),
                    }
                }
            }
        }
    }
    Some((label, others))
}

/// Reads a label that has no other note.
pub fn bare_label(words: &[&str]) -> Option<Label> {
    label(words).filter(|(_, notes)| notes.is_empty()).map(|(label, _)| label)
}
