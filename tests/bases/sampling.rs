//! Checking kernels against the plain functions at random points.

use fastrand::Rng;
use gopt::{Generalised, Interval, Objective, Regularity};
use std::array::from_fn;
use std::ops::RangeInclusive;

pub fn between(rng: &mut Rng, side: Interval) -> f64 {
    (side.inf() + (side.sup() - side.inf()) * rng.f64()).min(side.sup())
}

pub fn random_point<const N: usize>(rng: &mut Rng, sides: [Interval; N]) -> [f64; N] {
    sides.map(|side| [side.inf(), side.sup()].get(rng.usize(..6)).copied().unwrap_or_else(|| between(rng, side)))
}

/// A box of any size in the domain.
pub fn random_box<const N: usize>(rng: &mut Rng, domain: [Interval; N]) -> [Interval; N] {
    let (centre, size) = (random_point(rng, domain), 0.5_f64.powf(10.0 * rng.f64().powi(2)));
    let mut reach = |i: usize| size * domain[i].wid() * rng.f64();
    from_fn(|i| Interval::new(centre[i] - reach(i), centre[i] + reach(i)).intersect(domain[i]))
}

/// Whether the interval holds a value that plain `f64` computed.
pub fn holds(range: Interval, value: f64) -> bool {
    let slack = 1e-10 * (1.0 + value.abs());
    range.inf() - slack <= value && value <= range.sup() + slack
}

/// Whether the interval is `[inf, sup]` but for rounding.
pub fn is_about(range: Interval, inf: f64, sup: f64) -> bool {
    holds(range.inf().into(), inf) && holds(range.sup().into(), sup)
}

/// Checks that the generalised kernels hold the values and derivatives, also on boxes that leave the domain, and lie
/// within the plain ones. Returns on how many boxes the value, the gradient and the Hessian were tighter.
pub fn check_kernels<const N: usize>(
    objective: impl Objective<N>,
    function: impl Fn([f64; N]) -> f64,
    domain: [RangeInclusive<f64>; N],
) -> [usize; 3] {
    let (generalised, plain) = (Generalised::new(&objective, domain.clone()).unwrap(), Unmarked(&objective));
    let (mut rng, mut tighter, domain) = (Rng::with_seed(5), [0; 3], domain.map(Interval::from));
    let entries = || (0..N).flat_map(|i| (0..=i).map(move |j| (i, j)));
    for round in 0..400 {
        let sides =
            random_box(&mut rng, domain.map(|side| side + Interval::new(-1.0, 1.0) * f64::from(round % 8 == 0)));
        let ((value, gradient, hessian), natural) =
            (generalised.hessian_on(sides).unwrap(), plain.hessian_on(sides).unwrap());
        let pairs: [Vec<(Interval, Interval)>; 3] = [
            vec![(value.range(), natural.0.range())],
            gradient.into_iter().zip(natural.1).collect(),
            entries().map(|entry| (hessian[entry], natural.2[entry])).collect(),
        ];
        for (pairs, count) in pairs.iter().zip(&mut tighter) {
            assert!(pairs.iter().all(|(inner, outer)| inner.subset(*outer)), "looser on {sides:?}");
            *count += usize::from(pairs.iter().any(|(inner, outer)| inner.wid() < 0.99 * outer.wid()));
        }
        for point in (0..30).map(|_| random_point(&mut rng, sides)).filter(|&point| function(point).is_finite()) {
            assert!(holds(value.range(), function(point)), "{value:?} on {sides:?} misses the value at {point:?}");
            if value.regularity() == Regularity::Smooth {
                let (_, slopes, curvatures) = plain.hessian_on(point.map(Interval::point)).unwrap();
                let meet = |a: Interval, b: Interval| !a.intersect(b).is_empty();
                assert!((0..N).all(|i| meet(gradient[i], slopes[i])), "false gradient on {sides:?}");
                assert!(entries().all(|entry| meet(hessian[entry], curvatures[entry])), "false Hessian on {sides:?}");
            }
        }
    }
    tighter
}

/// The compiled kernels alone.
pub struct Unmarked<F>(pub F);

impl<F: Objective<N>, const N: usize> Objective<N> for Unmarked<F> {
    fn natural<A: gopt::Lanes>(&self, x: &[A; N]) -> A {
        self.0.natural(x)
    }

    fn hessian<A: gopt::Lanes>(&self, x: &[A; N], gradient: &mut [A; N], hessian: &mut gopt::Hessian<A>) -> Option<A> {
        self.0.hessian(x, gradient, hessian)
    }
}
