//! What the vector functions share. In their error bounds, `u` is `2^-53`: the greatest relative error of a rounding.

use crate::interval::Floats;

/// `u`.
pub const ROUNDOFF: f64 = 0.5 * f64::EPSILON;

/// Adding this rounds a value below `2^51` to a whole number, and leaves that number in the lowest bits of the sum.
pub const ROUNDER: f64 = 1.5 * power_of_two(52);

/// `2^exponent`, for a result that is normal.
pub const fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((1023 + exponent) as u64) << 52)
}

/// A real number within `error` of `high + low`. The error also covers the rounding of `low ± error`.
#[derive(Clone, Copy, Debug)]
pub struct Estimate<F> {
    pub high: F,
    pub low: F,
    pub error: F,
}

impl<F: Floats> Estimate<F> {
    /// A lower bound.
    #[inline(always)]
    pub fn down(self) -> F {
        self.high.add_down(self.low - self.error)
    }

    /// An upper bound.
    #[inline(always)]
    pub fn up(self) -> F {
        self.high.add_up(self.low + self.error)
    }

    /// The same number, with `low` at most half of the last place of `high`. It needs `|low| <= |high|`.
    #[inline(always)]
    pub fn normalized(self) -> Self {
        let high = self.high + self.low;
        Self { high, low: (self.high - high) + self.low, error: self.error }
    }
}

/// `size * factor`, but above 0 if `size` is. Where the product underflows, the functions that use this are off by only
/// the cube of `size`, which any error above 0 covers.
#[inline(always)]
pub fn relative_error<F: Floats>(size: F, factor: f64) -> F {
    (size * F::splat(factor)).greater(size.lesser(F::splat(f64::from_bits(1))))
}

/// The polynomial with these coefficients, lowest first and at least three, at `x` with the square `square`.
///
/// The terms after the first go in two chains, which halves the wait. Where they are below a tenth of the first, the
/// relative error is below `1.4 u`.
#[inline(always)]
pub fn polynomial<F: Floats, const N: usize>(x: F, square: F, coefficients: [f64; N]) -> F {
    let mut chains = [F::splat(coefficients[N - 2]), F::splat(coefficients[N - 1])];
    for index in (1..N - 2).rev() {
        chains = [chains[1].mul_add(square, F::splat(coefficients[index])), chains[0]];
    }
    chains[1].mul_add(x, chains[0]).mul_add(x, F::splat(coefficients[0]))
}

/// `1 / first!` and the terms of the exponential series after it, `stride` apart, each times `sign` once more.
pub const fn inverse_factorials<const N: usize>(first: u64, stride: u64, sign: f64) -> [f64; N] {
    let (mut terms, mut index, mut signed) = ([0.0; N], 0, 1.0);
    let (mut factorial, mut last) = (1, 1);
    while index < N {
        while last < first + stride * index as u64 {
            last += 1;
            factorial *= last;
        }
        signed *= sign;
        terms[index] = signed / factorial as f64;
        index += 1;
    }
    terms
}
