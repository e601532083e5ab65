//! What each node depends on, and how a piece falls into parts.

use crate::graph::{Binary, Graph, Id, Node, Piece, Unary};
use std::collections::BTreeSet;

/// For each node that `roots` need, by its index, whether it depends on an input.
pub fn varying(graph: &Graph, roots: impl IntoIterator<Item = Id>) -> Vec<bool> {
    let mut varying = vec![false; graph.len()];
    for id in graph.reachable(roots) {
        varying[id.index()] =
            matches!(graph[id], Node::Input(_)) || graph[id].operands().iter().any(|operand| varying[operand.index()]);
    }
    varying
}

/// The nodes that are defined wherever the piece is: all but those that only branches lead to.
pub fn required(piece: &Piece) -> Vec<Id> {
    piece
        .graph
        .reachable_by([piece.root], |node| if matches!(node, Node::Select(..)) { Vec::new() } else { node.operands() })
}

/// The inputs that a node depends on.
pub fn inputs_of(graph: &Graph, id: Id) -> BTreeSet<usize> {
    let input = |id| match graph[id] {
        Node::Input(index) => Some(index),
        _ => None,
    };
    graph.reachable([id]).into_iter().filter_map(input).collect()
}

/// For each input, the least input of its group. The piece is a sum of one function for each group.
pub fn groups(piece: &Piece) -> Vec<usize> {
    let varying = varying(&piece.graph, [piece.root]);
    let summands = |node| match node {
        Node::Binary(Binary::Add | Binary::Sub, a, b) => vec![a, b],
        Node::Unary(Unary::Neg, a) => vec![a],
        Node::Binary(Binary::Mul | Binary::Div, a, b) if !varying[b.index()] => vec![a],
        Node::Binary(Binary::Mul, a, b) if !varying[a.index()] => vec![b],
        _ => Vec::new(),
    };
    let mut groups: Vec<usize> = (0..piece.inputs).collect();
    for id in piece.graph.reachable_by([piece.root], summands) {
        if summands(piece.graph[id]).is_empty() {
            let joined: BTreeSet<usize> = inputs_of(&piece.graph, id).into_iter().map(|input| groups[input]).collect();
            for group in groups.iter_mut().filter(|group| joined.contains(group)) {
                *group = joined.first().copied().unwrap_or(*group);
            }
        }
    }
    groups
}
