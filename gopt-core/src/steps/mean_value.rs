//! The mean-value form, and narrowing by the best value with it (Leclerc 4.3.3).

use super::{Batch, Context, Order, Step, vectorized};
use crate::interval::{Floats, Lanes, Mask, Regularity, Sets};

/// Bounds each box by `f(c) + G (x - c)`, and cuts off the parts where that is above the best value.
///
/// Needs: continuous. The centre need not be feasible, since it is only compared with the best value.
pub(crate) struct MeanValue;

impl<A: Lanes> Step<A> for MeanValue {
    fn apply(&mut self, batch: &mut Batch<A>, context: &mut Context<'_, A>) {
        if batch.order < Order::First || batch.centre_order.is_none() {
            return;
        }
        vectorized!(A, {
            let slopes = std::mem::take(&mut batch.gradient);
            let lanes = batch.is(Regularity::Continuous);
            apply_linear_bound(batch, lanes, batch.centre_value.inf(), &slopes, context.best());
            batch.gradient = slopes;
        });
    }
}

/// Given that `f(x) >= base + s (x - centre)` for some `s` in `slopes` in `lanes`, bounds and narrows the boxes.
///
/// Returns the bound.
#[inline(always)]
pub(super) fn apply_linear_bound<A: Lanes>(
    batch: &mut Batch<A>,
    lanes: Mask,
    base: A::Floats,
    slopes: &[A],
    best: A::Floats,
) -> A::Floats {
    let mut lower = base;
    for ((&side, &centre), &slope) in batch.x.iter().zip(&batch.centre).zip(slopes) {
        lower = lower.add_down((slope * (side - centre)).inf());
    }
    batch.bound(lanes, lower, best);

    let (slack, lanes) = (best.add_up(-lower), lanes & batch.alive & lower.finite() & best.finite());
    if !lanes.any() {
        return lower;
    }
    for (variable, &slope) in slopes.iter().enumerate() {
        // The other terms are at least their share of `lower`, which leaves this one its own share and the slack.
        let offset = batch.x[variable] - batch.centre[variable];
        let allowed = solve_linear(slope, offset, slack.add_up((slope * offset).inf()));
        batch.restrict(variable, lanes, allowed + batch.centre[variable]);
    }
    lower
}

/// The hull of the `d` in `offset` for which `s * d <= limit` for some `s` in `slope`.
#[inline(always)]
fn solve_linear<A: Lanes>(slope: A, offset: A, limit: A::Floats) -> A {
    solve_right(slope.inf(), offset, limit).hull(-solve_right(-slope.sup(), -offset, limit))
}

/// The `d >= 0` in `offset` with `slope * d <= limit`. A quotient that is NaN restricts nothing.
#[inline(always)]
fn solve_right<A: Lanes>(slope: A::Floats, offset: A, limit: A::Floats) -> A {
    let zero = A::Floats::splat(0.0);
    let (start, end) = (offset.inf().greater(zero), offset.sup());
    let quotient = limit.div_up(slope.abs());
    let start = slope.if_below(zero, (-quotient).greater(start), start);
    let end = slope.if_below(zero, end, quotient.lesser(end));
    let empty = !(start.at_most(end) & start.finite());
    A::choose(empty, A::exact(0.0), A::between(start, end)).emptied(empty)
}
