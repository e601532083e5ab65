//! Finding the residuals of a piece that is a sum of squares.

use super::structure;
use crate::graph::{Binary, Id, Node, Piece, Unary};

/// A longer sum is not worth a kernel of its own.
const MOST: usize = 32;

/// Pieces whose squares add up to `piece`, wherever they are defined; none if it has no such form.
///
/// A weight `w` goes into its residual as `sqrt(w)`, which is undefined if `w` turns out to be negative.
pub fn residuals(piece: &mut Piece) -> Vec<Id> {
    let varying = structure::varying(&piece.graph, [piece.root]);
    let (mut found, mut pending) = (Vec::new(), vec![(piece.root, Vec::new())]);
    while let Some((id, mut weights)) = pending.pop() {
        match piece.graph[id] {
            _ if found.len() + pending.len() >= MOST => return Vec::new(),
            Node::Unary(Unary::Sqr, residual) => found.push((residual, weights)),
            Node::Binary(Binary::Add, a, b) => pending.extend([(b, weights.clone()), (a, weights)]),
            Node::Binary(function @ (Binary::Mul | Binary::Div), a, b) if !varying[b.index()] => {
                weights.push((function, b));
                pending.push((a, weights));
            }
            Node::Binary(Binary::Mul, a, b) if !varying[a.index()] => {
                weights.push((Binary::Mul, a));
                pending.push((b, weights));
            }
            _ => return Vec::new(),
        }
    }
    let mut weigh = |residual, (function, weight)| {
        let root = piece.graph.insert(Node::Unary(Unary::Sqrt, weight));
        piece.graph.insert(Node::Binary(function, residual, root))
    };
    found.into_iter().map(|(residual, weights)| weights.into_iter().fold(residual, &mut weigh)).collect()
}
