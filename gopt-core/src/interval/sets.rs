//! Lanes as plain sets: the measures and set operations that steps are written with.

use super::{Flaws, Floats, Lanes, Mask, Packed, Regularity};

#[inline(always)]
fn unpack<A: Lanes>(x: A) -> Packed<A::Floats> {
    Packed { inf: x.inf(), sup: x.sup(), flaws: x.flaws() }
}

#[inline(always)]
fn pack<A: Lanes>(x: Packed<A::Floats>) -> A {
    A::from_parts(x.inf, x.sup, x.flaws)
}

#[inline(always)]
pub(super) fn intersect<A: Lanes>(a: A, b: A) -> A {
    A::Floats::operation(
        #[inline(always)]
        || pack(unpack(a).intersect(unpack(b))),
    )
}

#[inline(always)]
pub(super) fn hull<A: Lanes>(a: A, b: A) -> A {
    A::Floats::operation(
        #[inline(always)]
        || pack(unpack(a).hull(unpack(b))),
    )
}

/// Helpers on [`Lanes`] that are not part of the public interface. Results mean nothing in an empty lane.
pub trait Sets: Lanes {
    /// `[inf, sup]`, for bounds that meet the terms of [`Lanes::from_parts`].
    #[inline(always)]
    fn between(inf: Self::Floats, sup: Self::Floats) -> Self {
        Self::from_parts(inf, sup, Flaws::NONE)
    }

    /// The whole line.
    #[inline(always)]
    fn entire() -> Self {
        Self::between(Self::Floats::splat(f64::NEG_INFINITY), Self::Floats::splat(f64::INFINITY))
    }

    /// `(-inf, sup]`, for `sup > -inf`.
    #[inline(always)]
    fn up_to(sup: Self::Floats) -> Self {
        Self::between(Self::Floats::splat(f64::NEG_INFINITY), sup)
    }

    /// `[inf, +inf)`, for `inf < +inf`.
    #[inline(always)]
    fn starting_at(inf: Self::Floats) -> Self {
        Self::between(inf, Self::Floats::splat(f64::INFINITY))
    }

    /// Single points, which must be finite.
    #[inline(always)]
    fn at(points: Self::Floats) -> Self {
        Self::between(points, points)
    }

    /// Points that floating point proposed, where any value would be valid: 0 stands in for one that is not finite.
    #[inline(always)]
    fn proposed(points: Self::Floats) -> Self {
        Self::at(Self::Floats::select(points.finite(), points, Self::Floats::splat(0.0)))
    }

    /// `then` in `lanes`, and `otherwise` elsewhere.
    #[inline(always)]
    fn choose(lanes: Mask, then: Self, otherwise: Self) -> Self {
        pack(Packed::choose(lanes, unpack(then), unpack(otherwise)))
    }

    /// The same, but empty in `lanes`.
    #[inline(always)]
    fn emptied(self, lanes: Mask) -> Self {
        pack(unpack(self).limited(Regularity::Undefined, lanes))
    }

    /// The product with finite numbers, in half the instructions of `*`.
    #[inline(always)]
    fn times(self, factors: Self::Floats) -> Self {
        let zero = Self::Floats::splat(0.0);
        let inf = factors.if_below(zero, self.sup(), self.inf()).mul_down(factors).nan_to_zero();
        let sup = factors.if_below(zero, self.inf(), self.sup()).mul_up(factors).nan_to_zero();
        Self::from_parts(inf, sup, self.flaws())
    }

    /// The empty lanes.
    #[inline(always)]
    fn empty(self) -> Mask {
        self.flaws().empty()
    }

    /// The lanes with at least this regularity.
    #[inline(always)]
    fn is(self, regularity: Regularity) -> Mask {
        self.flaws().at_least(regularity)
    }

    /// The lanes that hold 0.
    #[inline(always)]
    fn has_zero(self) -> Mask {
        unpack(self).has_zero()
    }

    /// The lanes that lie strictly above 0.
    #[inline(always)]
    fn positive(self) -> Mask {
        Self::Floats::splat(0.0).below(self.inf())
    }

    /// The lanes that lie strictly below 0.
    #[inline(always)]
    fn negative(self) -> Mask {
        self.sup().below(Self::Floats::splat(0.0))
    }

    /// The lanes that lie in the interior of `other`.
    #[inline(always)]
    fn inside(self, other: Self) -> Mask {
        other.inf().below(self.inf()) & self.sup().below(other.sup())
    }

    /// The lanes that are a single point.
    #[inline(always)]
    fn is_point(self) -> Mask {
        self.inf().equals(self.sup())
    }

    /// The least magnitude.
    #[inline(always)]
    fn mig(self) -> Self::Floats {
        unpack(self).mig()
    }

    /// The greatest magnitude.
    #[inline(always)]
    fn mag(self) -> Self::Floats {
        unpack(self).mag()
    }

    /// The width, rounded up.
    #[inline(always)]
    fn wid(self) -> Self::Floats {
        self.sup().add_up(-self.inf())
    }

    /// A finite member: the middle, or of an unbounded lane the member nearest to 0.
    #[inline(always)]
    fn mid(self) -> Self::Floats {
        let (half, zero) = (Self::Floats::splat(0.5), Self::Floats::splat(0.0));
        let middle = self.inf() * half + self.sup() * half;
        Self::Floats::select(middle.finite(), middle, zero).greater(self.inf()).lesser(self.sup())
    }
}

impl<A: Lanes> Sets for A {}
