//! The test problems of gopt, with their reference answers.
//!
//! ```ignore
//! let problem = gopt_suite::problem("branin");
//! let answer = problem.solve(&Settings { box_limit: Some(10_000), ..Settings::default() })?;
//! problem.check(&answer)?;
//! ```
//!
//! [`Problem::solve_with`] hands a problem's [`gopt::Solver`] to your own code, and [`Problem::visit`] its typed
//! objective. `data/README.md` describes the catalogue.

mod answer;
mod catalogue;
mod decimal;
pub mod functions;
mod registry;
mod settings;
mod stated;
mod truth;

pub use answer::{Answer, AnyRegion};
pub use catalogue::{Expect, Problem, Source, problem, problems, shared_file};
pub use decimal::Decimal;
pub use registry::Visitor;
pub use settings::{CHOICES, METHODS, SKIPS, SPLITS, Settings, Skip};
pub use stated::WithSolver;
