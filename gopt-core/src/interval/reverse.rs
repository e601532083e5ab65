//! Reverse operations: what an operand can be, given the result.
//!
//! Each function returns a part of `x` that keeps every member for which the operation is defined and can give a
//! result in `result`. It needs no regularity. An empty `result` gives an empty answer.

use super::{Floats, Lanes, Mask, Sets};

/// The reverse operations as generated code calls them: out of line, since a kernel has many and each is long.
pub mod compiled {
    use crate::interval::{Lanes, precompiled};

    macro_rules! out_of_line {
        ($($name:ident($($argument:ident: $type:ty),*);)*) => {
            mod vectorized {
                $(pub fn $name<A: super::Lanes>($($argument: $type),*) -> A {
                    A::vectorize(
                        #[inline(always)]
                        || super::super::$name($($argument),*),
                    )
                })*
            }

            precompiled!($(
                #[doc = concat!("[`super::", stringify!($name), "`].")]
                $name<A: Lanes>($($argument: $type),*) -> A = vectorized::$name;
            )*);
        };
    }

    out_of_line! {
        abs(result: A, x: A);
        sqr(result: A, x: A);
        sqrt(result: A, x: A);
        floor(result: A, x: A);
        ceil(result: A, x: A);
        mul(result: A, other: A, x: A);
        min(result: A, other: A, x: A);
        max(result: A, other: A, x: A);
        hypot(result: A, other: A, x: A);
        powi(result: A, exponent: i32, x: A);
        powf(result: A, exponent: A, x: A);
    }

    pub use super::opaque;
}

/// The members of `x` whose magnitude is in `size`.
#[inline(always)]
pub fn abs<A: Lanes>(result: A, x: A) -> A {
    let size = result.intersect(non_negative());
    x.intersect(size).hull(x.intersect(-size))
}

#[inline(always)]
fn non_negative<A: Lanes>() -> A {
    A::starting_at(A::Floats::splat(0.0))
}

/// For `x * other`. Where both `other` and `result` hold 0, `x` can be anything. Where only `other` does, each
/// of its signs gives a half-line, and `x` may miss one of them.
#[inline(always)]
pub fn mul<A: Lanes>(result: A, other: A, x: A) -> A {
    let free = result.has_zero() & other.has_zero();
    if (other.has_zero() & !free).any() {
        return mul_by_signs(result, other, x, free);
    }
    x.intersect(A::choose(free, A::entire(), result / other)).emptied(result.empty())
}

#[inline(always)]
fn mul_by_signs<A: Lanes>(result: A, other: A, x: A, free: Mask) -> A {
    A::vectorize(
        #[inline(always)]
        move || {
            let above = x.intersect(result / other.intersect(non_negative()));
            let below = x.intersect(result / other.intersect(-non_negative::<A>()));
            A::choose(free, x, above.hull(below)).emptied(result.empty())
        },
    )
}

/// For `x * x`.
#[inline(always)]
pub fn sqr<A: Lanes>(result: A, x: A) -> A {
    abs(result.sqrt(), x)
}

/// For `x.sqrt()`.
#[inline(always)]
pub fn sqrt<A: Lanes>(result: A, x: A) -> A {
    x.intersect(result.intersect(non_negative()).sqr())
}

/// The roots of the members of `x` that are not negative.
#[inline(always)]
fn root<A: Lanes>(x: A, degree: u32) -> A {
    let mut x = x.intersect(non_negative());
    for _ in 0..degree.trailing_zeros() {
        x = x.sqrt();
    }
    match degree >> degree.trailing_zeros() {
        1 => x,
        odd => x.powf(A::exact(1.0) / f64::from(odd)),
    }
}

/// For `x.powi(exponent)`.
pub fn powi<A: Lanes>(result: A, exponent: i32, x: A) -> A {
    A::vectorize(
        #[inline(always)]
        || {
            let power = if exponent < 0 { result.recip() } else { result };
            match exponent.unsigned_abs() {
                0 => x.emptied(result.empty()),
                even if even % 2 == 0 => abs(root(power, even), x),
                odd => x.intersect(root(power, odd)).hull(x.intersect(-root(-power, odd))),
            }
        },
    )
}

/// For `x.powf(exponent)`. A power has the magnitude `|x|^exponent`, so `|x|` is a root of it unless the exponent
/// is 0; and `x` is negative only for a whole exponent.
pub fn powf<A: Lanes>(result: A, exponent: A, x: A) -> A {
    A::vectorize(
        #[inline(always)]
        || {
            let may_be_whole = exponent.inf().at_most(exponent.sup().floor());
            let x = A::choose(may_be_whole, x, x.intersect(non_negative()));
            let narrowed = abs(result.abs().powf(exponent.recip()), x);
            A::choose(exponent.has_zero(), x, narrowed).emptied(result.empty())
        },
    )
}

/// For `x.min(other)`: `x` is at least the result, and equals it where `other` is too large to.
#[inline(always)]
pub fn min<A: Lanes>(result: A, other: A, x: A) -> A {
    let decides = result.sup().below(other.inf());
    x.intersect(A::choose(decides, result, A::starting_at(result.inf()))).emptied(result.empty())
}

/// For `x.max(other)`.
#[inline(always)]
pub fn max<A: Lanes>(result: A, other: A, x: A) -> A {
    -min(-result, -other, -x)
}

/// For `x.hypot(other)`.
#[inline(always)]
pub fn hypot<A: Lanes>(result: A, other: A, x: A) -> A {
    sqr(result.sqr() - other.sqr(), x)
}

/// For `x.floor()`.
#[inline(always)]
pub fn floor<A: Lanes>(result: A, x: A) -> A {
    x.intersect(result.hull(result + 1.0))
}

/// For `x.ceil()`.
#[inline(always)]
pub fn ceil<A: Lanes>(result: A, x: A) -> A {
    -floor(-result, -x)
}

/// For an operation that is not worth reversing: `x` is only emptied with the result.
#[inline(always)]
pub fn opaque<A: Lanes>(result: A, x: A) -> A {
    x.emptied(result.empty())
}
