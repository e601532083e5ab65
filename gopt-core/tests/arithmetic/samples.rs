//! Operands that favour the awkward cases.

use fastrand::Rng;
use gopt_core::interval::{Enclosure, Interval, LANES, Regularity};
use std::f64::consts::FRAC_PI_2;

/// The operands of one lane. An operation ignores those that it does not need.
pub type Case = [Enclosure; 3];

const INFINITY: f64 = f64::INFINITY;

/// Sizes at which something changes for some operation. The last three are extremely near multiples of pi/2.
#[rustfmt::skip]
const EDGES: [f64; 26] = [
    0.0, 0.0, 0.0, 1.0, 1.0, 0.5, 2.0, 3.0, 1000.0, 5e-324, f64::MIN_POSITIVE, f64::MAX, INFINITY, 709.782712893384,
    745.1332191019411, 710.4758600739439, 1024.0, 1074.0, 1073741824.0, 9007199254740992.0, 1.3407807929942597e154,
    1.4916681462400413e-154, 128.0, 45.553093477052, 14461176.67027838, 5.319372648326541e255,
];

pub fn number(random: &mut Rng) -> f64 {
    let size = match random.u8(..12) {
        0..3 => EDGES[random.usize(..EDGES.len())],
        3 => f64::from_bits(random.u64(..INFINITY.to_bits())),
        4 => f64::from_bits(random.u64(..1 << 53) >> random.u8(..53)),
        5 => (40.0 * random.f64().powi(3)).exp2().floor() * FRAC_PI_2,
        6 => f64::from(random.u8(..40)) / 4.0,
        7 => (120.0 * random.f64() - 60.0).exp2(),
        8 => 800.0 * random.f64(),
        9 => 8.0 * random.f64(),
        10 => 1.0 + (random.f64() - 0.5) * (-50.0 * random.f64()).exp2(),
        _ => random.f64(),
    };
    let size = [size.next_down(), size.next_up()].get(random.usize(..8)).copied().unwrap_or(size);
    if random.u8(..5) < 2 { -size } else { size }
}

/// An interval that is not empty.
pub fn interval(random: &mut Rng) -> Interval {
    let first = number(random);
    let second = match random.u8(..6) {
        0 | 1 => first,
        2 => first + 7.0 * random.f64(),
        3 => first * (1.0 + (-52.0 * random.f64()).exp2()),
        _ => number(random),
    };
    Some(Interval::new(first.min(second), first.max(second))).filter(|x| !x.is_empty()).unwrap_or(Interval::ENTIRE)
}

/// A finite member of an interval that is not empty.
pub fn member(x: Interval, random: &mut Rng) -> f64 {
    let inside = x.inf() + random.f64() * (x.sup() - x.inf());
    let value = [x.inf(), x.sup(), 0.0, inside, inside, inside.round(), number(random)][random.usize(..7)];
    value.max(x.inf().max(f64::MIN)).min(x.sup().min(f64::MAX))
}

/// Mostly variables, and some results of earlier operations.
pub fn enclosure(random: &mut Rng) -> Enclosure {
    use Regularity::*;
    let regularity = [Undefined, Unknown, Defined, Continuous].get(random.usize(..40)).copied().unwrap_or(Smooth);
    Enclosure::new(interval(random), regularity)
}

/// Whole batches of cases. Some batches are all alike or all points, which the lanes have short cuts for.
pub fn cases(seed: u64, batches: usize) -> Vec<Case> {
    let random = &mut Rng::with_seed(seed);
    let mut cases = Vec::new();
    for _ in 0..batches {
        let mut batch: [Case; LANES] = std::array::from_fn(|_| std::array::from_fn(|_| enclosure(random)));
        let (kind, first) = (random.u8(..10), batch[0]);
        for case in &mut batch {
            match kind {
                0 => *case = first,
                1 => case[1] = first[1],
                2 => *case = case.map(|_| Enclosure::point(member(Interval::ENTIRE, random))),
                3 => case[2] = -(case[0] * case[1]),
                _ => {}
            }
        }
        cases.extend(batch);
    }
    cases
}
