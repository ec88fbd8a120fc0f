//! The driver: the code that runs the tables.
//!
//! These files are compiled and tested here, and copied as they are into generated code. So they
//! name no crate but `core` (and `alloc` or `std` in the optional parts), build in every edition
//! from 2018 on, and keep each `mod` and `pub use` below on one line, where the emitter finds them.
//!
//! Hot code is forced inline, so that the tables fold into it. Larger functions are not in a debug
//! build, where it would only add to the time that users' crates take to compile.

mod backtrack;
mod buffer;
mod callback;
mod context;
mod cursor;
mod error;
mod iter;
mod lanes;
mod lexer;
mod lines;
mod parts;
mod queue;
mod reject;
mod scanner;
mod source;
mod stack;
mod stream;
mod tables;
mod token;

pub use self::callback::{skip, Filter, FilterResult, Skip};
pub use self::error::{Error, ErrorKind};
pub use self::iter::{SpannedIter, Triples};
pub use self::lexer::{Lexer, Span};
pub use self::lines::Position;
pub use self::source::Source;
pub use self::stream::Stream;
pub use self::token::Lexgen;

/// What generated code needs of the driver. It may change in any release.
#[doc(hidden)]
pub mod private {
    pub use super::buffer::Collect;
    pub use super::callback::{call, parse, settle, settle_unit};
    pub use super::callback::{Absorb, Failed, Returned, SettleUnit, Verdict};
    pub use super::context::split;
    pub use super::lanes::{BulkLanes, Fused, Fusion, Lanes};
    pub use super::parts::Machine;
    pub use super::queue::Queue;
    pub use super::reject::{rejecting, Rejects};
    pub use super::stack::Stack;
    pub use super::stream::{Detached, Streamed, Supplier};
    pub use super::tables::{code, cut, Aligned, Ints, Packed, Rows, Tables};
}
