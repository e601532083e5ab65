//! A polynomial with one cosine, and a nest of elementary functions.

use super::{Case, write_three};
use crate::Number;
use gopt::{Enclosure, Hessian, Objective, objective};
use std::f64::consts::PI;
use std::ops::RangeInclusive;

#[objective]
fn branin(x: f64, y: f64) -> f64 {
    (5.0 / PI * x - 5.1 / (4.0 * PI * PI) * x.powi(2) + y - 6.0).powi(2)
        + 10.0 * (1.0 - 1.0 / (8.0 * PI)) * x.cos()
        + 10.0
}

/// Branin's function: `(linear x - quadratic x^2 + y - 6)^2 + wave cos(x) + 10`.
pub struct Branin {
    linear: Enclosure,
    quadratic: Enclosure,
    wave: Enclosure,
}

impl Default for Branin {
    fn default() -> Self {
        let (exact, pi) = (Enclosure::point, Enclosure::decimal(PI));
        let wave = (exact(1.0) - exact(0.125) / pi) * 10.0;
        Self { linear: exact(5.0) / pi, quadratic: Enclosure::decimal(5.1) / (pi * pi * 4.0), wave }
    }
}

impl Branin {
    /// The part of the valley that depends on `x`.
    #[inline(always)]
    fn bend<T: Number>(&self, x: T) -> T {
        x.scale(self.linear) - x.sqr().scale(self.quadratic) - 6.0
    }
}

impl Case<2> for Branin {
    const NAME: &str = "branin";
    const DOMAIN: [RangeInclusive<f64>; 2] = [-5.0..=10.0, 0.0..=15.0];

    fn objective(&self) -> impl Objective<2> {
        branin::objective()
    }

    #[inline(always)]
    fn plain(&self, &[x, y]: &[f64; 2]) -> f64 {
        branin(x, y)
    }

    #[inline(always)]
    fn natural<T: Number>(&self, &[x, y]: &[T; 2]) -> T {
        (self.bend(x) + y).sqr() + x.cos().scale(self.wave) + 10.0
    }

    #[inline(always)]
    fn derivatives<T: Number>(&self, &[x, y]: &[T; 2], gradient: &mut [T; 2], hessian: Option<&mut Hessian<T>>) -> T {
        let (sin, cos) = x.sin_cos();
        let (valley, ripple) = (self.bend(x) + y, cos.scale(self.wave));
        let rise = (x.scale(self.quadratic) * -2.0).shift(self.linear);
        *gradient = [valley * 2.0 * rise - sin.scale(self.wave), valley * 2.0];
        if let Some(hessian) = hessian {
            let along_x = rise.sqr() * 2.0 - valley.scale(self.quadratic) * 4.0 - ripple;
            write_three(hessian, [along_x, rise * 2.0, T::exact(2.0)]);
        }
        valley.sqr() + ripple + 10.0
    }

    #[inline(always)]
    fn slopes<T: Number>(&self, &[x, y]: &[T; 2], &[a, b]: &[T; 2], tuples: &mut [[T; 2]; 2]) -> T {
        let (sin, cos) = x.sin_cos();
        let (bend, ripple) = (self.bend(x), cos.scale(self.wave) + 10.0);
        let (valley, at_a, at_b) = (bend + y, self.bend(a) + y, bend + b);
        let rise = (-(x + a).scale(self.quadratic)).shift(self.linear);
        tuples[0] = [at_a.sqr() + a.cos().scale(self.wave) + 10.0, (valley + at_a) * rise - sin.scale(self.wave)];
        tuples[1] = [at_b.sqr() + ripple, valley + at_b];
        valley.sqr() + ripple
    }
}

#[objective]
fn siam(x: f64, y: f64) -> f64 {
    (50.0 * x).sin().exp() + (60.0 * y.exp()).sin() + (70.0 * x.sin()).sin() + (80.0 * y).sin().sin()
        - (10.0 * (x + y)).sin()
        + (x * x + y * y) / 4.0
}

/// Problem 4 of the SIAM 100-digit challenge: a function of `x`, one of `y`, and `-sin(10 (x + y))`.
pub struct Siam;

/// The function of `x`, with two derivatives.
#[inline(always)]
fn of_x<T: Number>(x: T) -> [T; 3] {
    let ((fast_sin, fast_cos), (sin, cos)) = ((x * 50.0).sin_cos(), x.sin_cos());
    let (growth, (outer_sin, outer_cos)) = (fast_sin.exp(), (sin * 70.0).sin_cos());
    [
        growth + outer_sin + x.sqr() * 0.25,
        growth * fast_cos * 50.0 + outer_cos * cos * 70.0 + x * 0.5,
        growth * (fast_cos.sqr() - fast_sin) * 2500.0 - outer_sin * cos.sqr() * 4900.0 - outer_cos * sin * 70.0 + 0.5,
    ]
}

/// The function of `y`, with two derivatives.
#[inline(always)]
fn of_y<T: Number>(y: T) -> [T; 3] {
    let (growth, (fast_sin, fast_cos)) = (y.exp() * 60.0, (y * 80.0).sin_cos());
    let ((sin, cos), (outer_sin, outer_cos)) = (growth.sin_cos(), fast_sin.sin_cos());
    [
        sin + outer_sin + y.sqr() * 0.25,
        cos * growth + outer_cos * fast_cos * 80.0 + y * 0.5,
        cos * growth - sin * growth.sqr() - (outer_sin * fast_cos.sqr() + outer_cos * fast_sin) * 6400.0 + 0.5,
    ]
}

#[inline(always)]
fn value_of_x<T: Number>(x: T) -> T {
    (x * 50.0).sin().exp() + (x.sin() * 70.0).sin() + x.sqr() * 0.25
}

#[inline(always)]
fn value_of_y<T: Number>(y: T) -> T {
    (y.exp() * 60.0).sin() + (y * 80.0).sin().sin() + y.sqr() * 0.25
}

impl Case<2> for Siam {
    const NAME: &str = "siam";
    const DOMAIN: [RangeInclusive<f64>; 2] = [-1.0..=1.0, -1.0..=1.0];

    fn objective(&self) -> impl Objective<2> {
        siam::objective()
    }

    #[inline(always)]
    fn plain(&self, &[x, y]: &[f64; 2]) -> f64 {
        siam(x, y)
    }

    #[inline(always)]
    fn natural<T: Number>(&self, &[x, y]: &[T; 2]) -> T {
        value_of_x(x) + value_of_y(y) - ((x + y) * 10.0).sin()
    }

    #[inline(always)]
    fn derivatives<T: Number>(&self, &[x, y]: &[T; 2], gradient: &mut [T; 2], hessian: Option<&mut Hessian<T>>) -> T {
        let (f, g, (sin, cos)) = (of_x(x), of_y(y), ((x + y) * 10.0).sin_cos());
        *gradient = [f[1] - cos * 10.0, g[1] - cos * 10.0];
        if let Some(hessian) = hessian {
            write_three(hessian, [f[2] + sin * 100.0, sin * 100.0, g[2] + sin * 100.0]);
        }
        f[0] + g[0] - sin
    }

    /// The slopes are the derivatives over the box.
    #[inline(always)]
    fn slopes<T: Number>(&self, &[x, y]: &[T; 2], &[a, b]: &[T; 2], tuples: &mut [[T; 2]; 2]) -> T {
        let (f, g, (sin, cos)) = (of_x(x), of_y(y), ((x + y) * 10.0).sin_cos());
        tuples[0] = [value_of_x(a) + g[0] - ((a + y) * 10.0).sin(), f[1] - cos * 10.0];
        tuples[1] = [f[0] + value_of_y(b) - ((x + b) * 10.0).sin(), g[1] - cos * 10.0];
        f[0] + g[0] - sin
    }
}
