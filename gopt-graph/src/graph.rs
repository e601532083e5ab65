//! An arena of nodes in which equal subexpressions are one node.

use crate::{Constant, Id, Node};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::collections::BinaryHeap;
use std::ops::Index;

/// Up to so many nodes, a search keeps a bit for each. In a larger graph its cost must follow the nodes that it finds.
const FEW_NODES: usize = 2048;

/// Real arithmetic without loops. It only interns: all rewriting is done by passes.
#[derive(Clone, Debug)]
pub struct Graph {
    nodes: Vec<Node>,
    /// For each node, whether it depends on an input.
    varies: Vec<bool>,
    known: FxHashMap<Node, Id>,
    constants: Vec<Constant>,
    known_constants: FxHashMap<Constant, Id>,
    /// The constants 0 and 1, which derivatives ask for at every step.
    units: [Option<Id>; 2],
    /// How many identities have been given out, here and in the graphs that this one was rebuilt from.
    folded: u32,
}

/// With room for a short function, since growing from nothing is a good part of planning one.
impl Default for Graph {
    fn default() -> Self {
        Self::with_capacity(56)
    }
}

impl Graph {
    /// An empty graph with room for about so many nodes.
    pub(crate) fn with_capacity(nodes: usize) -> Self {
        Self {
            nodes: Vec::with_capacity(nodes),
            varies: Vec::with_capacity(nodes),
            known: FxHashMap::with_capacity_and_hasher(nodes, FxBuildHasher),
            constants: Vec::with_capacity(nodes / 4),
            known_constants: FxHashMap::with_capacity_and_hasher(nodes / 4, FxBuildHasher),
            units: [None; 2],
            folded: 0,
        }
    }

    /// Makes room for so many more nodes.
    pub(crate) fn reserve(&mut self, nodes: usize) {
        self.nodes.reserve(nodes);
        self.varies.reserve(nodes);
        self.known.reserve(nodes);
    }

    /// The handle of a node, which is added if it is new.
    #[inline]
    pub fn insert(&mut self, node: Node) -> Id {
        *self.known.entry(node).or_insert_with(|| {
            self.varies.push(matches!(node, Node::Input(_)) || node.operands().any(|id| self.varies[id.index()]));
            self.nodes.push(node);
            Id(self.nodes.len() as u32 - 1)
        })
    }

    /// The handle of a constant, which is added if it is new.
    pub fn constant(&mut self, constant: Constant) -> Id {
        *self.known_constants.entry(constant).or_insert_with(|| {
            self.nodes.push(Node::Constant(self.constants.len() as u32));
            self.varies.push(false);
            self.constants.push(constant);
            Id(self.nodes.len() as u32 - 1)
        })
    }

    /// Records that `node`, which depends on no input, is a number with the bounds and definedness of `value`. From
    /// then on, inserting the node gives that constant.
    pub fn fold(&mut self, node: Node, value: Constant) -> Id {
        if let Some(id) = self.find(node).filter(|&id| self.as_constant(id).is_some()) {
            return id;
        }
        let id = self.fresh(value);
        self.known.insert(node, id);
        id
    }

    /// A number with the bounds and definedness of `value`, and with an identity of its own.
    pub fn fresh(&mut self, value: Constant) -> Id {
        loop {
            self.folded += 1;
            let number = Constant::between(value.inf(), value.sup(), u64::MAX - u64::from(self.folded));
            let number = if value.is_defined() { number } else { number.perhaps_undefined() };
            // A pattern may bring constants that were folded in another graph.
            if number.identity() == 0 || !self.known_constants.contains_key(&number) {
                break self.constant(number);
            }
        }
    }

    /// The handle of a finite number.
    #[inline]
    pub fn exact(&mut self, value: f64) -> Id {
        let unit = [0.0, 1.0].iter().position(|&unit| unit == value);
        unit.and_then(|unit| self.units[unit]).unwrap_or_else(|| {
            let id = self.constant(Constant::exact(value));
            unit.into_iter().for_each(|unit| self.units[unit] = Some(id));
            id
        })
    }

    /// The handle of a node that is no constant, if it has been added.
    pub fn find(&self, node: Node) -> Option<Id> {
        self.known.get(&node).copied()
    }

    /// The constant that a node is, if it is one.
    #[inline]
    pub fn as_constant(&self, id: Id) -> Option<Constant> {
        if let Node::Constant(number) = self[id] { Some(self.constants[number as usize]) } else { None }
    }

    /// The number that a node exactly is, if it is one.
    #[inline]
    pub fn as_exact(&self, id: Id) -> Option<f64> {
        self.as_constant(id)?.value()
    }

    /// All nodes, in the order of their handles.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// Whether the node depends on an input.
    #[inline]
    pub fn varies(&self, id: Id) -> bool {
        self.varies[id.index()]
    }

    /// The nodes that `roots` need, operands first.
    pub fn reachable(&self, roots: &[Id]) -> Vec<Id> {
        self.reachable_by(roots, |id| self[id].operands())
    }

    /// The nodes that can be reached from `roots` by following `next`, which leads to earlier nodes; earliest first.
    pub fn reachable_by<I: IntoIterator<Item = Id>>(&self, roots: &[Id], mut next: impl FnMut(Id) -> I) -> Vec<Id> {
        let mut found = Vec::with_capacity(self.nodes.len().min(128));
        if self.nodes.len() <= FEW_NODES {
            let mut pending = FewIds::default();
            roots.iter().for_each(|&root| pending.insert(root));
            while let Some(id) = pending.pop() {
                found.push(id);
                next(id).into_iter().for_each(|operand| pending.insert(operand));
            }
        } else {
            let mut pending = BinaryHeap::from(roots.to_vec());
            while let Some(id) = pending.pop() {
                if found.last() != Some(&id) {
                    found.push(id);
                    pending.extend(next(id));
                }
            }
        }
        found.reverse();
        found
    }

    /// The nodes of [`Self::reachable_by`], each as late as it can be, so that few results wait for their users.
    pub fn depth_first<I: IntoIterator<Item = Id>>(&self, roots: &[Id], mut next: impl FnMut(Id) -> I) -> Vec<Id> {
        let (mut found, mut is_seen) = (Vec::new(), vec![false; self.nodes.len()]);
        let mut pending = Vec::from_iter(roots.iter().rev().map(|&root| (root, false)));
        while let Some((id, is_ready)) = pending.pop() {
            if is_ready {
                found.push(id);
            } else if !std::mem::replace(&mut is_seen[id.index()], true) {
                let start = pending.len();
                pending.extend(next(id).into_iter().map(|operand| (operand, false)).chain([(id, true)]));
                pending[start..].reverse();
            }
        }
        found
    }

    /// An empty graph, into which constants of this one can be copied without meeting others of their identity.
    pub fn successor(&self) -> Self {
        Self { folded: self.folded, ..Self::default() }
    }

    /// A graph of what `roots` need, and their handles in it. Constants are copied. `build` adds each other node, and
    /// is given its old handle and the node with its new operands.
    pub fn rebuilt(&self, roots: &[Id], mut build: impl FnMut(&mut Self, Id, Node) -> Id) -> (Self, Vec<Id>) {
        let (mut graph, mut renamed) = (self.successor(), vec![Id(0); self.nodes.len()]);
        for id in self.reachable(roots) {
            renamed[id.index()] = match self.as_constant(id) {
                Some(constant) => graph.constant(constant),
                None => build(&mut graph, id, self[id].map(|operand| renamed[operand.index()])),
            };
        }
        (graph, roots.iter().map(|root| renamed[root.index()]).collect())
    }
}

/// A set of the nodes of a small graph.
#[derive(Default)]
struct FewIds {
    words: [u64; FEW_NODES / 64],
    /// No later word has a member.
    last: usize,
}

impl FewIds {
    #[inline]
    fn insert(&mut self, id: Id) {
        self.words[id.index() / 64] |= 1 << (id.0 % 64);
        self.last = self.last.max(id.index() / 64);
    }

    /// Takes out the latest.
    #[inline]
    fn pop(&mut self) -> Option<Id> {
        while self.words[self.last] == 0 {
            self.last = self.last.checked_sub(1)?;
        }
        let bit = self.words[self.last].ilog2();
        self.words[self.last] ^= 1 << bit;
        Some(Id(64 * self.last as u32 + bit))
    }
}

impl Index<Id> for Graph {
    type Output = Node;

    #[inline]
    fn index(&self, id: Id) -> &Node {
        &self.nodes[id.index()]
    }
}

#[cfg(test)]
mod tests {
    use super::{FEW_NODES, Graph, Node};
    use crate::{Binary, Id};

    #[test]
    fn what_a_node_needs_is_found_in_a_graph_of_any_size() {
        for size in [1, 64, 65, FEW_NODES as u32, FEW_NODES as u32 + 1] {
            let mut graph = Graph::default();
            graph.insert(Node::Input(0));
            for id in 1..size {
                let node = if id % 2 == 0 {
                    Node::Binary(Binary::Add, Id(id / 2), Id(id / 3))
                } else {
                    Node::Powi(Id(id / 2), 3)
                };
                graph.insert(node);
            }
            let root = Id(graph.nodes().len() as u32 - 1);
            let mut is_needed = vec![false; root.index() + 1];
            is_needed[root.index()] = true;
            for id in (0..=root.0).rev().map(Id) {
                graph[id].operands().for_each(|operand| is_needed[operand.index()] |= is_needed[id.index()]);
            }
            let expected: Vec<Id> = (0..=root.0).map(Id).filter(|id| is_needed[id.index()]).collect();
            let mut is_done = vec![false; size as usize];
            for id in graph.depth_first(&[root, root], |id| graph[id].operands()) {
                assert!(!is_done[id.index()] && graph[id].operands().all(|operand| is_done[operand.index()]));
                is_done[id.index()] = true;
            }
            assert_eq!(is_done, is_needed);
            assert_eq!((graph.reachable(&[root, root]), graph.nodes().len()), (expected, size as usize));
        }
    }
}
