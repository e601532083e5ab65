//! The algorithms: each is a list of steps with a splitting and a choosing rule.

mod automatic;
mod classic;
mod constrained;
mod payoff;
mod separable;
mod slopes;

pub use automatic::Skip;

use crate::interval::Lanes;
use crate::search::{Choice, Rules, Split};
use crate::steps::{Order, Problem, Step};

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
}

impl Method {
    pub(crate) fn rules(self) -> Rules {
        let classic = Rules {
            choice: Choice::BestFirst,
            split: Split::Bisect,
            smear: false,
            eager: false,
            pruned: false,
            relative_diameter: None,
        };
        match self {
            Self::Automatic => Rules { choice: Choice::Hybrid, smear: true, eager: true, ..classic },
            Self::MooreSkelboe | Self::IchidaFujii => classic,
            Self::Hansen => Rules { choice: Choice::OldestFirst, ..classic },
            Self::Ratz | Self::Schnurr => Rules { pruned: true, ..classic },
        }
    }

    pub(crate) fn steps<A: Lanes>(self, problem: &Problem<'_, A>, skipped: &[Skip]) -> Box<dyn Step<A>> {
        if problem.constraints.is_empty() {
            self.objective_steps(problem, skipped)
        } else {
            constrained::steps(self, problem, skipped)
        }
    }

    /// The steps that look at the objective alone.
    fn objective_steps<A: Lanes>(self, problem: &Problem<'_, A>, skipped: &[Skip]) -> Box<dyn Step<A>> {
        match self {
            Self::Automatic => Box::new(automatic::Automatic::new(problem, skipped)),
            Self::MooreSkelboe => Box::new(classic::moore_skelboe()),
            Self::IchidaFujii => Box::new(classic::ichida_fujii()),
            Self::Hansen => Box::new(classic::hansen(problem.domain.len())),
            Self::Ratz => Box::new(slopes::PruneAndBound::new(Order::First)),
            Self::Schnurr => Box::new(slopes::PruneAndBound::new(Order::Second)),
        }
    }
}
