//! Functions with kinks.

use gopt::objective;
use std::f64::consts::PI;

/// Levy's eighth problem with magnitudes for squares.
#[objective]
pub fn levy_abs_2(x: f64, y: f64) -> f64 {
    let offset = |t: f64| (t - 1.0) / 4.0;
    let wave = |t: f64| (PI * (1.0 + offset(t))).sin().abs();
    offset(x).abs() * (1.0 + 10.0 * wave(y)) + wave(x) + offset(y).abs()
}

/// Levy's thirteenth problem with magnitudes for squares.
#[objective]
pub fn levy_abs<const N: usize>(x: [f64; N]) -> f64 {
    let chain: f64 = x.windows(2).map(|pair| (pair[0] - 1.0).abs() * (1.0 + (3.0 * PI * pair[1]).sin().abs())).sum();
    let last = x[N - 1];
    chain + (last - 1.0).abs() * (1.0 + (2.0 * PI * last).sin().abs()) + (3.0 * PI * x[0]).sin().abs() + 1.0
}

/// Fifteen minimisers that crowd together along a kink.
#[objective]
pub fn sine_recip_abs(x: f64, y: f64) -> f64 {
    10.0 * (x - 1.0).abs() * (1.0 / y).sin().abs() + (y + 2.0) * (x - 1.0 + 2.0 * y).abs()
}

/// Powell's function with magnitudes for powers.
#[objective]
pub fn powell_abs(x: [f64; 4]) -> f64 {
    let [a, b, c, d] = x;
    (a + 10.0 * b).abs() + 5.0 * (c - d).abs() + (b - 2.0 * c).abs() + 10.0 * (a - d).abs()
}

/// A narrow needle that reaches just below a rough landscape.
#[objective]
pub fn needle(x: f64, y: f64) -> f64 {
    let landscape =
        (2.0 * x).cos().abs() + (2.0 * y).cos().abs() - 3.0 * (PI * x / 10.0).sin() - 2.0 * (PI * y / 10.0).sin();
    landscape.min(50.0 * (x - 1.0).abs() + 50.0 * (y - 1.0).abs() - 5.0)
}

/// Leclerc's well, 1e-9 wide, in a flat line.
#[objective]
pub fn blip(x: f64) -> f64 {
    f64::min(0.0, (x - 1.423561177) * (x - 1.423561178) * 1e20)
}

/// The egg holder.
#[objective]
pub fn eggholder(x: f64, y: f64) -> f64 {
    -(y + 47.0) * (y + x / 2.0 + 47.0).abs().sqrt().sin() - x * (x - (y + 47.0)).abs().sqrt().sin()
}

/// Rana's function.
#[objective]
pub fn rana<const N: usize>(x: [f64; N]) -> f64 {
    let mut total = 0.0;
    for pair in x.windows(2) {
        let (this, next) = (pair[0], pair[1]);
        let plus = (next + this + 1.0).abs().sqrt();
        let minus = (next - this + 1.0).abs().sqrt();
        total += this * plus.cos() * minus.sin() + (1.0 + next) * plus.sin() * minus.cos();
    }
    total
}
