//! The functions of Stephens' thesis that several tests share.

use gopt::objective;

pub const PEAKS_MAXIMUM: f64 = 8.106_213_589_442_337;

#[objective(domain = [-3.0..=3.0; 2])]
pub fn peaks(x: f64, y: f64) -> f64 {
    3.0 * (1.0 - x).powi(2) * (-x * x - (y + 1.0).powi(2)).exp()
        - 10.0 * (x / 5.0 - x.powi(3) - y.powi(5)) * (-x * x - y * y).exp()
        - (-(x + 1.0).powi(2) - y * y).exp() / 3.0
}

#[objective]
pub fn marked_peaks(x: f64, y: f64) -> f64 {
    #[base(univariate)]
    let first = 3.0 * (1.0 - x).powi(2) * (-x * x).exp();
    #[base(univariate)]
    let second = -10.0 * (x / 5.0 - x.powi(3)) * (-x * x).exp();
    #[base(univariate)]
    let third = 10.0 * y.powi(5) * (-y * y).exp();
    first * (-(y + 1.0).powi(2)).exp() + second * (-y * y).exp() + third * (-x * x).exp()
        - (-(x + 1.0).powi(2) - y * y).exp() / 3.0
}

/// A factor of `phylogeny`, with the signs of its terms as data.
#[objective]
pub fn pattern(x: [f64; 5], #[data] signs: &[f64; 7]) -> f64 {
    let [a, b, c, d, e] = x;
    let terms = [a * b, c * d, a * c * e, b * c * e, a * d * e, b * d * e, a * b * c * d];
    1.0 + terms.iter().zip(signs).map(|(term, sign)| sign * term).sum::<f64>()
}

pub const SIGNS: [[f64; 7]; 6] = [
    [1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0],
    [-1.0, -1.0, -1.0, 1.0, 1.0, -1.0, 1.0],
    [-1.0, 1.0, -1.0, 1.0, -1.0, 1.0, -1.0],
    [-1.0, 1.0, 1.0, -1.0, 1.0, -1.0, -1.0],
    [1.0, -1.0, -1.0, -1.0, 1.0, 1.0, -1.0],
    [1.0, -1.0, 1.0, 1.0, -1.0, -1.0, -1.0],
];

#[objective(domain = [0.0..=1.0; 5])]
pub fn phylogeny(x: [f64; 5], #[data] signs: &[[f64; 7]]) -> f64 {
    let mut product = 1.0;
    for row in signs {
        #[base(multilinear)]
        let factor = pattern(x, row);
        product *= factor;
    }
    product
}

#[objective]
pub fn plain_phylogeny(x: [f64; 5], #[data] signs: &[[f64; 7]]) -> f64 {
    signs.iter().map(|row| pattern(x, row)).product()
}
