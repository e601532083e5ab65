//! Bounds from base subexpressions. They need no regularity.

use super::{Batch, Context, Step, vectorized};
use crate::interval::{Floats, Lanes, Mask, Sets};
use crate::objective::bases::{Bases, Product};

/// Bounds each box by the natural generalised inclusion.
pub(crate) struct GeneralisedBound {
    pub bases: Bases,
    /// Whether the objective is the negative of the function of `bases`.
    pub negated: bool,
}

impl<A: Lanes> Step<A> for GeneralisedBound {
    fn apply(&mut self, batch: &mut Batch<A>, context: &mut Context<'_, A>) {
        context.stats.value_evaluations += batch.alive.count() as u64;
        let range = self.bases.range(&batch.x, &[]);
        vectorized!(A, {
            batch.alive &= !range.empty();
            batch.bound(Mask::ALL, if self.negated { -range.sup() } else { range.inf() }, context.best());
        });
    }
}

/// Bounds each box of an objective that is a [`Product`]. Where that is the best bound, it also says where to cut.
pub(crate) struct ProductBound(pub Product);

impl<A: Lanes> Step<A> for ProductBound {
    fn apply(&mut self, batch: &mut Batch<A>, context: &mut Context<'_, A>) {
        context.stats.value_evaluations += batch.alive.count() as u64;
        batch.advice.resize(batch.x.len(), batch.lower);
        vectorized!(A, {
            let threshold = context.incumbent.threshold;
            let lanes = batch.alive & batch.lower.below(A::Floats::splat(threshold));
            let lower = self.0.bound(&batch.x, lanes, threshold, &mut batch.advice);
            batch.advised = lanes & lower.finite();
            batch.bound(lanes, lower, context.best());
        });
    }
}
