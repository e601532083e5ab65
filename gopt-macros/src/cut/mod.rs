//! Cutting the graph of a function into pieces.
//!
//! A node that is *cut* gets a cell of its own, which is a sum of terms: other cells, constants, and pieces applied to
//! cells. Every other node is computed inside a piece. To force a cut at a node, add it to the `roots` of [`cut`].
//!
//! 1. `bounds` cuts what does not change in a loop, and what would make a piece too large.
//! 2. `sums` splits each cut node into terms, and cuts what several pieces would compute.
//! 3. `templates` copies out the pieces, and shares one among all that differ only in their constants.

mod bounds;
mod sums;
mod templates;

use crate::graph::{Binary, Graph, Id, Node, Piece, Unary};
use crate::residual::Arithmetic;
use std::collections::BTreeMap;

/// A quantity, perhaps negated and perhaps times a constant or parameter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Term<T> {
    pub negated: bool,
    pub factor: Option<Id>,
    pub of: T,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Source {
    /// A leaf of the graph, or a node that is cut.
    Node(Id),
    /// A piece, by its number, applied to leaves and cut nodes.
    Apply { piece: usize, inputs: Vec<Id>, parameters: Vec<Id> },
}

#[derive(Debug)]
pub struct Cuts {
    /// The terms of each node that is cut.
    pub cells: BTreeMap<Id, Vec<Term<Source>>>,
    pub pieces: Vec<Piece>,
}

/// Cuts the graph so that each of `roots` has a cell.
pub fn cut(arithmetic: &Arithmetic, roots: &[Id]) -> Cuts {
    let graph = &arithmetic.graph;
    let order = graph.reachable(roots.iter().copied());
    let mut marks = vec![Marks::default(); graph.len()];
    order.iter().flat_map(|&id| graph[id].operands()).for_each(|operand| marks[operand.index()].users += 1);
    let mut cutter = Cutter { graph, order, marks };
    roots.iter().for_each(|&root| cutter.marks[root.index()].is_cut = !cutter.is_leaf(root));
    cutter.bound(arithmetic);
    let sums = cutter.split();
    cutter.extract(sums)
}

#[derive(Clone, Copy, Default)]
struct Marks {
    users: usize,
    is_cut: bool,
    /// Whether it is a sum that is too large for one piece.
    is_wide: bool,
}

struct Cutter<'a> {
    graph: &'a Graph,
    /// The nodes that are needed, operands first.
    order: Vec<Id>,
    marks: Vec<Marks>,
}

impl Cutter<'_> {
    fn is_passive(&self, id: Id) -> bool {
        matches!(self.graph[id], Node::Parameter(_) | Node::Constant(_))
    }

    fn is_leaf(&self, id: Id) -> bool {
        self.is_passive(id) || matches!(self.graph[id], Node::Input(_))
    }

    fn is_sum(&self, id: Id) -> bool {
        matches!(self.graph[id], Node::Binary(Binary::Add | Binary::Sub, ..) | Node::Unary(Unary::Neg, _))
    }

    /// Whether each piece that needs the node computes it again: a condition, which no cell can hold, or one cheap
    /// operation on one input, which costs less than a cell.
    fn is_copied(&self, id: Id) -> bool {
        match self.graph[id] {
            Node::Unary(Unary::Neg | Unary::Sqr, a) => self.is_leaf(a),
            Node::Binary(Binary::Add | Binary::Sub | Binary::Mul, a, b) => {
                self.is_leaf(a) && self.is_leaf(b) && (self.is_passive(a) || self.is_passive(b))
            }
            node => node.is_condition(),
        }
    }

    /// Whether a piece that needs the node reads it from a cell.
    fn is_input(&self, id: Id) -> bool {
        matches!(self.graph[id], Node::Input(_)) || (self.marks[id.index()].is_cut && !self.is_copied(id))
    }

    fn cut_unless_copied(&mut self, id: Id) {
        self.marks[id.index()].is_cut |= !self.is_leaf(id) && !self.is_copied(id);
    }
}
