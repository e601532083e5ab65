//! An order of elimination that keeps the coupling of the variables sparse.

use gopt_graph::Arrange;
use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

/// Eliminates the variables by minimum degree (Tinney and Walker): each time one with the fewest neighbours, which
/// thereby become coupled to each other. At the start, the variables of each of the `cliques` are.
///
/// Returns a *bag* for each variable, in their order: the variable, and then the neighbours that it had left, in the
/// order of their elimination. So each clique lies in the bag of its first variable, and the rest of each bag in the
/// bag of its second. `None` if a bag would have more than `most` variables, or if the search has `stopped`.
pub(crate) fn eliminate(
    variables: usize,
    cliques: &mut dyn Iterator<Item = Vec<usize>>,
    most: usize,
    stopped: &dyn Fn() -> bool,
) -> Option<Vec<Vec<usize>>> {
    fn couple(neighbours: &mut [BTreeSet<usize>], clique: &[usize]) {
        for &variable in clique {
            neighbours[variable].extend(clique.iter().filter(|&&other| other != variable));
        }
    }

    let mut neighbours = vec![BTreeSet::new(); variables];
    cliques.for_each(|clique| couple(&mut neighbours, &clique));
    let mut queue: BinaryHeap<_> = neighbours.iter().map(BTreeSet::len).zip(0..variables).map(Reverse).collect();
    let (mut bags, mut turns) = (Vec::with_capacity(variables), vec![usize::MAX; variables]);
    while let Some(Reverse((degree, variable))) = queue.pop() {
        if turns[variable] != usize::MAX || degree != neighbours[variable].len() {
            continue;
        }
        (degree < most && !stopped()).then_some(())?;
        let bag = Vec::from_iter([variable].into_iter().chain(std::mem::take(&mut neighbours[variable])));
        couple(&mut neighbours, &bag[1..]);
        for &other in &bag[1..] {
            neighbours[other].remove(&variable);
            queue.push(Reverse((neighbours[other].len(), other)));
        }
        turns[variable] = bags.len();
        bags.push(bag);
    }
    bags.iter_mut().for_each(|bag| bag.arrange_by_key(|&variable| turns[variable]));
    Some(bags)
}
