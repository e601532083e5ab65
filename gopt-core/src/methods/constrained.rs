//! The methods under constraints.

use super::{Method, Skip};
use crate::interval::Lanes;
use crate::steps::constraints::Feasibility;
use crate::steps::{Problem, Step, Steps};

pub(super) fn steps<A: Lanes>(method: Method, problem: &Problem<'_, A>, skipped: &[Skip]) -> Box<dyn Step<A>> {
    let steps: Steps<A> = vec![Box::new(Feasibility), method.objective_steps(problem, skipped)];
    Box::new(steps)
}
