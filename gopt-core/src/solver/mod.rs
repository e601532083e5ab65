//! The entry points: a problem and its settings, checked and handed to a method.

mod bases;
mod builder;
mod checkpoint;
#[cfg(feature = "mpi")]
mod cluster;
mod constraints;
mod control;
mod error;
mod identity;
mod job;
mod peers;
mod progress;
mod run;
#[cfg(feature = "serde")]
mod save;
mod settings;
mod simplices;
mod watch;

pub use builder::{Solver, maximize, minimize};
pub use checkpoint::Checkpoint;
#[cfg(feature = "mpi")]
pub use cluster::Cluster;
pub use error::Error;
pub use identity::Mismatch;
pub use progress::Progress;
#[cfg(feature = "serde")]
pub use save::FileFault;
pub use simplices::{SimplexSolver, maximize_on_simplices, minimize_on_simplices};
