//! Real powers, with the domain of `f64::powf`.

use super::{INFINITY, NOT_NEGATIVE, around, is_whole, magnitudes};
use crate::interval::{Enclosure, Floats, Interval, Regularity};

/// `base^exponent` or its limit, for a base that is not negative.
fn corner(base: f64, exponent: f64) -> Interval {
    let above_one = (base > 1.0) == (exponent > 0.0);
    if base == 1.0 || exponent == 0.0 {
        Interval::point(1.0)
    } else if base == 0.0 || base == INFINITY || exponent.is_infinite() {
        around(if above_one { INFINITY } else { 0.0 }, true)
    } else {
        let side = if above_one { Interval::new(1.0, INFINITY) } else { Interval::new(0.0, 1.0) };
        around(pxfm::f_pow(base, exponent), exponent == 1.0).intersect(side)
    }
}

/// The powers of bases that are not negative. They are monotone in each operand, so the extremes are at corners.
fn corners(base: Interval, exponent: Interval) -> Interval {
    if base.is_empty() || exponent.is_empty() {
        return Interval::EMPTY;
    }
    if base.sup() == 0.0 {
        let value = |value, taken| if taken { Interval::point(value) } else { Interval::EMPTY };
        return value(0.0, exponent.sup() > 0.0).hull(value(1.0, exponent.contains(0.0)));
    }
    let side = |exponent| corner(base.inf(), exponent).hull(corner(base.sup(), exponent));
    if exponent.inf() == exponent.sup() {
        side(exponent.inf())
    } else {
        side(exponent.inf()).hull(side(exponent.sup()))
    }
}

/// An interval around the odd members of `x`, or around the even ones.
fn with_parity(x: Interval, odd: bool) -> Interval {
    let (first, last) = (x.inf().ceil(), x.sup().floor());
    let step = |end: f64| if is_whole(0.5 * end) == odd { 1.0 } else { 0.0 };
    if first >= last && step(first) != 0.0 {
        return Interval::EMPTY;
    }
    Interval::new(first.add_down(step(first)), last.add_up(-step(last)))
}

pub fn powf(base: Interval, exponent: Interval) -> Enclosure {
    let mut range = corners(base.intersect(NOT_NEGATIVE), exponent);
    if base.inf() < 0.0 {
        let size = magnitudes(base.intersect(-NOT_NEGATIVE));
        range = range.hull(corners(size, with_parity(exponent, false)));
        range = range.hull(-corners(size, with_parity(exponent, true)));
    }
    let whole = exponent.inf() == exponent.sup() && is_whole(exponent.inf());
    let regularity = if base.inf() > 0.0 || (whole && (exponent.inf() >= 0.0 || base.sup() < 0.0)) {
        Regularity::Smooth
    } else if base.inf() < 0.0 || exponent.inf() < 0.0 {
        Regularity::Unknown
    } else if exponent.inf() == 0.0 {
        // `0^0` is 1, and `0^y` is 0 beside it.
        Regularity::Defined
    } else {
        Regularity::Continuous
    };
    Enclosure::new(range, regularity)
}
