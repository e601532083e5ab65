//! A short cut for a plan that is one piece applied to distinct variables, as most functions without loops are.
//!
//! The piece's derivatives by its inputs are then those of the function, and there is nothing to add up.

use super::Table;
use crate::interval::{Arithmetic, Buffer, Enclosure};
use crate::objective::plan::{Term, Weight};
use crate::objective::{Hessian, Plan, Shape};

pub(super) struct Direct<'a> {
    plan: &'a Plan,
    term: &'a Term,
    piece: u32,
    shape: &'static Shape,
}

impl<'a> Direct<'a> {
    #[inline(always)]
    pub fn of(plan: &'a Plan) -> Option<Self> {
        let ([node], [term]) = (&plan.nodes[..], &plan.terms[..]) else { return None };
        let (piece, shape) = term.piece?;
        let is_plain = matches!(term.weight, Weight::Plus) && node.constant == Enclosure::point(0.0);
        (is_plain && node.support.len() == term.inputs.len()).then_some(Self { plan, term, piece, shape })
    }

    /// Runs the piece's kernel from `table` into `out`.
    #[inline(always)]
    pub fn run<A>(&self, table: Table<A>, x: &[A], out: &mut [A]) {
        table(self.piece)(&self.plan.arguments(self.term, x), out);
    }

    /// Encloses the value and the gradient, and the Hessian if there is one. `table` has kernels of that order.
    #[inline(always)]
    pub fn derivatives<A: Arithmetic>(
        &self,
        table: Table<A>,
        x: &[A],
        gradient: &mut [A],
        hessian: Option<&mut Hessian<A>>,
    ) -> A {
        let (inputs, mut out) = (self.plan.inputs_of(self.term), Buffer::new(self.plan.widest));
        self.run(table, x, &mut out);
        if inputs.len() < gradient.len() {
            gradient.fill(A::exact(0.0));
        }
        for (&variable, partial) in inputs.iter().zip(&out[1..]) {
            gradient[variable as usize] = partial.bare();
        }
        if let Some(hessian) = hessian {
            if self.shape.second.len() < hessian.entries_mut().len() {
                hessian.entries_mut().fill(A::exact(0.0));
            }
            for (&(a, b), partial) in self.shape.second.iter().zip(&out[1 + inputs.len()..]) {
                hessian[(inputs[usize::from(a)] as usize, inputs[usize::from(b)] as usize)] = partial.bare();
            }
        }
        out[0]
    }
}
