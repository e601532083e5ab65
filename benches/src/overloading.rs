//! Differentiation by operator overloading, in forward mode: what one gets without a compiler.

use crate::Number;
use gopt::Enclosure;
use std::ops::{Add, Mul, Neg, Sub};

/// Loops over `0..$end`. Unlike a closure, the body is always inlined, and so compiled for the instruction set.
macro_rules! each {
    ($i:ident < $end:expr => $body:expr) => {
        for $i in 0..$end {
            $body;
        }
    };
}

/// A value with its gradient and, if `SECOND`, the lower triangle of its Hessian.
#[derive(Clone, Copy)]
pub struct Jet<T, const N: usize, const SECOND: bool> {
    pub value: T,
    pub gradient: [T; N],
    pub hessian: [[T; N]; N],
}

/// A range with, for each component, the centre value and the slope.
#[derive(Clone, Copy)]
pub struct Slopes<T, const N: usize> {
    pub value: T,
    pub centres: [T; N],
    pub slopes: [T; N],
}

impl<T: Number, const N: usize, const SECOND: bool> Jet<T, N, SECOND> {
    #[inline(always)]
    fn of(value: T) -> Self {
        Self { value, gradient: [T::exact(0.0); N], hessian: [[T::exact(0.0); N]; N] }
    }

    #[inline(always)]
    pub fn variables(x: &[T; N]) -> [Self; N] {
        let mut jets = [Self::of(T::exact(0.0)); N];
        each!(i < N => (jets[i].value, jets[i].gradient[i]) = (x[i], T::exact(1.0)));
        jets
    }

    /// Applies a linear function to each part of `self` and `other`.
    #[inline(always)]
    fn zip(mut self, other: Self, linear: impl Fn(T, T) -> T) -> Self {
        self.value = linear(self.value, other.value);
        each!(i < N => self.gradient[i] = linear(self.gradient[i], other.gradient[i]));
        if SECOND {
            each!(i < N => each!(j < i + 1 => self.hessian[i][j] = linear(self.hessian[i][j], other.hessian[i][j])));
        }
        self
    }

    #[inline(always)]
    fn shifted(self, term: T) -> Self {
        Self { value: self.value + term, ..self }
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        let (u, v, mut w) = (self, other, self);
        w.value = u.value * v.value;
        each!(i < N => w.gradient[i] = u.gradient[i] * v.value + u.value * v.gradient[i]);
        if SECOND {
            each!(i < N => each!(j < i + 1 => w.hessian[i][j] = u.hessian[i][j] * v.value + u.value * v.hessian[i][j]
                + u.gradient[i] * v.gradient[j] + u.gradient[j] * v.gradient[i]));
        }
        w
    }

    /// The chain rule, given the outer function with its two derivatives.
    #[inline(always)]
    fn chain(self, value: T, first: T, second: T) -> Self {
        let (g, mut w) = (self.gradient, Self { value, ..self });
        each!(i < N => w.gradient[i] = first * g[i]);
        if SECOND {
            each!(i < N => each!(j < i + 1 =>
                w.hessian[i][j] = first * self.hessian[i][j] + second * if i == j { g[i].sqr() } else { g[i] * g[j] }));
        }
        w
    }

    #[inline(always)]
    fn apply(self, function: Function) -> Self {
        let u = self.value;
        match function {
            Function::Sqr => self.chain(u.sqr(), u + u, T::exact(2.0)),
            Function::Recip => {
                let w = u.recip();
                self.chain(w, -w.sqr(), w.sqr() * w * 2.0)
            }
            Function::Exp => {
                let w = u.exp();
                self.chain(w, w, w)
            }
            Function::Sin => {
                let (sin, cos) = u.sin_cos();
                self.chain(sin, cos, -sin)
            }
            Function::Cos => {
                let (sin, cos) = u.sin_cos();
                self.chain(cos, -sin, -cos)
            }
        }
    }
}

impl<T: Number, const N: usize> Slopes<T, N> {
    #[inline(always)]
    fn of(value: T) -> Self {
        Self { value, centres: [value; N], slopes: [T::exact(0.0); N] }
    }

    #[inline(always)]
    pub fn variables(x: &[T; N], centre: &[T; N]) -> [Self; N] {
        let mut tuples = [Self::of(T::exact(0.0)); N];
        for i in 0..N {
            tuples[i] = Self::of(x[i]);
            (tuples[i].centres[i], tuples[i].slopes[i]) = (centre[i], T::exact(1.0));
        }
        tuples
    }

    #[inline(always)]
    fn zip(mut self, other: Self, linear: impl Fn(T, T) -> T) -> Self {
        self.value = linear(self.value, other.value);
        each!(i < N => self.centres[i] = linear(self.centres[i], other.centres[i]));
        each!(i < N => self.slopes[i] = linear(self.slopes[i], other.slopes[i]));
        self
    }

    #[inline(always)]
    fn shifted(mut self, term: T) -> Self {
        each!(i < N => self.centres[i] = self.centres[i] + term);
        Self { value: self.value + term, ..self }
    }

    /// `u v - u0 v0 = u (v - v0) + v0 (u - u0)`.
    #[inline(always)]
    fn times(mut self, other: Self) -> Self {
        each!(i < N => self.slopes[i] = self.value * other.slopes[i] + other.centres[i] * self.slopes[i]);
        each!(i < N => self.centres[i] = self.centres[i] * other.centres[i]);
        Self { value: self.value * other.value, ..self }
    }

    /// The slope of a square or a reciprocal is its divided difference, and that of any other function lies in its
    /// derivative over the range.
    #[inline(always)]
    fn apply(mut self, function: Function) -> Self {
        let u = self.value;
        let (value, derivative) = match function {
            Function::Sqr => (u.sqr(), u),
            Function::Recip => (u.recip(), u),
            Function::Exp => {
                let w = u.exp();
                (w, w)
            }
            Function::Sin => u.sin_cos(),
            Function::Cos => {
                let (sin, cos) = u.sin_cos();
                (cos, -sin)
            }
        };
        for (centre, slope) in self.centres.iter_mut().zip(&mut self.slopes) {
            let outer;
            (*centre, outer) = match function {
                Function::Sqr => (centre.sqr(), u + *centre),
                Function::Recip => (centre.recip(), -(value * centre.recip())),
                Function::Exp => (centre.exp(), derivative),
                Function::Sin => (centre.sin(), derivative),
                Function::Cos => (centre.cos(), derivative),
            };
            *slope = outer * *slope;
        }
        Self { value, ..self }
    }
}

#[derive(Clone, Copy)]
enum Function {
    Sqr,
    Recip,
    Exp,
    Sin,
    Cos,
}

/// Implements [`Number`] and the operators from `of`, `zip`, `shifted`, `times` and `apply`.
macro_rules! number {
    ($generics:tt $type:ty) => {
        number!(@operator $generics $type, Add<Self>::add, |u, v| u.zip(v, #[inline(always)] |a, b| a + b));
        number!(@operator $generics $type, Sub<Self>::sub, |u, v| u.zip(v, #[inline(always)] |a, b| a - b));
        number!(@operator $generics $type, Mul<Self>::mul, |u, v| u.times(v));
        number!(@operator $generics $type, Add<f64>::add, |u, v| u.shifted(T::exact(v)));
        number!(@operator $generics $type, Sub<f64>::sub, |u, v| u.shifted(T::exact(-v)));
        number!(@operator $generics $type, Mul<f64>::mul, |u, v| u.scale(Enclosure::point(v)));
        number!(@functions $generics $type, sqr: Sqr, recip: Recip, exp: Exp, sin: Sin, cos: Cos);
    };
    (@operator [$($generics:tt)*] $type:ty, $name:ident<$other:ty>::$method:ident, |$u:ident, $v:ident| $body:expr) => {
        impl<$($generics)*> $name<$other> for $type {
            type Output = Self;
            #[inline(always)]
            fn $method(self, $v: $other) -> Self {
                let $u = self;
                $body
            }
        }
    };
    (@functions [$($generics:tt)*] $type:ty, $($method:ident: $function:ident),*) => {
        impl<$($generics)*> Neg for $type {
            type Output = Self;
            #[inline(always)]
            fn neg(self) -> Self {
                self.zip(self, #[inline(always)] |part, _| -part)
            }
        }

        impl<$($generics)*> Number for $type {
            #[inline(always)]
            fn constant(value: Enclosure) -> Self {
                Self::of(T::constant(value))
            }

            #[inline(always)]
            fn scale(self, factor: Enclosure) -> Self {
                self.zip(self, #[inline(always)] |part, _| part.scale(factor))
            }

            #[inline(always)]
            fn shift(self, term: Enclosure) -> Self {
                self.shifted(T::constant(term))
            }

            $(
                #[inline(always)]
                fn $method(self) -> Self {
                    self.apply(Function::$function)
                }
            )*
        }
    };
}

number!([T: Number, const N: usize, const SECOND: bool] Jet<T, N, SECOND>);
number!([T: Number, const N: usize] Slopes<T, N>);
