//! A solution without its dimension.

use gopt::{Interval, Solution, Stats, Status};

/// A [`gopt::Region`] of any dimension.
#[derive(Clone, Debug, PartialEq)]
pub struct AnyRegion {
    /// The range of each variable.
    pub bounds: Vec<Interval>,
    /// Whether it is proved to hold exactly one local optimiser.
    pub unique: bool,
}

/// A [`Solution`] of any dimension.
#[derive(Clone, Debug, PartialEq)]
pub struct Answer {
    /// Why the search stopped.
    pub status: Status,
    /// Holds the optimum.
    pub value: Interval,
    /// The best admissible point.
    pub point: Option<Vec<f64>>,
    /// Boxes that hold every global optimiser.
    pub regions: Vec<AnyRegion>,
    /// The work done.
    pub stats: Stats,
}

impl Answer {
    /// Whether the search ended with the gap met, or with a proof that no point is admissible.
    pub fn is_closed(&self) -> bool {
        matches!(self.status, Status::Optimal | Status::Infeasible)
    }
}

impl<const N: usize> From<Solution<N>> for Answer {
    fn from(solution: Solution<N>) -> Self {
        let regions = solution.regions().iter();
        Self {
            status: solution.status(),
            value: solution.value(),
            point: solution.point().map(Vec::from),
            regions: regions
                .map(|region| AnyRegion { bounds: region.bounds().into(), unique: region.is_unique() })
                .collect(),
            stats: solution.stats().clone(),
        }
    }
}
