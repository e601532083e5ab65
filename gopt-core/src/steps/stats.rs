//! Counts of the work done.

use std::time::Duration;

/// How much work a search did. Evaluations are counted per box, though several run at once.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// Boxes that were bounded.
    pub boxes: u64,
    /// Boxes that were taken from the queue and split.
    pub iterations: u64,
    /// Natural inclusions, of boxes and of points, with or without the backward pass.
    pub value_evaluations: u64,
    /// Interval gradients.
    pub gradient_evaluations: u64,
    /// Interval Hessians.
    pub hessian_evaluations: u64,
    /// First-order slope tuples, one for each box and component.
    pub first_order_tuples: u64,
    /// Second-order slope tuples, one for each box and component.
    pub second_order_tuples: u64,
    /// Enclosures of a constraint function, of any order.
    pub constraint_evaluations: u64,
    /// Evaluations in plain `f64`, by the local search.
    pub point_evaluations: u64,
    /// The most boxes that waited to be split at one time. On several threads it is a lower estimate.
    pub longest_queue: u64,
    /// The boxes that each thread bounded in this run, rank by rank. Empty if the calling thread did all the work.
    pub boxes_by_thread: Vec<u64>,
    /// The time that the search took.
    pub elapsed: Duration,
}

impl Stats {
    /// Every count, with the name under which it is saved.
    pub(crate) fn counts(&mut self) -> Vec<(&'static str, &mut u64)> {
        macro_rules! named {
            ($($count:ident)*) => {{
                let Self { $($count,)* boxes_by_thread: _, elapsed: _ } = self;
                vec![$((stringify!($count), $count)),*]
            }};
        }
        named! {
            boxes
            iterations
            value_evaluations
            gradient_evaluations
            hessian_evaluations
            constraint_evaluations
            point_evaluations
            first_order_tuples
            second_order_tuples
            longest_queue
        }
    }

    /// Adds the work of another thread, rank or run.
    pub(crate) fn add(&mut self, other: &Self) {
        let longest_queue = self.longest_queue.max(other.longest_queue);
        for ((_, count), (_, more)) in self.counts().into_iter().zip(other.clone().counts()) {
            *count = count.saturating_add(*more);
        }
        self.longest_queue = longest_queue;
        self.boxes_by_thread.extend(&other.boxes_by_thread);
        self.elapsed = self.elapsed.saturating_add(other.elapsed);
    }
}
