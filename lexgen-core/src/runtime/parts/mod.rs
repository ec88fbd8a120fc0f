//! What a lexer gets only if it asks.

mod buffer;
mod captures;
mod context;
mod lanes;
mod lines;
mod queue;
mod reject;
mod rope;
mod stack;
mod survey;

pub use self::{
    buffer::*, captures::*, context::*, lanes::*, lines::*, queue::*, reject::*, stack::*, survey::*,
};
