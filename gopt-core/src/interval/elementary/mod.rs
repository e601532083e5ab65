//! Elementary functions on intervals. Each gives the whole line, which is true and proves nothing.

use super::{Floats, Mask, Packed, Regularity};

fn unknown<F: Floats>(x: Packed<F>) -> Packed<F> {
    Packed { inf: F::splat(f64::NEG_INFINITY), sup: F::splat(f64::INFINITY), ..x }
        .limited(Regularity::Unknown, Mask::ALL)
}

macro_rules! unknown {
    ($($name:ident($($other:ident: $type:ty)?)),*) => {$(
        pub(super) fn $name<F: Floats>(x: Packed<F>, $($other: $type)?) -> Packed<F> {
            unknown(x)
        }
    )*};
}
unknown!(cbrt(), exp(), exp2(), exp_m1(), ln(), log2(), log10(), ln_1p(), sin(), cos(), tan(), asin(), acos(), atan());
unknown!(sinh(), cosh(), tanh(), asinh(), acosh(), atanh());
unknown!(atan2(_x: Packed<F>), powf(_y: Packed<F>), hypot(_y: Packed<F>), powi(_n: i32));

pub(super) fn sin_cos<F: Floats>(x: Packed<F>) -> (Packed<F>, Packed<F>) {
    (sin(x), cos(x))
}
