//! The monotonicity test (Leclerc 4.3.1), made right on the boundary.

use super::{Batch, Context, Order, Step, vectorized};
use crate::interval::{Floats, Lanes, Regularity, Sets};

/// Where a partial derivative has one strict sign, shrinks the box to its lower face, or discards it.
///
/// Shrinking needs: continuous, feasible, and a finite face. Every other point is then worse than one on the face.
/// Discarding needs: [`Batch::unconstrained`], and a face inside the domain, beyond which the descent goes on.
pub(crate) struct Monotonicity;

impl<A: Lanes> Step<A> for Monotonicity {
    fn apply(&mut self, batch: &mut Batch<A>, context: &mut Context<'_, A>) {
        if batch.order < Order::First {
            return;
        }
        vectorized!(A, {
            let (may_shrink, may_discard) = (batch.is(Regularity::Continuous) & batch.feasible, batch.unconstrained());
            for (variable, (side, slope)) in batch.x.iter_mut().zip(&batch.gradient).enumerate() {
                let (rises, falls) = (slope.positive(), slope.negative());
                let (at_low, at_high) = context.problem.touches(variable, *side);
                batch.alive &= !(may_discard & ((rises & !at_low) | (falls & !at_high)));
                let face = A::Floats::select(rises, side.inf(), side.sup());
                *side = A::choose(may_shrink & (rises | falls) & face.finite(), A::at(face), *side);
            }
        });
    }
}
