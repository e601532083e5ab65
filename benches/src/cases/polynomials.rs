//! A short polynomial, a long one, and one with a loop.

use super::{Case, write_three};
use crate::Number;
use gopt::{Enclosure, Hessian, Objective, objective};
use std::ops::RangeInclusive;

#[objective]
fn camel(x: f64, y: f64) -> f64 {
    (4.0 - 2.1 * x * x + x.powi(4) / 3.0) * (x * x) + x * y + (4.0 * y * y - 4.0) * (y * y)
}

/// The six-hump camel.
pub struct Camel;

const THIRD: Enclosure = Enclosure::decimal(1.0 / 3.0);

/// The factor of `x^2`, from `x^2`.
#[inline(always)]
fn hump<T: Number>(square: T) -> T {
    square.sqr().scale(THIRD) - square.scale(Enclosure::decimal(2.1)) + 4.0
}

impl Case<2> for Camel {
    const NAME: &str = "camel";
    const DOMAIN: [RangeInclusive<f64>; 2] = [-3.0..=3.0, -2.0..=2.0];

    fn objective(&self) -> impl Objective<2> {
        camel::objective()
    }

    #[inline(always)]
    fn plain(&self, &[x, y]: &[f64; 2]) -> f64 {
        camel(x, y)
    }

    #[inline(always)]
    fn natural<T: Number>(&self, &[x, y]: &[T; 2]) -> T {
        let (xx, yy) = (x.sqr(), y.sqr());
        hump(xx) * xx + x * y + (yy * 4.0 - 4.0) * yy
    }

    #[inline(always)]
    fn derivatives<T: Number>(&self, &[x, y]: &[T; 2], gradient: &mut [T; 2], hessian: Option<&mut Hessian<T>>) -> T {
        let (xx, yy) = (x.sqr(), y.sqr());
        *gradient = [(xx.sqr() * 2.0 - xx.scale(Enclosure::decimal(8.4)) + 8.0) * x + y, (yy * 16.0 - 8.0) * y + x];
        if let Some(hessian) = hessian {
            let along_x = xx.sqr() * 10.0 - xx.scale(Enclosure::decimal(25.2)) + 8.0;
            write_three(hessian, [along_x, T::exact(1.0), yy * 48.0 - 8.0]);
        }
        self.natural(&[x, y])
    }

    #[inline(always)]
    fn slopes<T: Number>(&self, &[x, y]: &[T; 2], &[a, b]: &[T; 2], tuples: &mut [[T; 2]; 2]) -> T {
        let (xx, yy, aa, bb) = (x.sqr(), y.sqr(), a.sqr(), b.sqr());
        let (in_x, in_y) = (hump(xx) * xx, (yy * 4.0 - 4.0) * yy);
        let hump_slope = (xx + aa).scale(THIRD).shift(Enclosure::decimal(-2.1));
        tuples[0] = [hump(aa) * aa + a * y + in_y, (xx * hump_slope + hump(aa)) * (x + a) + y];
        tuples[1] = [in_x + x * b + (bb * 4.0 - 4.0) * bb, (yy + bb - 1.0) * 4.0 * (y + b) + x];
        in_x + x * y + in_y
    }
}

#[objective]
fn goldstein_price(x: f64, y: f64) -> f64 {
    let p = 19.0 - 14.0 * x + 3.0 * x * x - 14.0 * y + 6.0 * x * y + 3.0 * y * y;
    let q = 18.0 - 32.0 * x + 12.0 * x * x + 48.0 * y - 36.0 * x * y + 27.0 * y * y;
    (1.0 + (x + y + 1.0).powi(2) * p) * (30.0 + (2.0 * x - 3.0 * y).powi(2) * q)
}

/// Goldstein and Price's function: `u v`, with `u = 1 + a^2 p` and `v = 30 + b^2 q`.
pub struct GoldsteinPrice;

/// `[a, p, u, b, q, v]`.
#[inline(always)]
fn parts<T: Number>(x: T, y: T) -> [T; 6] {
    let (xx, xy, yy) = (x.sqr(), x * y, y.sqr());
    let (a, p) = (x + y + 1.0, xx * 3.0 - x * 14.0 - y * 14.0 + xy * 6.0 + yy * 3.0 + 19.0);
    let (b, q) = (x * 2.0 - y * 3.0, xx * 12.0 - x * 32.0 + y * 48.0 - xy * 36.0 + yy * 27.0 + 18.0);
    [a, p, a.sqr() * p + 1.0, b, q, b.sqr() * q + 30.0]
}

impl Case<2> for GoldsteinPrice {
    const NAME: &str = "goldstein-price";
    const DOMAIN: [RangeInclusive<f64>; 2] = [-2.0..=2.0, -2.0..=2.0];

    fn objective(&self) -> impl Objective<2> {
        goldstein_price::objective()
    }

    #[inline(always)]
    fn plain(&self, &[x, y]: &[f64; 2]) -> f64 {
        goldstein_price(x, y)
    }

    #[inline(always)]
    fn natural<T: Number>(&self, &[x, y]: &[T; 2]) -> T {
        let [_, _, u, _, _, v] = parts(x, y);
        u * v
    }

    /// `u` is a function of `a` alone, and `v` of `b` alone.
    #[inline(always)]
    fn derivatives<T: Number>(&self, &[x, y]: &[T; 2], gradient: &mut [T; 2], hessian: Option<&mut Hessian<T>>) -> T {
        let [a, p, u, b, q, v] = parts(x, y);
        let (dp, dq) = (a * 6.0 - 20.0, b * 6.0 - 16.0);
        let (du, dv) = (a * p * 2.0 + a.sqr() * dp, b * q * 2.0 + b.sqr() * dq);
        let (by_a, by_b) = (du * v, u * dv);
        *gradient = [by_a + by_b * 2.0, by_a - by_b * 3.0];
        if let Some(hessian) = hessian {
            let (ddu, ddv) = (p * 2.0 + a * dp * 4.0 + a.sqr() * 6.0, q * 2.0 + b * dq * 4.0 + b.sqr() * 6.0);
            let (aa, ab, bb) = (ddu * v, du * dv, u * ddv);
            write_three(hessian, [aa + (ab + bb) * 4.0, aa - ab - bb * 6.0, aa - ab * 6.0 + bb * 9.0]);
        }
        u * v
    }

    #[inline(always)]
    fn slopes<T: Number>(&self, &[x, y]: &[T; 2], centre: &[T; 2], tuples: &mut [[T; 2]; 2]) -> T {
        let [a, _, u, b, _, v] = parts(x, y);
        for (tuple, (x0, y0, db)) in tuples.iter_mut().zip([(centre[0], y, 2.0), (x, centre[1], -3.0)]) {
            let [a0, p0, u0, b0, q0, v0] = parts(x0, y0);
            let du = a.sqr() * ((a + a0) * 3.0 - 20.0) + p0 * (a + a0);
            let dv = b.sqr() * ((b + b0) * 3.0 - 16.0) + q0 * (b + b0);
            *tuple = [u0 * v0, u * dv * db + v0 * du];
        }
        u * v
    }
}

#[objective]
fn rosenbrock(x: [f64; 5]) -> f64 {
    x.windows(2).map(|pair| 100.0 * (pair[1] - pair[0].powi(2)).powi(2) + (pair[0] - 1.0).powi(2)).sum()
}

/// Rosenbrock's function of five variables.
pub struct Rosenbrock;

#[inline(always)]
fn valley<T: Number>(this: T, next: T) -> T {
    (next - this.sqr()).sqr() * 100.0 + (this - 1.0).sqr()
}

impl Case<5> for Rosenbrock {
    const NAME: &str = "rosenbrock-5";
    const DOMAIN: [RangeInclusive<f64>; 5] = [const { -5.0..=5.0 }; 5];

    fn objective(&self) -> impl Objective<5> {
        rosenbrock::objective()
    }

    #[inline(always)]
    fn plain(&self, x: &[f64; 5]) -> f64 {
        rosenbrock(*x)
    }

    #[inline(always)]
    fn natural<T: Number>(&self, x: &[T; 5]) -> T {
        valley(x[0], x[1]) + valley(x[1], x[2]) + valley(x[2], x[3]) + valley(x[3], x[4])
    }

    #[inline(always)]
    fn derivatives<T: Number>(&self, x: &[T; 5], gradient: &mut [T; 5], hessian: Option<&mut Hessian<T>>) -> T {
        let zero = T::exact(0.0);
        let (mut value, mut carried) = (zero, zero);
        for i in 0..4 {
            let depth = x[i + 1] - x[i].sqr();
            gradient[i] = carried + (x[i] - 1.0) * 2.0 - x[i] * depth * 400.0;
            (value, carried) = (value + valley(x[i], x[i + 1]), depth * 200.0);
        }
        gradient[4] = carried;
        if let Some(hessian) = hessian {
            for i in 0..4 {
                hessian[(i, i)] = x[i].sqr() * 1200.0 - x[i + 1] * 400.0 + if i == 0 { 2.0 } else { 202.0 };
                hessian[(i + 1, i)] = x[i] * -400.0;
                for j in 0..i {
                    hessian[(i + 1, j)] = zero;
                }
            }
            hessian[(4, 4)] = T::exact(200.0);
        }
        value
    }

    #[inline(always)]
    fn slopes<T: Number>(&self, x: &[T; 5], centre: &[T; 5], tuples: &mut [[T; 2]; 5]) -> T {
        let terms = [valley(x[0], x[1]), valley(x[1], x[2]), valley(x[2], x[3]), valley(x[3], x[4])];
        for (i, tuple) in tuples.iter_mut().enumerate() {
            let (mut value, mut slope, sum) = (T::exact(0.0), T::exact(0.0), x[i] + centre[i]);
            for (k, &term) in terms.iter().enumerate() {
                if k == i {
                    let depths = x[i + 1] * 2.0 - x[i].sqr() - centre[i].sqr();
                    (value, slope) = (value + valley(centre[i], x[i + 1]), slope + (sum - 2.0) - depths * sum * 100.0);
                } else if k + 1 == i {
                    (value, slope) = (value + valley(x[k], centre[i]), slope + (sum - x[k].sqr() * 2.0) * 100.0);
                } else {
                    value = value + term;
                }
            }
            *tuple = [value, slope];
        }
        terms[0] + terms[1] + terms[2] + terms[3]
    }
}
