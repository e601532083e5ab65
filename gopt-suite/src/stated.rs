//! A problem's solver, whatever its dimension.

use crate::Problem;
use gopt::{Objective, Solver};

/// A closure that is generic over the dimension, for what [`Settings`](crate::Settings) cannot say.
///
/// It is compiled once for each dimension, which is cheap: the kernels stay in this crate.
pub trait WithSolver {
    /// What it gives.
    type Output;

    /// Gets the solver with the problem's constraints and tolerance, on one thread.
    fn run<const N: usize>(self, solver: Solver<'static, N>) -> Self::Output;
}

macro_rules! dimensions {
    ($($variant:ident = $n:literal),*) => {
        /// A solver of one of the dimensions that the catalogue has.
        pub(crate) enum Stated {
            $($variant(Box<Solver<'static, $n>>),)*
        }

        $(impl From<Solver<'static, $n>> for Stated {
            fn from(solver: Solver<'static, $n>) -> Self {
                Self::$variant(Box::new(solver))
            }
        })*

        impl Stated {
            fn run<T: WithSolver>(self, task: T) -> T::Output {
                match self {
                    $(Self::$variant(solver) => task.run(*solver),)*
                }
            }
        }
    };
}

dimensions!(
    One = 1,
    Two = 2,
    Three = 3,
    Four = 4,
    Five = 5,
    Six = 6,
    Seven = 7,
    Nine = 9,
    Ten = 10,
    Thirty = 30,
    Fifty = 50
);

impl Problem {
    /// Builds the objective and the constraints, and hands their solver to `task`.
    ///
    /// # Panics
    /// If the data are [`missing`](Self::missing).
    pub fn solve_with<T: WithSolver>(&self, task: T) -> T::Output {
        self.stated().run(task)
    }

    /// The search for any objective with this problem's box, sense and tolerance, on one thread.
    pub fn solver_for<'a, const N: usize>(&self, objective: impl Objective<N> + 'a) -> Solver<'a, N> {
        let start = if self.maximum { gopt::maximize } else { gopt::minimize };
        start(objective, self.domain()).tolerance(self.tolerance).threads(1)
    }
}
