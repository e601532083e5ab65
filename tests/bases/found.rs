//! Bases that no mark asks for.

use crate::functions::*;
use crate::sampling::{check_kernels, holds, is_about, random_point};
use fastrand::Rng;
use gopt::{BaseKind, Generalised, Interval, Method, Objective, Status, maximize, minimize, objective};

#[objective]
fn every_function(x: f64, y: f64, #[data] which: usize) -> f64 {
    let (t, u) = (0.4 * x + 0.1, x + 2.5);
    let smooth = [t.asin(), t.acos(), t.atanh(), x.atan(), x.asinh(), u.acosh(), x.sinh(), x.cosh(), x.tanh(), x.tan()];
    let growing =
        [x.exp2(), x.exp_m1(), u.ln(), u.log2(), u.log10(), t.ln_1p(), u.sqrt(), u.cbrt(), u.powf(x), x.sin()];
    let others = [x.cos(), u.recip(), x / u, u.powi(-3), x.hypot(t), x.atan2(u), x.abs(), x.min(t), x.max(t), x.sqrt()];
    let rough = [x.floor(), x.ceil(), x.signum(), x.clamp(-0.9, t), if x > 0.2 && t != 0.3 { x * x } else { 1.0 / x }];
    let chosen = if which < 10 {
        smooth[which]
    } else if which < 20 {
        growing[which - 10]
    } else if which < 30 {
        others[which - 20]
    } else {
        rough[which - 30]
    };
    (chosen * x - 0.7 * chosen - x * x) * y.cos()
}

#[objective]
fn polynomials(x: [f64; 4]) -> f64 {
    let linear = 3.0 * (x[0] - x[1]) + (x[1] - 2.0 * x[0]) / 0.3 + x[2];
    let multilinear = x[0] * x[1] - x[1] * (x[2] + 0.1) + x[0] * x[2] - x[3] * 2.0 + x[3];
    linear.sin() + multilinear.powi(3)
}

/// `phylogeny` with its terms shared and no data.
#[objective]
fn written_out(x: [f64; 5]) -> f64 {
    let [a, b, c, d, e] = x;
    let [p, q, r, s, t, u, v] = [a * b, c * d, a * c * e, b * c * e, a * d * e, b * d * e, a * b * c * d];
    (1.0 + p + q + r + s + t + u + v)
        * (1.0 - p - q - r + s + t - u + v)
        * (1.0 - p + q - r + s - t + u - v)
        * (1.0 - p + q + r - s + t - u - v)
        * (1.0 + p - q - r - s + t + u - v)
        * (1.0 + p - q + r + s - t - u - v)
}

#[objective]
fn log_likelihood(x: [f64; 5], #[data] signs: &[[f64; 7]], #[data] counts: &[f64]) -> f64 {
    2.0 - signs.iter().zip(counts).map(|(row, count)| count * pattern(x, row).ln()).sum::<f64>()
}

#[test]
fn every_function_keeps_its_values_and_derivatives() {
    for which in 0..35 {
        let function = |[x, y]: [f64; 2]| every_function(x, y, which);
        let [value, ..] = check_kernels(every_function::objective(which), function, [-1.2..=1.3, -1.0..=2.0]);
        assert!(value > 50, "function {which} was tighter on {value} boxes");
    }
}

#[test]
fn found_bases_are_true_and_tighter() {
    let counts = [
        check_kernels(peaks::objective(), |[x, y]| peaks(x, y), peaks::DOMAIN),
        check_kernels(polynomials::objective(), polynomials, [const { -1.0..=2.0 }; 4]),
        check_kernels(plain_phylogeny::objective(&SIGNS), |x| plain_phylogeny(x, &SIGNS), phylogeny::DOMAIN),
    ];
    assert!(counts.as_flattened().iter().all(|&count| count > 100), "{counts:?}");
}

#[test]
fn the_bases_can_be_listed() {
    let kinds = |bases: Vec<gopt::Base>| bases.iter().map(|base| (base.kind(), base.variables().to_vec())).collect();
    let found: Vec<_> = kinds(Generalised::new(polynomials::objective(), [const { 0.0..=1.0 }; 4]).unwrap().bases());
    assert_eq!(found, [(BaseKind::Linear, vec![0, 1, 2]), (BaseKind::Multilinear, vec![0, 1, 2, 3])]);

    let bases = Generalised::new(peaks::objective(), peaks::DOMAIN).unwrap().bases();
    assert!(bases.len() == 3 && bases.iter().all(|base| base.kind() == BaseKind::Univariate && !base.is_marked()));
    assert!(bases.iter().any(|base| base.to_string().contains("x1^5")), "{bases:?}");
    assert_eq!(Generalised::marked(peaks::objective(), peaks::DOMAIN).unwrap().bases(), []);
}

#[test]
fn an_unbounded_box_keeps_its_values() {
    let whole = [const { f64::NEG_INFINITY..=f64::INFINITY }; 2];
    let peaks = Generalised::new(peaks::objective(), whole).unwrap();
    assert!(peaks.natural_on([Interval::ENTIRE; 2]).range().contains(PEAKS_MAXIMUM));
    let half = Interval::new(0.0, f64::INFINITY);
    let polynomials = Generalised::new(polynomials::objective(), [const { 0.0..=f64::INFINITY }; 4]).unwrap();
    assert_eq!(polynomials.natural_on([half; 4]).range(), Interval::ENTIRE);
}

#[test]
fn ichida_fujii_needs_a_thousandth_of_the_iterations_on_peaks() {
    fn iterations(solver: gopt::Solver<'_, 2>) -> u64 {
        let solution =
            solver.threads(1).method(Method::IchidaFujii).tolerance(0.0).absolute_tolerance(1e-4).solve().unwrap();
        assert!(solution.status() == Status::Optimal && solution.value().contains(PEAKS_MAXIMUM));
        solution.stats().iterations
    }
    let natural = iterations(maximize(peaks::objective(), peaks::DOMAIN).find_bases(false));
    let found = iterations(maximize(peaks::objective(), peaks::DOMAIN));
    let marked = iterations(maximize(marked_peaks::objective(), peaks::DOMAIN).find_bases(false));
    println!("iterations: natural {natural}, found {found}, marked {marked}");
    assert!(natural >= 1000 * found.max(marked));
}

#[test]
fn phylogeny_closes_however_it_is_written() {
    let solvers = [
        maximize(written_out::objective(), phylogeny::DOMAIN),
        maximize(plain_phylogeny::objective(&SIGNS), phylogeny::DOMAIN),
        maximize(phylogeny::objective(&SIGNS), phylogeny::DOMAIN),
    ];
    for solver in solvers {
        let solution = solver.threads(1).box_limit(300_000).solve().unwrap();
        println!("{} in {} boxes", solution.value(), solution.stats().boxes);
        assert!(solution.status() == Status::Optimal && solution.value().contains(1024.0 / 729.0));
        for [b, c] in [[1.0, 1.0], [0.5, 1.0], [0.7, 0.6], [1.0, 0.34]] {
            assert!(solution.regions().iter().any(|region| region.contains([0.0, b, c, 0.0, 1.0 / (3.0 * b * c)])));
        }
    }
}

#[test]
fn a_likelihood_is_bounded_truly() {
    let mut rng = Rng::with_seed(3);
    for counts in [[1.0; 6], [3.0, 1.0, 2.0, 1.0, 1.0, 2.0]] {
        let solver = minimize(log_likelihood::objective(&SIGNS, &counts), phylogeny::DOMAIN);
        let solution = solver.box_limit(100_000).solve().unwrap();
        let samples = (0..100_000).map(|_| random_point(&mut rng, phylogeny::DOMAIN.map(Interval::from)));
        let least = samples.map(|x| log_likelihood(x, &SIGNS, &counts)).fold(f64::INFINITY, f64::min);
        assert!(holds(Interval::new(solution.value().inf(), f64::MAX), least), "{solution}");
        assert!(solution.value().wid() < 1e-2, "{solution}");
    }
}

#[test]
fn a_univariate_function_gets_its_range() {
    let wave = Generalised::new(every_function::objective(19), [-4.0..=4.0, 0.0..=0.0]).unwrap();
    let values = || (0..=300_000).map(|step| every_function(-1.0 + f64::from(step) * 1e-5, 0.0, 19));
    let range = wave.natural_on([Interval::new(-1.0, 2.0), 0.0.into()]).range();
    assert!(is_about(range, values().fold(f64::MAX, f64::min), values().fold(f64::MIN, f64::max)), "{range}");
}
