//! Which side of a box to cut when constraints cross it.

use crate::interval::{Floats, Lanes, Mask, Regularity, Sets};
use crate::steps::{Batch, Context, Order, Step, vectorized};

/// Scores each side by its share in the smear of each function (Araya, Trombettoni and Neveu).
///
/// The objective and each undecided constraint get one vote, and one more is divided by their weight in the Lagrangian.
/// Where a gradient is unknown, the score is the width.
pub(crate) struct ScoreSides;

/// How much a side moves a function. The linear part counts less, since the bounds follow it exactly.
#[inline(always)]
fn smear<A: Lanes>(side: A, slope: A) -> A::Floats {
    ((side.sup() - side.inf()) * slope.mag().mul_add(A::Floats::splat(0.3), slope.sup() - slope.inf())).nan_to_zero()
}

#[inline(always)]
fn total_smear<A: Lanes>(sides: &[A], slopes: &[A]) -> A::Floats {
    let mut total = A::Floats::splat(0.0);
    for (&side, &slope) in sides.iter().zip(slopes) {
        total = total + smear(side, slope);
    }
    total
}

/// Adds one vote and `weight` times the smears in `lanes`, and returns those of them where the smears are finite.
#[inline(always)]
fn vote<A: Lanes>(scores: &mut [A::Floats], sides: &[A], slopes: &[A], lanes: Mask, weight: A::Floats) -> Mask {
    let total = total_smear(sides, slopes);
    let (scale, lanes) = (A::Floats::splat(1.0) / total + weight.nan_to_zero(), lanes & total.finite());
    for ((score, &side), &slope) in scores.iter_mut().zip(sides).zip(slopes) {
        *score = A::Floats::select(lanes & scale.finite(), smear(side, slope).mul_add(scale, *score), *score);
    }
    lanes
}

/// Returns the lanes where every function voted.
#[inline(always)]
fn hold_vote<A: Lanes>(batch: &mut Batch<A>) -> Mask {
    let (n, rows, mut total) = (batch.x.len(), &batch.rows, total_smear(&batch.x, &batch.gradient));
    for (index, row) in rows.each.iter().enumerate() {
        if row.weighted().any() {
            total = total + (total_smear(&batch.x, &rows.jacobian[index * n..]) * row.multiplier.abs()).nan_to_zero();
        }
    }
    let (unit, lanes) = (A::Floats::splat(1.0) / total, batch.is(Regularity::Continuous));
    let mut known = vote(&mut batch.advice, &batch.x, &batch.gradient, lanes, unit);
    for (index, row) in rows.each.iter().enumerate() {
        let (slopes, mut voted) = (&rows.jacobian[index * n..], row.usable & known);
        if voted.any() {
            voted = vote(&mut batch.advice, &batch.x, slopes, voted, row.multiplier.abs() * unit);
        }
        known &= voted | !batch.undecided[index];
    }
    known
}

impl<A: Lanes> Step<A> for ScoreSides {
    fn apply(&mut self, batch: &mut Batch<A>, context: &mut Context<'_, A>) {
        vectorized!(A, {
            batch.advice.clear();
            batch.advice.resize(batch.x.len(), A::Floats::splat(0.0));
            let linearised = batch.order >= Order::First && batch.rows.order >= Order::First;
            let known = if linearised { hold_vote(batch) & batch.bounded() } else { Mask::NONE };
            for ((score, side), bounds) in batch.advice.iter_mut().zip(&batch.x).zip(context.problem.domain) {
                let unit = (bounds.sup() - bounds.inf()).recip();
                let width = side.wid() * A::Floats::splat(if unit.is_normal() { unit } else { 1.0 });
                // The width also settles ties.
                *score = A::Floats::select(known, width.mul_add(A::Floats::splat(1e-30), *score), width);
            }
            batch.advised = Mask::ALL;
        });
    }
}
