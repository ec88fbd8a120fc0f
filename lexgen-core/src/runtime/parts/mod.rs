//! What a lexer gets only if it asks.

mod context;
mod lanes;
mod queue;
mod reject;
mod stack;

pub use self::{context::*, lanes::*, queue::*, reject::*, stack::*};
