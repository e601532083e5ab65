//! Walking a plan: each module joins one kernel of the pieces into that kernel of the whole function.
//!
//! The walkers are generic over the arithmetic alone and reach the pieces through function pointers, so they are
//! compiled once, here.

mod derivatives;
mod direct;
mod narrow;
mod residuals;
pub(super) mod slopes;
mod third;
mod value;

pub use residuals::Residual;
pub(super) use third::third;

use super::plan::Term;
use super::{Arguments, Hessian, Piece, Plan, Visit};
use crate::interval::{Arithmetic, Lanes, precompiled};
use std::marker::PhantomData;

/// One kernel of one piece.
pub(super) type Kernel<A> = fn(&Arguments<'_, A>, &mut [A]);

/// One kernel of every piece of a program, by the number of the piece.
pub(super) type Table<A> = fn(u32) -> Kernel<A>;

precompiled! {
    value<A: Arithmetic>[f64](plan: &Plan, table: Table<A>, x: &[A], outputs: &mut [A]) = value::value;
    gradient<A: Arithmetic>[f64](plan: &Plan, table: Table<A>, x: &[A], values: &mut [A], rows: &mut [A])
        = derivatives::gradient;
    hessian<A: Lanes>(
        plan: &Plan,
        table: Table<A>,
        x: &[A],
        weights: Option<&[A]>,
        values: &mut [A],
        rows: &mut [A],
        hessian: &mut Hessian<A>
    ) = derivatives::hessian;
    narrow<A: Lanes>(plan: &Plan, forward: Table<A>, backward: Table<A>, x: &mut [A], ranges: &mut [A]) = narrow::narrow;
    residuals<A: Lanes>(plan: &Plan, gradients: Table<A>, table: Table<A>, x: &[A], visit: &mut Residual<'_, A>)
        = residuals::residuals;
}

macro_rules! pickers {
    ($($picker:ident: $bound:ident => $kernel:ident;)*) => {$(
        pub(super) struct $picker<A>(PhantomData<A>);

        impl<A: $bound> Visit for $picker<A> {
            type Output = Kernel<A>;

            #[inline(always)]
            fn visit<P: Piece>() -> Kernel<A> {
                P::$kernel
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
