//! The traits that kernels are generic over.

use super::{Enclosure, Flaws, Floats, LANES, Mask, Regularity, Truth};
use std::fmt::Debug;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// Keeps the traits closed, so that they can gain operations, and holds what only the crate calls.
pub trait Sealed: Sized {
    /// Takes a buffer with stale contents from this thread's pool.
    fn borrow_buffer() -> Vec<Self>;
    /// Gives a buffer back to the pool.
    fn return_buffer(buffer: Vec<Self>);
}

/// Declares the functions of the table.
macro_rules! functions {
    ($($(#[$doc:meta])* $variant:ident $name:ident $length:ident $plain:ident;)*) => {$(
        $(#[$doc])*
        #[must_use]
        fn $name(self) -> Self;
    )*};
}

/// The operations that a kernel may use. They mirror those of `f64`.
///
/// On [`Enclosure`] and on [`Lanes`], a result holds the exact result for every choice of operands where the
/// operation is defined, and its [`Regularity`] is the weakest met on the way. On `f64` results are only rounded.
/// An `f64` operand counts as exact; [`Enclosure::decimal`] covers a decimal such as 0.1.
pub trait Arithmetic:
    Sealed
    + Copy
    + Debug
    + Send
    + Sync
    + 'static
    + Neg<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
    + Div<f64, Output = Self>
{
    /// Calls `work` from a function that is compiled for this arithmetic's instruction set.
    #[doc(hidden)]
    fn vectorize<R>(work: impl FnOnce() -> R) -> R;

    /// As `Floats::vectorize_on`.
    #[doc(hidden)]
    #[inline(always)]
    fn vectorize_on<P, Q, S, T, R>(p: P, q: Q, s: S, t: T, work: impl FnOnce(P, Q, S, T) -> R) -> R {
        work(p, q, s, t)
    }

    /// The same constant in every lane.
    fn constant(value: Enclosure) -> Self;

    /// An exact constant. One that is not finite is no real number, and so is undefined.
    #[inline(always)]
    fn exact(value: f64) -> Self {
        Self::constant(Enclosure::point(value))
    }

    /// `self * Self::constant(factor)`, in fewer instructions.
    #[must_use]
    fn scale(self, factor: Enclosure) -> Self;

    /// `self / Self::constant(divisor)`, in fewer instructions.
    #[doc(hidden)]
    #[inline(always)]
    #[must_use]
    fn divide(self, divisor: Enclosure) -> Self {
        self / Self::constant(divisor)
    }

    gopt_graph::with_functions!(functions);

    /// The sine and the cosine, for little more than the cost of one.
    fn sin_cos(self) -> (Self, Self);

    /// A whole power. A negative one is undefined at 0, and `0^0` is 1.
    #[must_use]
    fn powi(self, exponent: i32) -> Self;

    /// A real power. As for `f64`, a negative base needs a whole exponent, and the base 0 one that is not negative.
    ///
    /// It is smooth only over a positive base, because the exponent may vary beside the box. [`Self::powi`] is smooth
    /// over any.
    #[must_use]
    fn powf(self, exponent: Self) -> Self;

    /// [`Self::powf`] for an exponent that depends on no variable. If that is one whole number, this is [`Self::powi`],
    /// regularity included.
    #[doc(hidden)]
    #[must_use]
    fn powc(self, exponent: Self) -> Self;

    /// Derivative number `order + 1` of [`Self::ln_gamma`], so order 0 is the digamma function.
    #[doc(hidden)]
    #[must_use]
    fn polygamma(self, order: u32) -> Self;

    /// The length of the vector `(self, other)`.
    #[must_use]
    fn hypot(self, other: Self) -> Self;

    /// The angle of the point `(x, self)`, in `(-pi, pi]`; undefined at the origin.
    #[must_use]
    fn atan2(self, x: Self) -> Self;

    /// The lesser operand; undefined where either is.
    #[must_use]
    fn min(self, other: Self) -> Self;

    /// The greater operand; undefined where either is.
    #[must_use]
    fn max(self, other: Self) -> Self;

    /// `self * factor + term`. On intervals it is tighter than the operators where the sum cancels, and slower.
    #[inline(always)]
    #[must_use]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        self * factor + term
    }

    /// `self`, held between `low` and `high`; undefined where `low > high`.
    #[inline(always)]
    #[must_use]
    fn clamp(self, low: Self, high: Self) -> Self {
        Self::select(high.less(low), Self::constant(Enclosure::UNDEFINED), self.max(low).min(high))
    }

    /// `self < other`. Swap the operands or negate the result for the other orderings.
    fn less(self, other: Self) -> Truth;

    /// `self == other`.
    fn equal(self, other: Self) -> Truth;

    /// `if condition { then } else { otherwise }`. An arm counts only where it is taken; an undecided condition
    /// encloses both arms and marks a possible jump.
    fn select(condition: Truth, then: Self, otherwise: Self) -> Self;

    /// As [`Self::select`] for derivatives, whose regularity means nothing: the hull of the arms that may be taken.
    #[doc(hidden)]
    fn blend(condition: Truth, then: Self, otherwise: Self) -> Self;

    /// A condition as a function: 1 where it holds, and 0 where it fails.
    #[doc(hidden)]
    fn indicator(condition: Truth) -> Self;

    /// The inverse of [`Self::indicator`].
    #[doc(hidden)]
    fn truth(self) -> Truth;

    /// A product of derivatives in the chain rule. As on intervals, it is 0 for a `self` of 0 even if `inner` is
    /// undefined, which that of an arm that is not taken may be.
    #[doc(hidden)]
    #[inline(always)]
    #[must_use]
    fn chain(self, inner: Self) -> Self {
        self * inner
    }

    /// The same, copied field by field. A plain copy takes the padding along, and so has to wait until a value that was
    /// just written has reached the cache. It also keeps a value that a call reads or writes out of the registers.
    #[doc(hidden)]
    #[inline(always)]
    #[must_use]
    fn moved(self) -> Self {
        self
    }

    /// The same bounds, marked smooth and not empty.
    #[doc(hidden)]
    #[must_use]
    fn bare(self) -> Self;
}

/// [`LANES`] intervals at once, one for each box of a batch.
///
/// The types behind this trait have no public names, because each needs its instruction set.
/// [`InstructionSet::run`](super::InstructionSet::run) checks for it and hands the type to generic code.
pub trait Lanes: Arithmetic {
    /// One bound for each lane.
    #[doc(hidden)]
    type Floats: Floats;

    /// From bounds with `inf <= sup`, `inf < +inf` and `sup > -inf` in every lane, empty lanes too.
    #[doc(hidden)]
    fn from_parts(inf: Self::Floats, sup: Self::Floats, flaws: Flaws) -> Self;
    /// The lower bounds, which mean nothing in an empty lane.
    #[doc(hidden)]
    fn inf(self) -> Self::Floats;
    /// The upper bounds, which mean nothing in an empty lane.
    #[doc(hidden)]
    fn sup(self) -> Self::Floats;
    /// The regularity of every lane.
    #[doc(hidden)]
    fn flaws(self) -> Flaws;

    /// From an enclosure for each lane.
    #[inline(always)]
    fn from_fn(mut lane: impl FnMut(usize) -> Enclosure) -> Self {
        let (mut inf, mut sup, mut flaws) = ([0.0; LANES], [0.0; LANES], Flaws::NONE);
        for index in 0..LANES {
            let one = lane(index).0;
            (inf[index], sup[index]) = (one.inf, one.sup);
            flaws = flaws | one.flaws.within(Mask::only(index));
        }
        Self::from_parts(Self::Floats::from_array(inf), Self::Floats::from_array(sup), flaws)
    }

    /// The enclosure in one lane.
    ///
    /// # Panics
    /// If `index` is not below [`LANES`].
    #[inline(always)]
    fn lane(self, index: usize) -> Enclosure {
        Enclosure::bounded(self.inf().to_array()[index], self.sup().to_array()[index])
            .limited_to(self.flaws().lane(index))
    }

    /// The common part, with the regularity of `self`: the way to combine two enclosures of one function.
    #[inline(always)]
    #[must_use]
    fn intersect(self, other: Self) -> Self {
        super::sets::intersect(self, other)
    }

    /// The smallest interval around both.
    #[inline(always)]
    #[must_use]
    fn hull(self, other: Self) -> Self {
        super::sets::hull(self, other)
    }

    /// The same bounds with at most this regularity.
    #[inline(always)]
    #[must_use]
    fn limited_to(self, regularity: Regularity) -> Self {
        Self::from_parts(self.inf(), self.sup(), self.flaws() | Flaws::new(regularity, Mask::ALL))
    }
}
