//! Verified global optimisation of plain Rust functions.

pub use gopt_core::interval::{
    Arithmetic, Enclosure, InstructionSet, Interval, LANES, LaneTask, Lanes, Regularity, Truth,
};
pub use gopt_core::methods::Method;
pub use gopt_core::objective::{
    Base, BaseError, BaseKind, DifferenceOfConvex, Generalised, Operands, Simplex, SimplexError,
};
pub use gopt_core::objective::{Compiled, CompiledVector, Constraint, DataError, Hessian, Objective, SlopeTuple};
pub use gopt_core::search::{Choice, Region, Solution, Split, Status};
pub use gopt_core::solver::{Error, Solver, maximize, minimize};
pub use gopt_core::solver::{SimplexSolver, maximize_on_simplices, minimize_on_simplices};
pub use gopt_core::steps::{Cancel, Stats};
pub use gopt_covering::{balls, covering, envelope, surrogate};
pub use gopt_macros::objective;

/// What generated code refers to. Not a stable interface.
#[doc(hidden)]
pub mod __private {
    pub use gopt_core::interval::{Arithmetic, Enclosure, Lanes, Truth, reverse::compiled as reverse};
    pub use gopt_core::methods::Skip;
    pub use gopt_core::objective::plan::{Builder, Cell};
    pub use gopt_core::objective::record::*;
    pub use gopt_core::objective::*;
}
