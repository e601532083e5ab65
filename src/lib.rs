//! Verified global optimisation of plain Rust functions.

#[cfg(feature = "plot")]
pub mod plot;
#[cfg(feature = "progress")]
mod progress_bar;

pub use gopt_core::interval::{
    Arithmetic, Enclosure, InstructionSet, Interval, LANES, LaneTask, Lanes, Regularity, Truth,
};
pub use gopt_core::methods::Method;
pub use gopt_core::objective::{
    Base, BaseError, BaseKind, DifferenceOfConvex, Generalised, Operands, Simplex, SimplexError,
};
pub use gopt_core::objective::{Compiled, CompiledVector, Constraint, DataError, Hessian, Objective, SlopeTuple};
pub use gopt_core::search::{Choice, Region, Solution, Split, Status};
#[cfg(feature = "mpi")]
pub use gopt_core::solver::Cluster;
#[cfg(feature = "serde")]
pub use gopt_core::solver::FileFault;
pub use gopt_core::solver::{Checkpoint, Error, Mismatch, Progress, Solver, maximize, minimize};
pub use gopt_core::solver::{SimplexSolver, maximize_on_simplices, minimize_on_simplices};
pub use gopt_core::steps::{Cancel, Stats};
pub use gopt_covering::{balls, covering, envelope, surrogate};
#[doc = include_str!("../docs/language.md")]
pub use gopt_macros::objective;
#[cfg(feature = "progress")]
pub use progress_bar::progress_bar;

/// Runs the examples of these pages as tests.
#[cfg(doctest)]
#[doc = include_str!("../docs/base-subexpressions.md")]
#[doc = include_str!("../docs/bounding-hessians.md")]
struct BasePages;

/// What generated code refers to. Not a stable interface.
#[doc(hidden)]
pub mod __private {
    pub use gopt_core::interval::{Arithmetic, Enclosure, Lanes, Truth, reverse::compiled as reverse};
    pub use gopt_core::methods::Skip;
    pub use gopt_core::objective::plan::{Builder, Cell};
    pub use gopt_core::objective::record::*;
    pub use gopt_core::objective::*;
}
