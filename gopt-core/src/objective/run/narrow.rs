//! The backward pass of a plan: from ranges for the outputs to a smaller box (HC4-revise; Benhamou and others).
//!
//! Call a point wanted if every output is defined there and lies in its range. Each cell always holds its values at
//! all wanted points, and a required node is defined at all of them. So what a term of a required node must be, given
//! the node and the other terms, may narrow that term's required inputs. No regularity is needed.

use super::{Table, evaluate};
use crate::interval::{Buffer, Floats, Lanes, Mask, Regularity, Sets, reverse};
use crate::objective::Plan;
use crate::objective::plan::{Term, Weight};

/// Narrows `x` by `ranges`, and replaces each range by the part of the output that lies in it. Where no point is
/// left, all of them are empty.
pub fn narrow<A: Lanes>(plan: &Plan, forward: Table<A>, backward: Table<A>, x: &mut [A], ranges: &mut [A]) {
    A::vectorize(
        #[inline(always)]
        || walk(plan, forward, backward, x, ranges),
    );
}

#[inline(always)]
fn walk<A: Lanes>(plan: &Plan, forward: Table<A>, backward: Table<A>, x: &mut [A], ranges: &mut [A]) {
    let n = plan.variables;
    let mut buffer = Buffer::new(n + plan.nodes.len() + 2 * plan.terms.len() + plan.widest);
    let (cells, rest) = buffer.split_at_mut(n + plan.nodes.len());
    // For each term: the sum of those before it in its node, and its value without its weight.
    let (history, out) = rest.split_at_mut(2 * plan.terms.len());
    cells[..n].copy_from_slice(x);

    for (index, node) in plan.nodes.iter().enumerate() {
        let mut total = A::constant(node.constant);
        for (term, place) in plan.terms_of(node).iter().zip(node.terms.clone()) {
            history[2 * place] = total;
            evaluate(plan, term, forward, cells, &mut history[2 * place + 1..]);
            total = total + term.weight.apply(history[2 * place + 1]);
        }
        cells[n + index] = total;
    }

    let mut emptied = Mask::NONE;
    for (range, cell) in ranges.iter_mut().zip(&mut cells[n + plan.inner()..]) {
        *cell = cell.intersect(*range);
        *range = *cell;
        emptied |= cell.empty();
    }
    for (index, node) in plan.nodes.iter().enumerate().rev().filter(|(_, node)| node.required) {
        let mut left = cells[n + index];
        for (term, place) in plan.terms_of(node).iter().zip(node.terms.clone()).rev() {
            let (before, value) = (history[2 * place], history[2 * place + 1]);
            let target = match term.weight {
                Weight::Times(factor) => reverse::mul(left - before, A::constant(factor), value),
                sign => value.intersect(sign.apply(left - before)),
            };
            left = before.intersect(left - term.weight.apply(target));
            emptied |= target.empty();
            let unchanged = target.inf().equals(value.inf()) & target.sup().equals(value.sup());
            if !(emptied | (unchanged & value.is(Regularity::Defined))).all() {
                emptied |= narrow_inputs(plan, term, backward, target, cells, out);
            }
        }
    }

    for (side, cell) in x.iter_mut().zip(&*cells) {
        *side = A::choose(emptied, *side, cell.bare());
    }
    ranges.iter_mut().for_each(|range| *range = range.emptied(emptied));
}

/// Narrows the required inputs of a term whose value must be in `target`. Returns the lanes that became empty.
#[inline(always)]
fn narrow_inputs<A: Lanes>(
    plan: &Plan,
    term: &Term,
    backward: Table<A>,
    target: A,
    cells: &mut [A],
    out: &mut [A],
) -> Mask {
    match term.piece {
        Some((piece, _)) => {
            out[0] = target;
            backward(piece)(&plan.arguments(term, cells), out);
        }
        None => out[..2].fill(target),
    }
    let mut emptied = out[0].empty();
    for (input, &cell) in plan.inputs_of(term).iter().enumerate() {
        if term.requires(input) {
            let cell = &mut cells[cell as usize];
            *cell = cell.intersect(out[1 + input]);
            emptied |= cell.empty();
        }
    }
    emptied
}
