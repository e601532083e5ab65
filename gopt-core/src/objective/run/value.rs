//! The natural inclusion of a plan.

use super::direct::Direct;
use super::{Table, evaluate};
use crate::interval::{Arithmetic, Buffer};
use crate::objective::Plan;
use crate::objective::plan::Node;

#[inline(always)]
fn sum<A: Arithmetic>(plan: &Plan, node: &Node, table: Table<A>, cells: &[A]) -> A {
    let mut total = A::constant(node.constant);
    let mut out = [total];
    for term in plan.terms_of(node) {
        evaluate(plan, term, table, cells, &mut out);
        total = total + term.weight.apply(out[0]);
    }
    total
}

/// Encloses each output on the boxes `x`.
pub fn value<A: Arithmetic>(plan: &Plan, table: Table<A>, x: &[A], outputs: &mut [A]) {
    if let Some(direct) = Direct::of(plan) {
        return direct.run(table, x, outputs);
    }
    A::vectorize(
        #[inline(always)]
        || {
            let (inner, last) = plan.nodes.split_at(plan.inner());
            let mut buffer;
            let cells = if inner.is_empty() {
                x
            } else {
                buffer = Buffer::new(x.len() + inner.len());
                buffer[..x.len()].copy_from_slice(x);
                for (index, node) in inner.iter().enumerate() {
                    buffer[x.len() + index] = sum(plan, node, table, &buffer);
                }
                &buffer
            };
            for (output, node) in outputs.iter_mut().zip(last) {
                *output = sum(plan, node, table, cells);
            }
        },
    );
}
