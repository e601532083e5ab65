//! The cuts that keep each piece small and inside its own loop.

use super::Cutter;
use crate::graph::Id;
use crate::residual::Arithmetic;
use std::collections::{BTreeSet, HashMap};

/// A Hessian kernel grows with the square of this.
const MOST_INPUTS: usize = 10;
const MOST_NODES: usize = 120;

/// What the piece that ends in some node would hold.
#[derive(Default)]
struct Extent {
    nodes: BTreeSet<Id>,
    inputs: BTreeSet<Id>,
}

impl Extent {
    fn fits(&self) -> bool {
        self.nodes.len() <= MOST_NODES && self.inputs.len() <= MOST_INPUTS
    }
}

impl Cutter<'_> {
    pub(super) fn bound(&mut self, arithmetic: &Arithmetic) {
        let mut extents: HashMap<Id, Extent> = HashMap::new();
        for id in self.order.clone() {
            let mut operands = self.graph[id].operands();
            for &operand in &operands {
                let marks = self.marks[operand.index()];
                let is_invariant = arithmetic.level(operand).loops < arithmetic.level(id).loops;
                if is_invariant || (marks.is_wide && (marks.users > 1 || !self.is_sum(id))) {
                    self.cut_unless_copied(operand);
                }
            }
            let mut extent = self.extent(id, &extents);
            let continues_wide = |operand: &Id| self.marks[operand.index()].is_wide && !self.is_input(*operand);
            if self.is_sum(id) && (!extent.fits() || operands.iter().any(continues_wide)) {
                self.marks[id.index()].is_wide = true;
                continue;
            }
            operands.sort_by_key(|operand| extents.get(operand).map(|of| of.nodes.len() + 12 * of.inputs.len()));
            while let Some(largest) = operands.pop().filter(|_| !extent.fits()) {
                self.cut_unless_copied(largest);
                extent = self.extent(id, &extents);
            }
            extents.insert(id, extent);
        }
    }

    fn extent(&self, id: Id, extents: &HashMap<Id, Extent>) -> Extent {
        let mut extent = Extent::default();
        extent.nodes.extend(Some(id).filter(|&id| !self.is_leaf(id)));
        for operand in self.graph[id].operands() {
            if self.is_input(operand) {
                extent.inputs.insert(operand);
            } else if let Some(inner) = extents.get(&operand) {
                extent.nodes.extend(&inner.nodes);
                extent.inputs.extend(&inner.inputs);
            }
        }
        extent
    }
}
