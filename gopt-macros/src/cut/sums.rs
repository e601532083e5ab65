//! Splitting each cut node into groups of terms, one piece for each group.

use super::{Cutter, Term};
use crate::graph::{Binary, Id, Node, Unary};
use std::collections::HashMap;

/// Terms that one piece computes together.
pub type Group = Vec<Term<Id>>;

/// Which group needs a node.
#[derive(Clone, Copy, PartialEq)]
enum Owner {
    One(Id, usize),
    Several,
}

impl Cutter<'_> {
    /// The groups of each cut node. Users come first, so all groups that need a node are known when it is met.
    pub(super) fn split(&mut self) -> Vec<(Id, Vec<Group>)> {
        let mut owners: HashMap<Id, Owner> = HashMap::new();
        let mut sums = Vec::new();
        for id in self.order.clone().into_iter().rev() {
            let owner = owners.get(&id).copied();
            let mut claim = |nodes: Vec<Id>, owner: Owner| {
                for node in nodes {
                    let known = owners.entry(node).or_insert(owner);
                    *known = if *known == owner { owner } else { Owner::Several };
                }
            };
            if owner == Some(Owner::Several) {
                self.cut_unless_copied(id);
            }
            if self.marks[id.index()].is_cut {
                let groups = self.groups(id);
                for (number, group) in groups.iter().enumerate() {
                    let needed =
                        |term: &Term<Id>| if term.of == id { self.graph[id].operands() } else { vec![term.of] };
                    claim(group.iter().flat_map(needed).collect(), Owner::One(id, number));
                }
                sums.push((id, groups));
            } else if let Some(owner) = owner {
                claim(self.graph[id].operands(), owner);
            }
        }
        sums
    }

    /// One group, unless the sum is too large or a sum of squares, which the solver looks for at the roots of pieces.
    fn groups(&mut self, root: Id) -> Vec<Group> {
        let terms = self.terms(root);
        for term in &terms {
            // The plan multiplies the factor into the terms of the inner sum.
            if term.factor.is_some() && self.is_sum(term.of) && self.are_squares(&self.terms(term.of)) {
                self.cut_unless_copied(term.of);
            }
        }
        if self.marks[root.index()].is_wide || self.are_squares(&terms) {
            terms.into_iter().map(|term| vec![term]).collect()
        } else {
            vec![terms]
        }
    }

    fn are_squares(&self, terms: &[Term<Id>]) -> bool {
        let mut computed = terms.iter().filter(|term| !self.is_leaf(term.of) && !self.is_input(term.of)).peekable();
        computed.peek().is_some() && computed.all(|term| matches!(self.graph[term.of], Node::Unary(Unary::Sqr, _)))
    }

    /// The node as a sum, from left to right. No factor is multiplied out: `0.1 * (x - 1.0)` stays exactly 0 at 1.
    fn terms(&self, root: Id) -> Vec<Term<Id>> {
        let (mut terms, mut pending) = (Vec::new(), vec![(root, false)]);
        while let Some((id, negated)) = pending.pop() {
            let marks = self.marks[id.index()];
            let mut term = Term { negated, factor: None, of: id };
            match self.graph[id] {
                _ if id != root && (marks.is_cut || marks.users > 1) => {}
                Node::Binary(function @ (Binary::Add | Binary::Sub), a, b) => {
                    pending.extend([(b, negated != (function == Binary::Sub)), (a, negated)]);
                    continue;
                }
                Node::Unary(Unary::Neg, a) => {
                    pending.push((a, !negated));
                    continue;
                }
                Node::Binary(Binary::Mul, a, b) if self.is_passive(a) => (term.factor, term.of) = (Some(a), b),
                Node::Binary(Binary::Mul, a, b) if self.is_passive(b) => (term.factor, term.of) = (Some(b), a),
                _ => {}
            }
            terms.push(term);
        }
        terms
    }
}
