//! Least squares and likelihoods.

use gopt::objective;
use std::f64::consts::PI;

/// Wingo's log-likelihood for the centre of a Cauchy distribution.
#[objective]
pub fn wingo(centre: f64, #[data] sample: &[f64]) -> f64 {
    -sample.iter().map(|y| PI.ln() + (1.0 + (y - centre).powi(2)).ln()).sum::<f64>()
}

/// The Poisson log-likelihood of a pulse above a background, from the counts at times 1, 2, ...
#[objective]
pub fn pulse_train(centre: f64, width: f64, #[data] counts: &[f64]) -> f64 {
    let mut total = 0.0;
    for (i, count) in counts.iter().enumerate() {
        let distance = ((i + 1) as f64 - centre) / width;
        let rate = 2.0 * (1.0 + 2.5 * (-distance.powi(2) / 2.0).exp()) + 3.0;
        total += -rate + count * rate.ln();
    }
    total
}

/// The binomial log-likelihood of a multistage model of dose and response.
#[objective]
pub fn binomial_likelihood(
    p: [f64; 3],
    #[data] times: &[f64],
    #[data] doses: &[f64],
    #[data] subjects: &[f64],
    #[data] cases: &[f64],
) -> f64 {
    let mut total = 0.0;
    for i in 0..times.len() {
        let hazard = p[0] * times[i].powi(6) * (1.0 + p[1] * doses[i]) * (1.0 + p[2] * doses[i]);
        total += cases[i] * (1.0 - (-hazard).exp()).ln() - hazard * (subjects[i] - cases[i]);
    }
    total
}

/// Kowalik and Osborne's rational fit to enzyme data.
#[objective]
pub fn kowalik(p: [f64; 4], #[data] a: &[f64], #[data] r: &[f64]) -> f64 {
    let model = |r: f64| p[0] * (1.0 / r.powi(2) + p[1] / r) / (1.0 / r.powi(2) + p[2] / r + p[3]);
    a.iter().zip(r).map(|(a, &r)| (a - model(r)).powi(2)).sum()
}

/// Leclerc's fit of two Gaussian peaks to a photoelectron spectrum.
#[objective]
pub fn photoelectron(p: [f64; 6]) -> f64 {
    let mut total = 0.0;
    for i in 1..=81 {
        let energy = 4.0 + (i + 1) as f64 / 10.0;
        let peak = |height: f64, centre: f64, width: f64| height * (-((energy - centre) / width).powi(2)).exp();
        let measured = peak(130.89, 6.73, 1.2) + peak(52.6, 9.342, 0.97);
        total += (peak(p[0], p[2], p[4]) + peak(p[1], p[3], p[5]) - measured).powi(2);
    }
    total
}

/// Box's fit of two exponentials.
#[objective]
pub fn box_3d(p: [f64; 3]) -> f64 {
    let residual =
        |t: f64| (-t * p[0] / 10.0).exp() - (-t * p[1] / 10.0).exp() - p[2] * ((-t / 10.0).exp() - (-t).exp());
    (1..=10).map(|i| residual(i as f64).powi(2)).sum()
}

/// Biggs's fit of two exponentials.
#[objective]
pub fn biggs(p: [f64; 4], #[data] times: &[f64]) -> f64 {
    let residual = |t: f64| p[2] * (-t * p[0]).exp() - p[3] * (-t * p[1]).exp() - (-t).exp() + 5.0 * (-10.0 * t).exp();
    times.iter().map(|&t| residual(t).powi(2)).sum()
}

/// NIST's Misra1a: exponential saturation.
#[objective]
pub fn misra(p: [f64; 2], #[data] t: &[f64], #[data] y: &[f64]) -> f64 {
    t.iter().zip(y).map(|(t, y)| (y - p[0] * (1.0 - (-p[1] * t).exp())).powi(2)).sum()
}

/// NIST's Rat42: logistic growth.
#[objective]
pub fn ratkowsky(p: [f64; 3], #[data] t: &[f64], #[data] y: &[f64]) -> f64 {
    t.iter().zip(y).map(|(t, y)| (y - p[0] / (1.0 + (p[1] - p[2] * t).exp())).powi(2)).sum()
}

/// NIST's MGH10: Meyer's thermistor.
#[objective]
pub fn meyer(p: [f64; 3], #[data] t: &[f64], #[data] y: &[f64]) -> f64 {
    t.iter().zip(y).map(|(t, y)| (y - p[0] * (p[1] / (t + p[2])).exp()).powi(2)).sum()
}

/// NIST's Chwirut2: ultrasonic response.
#[objective]
pub fn chwirut(p: [f64; 3], #[data] t: &[f64], #[data] y: &[f64]) -> f64 {
    t.iter().zip(y).map(|(t, y)| (y - (-p[0] * t).exp() / (p[1] + p[2] * t)).powi(2)).sum()
}
