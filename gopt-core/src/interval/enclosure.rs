//! One interval together with what is proved about the function that it encloses.

use super::{Flaws, Interval, Mask, Packed, Regularity};

/// An [`Interval`] that holds the values of a function on one box, and the function's [`Regularity`] there.
///
/// It implements [`Arithmetic`](super::Arithmetic), one box at a time.
#[derive(Clone, Copy)]
pub struct Enclosure(pub(crate) Packed<f64>);

impl Enclosure {
    /// The value of a function that is defined nowhere on the box.
    pub const UNDEFINED: Self = Self::bounded(f64::NEG_INFINITY, f64::INFINITY).limited_to(Regularity::Undefined);

    /// Your claim that a function has this range and regularity. An empty range means undefined.
    pub const fn new(range: Interval, regularity: Regularity) -> Self {
        if range.is_empty() { Self::UNDEFINED } else { Self::bounded(range.inf(), range.sup()).limited_to(regularity) }
    }

    /// An exact constant; undefined if `value` is not finite.
    #[inline(always)]
    pub const fn point(value: f64) -> Self {
        if value.is_finite() { Self::bounded(value, value) } else { Self::UNDEFINED }
    }

    /// A constant whose nearest `f64` is `value`, such as a decimal literal or `PI`.
    #[inline(always)]
    pub const fn decimal(value: f64) -> Self {
        if value.is_finite() { Self::bounded(value.next_down(), value.next_up()) } else { Self::UNDEFINED }
    }

    /// A smooth function with bounds that keep the invariant of `Packed`.
    #[doc(hidden)]
    #[inline(always)]
    pub const fn bounded(inf: f64, sup: f64) -> Self {
        Self(Packed { inf, sup, flaws: Flaws::NONE })
    }

    /// Replaces "smooth" by `regularity`.
    #[inline(always)]
    pub(crate) const fn limited_to(self, regularity: Regularity) -> Self {
        Self(Packed { flaws: Flaws::new(regularity, Mask::ALL), ..self.0 })
    }

    /// The same, for a quantity that depends on no variable: kinks and jumps on the way to it do not matter.
    #[inline(always)]
    pub(crate) const fn into_constant(self) -> Self {
        Self(Packed { flaws: self.0.flaws.of_constant(), ..self.0 })
    }

    /// An interval that holds the value at every point of the box where there is one.
    #[inline]
    pub const fn range(self) -> Interval {
        if self.0.flaws.empty().any() { Interval::EMPTY } else { Interval::new(self.0.inf, self.0.sup) }
    }

    /// What is proved about the function on the box.
    #[inline]
    pub const fn regularity(self) -> Regularity {
        self.0.flaws.lane(0)
    }
}

/// A variable that ranges over the interval.
impl From<Interval> for Enclosure {
    #[inline]
    fn from(range: Interval) -> Self {
        Self::new(range, Regularity::Smooth)
    }
}

impl PartialEq for Enclosure {
    fn eq(&self, other: &Self) -> bool {
        self.range() == other.range() && self.regularity() == other.regularity()
    }
}
