//! Annotated functions in a crate that has renamed `gopt` and has the strictest lints. Its tests call them.
#![forbid(unsafe_code)]
#![deny(warnings, missing_docs, missing_debug_implementations, unreachable_pub, unused_qualifications, unused_results)]
#![deny(clippy::all, clippy::pedantic)]

use optimiser::objective;

/// Points in the plane with a weight each.
#[derive(Debug)]
pub struct Sites<'a, const K: usize> {
    /// The points.
    pub at: [(f64, f64); K],
    /// The weights.
    pub weights: &'a [f64],
}

const WIDE: f64 = 2.5;

#[objective]
fn private_square(x: f64) -> f64 {
    x * x
}

/// The weighted sum of the distances to the sites.
#[objective(domain = [-WIDE..=WIDE, 0.0..])]
#[must_use]
#[inline]
pub fn distances<const K: usize>(x: f64, y: f64, #[data] sites: &Sites<'_, K>) -> f64 {
    let mut total = 0.0;
    for ((u, v), weight) in sites.at.iter().zip(sites.weights) {
        if *weight > 0.0 {
            total += weight * (private_square(x - u) + private_square(y - v) + 0.1).sqrt();
        }
    }
    total
}

/// The squared length and the product of the variables.
#[must_use]
#[objective(domain = [-1.0..=1.0; N], crate = ::optimiser)]
pub fn moments<const N: usize>(x: &[f64; N]) -> [f64; 2] {
    [x.iter().map(|x| x * x).sum(), x.iter().product()]
}

/// A function that is on its way out.
#[deprecated = "to see that generated code does not warn"]
#[objective(domain = [0.0..=1.0])]
#[must_use]
pub fn old(x: f64) -> f64 {
    x.exp()
}
