//! Running a costly step only while it pays. Work is counted and never timed, so a search is repeatable.

use crate::interval::{Floats, LANES, Lanes, Mask, Sets};
use crate::steps::{Batch, Context, Step, vectorized};

/// How many boxes' work a discarded box is taken to save.
const SAVED_BOXES: f64 = 4.0;
/// While a step does not pay, it is still tried with this share of the work.
const TRIAL_SHARE: f64 = 0.1;
/// The weight of the newest batch in the running mean of the gain.
const MEMORY: f64 = 0.2;

/// A step with a record of what it gained.
pub(super) struct WhilePaying<A: Lanes> {
    step: Box<dyn Step<A>>,
    /// The cost of one run over that of the work which a batch gets anyway.
    cost: f64,
    /// The running mean of the share of a batch that the step got rid of.
    gain: f64,
    /// Work saved up for the next trial.
    credit: f64,
    widths: Vec<A::Floats>,
}

impl<A: Lanes> WhilePaying<A> {
    pub fn new(step: impl Step<A> + 'static, cost: f64) -> Self {
        Self { step: Box::new(step), cost, gain: 0.0, credit: cost, widths: Vec::new() }
    }

    pub fn is_paying(&self) -> bool {
        self.gain * SAVED_BOXES >= self.cost.min(1.0 + self.cost.ln().max(0.0))
    }

    /// Runs the step if it pays or is due for a trial, and says whether it did.
    pub fn try_apply(&mut self, batch: &mut Batch<A>, context: &mut Context<'_, A>) -> bool {
        self.credit += TRIAL_SHARE;
        let runs = batch.alive.any() && (self.is_paying() || self.credit >= self.cost);
        if runs {
            self.credit = 0.0;
            let gain = vectorized!(A, self.measure(batch, context));
            self.gain += MEMORY * (gain - self.gain);
        }
        runs
    }

    /// Runs the step. A box that is discarded or comes to meet the gap counts fully, another by the volume it lost.
    #[inline(always)]
    fn measure(&mut self, batch: &mut Batch<A>, context: &mut Context<'_, A>) -> f64 {
        let (alive, lower) = (batch.alive, batch.lower);
        self.widths.clear();
        for side in &batch.x {
            self.widths.push(side.sup() - side.inf());
        }
        self.step.apply(batch, context);

        let (one, threshold) = (A::Floats::splat(1.0), A::Floats::splat(context.incumbent.threshold));
        let mut left = one;
        for (side, &width) in batch.x.iter().zip(&self.widths) {
            left = left * (side.wid() / width).lesser(one);
        }
        let gone: Mask = !batch.alive | (lower.below(threshold) & threshold.at_most(batch.lower));
        let lost = A::Floats::select(alive, A::Floats::select(gone, one, one - left), A::Floats::splat(0.0));
        lost.to_array().iter().sum::<f64>() / LANES as f64
    }
}

impl<A: Lanes> Step<A> for WhilePaying<A> {
    fn apply(&mut self, batch: &mut Batch<A>, context: &mut Context<'_, A>) {
        self.try_apply(batch, context);
    }
}
