//! The traits that generated or hand-written kernels implement, and the run-time half of generated ones.
//!
//! The macro compiles each stretch of straight-line arithmetic into a [`Piece`]. The rest of the function (loops,
//! indices, data, calls) runs once, in `objective()`, and records a [`Plan`]: which piece is applied to which cells
//! with which constants. The modules of `run` walk that plan and join the pieces by the chain rule.

pub(crate) mod bases;
mod bounding;
mod compiled;
mod constraint;
mod convex_split;
mod data_error;
mod digest;
mod erased;
mod hessian;
mod kernels;
mod piece;
pub mod plan;
pub mod record;
mod restricted;
mod run;
mod simplex;
pub mod slopes;

pub use bases::{Base, BaseError, BaseKind, Generalised, Mark, Operands};
pub use compiled::{Compiled, CompiledVector};
pub(crate) use constraint::{AnyVectorFunction, VectorFunction};
pub use constraint::{Constraint, ErasedConstraint};
pub use convex_split::DifferenceOfConvex;
pub use data_error::DataError;
pub(crate) use erased::{AnyFunction, Erased, Function, Negated, on_all_lanes};
pub use hessian::Hessian;
pub use kernels::Objective;
pub use piece::{Arguments, Piece, Program, Shape, Visit};
pub use plan::Plan;
pub(crate) use restricted::Restricted;
pub use run::Residual;
pub(crate) use simplex::Frame;
pub use simplex::{Simplex, SimplexError};
pub use slopes::SlopeTuple;
