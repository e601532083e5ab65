//! The entry points: a problem and its settings, checked and handed to a method.

mod bases;
mod builder;
mod constraints;
mod control;
mod error;
mod run;
mod settings;
mod simplices;

pub use builder::{Solver, maximize, minimize};
pub use error::Error;
pub use simplices::{SimplexSolver, maximize_on_simplices, minimize_on_simplices};
