//! The entry points: a problem and its settings, checked and handed to a method.

mod builder;
mod constraints;
mod control;
mod error;
mod run;
mod settings;

pub use builder::{Solver, maximize, minimize};
pub use error::Error;
