//! Functions with many local optima that come from sines and cosines.

use gopt::objective;
use std::f64::consts::{E, PI};

/// Branin's function, with three minimisers.
#[objective]
pub fn branin(x: f64, y: f64) -> f64 {
    let valley = 5.0 / PI * x - 5.1 / (4.0 * PI * PI) * x.powi(2) + y - 6.0;
    valley.powi(2) + 10.0 * (1.0 - 1.0 / (8.0 * PI)) * x.cos() + 10.0
}

/// Griewank's function.
#[objective]
pub fn griewank<const N: usize>(x: [f64; N]) -> f64 {
    let bowl: f64 = x.iter().map(|xi| xi * xi / 4000.0).sum();
    let ripple: f64 = x.iter().enumerate().map(|(i, xi)| (xi / ((i + 1) as f64).sqrt()).cos()).product();
    bowl - ripple + 1.0
}

/// Griewank's function in the plane, to be maximised.
#[objective]
pub fn griewank_2(x: f64, y: f64) -> f64 {
    x.cos() * (y / 2.0_f64.sqrt()).cos() - (x * x + y * y) / 200.0
}

/// Shubert's five cosines.
#[objective]
pub fn cosines(x: f64) -> f64 {
    (1..=5).map(|j| j as f64 * ((j + 1) as f64 * x + j as f64).cos()).sum()
}

/// Shubert's five sines.
#[objective]
pub fn sines(x: f64) -> f64 {
    (1..=5).map(|j| j as f64 * ((j + 1) as f64 * x + j as f64).sin()).sum()
}

/// Shubert's function, with 18 minimisers.
#[objective]
pub fn shubert(x: f64, y: f64) -> f64 {
    cosines(x) * cosines(y)
}

/// A variant of Shubert's function.
#[objective]
pub fn shubert_variant(x: f64, y: f64) -> f64 {
    sines(x) * y.cos()
}

/// Henriksen and Madsen's separable function.
#[objective]
pub fn henriksen_madsen<const N: usize>(x: [f64; N]) -> f64 {
    -x.iter().map(|&xi| sines(xi)).sum::<f64>()
}

/// Levy's third problem.
#[objective]
pub fn levy3(x: f64, y: f64) -> f64 {
    let slower: f64 = (1..=5).map(|i| i as f64 * ((i - 1) as f64 * x + i as f64).cos()).sum();
    slower * cosines(y)
}

/// Levy's fifth problem: the third in a bowl.
#[objective]
pub fn levy5(x: f64, y: f64) -> f64 {
    levy3(x, y) + (x + 1.42513).powi(2) + (y + 0.80032).powi(2)
}

/// Levy's fifth problem with a third variable.
#[objective]
pub fn levy5_3d(x: f64, y: f64, z: f64) -> f64 {
    levy5(x, y) + (z - 1.0).powi(2)
}

/// Levy's problems 8 to 12.
#[objective]
pub fn levy8<const N: usize>(x: [f64; N]) -> f64 {
    let offset = |xi: f64| (xi - 1.0) / 4.0;
    let wave = |xi: f64| (PI * (1.0 + offset(xi))).sin().powi(2);
    let chain: f64 = x.windows(2).map(|pair| offset(pair[0]).powi(2) * (1.0 + 10.0 * wave(pair[1]))).sum();
    chain + wave(x[0]) + offset(x[N - 1]).powi(2)
}

/// Levy's problems 13 to 18.
#[objective]
pub fn levy13<const N: usize>(x: [f64; N]) -> f64 {
    let mut total = 0.0;
    for i in 0..N - 1 {
        total += (x[i] - 1.0).powi(2) * (1.0 + (3.0 * PI * x[i + 1]).sin().powi(2));
    }
    let last = x[N - 1];
    total + (last - 1.0).powi(2) * (1.0 + (2.0 * PI * last).sin().powi(2)) + (3.0 * PI * x[0]).sin().powi(2)
}

/// Ratz's fourth problem.
#[objective]
pub fn ratz4(x: f64, y: f64) -> f64 {
    (x * x + 2.0 * y * y).sin() * (-x.powi(2) - y.powi(2)).exp()
}

/// Problem 4 of Trefethen's SIAM 100-digit challenge.
#[objective]
pub fn siam_2(x: f64, y: f64) -> f64 {
    (50.0 * x).sin().exp() + (60.0 * y.exp()).sin() + (70.0 * x.sin()).sin() + (80.0 * y).sin().sin()
        - (10.0 * (x + y)).sin()
        + (x * x + y * y) / 4.0
}

/// The SIAM problem in three variables.
#[objective]
pub fn siam_3(x: f64, y: f64, z: f64) -> f64 {
    (50.0 * x).sin().exp()
        + (60.0 * y.exp()).sin() * (60.0 * z).sin()
        + (70.0 * x.sin()).sin() * (10.0 * z).cos()
        + (80.0 * y).sin().sin()
        - (10.0 * (x + z)).sin()
        + (x * x + y * y + z * z) / 4.0
}

/// Breiman and Cutler's cosine mixture, to be maximised.
#[objective]
pub fn cosine_mixture<const N: usize>(x: [f64; N]) -> f64 {
    0.1 * x.iter().map(|xi| (5.0 * PI * xi).cos()).sum::<f64>() - x.iter().map(|xi| xi * xi).sum::<f64>()
}

/// Michalewicz's function, with steep narrow valleys.
#[objective]
pub fn michalewicz<const N: usize>(x: [f64; N]) -> f64 {
    -x.iter().enumerate().map(|(i, xi)| xi.sin() * ((i + 1) as f64 * xi.powi(2) / PI).sin().powi(20)).sum::<f64>()
}

/// The sine envelope, whose minimisers form a circle.
#[objective]
pub fn sine_envelope(x: f64, y: f64) -> f64 {
    let square = x * x + y * y;
    -(0.5 + (square.sqrt() - 0.5).sin().powi(2) / (0.001 * square + 1.0).powi(2))
}

/// Ackley's function, with a cone at its minimiser.
#[objective]
pub fn ackley<const N: usize>(x: [f64; N]) -> f64 {
    let mean_square = x.iter().map(|xi| xi * xi).sum::<f64>() / N as f64;
    let mean_cosine = x.iter().map(|xi| (2.0 * PI * xi).cos()).sum::<f64>() / N as f64;
    20.0 + E - 20.0 * (-0.2 * mean_square.sqrt()).exp() - mean_cosine.exp()
}
