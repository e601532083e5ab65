//! A few problems again, with every loop, helper and datum written out, to measure what those cost.

use crate::{Answer, Problem, Settings};
use gopt::objective;
use std::f64::consts::PI;

#[objective]
fn rosenbrock(a: f64, b: f64, c: f64, d: f64, e: f64) -> f64 {
    (100.0 * (b - a * a).powi(2) + (a - 1.0).powi(2))
        + (100.0 * (c - b * b).powi(2) + (b - 1.0).powi(2))
        + (100.0 * (d - c * c).powi(2) + (c - 1.0).powi(2))
        + (100.0 * (e - d * d).powi(2) + (d - 1.0).powi(2))
}

#[objective]
#[rustfmt::skip]
fn shubert(x: f64, y: f64) -> f64 {
    ((2.0 * x + 1.0).cos() + 2.0 * (3.0 * x + 2.0).cos() + 3.0 * (4.0 * x + 3.0).cos() + 4.0 * (5.0 * x + 4.0).cos()
        + 5.0 * (6.0 * x + 5.0).cos())
    * ((2.0 * y + 1.0).cos() + 2.0 * (3.0 * y + 2.0).cos() + 3.0 * (4.0 * y + 3.0).cos() + 4.0 * (5.0 * y + 4.0).cos()
        + 5.0 * (6.0 * y + 5.0).cos())
}

#[objective]
fn levy8(x: f64, y: f64, z: f64) -> f64 {
    ((x - 1.0) / 4.0).powi(2) * (1.0 + 10.0 * (PI * (1.0 + (y - 1.0) / 4.0)).sin().powi(2))
        + ((y - 1.0) / 4.0).powi(2) * (1.0 + 10.0 * (PI * (1.0 + (z - 1.0) / 4.0)).sin().powi(2))
        + (PI * (1.0 + (x - 1.0) / 4.0)).sin().powi(2)
        + ((z - 1.0) / 4.0).powi(2)
}

#[objective]
fn shekel(a: f64, b: f64, c: f64, d: f64) -> f64 {
    -(1.0 / ((a - 4.0).powi(2) + (b - 4.0).powi(2) + (c - 4.0).powi(2) + (d - 4.0).powi(2) + 0.1)
        + 1.0 / ((a - 1.0).powi(2) + (b - 1.0).powi(2) + (c - 1.0).powi(2) + (d - 1.0).powi(2) + 0.2)
        + 1.0 / ((a - 8.0).powi(2) + (b - 8.0).powi(2) + (c - 8.0).powi(2) + (d - 8.0).powi(2) + 0.2)
        + 1.0 / ((a - 6.0).powi(2) + (b - 6.0).powi(2) + (c - 6.0).powi(2) + (d - 6.0).powi(2) + 0.4)
        + 1.0 / ((a - 3.0).powi(2) + (b - 7.0).powi(2) + (c - 3.0).powi(2) + (d - 7.0).powi(2) + 0.4))
}

#[objective]
fn hartman(x: f64, y: f64, z: f64) -> f64 {
    -((-(3.0 * (x - 0.3689).powi(2) + 10.0 * (y - 0.117).powi(2) + 30.0 * (z - 0.2673).powi(2))).exp()
        + 1.2 * (-(0.1 * (x - 0.4699).powi(2) + 10.0 * (y - 0.4387).powi(2) + 35.0 * (z - 0.747).powi(2))).exp()
        + 3.0 * (-(3.0 * (x - 0.1091).powi(2) + 10.0 * (y - 0.8732).powi(2) + 30.0 * (z - 0.5547).powi(2))).exp()
        + 3.2 * (-(0.1 * (x - 0.03815).powi(2) + 10.0 * (y - 0.5743).powi(2) + 35.0 * (z - 0.8828).powi(2))).exp())
}

#[objective]
fn wingo(x: f64) -> f64 {
    -((PI.ln() + (1.0 + (3.0 - x).powi(2)).ln())
        + (PI.ln() + (1.0 + (7.0 - x).powi(2)).ln())
        + (PI.ln() + (1.0 + (12.0 - x).powi(2)).ln())
        + (PI.ln() + (1.0 + (17.0 - x).powi(2)).ln()))
}

/// Solves a problem in its unrolled form.
pub type Solve = fn(&Problem, &Settings) -> Result<Answer, gopt::Error>;

macro_rules! forms {
    ($($name:literal => $function:ident),*) => {
        &[$(($name, |problem, settings| {
            settings.apply(problem.solver_for($function::objective())).solve().map(Answer::from)
        })),*]
    };
}

/// The problems that have an unrolled form, by name.
pub const FORMS: &[(&str, Solve)] = forms! {
    "rosenbrock-5" => rosenbrock, "shubert" => shubert, "levy8" => levy8, "shekel-5" => shekel, "hartman-3" => hartman,
    "wingo-a" => wingo
};
