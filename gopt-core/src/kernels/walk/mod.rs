//! Walking a plan: each module joins one kernel of the pieces into that kernel of the whole function.
//!
//! The walkers are generic over the arithmetic alone and reach the pieces through function pointers, so they are
//! compiled once, here.

mod derivatives;
mod narrow;
mod slopes;
mod third;
mod tuples;
mod value;

pub use slopes::Memory;

use super::{Function, Hessian, Plan, Program, Request, SlopeTuple, VectorFunction};
use crate::interval::{Arithmetic, Lanes, precompiled};
use std::slice::from_mut;

precompiled! {
    value<A: Arithmetic>[f64](plan: &Plan, x: &[A], outputs: &mut [A]) = value::value;
    gradient<A: Arithmetic>[f64](plan: &Plan, x: &[A], values: &mut [A], rows: &mut [A]) = derivatives::gradient;
    hessian<A: Lanes>(
        plan: &Plan,
        x: &[A],
        weights: Option<&[A]>,
        values: &mut [A],
        rows: &mut [A],
        hessian: &mut Hessian<A>
    ) = derivatives::hessian;
    narrow<A: Lanes>(plan: &Plan, x: &mut [A], ranges: &mut [A]) = narrow::narrow;
    tuples<A: Lanes>(plan: &Plan, find: tuples::Find<A>, x: &[A], centre: &[A], second: bool, out: &mut [SlopeTuple<A>])
        = tuples::tuples;
    third<A: Lanes>(plan: &Plan, x: &[A], scales: &[f64]) -> A = third::third;
}

/// What `kernel` writes to its one output.
#[inline(always)]
fn output<A: Arithmetic>(kernel: impl FnOnce(&mut [A])) -> A {
    let mut output = A::exact(0.0);
    kernel(from_mut(&mut output));
    output.moved()
}

impl Plan {
    /// The one output.
    #[inline(always)]
    pub(crate) fn value<A: Arithmetic>(&self, x: &[A]) -> A {
        match self.only_piece {
            Some(piece) => (piece.entries().value)(&self.runs[0].table, &self.nodes[0].constant, x, &mut []).moved(),
            None => output(|out| value(self, x, out)),
        }
    }

    /// The same, and its gradient.
    #[inline(always)]
    pub(crate) fn value_and_gradient<A: Arithmetic>(&self, x: &[A], row: &mut [A]) -> A {
        let Some(piece) = self.only_piece else { return output(|out| gradient(self, x, out, row)) };
        (piece.entries().gradient)(&self.layout().tables[0], x, row, (Some(&self.nodes[0].constant), &mut [])).moved()
    }

    /// As `Objective::first_order_slopes`, or to the `SECOND` order, with the compiled kernels that `P` has.
    #[inline(always)]
    pub(crate) fn slopes<P: Program, A: Lanes, const SECOND: bool>(
        &self,
        x: &[A],
        centre: &[A],
        out: &mut [SlopeTuple<A>],
    ) -> A {
        tuples(self, P::slopes::<A, SECOND>, x, centre, SECOND, out);
        out.first().map_or_else(|| self.natural(x), |tuple| tuple.range.moved())
    }

    /// As `Objective::third`, for the one output.
    pub(crate) fn third<A: Lanes>(&self, x: &[A], scales: &[f64]) -> A {
        third(self, x, scales)
    }
}

/// Needs: one output.
impl<A: Lanes> Function<A> for Plan {
    #[inline(always)]
    fn natural(&self, x: &[A]) -> A {
        self.value(x)
    }

    #[inline(always)]
    fn gradient(&self, x: &[A], row: &mut [A]) -> Option<A> {
        Some(self.value_and_gradient(x, row))
    }

    #[inline(always)]
    fn hessian(&self, x: &[A], row: &mut [A], matrix: &mut Hessian<A>) -> Option<A> {
        let Some(piece) = self.only_piece else { return Some(output(|out| hessian(self, x, None, out, row, matrix))) };
        let rest = (Some(&self.nodes[0].constant), matrix.entries_mut());
        Some((piece.lane_entries().hessian)(&self.layout().tables[0], x, row, rest).moved())
    }

    fn slope_tuple(&self, x: &[A], request: &Request<A>, memory: &mut Memory<A>) -> Option<SlopeTuple<A>> {
        Some(memory.tuple(self, x, request))
    }

    #[inline(always)]
    fn narrow(&self, x: &mut [A], mut range: A) -> A {
        narrow(self, x, from_mut(&mut range));
        range
    }

    fn gradient_at(&self, x: &[f64], row: &mut [f64]) -> Option<f64> {
        Some(self.value_and_gradient(x, row))
    }

    fn plan(&self) -> Option<&Plan> {
        Some(self)
    }

    fn signed_plan(&self) -> Option<(&Plan, bool)> {
        Some((self, false))
    }
}

impl<A: Lanes> VectorFunction<A> for Plan {
    fn values(&self, x: &[A], values: &mut [A]) {
        value(self, x, values);
    }

    fn jacobian(&self, x: &[A], values: &mut [A], rows: &mut [A]) -> bool {
        gradient(self, x, values, rows);
        true
    }

    fn weighted_hessian(&self, x: &[A], weights: &[A], values: &mut [A], rows: &mut [A], sum: &mut Hessian<A>) -> bool {
        hessian(self, x, Some(weights), values, rows, sum);
        true
    }

    fn narrow_all(&self, x: &mut [A], ranges: &mut [A]) {
        narrow(self, x, ranges);
    }

    fn jacobian_at(&self, x: &[f64], values: &mut [f64], rows: &mut [f64]) -> bool {
        gradient(self, x, values, rows);
        true
    }

    fn vector_plan(&self) -> Option<&Plan> {
        Some(self)
    }
}
