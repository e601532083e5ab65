//! Vectors of `f64` with directed rounding, one type for each instruction set.
//!
//! The rounding mode is never changed. AVX-512 rounds by a field of the instruction. The other paths round to
//! nearest, compute the exact sign of the error, and step to the neighbour where it calls for that. So all paths
//! give the same bounds.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod portable;

#[cfg(target_arch = "x86_64")]
pub use self::{avx2::Avx2, avx512::Avx512};
pub use portable::Portable;

use super::{LANES, Mask};
use std::fmt::Debug;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// One `f64` for each lane. The operators round to nearest. A lone `f64` stands for the same value in every lane.
pub trait Floats:
    Copy
    + Debug
    + Send
    + Sync
    + 'static
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    /// How many lanes can differ: 1 for a lone `f64`.
    const DISTINCT: usize = LANES;

    /// Calls `work` from a function of its own that is compiled for this instruction set. Only code that is inlined
    /// into `work` gains, so mark the closure and its helpers `#[inline(always)]`.
    ///
    /// That function is a method of the closure, because rustc then compiles it with the closure's module. Copies of
    /// a free function would all share one unit, which is built on one core and again after every change.
    ///
    /// On Linux each instruction set also has a section of the program to itself. The code that a processor runs then
    /// lies on fewer pages, and loading those is much of a short search.
    fn vectorize<R>(work: impl FnOnce() -> R) -> R;

    /// As [`Self::vectorize`], for a kernel that may take only nanoseconds. A closure gets what it captures through
    /// memory. On AVX-512 it gets these arguments in registers; elsewhere each operation is a call anyway.
    #[inline(always)]
    fn vectorize_on<P, Q, S, T, R>(p: P, q: Q, s: S, t: T, work: impl FnOnce(P, Q, S, T) -> R) -> R {
        Self::vectorize(
            #[inline(always)]
            move || work(p, q, s, t),
        )
    }

    /// As [`Self::vectorize`], for one interval operation: inlined into its caller where it is a few instructions.
    #[inline(always)]
    fn operation<R>(work: impl FnOnce() -> R) -> R {
        Self::vectorize(work)
    }

    /// `value` in every lane.
    fn splat(value: f64) -> Self;
    /// From one value for each lane.
    fn from_array(values: [f64; LANES]) -> Self;
    /// The value of each lane.
    fn to_array(self) -> [f64; LANES];

    /// `self * factor + term`, rounded once.
    fn mul_add(self, factor: Self, term: Self) -> Self;
    /// The square root, rounded to nearest.
    fn sqrt(self) -> Self;
    /// The magnitude.
    fn abs(self) -> Self;
    /// The next integer below.
    fn floor(self) -> Self;
    /// The lesser value, or `other` if either is NaN.
    fn lesser(self, other: Self) -> Self;
    /// The greater value, or `other` if either is NaN.
    fn greater(self, other: Self) -> Self;

    /// The sum of the bits, as whole numbers that wrap.
    fn add_bits(self, other: Self) -> Self;
    /// The difference of the bits, as whole numbers that wrap.
    fn sub_bits(self, other: Self) -> Self;
    /// The bits moved up by fewer than 64 places.
    fn shift_left(self, places: u32) -> Self;
    /// The bits moved down by fewer than 64 places.
    fn shift_right(self, places: u32) -> Self;
    /// The entry that the lowest four bits name.
    fn look_up(self, table: &[f64; 16]) -> Self;

    /// The lanes where `self < other`.
    fn below(self, other: Self) -> Mask;
    /// The lanes where `self <= other`.
    fn at_most(self, other: Self) -> Mask;
    /// The lanes where `self == other`.
    fn equals(self, other: Self) -> Mask;
    /// `then` in `lanes`, and `otherwise` elsewhere.
    fn select(lanes: Mask, then: Self, otherwise: Self) -> Self;

    /// `then` where `self < other`, and `otherwise` elsewhere.
    #[inline(always)]
    fn if_below(self, other: Self, then: Self, otherwise: Self) -> Self {
        Self::select(self.below(other), then, otherwise)
    }

    /// The difference, rounded up.
    #[inline(always)]
    fn sub_up(self, other: Self) -> Self {
        self.add_up(-other)
    }

    /// The difference, rounded down.
    #[inline(always)]
    fn sub_down(self, other: Self) -> Self {
        self.add_down(-other)
    }

    /// Zero in place of NaN.
    #[inline(always)]
    fn nan_to_zero(self) -> Self {
        Self::select(self.equals(self), self, Self::splat(0.0))
    }

    /// The lanes that are neither infinite nor NaN.
    #[inline(always)]
    fn finite(self) -> Mask {
        self.abs().below(Self::splat(f64::INFINITY))
    }

    /// The next `f64` above `self` where `excess` is negative or `-0.0`, and `self` elsewhere (NaN included).
    ///
    /// `excess` is the rounded result less the exact one. If that underflows, its sign survives in the zero, and
    /// an exact result gives `+0.0`. It is NaN only for an infinite operand, where the result is exact.
    #[inline(always)]
    fn step_up(self, excess: Self) -> Self {
        let (values, excess) = (self.to_array(), excess.to_array());
        Self::from_array(std::array::from_fn(|lane| portable::step_up(values[lane], excess[lane])))
    }

    /// The sum, rounded up. The error is exact by Dekker's Fast2Sum, which cannot overflow on its own.
    #[inline(always)]
    fn add_up(self, other: Self) -> Self {
        let sum = self + other;
        let large = self.abs().if_below(other.abs(), other, self);
        let small = self.abs().if_below(other.abs(), self, other);
        sum.step_up((sum - large) - small)
    }

    /// The product, rounded up.
    #[inline(always)]
    fn mul_up(self, other: Self) -> Self {
        let product = self * other;
        product.step_up((-self).mul_add(other, product))
    }

    /// The quotient by a `divisor` that is positive or `+0.0`, rounded up.
    #[inline(always)]
    fn div_up(self, divisor: Self) -> Self {
        let quotient = self / divisor;
        quotient.step_up(quotient.mul_add(divisor, -self))
    }

    /// The square root of a value that is not negative, rounded up.
    #[inline(always)]
    fn sqrt_up(self) -> Self {
        let root = self.sqrt();
        root.step_up(root.mul_add(root, -self))
    }

    /// The sum, rounded down.
    #[inline(always)]
    fn add_down(self, other: Self) -> Self {
        -(-self).add_up(-other)
    }

    /// The product, rounded down.
    #[inline(always)]
    fn mul_down(self, other: Self) -> Self {
        -(-self).mul_up(other)
    }

    /// The quotient by a `divisor` that is positive or `+0.0`, rounded down.
    #[inline(always)]
    fn div_down(self, divisor: Self) -> Self {
        -(-self).div_up(divisor)
    }

    /// The square root of a value that is not negative, rounded down.
    #[inline(always)]
    fn sqrt_down(self) -> Self {
        let root = self.sqrt();
        -(-root).step_up((-root).mul_add(root, self.abs()))
    }

    /// `self * 2^floor(exponent)`, rounded up, for an `exponent` up to 2000 in size. Scaling `self` by half of the
    /// exponent must be exact.
    #[inline(always)]
    fn scale_up(self, exponent: Self) -> Self {
        // The sum with this holds a whole number, plus the bias of an exponent, in its lowest bits.
        let biased = Self::splat((1_u64 << 52) as f64 + 1023.0);
        let half = (exponent * Self::splat(0.5)).floor();
        (self * (half + biased).shift_left(52)).mul_up((exponent.floor() - half + biased).shift_left(52))
    }

    /// As [`Self::scale_up`], rounded down.
    #[inline(always)]
    fn scale_down(self, exponent: Self) -> Self {
        -(-self).scale_up(exponent)
    }
}

/// Implements the five operators of a vector type from an expression for each.
macro_rules! operators {
    ($vector:ty, |$a:ident, $b:ident| $($name:ident::$method:ident => $body:expr,)* - => $neg:expr) => {
        $(impl std::ops::$name for $vector {
            type Output = Self;
            #[inline(always)]
            fn $method(self, $b: Self) -> Self {
                let $a = self;
                $body
            }
        })*
        impl std::ops::Neg for $vector {
            type Output = Self;
            #[inline(always)]
            fn neg(self) -> Self {
                let $a = self;
                $neg
            }
        }
    };
}
use operators;
