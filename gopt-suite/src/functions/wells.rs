//! Sums of wells and bumps around given centres.

use gopt::objective;

/// A Gaussian bump, to be maximised.
#[objective]
pub fn exponential<const N: usize>(x: [f64; N]) -> f64 {
    (-x.iter().map(|xi| xi * xi).sum::<f64>() / 2.0).exp()
}

/// Shekel's foxholes.
#[objective]
pub fn shekel(x: [f64; 4], #[data] centres: &[[f64; 4]], #[data] widths: &[f64]) -> f64 {
    let mut total = 0.0;
    for (centre, width) in centres.iter().zip(widths) {
        let square: f64 = x.iter().zip(centre).map(|(xi, ci)| (xi - ci).powi(2)).sum();
        total -= 1.0 / (square + width);
    }
    total
}

/// Hartman's Gaussian wells.
#[objective]
pub fn hartman<const N: usize>(
    x: [f64; N],
    #[data] depths: &[f64],
    #[data] scales: &[[f64; N]],
    #[data] centres: &[[f64; N]],
) -> f64 {
    let mut total = 0.0;
    for (i, depth) in depths.iter().enumerate() {
        let square: f64 = (0..N).map(|j| scales[i][j] * (x[j] - centres[i][j]).powi(2)).sum();
        total -= depth * (-square).exp();
    }
    total
}

/// A cubic radial basis function with a linear tail, whose first coefficient is the constant.
#[objective]
pub fn cubic_spline<const N: usize>(
    x: [f64; N],
    #[data] linear: &[f64],
    #[data] weights: &[f64],
    #[data] centres: &[[f64; N]],
) -> f64 {
    let mut total = linear[0] + (0..N).map(|k| linear[k + 1] * x[k]).sum::<f64>();
    for (weight, centre) in weights.iter().zip(centres) {
        let square: f64 = x.iter().zip(centre).map(|(xi, ci)| (xi - ci).powi(2)).sum();
        total += weight * square.powf(1.5);
    }
    total
}

/// The peaks surface, to be maximised.
#[objective]
pub fn peaks(x: f64, y: f64) -> f64 {
    let bump = |u: f64, v: f64| (-u.powi(2) - v.powi(2)).exp();
    3.0 * (1.0 - x).powi(2) * bump(x, y + 1.0)
        - 10.0 * (x / 5.0 - x.powi(3) - y.powi(5)) * bump(x, y)
        - bump(x + 1.0, y) / 3.0
}
