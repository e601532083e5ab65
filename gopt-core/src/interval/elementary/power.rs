//! Whole and real powers.

use super::{one_lane, patch};
use crate::interval::{Floats, Mask, Packed};

#[inline(always)]
pub fn powi<F: Floats>(x: Packed<F>, exponent: i32) -> Packed<F> {
    match exponent {
        2 => x.sqr(),
        _ => powf(x, Packed::exact(exponent.into())),
    }
}

#[inline(always)]
pub fn powf<F: Floats>(x: Packed<F>, y: Packed<F>) -> Packed<F> {
    patch(Packed { flaws: x.flaws | y.flaws, ..x }, Mask::ALL, [x, y], |[x, y]| one_lane::powf(x, y))
}
