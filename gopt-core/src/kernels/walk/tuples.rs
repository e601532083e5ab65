//! The slope tuples of all components at once: by compiled kernels if the plan is flat and they cover it.

use super::Memory;
use crate::interval::{Buffer, Floats, Lanes, Mask, Regularity, Sets};
use crate::kernels::piece::{SlopeKernel, linear_slopes};
use crate::kernels::{Plan, SlopeTuple};
use std::any::TypeId;

/// Finds the kernel of a compiled piece.
pub type Find<A> = fn(TypeId) -> Option<SlopeKernel<A>>;

/// Writes the tuples of the first or the `second` order, which `find` has kernels for. A centre outside its side widens
/// the box.
pub fn tuples<A: Lanes>(plan: &Plan, find: Find<A>, x: &[A], centre: &[A], second: bool, tuples: &mut [SlopeTuple<A>]) {
    A::vectorize_on(
        x,
        centre,
        plan,
        (find, second, tuples),
        #[inline(always)]
        |x, centre, plan, (find, second, tuples)| {
            let (mut is_within, mut around) = (Mask::ALL, None);
            for (side, centre) in x.iter().zip(centre) {
                let is_plain = side.is(Regularity::Smooth) & centre.is(Regularity::Smooth);
                is_within &= is_plain & side.inf().at_most(centre.inf()) & centre.sup().at_most(side.sup());
            }
            if !is_within.all() {
                for (i, side) in around.insert(Buffer::<A>::new(x.len())).iter_mut().enumerate() {
                    *side = x[i].hull(centre[i]);
                }
            }
            let x = around.as_deref().unwrap_or(x);
            if !plan.is_flat() || compiled(plan, find, x, centre, second, tuples).is_none() {
                Memory::all(plan, x, centre, second, tuples);
            }
        },
    );
}

/// `None` if some run has no kernel. The subtracted runs come first, and the tuples are negated once after them.
#[inline(always)]
fn compiled<A: Lanes>(
    plan: &Plan,
    find: Find<A>,
    x: &[A],
    centre: &[A],
    second: bool,
    tuples: &mut [SlopeTuple<A>],
) -> Option<()> {
    let (node, zero) = (&plan.nodes[0], A::exact(0.0));
    let mut total = A::constant(node.constant);
    let start = if node.subtracted > 0 { -total } else { total };
    for tuple in tuples.iter_mut() {
        (tuple.centre_value, tuple.slope, tuple.second_order_slope) = (start.moved(), zero.moved(), zero.moved());
        if second {
            tuple.limiting_slope = zero.moved();
        }
    }
    for (before, run) in plan.runs.iter().enumerate() {
        let piece = (run.piece.as_compiled()?.identity)();
        total = total + run.signed(find(piece).or_else(|| linear_slopes(piece))?(&run.table, x, centre, tuples));
        if before + 1 == node.subtracted {
            for tuple in tuples.iter_mut() {
                (tuple.centre_value, tuple.slope) = (-tuple.centre_value, -tuple.slope);
                if second {
                    (tuple.limiting_slope, tuple.second_order_slope) =
                        (-tuple.limiting_slope, -tuple.second_order_slope);
                }
            }
        }
    }
    for tuple in tuples {
        tuple.range = total.moved();
        match second {
            true => *tuple = tuple.second_order_in(Mask::ALL),
            false => tuple.limiting_slope = tuple.slope.moved(),
        }
    }
    Some(())
}
