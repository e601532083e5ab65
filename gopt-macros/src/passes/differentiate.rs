//! Symbolic first and second derivatives of a piece, without their zeros.
//!
//! This is forward mode. A run of operations on one subexpression is differentiated by that subexpression first and
//! expanded only where it meets another, which saves work and makes fewer repeated factors.

use super::algebra::Algebra;
use super::rules;
use crate::graph::{Binary, Id, Node, Piece};
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// The derivatives of a piece by its inputs, as nodes of its graph.
pub struct Derivatives {
    /// One for each input.
    pub first: Vec<Id>,
    /// Those that are not identically zero, by pairs `(a, b)` of inputs with `a >= b`.
    pub second: BTreeMap<(usize, usize), Id>,
}

/// Derivatives by some nodes: either by inputs, or by one other node, the pivot.
#[derive(Clone, Default)]
struct Jet {
    first: BTreeMap<Id, Id>,
    /// Keys are `(a, b)` with `a >= b`.
    second: BTreeMap<(Id, Id), Id>,
}

impl Jet {
    fn keys(&self) -> impl Iterator<Item = Id> {
        self.first.keys().copied()
    }
}

struct Differentiator<'a> {
    algebra: Algebra<'a>,
    /// The jet of each node, as its users see it.
    local: HashMap<Id, Jet>,
    /// The jet of each pivot, by the inputs.
    pivots: HashMap<Id, Jet>,
}

/// Adds the derivatives to the graph of `piece`.
pub fn differentiate(piece: &mut Piece) -> Derivatives {
    let order = piece.graph.reachable([piece.root]);
    let mut this = Differentiator { algebra: Algebra(&mut piece.graph), local: HashMap::new(), pivots: HashMap::new() };
    for id in order {
        this.visit(id);
    }
    let jet = this.expand(&this.local[&piece.root].clone());
    let zero = this.algebra.exact(0.0);
    let input = |id: Id| match piece.graph[id] {
        Node::Input(index) => index,
        _ => unreachable!("an expanded jet is by the inputs"),
    };
    let mut first = vec![zero; piece.inputs];
    jet.first.iter().for_each(|(&by, &derivative)| first[input(by)] = derivative);
    let second = jet.second.iter().filter(|&(_, &derivative)| derivative != zero);
    let second = second.map(|(&(a, b), &derivative)| ((input(a).max(input(b)), input(a).min(input(b))), derivative));
    Derivatives { first, second: second.collect() }
}

impl Differentiator<'_> {
    fn visit(&mut self, id: Id) {
        let node = self.algebra.0[id];
        let operands = match node {
            Node::Select(_, then, otherwise) => vec![then, otherwise],
            _ if node.is_condition() => return,
            _ => node.operands(),
        };
        let mut jets: Vec<Jet> = operands.iter().map(|operand| self.local[operand].clone()).collect();
        let keys: BTreeSet<Id> = jets.iter().flat_map(Jet::keys).collect();
        if keys.len() > 1 {
            jets = jets.iter().map(|jet| self.expand(jet)).collect();
        }
        let jet = self.combine(id, node, &jets);
        let local = if keys.len() > 1 || matches!(node, Node::Input(_)) {
            if keys.len() > 1 {
                self.pivots.insert(id, jet);
            }
            Jet { first: BTreeMap::from([(id, self.algebra.exact(1.0))]), ..Jet::default() }
        } else {
            jet
        };
        self.local.insert(id, local);
    }

    /// The jet of a node from those of its operands, which are all by the same nodes.
    fn combine(&mut self, id: Id, node: Node, jets: &[Jet]) -> Jet {
        let a = &mut self.algebra;
        match node {
            Node::Unary(function, u) => {
                let derivatives = rules::unary(a, function, u, id);
                self.chain(derivatives, &jets[0])
            }
            Node::Powi(u, exponent) => {
                let derivatives = rules::powi(a, u, exponent);
                self.chain(derivatives, &jets[0])
            }
            Node::Binary(function, u, v) => match rules::binary(a, function, u, v, id) {
                Some(rules::Partials { first, second }) => {
                    let mut jet = self.chain([first[0], second[0]], &jets[0]);
                    self.add_chain(&mut jet, [first[1], second[2]], &jets[1]);
                    self.add_mixed(&mut jet, second[1], &jets[0], &jets[1]);
                    jet
                }
                None => {
                    let takes_second = if function == Binary::Min { a.less(v, u) } else { a.less(u, v) };
                    self.blend(takes_second, &jets[1], &jets[0])
                }
            },
            Node::Clamp(value, low, high) => {
                let (under, over) = (a.less(value, low), a.less(high, value));
                let upper = self.blend(over, &jets[2], &jets[0]);
                self.blend(under, &jets[1], &upper)
            }
            Node::Select(condition, ..) => self.blend(condition, &jets[0], &jets[1]),
            _ => Jet::default(),
        }
    }

    /// The same derivatives, by the inputs.
    fn expand(&mut self, jet: &Jet) -> Jet {
        let Some((pivot, inner)) = jet.keys().find_map(|key| Some((key, self.pivots.get(&key)?.clone()))) else {
            return jet.clone();
        };
        let second = jet.second.get(&(pivot, pivot)).copied().unwrap_or_else(|| self.algebra.exact(0.0));
        self.chain([jet.first[&pivot], second], &inner)
    }

    fn accumulate<K: Ord>(&mut self, entries: &mut BTreeMap<K, Id>, key: K, term: Id) {
        let sum = entries.get(&key).map_or(term, |&known| self.algebra.add(known, term));
        entries.insert(key, sum);
    }

    fn chain(&mut self, derivatives: [Id; 2], inner: &Jet) -> Jet {
        let mut jet = Jet::default();
        self.add_chain(&mut jet, derivatives, inner);
        jet
    }

    /// Adds the derivatives of `p(u)`: `p' u_i`, and `p' u_ij + p'' u_i u_j` with a true square on the diagonal.
    fn add_chain(&mut self, jet: &mut Jet, [first, second]: [Id; 2], inner: &Jet) {
        for (&by, &derivative) in &inner.first {
            let term = self.algebra.mul(first, derivative);
            self.accumulate(&mut jet.first, by, term);
        }
        for (&by, &derivative) in &inner.second {
            let term = self.algebra.mul(first, derivative);
            self.accumulate(&mut jet.second, by, term);
        }
        if self.algebra.is_zero(second) {
            return;
        }
        for (&i, &by_i) in &inner.first {
            for (&j, &by_j) in inner.first.range(..=i) {
                let (a, b) =
                    if i == j { (second, self.algebra.sqr(by_i)) } else { (self.algebra.mul(second, by_i), by_j) };
                let term = self.algebra.mul(a, b);
                self.accumulate(&mut jet.second, (i, j), term);
            }
        }
    }

    /// Adds `factor * (u_i v_j + u_j v_i)` to the second derivatives.
    fn add_mixed(&mut self, jet: &mut Jet, factor: Id, u: &Jet, v: &Jet) {
        if self.algebra.is_zero(factor) {
            return;
        }
        for (&i, &by_i) in &u.first {
            let scaled = self.algebra.mul(factor, by_i);
            for (&j, &by_j) in &v.first {
                let product = self.algebra.mul(scaled, by_j);
                let term = if i == j { self.algebra.times(2.0, product) } else { product };
                self.accumulate(&mut jet.second, (i.max(j), i.min(j)), term);
            }
        }
    }

    /// The derivatives of a branch: of the arm that is taken, or of both where that is undecided.
    fn blend(&mut self, condition: Id, then: &Jet, otherwise: &Jet) -> Jet {
        Jet {
            first: self.blend_entries(condition, &then.first, &otherwise.first),
            second: self.blend_entries(condition, &then.second, &otherwise.second),
        }
    }

    fn blend_entries<K: Ord + Copy>(
        &mut self,
        condition: Id,
        a: &BTreeMap<K, Id>,
        b: &BTreeMap<K, Id>,
    ) -> BTreeMap<K, Id> {
        let zero = self.algebra.exact(0.0);
        let entry = |entries: &BTreeMap<K, Id>, key| entries.get(key).copied().unwrap_or(zero);
        a.keys()
            .chain(b.keys())
            .map(|key| (*key, self.algebra.blend(condition, entry(a, key), entry(b, key))))
            .collect()
    }
}
