//! The covering methods and the surrogates of `gopt`. Depend on `gopt`, which re-exports the public modules.
//!
//! The searches see an objective through `function`, one box at a time and without its type, so they are compiled
//! once. Floating point proposes points, vertices and multipliers; every bound is recomputed in intervals.

pub mod balls;
pub mod envelope;
pub mod surrogate;

mod answer;
mod error;
mod function;
mod numbers;
mod settings;
mod spectrum;

/// What the covering methods, [`envelope`] and [`balls`], return.
pub mod covering {
    pub use crate::answer::{Answer, Assumed, Proved, Work};
    pub use crate::error::Error;
}
