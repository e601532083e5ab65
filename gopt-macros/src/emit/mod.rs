//! From graphs to tokens.
//!
//! Generated code reaches the library through the name `__gopt`, which the enclosing block binds to its hidden module.

pub mod checksum;
mod domain;
mod forward;
pub mod item;
mod narrow;
pub mod piece;
mod program;
mod recording;
mod slopes;
