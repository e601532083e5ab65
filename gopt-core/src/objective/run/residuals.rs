//! The residuals of a plan whose one output is a constant plus or minus a sum of squares.

use super::derivatives::Pass;
use super::{Table, evaluate};
use crate::interval::{Arithmetic, Buffer, Enclosure};
use crate::objective::Plan;

/// Receives the enclosure of one residual and of its gradient.
pub type Residual<'a, A> = dyn FnMut(A, &[A]) + 'a;

/// Visits each residual on the boxes `x`, always in the same order. Needs a plan of that form.
pub fn residuals<A: Arithmetic>(
    plan: &Plan,
    gradients: Table<A>,
    table: Table<A>,
    x: &[A],
    visit: &mut Residual<'_, A>,
) {
    A::vectorize(
        #[inline(always)]
        || {
            let (n, cell_count) = (x.len(), x.len() + plan.inner());
            let mut buffer = Buffer::new(cell_count + plan.supports.len() + n + plan.widest);
            let (cells, rest) = buffer.split_at_mut(cell_count);
            let (slopes, rest) = rest.split_at_mut(plan.supports.len());
            let (row, out) = rest.split_at_mut(n);
            let mut pass = Pass { plan, table: gradients, cells, gradients: slopes, adjoints: &mut [] };
            pass.inner_nodes(x, out, false, row);

            for term in plan.nodes[plan.inner()..].iter().flat_map(|node| plan.terms_of(node)) {
                let (inputs, root) = (plan.inputs_of(term), term.weight.factor().map(|factor| factor.abs().sqrt()));
                evaluate(plan, term, table, pass.cells, out);
                for residual in out.chunks_exact_mut(1 + inputs.len()).take(term.squares()) {
                    if let Some(root) = root.map(Enclosure::into_constant) {
                        residual.iter_mut().for_each(|entry| *entry = entry.scale(root));
                    }
                    row.fill(A::exact(0.0));
                    for (&cell, &partial) in inputs.iter().zip(&residual[1..]) {
                        pass.scatter(cell as usize, partial, row);
                    }
                    visit(residual[0], row);
                }
            }
        },
    );
}
