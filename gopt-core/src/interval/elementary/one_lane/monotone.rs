//! Functions whose range follows from their values at the ends.

use super::{INFINITY, NOT_NEGATIVE, UNIT, around, is_whole, magnitudes};
use crate::interval::{Arithmetic, Enclosure, Interval, Regularity};

/// Where a function is defined. It is smooth in the interior.
#[derive(Clone, Copy)]
enum Domain {
    Everywhere,
    /// Between the ends, and continuous up to them.
    Closed(Interval),
    /// Strictly between the ends.
    Open(Interval),
}
use Domain::{Closed, Everywhere, Open};

/// The range of a monotone function with values in `values`, which `at` encloses at a point or as a limit.
#[inline]
fn monotone(x: Interval, domain: Domain, values: Interval, at: impl Fn(f64) -> Interval) -> Enclosure {
    let (Closed(ends) | Open(ends)) = domain else { return between_ends(x, values, at).into() };
    let part = x.intersect(ends);
    let touches = part.inf() == ends.inf() || (part.sup() == ends.sup() && ends.sup().is_finite());
    let regularity = match domain {
        _ if part.is_empty() => return Enclosure::UNDEFINED,
        _ if !touches => Regularity::Smooth,
        Open(_) if part.inf() == part.sup() => return Enclosure::UNDEFINED,
        Closed(_) if part == x => Regularity::Continuous,
        _ => Regularity::Unknown,
    };
    Enclosure::new(between_ends(part, values, at), regularity)
}

#[inline]
fn between_ends(x: Interval, values: Interval, at: impl Fn(f64) -> Interval) -> Interval {
    let first = at(x.inf());
    if x.inf() == x.sup() { first } else { first.hull(at(x.sup())) }.intersect(values)
}

const ALL: Interval = Interval::ENTIRE;

const fn from(start: f64) -> Interval {
    Interval::new(start, INFINITY)
}

/// Each row gives the domain, the values, the rounded function, and when its result is exact.
macro_rules! table {
    (|$x:ident, $y:ident| $($name:ident: $domain:expr, $values:expr, $rounded:ident, $exact:expr;)*) => {$(
        pub fn $name(x: Interval) -> Enclosure {
            monotone(x, $domain, $values, |$x| {
                let $y = pxfm::$rounded($x);
                around($y, $exact)
            })
        }
    )*};
}

table! { |x, y|
    exp2:   Everywhere,         NOT_NEGATIVE, f_exp2,  is_whole(x) && x >= -1074.0;
    exp_m1: Everywhere,         from(-1.0),   f_expm1, x == 0.0;
    ln:     Open(NOT_NEGATIVE), ALL,          f_log,   x == 1.0;
    log2:   Open(NOT_NEGATIVE), ALL,          f_log2,  is_whole(y) && pxfm::f_exp2(y) == x;
    log10:  Open(NOT_NEGATIVE), ALL,          f_log10, is_power_of_ten(x, y);
    ln_1p:  Open(from(-1.0)),   ALL,          f_log1p, x == 0.0;
    asin:   Closed(UNIT),       ALL,          f_asin,  x == 0.0;
    acos:   Closed(UNIT),       ALL,          f_acos,  x == 1.0;
    sinh:   Everywhere,         ALL,          f_sinh,  x == 0.0;
    tanh:   Everywhere,         UNIT,         f_tanh,  x == 0.0;
    asinh:  Everywhere,         ALL,          f_asinh, x == 0.0;
    acosh:  Closed(from(1.0)),  ALL,          f_acosh, x == 1.0;
    atanh:  Open(UNIT),         ALL,          f_atanh, x == 0.0;
}

/// Whether `x` is exactly `10^exponent`. No `f64` is a power of ten beyond the 22nd.
fn is_power_of_ten(x: f64, exponent: f64) -> bool {
    is_whole(exponent) && (0.0..=22.0).contains(&exponent) && 10_u128.pow(exponent as u32) as f64 == x
}

pub fn cosh(x: Interval) -> Enclosure {
    monotone(magnitudes(x), Everywhere, from(1.0), |x| around(pxfm::f_cosh(x), x == 0.0))
}

pub fn cbrt(x: Interval) -> Enclosure {
    let range = between_ends(x, ALL, |x| {
        let root = pxfm::f_cbrt(x);
        // An exact root has at most 18 significant bits, which spares most arguments the check.
        let short = root.to_bits().trailing_zeros() >= 35;
        around(root, short && (Enclosure::point(root).sqr() * root).range() == Interval::point(x))
    });
    Enclosure::new(range, if x.contains(0.0) { Regularity::Continuous } else { Regularity::Smooth })
}

/// It rises with both magnitudes, is at least the greater, and has a kink at the origin.
pub fn hypot(x: Interval, y: Interval) -> Enclosure {
    let at = |a: f64, b: f64| match a.max(b) {
        greater if a.min(b) == 0.0 || greater == INFINITY => around(greater, true),
        greater => around(pxfm::f_hypot(a, b), false).intersect(from(greater)),
    };
    let (x, y) = (magnitudes(x), magnitudes(y));
    let range = at(x.inf(), y.inf()).hull(at(x.sup(), y.sup()));
    Enclosure::new(range, if range.inf() == 0.0 { Regularity::Continuous } else { Regularity::Smooth })
}
