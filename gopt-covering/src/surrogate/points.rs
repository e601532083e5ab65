//! Where to sample.

use crate::numbers::clamp;
use gopt_core::interval::Interval;
use std::array::from_fn;
use std::ops::RangeInclusive;

/// The first `count` points of Halton's sequence, which fill a bounded box evenly. Those of an empty or unbounded
/// side are not finite.
pub fn halton<const N: usize>(domain: [RangeInclusive<f64>; N], count: usize) -> Vec<[f64; N]> {
    let domain = domain.map(Interval::from);
    (1..=count).map(|index| halton_point(&domain, index)).map(|point| from_fn(|i| point[i])).collect()
}

/// Coordinate `i` mirrors the digits of `index` in the `i`-th prime base.
pub(crate) fn halton_point(domain: &[Interval], index: usize) -> Vec<f64> {
    let primes = (2_usize..).filter(|&number| (2..number).all(|factor| number % factor != 0));
    let coordinate = |(side, base): (&Interval, usize)| {
        let (mut rest, mut unit, mut share) = (index, 1.0, 0.0);
        while rest > 0 {
            unit /= base as f64;
            share += unit * (rest % base) as f64;
            rest /= base;
        }
        let x = side.inf() * (1.0 - share) + side.sup() * share;
        if x.is_finite() { clamp(x, *side) } else { x }
    };
    domain.iter().zip(primes).map(coordinate).collect()
}
