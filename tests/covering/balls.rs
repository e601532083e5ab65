use crate::functions::*;
use gopt::Status;
use gopt::balls::{self, Bound};
use gopt::covering::Error;

const SQUARE: [std::ops::RangeInclusive<f64>; 2] = [-2.0..=2.0, -2.0..=2.0];

#[test]
fn each_bound_proves_the_camel_minimum_and_the_cubic_one_first() {
    let search = || balls::minimize(camel::objective(), camel::DOMAIN);
    assert_solved(&search().tolerance(1e-13).solve().unwrap(), CAMEL_MINIMUM, 1e-13);
    let counts = [Bound::Cubic, Bound::GradientLipschitz, Bound::Lipschitz].map(|bound| {
        let answer = search().bound(bound).solve().unwrap();
        assert_solved(&answer, CAMEL_MINIMUM, 1e-8);
        answer.work().evaluations
    });
    assert!(counts[0] < counts[1] && counts[1] < counts[2], "{counts:?}");
}

#[test]
fn random_boxes_agree_with_the_box_search() {
    let mut rng = fastrand::Rng::with_seed(5);
    for case in 0..60 {
        let domain = [(); 2].map(|()| (4.0 * rng.f64() - 3.0, 3.0 * rng.f64())).map(|(low, width)| low..=low + width);
        let (ours, theirs) = match case % 2 {
            0 => (balls::minimize(camel::objective(), domain.clone()), gopt::minimize(camel::objective(), domain)),
            _ => (balls::maximize(camel::objective(), domain.clone()), gopt::maximize(camel::objective(), domain)),
        };
        let (answer, reference) = (ours.solve().unwrap(), theirs.tolerance(1e-13).solve().unwrap());
        assert_eq!(answer.status(), Status::Optimal);
        assert!(!answer.value().intersect(reference.value()).is_empty(), "{answer}\n{reference}");
    }
}

#[test]
fn an_optimum_on_curved_constraints_is_closed() {
    let disc = |x: f64| quadratic::objective([1.0, 0.0, 1.0, -2.0 * x, 0.0]);
    let search = |slope: [f64; 2]| balls::minimize(quadratic::objective([0.0, 0.0, 0.0, slope[0], slope[1]]), SQUARE);
    let answer = search([3.0, 4.0]).subject_to(disc(0.0), ..=1.0).solve().unwrap();
    assert_solved(&answer, -5.0, 1e-8);
    assert!(answer.point().is_some_and(|[x, y]| x * x + y * y <= 1.0) && answer.work().evaluations < 2000, "{answer}");
    // The tip of a lens, and a disc that crosses a face of the box.
    let lens = search([0.1, 1.0]).subject_to(disc(0.0), ..=1.0).subject_to(disc(1.0), ..=0.0).solve().unwrap();
    assert_solved(&lens, 0.05 - 0.75_f64.sqrt(), 1e-8);
    assert_solved(&search([-4.0, 1.0]).subject_to(disc(1.5), ..=-1.25).solve().unwrap(), -8.0 - 0.75_f64.sqrt(), 1e-8);
    let apart = search([1.0, 0.0]).subject_to(disc(-1.0), ..=-0.1).subject_to(disc(1.0), ..=-0.1).solve().unwrap();
    assert!(apart.status() == Status::Infeasible && apart.value().is_empty() && apart.point().is_none());
}

#[test]
fn kinks_centres_jumps_and_gaps_fall_back_on_weaker_bounds() {
    let search = |c, domain| balls::minimize(rough::objective(c), domain).tolerance(1e-5).solve().unwrap();
    assert_solved(&search([1.0, 1.0, 0.0, 0.0], [-0.9..=1.0, -0.7..=0.4]), 0.027, 1e-5);
    assert_solved(&search([0.0, 1.0, 0.0, 0.0], [-0.9..=1.0, -0.7..=0.4]), 0.0, 1e-5);
    assert_solved(&search([0.0, 1.0, -1.0, 0.0], [-0.9..=1.0, -0.7..=0.9]), -0.875, 1e-5);
    assert_solved(&search([0.0, 0.0, 0.0, 1.0], [-1.5..=1.0, 0.2..=0.2]), 0.0, 1e-5);
    assert_eq!(search([1.0; 4], [-3.0..=-2.0, 0.0..=1.0]).status(), Status::Infeasible);
}

#[test]
fn the_lattice_finds_a_point_that_starts_a_proof() {
    let guess = balls::minimize(camel::objective(), camel::DOMAIN).tolerance(1e-2).guess().unwrap();
    assert!(guess.is_finished() && (guess.value().unwrap() - CAMEL_MINIMUM).abs() < 1e-9, "{guess}");
    let start = guess.point().unwrap();
    let stopped =
        balls::minimize(camel::objective(), camel::DOMAIN).start_from(start).evaluation_limit(1).solve().unwrap();
    assert_eq!(stopped.point(), Some(start));
    assert_holds(
        gopt::minimize(camel::objective(), camel::DOMAIN).start_from(start).solve().unwrap().value(),
        CAMEL_MINIMUM,
    );
}

#[test]
fn limits_stop_with_true_bounds() {
    let search = || balls::minimize(camel::objective(), camel::DOMAIN);
    let by_count = (1..200).step_by(7).map(|count| (search().evaluation_limit(count), Status::EvaluationLimit));
    let others = [
        (search().memory_limit(1000), Status::MemoryLimit),
        (search().time_limit(std::time::Duration::ZERO), Status::TimeLimit),
        (search().tolerance(0.0), Status::ToleranceUnreachable),
    ];
    for (search, status) in by_count.chain(others) {
        let answer = search.solve().unwrap();
        assert_eq!(answer.status(), status);
        assert_holds(answer.value(), CAMEL_MINIMUM);
    }
}

#[test]
fn bad_input_is_an_error() {
    let search = |side| balls::minimize(camel::objective(), [0.0..=1.0, side]);
    assert!(matches!(search(0.0..=f64::INFINITY).solve(), Err(Error::Unbounded { variable: 1, .. })));
    assert!(matches!(search(0.0..=f64::NAN).guess(), Err(Error::Bounds { variable: 1, .. })));
    assert!(matches!(
        search(0.0..=1.0).subject_to(camel::objective(), ..=f64::NAN).solve(),
        Err(Error::Setting { .. })
    ));
    let bad = quadratic::objective([f64::INFINITY; 5]);
    assert!(matches!(search(0.0..=1.0).subject_to(bad, ..=0.0).solve(), Err(Error::Data(_))));

    struct Flat;
    impl gopt::Objective<10> for Flat {
        fn natural<A: gopt::Lanes>(&self, x: &[A; 10]) -> A {
            x[0]
        }
    }
    let wide = |last| balls::minimize(Flat, std::array::from_fn(|i| if i < 9 { 0.0..=1.0 } else { 0.0..=last }));
    assert!(matches!(wide(1.0).guess(), Err(Error::TooManyVariables { variables: 10, limit: 9, .. })));
    assert_eq!(wide(0.0).evaluation_limit(2000).guess().unwrap().value(), Some(0.0));
}
