//! The elementary functions on one interval that is not empty, for every argument, from `pxfm`.
//!
//! `pxfm` states an error of half a unit in the last place. One step outward covers any error below a whole unit.

mod angles;
mod monotone;
mod powers;

pub(super) use {angles::*, monotone::*, powers::*};

use crate::interval::Interval;

const INFINITY: f64 = f64::INFINITY;
const NOT_NEGATIVE: Interval = Interval::new(0.0, INFINITY);
const UNIT: Interval = Interval::new(-1.0, 1.0);

/// Encloses the number that `pxfm` rounded to `value`. An infinite one stands for an overflow or a limit.
fn around(value: f64, exact: bool) -> Interval {
    if exact && value.is_finite() { Interval::point(value) } else { Interval::new(value.next_down(), value.next_up()) }
}

/// The magnitudes of the members.
fn magnitudes(x: Interval) -> Interval {
    x.hull(-x).intersect(Interval::new(x.inf().max(-x.sup()).max(0.0), INFINITY))
}

/// Whether a value is a whole number, or infinite.
fn is_whole(value: f64) -> bool {
    value.floor() == value
}
