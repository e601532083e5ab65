use crate::functions::*;
use gopt::covering::Error;
use gopt::envelope::{self, Curvature, Form};
use gopt::{Objective, Status};
use std::f64::consts::PI;

const ANY: std::ops::RangeInclusive<f64> = f64::NEG_INFINITY..=f64::INFINITY;

fn cosines<const N: usize>(x: [f64; N]) -> (f64, [f64; N]) {
    (x.iter().map(|x| 0.1 * (5.0 * PI * x).cos() - x * x).sum(), x.map(|x| -0.5 * PI * (5.0 * PI * x).sin() - 2.0 * x))
}

fn mixture<const N: usize>(k: f64) -> envelope::Envelope<'static, N, gopt::covering::Assumed> {
    envelope::maximize_with(cosines, [const { -1.0..=1.0 }; N], Curvature::Constant(k))
}

#[test]
fn the_counts_are_near_those_of_breiman_and_cutler() {
    fn check<const N: usize>(published: f64) {
        let search = mixture::<N>(11.34).start_from([0.5; N]).relative_tolerance(0.0).absolute_tolerance(1e-2);
        let answer = search.spread_tolerance(1e-4).solve().unwrap();
        assert_solved(&answer, 0.1 * N as f64, 1e-2);
        assert!((answer.work().evaluations as f64 / published - 1.0).abs() <= 0.25, "{answer}");
    }
    check::<1>(19.0);
    check::<2>(77.0);
    check::<3>(327.0);
}

#[test]
fn a_symmetric_start_and_a_tight_gap_work() {
    assert_solved(&mixture::<3>(11.34).tolerance(1e-12).solve().unwrap(), 0.3, 1e-12);
    assert_solved(&mixture::<2>(11.34).start_from([0.9, 0.4]).local_search(true).solve().unwrap(), 0.2, 1e-8);
}

#[test]
fn every_form_proves_the_camel_minimum() {
    for form in [Form::Constant, Form::LowerHessian] {
        assert_solved(
            &envelope::minimize(camel::objective(), camel::DOMAIN).form(form).solve().unwrap(),
            CAMEL_MINIMUM,
            1e-8,
        );
    }
    let level = envelope::minimize(camel::objective(), [-1.0..=1.0, -1.0..=1.0]).form(Form::UpperHessian);
    assert_solved(&level.local_search(true).solve().unwrap(), CAMEL_MINIMUM, 1e-8);
}

#[test]
fn the_derived_constant_is_true_and_near_the_best() {
    // The second derivative of `-ln(1 + x^2)` ranges from -2 to 1/4.
    let search = |form| envelope::maximize(cauchy::objective(&[0.0]), [-5.0..=5.0]).form(form).curvature().unwrap();
    assert!(matches!(search(Form::Constant), Curvature::Constant(0.125..0.128)));
    let both = search(Form::BothHessians);
    assert!(matches!(both, Curvature::BothHessians { upper: 0.25..0.256, lower: -2.04..=-2.0 }), "{both:?}");
}

#[test]
fn in_one_dimension_every_form_agrees_with_the_box_search() {
    let objective = cauchy::objective(&[2.0, 5.0, 7.0, 8.0, 11.0, 15.0, 17.0, 21.0, 23.0, 26.0]);
    for domain in [2.0..=26.0, 0.0..=6.0] {
        let maximum = gopt::maximize(&objective, [domain.clone()]).tolerance(1e-13).solve().unwrap().value();
        let minimum = gopt::minimize(&objective, [domain.clone()]).tolerance(1e-13).solve().unwrap().value();
        for form in [Form::Constant, Form::UpperHessian, Form::LowerHessian, Form::BothHessians] {
            let highest = envelope::maximize(&objective, [domain.clone()]).form(form).solve().unwrap();
            let lowest = envelope::minimize(&objective, [domain.clone()]).form(form).solve().unwrap();
            for (answer, reference) in [(highest, maximum), (lowest, minimum)] {
                assert_eq!(answer.status(), Status::Optimal, "{form:?}");
                assert!(!answer.value().intersect(reference).is_empty(), "{form:?}: {answer}");
            }
        }
    }
}

#[test]
fn a_level_form_refuses_an_optimum_on_the_boundary() {
    let hill = quadratic::objective([-1.0, 0.0, -1.0, 3.0, 0.4]);
    let search = |domain| envelope::maximize(&hill, domain).form(Form::LowerHessian).tolerance(1e-4);
    assert_solved(&search([0.0..=2.0, -1.0..=1.0]).solve().unwrap(), 2.29, 1e-4);
    // At the maximum of a saddle on a face, the level paraboloids pass below the function.
    let saddle = quadratic::objective([0.0, 0.0, -1.0, 30.0, 0.4]);
    let refused = envelope::maximize(&saddle, [0.0..=1.0, -1.0..=1.0]).form(Form::LowerHessian).solve();
    match refused {
        Ok(answer) => assert_holds(answer.value(), 30.04),
        Err(error) => assert!(matches!(error, Error::BoundaryOptimum { .. })),
    }
    let slope = quadratic::objective([0.0, 0.0, 0.0, 1.0, 1.0]);
    let refused = envelope::maximize(slope, [0.0..=1.0, 0.0..=1.0]).form(Form::LowerHessian).solve();
    assert!(matches!(refused, Err(Error::BoundaryOptimum { .. })), "{refused:?}");
}

/// Counter-example 5.2.1 of Stephens's thesis: concave along the x-axis, with its maximum 0 at the origin.
fn counter_example([x, y]: [f64; 2]) -> (f64, [f64; 2]) {
    let (root, arc) = ((1.0 + 16.0 * x * x).sqrt(), (4.0 * x).asinh());
    let value =
        0.5 * x * (-64.0 - 129.0 * x) + 16.0 * x * root + (4.0 + 8.0 * y) * arc - 0.5 * y * y * (9.0 + 32.0 * x / root);
    let by_x = -32.0 - 129.0 * x + 32.0 * root + 32.0 * y / root - 16.0 * y * y / root.powi(3);
    (value, [by_x, 8.0 * arc - y * (9.0 + 32.0 * x / root)])
}

#[test]
fn both_hessians_at_once_would_be_wrong_in_two_dimensions() {
    let (upper, lower, domain) = ([1.0, 1.0], [-258.0, -18.0], [-0.01..=1.0, -1e-3..=1e-3]);
    // The combined paraboloid of the sample (1, 0) passes below the maximum, though each Hessian alone is valid.
    let (value, gradient) = counter_example([1.0, 0.0]);
    let term = |i: usize, d: f64| {
        (-upper[i] * lower[i] * d * d / 2.0 - lower[i] * gradient[i] * d - gradient[i].powi(2) / 2.0)
            / (upper[i] - lower[i])
    };
    assert!(value + term(0, -1.0) + term(1, 0.0) < -1.0);
    let search = |curvature| envelope::maximize_with(counter_example, domain.clone(), curvature).start_from([1.0, 0.0]);
    let diagonal = |d: [f64; 2]| [[d[0], 0.0], [0.0, d[1]]];
    for curvature in [Curvature::UpperHessian(diagonal(upper)), Curvature::LowerHessian(diagonal(lower))] {
        assert_solved(&search(curvature).solve().unwrap(), 0.0, 1e-8);
    }
    let refused = search(Curvature::BothHessians { upper: 1.0, lower: -258.0 }).solve();
    assert!(matches!(refused, Err(Error::TooManyVariables { limit: 1, .. })));
}

#[test]
fn random_quadratics_on_triangles_have_their_exact_maximum() {
    let mut rng = fastrand::Rng::with_seed(4);
    for _ in 0..40 {
        let c = [(); 5].map(|()| 4.0 * rng.f64() - 2.0);
        let objective = quadratic::objective(c);
        // The maximum is a corner, or stationary on an edge or inside.
        let on_edge = |from: [f64; 2], to: [f64; 2]| {
            let at = |t: f64| objective.value_at(&[0, 1].map(|i| from[i] + t * (to[i] - from[i])));
            let peak = 0.5 - (at(1.0) - at(0.0)) / (4.0 * (at(1.0) - 2.0 * at(0.5) + at(0.0)));
            at(0.0).max(at(peak.clamp(0.0, 1.0)))
        };
        let [x, y] = [c[1] * c[4] - 2.0 * c[2] * c[3], c[1] * c[3] - 2.0 * c[0] * c[4]]
            .map(|v| v / (4.0 * c[0] * c[2] - c[1] * c[1]));
        let inside = if x > -1.0 && y > -1.0 && x + 3.0 * y < 2.0 { objective.value_at(&[x, y]) } else { f64::MIN };
        let corners = [[-1.0, -1.0], [5.0, -1.0], [-1.0, 1.0]];
        let maximum = (0..3).map(|i| on_edge(corners[i], corners[(i + 1) % 3])).fold(inside, f64::max);
        for form in [Form::Constant, Form::UpperHessian] {
            let search = envelope::maximize(&objective, [ANY, ANY]).form(form).subject_to([1.0, 3.0], 2.0);
            let answer = search.subject_to([-1.0, 0.0], 1.0).subject_to([0.0, -1.0], 1.0).solve().unwrap();
            assert_solved(&answer, maximum, 1e-8);
            assert!(answer.point().is_some_and(|[x, y]| x >= -1.0 && y >= -1.0 && x + 3.0 * y <= 2.0));
        }
    }
}

#[test]
fn a_fixed_variable_stays_fixed() {
    let bowl = quadratic::objective([1.0, 1.0, 1.0, 0.0, 0.0]);
    for form in [Form::Constant, Form::LowerHessian, Form::UpperHessian] {
        let answer = envelope::minimize(&bowl, [-3.0..=3.0, 1.0..=1.0]).form(form).subject_to([1.0, 1.0], 2.0).solve();
        assert_solved(&answer.unwrap(), 0.75, 1e-8);
    }
    assert_solved(&envelope::minimize(&bowl, [1.0..=1.0, 1.0..=1.0]).solve().unwrap(), 3.0, 1e-8);
}

#[test]
fn limits_stop_with_true_bounds() {
    let search = || envelope::minimize(camel::objective(), camel::DOMAIN);
    let stops = [
        (search().memory_limit(20_000), Status::MemoryLimit),
        (search().evaluation_limit(30).local_search(true), Status::EvaluationLimit),
        (search().time_limit(std::time::Duration::ZERO), Status::TimeLimit),
        (search().tolerance(0.0), Status::ToleranceUnreachable),
    ];
    for (search, status) in stops {
        let answer = search.solve().unwrap();
        assert_eq!(answer.status(), status);
        assert!(
            answer.value().inf().is_finite() && (status != Status::EvaluationLimit || answer.work().evaluations == 30)
        );
        assert_holds(answer.value(), CAMEL_MINIMUM);
    }
}

#[test]
fn bad_input_is_an_error() {
    let good = || mixture::<2>(11.34);
    let open = || envelope::maximize_with(cosines, [0.0..=f64::INFINITY, ANY], Curvature::Constant(12.0));
    assert!(matches!(mixture::<2>(1.0).start_from([0.2, 0.2]).solve(), Err(Error::Contradiction { .. })));
    assert!(matches!(good().subject_to([1.0, 1.0], -3.0).solve(), Err(Error::EmptyPolytope)));
    assert!(matches!(open().subject_to([1.0, 0.0], -1.0).solve(), Err(Error::EmptyPolytope)));
    assert!(matches!(open().subject_to([1.0, 1.0], 1.0).solve(), Err(Error::Unbounded { .. })));
    assert!(matches!(
        good().subject_to([1.0, 1.0], 0.0).subject_to([-1.0, -1.0], 0.0).solve(),
        Err(Error::FlatPolytope)
    ));
    let lopsided =
        envelope::maximize_with(cosines, [0.0..=1.0, 0.0..=1.0], Curvature::UpperHessian([[30.0, 1.0], [0.0, 30.0]]));
    let settings =
        [mixture(f64::NAN), lopsided, good().tolerance(-1.0), good().start_from([2.0, 0.0]), good().memory_limit(9)];
    for search in settings.into_iter().chain([good().subject_to([f64::NAN, 0.0], 0.0)]) {
        assert!(matches!(search.solve(), Err(Error::Setting { .. })));
    }
    let undefined = envelope::maximize_with(|[x]| (x.ln(), [1.0 / x]), [-1.0..=2.0], Curvature::Constant(9.0));
    assert!(matches!(undefined.solve(), Err(Error::NotFinite { .. })));
    assert!(matches!(
        envelope::minimize(camel::objective(), [1.0..=0.0, ANY]).solve(),
        Err(Error::Bounds { variable: 0, .. })
    ));
    assert!(matches!(envelope::minimize(cauchy::objective(&[f64::NAN]), [0.0..=1.0]).solve(), Err(Error::Data(_))));
    let kinked = envelope::maximize(rough::objective([-1.0, 0.0, 0.0, 0.0]), [0.1..=1.0, 0.1..=0.4]).solve();
    assert!(matches!(kinked, Err(Error::NoCurvature { near, .. }) if (near[0] - 0.3).abs() < 0.01));
}
