//! The algorithms: each is a list of steps with a splitting and a choosing rule.

mod apart;
mod automatic;
mod bounding_hessians;
mod chain;
mod classic;
mod constrained;
mod convex;
mod fits;
mod found_bases;
mod interchange;
mod joint;
mod models;
mod payoff;
mod regions;
mod relaxed;
mod separable;
mod shared;
mod skip;
mod slopes;
mod spare;
#[cfg(test)]
mod tests;

pub(crate) use chain::Chain;
pub(crate) use shared::Shared;
pub use skip::Skip;

use crate::interval::Lanes;
use crate::search::{Choice, Rules, Split};
use crate::steps::{MOST_DENSE, Order, Problem, Step};

/// An algorithm of branch and bound. All give true answers; they differ in speed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Chooses steps by the structure of the function and by what has been paying. Use this unless you compare methods.
    #[default]
    Automatic,
    /// Moore and Skelboe: best first, with the natural inclusion for both bounds.
    MooreSkelboe,
    /// Ichida and Fujii: best first, with the natural inclusion and the midpoint test.
    IchidaFujii,
    /// Hansen: oldest first, with the midpoint, monotonicity and non-convexity tests, narrowing by the best value,
    /// and interval Newton.
    Hansen,
    /// Ratz: best first, with first-order slopes for the bounds, and pruning by them in place of bisection. It needs no
    /// derivatives. Choosing a [`Split`] replaces the pruning.
    Ratz,
    /// Schnurr: as [`Ratz`](Self::Ratz), with second-order slopes and pruning by parabolas.
    Schnurr,
    /// Stephens' rule without second derivatives: trisection, with the natural inclusion, the monotonicity test and the
    /// first-order Taylor form.
    FirstOrderTaylor,
    /// [`FirstOrderTaylor`](Self::FirstOrderTaylor), then the fast convexity test and the modified second-order
    /// Taylor form.
    ModifiedTaylor,
    /// [`FirstOrderTaylor`](Self::FirstOrderTaylor), then the full convexity test and the bound from bounding Hessians,
    /// which converges cubically.
    BoundingHessian,
    /// Stephens' whole rule: the steps of [`ModifiedTaylor`](Self::ModifiedTaylor) and of
    /// [`BoundingHessian`](Self::BoundingHessian).
    Stephens,
}

impl Method {
    pub(crate) fn rules(self) -> Rules {
        match self {
            Self::Automatic => automatic::RULES,
            Self::MooreSkelboe | Self::IchidaFujii => Rules::CLASSIC,
            Self::FirstOrderTaylor | Self::ModifiedTaylor | Self::BoundingHessian | Self::Stephens => {
                Rules { choice: Choice::Hybrid, split: Split::Trisect, ..Rules::CLASSIC }
            }
            Self::Hansen => Rules { choice: Choice::OldestFirst, ..Rules::CLASSIC },
            Self::Ratz | Self::Schnurr => Rules { pruned: true, ..Rules::CLASSIC },
        }
    }

    /// The steps for one thread.
    pub(crate) fn steps<A: Lanes>(
        self,
        problem: &Problem<'_, A>,
        skipped: &[Skip],
        shared: Shared,
    ) -> Box<dyn Step<A>> {
        let mut steps = self.interval_steps(problem, skipped);
        if self != Self::Automatic || problem.seeks_roots {
            return steps;
        }
        if !skipped.contains(&Skip::Relaxation) {
            steps = Box::new(relaxed::Relaxed::new(steps, problem, shared.clone()));
        }
        let ordered: apart::NewSteps<A> = |problem, skipped| Self::Automatic.interval_steps(problem, skipped);
        convex::before(interchange::before(steps, (self.rules(), ordered), problem, skipped, shared), problem, skipped)
    }

    /// The steps that work on each box of the search.
    fn interval_steps<A: Lanes>(self, problem: &Problem<'_, A>, skipped: &[Skip]) -> Box<dyn Step<A>> {
        if problem.seeks_roots {
            Box::new(constrained::roots(problem.domain.len()))
        } else if problem.constraints.is_empty() {
            self.objective_steps(problem, skipped)
        } else if self == Self::Automatic {
            Box::new(constrained::Constrained::new(problem, skipped))
        } else {
            Box::new(constrained::around(self.objective_steps(problem, skipped), problem))
        }
    }

    /// The steps that look at the objective alone.
    fn objective_steps<A: Lanes>(self, problem: &Problem<'_, A>, skipped: &[Skip]) -> Box<dyn Step<A>> {
        match self {
            Self::Automatic => Box::new(automatic::Automatic::new(problem, skipped)),
            Self::MooreSkelboe => Box::new(classic::moore_skelboe()),
            Self::IchidaFujii => Box::new(classic::ichida_fujii()),
            Self::FirstOrderTaylor | Self::ModifiedTaylor | Self::BoundingHessian | Self::Stephens => {
                let taylor = matches!(self, Self::ModifiedTaylor | Self::Stephens);
                let bounding = matches!(self, Self::BoundingHessian | Self::Stephens);
                let n = problem.domain.len();
                Box::new(bounding_hessians::steps(taylor && n <= MOST_DENSE, bounding && n <= MOST_DENSE, n))
            }
            Self::Hansen => Box::new(classic::hansen(problem.domain.len())),
            Self::Ratz => Box::new(slopes::PruneAndBound::new(Order::First)),
            Self::Schnurr => Box::new(slopes::PruneAndBound::new(Order::Second)),
        }
    }
}
