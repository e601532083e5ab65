//! How the default method shares its work with the relaxation.
//!
//! Work is counted and never timed, in the relaxation's units of about one operation.

use super::Shared;
use crate::interval::{Floats, Lanes};
use crate::steps::relaxation::{Common, Relaxation, statement};
use crate::steps::{Batch, Context, Incumbent, Problem, Step};
use std::sync::Arc;

/// The work that a search does before it is relaxed, and how much more for each node of its graphs.
const PATIENCE: [f64; 2] = [800_000.0, 2_000.0];
/// The relaxation's work for each unit of the other steps': the least, that if neither bound is better, and the most.
const SHARES: [f64; 3] = [0.08, 0.25, 4.0];
/// The work of a search that counts as long.
const LONG: f64 = 5e7;
/// The work that sharpening the regions is always given.
const SHARPENING: f64 = 3e6;

/// Does nothing in a short search. In a longer one it refines a relaxation, the more the better its bound is.
pub(super) struct Relaxed<A: Lanes> {
    steps: Box<dyn Step<A>>,
    relaxation: Option<Relaxation>,
    /// The work of the other steps on a batch, without and with second derivatives.
    batch_costs: [f64; 2],
    /// The work that the relaxation may still do. It starts in debt.
    credit: f64,
    /// The last bound of the search that the relaxation did not give it.
    own_bound: f64,
    /// The work of the other steps so far, and the most once the relaxation has closed the gap.
    spent: f64,
    most_spent: Option<f64>,
    shared: Shared,
}

impl<A: Lanes> Relaxed<A> {
    pub fn new(steps: Box<dyn Step<A>>, problem: &Problem<'_, A>, shared: Shared) -> Self {
        let size = statement(problem).map_or(f64::INFINITY, |statement| statement.size() as f64);
        let (n, rows) = (problem.domain.len() as f64, problem.constraints.len() as f64);
        // Without constraints, the algebra in many variables is sparse, or else runs only while it pays.
        let entries = if rows > 0.0 { (n + rows.min(n)).powi(2) } else { n * n.min(16.0) };
        let first = 1_500.0 + 60.0 * size + entries * (20.0 + rows.min(n));
        let batch_costs = [first, first * if rows > 0.0 { 5.0 } else { 2.0 }];
        // In few variables and without constraints, the other steps nearly always close first.
        let longer = if rows > 0.0 { 1.0 } else { (64.0 / n).clamp(1.0, 12.0) };
        let credit = -longer * (PATIENCE[0] + PATIENCE[1] * size);
        Self {
            steps,
            relaxation: None,
            batch_costs,
            credit,
            own_bound: f64::NEG_INFINITY,
            spent: 0.0,
            most_spent: None,
            shared,
        }
    }

    fn refine(&mut self, context: &mut Context<'_, A>) {
        if self.relaxation.is_none() {
            let make = || Some(Arc::new(Common::new(statement(context.problem)?.lift()?, self.shared.memory)));
            let common = self.shared.relaxation.get_or_init(make);
            // A programme cannot be left off and taken up again, so a large one is paid for in advance.
            let columns = common.as_ref().map_or(f64::INFINITY, |common| common.lifted.columns() as f64);
            self.credit = 0.25 * PATIENCE[0] - columns.powi(3) / 16.0;
            self.relaxation = common.clone().map(Relaxation::new);
        }
        let Some(relaxation) = &mut self.relaxation else { return };
        while self.credit > 0.0 && !context.problem.stop.is_due() {
            let before = (relaxation.work(), context.stats.point_evaluations);
            let has_grown = relaxation.grow(context);
            let searched = (context.stats.point_evaluations - before.1) as f64 * 0.25 * self.batch_costs[0];
            self.credit = if has_grown { self.credit - (relaxation.work() - before.0) as f64 - searched } else { 0.0 };
        }
    }

    /// The relaxation can close the gap of a problem whose boxes the other steps hardly shrink. They are then given a
    /// little work to sharpen the regions, and none on the boxes that only had to learn their bound.
    fn is_needless(&mut self, was_open: bool, incumbent: &Incumbent) -> bool {
        let is_closed = self.relaxation.as_ref().is_some_and(|relaxation| relaxation.lower() >= incumbent.threshold);
        if !is_closed || incumbent.tolerance.x.is_finite() {
            return false;
        }
        let last = *self.most_spent.get_or_insert(1.25 * self.spent + SHARPENING);
        was_open || self.spent > last
    }

    /// It grows with the ratio of the two gaps. But the other steps converge faster in the end, which comes soon in few
    /// variables, so it may be large only in a long search or with many.
    fn share(&self, best: f64, variables: usize) -> f64 {
        let Some(relaxed) = self.relaxation.as_ref().map(Relaxation::lower) else { return 1.0 };
        let higher = relaxed.max(self.own_bound);
        let target = if best.is_finite() { best } else { higher + 1.0 + higher.abs() };
        let ratio = (target - self.own_bound).max(0.0) / (target - relaxed).max(0.0);
        let share = if ratio.is_nan() || (ratio - 1.0).abs() < 1e-6 { SHARES[1] } else { 0.8 * ratio.powf(0.7) };
        let most = (variables as f64 / 12.0).min(2.0) * (0.5 + self.spent / LONG);
        share.min(most).clamp(SHARES[0], SHARES[2])
    }
}

impl<A: Lanes> Step<A> for Relaxed<A> {
    fn apply(&mut self, batch: &mut Batch<A>, context: &mut Context<'_, A>) {
        // The boxes with the least bounds are cut first, so this is about the bound of the whole search.
        let lower = batch.lower.to_array();
        let bound = batch.alive.lanes().fold(f64::INFINITY, |least, lane| least.min(lower[lane]));
        if self.relaxation.as_ref().is_none_or(|relaxation| bound > relaxation.lower()) {
            self.own_bound = bound;
        }
        let is_open = bound < context.incumbent.threshold;
        if self.credit > 0.0 && is_open {
            self.refine(context);
        }
        if let Some(relaxation) = &mut self.relaxation {
            relaxation.apply(batch, context);
        }
        if batch.alive.any() && !self.is_needless(is_open, context.incumbent) {
            let before = (context.stats.hessian_evaluations, context.stats.point_evaluations);
            self.steps.apply(batch, context);
            let searched = (context.stats.point_evaluations - before.1) as f64 * 0.25 * self.batch_costs[0];
            let work = self.batch_costs[usize::from(context.stats.hessian_evaluations > before.0)] + searched;
            self.spent += work;
            self.credit += work * self.share(context.incumbent.value, batch.x.len());
        }
    }
}
