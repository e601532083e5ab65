//! Enclosures of one radial function and its derivatives (Fowkes, Gould and Farmer, 6.2).
//!
//! With `z = w * (x - centre)` and `r = |z|`, the derivatives of a radial function by `z` are
//!
//! - first: `slope * z_a`,
//! - second: `slope * [a = b] + bend * v_a v_b`,
//! - third: `twist[0] * ([a = b] v_c + [a = c] v_b + [b = c] v_a) + twist[1] * v_a v_b v_c`.
//!
//! For the smooth bases `v` is `z`. For the splines it is the direction `z / r`, which stays in `[-1, 1]` even at the
//! centre, where the chain rule would divide by 0. Only the bounds of these enclosures count, not their regularity.

use super::Basis;
use gopt_core::interval::{Floats, Lanes, Sets};

/// Above `1 / e`, the depth of `t ln t`, which it reaches at `t = 1 / e`.
const INVERSE_E: f64 = 0.367_879_441_171_442_4;

pub struct Profile<A> {
    pub value: A,
    pub slope: A,
    pub bend: A,
}

/// Encloses `t ln t`, which is 0 at 0, for `t >= 0`. It falls until `1 / e` and then rises.
#[inline(always)]
fn times_logarithm<A: Lanes>(t: A) -> A {
    let splat = A::Floats::splat;
    // Below the tiny number the function is between its value there and 0.
    let (tiny, huge) = (splat(f64::MIN_POSITIVE), splat(f64::MAX));
    let (low, high) = (A::at(t.inf().greater(tiny)), A::at(t.sup().greater(tiny).lesser(huge)));
    let ends = (low * low.ln()).hull(high * high.ln());
    let dips = t.inf().below(splat(0.367_879_441_171_443)) & splat(0.367_879_441_171_442).below(t.sup());
    let sup = t.inf().if_below(tiny, ends.sup().greater(splat(0.0)), ends.sup());
    A::between(A::Floats::select(dips, splat(-INVERSE_E), ends.inf()), sup)
}

/// Encloses `r` from `r^2`.
#[inline(always)]
fn root<A: Lanes>(square: A) -> A {
    square.sqrt().bare()
}

/// Encloses `1 / r` for the `r > 0` in `radius`.
#[inline(always)]
fn inverse<A: Lanes>(radius: A) -> A {
    A::between(radius.inf(), radius.sup().greater(A::Floats::splat(f64::MIN_POSITIVE))).recip().bare()
}

impl Basis {
    #[inline(always)]
    pub(super) fn profile<A: Lanes>(self, square: A, derivatives: bool) -> Profile<A> {
        let (value, slope, bend) = match self {
            Self::Cubic => {
                let radius = root(square);
                let slope = radius * 3.0;
                (radius * square, slope, slope)
            }
            Self::ThinPlate => {
                let positive = A::between(square.inf(), square.sup().greater(A::Floats::splat(f64::MIN_POSITIVE)));
                let slope = if derivatives { positive.ln().bare() + 1.0 } else { square };
                (times_logarithm(square) * 0.5, slope, A::exact(2.0))
            }
            Self::Multiquadric => {
                let value = (square + 1.0).sqrt();
                let slope = value.recip();
                (value, slope, -slope.powi(3))
            }
            Self::InverseMultiquadric => {
                let value = (square + 1.0).sqrt().recip();
                let cube = value.powi(3);
                (value, -cube, cube * value.sqr() * 3.0)
            }
            Self::Gaussian => {
                let value = (-square).exp();
                (value, value * -2.0, value * 4.0)
            }
        };
        Profile { value, slope, bend }
    }

    /// A bound on the length of the gradient where `slope` has none: `|2 r ln r + r|` for the thin-plate spline.
    #[inline(always)]
    pub(super) fn gradient_limit<A: Lanes>(self, square: A) -> Option<A> {
        if self != Self::ThinPlate {
            return None;
        }
        let size = (times_logarithm(root(square)) * 2.0 + root(square)).mag();
        Some(A::between(-size, size))
    }

    /// The two factors of the third derivatives, and a bound on the one along any unit vector. That is
    /// `3 twist[0] t + twist[1] t^3` for some `t` between `-|v|` and `|v|`.
    #[inline(always)]
    pub(super) fn twist<A: Lanes>(self, square: A) -> ([A; 2], A) {
        let twist = match self {
            // `9 t - 3 t^3` is greatest at 1.
            Self::Cubic => return ([A::exact(3.0), A::exact(-3.0)], A::exact(6.0)),
            // `6 t - 4 t^3` is at most `sqrt(8)`.
            Self::ThinPlate => {
                let inverse = inverse(root(square));
                return ([inverse * 2.0, inverse * -4.0], inverse * 2.83);
            }
            Self::Multiquadric => {
                let inverse = (square + 1.0).sqrt().recip();
                [-inverse.powi(3), inverse.powi(5) * 3.0]
            }
            Self::InverseMultiquadric => {
                let inverse = (square + 1.0).sqrt().recip();
                [inverse.powi(5) * 3.0, inverse.powi(7) * -15.0]
            }
            Self::Gaussian => {
                let value = (-square).exp();
                [value * 4.0, value * -8.0]
            }
        };
        (twist, (twist[0].abs() * 3.0 + twist[1].abs() * square) * root(square))
    }

    /// Writes `v` for the steps `z`, where `square` is the sum of their squares.
    #[inline(always)]
    pub(super) fn directions<A: Lanes>(self, z: &[A], square: A, v: &mut [A]) {
        if !matches!(self, Self::Cubic | Self::ThinPlate) {
            return v.copy_from_slice(z);
        }
        for (v, &z) in v.iter_mut().zip(z) {
            // The ends of `square` are sums of the ends of the squares, so taking one out bounds the others.
            let (own, zero) = (z.sqr(), A::Floats::splat(0.0));
            let others = [square.inf().add_down(-own.inf()).greater(zero), square.sup().add_up(-own.sup())];
            *v = A::between(-greatest_cosine(-z.inf(), others), greatest_cosine(z.sup(), others));
        }
    }
}

/// An upper bound on `z / sqrt(z^2 + rest)` for `z <= top`: it rises with `z`, and tends to 0 as `rest` grows. At the
/// centre and at infinity, where the quotient is NaN, the bound is 1.
#[inline(always)]
fn greatest_cosine<F: Floats>(top: F, [least, most]: [F; 2]) -> F {
    let positive = F::splat(0.0).below(top);
    let short = top.mul_down(top).add_down(least).sqrt_down();
    let length =
        if positive.all() { short } else { F::select(positive, short, top.mul_up(top).add_up(most).sqrt_up()) };
    let usable = F::splat(0.0).below(length) & length.finite() & top.finite();
    F::select(usable, top.div_up(length).lesser(F::splat(1.0)), F::splat(1.0))
}
