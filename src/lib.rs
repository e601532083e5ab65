//! Verified global optimisation of plain Rust functions.

pub use gopt_core::interval::{
    Arithmetic, Enclosure, InstructionSet, Interval, LANES, LaneTask, Lanes, Regularity, Truth,
};
pub use gopt_core::objective::{Compiled, CompiledVector, DataError, Hessian, Objective};

/// What generated code refers to. Not a stable interface.
#[doc(hidden)]
pub mod __private {
    pub use gopt_core::interval::{Arithmetic, Enclosure, Lanes, Truth, reverse};
    pub use gopt_core::objective::plan::{Builder, Cell};
    pub use gopt_core::objective::*;
}
