//! As much of Rust as it takes to find the end of a block, and to see what it mentions.

use crate::diagnostic::Place;

pub fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}

/// The places of the words, literals and punctuation marks from `at` on. Comments are left out.
pub fn tokens(text: &str, mut at: usize) -> impl Iterator<Item = Place> + '_ {
    std::iter::from_fn(move || loop {
        let (start, rest) = (at, text.as_bytes().get(at..)?);
        let run = |test: fn(u8) -> bool| rest.iter().take_while(|&&byte| test(byte)).count();
        let (length, is_token) = match rest {
            [] => return None,
            [b'/', b'/', ..] => (run(|byte| byte != b'\n'), false),
            [b'/', b'*', ..] => (comment_length(rest), false),
            [b'"', ..] => (quoted_length(rest), true),
            [b'\'', b'\\', ..] => (quoted_length(rest), true),
            [b'\'', ..] => {
                // A character if a quote closes it, and else the start of a lifetime.
                let width = text[start + 1..].chars().next().map_or(0, char::len_utf8);
                (if rest.get(width + 1) == Some(&b'\'') { width + 2 } else { 1 }, true)
            }
            [byte, ..] if is_word_byte(*byte) => {
                let word = run(is_word_byte);
                let is_raw = matches!(&rest[..word], b"r" | b"br" | b"cr");
                (word + if is_raw { raw_length(&rest[word..]) } else { 0 }, true)
            }
            [byte, ..] => (1, !byte.is_ascii_whitespace()),
        };
        at += length;
        if is_token {
            return Some(start..at);
        }
    })
}

fn comment_length(text: &[u8]) -> usize {
    let (mut at, mut depth) = (2, 1usize);
    while depth > 0 && at < text.len() {
        match text[at..] {
            [b'/', b'*', ..] => (at, depth) = (at + 2, depth + 1),
            [b'*', b'/', ..] => (at, depth) = (at + 2, depth - 1),
            _ => at += 1,
        }
    }
    at
}

fn quoted_length(text: &[u8]) -> usize {
    let mut at = 1;
    while at < text.len() && text[at] != text[0] {
        at += if text[at] == b'\\' { 2 } else { 1 };
    }
    text.len().min(at + 1)
}

/// The length of the `#"…"#` at the start of `text`, or 0.
fn raw_length(text: &[u8]) -> usize {
    let hashes = text.iter().take(256).take_while(|&&byte| byte == b'#').count();
    if text.get(hashes) != Some(&b'"') {
        return 0;
    }
    let closes = |&at: &usize| text[at] == b'"' && text[at + 1..].starts_with(&text[..hashes]);
    (hashes + 1..text.len()).find(closes).map_or(text.len(), |at| at + 1 + hashes)
}

/// The offset after the bracket that closes the `{` or `(` at `start`.
pub fn group_end(text: &str, start: usize) -> Option<usize> {
    let (open, close) = if text.as_bytes()[start] == b'{' { ("{", "}") } else { ("(", ")") };
    let mut depth = 0usize;
    let last = tokens(text, start).find(|token| {
        let token = &text[token.clone()];
        depth = depth + usize::from(token == open) - usize::from(token == close);
        depth == 0
    });
    last.map(|token| token.end)
}

/// The tokens of a piece of code, as text.
pub fn words(code: &str) -> Vec<&str> {
    tokens(code, 0).map(|token| &code[token]).collect()
}

/// A bound on how deep a parser has to recurse: the tokens since the last statement, at every level.
pub fn depth(code: &str) -> usize {
    let (mut outer, mut run, mut most) = (Vec::new(), 0, 0);
    let mut after_block = false;
    for word in words(code) {
        let floor = outer.last().copied().unwrap_or(0);
        run = match word {
            ";" => floor,
            "fn" | "pub" | "impl" | "struct" | "enum" | "#" | "," if after_block => floor,
            ")" | "]" | "}" => outer.pop().unwrap_or(0),
            _ => run + 1,
        };
        if matches!(word, "(" | "[" | "{") {
            outer.push(run);
        }
        after_block = word == "}";
        most = most.max(run);
    }
    most
}

/// Whether `name` can be written as an identifier in every edition.
pub fn is_identifier(name: &str) -> bool {
    name != "gen"
        && name.bytes().all(is_word_byte)
        && syn::parse_str::<syn::Ident>(name).is_ok_and(|ident| ident == name)
}

/// Whether `name` can be an identifier, if need be a raw one.
pub fn is_name(name: &str) -> bool {
    let is_plain =
        name.bytes().all(|byte| byte.is_ascii_lowercase()) && !["", "self", "super", "crate"].contains(&name);
    is_plain || is_identifier(name)
}

/// Types in one spelling, with no lifetimes.
pub fn type_text(code: &str) -> String {
    let (mut kept, mut words): (Vec<&str>, _) = (Vec::new(), words(code).into_iter().peekable());
    while let Some(word) = words.next() {
        match word {
            "'" => {
                words.next();
                words.next_if(|next| *next == "," && kept.last() != Some(&"+"));
            }
            ">" if kept.last() == Some(&"<") => drop(kept.pop()),
            "," if words.peek().is_none_or(|next| *next == ">") => {}
            _ => kept.push(word),
        }
    }
    let mut text = String::new();
    for word in kept {
        let is_joined = text.bytes().last().is_some_and(is_word_byte) && word.bytes().all(is_word_byte);
        text.extend([if is_joined || text.ends_with([',', ';']) { " " } else { "" }, word]);
    }
    text
}

/// Splits a list of types at its commas. A last comma ends nothing.
pub fn split_types(code: &str) -> Vec<&str> {
    let (mut types, mut start, mut depth) = (Vec::new(), 0, 0isize);
    for token in tokens(code, 0) {
        match &code[token.clone()] {
            ">" if code[..token.start].ends_with('-') => {}
            "(" | "[" | "<" => depth += 1,
            ")" | "]" | ">" => depth -= 1,
            "," if depth == 0 => types.push(&code[std::mem::replace(&mut start, token.end)..token.start]),
            _ => {}
        }
    }
    types.extend((types.is_empty() || !code[start..].trim().is_empty()).then(|| &code[start..]));
    types
}

/// The string literals that code gives as errors: those in `Err("…")`, `ok_or("…")`, `map_err(|_| "…")` and their like.
pub fn messages(code: &str) -> Vec<String> {
    let (words, mut found) = (words(code), Vec::new());
    for (index, word) in words
        .iter()
        .enumerate()
        .filter(|(_, word)| ["\"", "r\"", "r#\""].iter().any(|start| word.starts_with(start)))
    {
        if let [.., "Err" | "Error" | "ok_or", "("]
        | [.., "map_err", "(", "|", _, "|"]
        | [.., "ok_or_else", "(", "|", "|"] = words[..index]
        {
            found.push((*word).to_owned());
        }
    }
    found
}

/// The items of some code, as far as they start at the left edge. Together they are all of it.
pub fn items(text: &str, code: &Place) -> Vec<Place> {
    let (mut starts, mut depth, mut last, mut end) = (vec![code.start], 0usize, "", 0);
    for token in tokens(&text[..code.end], code.start) {
        let (word, is_at_edge) = (&text[token.clone()], text[..token.start].ends_with('\n'));
        if depth == 0
            && is_at_edge
            && matches!(last, "}" | ";")
            && word != "else"
            && (word == "#" || word.bytes().all(is_word_byte))
        {
            // Its doc comment stays with it.
            starts.push(end);
        }
        depth = (depth + usize::from("([{".contains(word))).saturating_sub(usize::from(")]}".contains(word)));
        (last, end) = (word, token.end);
    }
    starts.push(code.end);
    starts.windows(2).map(|pair| pair[0]..pair[1]).collect()
}
