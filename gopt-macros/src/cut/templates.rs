//! Copying pieces out of the graph, and sharing those that have one structure.

use super::sums::Group;
use super::{Cuts, Cutter, Source, Term};
use crate::graph::{Binary, Graph, Id, Node, Piece, Unary};
use std::collections::{BTreeMap, HashMap};

/// A piece in the making. Every constant but an exponent is a parameter, so that equal structures are equal graphs.
struct Template<'a> {
    cutter: &'a Cutter<'a>,
    /// The cut node that the piece is part of.
    cell: Id,
    graph: Graph,
    copies: HashMap<Id, Id>,
    inputs: Vec<Id>,
    parameters: Vec<Id>,
}

impl Template<'_> {
    fn copy(&mut self, id: Id) -> Id {
        if let Some(&copy) = self.copies.get(&id) {
            return copy;
        }
        let source = self.cutter.graph;
        let node = match source[id] {
            _ if self.cutter.is_passive(id) => {
                self.parameters.push(id);
                Node::Parameter(self.parameters.len() - 1)
            }
            _ if id != self.cell && self.cutter.is_input(id) => {
                self.inputs.push(id);
                Node::Input(self.inputs.len() - 1)
            }
            Node::Binary(Binary::Powf, base, exponent) if matches!(source[exponent], Node::Constant(_)) => {
                Node::Binary(Binary::Powf, self.copy(base), self.graph.insert(source[exponent]))
            }
            node => node.map(|operand| self.copy(operand)),
        };
        let copy = self.graph.insert(node);
        self.copies.insert(id, copy);
        copy
    }

    fn add(&mut self, sum: Option<Id>, term: &Term<Id>) -> Id {
        let mut value = self.copy(term.of);
        if let Some(factor) = term.factor.map(|factor| self.copy(factor)) {
            value = self.graph.insert(Node::Binary(Binary::Mul, factor, value));
        }
        match (sum, term.negated) {
            (None, false) => value,
            (None, true) => self.graph.insert(Node::Unary(Unary::Neg, value)),
            (Some(sum), false) => self.graph.insert(Node::Binary(Binary::Add, sum, value)),
            (Some(sum), true) => self.graph.insert(Node::Binary(Binary::Sub, sum, value)),
        }
    }
}

/// The distinct templates.
#[derive(Default)]
struct Library {
    numbers: HashMap<(Vec<Node>, Id), usize>,
    /// Each with the constants on which all its applications agree, by parameter.
    pieces: Vec<(Piece, Vec<Option<Node>>)>,
}

impl Library {
    fn apply(&mut self, template: Template<'_>, root: Id) -> Source {
        let Template { cutter, graph, inputs, parameters, .. } = template;
        let constants =
            parameters.iter().map(|&id| Some(cutter.graph[id]).filter(|node| matches!(node, Node::Constant(_))));
        let piece = *self.numbers.entry((graph.nodes().to_vec(), root)).or_insert(self.pieces.len());
        match self.pieces.get_mut(piece) {
            Some((_, agreed)) => {
                agreed.iter_mut().zip(constants).for_each(|(agreed, own)| *agreed = own.filter(|_| own == *agreed));
            }
            None => self.pieces.push((Piece { graph, root, inputs: inputs.len() }, constants.collect())),
        }
        Source::Apply { piece, inputs, parameters }
    }
}

/// The piece with the agreed constants in place of their parameters.
fn specialise((template, agreed): &(Piece, Vec<Option<Node>>)) -> Piece {
    let (mut graph, mut copies) = (Graph::default(), Vec::new());
    for &node in template.graph.nodes() {
        let node = match node {
            Node::Parameter(index) => {
                agreed[index].unwrap_or(Node::Parameter(agreed[..index].iter().filter(|own| own.is_none()).count()))
            }
            _ => node.map(|operand| copies[operand.index()]),
        };
        copies.push(graph.insert(node));
    }
    Piece { graph, root: copies[template.root.index()], ..template.clone() }
}

impl Cutter<'_> {
    pub(super) fn extract(&self, sums: Vec<(Id, Vec<Group>)>) -> Cuts {
        let mut library = Library::default();
        let mut cells = BTreeMap::new();
        for (cell, groups) in sums.into_iter().rev() {
            let terms: Vec<_> = groups.into_iter().flat_map(|group| self.fuse(cell, group, &mut library)).collect();
            cells.insert(cell, terms);
        }
        for term in cells.values_mut().flatten() {
            if let Source::Apply { piece, parameters, .. } = &mut term.of {
                let mut agreed = library.pieces[*piece].1.iter();
                parameters.retain(|_| agreed.next().is_some_and(Option::is_none));
            }
        }
        Cuts { cells, pieces: library.pieces.iter().map(specialise).collect() }
    }

    /// One piece for the terms that need computing. A term that is a cell joins it only if the piece reads that cell
    /// anyway, so the running total of a loop stays outside and the plan sees one flat sum.
    fn fuse(&self, cell: Id, group: Group, library: &mut Library) -> Vec<Term<Source>> {
        let new_template = || {
            let (graph, copies) = Default::default();
            Template { cutter: self, cell, graph, copies, inputs: Vec::new(), parameters: Vec::new() }
        };
        let is_ready = |id: Id| self.is_leaf(id) || (id != cell && self.is_input(id));
        let mut template = new_template();
        let first = group.iter().filter(|term| !is_ready(term.of)).map(|term| template.copy(term.of)).last();
        let (fused, ready): (Group, Group) =
            group.into_iter().partition(|term| !is_ready(term.of) || template.inputs.contains(&term.of));
        let with = |term: &Term<Id>, of| Term { negated: term.negated, factor: term.factor, of };
        let mut terms: Vec<_> = ready.iter().map(|term| with(term, Source::Node(term.of))).collect();
        if let ([only], Some(root)) = (fused.as_slice(), first) {
            terms.push(with(only, library.apply(template, root)));
        } else if let Some(root) = fused.iter().fold(None, |sum, term| Some(template.add(sum, term))) {
            terms.push(Term { negated: false, factor: None, of: library.apply(template, root) });
        }
        terms
    }
}
