//! The input of a stream, between the reader and the scanner.

extern crate std;

use core::fmt::Arguments;
use std::borrow::ToOwned;
use std::io::{self, ErrorKind, Read};
use std::string::String;
use std::vec::Vec;

use super::super::lexer::Source;

/// The least and the most that is asked of the reader at once.
const CHUNK: (usize, usize) = (4 << 10, 64 << 10);

/// A source that a stream can collect.
pub trait Collect: Source + ToOwned<Owned: Default> {
    /// Appends the part of `bytes` that is whole. Returns its length, and whether the rest is invalid.
    fn append(buffer: &mut Self::Owned, bytes: &[u8]) -> (usize, bool);

    fn extend(buffer: &mut Self::Owned, text: &Self);

    fn discard(buffer: &mut Self::Owned, length: usize);
}

impl Collect for str {
    fn append(buffer: &mut String, bytes: &[u8]) -> (usize, bool) {
        let (text, invalid) = match core::str::from_utf8(bytes) {
            Ok(text) => (text, false),
            Err(error) => (
                core::str::from_utf8(&bytes[..error.valid_up_to()]).unwrap_or_default(),
                error.error_len().is_some(),
            ),
        };
        buffer.push_str(text);
        (text.len(), invalid)
    }

    fn extend(buffer: &mut String, text: &str) {
        buffer.push_str(text);
    }

    fn discard(buffer: &mut String, length: usize) {
        buffer.drain(..length);
    }
}

impl Collect for [u8] {
    fn append(buffer: &mut Vec<u8>, bytes: &[u8]) -> (usize, bool) {
        buffer.extend_from_slice(bytes);
        (bytes.len(), false)
    }

    fn extend(buffer: &mut Vec<u8>, text: &[u8]) {
        buffer.extend_from_slice(text);
    }

    fn discard(buffer: &mut Vec<u8>, length: usize) {
        buffer.drain(..length);
    }
}

/// A reader, cut into whole characters.
#[derive(Debug)]
pub struct Input<R> {
    reader: R,
    chunk: Vec<u8>,
    /// How many bytes at the start of `chunk` are part of a character.
    partial: usize,
    /// How many bytes have been handed on.
    pub offset: usize,
    is_invalid: bool,
    /// The error of a read that nothing needed yet. The next read returns it.
    pub deferred: Option<io::Error>,
    pub ended: bool,
    /// Whether an error has been reported that trying again cannot cure.
    pub failed: bool,
}

impl<R: Read> Input<R> {
    pub fn new(reader: R) -> Self {
        Input {
            reader,
            chunk: Vec::new(),
            partial: 0,
            offset: 0,
            is_invalid: false,
            deferred: None,
            ended: false,
            failed: false,
        }
    }

    pub fn fail(&mut self, message: Arguments<'_>) -> io::Error {
        self.failed = true;
        io::Error::new(ErrorKind::InvalidData, std::fmt::format(message))
    }

    pub fn oversize(&mut self, start: usize, limit: usize) -> io::Error {
        self.fail(::core::format_args!(
            "the token at byte {} is longer than the limit of {} bytes; see `max_token_len`",
            start,
            limit
        ))
    }

    /// Reads once. The text before a bad byte is handed on first, and the next call reports the byte.
    pub fn read<S: Collect + ?Sized>(&mut self, buffer: &mut S::Owned) -> io::Result<()> {
        if let Some(error) = self.deferred.take() {
            return Err(error);
        }
        // The room that is left keeps sums of an offset and a few bytes from overflowing.
        if self.offset > usize::MAX - 4 * CHUNK.1 {
            return Err(
                self.fail(::core::format_args!("the input is too long for a `usize` to hold its offsets"))
            );
        }
        if self.is_invalid {
            let offset = self.offset;
            return Err(self.fail(::core::format_args!("the input is not valid UTF-8 at byte {}", offset)));
        }
        // A short input should not pay for a long buffer.
        self.chunk.resize(self.offset.saturating_mul(2).clamp(CHUNK.0, CHUNK.1), 0);
        let count = loop {
            match self.reader.read(&mut self.chunk[self.partial..]) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                result => break result?,
            }
        };
        let filled = self.partial + count;
        let (taken, is_invalid) = S::append(buffer, &self.chunk[..filled]);
        self.chunk.copy_within(taken..filled, 0);
        self.partial = filled - taken;
        self.offset += taken;
        self.is_invalid = is_invalid || (count == 0 && self.partial > 0);
        self.ended = count == 0 && !self.is_invalid;
        Ok(())
    }
}
