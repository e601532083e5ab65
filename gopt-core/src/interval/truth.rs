//! Conditions on boxes, which may hold at some points and fail at others.

use super::{Flaws, Mask, Regularity};
use std::ops::Not;

/// The outcome of a comparison in each lane: true, false or undecided. [`Arithmetic::select`] consumes it.
///
/// [`Arithmetic::select`]: super::Arithmetic::select
#[derive(Clone, Copy, Debug)]
pub struct Truth {
    /// Lanes where the condition may hold at some point. Invariant: `yes | no` is every lane.
    pub(crate) yes: Mask,
    /// Lanes where it may fail at some point.
    pub(crate) no: Mask,
    /// Those of the operands, and "not smooth" where the outcome may change on the box or right beside it.
    pub(crate) flaws: Flaws,
}

impl Truth {
    /// A condition that does not depend on the variables.
    #[inline(always)]
    pub const fn known(holds: bool) -> Self {
        Self { yes: Mask::splat(holds), no: Mask::splat(!holds), flaws: Flaws::NONE }
    }

    /// `self && other`. As in Rust, `other` counts only where `self` holds.
    #[inline(always)]
    #[must_use]
    pub fn and(self, other: Self) -> Self {
        let reached = other.flaws.within(!self.no) | other.flaws.within(self.yes).partly();
        Self { yes: self.yes & other.yes, no: self.no | other.no, flaws: self.flaws | reached }
    }

    /// `self || other`. As in Rust, `other` counts only where `self` fails.
    #[inline(always)]
    #[must_use]
    pub fn or(self, other: Self) -> Self {
        !(!self).and(!other)
    }

    /// Which arms of a branch give values in each lane, and the flaws of the branch.
    ///
    /// A decided branch is its taken arm. An undecided one may jump, and is nowhere defined only if both arms are.
    #[inline(always)]
    pub(crate) fn branch(self, then: Flaws, otherwise: Flaws) -> (Self, Flaws) {
        let undecided = self.yes & self.no;
        let flaws = self.flaws
            | then.within(!self.no)
            | otherwise.within(!self.yes)
            | (then | otherwise).within(undecided).partly()
            | Flaws::new(Regularity::Defined, undecided)
            | Flaws::new(Regularity::Undefined, then.empty() & otherwise.empty());
        let yes = self.yes & !(undecided & then.empty());
        let no = self.no & !(yes & otherwise.empty());
        (Self { yes, no, ..self }, flaws)
    }
}

impl Not for Truth {
    type Output = Self;
    #[inline(always)]
    fn not(self) -> Self {
        Self { yes: self.no, no: self.yes, flaws: self.flaws }
    }
}
