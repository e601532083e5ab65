//! The natural logarithm on all lanes at once, by Tang's table method.

use super::estimate::{Estimate, ROUNDER, ROUNDOFF, polynomial, power_of_two};
use super::tables::{LN_2, LOGARITHMS, LOGARITHMS_REST, RECIPROCALS};
use super::{one_lane, patch};
use crate::interval::{Floats, Mask, Packed, Regularity};

/// `(ln(1 + r) - r) / r^2`.
const SERIES: [f64; 10] =
    [-1.0 / 2.0, 1.0 / 3.0, -1.0 / 4.0, 1.0 / 5.0, -1.0 / 6.0, 1.0 / 7.0, -1.0 / 8.0, 1.0 / 9.0, -0.1, 1.0 / 11.0];

/// `ln(x)` for a positive normal `x`. Any other `x` gives finite nonsense.
///
/// Rounding `x` to five bits gives `2^e (1 + j/16)`. With `r = x 2^-e RECIPROCALS[j] - 1`, the logarithm is
/// `e ln(2) + LOGARITHMS[j] + ln(1 + r)`. Both `r` and the leading part `w` of the first two terms are exact, and so is
/// the error of `w + r`, since `w` is a multiple of the last place of `r`. The errors, in units of `u r^2`:
///
/// | source | at most |
/// | --- | --- |
/// | the series after `r^11`, as `|r| <= 0.0342` | 1.8 |
/// | rounding `r^2`, and evaluating the series | 1.3 |
/// | rounding `low`, and `low ± error` | 1.1 |
///
/// The rests of the constants and their roundings add less than `2^-92 (|e| + 1)`, which is below `2^-80 |w|`, and
/// nothing where `w` is 0. So `ln(1)` is exact.
#[inline(always)]
pub fn estimate<F: Floats>(x: F) -> Estimate<F> {
    let rounded = x.add_bits(F::splat(f64::from_bits(1 << 47)));
    let (index, biased) = (rounded.shift_right(48), rounded.shift_right(52));
    let e = biased.add_bits(F::splat(ROUNDER)) - F::splat(ROUNDER + 1023.0);
    let mantissa = x.sub_bits(biased.shift_left(52)).add_bits(F::splat(1.0));
    let r = mantissa.mul_add(index.look_up(&RECIPROCALS), F::splat(-1.0));
    let w = e.mul_add(F::splat(LN_2[0]), index.look_up(&LOGARITHMS));
    let (high, square) = (w + r, r * r);
    let rest = ((w - high) + r) + e.mul_add(F::splat(LN_2[1]), index.look_up(&LOGARITHMS_REST));
    let low = polynomial(r, square, SERIES).mul_add(square, rest);
    let error = square.mul_add(F::splat(5.0 * ROUNDOFF), w.abs() * F::splat(power_of_two(-80)));
    Estimate { high, low, error }
}

/// The lanes with a bound that is positive but not normal.
#[inline(always)]
pub fn subnormal<F: Floats>(x: Packed<F>) -> Mask {
    let zero = F::splat(0.0);
    let least = zero.if_below(x.inf, x.inf, x.sup);
    zero.below(least) & least.below(F::splat(f64::MIN_POSITIVE))
}

#[inline(always)]
pub fn ln<F: Floats>(x: Packed<F>) -> Packed<F> {
    let (zero, infinity) = (F::splat(0.0), F::splat(f64::INFINITY));
    let first = estimate(x.inf);
    let last = if x.inf.equals(x.sup).all() { first } else { estimate(x.sup) };
    let usual = Packed { inf: first.down(), sup: last.up(), flaws: x.flaws };
    if (F::splat(f64::MIN_POSITIVE).at_most(x.inf) & x.sup.below(infinity)).all() {
        return usual;
    }
    let (partly, nowhere) = (x.inf.at_most(zero), x.sup.at_most(zero));
    let inf = F::select(partly, -infinity, usual.inf);
    let sup = F::select(nowhere | x.sup.equals(infinity), infinity, usual.sup);
    let result = Packed { inf, sup, ..x }.limited(Regularity::Unknown, partly).limited(Regularity::Undefined, nowhere);
    patch(result, subnormal(x), [x], |[x]| one_lane::ln(x))
}
