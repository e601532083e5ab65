//! Sums over data: rational wells, Gaussian wells and a least-squares fit.

#![allow(clippy::needless_range_loop, reason = "the indices are those of the formulas")]

use super::{Case, write_three};
use crate::Number;
use gopt::{Hessian, Objective, objective};
use std::ops::RangeInclusive;

/// Sets the gradient and the Hessian to 0.
#[inline(always)]
fn clear<T: Number, const N: usize>(gradient: &mut [T; N], hessian: &mut Option<&mut Hessian<T>>) {
    *gradient = [T::exact(0.0); N];
    if let Some(hessian) = hessian {
        for i in 0..N {
            for j in 0..=i {
                hessian[(i, j)] = T::exact(0.0);
            }
        }
    }
}

/// The sum of the terms, with `replacement` for the term at `place`.
#[inline(always)]
fn sum_with<T: Number, const N: usize>(terms: &[T; N], place: usize, replacement: T) -> T {
    let mut total = replacement;
    for i in 0..N {
        if i != place {
            total = total + terms[i];
        }
    }
    total
}

#[objective]
fn shekel(x: [f64; 4], #[data] wells: &[([f64; 4], f64)]) -> f64 {
    let square = |centre: &[f64; 4]| x.iter().zip(centre).map(|(x, c)| (x - c).powi(2)).sum::<f64>();
    -wells.iter().map(|(centre, width)| 1.0 / (square(centre) + width)).sum::<f64>()
}

/// Shekel's five foxholes, each with a centre and a width.
pub struct Shekel(Vec<([f64; 4], f64)>);

impl Default for Shekel {
    fn default() -> Self {
        Self(vec![([4.0; 4], 0.1), ([1.0; 4], 0.2), ([8.0; 4], 0.2), ([6.0; 4], 0.4), ([3.0, 7.0, 3.0, 7.0], 0.4)])
    }
}

/// The offsets from a centre, their squares, and the depth of the well.
#[inline(always)]
fn foxhole<T: Number>(x: &[T; 4], &(centre, width): &([f64; 4], f64)) -> ([T; 4], [T; 4], T) {
    let d = [x[0] - centre[0], x[1] - centre[1], x[2] - centre[2], x[3] - centre[3]];
    let squares = [d[0].sqr(), d[1].sqr(), d[2].sqr(), d[3].sqr()];
    (d, squares, (sum_with(&squares, 0, squares[0]) + width).recip())
}

impl Case<4> for Shekel {
    const NAME: &str = "shekel-5";
    const DOMAIN: [RangeInclusive<f64>; 4] = [const { 0.0..=10.0 }; 4];

    fn objective(&self) -> impl Objective<4> {
        shekel::objective(&self.0)
    }

    #[inline(always)]
    fn plain(&self, x: &[f64; 4]) -> f64 {
        shekel(*x, &self.0)
    }

    #[inline(always)]
    fn natural<T: Number>(&self, x: &[T; 4]) -> T {
        let mut value = T::exact(0.0);
        for well in &self.0 {
            value = value - foxhole(x, well).2;
        }
        value
    }

    #[inline(always)]
    fn derivatives<T: Number>(&self, x: &[T; 4], gradient: &mut [T; 4], mut hessian: Option<&mut Hessian<T>>) -> T {
        let mut value = T::exact(0.0);
        clear(gradient, &mut hessian);
        for well in &self.0 {
            let (d, squares, depth) = foxhole(x, well);
            let first = depth.sqr() * 2.0;
            value = value - depth;
            for i in 0..4 {
                gradient[i] = gradient[i] + first * d[i];
            }
            let Some(hessian) = &mut hessian else { continue };
            let second = first * depth * 4.0;
            for i in 0..4 {
                hessian[(i, i)] = hessian[(i, i)] + first - second * squares[i];
                for j in 0..i {
                    hessian[(i, j)] = hessian[(i, j)] - second * d[i] * d[j];
                }
            }
        }
        value
    }

    #[inline(always)]
    fn slopes<T: Number>(&self, x: &[T; 4], centre: &[T; 4], tuples: &mut [[T; 2]; 4]) -> T {
        let mut value = T::exact(0.0);
        *tuples = [[value; 2]; 4];
        for well in &self.0 {
            let (d, squares, depth) = foxhole(x, well);
            value = value - depth;
            for i in 0..4 {
                let offset = centre[i] - well.0[i];
                let at_centre = (sum_with(&squares, i, offset.sqr()) + well.1).recip();
                tuples[i] = [tuples[i][0] - at_centre, tuples[i][1] + depth * at_centre * (d[i] + offset)];
            }
        }
        value
    }
}

/// The depth, scales and centre of a Gaussian well.
type Gaussian = (f64, [f64; 3], [f64; 3]);

#[objective]
fn hartman(x: [f64; 3], #[data] wells: &[(f64, [f64; 3], [f64; 3])]) -> f64 {
    let mut total = 0.0;
    for (depth, scales, centre) in wells {
        let square: f64 = (0..3).map(|j| scales[j] * (x[j] - centre[j]).powi(2)).sum();
        total -= depth * (-square).exp();
    }
    total
}

/// Hartman's four Gaussian wells in three variables.
pub struct Hartman(Vec<Gaussian>);

impl Default for Hartman {
    fn default() -> Self {
        Self(vec![
            (1.0, [3.0, 10.0, 30.0], [0.3689, 0.117, 0.2673]),
            (1.2, [0.1, 10.0, 35.0], [0.4699, 0.4387, 0.747]),
            (3.0, [3.0, 10.0, 30.0], [0.1091, 0.8732, 0.5547]),
            (3.2, [0.1, 10.0, 35.0], [0.03815, 0.5743, 0.8828]),
        ])
    }
}

/// The offsets from the centre, their scaled squares, and the depth of the well.
#[inline(always)]
fn gaussian<T: Number>(x: &[T; 3], &(depth, scales, centre): &Gaussian) -> ([T; 3], [T; 3], T) {
    let d = [x[0] - centre[0], x[1] - centre[1], x[2] - centre[2]];
    let squares = [d[0].sqr() * scales[0], d[1].sqr() * scales[1], d[2].sqr() * scales[2]];
    (d, squares, (-sum_with(&squares, 0, squares[0])).exp() * depth)
}

impl Case<3> for Hartman {
    const NAME: &str = "hartman-3";
    const DOMAIN: [RangeInclusive<f64>; 3] = [const { 0.0..=1.0 }; 3];

    fn objective(&self) -> impl Objective<3> {
        hartman::objective(&self.0)
    }

    #[inline(always)]
    fn plain(&self, x: &[f64; 3]) -> f64 {
        hartman(*x, &self.0)
    }

    #[inline(always)]
    fn natural<T: Number>(&self, x: &[T; 3]) -> T {
        let mut value = T::exact(0.0);
        for well in &self.0 {
            value = value - gaussian(x, well).2;
        }
        value
    }

    #[inline(always)]
    fn derivatives<T: Number>(&self, x: &[T; 3], gradient: &mut [T; 3], mut hessian: Option<&mut Hessian<T>>) -> T {
        let mut value = T::exact(0.0);
        clear(gradient, &mut hessian);
        for well in &self.0 {
            let (mut rises, _, depth) = gaussian(x, well);
            value = value - depth;
            for i in 0..3 {
                rises[i] = rises[i] * (2.0 * well.1[i]);
                let pull = depth * rises[i];
                gradient[i] = gradient[i] + pull;
                let Some(hessian) = &mut hessian else { continue };
                hessian[(i, i)] = hessian[(i, i)] - depth * (rises[i].sqr() - 2.0 * well.1[i]);
                for j in 0..i {
                    hessian[(i, j)] = hessian[(i, j)] - pull * rises[j];
                }
            }
        }
        value
    }

    #[inline(always)]
    fn slopes<T: Number>(&self, x: &[T; 3], centre: &[T; 3], tuples: &mut [[T; 2]; 3]) -> T {
        let mut value = T::exact(0.0);
        *tuples = [[value; 2]; 3];
        for well in &self.0 {
            let (d, squares, depth) = gaussian(x, well);
            value = value - depth;
            for i in 0..3 {
                let offset = centre[i] - well.2[i];
                let at_centre = (-sum_with(&squares, i, offset.sqr() * well.1[i])).exp() * well.0;
                tuples[i] = [tuples[i][0] - at_centre, tuples[i][1] + depth * (d[i] + offset) * well.1[i]];
            }
        }
        value
    }
}

/// The misfit of an exponential saturation curve.
#[objective]
pub fn saturation(p: [f64; 2], #[data] points: &[(f64, f64)]) -> f64 {
    points.iter().map(|(t, y)| (y - p[0] * (1.0 - (-p[1] * t).exp())).powi(2)).sum()
}

/// [`saturation()`] with made-up measurements.
pub struct Saturation(Vec<(f64, f64)>);

impl Saturation {
    /// With this many noisy points on the curve of height 5 and rate 0.7.
    pub fn with_points(count: usize) -> Self {
        let mut random = fastrand::Rng::with_seed(7);
        let times = (1..=count).map(|i| 5.0 * i as f64 / count as f64);
        Self(times.map(|t| (t, 5.0 * (1.0 - (-0.7 * t).exp()) + 0.1 * (random.f64() - 0.5))).collect())
    }
}

impl Case<2> for Saturation {
    const NAME: &str = "fit-20";
    const DOMAIN: [RangeInclusive<f64>; 2] = [1.0..=10.0, 0.1..=2.0];

    fn objective(&self) -> impl Objective<2> {
        saturation::objective(&self.0)
    }

    #[inline(always)]
    fn plain(&self, x: &[f64; 2]) -> f64 {
        saturation(*x, &self.0)
    }

    #[inline(always)]
    fn natural<T: Number>(&self, &[height, rate]: &[T; 2]) -> T {
        let mut value = T::exact(0.0);
        for &(t, y) in &self.0 {
            value = value + (height * ((rate * -t).exp() - 1.0) + y).sqr();
        }
        value
    }

    /// Sums half of each derivative.
    #[inline(always)]
    fn derivatives<T: Number>(&self, &[height, rate]: &[T; 2], g: &mut [T; 2], hessian: Option<&mut Hessian<T>>) -> T {
        let [mut value, mut h, mut r, mut hh, mut hr, mut rr] = [T::exact(0.0); 6];
        for &(t, y) in &self.0 {
            let decay = (rate * -t).exp();
            let (by_height, falling) = (decay - 1.0, decay * -t);
            let (residual, by_rate) = (height * by_height + y, height * falling);
            (value, h, r) = (value + residual.sqr(), h + residual * by_height, r + residual * by_rate);
            if hessian.is_some() {
                hh = hh + by_height.sqr();
                hr = hr + by_height * by_rate + residual * falling;
                rr = rr + by_rate.sqr() + residual * by_rate * -t;
            }
        }
        *g = [h * 2.0, r * 2.0];
        if let Some(hessian) = hessian {
            write_three(hessian, [hh * 2.0, hr * 2.0, rr * 2.0]);
        }
        value
    }

    #[inline(always)]
    fn slopes<T: Number>(&self, &[height, rate]: &[T; 2], centre: &[T; 2], tuples: &mut [[T; 2]; 2]) -> T {
        let [mut value, mut at_height, mut by_height, mut at_rate, mut by_rate] = [T::exact(0.0); 5];
        for &(t, y) in &self.0 {
            let decay = (rate * -t).exp();
            let residual = height * (decay - 1.0) + y;
            let (first, second) = (centre[0] * (decay - 1.0) + y, height * ((centre[1] * -t).exp() - 1.0) + y);
            (value, at_height, at_rate) = (value + residual.sqr(), at_height + first.sqr(), at_rate + second.sqr());
            by_height = by_height + (residual + first) * (decay - 1.0);
            by_rate = by_rate + (residual + second) * (height * decay * -t);
        }
        *tuples = [[at_height, by_height], [at_rate, by_rate]];
        value
    }
}
