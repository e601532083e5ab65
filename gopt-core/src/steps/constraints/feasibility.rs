//! Sorting boxes into certainly feasible, certainly infeasible and undecided ones (Leclerc 4.2).

use super::Block;
use crate::interval::{Buffer, Floats, Lanes, Mask, Regularity, Sets};
use crate::steps::{Batch, Context, Problem, Step, vectorized};

/// Encloses each undecided constraint, discards the boxes where one fails, and sets [`Batch::feasible`].
pub(crate) struct Feasibility;

impl<A: Lanes> Step<A> for Feasibility {
    fn apply(&mut self, batch: &mut Batch<A>, context: &mut Context<'_, A>) {
        let problem = context.problem;
        if problem.constraints.is_empty() {
            return;
        }
        let mut values = Buffer::new(problem.constraints.len());
        vectorized!(A, {
            for block in &problem.constraints.blocks {
                let lanes = batch.undecided_in(block.rows.clone());
                if lanes.any() {
                    context.stats.constraint_evaluations += lanes.count() as u64;
                    block.function.values(&batch.x, &mut values[block.rows.clone()]);
                    decide(batch, problem, block, &values[block.rows.clone()]);
                }
            }
            batch.feasible = batch.alive & !batch.undecided_in(0..values.len());
        });
    }
}

/// Takes in the natural inclusions of a block's outputs on the boxes.
///
/// A smooth function that clears both ends on a box does so on an open set around it. Any other that holds on the box
/// is enclosed again on a slightly larger one, since it may jump or be undefined just outside.
#[inline(always)]
pub(super) fn decide<A: Lanes>(batch: &mut Batch<A>, problem: &Problem<'_, A>, block: &Block<'_, A>, values: &[A]) {
    let mut doubtful = Mask::NONE;
    for (row, &value) in block.rows.clone().zip(values) {
        let allowed = &problem.constraints.allowed[row];
        let ((low, high), smooth) = (allowed.clears(value), value.is(Regularity::Smooth));
        batch.alive &= !allowed.fails(value);
        batch.undecided[row] &= !(low & high & smooth);
        doubtful |= batch.undecided[row] & allowed.holds(value);
    }
    if (doubtful & batch.alive).any() {
        decide_on_larger_boxes(batch, problem, block);
    }
}

#[inline(never)]
fn decide_on_larger_boxes<A: Lanes>(batch: &mut Batch<A>, problem: &Problem<'_, A>, block: &Block<'_, A>) {
    let mut buffer = Buffer::new(batch.x.len() + block.rows.len());
    let (larger, values) = buffer.split_at_mut(batch.x.len());
    vectorized!(A, {
        let tiny = A::Floats::splat(1e-150);
        for ((larger, &side), &bounds) in larger.iter_mut().zip(&batch.x).zip(problem.domain) {
            *larger = (side + A::between(-tiny, tiny)).intersect(A::constant(bounds.into()));
        }
        block.function.values(larger, values);
        for (row, &value) in block.rows.clone().zip(&*values) {
            batch.undecided[row] &= !problem.constraints.allowed[row].holds(value);
        }
    });
}
