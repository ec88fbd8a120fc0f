//! The input of a stream, between the reader and the scanner.

extern crate std;

use core::cell::{OnceCell, RefCell};
use std::borrow::{Borrow, ToOwned};
use std::io::{self, ErrorKind, Read};
use std::string::String;
use std::vec::Vec;

use super::lines::Mark;
use super::parts::{Need, Supply};
use super::source::Source;

/// How much is asked of the reader at once.
const CHUNK: usize = 64 << 10;

/// A source that a stream can collect.
pub trait Collect: Source + ToOwned<Owned: Default> {
    /// Appends the part of `bytes` that is whole. Returns its length, and whether the rest is invalid.
    fn append(buffer: &mut Self::Owned, bytes: &[u8]) -> (usize, bool);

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

    fn discard(buffer: &mut String, length: usize) {
        buffer.drain(..length);
    }
}

impl Collect for [u8] {
    fn append(buffer: &mut Vec<u8>, bytes: &[u8]) -> (usize, bool) {
        buffer.extend_from_slice(bytes);
        (bytes.len(), false)
    }

    fn discard(buffer: &mut Vec<u8>, length: usize) {
        buffer.drain(..length);
    }
}

pub fn invalid(message: core::fmt::Arguments<'_>) -> io::Error {
    io::Error::new(ErrorKind::InvalidData, std::fmt::format(message))
}

/// A reader, cut into whole characters.
pub struct Input<R> {
    reader: R,
    chunk: Vec<u8>,
    /// How many bytes at the start of `chunk` are part of a character.
    partial: usize,
    /// How many bytes have been handed on.
    offset: usize,
    is_invalid: bool,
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
            ended: false,
            failed: false,
        }
    }

    pub fn fail(&mut self, message: core::fmt::Arguments<'_>) -> io::Error {
        self.failed = true;
        invalid(message)
    }

    pub fn oversize(&mut self, start: usize, limit: usize) -> io::Error {
        self.fail(format_args!(
            "the token at byte {} is longer than the limit of {} bytes; see `max_token_len`",
            start, limit
        ))
    }

    /// Reads once. The text before a bad byte is handed on first, and the next call reports the byte.
    pub fn read<S: Collect + ?Sized>(&mut self, buffer: &mut S::Owned) -> io::Result<()> {
        if self.is_invalid {
            let offset = self.offset;
            return Err(self.fail(format_args!("the input is not valid UTF-8 at byte {}", offset)));
        }
        // A short input should not pay for a long buffer.
        self.chunk.resize((self.offset * 2).clamp(4096, CHUNK), 0);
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

/// Reads on for a callback. The callback borrows the buffer, so what grows is a copy.
pub struct Reserve<'a, S: Collect + ?Sized, R> {
    pub buffer: &'a S,
    pub input: RefCell<&'a mut Input<R>>,
    pub base: usize,
    pub origin: Mark,
    /// Where the token starts in the buffer, and how long it may be.
    pub start: usize,
    pub limit: usize,
    /// A copy with just what was first needed, and one with all that the limit allows.
    pub copies: [OnceCell<S::Owned>; 2],
    pub error: OnceCell<io::Error>,
}

impl<S: Collect + ?Sized, R: Read> Reserve<'_, S, R> {
    fn latest(&self) -> &S {
        self.copies.iter().rev().find_map(OnceCell::get).map_or(self.buffer, Borrow::borrow)
    }

    fn grow(&self, need: Need) -> io::Result<()> {
        let (mut input, most) = (self.input.borrow_mut(), self.start.saturating_add(self.limit));
        let start = self.base + self.start;
        let wanted = match need {
            Need::Bytes(length) if length > most => return Err(input.oversize(start, self.limit)),
            Need::Bytes(length) => length,
            Need::Rest => most.saturating_add(1),
            Need::All => {
                return Err(input.fail(format_args!(
                    "a callback called `source` at byte {}, but a stream does not keep its input",
                    start
                )))
            }
        };
        let length = |text: &S| text.raw().len();
        if let (Some(free), true) = (
            self.copies.iter().position(|copy| copy.get().is_none()),
            length(self.latest()) < wanted && !input.ended,
        ) {
            let (mut copy, mut result) = (self.latest().to_owned(), Ok(()));
            let wanted = if free == 0 { wanted } else { most.saturating_add(1) };
            while result.is_ok() && !input.ended && length(copy.borrow()) < wanted {
                result = input.read::<S>(&mut copy);
            }
            self.copies[free].get_or_init(|| copy);
            result?;
        }
        if matches!(need, Need::Rest) && length(self.latest()) > most {
            return Err(input.fail(format_args!(
                "a callback asked for the rest of the input at byte {}, which is more than the limit of {} bytes; see `max_token_len`",
                start, self.limit
            )));
        }
        Ok(())
    }
}

impl<S: Collect + ?Sized, R: Read> Supply<S> for Reserve<'_, S, R> {
    fn text(&self, need: Need) -> Result<&S, &S> {
        if self.error.get().is_none() {
            match self.grow(need) {
                Ok(()) => return Ok(self.latest()),
                Err(error) => drop(self.error.set(error)),
            }
        }
        Err(self.latest())
    }

    fn origin(&self) -> Mark {
        self.origin
    }
}
