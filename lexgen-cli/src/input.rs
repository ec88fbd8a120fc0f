//! The input of `run`: decoded, and with its latest stretch kept for messages.

use std::io::{self, IsTerminal, Read, Write};

use encoding_rs::{Decoder, DecoderResult, UTF_16BE, UTF_16LE};
use lexgen_core::source::Utf16;

/// How much of the input is kept to quote from.
const KEPT: usize = 256 << 10;
/// How often progress is shown, in bytes.
const PROGRESS: u64 = 4 << 20;

/// Turns UTF-16 into UTF-8, and passes anything else through.
pub fn decode(mut reader: Box<dyn Read>, name: &str) -> io::Result<Box<dyn Read>> {
    let mut head = Vec::new();
    // A line typed at a prompt must not wait for more, so only a start that looks like UTF-16 does.
    while head.len() < 2 && head != b"\n"
        || (head.len() < 16 && head.iter().any(|byte| matches!(byte, 0 | 0xfe | 0xff)))
    {
        let mut chunk = [0; 256];
        match reader.read(&mut chunk) {
            Ok(0) => return Ok(with_head(head, Box::new(io::empty()), name)),
            Ok(count) => head.extend(&chunk[..count]),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(with_head(head, reader, name))
}

fn with_head(head: Vec<u8>, rest: Box<dyn Read>, name: &str) -> Box<dyn Read> {
    let (order, is_marked) = (Utf16::sniff(&head), head.first().is_some_and(|&byte| byte >= 0xfe));
    let reader = Box::new(io::Cursor::new(head).chain(rest));
    let Some(order) = order else { return reader };
    if !is_marked {
        crate::output::tell(&format!("note: reading {name} as UTF-16, since every other byte is zero"));
    }
    let decoder = if order == Utf16::Little { UTF_16LE } else { UTF_16BE }.new_decoder_with_bom_removal();
    Box::new(FromUtf16 { reader, decoder, ready: io::Cursor::default(), state: Decoding::Going })
}

enum Decoding {
    Going,
    Ended,
    Malformed,
}

struct FromUtf16 {
    reader: Box<dyn Read>,
    decoder: Decoder,
    ready: io::Cursor<Vec<u8>>,
    state: Decoding,
}

impl Read for FromUtf16 {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match (self.ready.read(buffer)?, &self.state) {
                (0, Decoding::Going) => {}
                (0, Decoding::Malformed) => {
                    return Err(io::Error::new(io::ErrorKind::InvalidData, "the input is not valid UTF-16"))
                }
                (count, _) => return Ok(count),
            }
            let mut raw = [0; 16 << 10];
            let count = self.reader.read(&mut raw)?;
            let mut text = vec![0; count * 2 + 8];
            let (result, _, written) =
                self.decoder.decode_to_utf8_without_replacement(&raw[..count], &mut text, count == 0);
            text.truncate(written);
            self.ready = io::Cursor::new(text);
            self.state = match result {
                DecoderResult::Malformed(..) => Decoding::Malformed,
                _ if count == 0 => Decoding::Ended,
                _ => Decoding::Going,
            };
        }
    }
}

/// Shows on a terminal how far a long input has been read, when the tokens go elsewhere.
pub struct Progress<R> {
    reader: R,
    length: Option<u64>,
    done: u64,
    is_wanted: bool,
}

impl<R> Progress<R> {
    pub fn new(reader: R, length: Option<u64>) -> Self {
        Progress {
            reader,
            length,
            done: 0,
            is_wanted: io::stderr().is_terminal() && !io::stdout().is_terminal(),
        }
    }

    /// The cursor stays at the start of the line, so that a message simply writes over this.
    fn show(&self, text: &str) {
        if self.is_wanted && self.done >= PROGRESS {
            let _ = write!(io::stderr(), "{text:<24}\r");
        }
    }
}

impl<R: Read> Read for Progress<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (count, before) = (self.reader.read(buffer)?, self.done);
        self.done += count as u64;
        if self.done / PROGRESS > before / PROGRESS {
            let share = self.length.map(|length| format!(" ({}%)", self.done * 100 / length.max(self.done)));
            self.show(&format!("scanned {} MB{}", self.done / 1_000_000, share.unwrap_or_default()));
        }
        Ok(count)
    }
}

impl<R> Drop for Progress<R> {
    fn drop(&mut self) {
        self.show("");
    }
}

/// The latest stretch of the input.
pub struct Recent {
    bytes: Vec<u8>,
    /// The offset, the line and the column of `bytes`.
    base: usize,
    position: (usize, usize),
}

fn starts_character(byte: &u8) -> bool {
    byte & 0xc0 != 0x80
}

impl Recent {
    pub fn new() -> Recent {
        Recent { bytes: Vec::new(), base: 0, position: (1, 1) }
    }

    pub fn add(&mut self, bytes: &[u8]) {
        if self.bytes.len() > 2 * KEPT {
            let from = self.bytes.len() - KEPT;
            let cut = from + self.bytes[from..from + 4].iter().position(starts_character).unwrap_or(0);
            (self.position, self.base) = (self.position(cut), self.base + cut);
            self.bytes.drain(..cut);
        }
        self.bytes.extend_from_slice(bytes);
    }

    fn position(&self, index: usize) -> (usize, usize) {
        let before = &self.bytes[..index];
        let breaks = before.iter().filter(|&&byte| byte == b'\n').count();
        let last = before.rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
        let width = last.iter().filter(|byte| starts_character(byte)).count();
        (self.position.0 + breaks, width + if breaks == 0 { self.position.1 } else { 1 })
    }

    /// A little of the line on each side of a span, as far as it is at hand.
    pub fn around(&self, start: usize, end: usize) -> (&[u8], &[u8]) {
        let (Some(start), Some(end)) = (start.checked_sub(self.base), end.checked_sub(self.base)) else {
            return (b"", b"");
        };
        let before = self.bytes[start.saturating_sub(48)..start]
            .rsplit(|&byte| byte == b'\n')
            .next()
            .unwrap_or_default();
        let rest = &self.bytes[end..];
        let length =
            (48..rest.len().min(52)).find(|&at| starts_character(&rest[at])).unwrap_or(rest.len().min(52));
        let after = rest[..length].split(|&byte| byte == b'\n' || byte == b'\r').next().unwrap_or_default();
        (&before[before.iter().take(3).position(starts_character).unwrap_or(0)..], after)
    }

    /// The line and the column of the first thing that is not UTF-8, or else of the end; what is
    /// wrong there; and the likely cause.
    pub fn fault(&self) -> ((usize, usize), String, &'static str) {
        let index = std::str::from_utf8(&self.bytes).map_or_else(|error| error.valid_up_to(), str::len);
        let (rest, offset) = (&self.bytes[index..], self.base + index);
        let is_cut = std::str::from_utf8(rest).is_err_and(|error| error.error_len().is_none());
        let cause = match self.bytes.as_slice() {
            _ if rest.is_empty() => return (self.position(index), "the input is not valid UTF-16".to_owned(), "it may be cut short; save it as UTF-8"),
            [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => "it looks like UTF-32; save it as UTF-8",
            [0x1f, 0x8b, ..] => "it looks compressed with gzip; unpack it first",
            bytes if bytes.contains(&0) => "it looks like binary data; add `%option bytes` to scan bytes",
            _ if is_cut && rest.len() > 1 => "it ends inside a character, so it may be cut short",
            _ => "it may be in Latin-1, Windows-1252 or another legacy code page; save it as UTF-8, or add `%option bytes`",
        };
        (
            self.position(index),
            format!("the input is not valid UTF-8 at byte {offset} (0x{:02x})", rest[0]),
            cause,
        )
    }
}
