//! Rewrites of the value that keep the function and its domain, and make the enclosure tighter or cheaper.

use crate::graph::{Binary, Graph, Id, Node, Piece, Unary};
use std::collections::HashMap;

pub fn simplify(piece: &Piece) -> Piece {
    let mut graph = Graph::default();
    let mut renamed = HashMap::new();
    for id in piece.graph.reachable([piece.root]) {
        let node = piece.graph[id].map(|operand| renamed[&operand]);
        renamed.insert(id, rewrite(&mut graph, node));
    }
    Piece { graph, root: renamed[&piece.root], ..piece.clone() }
}

fn exact(graph: &Graph, id: Id) -> Option<f64> {
    match graph[id] {
        Node::Constant(constant) => constant.value(),
        _ => None,
    }
}

/// Adds `node`, or a simpler node that equals it.
pub fn rewrite(graph: &mut Graph, node: Node) -> Id {
    match node {
        Node::Binary(Binary::Add, a, b) if exact(graph, a) == Some(0.0) => b,
        Node::Binary(Binary::Add | Binary::Sub, a, b) if exact(graph, b) == Some(0.0) => a,
        Node::Binary(Binary::Mul, a, b) if exact(graph, a) == Some(1.0) => b,
        Node::Binary(Binary::Mul | Binary::Div, a, b) if exact(graph, b) == Some(1.0) => a,
        Node::Binary(Binary::Div, a, b) if exact(graph, a) == Some(1.0) => graph.insert(Node::Unary(Unary::Recip, b)),
        Node::Binary(Binary::Mul, a, b) => product(graph, a, b),
        Node::Binary(Binary::Add, a, b) => graph.insert(Node::Binary(Binary::Add, a.min(b), a.max(b))),
        Node::Binary(Binary::Powf, base, exponent) => match exact(graph, exponent) {
            Some(whole) if whole.fract() == 0.0 && whole.abs() <= 1e9 => power(graph, base, whole as i32),
            Some(0.5) => graph.insert(Node::Unary(Unary::Sqrt, base)),
            _ => graph.insert(node),
        },
        Node::Powi(base, exponent) => power(graph, base, exponent),
        Node::Unary(Unary::Neg, a) => match graph[a] {
            Node::Unary(Unary::Neg, inner) => inner,
            _ => graph.insert(node),
        },
        // The square forgets the sign, and with it the kink of `abs`.
        Node::Unary(Unary::Sqr, a) => match graph[a] {
            Node::Unary(Unary::Neg | Unary::Abs, inner) => rewrite(graph, Node::Unary(Unary::Sqr, inner)),
            _ => graph.insert(node),
        },
        _ => graph.insert(node),
    }
}

fn power(graph: &mut Graph, base: Id, exponent: i32) -> Id {
    match exponent {
        1 => base,
        2 => rewrite(graph, Node::Unary(Unary::Sqr, base)),
        -1 => graph.insert(Node::Unary(Unary::Recip, base)),
        _ => graph.insert(Node::Powi(base, exponent)),
    }
}

/// A node as a positive power of another. A thick constant is no base: equal bounds do not make equal numbers.
fn as_power(graph: &Graph, id: Id) -> Option<(Id, i32)> {
    let (base, exponent) = match graph[id] {
        Node::Unary(Unary::Sqr, base) => (base, 2),
        Node::Powi(base, exponent @ 1..1000) => (base, exponent),
        _ => (id, 1),
    };
    (!matches!(graph[base], Node::Constant(_))).then_some((base, exponent))
}

/// Joins repeated factors into powers: `x * x` is a square, and `c * x * x` is `c` times one.
fn product(graph: &mut Graph, a: Id, b: Id) -> Id {
    if let Some(joined) = join(graph, a, b) {
        return joined;
    }
    for (outer, factor) in [(a, b), (b, a)] {
        let (negated, outer) = match graph[outer] {
            Node::Unary(Unary::Neg, inner) => (true, inner),
            _ => (false, outer),
        };
        let mut found = join(graph, outer, factor);
        if let (None, Node::Binary(Binary::Mul, left, right)) = (found, graph[outer]) {
            found = [(left, right), (right, left)].into_iter().find_map(|(kept, repeated)| {
                let joined = join(graph, repeated, factor)?;
                Some(graph.insert(Node::Binary(Binary::Mul, kept.min(joined), kept.max(joined))))
            });
        }
        if let Some(found) = found {
            return if negated { graph.insert(Node::Unary(Unary::Neg, found)) } else { found };
        }
    }
    graph.insert(Node::Binary(Binary::Mul, a.min(b), a.max(b)))
}

fn join(graph: &mut Graph, a: Id, b: Id) -> Option<Id> {
    let ((base, first), (other, second)) = (as_power(graph, a)?, as_power(graph, b)?);
    (base == other).then(|| power(graph, base, first + second))
}
