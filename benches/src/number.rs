//! The operations that hand-written bounds use, so that one text runs on gopt's lanes and on inari.

use gopt::{Enclosure, Lanes};
use std::ops::{Add, Mul, Neg, Sub};

/// Intervals, or intervals with derivatives. Each method is that of [`gopt::Arithmetic`].
#[allow(missing_docs)]
pub trait Number:
    Copy
    + Neg<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
{
    fn constant(value: Enclosure) -> Self;
    fn scale(self, factor: Enclosure) -> Self;
    fn sqr(self) -> Self;
    fn recip(self) -> Self;
    fn exp(self) -> Self;
    fn sin(self) -> Self;
    fn cos(self) -> Self;

    #[inline(always)]
    fn sin_cos(self) -> (Self, Self) {
        (self.sin(), self.cos())
    }

    #[inline(always)]
    fn exact(value: f64) -> Self {
        Self::constant(Enclosure::point(value))
    }

    /// `self + term`, for a constant term.
    #[inline(always)]
    fn shift(self, term: Enclosure) -> Self {
        self + Self::constant(term)
    }
}

macro_rules! forward {
    ($($name:ident)*) => {$(
        #[inline(always)]
        fn $name(self) -> Self {
            gopt::Arithmetic::$name(self)
        }
    )*};
}

impl<A: Lanes> Number for A {
    #[inline(always)]
    fn constant(value: Enclosure) -> Self {
        <A as gopt::Arithmetic>::constant(value)
    }

    #[inline(always)]
    fn scale(self, factor: Enclosure) -> Self {
        gopt::Arithmetic::scale(self, factor)
    }

    #[inline(always)]
    fn sin_cos(self) -> (Self, Self) {
        gopt::Arithmetic::sin_cos(self)
    }

    forward!(sqr recip exp sin cos);
}

/// inari's bare interval, which is faster than its decorated one and proves less than the lanes do.
#[cfg(feature = "inari")]
#[derive(Clone, Copy)]
pub struct Inari(pub inari::Interval);

#[cfg(feature = "inari")]
mod on_inari {
    use super::{Add, Enclosure, Inari, Mul, Neg, Number, Sub};

    macro_rules! operators {
        ($($name:ident::$method:ident),*) => {$(
            impl $name for Inari {
                type Output = Self;
                #[inline(always)]
                fn $method(self, other: Self) -> Self {
                    Self(self.0.$method(other.0))
                }
            }

            impl $name<f64> for Inari {
                type Output = Self;
                #[inline(always)]
                fn $method(self, other: f64) -> Self {
                    self.$method(Self::exact(other))
                }
            }
        )*};
    }
    operators!(Add::add, Sub::sub, Mul::mul);

    impl Neg for Inari {
        type Output = Self;
        #[inline(always)]
        fn neg(self) -> Self {
            Self(-self.0)
        }
    }

    macro_rules! functions {
        ($($name:ident)*) => {$(
            #[inline(always)]
            fn $name(self) -> Self {
                Self(self.0.$name())
            }
        )*};
    }

    impl Number for Inari {
        #[inline(always)]
        fn constant(value: Enclosure) -> Self {
            let range = value.range();
            Self(inari::Interval::try_from((range.inf(), range.sup())).unwrap_or(inari::Interval::EMPTY))
        }

        #[inline(always)]
        fn scale(self, factor: Enclosure) -> Self {
            self * Self::constant(factor)
        }

        functions!(sqr recip exp sin cos);
    }
}
