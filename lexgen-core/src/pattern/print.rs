//! Byte patterns written back as text that a `.lex` file reads to the same effect.

use super::Pattern;

fn push_byte(text: &mut String, byte: u8, special: &[u8]) {
    match byte {
        b'\n' => text.push_str("\\n"),
        b'\r' => text.push_str("\\r"),
        b'\t' => text.push_str("\\t"),
        _ if special.contains(&byte) => text.extend(['\\', char::from(byte)]),
        b' '..=b'~' => text.push(char::from(byte)),
        _ => text.push_str(&format!("\\x{byte:02x}")),
    }
}

/// A set of bytes in brackets, negated where that is shorter or leaves out the high bytes.
pub fn byte_class(holds: impl Fn(u8) -> bool) -> String {
    let list = |wanted: bool| {
        let mut text = String::new();
        let bytes: Vec<u8> = (0..=255).filter(|&byte| holds(byte) == wanted).collect();
        for run in bytes.chunk_by(|&a, &b| a + 1 == b) {
            push_byte(&mut text, run[0], b"\\[]^-");
            if run.len() > 2 {
                text.push('-');
            }
            if run.len() > 1 {
                push_byte(&mut text, run[run.len() - 1], b"\\[]^-");
            }
        }
        text
    };
    let (members, others) = (list(true), list(false));
    if members.is_empty()
        || (!others.is_empty() && (others.len() + 1 < members.len() || (0x80..=0xff).all(&holds)))
    {
        format!("[^{others}]")
    } else {
        format!("[{members}]")
    }
}

/// Writes the patterns that a flex file can hold.
#[derive(Clone, Copy)]
pub struct Printer {
    /// Whether to refer to definitions rather than spell them out.
    pub names: bool,
}

impl Printer {
    pub fn print(self, pattern: &Pattern) -> String {
        match pattern {
            Pattern::Choice(branches) => {
                branches.iter().map(|branch| self.series(branch)).collect::<Vec<_>>().join("|")
            }
            _ => self.series(pattern),
        }
    }

    fn series(self, pattern: &Pattern) -> String {
        let is_byte = |part: &Pattern| matches!(part, Pattern::Byte(_));
        match pattern {
            Pattern::Sequence(parts) if !parts.is_empty() => parts
                .chunk_by(|a, b| is_byte(a) && is_byte(b))
                .map(|run| if is_byte(&run[0]) { string(run) } else { self.repeated(&run[0]) })
                .collect(),
            _ => self.repeated(pattern),
        }
    }

    fn repeated(self, pattern: &Pattern) -> String {
        let Pattern::Repeat { inner, min, max, .. } = pattern else { return self.atom(pattern) };
        let count = match (min, max) {
            (0, None) => "*".to_owned(),
            (1, None) => "+".to_owned(),
            (0, Some(1)) => "?".to_owned(),
            (_, None) => format!("{{{min},}}"),
            (_, Some(max)) if max == min => format!("{{{min}}}"),
            (_, Some(max)) => format!("{{{min},{max}}}"),
        };
        self.atom(inner) + &count
    }

    fn atom(self, pattern: &Pattern) -> String {
        match pattern {
            Pattern::Byte(_) => string(std::slice::from_ref(pattern)),
            Pattern::Bytes(class) => {
                byte_class(|byte| class.iter().any(|range| (range.start()..=range.end()).contains(&byte)))
            }
            Pattern::Sequence(parts) if parts.iter().all(|part| matches!(part, Pattern::Byte(_))) => {
                string(parts)
            }
            Pattern::Named(name, _) if self.names => format!("{{{name}}}"),
            Pattern::Named(_, inner) | Pattern::Group(_, inner) => self.atom(inner),
            Pattern::Sequence(_) | Pattern::Choice(_) | Pattern::Repeat { .. } => {
                format!("({})", self.print(pattern))
            }
            // flex has none of these, but for the `^` that the caller writes.
            Pattern::Chars(_)
            | Pattern::End
            | Pattern::Look(_)
            | Pattern::Ahead(_)
            | Pattern::Behind(_)
            | Pattern::Boundary(_) => String::new(),
        }
    }
}

fn string(bytes: &[Pattern]) -> String {
    let mut text = String::from('"');
    for part in bytes {
        if let Pattern::Byte(byte) = part {
            push_byte(&mut text, *byte, b"\\\"");
        }
    }
    text + "\""
}
