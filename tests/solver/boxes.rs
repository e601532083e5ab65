//! Unbounded, flat and awkward boxes.

use super::{assert_closed, assert_true};
use gopt::{Lanes, Method, Objective, Status, maximize, minimize, objective};

const INFINITY: f64 = f64::INFINITY;

#[objective]
fn tilted_bowl(x: f64, y: f64) -> f64 {
    (x - 3.0).powi(2) + (x + y).powi(2) + 2.0
}

#[objective]
fn identity(x: f64) -> f64 {
    x
}

#[test]
fn sides_may_be_unbounded_or_single_points() {
    let solve = |domain| minimize(tilted_bowl::objective(), domain).solve().unwrap();
    assert_closed(&solve([-INFINITY..=INFINITY, -INFINITY..=INFINITY]), 2.0, &[[3.0, -3.0]]);
    assert_closed(&solve([5.0..=INFINITY, -INFINITY..=0.0]), 6.0, &[[5.0, -5.0]]);
    assert_closed(&solve([-f64::MAX..=f64::MAX, 1.0..=1.0]), 10.0, &[[1.0, 1.0]]);
    assert_closed(&solve([1.0..=1.0, 1.0..=1.0]), 10.0, &[[1.0, 1.0]]);
}

#[test]
fn maximize_mirrors_minimize() {
    let solution = maximize(tilted_bowl::objective(), [0.0..=1.0, -1.0..=2.0]).solve().unwrap();
    assert_closed(&solution, 15.0, &[[0.0, 2.0], [1.0, 2.0]]);
    assert!(solution.regions().len() == 2 && solution.regions().iter().all(|region| region.is_unique()));
    assert!(solution.to_string().contains("maximum"));
}

#[test]
fn an_objective_without_a_lower_bound_says_so() {
    let solution = minimize(identity::objective(), [-INFINITY..=0.0]).solve().unwrap();
    assert_eq!((solution.status(), solution.value().inf()), (Status::ToleranceUnreachable, -INFINITY));
}

#[test]
fn an_infimum_that_is_approached_at_infinity_is_enclosed() {
    #[objective]
    fn slide(x: f64, y: f64) -> f64 {
        (x * y - 1.0).powi(2) + x * x
    }

    let solution = minimize(slide::objective(), [-1.0..=1.0, 0.0..=INFINITY]).box_limit(100_000).solve().unwrap();
    assert_true(&solution, 0.0, &[]);
    assert!(solution.regions().iter().all(|region| !region.is_unique()));
}

#[test]
fn a_pole_that_cannot_be_bounded_does_not_hide_the_best_point() {
    #[objective]
    fn sinc(x: f64) -> f64 {
        x.sin() / x
    }

    let solution = minimize(sinc::objective(), [-1.0..=30.0]).solve().unwrap();
    assert_true(&solution, -0.217_233_628_211_221_66, &[[4.493_409_457_909_064]]);
    assert!(solution.value().sup() < -0.217_233, "{solution}");
}

#[test]
fn a_box_that_shrinks_to_a_corner_is_bounded_there() {
    #[objective]
    fn cancelling(x: f64, y: f64) -> f64 {
        3.0 * x - x.sin() + 2.0 * y - y.cos() * x / 8.0
    }

    let solution = minimize(cancelling::objective(), [0.0..=4.0, 0.0..=3.0]).solve().unwrap();
    assert_closed(&solution, 0.0, &[[0.0, 0.0]]);
}

#[test]
fn a_minimiser_in_a_kinked_valley_is_one_region() {
    #[objective]
    fn valley(x: f64, y: f64) -> f64 {
        (y - x * x).abs() + (x - 0.5).powi(2) + 1.0 + y / 4.0 - x / 4.0
    }

    let solution = minimize(valley::objective(), [-2.0..=2.0, -2.0..=2.0]).solve().unwrap();
    assert_closed(&solution, 0.9375, &[[0.5, 0.25]]);
    assert_eq!(solution.regions().len(), 1, "{solution}");
}

#[test]
fn a_hand_written_derivative_says_nothing_where_its_formula_is_undefined() {
    /// `sqrt(max(x, 0))`. The formula for its slope is positive wherever it is defined, and misses the flat part.
    struct Ramp;

    impl Objective<1> for Ramp {
        fn natural<A: Lanes>(&self, &[x]: &[A; 1]) -> A {
            x.max(A::exact(0.0)).sqrt()
        }

        fn gradient<A: Lanes>(&self, x: &[A; 1], gradient: &mut [A; 1]) -> Option<A> {
            let value = self.natural(x);
            gradient[0] = value.recip() * 0.5;
            Some(value)
        }
    }

    for method in [Method::Automatic, Method::Hansen, Method::Ratz] {
        let solution = minimize(Ramp, [-1.0..=2.0]).method(method).solve().unwrap();
        assert_closed(&solution, 0.0, &[[-1.0], [-0.4], [0.0]]);
    }
}
