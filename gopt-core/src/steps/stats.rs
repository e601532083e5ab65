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
    /// The most boxes that waited to be split at one time.
    pub longest_queue: u64,
    /// The time that the search took.
    pub elapsed: Duration,
}
