//! Walking a plan: each module joins one kernel of the pieces into that kernel of the whole function.
//!
//! The walkers are generic over the arithmetic alone and reach the pieces through function pointers, so a program
//! compiles them once, however many objectives it has.

mod derivatives;
mod narrow;
mod residuals;
pub(super) mod slopes;
mod third;
mod value;

pub(super) use derivatives::{gradient, hessian};
pub(super) use narrow::narrow;
pub use residuals::Residual;
pub(super) use residuals::residuals;
pub(super) use third::third;
pub(super) use value::value;

use super::plan::Term;
use super::{Arguments, Piece, Plan, Visit};
use crate::interval::{Arithmetic, Lanes};
use std::marker::PhantomData;

/// One kernel of one piece.
pub(super) type Kernel<A> = fn(&Arguments<'_, A>, &mut [A]);

/// One kernel of every piece of a program, by the number of the piece.
pub(super) type Table<A> = fn(u32) -> Kernel<A>;

macro_rules! pickers {
    ($($picker:ident: $bound:ident => $kernel:ident;)*) => {$(
        pub(super) struct $picker<A>(PhantomData<A>);

        impl<A: $bound> Visit for $picker<A> {
            type Output = Kernel<A>;

            #[inline(always)]
            fn visit<P: Piece>() -> Kernel<A> {
                |arguments, out| {
                    A::vectorize(
                        #[inline(always)]
                        || P::$kernel(arguments, out),
                    );
                }
            }
        }
    )*};
}

pickers! {
    ValueKernel: Arithmetic => value;
    GradientKernel: Arithmetic => gradient;
    HessianKernel: Arithmetic => hessian;
    ResidualKernel: Arithmetic => residuals;
    NarrowKernel: Lanes => narrow;
}

/// Runs the kernel of a term into `out`. A term without a piece writes only its value.
#[inline(always)]
fn evaluate<A: Arithmetic>(plan: &Plan, term: &Term, table: Table<A>, cells: &[A], out: &mut [A]) {
    match term.piece {
        Some((piece, _)) => table(piece)(&plan.arguments(term, cells), out),
        None => out[0] = cells[plan.inputs[term.inputs.start] as usize],
    }
}
