//! The values that one constraint allows.

use crate::interval::{Floats, Lanes, Mask, Regularity, Sets};
use std::ops::Bound;

/// A range that holds a real number. An end may be infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Allowed {
    pub lower: f64,
    pub upper: f64,
    /// Whether the lower and the upper end are left out.
    pub strict: [bool; 2],
}

impl Allowed {
    /// The range between two bounds, which may still be [empty](Self::is_empty).
    pub fn new(lower: Bound<f64>, upper: Bound<f64>) -> Self {
        let end = |bound, infinity| match bound {
            Bound::Included(end) => (end, false),
            Bound::Excluded(end) => (end, end != infinity),
            Bound::Unbounded => (infinity, false),
        };
        let (lower, upper) = (end(lower, f64::NEG_INFINITY), end(upper, f64::INFINITY));
        Self { lower: lower.0, upper: upper.0, strict: [lower.1, upper.1] }
    }

    pub fn is_empty(&self) -> bool {
        !(self.lower < self.upper || (self.is_equality() && self.lower.is_finite() && self.strict == [false; 2]))
    }

    #[inline(always)]
    pub fn is_equality(&self) -> bool {
        self.lower == self.upper
    }

    /// The range with its ends.
    #[inline(always)]
    pub fn closure<A: Lanes>(&self) -> A {
        A::between(A::Floats::splat(self.lower), A::Floats::splat(self.upper))
    }

    /// The lanes where a function with this enclosure is defined and allowed at every point.
    #[inline(always)]
    pub fn holds<A: Lanes>(&self, value: A) -> Mask {
        value.is(Regularity::Defined) & self.admits(value.inf(), value.sup())
    }

    /// The lanes where it is defined and allowed at no point.
    #[inline(always)]
    pub fn fails<A: Lanes>(&self, value: A) -> Mask {
        value.empty() | !self.admits(value.sup(), value.inf())
    }

    /// The lanes where the enclosure does not reach the lower end, and those where it does not reach the upper one.
    #[inline(always)]
    pub fn clears<A: Lanes>(&self, value: A) -> (Mask, Mask) {
        (
            Mask::splat(self.lower.is_infinite()) | A::Floats::splat(self.lower).below(value.inf()),
            Mask::splat(self.upper.is_infinite()) | value.sup().below(A::Floats::splat(self.upper)),
        )
    }

    /// The lanes where the lower end admits `low` and the upper end admits `high`.
    #[inline(always)]
    fn admits<F: Floats>(&self, low: F, high: F) -> Mask {
        let (lower, upper) = (F::splat(self.lower), F::splat(self.upper));
        let above = if self.strict[0] { lower.below(low) } else { lower.at_most(low) };
        above & if self.strict[1] { high.below(upper) } else { high.at_most(upper) }
    }
}
