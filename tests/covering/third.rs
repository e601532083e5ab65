//! The bound on third derivatives against differences of Hessians.

use crate::functions::*;
use fastrand::Rng;
use gopt::{Interval, Objective, objective};
use std::array::from_fn;

/// Each function of the language alone, through a product so that its value enters the Hessian.
#[objective]
fn each(x: f64, y: f64, #[data] which: usize) -> f64 {
    let u = x * y;
    let all = [
        u.recip(),
        u.sqrt(),
        u.cbrt(),
        u.exp(),
        u.exp2(),
        u.exp_m1(),
        u.ln(),
        u.log2(),
        u.log10(),
        u.ln_1p(),
        u.sin(),
        u.cos(),
        u.tan(),
        u.asin(),
        u.acos(),
        u.atan(),
        u.sinh(),
        u.cosh(),
        u.tanh(),
        u.asinh(),
        (u + 1.0).acosh(),
        u.atanh(),
        (-u).abs(),
        u.powi(5),
        u.powi(-3),
        u.powf(2.7),
        x.powf(y),
        x.hypot(y),
        x.atan2(y),
        x / y,
        u.min(x),
        u.max(x * x),
    ];
    all[which] * x * x * y + cauchy(u, &[0.3, 1.0])
}

/// Checks on random small boxes that the bound holds the change of the Hessian between two points.
/// Returns the greatest share of the bound that was met.
pub fn check<const N: usize>(objective: &impl Objective<N>, domain: Interval, rng: &mut Rng) -> f64 {
    let mut greatest: f64 = 0.0;
    for _ in 0..200 {
        let (width, scales) = (0.2 * 0.1_f64.powf(4.0 * rng.f64()), from_fn(|_| 0.5 + rng.f64()));
        let region =
            [(); N].map(|()| domain.inf() + rng.f64() * (domain.wid() - width)).map(|x| Interval::new(x, x + width));
        let bound = objective.third_on(region, scales).unwrap().sup();
        if objective.natural_on(region).regularity() < gopt::Regularity::Smooth {
            continue;
        }
        let [a, b] = [(); 2].map(|()| region.map(|side| side.inf() + rng.f64() * width));
        let [from, to] = [a, b].map(|point| objective.hessian_on(point.map(Interval::point)).unwrap().2);
        let step: [f64; N] = from_fn(|i| b[i] - a[i]);
        let change: f64 = (0..N * N)
            .map(|k| (k / N, k % N))
            .map(|(i, j)| (to[(i, j)] - from[(i, j)]).mid() * step[i] * step[j])
            .sum();
        let length = (0..N).map(|i| (step[i] / scales[i]).powi(2)).sum::<f64>().sqrt();
        let share = change.abs() / (bound * length.powi(3));
        assert!(share <= 1.0 + 1e-6, "{share} on {region:?}");
        greatest = greatest.max(share);
    }
    greatest
}

#[test]
fn every_function_has_a_true_and_close_bound() {
    let mut rng = Rng::with_seed(6);
    for which in 0..32 {
        let objective = each::objective(which);
        assert!(check(&objective, Interval::new(0.2, 0.9), &mut rng) > 0.7, "function {which}");
        // At a point the bound is the Frobenius norm, which central differences give too.
        let (point, step) = ([0.4, 0.7], 1e-5);
        let hessian = |k: usize, step: f64| {
            objective.hessian_on(from_fn(|i| (point[i] + if i == k { step } else { 0.0 }).into())).unwrap().2
        };
        let entry = |k: usize| {
            (hessian(k / 4, step)[(k % 2, k / 2 % 2)] - hessian(k / 4, -step)[(k % 2, k / 2 % 2)]).mid() / (2.0 * step)
        };
        let norm = (0..8).map(|k| entry(k).powi(2)).sum::<f64>().sqrt();
        let bound = objective.third_on(point.map(Interval::point), [1.0; 2]).unwrap().sup();
        assert!((bound / norm - 1.0).abs() < 1e-6, "function {which}: {bound} for {norm}");
    }
}

#[test]
fn there_is_no_bound_at_the_centre_of_a_spline() {
    let spline = rough::objective([0.0, 1.0, 0.0, 0.0]);
    let around =
        |x: f64| spline.third_on([Interval::new(x - 0.1, x + 0.1), Interval::new(-0.1, 0.1)], [1.0; 2]).unwrap();
    assert_eq!(around(0.0), Interval::ENTIRE);
    assert!((6.0..1000.0).contains(&around(0.8).sup()));
}
