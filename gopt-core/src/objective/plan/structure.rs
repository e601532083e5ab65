//! What a plan says about a function, for choosing steps.

use super::{Plan, Term};
use crate::interval::Enclosure;

/// Facts about a function that hold on every box.
#[derive(Clone, Debug)]
pub(crate) struct Structure {
    /// The rough cost of the value, gradient and Hessian kernels, in interval additions.
    pub cost: [f64; 3],
    /// For each variable, the first variable of its part. The function is a sum of one function for each part.
    pub parts: Vec<usize>,
    /// If the function is a constant plus the squares of its residuals: that constant, and their number.
    pub squares: Option<(Enclosure, usize)>,
}

impl Structure {
    /// What can be assumed of any function.
    pub fn unknown(variables: usize) -> Self {
        let n = variables as f64;
        Self { cost: [20.0 * n, 50.0 * n, 20.0 * n * (n + 4.0)], parts: vec![0; variables], squares: None }
    }

    /// The structure of the plan's function, or of its negative.
    pub fn of(plan: &Plan, negated: bool) -> Self {
        Self { cost: cost(plan), parts: parts(plan), squares: squares(plan, if negated { -1.0 } else { 1.0 }) }
    }
}

fn squares(plan: &Plan, sign: f64) -> Option<(Enclosure, usize)> {
    let [output] = &plan.nodes[plan.inner()..] else { return None };
    let count = |term: &Term| {
        (term.squares() > 0 && term.weight.apply(Enclosure::point(sign)).range().inf() >= 0.0).then(|| term.squares())
    };
    Some((output.constant * sign, plan.terms_of(output).iter().map(count).sum::<Option<usize>>()?))
}

fn cost(plan: &Plan) -> [f64; 3] {
    let mut total = [0.0; 3];
    for term in &plan.terms {
        let inputs = plan.inputs_of(term);
        let size = |input: u8| plan.support(inputs[usize::from(input)] as usize).len();
        let first: usize = inputs.iter().map(|&cell| 2 * plan.support(cell as usize).len()).sum();
        let (own, second) = term.piece.map_or(([0; 3], 0), |(_, shape)| {
            (shape.cost, shape.second.iter().map(|&(a, b)| 3 * size(a) * size(b)).sum())
        });
        for (kernel, scatter) in [3, 3 + first, 6 + first + second].into_iter().enumerate() {
            total[kernel] += f64::from(own[kernel]) + scatter as f64;
        }
    }
    total
}

fn parts(plan: &Plan) -> Vec<usize> {
    fn root(parts: &mut [usize], mut variable: usize) -> usize {
        while parts[variable] != variable {
            parts[variable] = parts[parts[variable]];
            variable = parts[variable];
        }
        variable
    }

    let mut parts: Vec<usize> = (0..plan.variables).collect();
    let mut first_of_group = Vec::new();
    for term in plan.nodes[plan.inner()..].iter().flat_map(|node| plan.terms_of(node)) {
        first_of_group.clear();
        first_of_group.resize(term.inputs.len(), None);
        for (input, &cell) in plan.inputs_of(term).iter().enumerate() {
            let group = term.piece.map_or(0, |(_, shape)| usize::from(shape.groups[input]));
            for &variable in &plan.supports[plan.support(cell as usize)] {
                let first = *first_of_group[group].get_or_insert(variable as usize);
                let (a, b) = (root(&mut parts, first), root(&mut parts, variable as usize));
                parts[a.max(b)] = a.min(b);
            }
        }
    }
    (0..plan.variables).map(|variable| root(&mut parts, variable)).collect()
}
