//! [`Arithmetic`] for the crate's own intervals, one concrete type for each instruction set.
//!
//! The types are concrete so that the long operations are compiled once, here, and not in every user's crate.

use super::floats::Portable;
#[cfg(target_arch = "x86_64")]
use super::floats::{Avx2, Avx512};
use super::{Arithmetic, Enclosure, Flaws, Floats, Lanes, Packed, Truth, elementary};

/// Implements the operators with an exact `f64` on the right, and the pool of buffers.
macro_rules! common {
    ($type:ty) => {
        $crate::interval::buffer::pool!($type);
        $crate::interval::native::common!($type, Add::add, |a, b| a + Self::exact(b));
        $crate::interval::native::common!($type, Sub::sub, |a, b| a - Self::exact(b));
        $crate::interval::native::common!($type, Mul::mul, |a, b| a.scale(Enclosure::point(b)));
        $crate::interval::native::common!($type, Div::div, |a, b| a / Self::exact(b));
    };
    ($type:ty, $name:ident::$method:ident, |$a:ident, $b:ident| $body:expr) => {
        impl std::ops::$name<f64> for $type {
            type Output = Self;
            #[inline(always)]
            fn $method(self, $b: f64) -> Self {
                let $a = self;
                $body
            }
        }
    };
}
pub(super) use common;

/// Runs one short operation, which the instruction set may inline.
macro_rules! short {
    ($floats:ty, $body:expr) => {
        <$floats>::operation(
            #[inline(always)]
            || $body,
        )
    };
}

/// Methods that are the operation of the same name on [`Packed`].
macro_rules! short_methods {
    ($floats:ty, $inline:meta; $($method:ident($($other:ident),*)),*) => {$(
        #[$inline]
        fn $method(self, $($other: Self),*) -> Self {
            short!($floats, Self(self.0.$method($($other.0),*)))
        }
    )*};
}

/// Methods that are the function of the same name in [`elementary`].
macro_rules! long_methods {
    ($floats:ty; $($method:ident($($other:ident),*)),*) => {$(
        #[inline(never)]
        fn $method(self, $($other: Self),*) -> Self {
            <$floats as Floats>::vectorize(
                #[inline(always)]
                || Self(elementary::$method(self.0, $($other.0),*)),
            )
        }
    )*};
}

/// A method that is of one of those two kinds.
macro_rules! method {
    (short $method:ident, $floats:ty, $inline:meta) => {
        short_methods!($floats, $inline; $method());
    };
    (long $method:ident, $floats:ty, $inline:meta) => {
        long_methods!($floats; $method());
    };
}

/// Declares the macro `functions`, which implements those of the table.
macro_rules! declare_functions {
    ($($(#[$doc:meta])* $variant:ident $method:ident $length:ident $plain:ident;)*) => {
        macro_rules! functions {
            ($floats:ty, $inline:meta) => {
                $(method!($length $method, $floats, $inline);)*
            };
        }
    };
}
gopt_graph::with_functions!(declare_functions);

/// `$inline` is for the short operations. Only on AVX-512 are they a few instructions; elsewhere inlining them gains
/// little, and multiplies the time that users' kernels take to build.
macro_rules! arithmetic {
    ($type:ident, $floats:ty, $inline:meta) => {
        common!($type);
        arithmetic!($type, $floats, $inline; Add::add(other), Sub::sub(other), Mul::mul(other), Div::div(other), Neg::neg());

        impl Arithmetic for $type {
            #[inline(always)]
            fn vectorize<R>(work: impl FnOnce() -> R) -> R {
                <$floats as Floats>::vectorize(work)
            }

            #[inline(always)]
            fn vectorize_on<P, Q, S, T, R>(p: P, q: Q, s: S, t: T, work: impl FnOnce(P, Q, S, T) -> R) -> R {
                <$floats as Floats>::vectorize_on(p, q, s, t, work)
            }

            #[$inline]
            fn constant(value: Enclosure) -> Self {
                let Packed { inf, sup, flaws } = value.0;
                let flaws = flaws.moved();
                short!($floats, Self(Packed::splat(Packed { inf, sup, flaws })))
            }

            #[$inline]
            fn scale(self, factor: Enclosure) -> Self {
                let Packed { inf, sup, flaws } = factor.0;
                let x = Packed { flaws: self.0.flaws | flaws, ..self.0 };
                if inf > 0.0 && sup < f64::INFINITY {
                    short!($floats, Self(x.mul_positive(inf, sup)))
                } else if sup < 0.0 && inf > f64::NEG_INFINITY {
                    short!($floats, Self(x.mul_negative(inf, sup)))
                } else {
                    self.moved().scale_by_any(factor.moved()).moved()
                }
            }

            #[$inline]
            fn divide(self, divisor: Enclosure) -> Self {
                let Packed { inf, sup, flaws } = divisor.0;
                if inf > 0.0 && sup < f64::INFINITY {
                    short!($floats, Self(Packed { flaws: self.0.flaws | flaws, ..self.0 }.div_positive(inf, sup)))
                } else {
                    self.moved().divide_by_any(divisor.moved()).moved()
                }
            }

            functions!($floats, $inline);
            short_methods!($floats, $inline; min(other), max(other), mul_add(factor, term));
            long_methods!($floats; atan2(x), hypot(other), powc(exponent));

            #[inline(never)]
            fn powf(self, exponent: Self) -> Self {
                let power = self.powc(exponent);
                short!($floats, Self(elementary::with_varying_exponent(power.0, self.0)))
            }

            #[inline(never)]
            fn polygamma(self, order: u32) -> Self {
                Self(elementary::polygamma(self.0, order))
            }

            #[inline(never)]
            fn sin_cos(self) -> (Self, Self) {
                let (sin, cos) = <$floats as Floats>::vectorize(
                    #[inline(always)]
                    || elementary::sin_cos(self.0),
                );
                (Self(sin), Self(cos))
            }

            #[$inline]
            fn powi(self, exponent: i32) -> Self {
                match exponent {
                    2 => self.sqr(),
                    3 => short!($floats, Self(self.0.cube())),
                    4 => self.sqr().sqr(),
                    _ => self.moved().any_power(exponent).moved(),
                }
            }

            #[$inline]
            fn less(self, other: Self) -> Truth {
                short!($floats, self.0.less(other.0))
            }

            #[$inline]
            fn equal(self, other: Self) -> Truth {
                short!($floats, self.0.equal(other.0))
            }

            #[$inline]
            fn select(condition: Truth, then: Self, otherwise: Self) -> Self {
                short!($floats, Self(Packed::select(condition, then.0, otherwise.0)))
            }

            #[$inline]
            fn blend(condition: Truth, then: Self, otherwise: Self) -> Self {
                short!($floats, Self(Packed::blend(condition, then.0, otherwise.0)))
            }

            #[$inline]
            fn indicator(condition: Truth) -> Self {
                short!($floats, Self(Packed::indicator(condition)))
            }

            #[$inline]
            fn truth(self) -> Truth {
                short!($floats, self.0.truth())
            }

            #[inline(always)]
            fn moved(self) -> Self {
                Self(Packed { flaws: self.0.flaws.moved(), ..self.0 })
            }

            #[inline(always)]
            fn bare(self) -> Self {
                Self(Packed { flaws: Flaws::NONE, ..self.0 })
            }
        }

        impl $type {
            /// The long case of `powi`.
            #[inline(never)]
            fn any_power(self, exponent: i32) -> Self {
                <$floats as Floats>::vectorize(
                    #[inline(always)]
                    || Self(elementary::powi(self.0, exponent)),
                )
            }

            /// The rare case of `divide`: a divisor that is not positive or is unbounded.
            #[cold]
            #[inline(never)]
            fn divide_by_any(self, divisor: Enclosure) -> Self {
                self / Self::constant(divisor)
            }

            /// The rare case of `scale`: a factor that holds 0 or is unbounded.
            #[cold]
            #[inline(never)]
            fn scale_by_any(self, factor: Enclosure) -> Self {
                self * Self::constant(factor)
            }
        }
    };
    ($type:ident, $floats:ty, $inline:meta; $($name:ident::$method:ident($($other:ident)?)),*) => {$(
        impl std::ops::$name for $type {
            type Output = Self;
            short_methods!($floats, $inline; $method($($other)?));
        }
    )*};
}

/// Implements [`Lanes`] and `Debug` for a wrapper of [`Packed`].
macro_rules! lanes_access {
    ($type:ident, $floats:ty) => {
        impl std::fmt::Debug for $type {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                formatter.debug_list().entries((0..$crate::interval::LANES).map(|lane| self.lane(lane))).finish()
            }
        }

        impl Lanes for $type {
            type Floats = $floats;

            #[inline(always)]
            fn from_parts(inf: $floats, sup: $floats, flaws: Flaws) -> Self {
                Self(Packed { inf, sup, flaws })
            }

            #[inline(always)]
            fn inf(self) -> $floats {
                self.0.inf
            }

            #[inline(always)]
            fn sup(self) -> $floats {
                self.0.sup
            }

            #[inline(always)]
            fn flaws(self) -> Flaws {
                self.0.flaws
            }
        }
    };
}
#[cfg(feature = "inari")]
pub(super) use lanes_access;

macro_rules! lanes {
    ($type:ident, $floats:ty, $inline:meta) => {
        /// The lanes of one instruction set.
        #[derive(Clone, Copy)]
        pub struct $type(Packed<$floats>);

        arithmetic!($type, $floats, $inline);
        lanes_access!($type, $floats);
    };
}

arithmetic!(Enclosure, f64, inline(never));
lanes!(PortableLanes, Portable, inline(never));
#[cfg(target_arch = "x86_64")]
lanes!(Avx2Lanes, Avx2, inline(never));
#[cfg(target_arch = "x86_64")]
lanes!(Avx512Lanes, Avx512, inline(always));
