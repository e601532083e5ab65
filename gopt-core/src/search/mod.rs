//! The branch-and-bound loop that every box method shares: queue, splitting, limits and the solution.
//!
//! Only [`Engine`] is generic over the lanes. The rest sees boxes as plain numbers.

mod basins;
mod crew;
mod driver;
mod engine;
mod handover;
mod limits;
mod merge;
mod page;
mod pruned;
mod queue;
mod regions;
mod report;
mod rules;
mod shelf;
mod simplices;
mod solution;
mod split;
mod store;
mod survey;
mod ticker;
mod tray;

pub(crate) use crew::{Crew, NewEngine, cores};
pub(crate) use driver::Search;
pub(crate) use engine::{Engine, LaneEngine};
pub(crate) use limits::Limits;
pub(crate) use page::Page;
pub(crate) use regions::Outcome;
pub(crate) use rules::Rules;
pub use rules::{Choice, Split};
pub(crate) use simplices::{OnSimplices, SimplexSearch};
pub use solution::{Region, Solution, Status};
