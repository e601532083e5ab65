//! The exponential function on all lanes at once, by Tang's table method.

use super::estimate::{Estimate, ROUNDER, ROUNDOFF, inverse_factorials, polynomial};
use super::tables::{EXP_STEP, POWERS_OF_TWO, POWERS_OF_TWO_REST};
use crate::interval::{Floats, Packed};

/// The number `mantissa * 2^floor(exponent)`.
#[derive(Clone, Copy)]
pub struct Scaled<F> {
    pub mantissa: Estimate<F>,
    pub exponent: F,
}

impl<F: Floats> Scaled<F> {
    #[inline(always)]
    pub fn down(self) -> F {
        self.mantissa.down().scale_down(self.exponent)
    }

    #[inline(always)]
    pub fn up(self) -> F {
        self.mantissa.up().scale_up(self.exponent)
    }
}

/// `e^(x + tail)`, where `|tail| <= 4u |x|` and `|tail| <= 2^-40`. Beyond the clamp the bounds no longer change:
/// they are 0 and the least positive `f64`, or the greatest one and infinity.
///
/// With `x + tail = k ln(2)/16 + r` and `T = 2^((k mod 16)/16)`, the mantissa is `T + T (e^r - 1)`, and
/// `|r| < 0.0217`. Its errors, in units of `u |r| T`:
///
/// | source | at most |
/// | --- | --- |
/// | rounding `r`; the first step is exact, as a multiple of `2^-58` below `2^-5` | 1.03 |
/// | the series after `r^7` | 0.52 |
/// | evaluating the series | 1.06 |
/// | the rest of `T` times `e^r - 1`, which is left out | 1.02 |
/// | rounding `low`, and `low ± error` | 2.04 |
///
/// As `T < 2`, that is below `12u |r|`. Where `k` is not 0, the constants add less than `2^-90`. So `16u` times the
/// lesser of `|x|` and 1/32 covers both, and is 0 at 0. Where it underflows, the bounds are 1 and its neighbour.
#[inline(always)]
pub fn estimate<F: Floats>(x: F, tail: Option<F>) -> Scaled<F> {
    let x = x.greater(F::splat(-746.0)).lesser(F::splat(710.0));
    let index = x.mul_add(F::splat(1.0 / EXP_STEP[0]), F::splat(ROUNDER));
    let k = index - F::splat(ROUNDER);
    let rough = k.mul_add(F::splat(-EXP_STEP[0]), x);
    let r = match tail {
        None => k.mul_add(F::splat(-EXP_STEP[1]), rough),
        Some(tail) => rough + k.mul_add(F::splat(-EXP_STEP[1]), tail),
    };
    let square = r * r;
    let series = polynomial(r, square, const { inverse_factorials::<6>(2, 1, 1.0) }).mul_add(square, r);
    let high = index.look_up(&POWERS_OF_TWO);
    let low = high.mul_add(series, index.look_up(&POWERS_OF_TWO_REST));
    let error = x.abs().lesser(F::splat(1.0 / 32.0)) * F::splat(16.0 * ROUNDOFF);
    Scaled { mantissa: Estimate { high, low, error }, exponent: k * F::splat(1.0 / 16.0) }
}

#[inline(always)]
pub fn exp<F: Floats>(x: Packed<F>) -> Packed<F> {
    let first = estimate(x.inf, None);
    let last = if x.inf.equals(x.sup).all() { first } else { estimate(x.sup, None) };
    Packed { inf: first.down(), sup: last.up(), flaws: x.flaws }
}
