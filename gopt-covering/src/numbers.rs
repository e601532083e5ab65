//! Small helpers on numbers and intervals.

use gopt_core::interval::{Floats, Interval};
use std::cmp::Ordering;

pub const ZERO: Interval = Interval::point(0.0);

/// The lower bound of a computed number. An empty interval comes from an operand that overflowed, and proves nothing.
pub fn at_least(number: Interval) -> f64 {
    if number.is_empty() { f64::NEG_INFINITY } else { number.inf() }
}

/// The upper bound of a computed number, as [`at_least`].
pub fn at_most(number: Interval) -> f64 {
    -at_least(-number)
}

/// The greatest magnitude, as [`at_least`].
pub fn magnitude(number: Interval) -> f64 {
    at_most(number).max(-at_least(number))
}

/// An upper bound on the Euclidean length.
pub fn length(vector: impl IntoIterator<Item = Interval>) -> f64 {
    vector.into_iter().map(magnitude).fold(0.0, |sum: f64, size| sum.add_up(size.mul_up(size))).sqrt_up()
}

/// Encloses the product of two finite numbers.
pub fn product(a: f64, b: f64) -> Interval {
    Interval::new(a.mul_down(b), a.mul_up(b))
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub fn middle(region: &[Interval]) -> Vec<f64> {
    region.iter().map(|side| side.mid()).collect()
}

pub fn thin(point: &[f64]) -> Vec<Interval> {
    point.iter().copied().map(Interval::point).collect()
}

/// The member of `side` that is nearest to `x`, and some member for NaN.
pub fn clamp(x: f64, side: Interval) -> f64 {
    x.max(side.inf()).min(side.sup())
}

/// Halves the side that is widest in proportion to `domain`.
pub fn bisect(region: &[Interval], domain: &[Interval]) -> [Vec<Interval>; 2] {
    let share = |i: usize| region[i].wid() / domain[i].wid().max(f64::MIN_POSITIVE);
    let i = (0..region.len()).max_by(|&a, &b| share(a).total_cmp(&share(b))).unwrap_or(0);
    let side = region[i];
    [Interval::new(side.inf(), side.mid()), Interval::new(side.mid(), side.sup())].map(|half| {
        let mut part = region.to_vec();
        part[i] = half;
        part
    })
}

/// An item for a heap, which gives the greatest `key` first, and among equal keys the greatest `tie`.
pub struct Ranked<T> {
    pub key: f64,
    pub tie: u32,
    pub item: T,
}

impl<T> Ord for Ranked<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.key.total_cmp(&other.key).then(self.tie.cmp(&other.tie))
    }
}

impl<T> PartialOrd for Ranked<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> PartialEq for Ranked<T> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<T> Eq for Ranked<T> {}
