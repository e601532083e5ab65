//! The midpoint test (Ichida and Fujii): one point of each box bounds the minimum from above.

use super::{Batch, Context, Order, Step, vectorized};
use crate::interval::{Floats, Lanes, Mask, Regularity, Sets};

/// Chooses a centre in each box, encloses the objective there and offers it as the best point.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Centre {
    /// The middle.
    Middle,
    /// The middle, with the gradient there.
    MiddleWithGradient,
    /// Baumann's centre, which gives the mean-value form its greatest lower bound.
    Baumann,
}

impl<A: Lanes> Step<A> for Centre {
    fn apply(&mut self, batch: &mut Batch<A>, context: &mut Context<'_, A>) {
        let (objective, count) = (context.problem.objective, batch.alive.count() as u64);
        vectorized!(A, {
            let weighted = *self == Self::Baumann && batch.order >= Order::First;
            // At a jump the slopes may point to an end on its high side every time, and never find the low side.
            let continuous = batch.is(Regularity::Continuous);
            for ((centre, &side), &slope) in batch.centre.iter_mut().zip(&batch.x).zip(&batch.gradient) {
                let middle = side.mid();
                *centre =
                    A::at(if weighted { A::Floats::select(continuous, baumann(side, slope), middle) } else { middle });
            }
            let mut with_gradient = None;
            if *self == Self::MiddleWithGradient {
                with_gradient = objective.gradient(&batch.centre, &mut batch.centre_gradient);
            }
            if let Some(value) = with_gradient {
                context.stats.gradient_evaluations += count;
                (batch.centre_value, batch.centre_order) = (value, Some(Order::First));
            } else {
                context.stats.value_evaluations += count;
                (batch.centre_value, batch.centre_order) = (objective.natural(&batch.centre), Some(Order::Value));
            }
            context.offer(batch.alive, &batch.centre, batch.centre_value);
            batch.bound(Mask::NONE, batch.lower, context.best());
        });
    }
}

/// The point of `side` from which the steepest descents to its two ends are equal. Any point would be valid.
#[inline(always)]
fn baumann<A: Lanes>(side: A, slope: A) -> A::Floats {
    let zero = A::Floats::splat(0.0);
    let (rise, fall) = (slope.sup().greater(zero), (-slope.inf()).greater(zero));
    let point = side.inf() + (side.sup() - side.inf()) * (fall / (rise + fall));
    A::Floats::select(point.finite(), point.greater(side.inf()).lesser(side.sup()), side.mid())
}
