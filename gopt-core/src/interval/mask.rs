//! A set of lanes.

use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, Not};

/// How many boxes one evaluation of a kernel covers.
pub const LANES: usize = 8;

/// A set of lanes, one bit each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mask(pub u8);

impl Mask {
    /// No lane.
    pub const NONE: Self = Self(0);
    /// Every lane.
    pub const ALL: Self = Self(u8::MAX);

    /// Every lane or none.
    #[inline(always)]
    pub const fn splat(on: bool) -> Self {
        if on { Self::ALL } else { Self::NONE }
    }

    /// The lanes below `count`, which is at most [`LANES`].
    #[inline(always)]
    pub const fn first(count: usize) -> Self {
        Self(((1_u32 << count) - 1) as u8)
    }

    /// The one lane.
    #[inline(always)]
    pub const fn only(lane: usize) -> Self {
        Self(1 << lane)
    }

    /// The lanes that pass `test`.
    #[inline(always)]
    pub fn from_fn(mut test: impl FnMut(usize) -> bool) -> Self {
        Self((0..LANES).fold(0, |bits, lane| bits | u8::from(test(lane)) << lane))
    }

    /// Whether some lane is in the set.
    #[inline(always)]
    pub const fn any(self) -> bool {
        self.0 != 0
    }

    /// Whether every lane is in the set.
    #[inline(always)]
    pub const fn all(self) -> bool {
        self.0 == u8::MAX
    }

    /// Whether `lane` is in the set.
    #[inline(always)]
    pub const fn has(self, lane: usize) -> bool {
        self.0 >> lane & 1 == 1
    }

    /// The number of lanes in the set.
    #[inline(always)]
    pub const fn count(self) -> usize {
        self.0.count_ones() as usize
    }

    /// The lanes in the set, in rising order.
    #[inline(always)]
    pub fn lanes(self) -> impl Iterator<Item = usize> {
        let mut bits = self.0;
        std::iter::from_fn(move || {
            let lane = (bits != 0).then(|| bits.trailing_zeros() as usize % LANES)?;
            bits &= bits - 1;
            Some(lane)
        })
    }
}

impl BitAnd for Mask {
    type Output = Self;
    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for Mask {
    type Output = Self;
    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitAndAssign for Mask {
    #[inline(always)]
    fn bitand_assign(&mut self, other: Self) {
        self.0 &= other.0;
    }
}

impl BitOrAssign for Mask {
    #[inline(always)]
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl Not for Mask {
    type Output = Self;
    #[inline(always)]
    fn not(self) -> Self {
        Self(!self.0)
    }
}
