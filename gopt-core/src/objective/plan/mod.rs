//! A function with its loops run and its data read: sums of pieces applied to cells.

mod builder;
mod flatten;
mod structure;

pub use builder::{Builder, Cell};
pub(crate) use structure::Structure;

use super::digest::Digest;
use super::{Arguments, Shape};
use crate::interval::{Arithmetic, Enclosure};
use std::ops::Range;

/// How to compute the outputs of a function from its variables.
///
/// Cells are numbered: first the variables, then one for each node. A node reads only earlier cells. The last
/// `outputs` nodes are the results, and no node reads them.
#[derive(Clone, Debug, Default)]
pub struct Plan {
    pub(crate) variables: usize,
    pub(crate) outputs: usize,
    pub(crate) nodes: Vec<Node>,
    pub(crate) terms: Vec<Term>,
    /// The cells that the terms read.
    pub(crate) inputs: Vec<u32>,
    pub(crate) parameters: Vec<Enclosure>,
    /// For each cell in turn, the variables that it depends on, in rising order.
    pub(crate) supports: Vec<u32>,
    /// The most values that one kernel of a piece writes.
    pub(crate) widest: usize,
    /// The base subexpressions that the source marks, in the order of their cells.
    pub(crate) marks: Vec<super::bases::Marked>,
    pub(crate) digest: Digest,
}

/// A constant plus a sum of terms.
#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub constant: Enclosure,
    pub terms: Range<usize>,
    /// Its place in [`Plan::supports`].
    pub support: Range<usize>,
    /// Whether some output is undefined wherever this node is. Only such a node may narrow its inputs.
    pub required: bool,
}

/// A weight times a piece, or times the one input itself.
#[derive(Clone, Debug)]
pub(crate) struct Term {
    pub weight: Weight,
    pub piece: Option<(u32, &'static Shape)>,
    pub inputs: Range<usize>,
    pub parameters: Range<usize>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Weight {
    Plus,
    Minus,
    Times(Enclosure),
}

impl Weight {
    /// The weight, unless it is only a sign.
    #[inline(always)]
    pub fn factor(&self) -> Option<Enclosure> {
        if let Self::Times(factor) = self { Some(*factor) } else { None }
    }

    #[inline(always)]
    pub fn apply<A: Arithmetic>(&self, x: A) -> A {
        match self {
            Self::Plus => x,
            Self::Minus => -x,
            Self::Times(factor) => x.scale(*factor),
        }
    }
}

impl Term {
    /// How many residuals the term is the weighted sum of the squares of; 0 if it has no such form.
    #[inline(always)]
    pub fn squares(&self) -> usize {
        self.piece.map_or(0, |(_, shape)| shape.squares)
    }

    /// How many values the Hessian kernel of the term writes.
    #[inline(always)]
    pub fn width(&self) -> usize {
        1 + self.inputs.len() + self.piece.map_or(0, |(_, shape)| shape.second.len())
    }

    /// Whether the term is undefined wherever this input is.
    #[inline(always)]
    pub fn requires(&self, input: usize) -> bool {
        self.piece.is_none_or(|(_, shape)| shape.required[input])
    }
}

impl Plan {
    /// How many nodes are not outputs.
    #[inline(always)]
    pub(crate) fn inner(&self) -> usize {
        self.nodes.len() - self.outputs
    }

    #[inline(always)]
    pub(crate) fn terms_of(&self, node: &Node) -> &[Term] {
        &self.terms[node.terms.clone()]
    }

    #[inline(always)]
    pub(crate) fn inputs_of(&self, term: &Term) -> &[u32] {
        &self.inputs[term.inputs.clone()]
    }

    /// Where the variables that a cell depends on stand in [`Self::supports`].
    #[inline(always)]
    pub(crate) fn support(&self, cell: usize) -> Range<usize> {
        cell.checked_sub(self.variables).map_or(cell..cell + 1, |node| self.nodes[node].support.clone())
    }

    #[inline(always)]
    pub(crate) fn arguments<'a, A>(&'a self, term: &Term, cells: &'a [A]) -> Arguments<'a, A> {
        Arguments { cells, inputs: self.inputs_of(term), parameters: &self.parameters[term.parameters.clone()] }
    }
}
