//! Gradients and Hessians of a plan.
//!
//! A forward pass gives each cell its gradient, over the variables that it depends on. The Hessian is the sum over
//! all terms of `adjoint * d2(term)/(da db) * gradient(a) * gradient(b)^T`, where `a` and `b` are inputs and the
//! adjoint is the derivative of the result by the term. The adjoints of inner nodes need a backward pass, so their
//! partial derivatives wait on a tape; terms of an output are used at once, and long sums need no memory.

use super::direct::Direct;
use super::{Table, evaluate};
use crate::interval::{Arithmetic, Buffer};
use crate::objective::plan::Term;
use crate::objective::{Hessian, Plan};

/// The state of one evaluation.
pub(super) struct Pass<'a, A> {
    pub plan: &'a Plan,
    pub table: Table<A>,
    pub cells: &'a mut [A],
    /// The gradient of each cell, laid out as [`Plan::supports`].
    pub gradients: &'a mut [A],
    /// The derivative of the weighted sum of the outputs by each cell.
    pub adjoints: &'a mut [A],
}

impl<A: Arithmetic> Pass<'_, A> {
    /// Evaluates a term into `out`, adds its gradient to the dense `row`, and returns its weighted value.
    #[inline(always)]
    fn forward(&self, term: &Term, out: &mut [A], row: &mut [A]) -> A {
        let plan = self.plan;
        evaluate(plan, term, self.table, self.cells, out);
        for (input, &cell) in plan.inputs_of(term).iter().enumerate() {
            let partial = term.weight.apply(if term.piece.is_some() { out[1 + input] } else { A::exact(1.0) });
            self.scatter(cell as usize, partial, row);
        }
        term.weight.apply(out[0])
    }

    /// Adds `partial` times the gradient of a cell to the dense `row`.
    #[inline(always)]
    pub fn scatter(&self, cell: usize, partial: A, row: &mut [A]) {
        if cell < self.plan.variables {
            row[cell] = row[cell] + partial;
            return;
        }
        for place in self.plan.support(cell) {
            let variable = self.plan.supports[place] as usize;
            row[variable] = row[variable] + partial.chain(self.gradients[place]);
        }
    }

    /// Evaluates the inner nodes. With `keep`, what each kernel wrote stays on the tape, in order.
    #[inline(always)]
    pub fn inner_nodes(&mut self, x: &[A], tape: &mut [A], keep: bool, row: &mut [A]) -> usize {
        let plan = self.plan;
        self.cells[..x.len()].copy_from_slice(x);
        self.gradients[..x.len()].fill(A::exact(1.0));
        let mut used = 0;
        for (index, node) in plan.nodes[..plan.inner()].iter().enumerate() {
            for place in node.support.clone() {
                row[plan.supports[place] as usize] = A::exact(0.0);
            }
            let mut total = A::constant(node.constant);
            for term in plan.terms_of(node) {
                total = total + self.forward(term, &mut tape[used..], row);
                used += if keep { taped(term) } else { 0 };
            }
            self.cells[x.len() + index] = total;
            for place in node.support.clone() {
                self.gradients[place] = row[plan.supports[place] as usize];
            }
        }
        used
    }

    /// Adds a term's share to the Hessian and to the adjoints of its inputs. No `adjoint` means 1.
    #[inline(always)]
    fn backward(&mut self, term: &Term, out: &[A], adjoint: Option<A>, hessian: &mut Hessian<A>) {
        let (plan, inputs) = (self.plan, self.plan.inputs_of(term));
        for (input, &cell) in inputs.iter().enumerate() {
            if cell as usize >= plan.variables {
                let partial = if term.piece.is_some() { out[1 + input] } else { A::exact(1.0) };
                self.adjoints[cell as usize] = self.adjoints[cell as usize] + weigh(term, adjoint, partial);
            }
        }
        let Some((_, shape)) = term.piece else { return };
        for (&(a, b), &partial) in shape.second.iter().zip(&out[1 + inputs.len()..]) {
            let partial = weigh(term, adjoint, partial);
            let (first, second) = (inputs[usize::from(a)] as usize, inputs[usize::from(b)] as usize);
            // A mixed derivative stands for both `(a, b)` and `(b, a)`, which meet on the diagonal.
            let partial = if a != b && first == second { partial + partial } else { partial };
            if first.max(second) < plan.variables {
                hessian[(first, second)] = hessian[(first, second)] + partial;
            } else if first == second {
                self.add_square(first, partial, hessian);
            } else {
                self.add_product(first, second, partial, hessian);
            }
        }
    }

    /// Adds `factor * g * g^T` for the gradient `g` of a cell.
    #[inline(always)]
    fn add_square(&self, cell: usize, factor: A, hessian: &mut Hessian<A>) {
        let places = self.plan.support(cell);
        let (variables, gradient) = (&self.plan.supports[places.clone()], &self.gradients[places]);
        for (count, (&i, &slope)) in variables.iter().zip(gradient).enumerate() {
            let (i, scaled) = (i as usize, factor * slope);
            let row = &mut hessian.entries_mut()[i * (i + 1) / 2..][..=i];
            for (&j, &other) in variables[..count].iter().zip(gradient) {
                row[j as usize] = row[j as usize] + scaled * other;
            }
            row[i] = row[i] + factor * slope.sqr();
        }
    }

    /// Adds `factor * (g * h^T + h * g^T)` for the gradients `g` and `h` of two cells.
    #[inline(always)]
    fn add_product(&self, first: usize, second: usize, factor: A, hessian: &mut Hessian<A>) {
        for p in self.plan.support(first) {
            let scaled = factor * self.gradients[p];
            for q in self.plan.support(second) {
                let entry = (self.plan.supports[p] as usize, self.plan.supports[q] as usize);
                let product = scaled * self.gradients[q];
                hessian[entry] = hessian[entry] + if entry.0 == entry.1 { product + product } else { product };
            }
        }
    }
}

#[inline(always)]
fn weigh<A: Arithmetic>(term: &Term, adjoint: Option<A>, partial: A) -> A {
    term.weight.apply(match adjoint {
        Some(adjoint) => adjoint * partial,
        None => partial,
    })
}

/// How much of the tape a term of an inner node keeps.
#[inline(always)]
fn taped(term: &Term) -> usize {
    if term.piece.is_some() { term.width() } else { 0 }
}

/// What a Hessian evaluation adds to that of the gradients.
struct Second<'a, A> {
    weights: Option<&'a [A]>,
    hessian: &'a mut Hessian<A>,
}

#[inline(always)]
fn walk<A: Arithmetic>(
    plan: &Plan,
    table: Table<A>,
    x: &[A],
    values: &mut [A],
    rows: &mut [A],
    mut second: Option<Second<'_, A>>,
) {
    let (n, zero) = (plan.variables, A::exact(0.0));
    let (inner, last) = plan.nodes.split_at(plan.inner());
    let inner_terms = &plan.terms[..inner.last().map_or(0, |node| node.terms.end)];
    let kept: usize = if second.is_some() { inner_terms.iter().map(taped).sum() } else { 0 };
    let cell_count = n + inner.len();
    let mut buffer = Buffer::new(2 * cell_count + plan.supports.len() + n + kept + plan.widest);
    let (cells, rest) = buffer.split_at_mut(cell_count);
    let (adjoints, rest) = rest.split_at_mut(cell_count);
    let (gradients, rest) = rest.split_at_mut(plan.supports.len());
    let (row, tape) = rest.split_at_mut(n);
    let mut pass = Pass { plan, table, cells, gradients, adjoints };

    let mut used = pass.inner_nodes(x, tape, second.is_some(), row);
    rows.fill(zero);
    if let Some(second) = &mut second {
        pass.adjoints[n..].fill(zero);
        second.hessian.entries_mut().fill(zero);
    }
    for (output, node) in last.iter().enumerate() {
        let mut total = A::constant(node.constant);
        for term in plan.terms_of(node) {
            total = total + pass.forward(term, &mut tape[used..], &mut rows[output * n..][..n]);
            if let Some(Second { weights, hessian }) = &mut second {
                pass.backward(term, &tape[used..], weights.map(|weights| weights[output]), hessian);
            }
        }
        values[output] = total;
    }
    rows.iter_mut().for_each(|entry| *entry = entry.bare());

    let Some(Second { hessian, .. }) = second else { return };
    for (index, node) in inner.iter().enumerate().rev() {
        for term in plan.terms_of(node).iter().rev() {
            used -= taped(term);
            pass.backward(term, &tape[used..], Some(pass.adjoints[n + index]), hessian);
        }
    }
    hessian.entries_mut().iter_mut().for_each(|entry| *entry = entry.bare());
}

/// Encloses each output and its gradient, which is one row of `rows`.
pub fn gradient<A: Arithmetic>(plan: &Plan, table: Table<A>, x: &[A], values: &mut [A], rows: &mut [A]) {
    A::vectorize(
        #[inline(always)]
        || match Direct::of(plan) {
            Some(direct) => values[0] = direct.derivatives(table, x, rows, None),
            None => walk(plan, table, x, values, rows, None),
        },
    );
}

/// As [`gradient`], and encloses the Hessian of the sum of the outputs, each times its weight if there are any.
pub fn hessian<A: Arithmetic>(
    plan: &Plan,
    table: Table<A>,
    x: &[A],
    weights: Option<&[A]>,
    values: &mut [A],
    rows: &mut [A],
    hessian: &mut Hessian<A>,
) {
    A::vectorize(
        #[inline(always)]
        || match Direct::of(plan).filter(|_| weights.is_none()) {
            Some(direct) => values[0] = direct.derivatives(table, x, rows, Some(hessian)),
            None => walk(plan, table, x, values, rows, Some(Second { weights, hessian })),
        },
    );
}
