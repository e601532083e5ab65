//! Bounding Hessians, and the rule sets that use them.

use crate::functions::*;
use crate::sampling::{between, holds, random_box, random_point};
use fastrand::Rng;
use gopt::{DifferenceOfConvex, Hessian, Interval, Method, Objective, Status, maximize, minimize, objective};
use std::array::from_fn;

const RULE_SETS: [Method; 4] =
    [Method::FirstOrderTaylor, Method::ModifiedTaylor, Method::BoundingHessian, Method::Stephens];

#[objective]
fn quadratic(x: [f64; 50]) -> f64 {
    (0..50).map(|i| x[..=i].iter().sum::<f64>().powi(2)).sum()
}

#[objective]
fn trid(x: [f64; 6]) -> f64 {
    (0..6).map(|i| (x[i] - 1.0).powi(2)).sum::<f64>() - (1..6).map(|i| x[i] * x[i - 1]).sum::<f64>()
}

#[objective]
fn kowalik(x: [f64; 4]) -> f64 {
    const RATES: [f64; 11] = [0.1957, 0.1947, 0.1735, 0.16, 0.0844, 0.0627, 0.0456, 0.0342, 0.0323, 0.0235, 0.0246];
    const TIMES: [f64; 11] = [0.25, 0.5, 1.0, 2.0, 4.0, 6.0, 8.0, 10.0, 12.0, 14.0, 16.0];
    let model = |b: f64| x[0] * (b * b + x[1] * b) / (b * b + x[2] * b + x[3]);
    RATES.iter().zip(&TIMES).map(|(rate, time)| (rate - model(1.0 / time)).powi(2)).sum()
}

#[test]
fn the_matrices_are_those_of_the_theorem() {
    let mut hessian = Hessian::filled(2, Interval::new(1.0, 5.0));
    hessian[(1, 1)] = Interval::new(-1.0, 0.0);
    let entries = |matrix: Hessian<f64>| [matrix[(0, 0)], matrix[(0, 1)], matrix[(1, 1)]];
    assert_eq!(entries(hessian.upper().unwrap()), [7.0, 3.0, 2.0]);
    assert_eq!(entries(hessian.lower().unwrap()), [-1.0, 3.0, -3.0]);
    for entry in [Interval::ENTIRE, Interval::EMPTY] {
        hessian[(0, 1)] = entry;
        assert_eq!((hessian.upper(), hessian.lower()), (None, None));
    }
}

#[test]
fn the_envelopes_hold_the_function() {
    let (mut rng, objective) = (Rng::with_seed(1), peaks::objective());
    for _ in 0..500 {
        let sides = random_box(&mut rng, peaks::DOMAIN.map(Interval::from));
        let hessian = objective.hessian_on(sides).unwrap().2;
        let [a, x] = from_fn(|_| random_point(&mut rng, sides));
        let (d, (value, gradient)) = ([x[0] - a[0], x[1] - a[1]], objective.gradient_at(&a).unwrap());
        let [lower, upper] = [hessian.lower(), hessian.upper()].map(Option::unwrap).map(|matrix| {
            let form = matrix[(0, 0)] * d[0] * d[0] + 2.0 * matrix[(0, 1)] * d[0] * d[1] + matrix[(1, 1)] * d[1] * d[1];
            value + gradient[0] * d[0] + gradient[1] * d[1] + form / 2.0
        });
        assert!(holds(Interval::new(lower, upper), peaks(x[0], x[1])));
    }
}

#[test]
fn the_parts_of_a_split_are_convex_and_add_up() {
    fn is_convex_at(part: &impl Objective<2>, point: [f64; 2]) -> bool {
        let hessian = part.hessian_on(point.map(Interval::point)).unwrap().2;
        let determinant = hessian[(0, 0)] * hessian[(1, 1)] - hessian[(0, 1)] * hessian[(0, 1)];
        [hessian[(0, 0)], hessian[(1, 1)], determinant].iter().all(|value| value.sup() >= 0.0)
    }
    let mut rng = Rng::with_seed(2);
    for _ in 0..300 {
        let sides = random_box(&mut rng, peaks::DOMAIN.map(Interval::from));
        let split = DifferenceOfConvex::new(peaks::objective(), sides).unwrap();
        let (convex, subtracted, under) = (split.convex_part(), split.subtracted_part(), split.under_estimator());
        for x in (0..10).map(|_| random_point(&mut rng, sides)) {
            let at = x.map(Interval::point);
            assert!(is_convex_at(&convex, x) && is_convex_at(&subtracted, x) && is_convex_at(&under, x));
            assert!(holds(convex.natural_on(at).range() - subtracted.natural_on(at).range(), peaks(x[0], x[1])));
            assert!(under.natural_on(at).range().inf() <= peaks(x[0], x[1]) + 1e-12);
        }
    }
    let already_convex = DifferenceOfConvex::new(trid::objective(), [Interval::new(-1.0, 1.0); 6]).unwrap();
    assert_eq!(already_convex.matrix(), &Hessian::filled(6, 0.0));
    assert!(DifferenceOfConvex::new(peaks::objective(), [Interval::ENTIRE; 2]).is_none());
}

#[test]
fn every_rule_set_keeps_optimisers_inside_and_on_the_boundary() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..60 {
        let ends = |rng: &mut Rng| [0; 2].map(|_| between(rng, Interval::new(-3.0, 3.0)));
        let domain = [ends(&mut rng), ends(&mut rng)].map(|[a, b]| a.min(b)..=a.max(b));
        let reference = maximize(peaks::objective(), domain.clone()).x_tolerance(1e-9).solve().unwrap();
        for method in RULE_SETS {
            let solution = maximize(peaks::objective(), domain.clone()).method(method).solve().unwrap();
            assert_eq!(solution.status(), Status::Optimal);
            assert!(!solution.value().intersect(reference.value()).is_empty(), "{method:?} on {domain:?}");
            let meet = |a: [Interval; 2], b: [Interval; 2]| (0..2).all(|i| !a[i].intersect(b[i]).is_empty());
            let is_kept =
                |known: &gopt::Region<2>| solution.regions().iter().any(|own| meet(own.bounds(), known.bounds()));
            assert!(reference.regions().iter().any(is_kept), "{method:?} on {domain:?}");
        }
    }
}

#[test]
fn convex_quadratics_close_on_the_first_box() {
    for method in [Method::BoundingHessian, Method::Stephens] {
        let solution = minimize(quadratic::objective(), [const { -5.0..=10.0 }; 50]).method(method).box_limit(1);
        let solution = solution.solve().unwrap();
        assert!(solution.status() == Status::Optimal && solution.value().contains(0.0), "{solution}");
        assert!(solution.regions()[0].contains([0.0; 50]));
        let solution = minimize(trid::objective(), [const { -36.0..=36.0 }; 6]).method(method).box_limit(1);
        let solution = solution.solve().unwrap();
        assert!(solution.status() == Status::Optimal && solution.value().contains(-50.0), "{solution}");
    }
}

#[test]
fn kowalik_closes() {
    let solver = minimize(kowalik::objective(), [const { 0.0..=0.42 }; 4]).method(Method::Stephens);
    let solution = solver.tolerance(1e-10).solve().unwrap();
    assert!(solution.status() == Status::Optimal && holds(solution.value() * 1e4, 3.074_859_878_056), "{solution}");
}
