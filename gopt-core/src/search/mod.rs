//! The branch-and-bound loop that every box method shares: queue, splitting, limits and the solution.
//!
//! Only [`Engine`] is generic over the lanes. The rest sees boxes as plain numbers.

mod answer;
mod branch;
mod parallel;
mod queue;
mod rules;
mod simplices;
pub mod stuck;
mod trend;

pub(crate) use answer::diagnosis::Clues;
pub use answer::diagnosis::{Cause, Diagnosis};
pub use answer::dynamic;
pub use answer::outcome::Status;
pub(crate) use answer::outcome::{Active, Labels, Outcome};
pub(crate) use answer::report::write_extremes;
pub use answer::solution::{Region, Solution};
pub(crate) use branch::split::cut_point;
pub(crate) use branch::{Engine, LaneEngine, Search};
pub(crate) use parallel::{NewEngine, Pool, cores, new_thread};
pub(crate) use queue::{List, Page};
pub use rules::{Choice, Split};
pub(crate) use rules::{Limits, Rules};
pub(crate) use simplices::{OnSimplices, SimplexSearch};
