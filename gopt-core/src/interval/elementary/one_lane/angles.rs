//! The periodic functions, and the angle of a point.

use super::{INFINITY, NOT_NEGATIVE, UNIT, around};
use crate::interval::{Enclosure, Interval, Regularity};
use std::f64::consts::{FRAC_PI_2, PI};

/// The quarter of the circle that a finite angle lies in, from 0 to 3. The signs are exact, since no `f64` but 0 is
/// near enough to a multiple of pi/2 for the sine or cosine to round to 0.
fn quadrant(angle: f64) -> u32 {
    match (pxfm::f_sin(angle) < 0.0, pxfm::f_cos(angle) < 0.0) {
        (false, false) => 0,
        (false, true) => 1,
        (true, true) => 2,
        (true, false) => 3,
    }
}

/// Says for each `k` whether an angle `k * pi/2`, modulo a turn, lies in `(inf, sup]`.
///
/// The quadrants give the number `n` of such angles modulo 4. The width is within one quarter turn of `n` of them,
/// which tells `n` from `n + 4` with a whole quarter turn to spare for rounding.
fn crossings(x: Interval) -> [bool; 4] {
    let quarters = (x.sup() - x.inf()) / FRAC_PI_2;
    if quarters == 0.0 || quarters > 5.0 {
        return [x.inf() != x.sup(); 4];
    }
    let first = quadrant(x.inf());
    let count = (quadrant(x.sup()) + 4 - first) % 4;
    [0, 1, 2, 3].map(|k| quarters > f64::from(count + 2) || (k + 3 - first) % 4 < count)
}

/// A wave that is monotone between its peak and its trough.
fn wave(x: Interval, peak: bool, trough: bool, rounded: fn(f64) -> f64) -> Enclosure {
    if peak && trough {
        return UNIT.into();
    }
    let at = |angle: f64| around(rounded(angle), angle == 0.0);
    let ends = at(x.inf()).hull(at(x.sup())).intersect(UNIT);
    Interval::new(if trough { -1.0 } else { ends.inf() }, if peak { 1.0 } else { ends.sup() }).into()
}

pub fn sin(x: Interval) -> Enclosure {
    let [_, peak, _, trough] = crossings(x);
    wave(x, peak, trough, pxfm::f_sin)
}

pub fn cos(x: Interval) -> Enclosure {
    let [peak, _, trough, _] = crossings(x);
    wave(x, peak, trough, pxfm::f_cos)
}

/// It rises between its poles, and no `f64` is a pole.
pub fn tan(x: Interval) -> Enclosure {
    let at = |angle: f64| around(pxfm::f_tan(angle), angle == 0.0);
    match crossings(x) {
        [_, false, _, false] => at(x.inf()).hull(at(x.sup())).into(),
        _ => Enclosure::new(Interval::ENTIRE, Regularity::Unknown),
    }
}

/// The angle is pi on the negative x axis and near -pi just below it. A box that does not hold both sides of that
/// cut is seen from the origin between two of its corners.
pub fn atan2(y: Interval, x: Interval) -> Enclosure {
    let touches_cut = x.inf() < 0.0 && y.contains(0.0);
    let crosses_cut = touches_cut && y.inf() < 0.0;
    let corner = |y: f64, x: f64| {
        if y == 0.0 && x == 0.0 {
            return Interval::EMPTY;
        }
        let angle = around(pxfm::f_atan2(y.abs(), x), (y == 0.0 && x > 0.0) || (x == INFINITY && y.is_finite()));
        if y < 0.0 { -angle.intersect(NOT_NEGATIVE) } else { angle.intersect(NOT_NEGATIVE) }
    };
    let side = |y: f64| corner(y, x.inf()).hull(corner(y, x.sup()));
    let range =
        if crosses_cut { Interval::new(-PI.next_up(), PI.next_up()) } else { side(y.inf()).hull(side(y.sup())) };
    let regularity = match (x.contains(0.0) && y.contains(0.0), crosses_cut, touches_cut) {
        (true, ..) => Regularity::Unknown,
        (_, true, _) => Regularity::Defined,
        (.., true) => Regularity::Continuous,
        _ => Regularity::Smooth,
    };
    Enclosure::new(range, regularity)
}
