//! What the macro generates for a piece, and the table of function pointers that a plan gets of it.

use super::{Sums, Table, Term};
#[cfg(feature = "inari")]
use crate::interval::InariLanes;
use crate::interval::native::PortableLanes;
#[cfg(target_arch = "x86_64")]
use crate::interval::native::{Avx2Lanes, Avx512Lanes};
use crate::interval::{Arithmetic, Enclosure, Lanes};
use gopt_graph::{Outline, Pattern};
use std::any::{Any, TypeId};
use std::fmt;

/// The kernels of a piece for one term. Each is to be `#[inline(always)]`, and returns the natural inclusion.
pub trait Kernels: 'static {
    /// What it computes.
    const PATTERN: &'static Pattern;
    /// What its form shows.
    const OUTLINE: &'static Outline;
    /// The number of inputs, of parameters, of pairs in the outline and of derived parameters.
    const COUNTS: [usize; 4];

    /// The natural inclusion alone.
    fn value<A: Arithmetic>(term: &Term<'_, A>) -> A;

    /// Adds the derivative by each input to its slot.
    fn gradient<A: Arithmetic>(term: &Term<'_, A>, first: &mut [A]) -> A;

    /// As [`Self::gradient`], and adds the second derivative for each pair to its slot.
    fn hessian<A: Arithmetic>(term: &Term<'_, A>, first: &mut [A], second: &mut [A]) -> A;

    /// Reads a range from `out[0]` and writes the part of the value that lies in it. After that, for each required
    /// input, a part that keeps every point where the piece is defined with a value in the range.
    fn narrow<A: Lanes>(term: &Term<'_, A>, out: &mut [A]);
}

/// As `Shared::derivatives`. Given a constant, the run is all of a flat plan, so the slots of a term are distinct.
/// The kernel then adds the constant, and takes the sums as stale.
///
/// The slots are those of [`Sums`], and the arguments are in the order in which the kernel needs them.
type Derivatives<A> = fn(&Table, &[A], &mut [A], (Option<&Enclosure>, &mut [A])) -> A;

/// The kernels that every arithmetic has.
pub(crate) struct Entries<A> {
    /// As `Shared::values`, plus a constant.
    pub value: fn(&Table, &Enclosure, &[A], &mut [A]) -> A,
    pub gradient: Derivatives<A>,
}

/// The kernels that only lanes have.
pub(crate) struct LaneEntries<A> {
    pub hessian: Derivatives<A>,
    pub narrow: fn(&Term<'_, A>, &mut [A]),
}

macro_rules! piece {
    ($($(#[$when:meta])* $field:ident: $lanes:ty,)*) => {
        /// A compiled piece: its pattern, and its kernels for each arithmetic.
        pub struct Piece {
            pub(crate) pattern: &'static Pattern,
            pub(super) outline: &'static Outline,
            pub(crate) identity: fn() -> TypeId,
            plain: Entries<f64>,
            $($(#[$when])* $field: (Entries<$lanes>, LaneEntries<$lanes>),)*
        }

        impl Piece {
            /// The table for `K`.
            pub const fn of<K: Kernels>() -> Self {
                Self {
                    pattern: K::PATTERN,
                    outline: K::OUTLINE,
                    identity: TypeId::of::<K>,
                    plain: Entries { value: values::<K, _>, gradient: derivatives::<K, _, false> },
                    $($(#[$when])* $field: (
                        Entries { value: values::<K, _>, gradient: derivatives::<K, _, false> },
                        LaneEntries { hessian: derivatives::<K, _, true>, narrow: narrow::<K, _> },
                    ),)*
                }
            }

            /// The field of type `T`. The search for it is folded away.
            #[inline(always)]
            fn field<T: Any>(&self) -> &T {
                let found = (&self.plain as &dyn Any).downcast_ref();
                $($(#[$when])*
                let found = found
                    .or((&self.$field.0 as &dyn Any).downcast_ref())
                    .or((&self.$field.1 as &dyn Any).downcast_ref());)*
                found.expect("there are kernels for every arithmetic that a plan is evaluated in")
            }
        }
    };
}

piece! {
    portable: PortableLanes,
    #[cfg(target_arch = "x86_64")]
    avx2: Avx2Lanes,
    #[cfg(target_arch = "x86_64")]
    avx512: Avx512Lanes,
    #[cfg(feature = "inari")]
    inari: InariLanes,
}

impl Piece {
    #[inline(always)]
    pub(crate) fn entries<A: Arithmetic>(&self) -> &Entries<A> {
        self.field()
    }

    #[inline(always)]
    pub(crate) fn lane_entries<A: Arithmetic>(&self) -> &LaneEntries<A> {
        self.field()
    }
}

impl fmt::Debug for Piece {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.pattern.fmt(formatter)
    }
}

fn values<K: Kernels, A: Arithmetic>(table: &Table, constant: &Enclosure, cells: &[A], each: &mut [A]) -> A {
    A::vectorize_on(
        table,
        constant,
        cells,
        each,
        #[inline(always)]
        |table, constant, cells, each| {
            let (mut sum, [inputs, parameters, ..]) = (A::constant(*constant), K::COUNTS);
            for (number, term) in table.each([inputs, parameters], cells).enumerate() {
                let value = K::value(&term);
                if let Some(kept) = each.get_mut(number) {
                    *kept = value.moved();
                }
                sum = sum + value;
            }
            sum.moved()
        },
    )
}

fn derivatives<K: Kernels, A: Arithmetic, const SECOND: bool>(
    table: &Table,
    cells: &[A],
    first: &mut [A],
    rest: (Option<&Enclosure>, &mut [A]),
) -> A {
    A::vectorize_on(
        table,
        cells,
        first,
        rest,
        #[inline(always)]
        |table, cells, first, (constant, second)| {
            let (mut sum, [inputs, parameters, pairs, derived]) = (A::exact(0.0), K::COUNTS);
            if let Some(&constant) = constant {
                sum = A::constant(constant);
                Sums { first, second: if SECOND { second } else { &mut [] } }.clear([inputs, pairs]);
            }
            let mut is_first = constant.is_some();
            for term in table.each([2 * inputs + pairs, parameters + derived], cells) {
                let term = Term { is_first: std::mem::take(&mut is_first), ..term };
                sum = sum + if SECOND { K::hessian(&term, first, second) } else { K::gradient(&term, first) };
            }
            sum.moved()
        },
    )
}

fn narrow<K: Kernels, A: Lanes>(term: &Term<'_, A>, out: &mut [A]) {
    A::vectorize(
        #[inline(always)]
        move || K::narrow(term, out),
    );
}
