//! Slope tuples and the steps on them, against random expressions in high precision.

mod exact;
mod expression;
mod pruning;
mod tuples;

use super::{N, Point, Sides, between};
use crate::interval::Interval;
use expression::round_number;
use fastrand::Rng;

/// A side with round ends, or of any size down to a point.
fn random_side(rng: &mut Rng) -> Interval {
    let start = if rng.bool() { round_number(rng) } else { between(rng, -2.0, 2.0) };
    let end = match rng.usize(..10) {
        0 => start,
        1..5 => round_number(rng),
        5..8 => start + between(rng, -1.0, 1.0),
        _ => start + 10_f64.powf(between(rng, -15.0, 1.0)),
    };
    Interval::new(start.min(end), start.max(end))
}

/// A point of a side: often an end, the middle or a round number.
fn random_member(rng: &mut Rng, side: Interval) -> f64 {
    match (rng.usize(..8), round_number(rng)) {
        (0, _) => side.inf(),
        (1, _) => side.sup(),
        (2, _) => side.mid(),
        (3 | 4, round) if side.contains(round) => round,
        (5, _) if side.contains(0.0) => 0.0,
        _ => between(rng, side.inf(), side.sup()).clamp(side.inf(), side.sup()),
    }
}
