//! Bounds from the natural inclusion. They need no regularity.

use super::{Batch, Context, Step, vectorized};
use crate::interval::{Lanes, Sets};

/// Bounds each box by the natural inclusion (Moore), and discards it where the objective is nowhere defined.
pub(crate) struct Natural;

impl<A: Lanes> Step<A> for Natural {
    fn apply(&mut self, batch: &mut Batch<A>, context: &mut Context<'_, A>) {
        context.stats.value_evaluations += batch.alive.count() as u64;
        vectorized!(A, batch.learn(context.problem.objective.natural(&batch.x), context.best()));
    }
}

/// As [`Natural`], and takes the upper end of the inclusion as a bound on the minimum, as Skelboe does.
pub(crate) struct RangeBound;

impl<A: Lanes> Step<A> for RangeBound {
    fn apply(&mut self, batch: &mut Batch<A>, context: &mut Context<'_, A>) {
        context.stats.value_evaluations += batch.alive.count() as u64;
        vectorized!(A, {
            let value = context.problem.objective.natural(&batch.x);
            context.offer(batch.alive, &batch.x, value);
            batch.learn(value, context.best());
        });
    }
}

/// As [`Natural`], and cuts off by the backward pass the points that are undefined or worse than the best value.
pub(crate) struct Narrow<A>(Vec<A>);

impl<A> Narrow<A> {
    pub fn new() -> Self {
        Self(Vec::new())
    }
}

impl<A: Lanes> Step<A> for Narrow<A> {
    fn apply(&mut self, batch: &mut Batch<A>, context: &mut Context<'_, A>) {
        context.stats.value_evaluations += batch.alive.count() as u64;
        self.0.clone_from(&batch.x);
        vectorized!(A, {
            batch.learn(context.problem.objective.narrow(&mut self.0, A::up_to(context.best())), context.best());
            for (variable, &side) in self.0.iter().enumerate() {
                batch.restrict(variable, batch.alive, side);
            }
        });
    }
}
