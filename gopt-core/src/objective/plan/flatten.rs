//! From recorded operations to a plan: drops what is unused and turns trees of additions into flat sums.

use super::builder::Record;
use super::{Builder, Cell, Node, Plan, Term, Weight};
use crate::interval::Enclosure;

/// How a record is used, in rising order of need.
#[derive(Clone, Copy, PartialEq)]
enum Use {
    Never,
    /// By one sum, which absorbs it.
    Absorbed,
    /// It needs a cell of its own.
    Kept,
}

impl Builder {
    /// The plan that computes `outputs`.
    pub(crate) fn finish(mut self, outputs: &[Cell]) -> Plan {
        let uses = self.uses(outputs);
        let mut plan = Plan {
            variables: self.variables,
            outputs: outputs.len(),
            parameters: std::mem::take(&mut self.parameters),
            digest: std::mem::take(&mut self.digest),
            supports: (0..self.variables as u32).collect(),
            ..Plan::default()
        };
        let mut cells: Vec<Option<u32>> = vec![None; self.records.len()];
        let mut flattener = Flattener { builder: &self, pending: Vec::new(), seen: vec![usize::MAX; self.variables] };
        for (index, record) in self.records.iter().enumerate() {
            if matches!(record, Record::Variable) {
                cells[index] = Some(index as u32);
            } else if uses[index] == Use::Kept {
                flattener.push_node(&mut plan, &cells, Cell(index as u32));
                cells[index] = Some((plan.variables + plan.nodes.len() - 1) as u32);
            }
        }
        for &output in outputs {
            flattener.push_node(&mut plan, &cells, output);
        }
        plan.marks = std::mem::take(&mut self.marks);
        plan.marks.retain(|marked| uses[marked.cell as usize] == Use::Kept);
        for cell in plan.marks.iter_mut().flat_map(|marked| marked.operands.iter_mut().chain([&mut marked.cell])) {
            *cell = cells[*cell as usize].expect("the cells of a mark are kept");
        }
        mark_required(&mut plan);
        plan
    }

    fn uses(&self, outputs: &[Cell]) -> Vec<Use> {
        let mut uses = vec![Use::Never; self.records.len()];
        let add_use = |uses: &mut [Use], cell: Cell| {
            let entry = &mut uses[cell.0 as usize];
            *entry = if *entry == Use::Never { Use::Absorbed } else { Use::Kept };
        };
        outputs.iter().for_each(|&output| add_use(&mut uses, output));
        let mut marks = self.marks.iter().rev().peekable();
        for (index, record) in self.records.iter().enumerate().rev() {
            // A mark that no output reads, as in an arm that the data rule out, claims nothing.
            let marked = marks.next_if(|marked| marked.cell as usize == index).filter(|_| uses[index] != Use::Never);
            for &cell in marked.into_iter().flat_map(|marked| marked.operands.iter().chain([&marked.cell])) {
                uses[cell as usize] = Use::Kept;
            }
            match record {
                _ if uses[index] == Use::Never => {}
                Record::Variable | Record::Constant(_) => {}
                Record::Apply { inputs, .. } => {
                    self.inputs[inputs.clone()].iter().for_each(|&input| uses[input as usize] = Use::Kept);
                }
                Record::Add(a, b) => [a, b].into_iter().for_each(|&operand| add_use(&mut uses, operand)),
                Record::Negate(a) | Record::Scale(a, _) => add_use(&mut uses, *a),
            }
        }
        uses
    }
}

struct Flattener<'a> {
    builder: &'a Builder,
    pending: Vec<(Cell, Weight)>,
    /// For each variable, the last node whose support has it.
    seen: Vec<usize>,
}

impl Flattener<'_> {
    /// Appends the node for `root`. Sums are reordered and factors multiplied out, which is exact over the reals;
    /// no term is dropped, so the domain stays the same.
    fn push_node(&mut self, plan: &mut Plan, cells: &[Option<u32>], root: Cell) {
        let (first_term, first_input) = (plan.terms.len(), plan.inputs.len());
        let mut constant = Enclosure::point(0.0);
        self.pending.push((root, Weight::Plus));
        while let Some((Cell(index), weight)) = self.pending.pop() {
            let start = plan.inputs.len();
            match (cells[index as usize], &self.builder.records[index as usize]) {
                (_, Record::Constant(value)) => constant = constant + weight.apply(*value),
                (Some(cell), _) => {
                    plan.inputs.push(cell);
                    plan.terms.push(Term { weight, piece: None, inputs: start..start + 1, parameters: 0..0 });
                }
                (None, Record::Apply { piece, shape, inputs, parameters }) => {
                    plan.inputs.extend(self.builder.inputs[inputs.clone()].iter().flat_map(|&i| cells[i as usize]));
                    let (piece, inputs) = (Some((*piece, *shape)), start..plan.inputs.len());
                    plan.terms.push(Term { weight, piece, inputs, parameters: parameters.clone() });
                }
                (None, Record::Add(a, b)) => self.pending.extend([(*b, weight), (*a, weight)]),
                (None, Record::Negate(a)) => self.pending.push((*a, negated(weight))),
                (None, Record::Scale(a, factor)) => self.pending.push((*a, Weight::Times(weight.apply(*factor)))),
                (None, Record::Variable) => unreachable!("every variable has a cell"),
            }
        }
        let width = |term: &Term| term.width().max(term.squares() * (1 + term.inputs.len()));
        plan.widest = plan.terms[first_term..].iter().map(width).fold(plan.widest, usize::max);

        let first_variable = plan.supports.len();
        for input in first_input..plan.inputs.len() {
            for place in plan.support(plan.inputs[input] as usize) {
                let variable = plan.supports[place];
                if std::mem::replace(&mut self.seen[variable as usize], plan.nodes.len()) != plan.nodes.len() {
                    plan.supports.push(variable);
                }
            }
        }
        plan.supports[first_variable..].sort_unstable();
        let (terms, support) = (first_term..plan.terms.len(), first_variable..plan.supports.len());
        plan.nodes.push(Node { constant, terms, support, required: false });
    }
}

fn negated(weight: Weight) -> Weight {
    match weight {
        Weight::Plus => Weight::Minus,
        Weight::Minus => Weight::Plus,
        Weight::Times(factor) => Weight::Times(-factor),
    }
}

fn mark_required(plan: &mut Plan) {
    for index in (0..plan.nodes.len()).rev() {
        plan.nodes[index].required |= index >= plan.inner();
        if !plan.nodes[index].required {
            continue;
        }
        for term in &plan.terms[plan.nodes[index].terms.clone()] {
            for (input, &cell) in plan.inputs[term.inputs.clone()].iter().enumerate() {
                if let Some(node) = (cell as usize).checked_sub(plan.variables).filter(|_| term.requires(input)) {
                    plan.nodes[node].required = true;
                }
            }
        }
    }
}
