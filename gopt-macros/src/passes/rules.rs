//! The derivatives of each function by its own operands.
//!
//! A formula may be undefined where the function is not, as `1 / (2 sqrt(u))` at 0. Its bounds then still hold
//! every finite slope, and kernels read only the bounds of a derivative.

use super::algebra::Algebra;
use crate::graph::{Binary, Id, Unary};
use std::f64::consts::{LN_2, LOG2_E, LOG10_E};

/// The first and second derivative of `w = function(u)`.
pub fn unary(a: &mut Algebra<'_>, function: Unary, u: Id, w: Id) -> [Id; 2] {
    let zero = a.exact(0.0);
    match function {
        Unary::Neg => [a.exact(-1.0), zero],
        Unary::Sqr => [a.times(2.0, u), a.exact(2.0)],
        Unary::Recip => {
            let (square, cube) = (a.sqr(w), a.powi(w, 3));
            [a.neg(square), a.times(2.0, cube)]
        }
        Unary::Sqrt => {
            let inverse = a.recip(w);
            let cube = a.powi(inverse, 3);
            [a.times(0.5, inverse), a.times(-0.25, cube)]
        }
        Unary::Cbrt => {
            let (third, ninths) = (a.near(1.0 / 3.0), a.near(-2.0 / 9.0));
            let (square, fifth) = (a.powi(w, -2), a.powi(w, -5));
            [a.mul(third, square), a.mul(ninths, fifth)]
        }
        Unary::Exp => [w, w],
        Unary::ExpM1 => [a.unary(Unary::Exp, u); 2],
        Unary::Exp2 => {
            let ln_2 = a.near(LN_2);
            let first = a.mul(ln_2, w);
            [first, a.mul(ln_2, first)]
        }
        Unary::Ln | Unary::Log2 | Unary::Log10 | Unary::Ln1p => {
            let argument = if function == Unary::Ln1p { a.plus(1.0, u) } else { u };
            let factor = match function {
                Unary::Log2 => a.near(LOG2_E),
                Unary::Log10 => a.near(LOG10_E),
                _ => a.exact(1.0),
            };
            let inverse = a.recip(argument);
            let square = a.sqr(inverse);
            let second = a.mul(factor, square);
            [a.mul(factor, inverse), a.neg(second)]
        }
        Unary::Sin => [a.unary(Unary::Cos, u), a.neg(w)],
        Unary::Cos => {
            let sine = a.unary(Unary::Sin, u);
            [a.neg(sine), a.neg(w)]
        }
        Unary::Sinh => [a.unary(Unary::Cosh, u), w],
        Unary::Cosh => [a.unary(Unary::Sinh, u), w],
        // w' = 1 + s w^2 and w'' = 2 s w w'.
        Unary::Tan | Unary::Tanh => {
            let sign = if function == Unary::Tan { 1.0 } else { -1.0 };
            let first = quadratic(a, 1.0, sign, w);
            let product = a.mul(w, first);
            [first, a.times(2.0 * sign, product)]
        }
        // w' = 1 / (1 + s u^2) and w'' = -2 s u w'^2.
        Unary::Atan | Unary::Atanh => {
            let sign = if function == Unary::Atan { 1.0 } else { -1.0 };
            let denominator = quadratic(a, 1.0, sign, u);
            let first = a.recip(denominator);
            let square = a.sqr(first);
            let product = a.mul(u, square);
            [first, a.times(-2.0 * sign, product)]
        }
        // w' = t / sqrt(c + s u^2) and w'' = -s u w'^3.
        Unary::Asin | Unary::Acos | Unary::Asinh | Unary::Acosh => {
            let (turn, constant, sign) = match function {
                Unary::Asin => (1.0, 1.0, -1.0),
                Unary::Acos => (-1.0, 1.0, -1.0),
                Unary::Asinh => (1.0, 1.0, 1.0),
                _ => (1.0, -1.0, 1.0),
            };
            let radicand = quadratic(a, constant, sign, u);
            let root = a.unary(Unary::Sqrt, radicand);
            let inverse = a.recip(root);
            let cube = a.powi(inverse, 3);
            let product = a.mul(u, cube);
            [a.times(turn, inverse), a.times(-sign * turn, product)]
        }
        Unary::Abs => {
            let (negative, down, up) = (a.less(u, zero), a.exact(-1.0), a.exact(1.0));
            [a.blend(negative, down, up), zero]
        }
        Unary::Signum | Unary::Floor | Unary::Ceil => [zero, zero],
    }
}

/// `constant + sign * u^2`.
fn quadratic(a: &mut Algebra<'_>, constant: f64, sign: f64, u: Id) -> Id {
    let square = a.sqr(u);
    let signed = a.times(sign, square);
    a.plus(constant, signed)
}

/// The first and second derivative of `u^n`.
pub fn powi(a: &mut Algebra<'_>, u: Id, n: i32) -> [Id; 2] {
    let (first, second) = (a.powi(u, i64::from(n) - 1), a.powi(u, i64::from(n) - 2));
    let second = a.times(f64::from(n) - 1.0, second);
    [a.times(f64::from(n), first), a.times(f64::from(n), second)]
}

/// The derivatives of a function of `u` and `v`.
pub struct Partials {
    /// By `u` and by `v`.
    pub first: [Id; 2],
    /// By `u` twice, by both, and by `v` twice.
    pub second: [Id; 3],
}

/// The derivatives of `w = function(u, v)`; `None` for `min` and `max`, which are branches.
pub fn binary(a: &mut Algebra<'_>, function: Binary, u: Id, v: Id, w: Id) -> Option<Partials> {
    let (zero, one) = (a.exact(0.0), a.exact(1.0));
    let (first, second) = match function {
        Binary::Min | Binary::Max => return None,
        Binary::Add => ([one, one], [zero; 3]),
        Binary::Sub => ([one, a.exact(-1.0)], [zero; 3]),
        Binary::Mul => ([v, u], [zero, one, zero]),
        Binary::Div => {
            let inverse = a.recip(v);
            let square = a.sqr(inverse);
            let (ratio, curve) = (a.mul(w, inverse), a.mul(w, square));
            ([inverse, a.neg(ratio)], [zero, a.neg(square), a.times(2.0, curve)])
        }
        Binary::Powf => {
            let (less_one, less_two) = (a.plus(-1.0, v), a.plus(-2.0, v));
            let (lower, lowest) = (a.binary(Binary::Powf, u, less_one), a.binary(Binary::Powf, u, less_two));
            let (log, falling) = (a.unary(Unary::Ln, u), a.mul(v, less_one));
            let (log_squared, scaled_log) = (a.sqr(log), a.mul(v, log));
            let mixed = a.plus(1.0, scaled_log);
            ([a.mul(v, lower), a.mul(w, log)], [a.mul(falling, lowest), a.mul(lower, mixed), a.mul(w, log_squared)])
        }
        Binary::Hypot => {
            // The direction cosines lie in [-1, 1], also around the kink at the origin.
            let (inverse, down) = (a.recip(w), a.exact(-1.0));
            let [cosine, sine] = [u, v].map(|side| {
                let ratio = a.mul(side, inverse);
                let capped = a.binary(Binary::Min, ratio, one);
                a.binary(Binary::Max, capped, down)
            });
            let product = a.mul(cosine, sine);
            let numerators = [a.sqr(sine), a.neg(product), a.sqr(cosine)];
            ([cosine, sine], numerators.map(|numerator| a.mul(numerator, inverse)))
        }
        Binary::Atan2 => {
            let (u_squared, v_squared, product) = (a.sqr(u), a.sqr(v), a.mul(u, v));
            let length = a.add(u_squared, v_squared);
            let inverse = a.recip(length);
            let (square, across) = (a.sqr(inverse), a.mul(u, inverse));
            let numerators = [a.times(-2.0, product), a.sub(u_squared, v_squared), a.times(2.0, product)];
            ([a.mul(v, inverse), a.neg(across)], numerators.map(|numerator| a.mul(numerator, square)))
        }
    };
    Some(Partials { first, second })
}
