//! The angle of a slope and the length of a vector, on all lanes at once.

use super::estimate::{Estimate, ROUNDER, ROUNDOFF, polynomial, power_of_two, relative_error};
use super::tables::{ARCTANGENTS, ARCTANGENTS_REST, QUARTER_TURN};
use super::{one_lane, patch};
use crate::interval::{Floats, Mask, Packed};

/// `(atan(r) - r) / r^3`, in `r^2`.
const SERIES: [f64; 5] = [-1.0 / 3.0, 1.0 / 5.0, -1.0 / 7.0, 1.0 / 9.0, -1.0 / 11.0];

/// `atan(x)`, for any `x`.
///
/// The function is odd, and `atan(|x|)` is `pi/2 - atan(1/|x|)`, which leaves a `t` from 0 to 1. With `c` the nearest of
/// `0, 1/16, ..., 15/16`, `atan(t) = atan(c) + atan(r)` for `r = (t - c) / (1 + t c)`, and `|r| < 0.0323`. The leading
/// part `w` of the constants is exact, and so is the error of `w ± r`, as in the logarithm. The errors:
///
/// | source | at most |
/// | --- | --- |
/// | rounding `1/|x|`, if that is `t` | `1.01u t` |
/// | two roundings in `r`; `t - c` is exact | `2.01u |r|` |
/// | the series after `r^11`, and the roundings of its rest, which is below `0.0004 |r|` | `0.01u |r|` |
/// | the rests of the constants and their roundings | `2^-80 w` |
#[inline(always)]
pub fn arctangent<F: Floats>(x: F) -> Estimate<F> {
    let (zero, one, size) = (F::splat(0.0), F::splat(1.0), x.abs());
    let t = size.lesser(one / size);
    let index = t.lesser(F::splat(15.0 / 16.0)).mul_add(F::splat(16.0), F::splat(ROUNDER));
    let c = (index - F::splat(ROUNDER)) * F::splat(1.0 / 16.0);
    let (inverted, turn) = (one.if_below(size, one, zero), one.if_below(size, -one, one));
    let r = turn * (t - c) / t.mul_add(c, one);
    let w = turn.mul_add(index.look_up(&ARCTANGENTS), inverted * F::splat(QUARTER_TURN[0]));
    let w_rest = turn.mul_add(index.look_up(&ARCTANGENTS_REST), inverted * F::splat(QUARTER_TURN[1]));
    let (high, square) = (w + r, r * r);
    let low = polynomial(square, square * square, SERIES).mul_add(square * r, ((w - high) + r) + w_rest);
    let error = relative_error(r.abs().mul_add(F::splat(2.0), inverted * t), 1.05 * ROUNDOFF);
    let sign = x.if_below(zero, -one, one);
    Estimate { high: sign * high, low: sign * low, error: w.mul_add(F::splat(power_of_two(-80)), error) }
}

#[inline(always)]
pub fn atan<F: Floats>(x: Packed<F>) -> Packed<F> {
    Packed { inf: arctangent(x.inf).down(), sup: arctangent(x.sup).up(), flaws: x.flaws }
}

/// The lanes where the square of the greater magnitude comes near to overflow or underflow.
#[inline(always)]
fn out_of_scale<F: Floats>(a: F, b: F) -> Mask {
    let size = a.greater(b);
    let usual = F::splat(power_of_two(-480)).below(size) & size.below(F::splat(power_of_two(480)));
    size.finite() & !(usual | size.equals(F::splat(0.0)))
}

/// Each operand occurs once, so the formula gives the range. The root marks the kink at the origin.
#[inline(always)]
pub fn hypot<F: Floats>(x: Packed<F>, y: Packed<F>) -> Packed<F> {
    let length = x.sqr().add(y.sqr()).sqrt();
    let usual = Packed { inf: length.inf.greater(x.mig()).greater(y.mig()), ..length };
    let rare = out_of_scale(x.mig(), y.mig()) | out_of_scale(x.mag(), y.mag());
    let start = Packed::choose(rare, Packed { flaws: x.flaws | y.flaws, ..x }, usual);
    patch(start, rare, [x, y], |[x, y]| one_lane::hypot(x, y))
}
