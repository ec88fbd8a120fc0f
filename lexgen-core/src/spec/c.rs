//! As much of C as it takes to find the end of an action, and to recognize a simple one.

/// Where a flex action that starts at `at` ends: at the first line break outside braces.
/// Like flex, this knows no `//` comments, and ends an open quote at the end of its line.
pub fn action_end(text: &[u8], mut at: usize) -> Option<usize> {
    let mut depth = 0isize;
    while let Some(&byte) = text.get(at) {
        match byte {
            b'\n' if depth <= 0 => return Some(at),
            b'{' => depth += 1,
            b'}' => depth -= 1,
            b'/' if text.get(at + 1) == Some(&b'*') => at = comment_end(text, at)? - 1,
            b'"' | b'\'' => at = quote_end(text, at) - 1,
            _ => {}
        }
        at += 1;
    }
    (depth <= 0).then_some(text.len())
}

/// The offset of the `%}` that ends an action. With `comments`, one inside a comment does not.
pub fn percent_end(text: &[u8], mut at: usize, comments: bool) -> Option<usize> {
    loop {
        at = match text.get(at..at + 2)? {
            b"%}" => return Some(at),
            b"/*" if comments => comment_end(text, at)?,
            _ => at + 1,
        };
    }
}

fn comment_end(text: &[u8], start: usize) -> Option<usize> {
    text[start + 2..].windows(2).position(|pair| pair == b"*/").map(|offset| start + offset + 4)
}

fn quote_end(text: &[u8], start: usize) -> usize {
    let mut at = start + 1;
    loop {
        match text.get(at) {
            None | Some(b'\n') => return at.min(text.len()),
            Some(b'\\') => at += 2,
            Some(&byte) if byte == text[start] => return at + 1,
            Some(_) => at += 1,
        }
    }
}

/// The tokens of C code, and apart from them its comments.
pub fn tokens(code: &str) -> (Vec<&str>, Vec<&str>) {
    let text = code.as_bytes();
    let (mut tokens, mut comments, mut at) = (Vec::new(), Vec::new(), 0);
    while let Some(&byte) = text.get(at) {
        let run = |test: fn(u8) -> bool| at + text[at..].iter().take_while(|&&byte| test(byte)).count();
        let (end, is_comment) = match (byte, text.get(at + 1)) {
            (b'/', Some(b'*')) => (comment_end(text, at).unwrap_or(text.len()), true),
            (b'/', Some(b'/')) => (run(|byte| byte != b'\n'), true),
            (b'"' | b'\'', _) => (quote_end(text, at), false),
            (b':', Some(b':')) => (at + 2, false),
            _ => (run(super::rust::is_word_byte).max(at + 1), false),
        };
        if is_comment {
            comments.push(&code[at..end]);
        } else if !byte.is_ascii_whitespace() {
            tokens.push(&code[at..end]);
        }
        at = end;
    }
    (tokens, comments)
}

/// Whether code is plainly C, though some of it would pass for Rust's syntax.
pub fn is_plainly_c(code: &str) -> bool {
    let (tokens, _) = tokens(code);
    let is_rust =
        |token: &&str| ["lex", "let", "fn", "use", "impl", "Ok", "Err", "macro_rules"].contains(token);
    let is_c = |pair: &[&str]| match pair {
        ["#", "include" | "define"]
        | ["printf" | "fprintf" | "unput" | "yyless" | "yymore" | "yyterminate", "("] => true,
        ["yytext" | "yyleng" | "yylval" | "yylex" | "yylineno" | "BEGIN" | "ECHO" | "REJECT", _] => true,
        ["return", value] => !matches!(*value, ";" | "}" | ","),
        _ => false,
    };
    !tokens.iter().any(is_rust) && tokens.windows(2).any(is_c)
}
