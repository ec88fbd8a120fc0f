//! What a `.lex` pattern may say, but is far more likely to be the syntax of the `regex` crate or of
//! another tool. Each keeps its meaning, and draws a warning with the fix.

use super::reader::Reader;
use crate::diagnostic::Place;

/// After the escape of `letter`, which started at `start`.
pub(super) fn escape(reader: &mut Reader<'_>, start: usize, letter: char, quoted: bool) {
    let next = reader.rest().first().copied();
    let is_alone = reader.has_read("\\b");
    let (message, help) = match letter {
        'b' if quoted
            || reader.in_class
            || (is_alone && next.is_none_or(|byte| byte.is_ascii_whitespace())) =>
        {
            return
        }
        'b' => (
            "`\\b` is a backspace, not a word boundary",
            "before a word write `(?<!\\w)`, after one `(?!\\w)`, and for a backspace `\\x08`",
        ),
        'x' if next == Some(b'{') => (
            "`\\x` with no digits is NUL, and the braces after it are no part of it",
            "write `\\x41` or `\\u{41}`",
        ),
        'x' if next.is_none_or(|byte| !byte.is_ascii_hexdigit()) => {
            ("`\\x` with no digits is NUL", "give it two hex digits, or write `\\0`")
        }
        'U' => ("`\\U` is the letter `U`", "write a character's number like `\\u{1f600}`"),
        'A' | 'Z' => (
            "this is a letter, not an anchor",
            "write `^` for the start of a line, and `pattern/\\z` for the end of input",
        ),
        'B' => ("`\\B` is the letter `B`", "write `(?=\\w)` after a word, or drop the backslash"),
        'e' => ("`\\e` is the letter `e`", "write `\\x1b` for the escape character"),
        'd' | 'D' | 's' | 'S' | 'w' | 'W' | 'p' | 'P' if quoted => (
            "in quotes this is a letter, not a class",
            "put it outside the quotes, or write `\\\\` to match a backslash",
        ),
        _ if letter.is_ascii_alphabetic() && !"afnrtvxudDsSwWpP".contains(letter) => {
            ("this escape is just its letter", "drop the backslash, or write `\\\\` to match one")
        }
        _ => return,
    };
    reader.warn("odd_escape", reader.since(start), message, help);
}

/// After a backslash, which is at `start`.
pub(super) fn back_reference(reader: &mut Reader<'_>, start: usize, quoted: bool) {
    let (&[digit @ b'1'..=b'9', ref rest @ ..], false) = (reader.rest(), quoted || reader.in_class) else {
        return;
    };
    if digit < b'8' && rest.first().is_some_and(|next| (b'0'..b'8').contains(next)) {
        return;
    }
    let (digit, meant) = (
        char::from(digit),
        if digit < b'8' { format!("\\x0{}", char::from(digit)) } else { char::from(digit).to_string() },
    );
    let help = format!("compare the texts in a block, with named groups; for the character, write `{meant}`");
    reader.warn(
        "odd_escape",
        start..start + 2,
        &format!("there are no back-references, so `\\{digit}` is one character"),
        &help,
    );
}

/// At the `[` of a class.
pub(super) fn bare_name(reader: &mut Reader<'_>) {
    let (rest, start) = (reader.rest(), reader.offset());
    let length = rest.iter().skip(2).take_while(|byte| byte.is_ascii_lowercase()).count();
    if rest.starts_with(b"[:") && length >= 5 && rest[2 + length..].starts_with(b":]") {
        reader.warn(
            "odd_class",
            start..start + length + 4,
            "this is a class of these letters and `:`",
            "a POSIX name goes inside a class: `[[:alpha:]]`",
        );
    }
}

/// Before a member of a class.
pub(super) fn in_class(reader: &mut Reader<'_>, is_first: bool, is_defined: &dyn Fn(&str) -> bool) {
    let (length, message, help) = match (reader.rest(), reader.reference()) {
        (_, Some(name)) if is_defined(name) => (
            name.len() + 2,
            "in a class this is braces and letters, not the definition",
            "write a choice, such as `({LETTER}|_)`",
        ),
        ([b'&', b'&', next, ..], _) if !is_first && *next != b']' => {
            (2, "`&&` is the character `&`, not an intersection", "write `[a]{-}[^b]` for what is in both")
        }
        ([b'-', b'-', next, ..], _) if !is_first && *next != b']' => (
            2,
            "`--` starts a range from `-`, and is no difference",
            "write `[a-z]{-}[b]`, or `\\-` to match `-`",
        ),
        ([b'~', b'~', next, ..], _) if !is_first && *next != b']' => (
            2,
            "`~~` is the character `~`, not a symmetric difference",
            "write a choice of two differences with `{-}`",
        ),
        ([b'[', b'^', _, b'-', _, b']', b']', ..] | [b'[', _, b'-', _, b']', b']', ..], _) => (
            1,
            "classes do not nest: this `[` is a member, and the first `]` ends the class",
            "drop the inner brackets, or join classes with `{+}`",
        ),
        _ => return,
    };
    reader.warn("odd_class", reader.offset()..reader.offset() + length, message, help);
}

/// After a rule's whole pattern, which is `text`.
pub(super) fn quotes(reader: &mut Reader<'_>, text: &str, place: &Place) {
    let Some(inner) = text.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')) else { return };
    // Anything with a class, an escape, a dot or a group is a pattern for a quoted literal.
    if !inner.is_empty() && !inner.contains(['[', '\\', '.', '(', '{', '"', '\'']) {
        reader.warn(
            "odd_quotes",
            place.clone(),
            "single quotes match themselves, and quote nothing",
            &format!("write `\"{inner}\"`; to match the quotes too, write `\"'{inner}'\"`"),
        );
    }
}
