//! The compiled slope tuples of a piece. Only programs that ask for all tuples of a function compile them.

use super::{Kernels, Table, Term};
use crate::interval::Lanes;
use crate::kernels::SlopeTuple;
use std::any::TypeId;

/// Adds each term of a run to the tuple of each variable, and returns their sum. It reads the boxes and their centres.
pub type SlopeKernel<A> = fn(&Table, &[A], &[A], &mut [SlopeTuple<A>]) -> A;

/// The pieces of one annotated function, for the kernels that only some programs should compile.
pub trait Program {
    /// The kernel for tuples of the first or the `SECOND` order, if `piece` is the type of one that has it.
    fn slopes<A: Lanes, const SECOND: bool>(piece: TypeId) -> Option<SlopeKernel<A>> {
        let _ = piece;
        None
    }
}

impl Program for () {}

/// The slopes of a piece for one term whose inputs are variables. Each is to be `#[inline(always)]`.
pub trait Slopes: Kernels {
    /// Adds the centre value and the slope by each input to its tuple, and returns the natural inclusion.
    fn first_order<A: Lanes>(term: &Term<'_, A>, centres: &Term<'_, A>, tuples: &mut [SlopeTuple<A>]) -> A;

    /// The same, with the limiting and second-order slopes too.
    fn second_order<A: Lanes>(term: &Term<'_, A>, centres: &Term<'_, A>, tuples: &mut [SlopeTuple<A>]) -> A;

    /// The kernel, if `piece` is this type.
    #[inline(always)]
    fn kernel<A: Lanes, const SECOND: bool>(piece: TypeId) -> Option<SlopeKernel<A>> {
        (piece == TypeId::of::<Self>()).then_some(add_terms::<Self, A, SECOND>)
    }
}

impl<A: Lanes> Term<'_, A> {
    /// Adds to the tuple of an input: the centre value and the slope, and perhaps the limiting and second-order slopes.
    #[inline(always)]
    pub fn add_tuple(&self, tuples: &mut [SlopeTuple<A>], input: usize, first: [A; 2], higher: Option<[A; 2]>) {
        let tuple = &mut tuples[self.places[input] as usize];
        (tuple.centre_value, tuple.slope) = (tuple.centre_value + first[0], (tuple.slope + first[1]).bare());
        if let Some([limiting, second]) = higher {
            tuple.limiting_slope = (tuple.limiting_slope + limiting).bare();
            tuple.second_order_slope = (tuple.second_order_slope + second).bare();
        }
    }
}

fn add_terms<K: Slopes + ?Sized, A: Lanes, const SECOND: bool>(
    table: &Table,
    x: &[A],
    centre: &[A],
    tuples: &mut [SlopeTuple<A>],
) -> A {
    A::vectorize_on(
        table,
        x,
        centre,
        tuples,
        #[inline(always)]
        |table, x, centre, tuples| {
            let (mut sum, [inputs, parameters, ..]) = (A::exact(0.0), K::COUNTS);
            for term in table.each([inputs, parameters], x) {
                let centres = Term { cells: centre, ..term };
                let range = if SECOND {
                    K::second_order(&term, &centres, tuples)
                } else {
                    K::first_order(&term, &centres, tuples)
                };
                sum = sum + range;
                // The inputs are distinct. Moving any other variable to its centre leaves the term as it is.
                for variable in 0..if inputs < tuples.len() { tuples.len() } else { 0 } {
                    if !term.places.contains(&(variable as u32)) {
                        tuples[variable].centre_value = tuples[variable].centre_value + range;
                    }
                }
            }
            sum.moved()
        },
    )
}
