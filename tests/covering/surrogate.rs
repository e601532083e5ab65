use crate::functions::*;
use gopt::surrogate::{Basis, Error, Surrogate, Tail, Weights, halton, interpolate};
use gopt::{Interval, Objective, Regularity, Status, balls, envelope};
use std::array::from_fn;

const BASES: [Basis; 5] =
    [Basis::Cubic, Basis::ThinPlate, Basis::Multiquadric, Basis::InverseMultiquadric, Basis::Gaussian];

fn sines<const N: usize>() -> (Vec<[f64; N]>, Vec<f64>) {
    let points = halton([const { -4.0..=4.0 }; N], 10 * N);
    let values = points.iter().map(|point| point.iter().map(|x| x.sin()).sum()).collect();
    (points, values)
}

fn fit<const N: usize>(basis: Basis, weights: Weights<N>) -> Surrogate<N> {
    let (points, values) = sines();
    interpolate(&points, &values).basis(basis).weights(weights).fit().unwrap()
}

#[test]
fn every_fit_meets_its_samples() {
    let (points, values) = sines::<2>();
    for (basis, weights) in
        BASES.into_iter().flat_map(|basis| [(basis, Weights::LeaveOneOut), (basis, Weights::Likelihood)])
    {
        let surrogate = fit(basis, weights);
        assert!(points.iter().zip(&values).all(|(point, value)| (surrogate.value_at(point) - value).abs() < 1e-6));
    }
}

#[test]
fn the_leave_one_out_error_is_that_of_refitting() {
    let ((points, values), weights) = (sines::<2>(), Weights::Given([0.5, 0.3]));
    for basis in BASES {
        let miss = |left: usize| {
            let (mut points, mut values) = (points.clone(), values.clone());
            let (point, value) = (points.remove(left), values.remove(left));
            interpolate(&points, &values).basis(basis).weights(weights).fit().unwrap().value_at(&point) - value
        };
        let error = ((0..20).map(|left| miss(left).powi(2)).sum::<f64>() / 20.0).sqrt();
        assert!((fit(basis, weights).leave_one_out_error() / error - 1.0).abs() < 1e-8, "{basis:?}");
    }
}

#[test]
fn both_criteria_find_the_variable_that_matters() {
    let points = halton([0.0..=1.0, 0.0..=1.0], 40);
    let function = |[x, y]: [f64; 2]| (9.0 * x).sin() + 0.3 * y * y;
    let values: Vec<f64> = points.iter().copied().map(function).collect();
    for basis in BASES {
        let fit = |weights| interpolate(&points, &values).basis(basis).weights(weights).fit().unwrap();
        let error = |fit: &Surrogate<2>| {
            halton([0.1..=0.9, 0.1..=0.9], 200).iter().map(|&p| (fit.value_at(&p) - function(p)).abs()).sum::<f64>()
        };
        for chosen in [fit(Weights::LeaveOneOut), fit(Weights::Likelihood)] {
            assert!(chosen.weights()[0] > 2.0 * chosen.weights()[1], "{basis:?}: {:?}", chosen.weights());
            assert!(error(&chosen) < error(&fit(Weights::Given([3.0, 3.0]))), "{basis:?}");
        }
    }
}

#[test]
fn the_enclosures_hold_values_and_differences() {
    let (mut rng, centres) = (fastrand::Rng::with_seed(7), sines::<3>().0);
    for basis in BASES {
        let surrogate = fit(basis, Weights::Given([0.7, 0.4, 1.1]));
        for case in 0..600 {
            // Boxes around a centre, with one at a corner, and anywhere.
            let (centre, width) = (centres[case % 30], 4.0 * 0.1_f64.powf(4.0 * rng.f64()));
            let low = centre.map(|x| [x - width * rng.f64(), x, 8.0 * rng.f64() - 4.0][case / 30 % 3]);
            let (value, gradient, hessian) = surrogate.hessian_on(low.map(|x| Interval::new(x, x + width))).unwrap();
            let point = low.map(|x| x + width * (0.01 + 0.98 * rng.f64()));
            let (estimate, slopes) = surrogate.gradient_at(&point).unwrap();
            let near = |bounds: Interval, x: f64, slack: f64| (bounds + Interval::new(-slack, slack)).contains(x);
            assert!(near(value.range(), estimate, 1e-12), "{basis:?}");
            for i in 0..3 {
                let step = 0.005 * width.min(1e-2);
                let [up, down] = [step, -step].map(|step| {
                    surrogate.gradient_at(&from_fn(|j| point[j] + if i == j { step } else { 0.0 })).unwrap()
                });
                assert!(
                    near(gradient[i], slopes[i], 1e-12) && near(slopes[i].into(), (up.0 - down.0) / (2.0 * step), 1e-5),
                    "{basis:?}"
                );
                assert!((0..3).all(|j| near(hessian[(i, j)], (up.1[j] - down.1[j]) / (2.0 * step), 1e-7)), "{basis:?}");
            }
        }
        assert!(crate::third::check(&surrogate, Interval::new(-4.0, 4.0), &mut rng) > 0.5, "{basis:?}");
        let at_centre = centres[4].map(Interval::point);
        let (value, gradient) = surrogate.gradient_on(at_centre).unwrap();
        // At a centre there is only rounding error, as there is beside it.
        let (beside, slopes) = surrogate.gradient_on(centres[4].map(|x| Interval::point(x + 0.01))).unwrap();
        assert!(value.range().wid() < 2.0 * beside.range().wid() && beside.range().wid() < 1e-10, "{basis:?}");
        assert!((0..3).all(|i| gradient[i].wid() < 2.0 * slopes[i].wid()), "{basis:?}");
        assert_eq!(value.regularity() == Regularity::Smooth, basis != Basis::ThinPlate);
        let around = at_centre.map(|side| side + Interval::new(-0.1, 0.1));
        assert_eq!(surrogate.third_on(around, [1.0; 3]).unwrap().sup().is_finite(), basis != Basis::ThinPlate);
    }
}

#[test]
fn every_method_finds_the_same_minimum() {
    let domain = || [-4.0..=4.0, -4.0..=4.0];
    for basis in BASES {
        let surrogate = fit(basis, Weights::Given([0.5, 0.5]));
        let boxes = gopt::minimize(&surrogate, domain()).tolerance(1e-11).solve().unwrap();
        let mut answers = vec![balls::minimize(&surrogate, domain()).solve().unwrap()];
        answers.extend((basis != Basis::ThinPlate).then(|| envelope::minimize(&surrogate, domain()).solve().unwrap()));
        for answer in answers {
            assert!(boxes.status() == Status::Optimal && answer.status() == Status::Optimal, "{basis:?}");
            assert!(!answer.value().intersect(boxes.value()).is_empty(), "{basis:?}");
        }
    }
}

#[test]
fn the_sum_of_sines_closes_in_three_dimensions() {
    // The references are those of the same fit with its numbers rounded to decimals.
    let answer =
        balls::minimize(fit(Basis::Cubic, Weights::Given([1.0; 3])), [const { -4.0..=4.0 }; 3]).solve().unwrap();
    assert_eq!(answer.status(), Status::Optimal);
    assert_holds(answer.value() + Interval::new(-1e-3, 1e-3), -2.813_056_8);
}

#[test]
fn bad_samples_are_errors() {
    let (points, values) = sines::<2>();
    let changed = |point: [f64; 2], value: f64| {
        interpolate(&[&points[..], &[point]].concat(), &[&values[..], &[value]].concat()).fit()
    };
    assert!(matches!(changed(points[3], 0.0), Err(Error::Duplicate { first: 3, second: 20, .. })));
    assert!(matches!(changed([0.0, f64::NAN], 0.0), Err(Error::NotFinite { sample: 20, .. })));
    assert!(matches!(changed([0.0, 0.0], f64::INFINITY), Err(Error::NotFinite { sample: 20, .. })));
    assert!(matches!(changed(points[3].map(f64::next_up), 9.0), Err(Error::Singular)));
    assert!(matches!(interpolate(&points, &values[1..]).fit(), Err(Error::Lengths { .. })));
    assert!(matches!(interpolate(&points[..3], &values[..3]).fit(), Err(Error::TooFewPoints { needed: 4, .. })));
    assert!(matches!(
        interpolate::<2>(&[], &[]).basis(Basis::Gaussian).tail(Tail::None).fit(),
        Err(Error::TooFewPoints { .. })
    ));
    assert!(matches!(interpolate(&points, &values).tail(Tail::Constant).fit(), Err(Error::Tail)));
    let weighted =
        |weights| interpolate(&points, &values).basis(Basis::Gaussian).weights(Weights::Given(weights)).fit();
    assert!(matches!(weighted([1.0, 0.0]), Err(Error::Weight { variable: 1, .. })));
    assert!(matches!(weighted([1e-4, 1e-4]), Err(Error::Singular)));
    let line: Vec<[f64; 2]> = points.iter().enumerate().map(|(i, _)| [0.1 * i as f64, 0.3 * i as f64]).collect();
    assert!(matches!(interpolate(&line, &values).fit(), Err(Error::Singular)));
}
