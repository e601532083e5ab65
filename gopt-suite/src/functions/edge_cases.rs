//! Small problems of the kinds that have broken other optimisers.

use gopt::objective;

/// A linear objective.
#[objective]
pub fn linear_corner(x: f64, y: f64) -> f64 {
    2.0 * x + y
}

/// The constraint of [`linear_corner()`].
#[objective]
pub fn half_plane(x: f64, y: f64) -> f64 {
    x + y - 5.0
}

/// The slope is infinite at the minimiser.
#[objective]
pub fn infinite_slope(x: f64, y: f64) -> f64 {
    x.powf(0.25) + (y - 1.0).powi(2)
}

/// The first variable, to be minimised in the [`cusp()`].
#[objective]
pub fn abscissa(x: f64, _y: f64) -> f64 {
    x
}

/// A constraint whose gradient vanishes at the minimiser.
#[objective]
pub fn cusp(x: f64, y: f64) -> f64 {
    y.powi(2) - x.powi(3)
}

/// Over the reals this is `x`; in `f64` it is `x + 2`.
#[objective]
pub fn decimal_literals(x: f64) -> f64 {
    x + (3.0 * 0.1 - 0.3) * 2.0_f64.powi(55)
}

/// The minimiser is at a jump.
#[objective]
pub fn jump_attained(x: f64) -> f64 {
    if x >= 1.0 { x - 2.0 } else { x * x }
}

/// The infimum is at a jump, and no point attains it.
#[objective]
pub fn jump_not_attained(x: f64) -> f64 {
    if x > 1.0 { x - 2.0 } else { x * x }
}

/// Concave on both sides of the minimiser.
#[objective]
pub fn concave_kink(x: f64) -> f64 {
    x.abs() - x * x / 4.0
}

/// Poles lie between the minimisers.
#[objective]
pub fn tangent_poles(x: f64) -> f64 {
    (x.tan() - 1.0).powi(2)
}

/// Undefined below 1, although the root is multiplied by 0.
#[objective]
pub fn zero_times_undefined(x: f64) -> f64 {
    x * x + 0.0 * (x - 1.0).sqrt()
}

/// The minimisers are the ends of the function's own domain.
#[objective]
pub fn domain_edge(x: f64) -> f64 {
    ((x - 1.0) * (3.0 - x)).sqrt().atan()
}

/// The minimum is below the least positive `f64`.
#[objective]
pub fn underflow(x: f64) -> f64 {
    (-x).exp()
}

/// The power overflows on most of the box.
#[objective]
pub fn overflow_power(x: f64) -> f64 {
    x * x + x.powi(60).sin().powi(2)
}

/// A whole exponent keeps negative bases.
#[objective]
pub fn whole_float_power(x: f64) -> f64 {
    x.powf(3.0) - 3.0 * x
}

/// To be minimised on the [`hidden_equality()`].
#[objective]
pub fn squared_length(x: f64, y: f64) -> f64 {
    x * x + y * y
}

/// Two inequalities that no pair of `f64` values meets.
#[objective]
pub fn hidden_equality(x: f64, y: f64) -> [f64; 2] {
    [3.0 * x + 3.0 * y - 1.0, 1.0 - 3.0 * x - 3.0 * y]
}

/// To be minimised in the [`disjoint_discs()`].
#[objective]
pub fn coordinate_sum(x: f64, y: f64) -> f64 {
    x + y
}

/// Two constraints that no point meets.
#[objective]
pub fn disjoint_discs(x: f64, y: f64) -> [f64; 2] {
    [(x - 2.0).powi(2) + y * y - 1.0, (x + 2.0).powi(2) + y * y - 1.0]
}

/// Lower bounds tie with the best value.
#[objective]
pub fn centre_tie(x: f64, y: f64) -> f64 {
    2.0 + x.abs() + (x * y).abs() + y * y
}

/// Every point is a minimiser.
#[objective]
pub fn constant(_x: f64, _y: f64) -> f64 {
    7.0
}

/// Both minimisers lie where bisection cuts.
#[objective]
pub fn on_bisection_planes(x: f64, y: f64) -> f64 {
    x.powi(4) - 2.0 * x * x + y * y - y
}

/// A parabola, for an unbounded box.
#[objective]
pub fn whole_line(x: f64) -> f64 {
    x * x - 6.0 * x
}

/// The spacing of `f64` at the minimum is about 2e-4.
#[objective]
pub fn large_offset(x: f64) -> f64 {
    (3.0 * x - 1.0).powi(2) + 2.0_f64.powi(40) + 1.0 / 3.0
}

/// Two irrational minimisers.
#[objective]
pub fn irrational_pair(x: f64) -> f64 {
    (x * x - 5.0 / 7.0).powi(2)
}

/// An irrational minimum.
#[objective]
pub fn printed_bounds(x: f64) -> f64 {
    x + 2.0 / x
}

/// Concave everywhere.
#[objective]
pub fn concave_corner(x: f64, y: f64, z: f64) -> f64 {
    -x.powi(2) - y.powi(2) - z.powi(2) + x * z
}
