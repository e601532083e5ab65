//! Holds the written error bounds against MPFR, far below the last place of the results.

use super::estimate::Estimate;
use super::exponential::Scaled;
use super::waves::{Angle, COSINE, SINE};
use super::{exponential, logarithm, plane, power, tables};
use fastrand::Rng;
use rug::{Float, ops::Pow};
use std::f64::consts::{FRAC_PI_8, LN_2};

fn exact(value: f64) -> Float {
    Float::with_val(256, value)
}

fn check(estimate: Estimate<f64>, truth: Float, x: f64) {
    let Estimate { high, low, error } = estimate;
    let rest = truth - high;
    assert!(low - error <= rest && rest <= low + error, "at {x:e}, {estimate:?} misses the rest {rest}");
}

fn check_scaled(estimate: Scaled<f64>, truth: Float, x: f64) {
    check(estimate.mantissa, truth >> estimate.exponent.floor() as i32, x);
}

/// Numbers around multiples of `step` up to `most` of them: at any distance, and often at half a step.
fn around_multiples(step: f64, most: f64) -> impl Iterator<Item = f64> {
    let mut random = Rng::with_seed(1);
    (0..100_000).map(move |_| {
        let multiple = (most.powf(random.f64()) - 1.0).floor();
        let offset = [random.f64() - 0.5, 0.5 - 0.01 * random.f64(), (-60.0 * random.f64()).exp2()][random.usize(..3)];
        (multiple + offset) * if random.bool() { step } else { -step }
    })
}

#[test]
fn exponential_keeps_its_bound() {
    for x in around_multiples(LN_2 / 16.0, 16_000.0) {
        check_scaled(exponential::estimate(x, None), exact(x).exp(), x);
    }
}

#[test]
fn logarithm_and_power_keep_their_bounds() {
    let mut random = Rng::with_seed(2);
    for x in around_multiples(1.0 / 32.0, 30.0) {
        let x = (1.0 + x) * if random.bool() { 1.0 } else { f64::from(random.i32(-1000..1000)).exp2() };
        check(logarithm::estimate(x), exact(x).ln(), x);
        let y = (2.0 * random.f64() - 1.0) * (700.0 / x.ln().abs()).min(128.0) * (-8.0 * random.f64()).exp2();
        check_scaled(power::real_power(x, y, y), exact(x).pow(exact(y)), x);
    }
}

#[test]
fn waves_keep_their_bound() {
    for x in around_multiples(FRAC_PI_8, 2.7e9).chain([
        11.388273369263,
        45.553093477052,
        3615294.167569595,
        14461176.67027838,
    ]) {
        check(Angle::new(x).estimate::<SINE>(), exact(x).sin(), x);
        check(Angle::new(x).estimate::<COSINE>(), exact(x).cos(), x);
        check(Angle::new(x).tangent(), exact(x).tan(), x);
    }
}

#[test]
fn arctangent_keeps_its_bound() {
    for x in around_multiples(1.0 / 16.0, 18.0).flat_map(|x| [x, 1.0 / x]) {
        check(plane::arctangent(x), exact(x).atan(), x);
    }
}

/// `m * reciprocal - 1` is a multiple of `2^-52 / denominator`, so it is an `f64` up to `2 / denominator`.
#[test]
fn logarithm_reduces_exactly() {
    for (j, reciprocal) in tables::RECIPROCALS.into_iter().enumerate() {
        let denominator = (0..8).map(|bits| f64::from(1 << bits)).find(|d| (d * reciprocal).fract() == 0.0).unwrap();
        for side in [-1.0, 1.0] {
            let r = (1.0 + (j as f64 + 0.5 * side) / 16.0) * reciprocal - 1.0;
            assert!(r.abs() <= (2.0 / denominator).min(0.0342), "entry {j}");
        }
    }
}
