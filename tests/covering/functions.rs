//! The objectives that the tests share, since each one costs build time.

use gopt::covering::Answer;
use gopt::{Interval, Status, objective};

pub const CAMEL_MINIMUM: f64 = -1.031_628_453_489_877_4;

#[objective(domain = [-3.0..=3.0, -2.0..=2.0])]
pub fn camel(x: f64, y: f64) -> f64 {
    (4.0 - 2.1 * x * x + x.powi(4) / 3.0) * x * x + x * y + (4.0 * y * y - 4.0) * y * y
}

/// Wingo's Cauchy likelihood, without its constant.
#[objective]
pub fn cauchy(x: f64, #[data] y: &[f64]) -> f64 {
    -y.iter().map(|y| (1.0 + (y - x).powi(2)).ln()).sum::<f64>()
}

/// Any quadratic without a constant.
#[objective]
pub fn quadratic(x: f64, y: f64, #[data] c: [f64; 5]) -> f64 {
    c[0] * x * x + c[1] * x * y + c[2] * y * y + c[3] * x + c[4] * y
}

/// A kink along `x = 0.3`, a spline's centre at the origin, a jump at `y = 0.5`, and no value left of `x = -1`.
#[objective]
pub fn rough(x: f64, y: f64, #[data] c: [f64; 4]) -> f64 {
    let jump = if y < 0.5 { 0.0 } else { 1.0 };
    c[0] * (x - 0.3).abs() + c[1] * (x * x + y * y).powf(1.5) + c[2] * jump + c[3] * (x + 1.0).sqrt()
}

/// The answer is optimal, and holds `optimum` up to the rounding of that reference.
#[track_caller]
pub fn assert_solved<const N: usize, Grounds: std::fmt::Debug>(answer: &Answer<N, Grounds>, optimum: f64, gap: f64) {
    assert_eq!(answer.status(), Status::Optimal, "{answer:?}");
    assert_holds(answer.value(), optimum);
    assert!(answer.value().wid() <= gap * optimum.abs().max(1.0), "{answer:?}");
}

#[track_caller]
pub fn assert_holds(bounds: Interval, value: f64) {
    let rounding = 1e-15 * value.abs();
    assert!(bounds.inf() <= value + rounding && value - rounding <= bounds.sup(), "{bounds:?} misses {value}");
}
