//! The catalogue itself, and the checks that the other tests rely on.

use crate::{for_each, limited, solved};
use gopt::{Interval, Objective, Status};
use gopt_suite::{Answer, Decimal, Problem, Visitor, problem, problems};
use std::ops::RangeInclusive;

#[test]
fn the_catalogue_is_whole() {
    assert_eq!(problems().len(), 107);
    let missing = problems().iter().filter(|problem| problem.missing.is_some());
    assert!(missing.into_iter().all(|problem| problem.name.starts_with("nist-")));
}

/// A box of no width is a point, so the solver encloses the value there.
#[test]
fn each_function_is_the_catalogues_expression() {
    let encloses_sample = |problem: &Problem| {
        let (point, value) = problem.sample.as_ref().expect("chosen for its sample");
        let mut fixed = problem.clone();
        fixed.bounds = point.iter().map(|&x| x..=x).collect();
        let found = fixed.solve(&limited(100)).map_err(|error| error.to_string())?.value;
        if value.is_in(found) { Ok(()) } else { Err(format!("{found:?} misses {value}")) }
    };
    for_each(|problem| problem.sample.is_some(), encloses_sample);
}

#[test]
fn a_visitor_gets_the_objective_and_its_box() {
    struct Accepts;
    impl Visitor for Accepts {
        type Output = (usize, bool);

        fn visit<const N: usize>(self, objective: impl Objective<N>, _: [RangeInclusive<f64>; N]) -> (usize, bool) {
            (N, objective.check().is_ok())
        }
    }
    assert_eq!(problem("hartman-6").visit(Accepts), (6, true));
}

#[test]
fn decimals_are_compared_exactly() {
    let decimal = |text: &str| text.parse::<Decimal>().unwrap();
    assert!(!decimal("0.1").is_in(Interval::point(0.1)));
    assert!(decimal("0.1").is_in(Interval::new(0.1_f64.next_down(), 0.1)));
    assert!(!decimal("3e-348").is_in(Interval::point(0.0)));
    assert!(decimal("3e-348").is_in(Interval::new(0.0, f64::INFINITY)));
    assert!(!decimal("0").is_near(Interval::point(5e-324), 12));
    assert!(!decimal("0").is_in(Interval::EMPTY));
}

#[test]
fn only_rounded_data_and_active_rounded_bounds_get_an_allowance() {
    let names = ["shekel-5", "speed-reducer", "wingo-a", "schwefel-3.2", "branin"];
    assert_eq!(names.map(|name| problem(name).rounded), [true, true, false, false, false]);
}

#[test]
fn false_answers_are_caught() {
    let answer = solved("branin", &limited(10_000));
    let above = problem("branin").optimum.as_ref().unwrap().nearest().next_up();
    for wrong in [
        Answer { value: Interval::new(above, 1.0), ..answer.clone() },
        Answer { regions: answer.regions[1..].to_vec(), ..answer.clone() },
        Answer { point: Some(vec![-6.0, 0.0]), ..answer.clone() },
        Answer { status: Status::Infeasible, ..answer.clone() },
    ] {
        assert!(problem("branin").check(&wrong).is_err(), "{wrong:?}");
    }
    assert!(problem("disjoint-discs").check(&answer).is_err());
}
