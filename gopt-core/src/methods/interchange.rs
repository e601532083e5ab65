//! Searching only one order of groups of variables that may trade places.

#[cfg(test)]
mod tests;

use super::apart::{Apart, NewSteps};
use super::joint::Joint;
use super::{Shared, Skip};
use crate::interval::{Enclosure, Floats, Interval, Lanes, Mask, Sets};
use crate::search::{Limits, Rules};
use crate::steps::{Batch, Context, Problem, Step, Steps, vectorized};
use crate::structure::interchangeable;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// Only a search that has run so many batches looks for a symmetry.
const PATIENCE: u64 = 512;
/// A thread adds its batches to those of the search so many at a time.
const REPORTED: u64 = 16;
/// The ordered search may take this many boxes for each batch so far and each order. At first few orders count.
const BOXES_PER_BATCH: u64 = 4;
/// If there are at most so many copies of minimisers, the search gets so many batches for each to tell them apart.
const FEW_COPIES: u64 = 1_000;
const BATCHES_PER_COPY: u64 = 16;

/// `own` steps, and before them, once the search has lasted, what a search of one order proves.
pub(super) fn before<A: Lanes>(
    own: Box<dyn Step<A>>,
    (rules, steps): (Rules, NewSteps<A>),
    problem: &Problem<'_, A>,
    skipped: &[Skip],
    shared: Shared,
) -> Box<dyn Step<A>> {
    let is_bounded = problem.domain.iter().all(|side| side.wid().is_finite());
    if !is_bounded || skipped.contains(&Skip::Symmetry) {
        return own;
    }
    let method = (rules, steps, skipped.to_vec());
    shared.ordered.search.join();
    Box::new(Interchange { steps: own, method, shared, own_batches: 0, proved: Proved::default() })
}

/// The search of one order, which the threads share.
#[derive(Default)]
pub(super) struct OrderedSearch {
    /// Of the whole search, on all threads.
    batches: AtomicU64,
    search: Joint<(Option<Apart>, Proved)>,
}

/// What the last turn has left.
#[derive(Clone)]
struct Proved {
    groups: Arc<[Vec<usize>]>,
    /// As in [`Apart`].
    lower: f64,
    boxes: Option<Arc<[Vec<Interval>]>>,
    /// The batch from which `lower` is used.
    bounds_from: u64,
    next_turn: u64,
}

impl Default for Proved {
    fn default() -> Self {
        Self {
            groups: Arc::default(),
            lower: f64::NEG_INFINITY,
            boxes: None,
            bounds_from: u64::MAX,
            next_turn: PATIENCE,
        }
    }
}

/// Each admissible point has a copy, of the same value, in which the groups are [`Ordered`]. So the bound
/// of a search among those holds everywhere, and each minimiser is a permutation of one in the boxes that it leaves.
///
/// Needs: a bounded domain. The steps of that search may then trade a point for a better one that is out of order only
/// on a box where the least value is attained, and they keep every minimiser.
struct Interchange<A> {
    steps: Box<dyn Step<A>>,
    method: (Rules, NewSteps<A>, Vec<Skip>),
    shared: Shared,
    own_batches: u64,
    /// As this thread last saw it.
    proved: Proved,
}

/// Where the side of a group's last variable is cut, beside the middle since optimisers like round numbers.
const CUT: f64 = 0.481_7;

/// The order: first the groups whose last variable is below a cut, then the others, each part by its first variable.
///
/// By the first variable alone, points along a wall would tie, and boxes would long overlap in it.
#[derive(Clone)]
struct Ordered {
    /// The first and the last variable of each group.
    ends: Vec<[usize; 2]>,
    /// There is none if the groups are single variables.
    cut: Option<f64>,
}

impl Ordered {
    fn new(groups: &[Vec<usize>], domain: &[Interval]) -> Self {
        let ends: Vec<[usize; 2]> = groups.iter().map(|group| [group[0], group[group.len() - 1]]).collect();
        let ([first, last], side) = (ends[0], domain[ends[0][1]]);
        let cut =
            Some(side.inf() + CUT * side.wid()).filter(|&cut| first != last && side.inf() < cut && cut < side.sup());
        Self { ends, cut }
    }

    /// One box for each number of groups below the cut.
    fn cases(&self, domain: &[Interval]) -> Vec<Vec<Interval>> {
        let Some(cut) = self.cut else { return vec![domain.to_vec()] };
        let case = |below: usize| {
            let mut sides = domain.to_vec();
            for (place, &[_, last]) in self.ends.iter().enumerate() {
                let (low, high) = (domain[last].inf(), domain[last].sup());
                sides[last] = if place < below { Interval::new(low, cut) } else { Interval::new(cut, high) };
            }
            sides
        };
        (0..=self.ends.len()).map(case).collect()
    }

    /// The living lanes where both groups are in one part. Each box lies in one case, so a side that reaches beyond the
    /// cut shows its part.
    #[inline(always)]
    fn together<A: Lanes>(&self, pair: &[[usize; 2]], batch: &Batch<A>) -> Mask {
        let Some(cut) = self.cut.map(A::Floats::splat) else { return batch.alive };
        batch.alive & (batch.x[pair[1][1]].inf().below(cut) | cut.below(batch.x[pair[0][1]].sup()))
    }
}

/// Keeps the points that are in order.
impl<A: Lanes> Step<A> for Ordered {
    fn apply(&mut self, batch: &mut Batch<A>, _: &mut Context<'_, A>) {
        vectorized!(A, {
            for pair in self.ends.windows(2) {
                batch.restrict(pair[1][0], self.together(pair, batch), A::starting_at(batch.x[pair[0][0]].inf()));
            }
            for pair in self.ends.windows(2).rev() {
                batch.restrict(pair[0][0], self.together(pair, batch), A::up_to(batch.x[pair[1][0]].sup()));
            }
        });
    }
}

fn groups<A: Lanes>(problem: &Problem<'_, A>) -> Option<Vec<Vec<usize>>> {
    let (constraints, integers) = (problem.constraints, problem.integers);
    let of_constraints = constraints.blocks.iter().map(|block| block.function.vector_plan());
    let plans: Vec<_> =
        [Some(problem.objective.signed_plan()?.0)].into_iter().chain(of_constraints).collect::<Option<_>>()?;
    let role = |own| constraints.allowed.iter().position(|other| other == own).map_or(0, |first| first + 1);
    let roles: Vec<usize> = [0].into_iter().chain(constraints.allowed.iter().map(role)).collect();
    let alike = &|a, b| integers.has(a) == integers.has(b);
    interchangeable(&plans, &roles, (problem.domain, alike), &|| problem.stop.is_due())
}

impl<A: Lanes> Interchange<A> {
    /// Takes the turn that is due after so many `batches` of all threads, unless another thread has.
    #[inline(never)]
    fn catch_up(&mut self, batches: u64, context: &mut Context<'_, A>) {
        let Some(mut state) = self.shared.ordered.search.enter(context.problem.stop) else { return };
        let (search, proved) = &mut *state;
        if batches >= proved.next_turn {
            self.take_turn(batches, search, proved, context);
        }
        self.proved.clone_from(proved);
    }

    fn take_turn(&self, batches: u64, search: &mut Option<Apart>, proved: &mut Proved, context: &mut Context<'_, A>) {
        let (problem, (rules, steps, skipped)) = (context.problem, &self.method);
        if search.is_none() {
            proved.groups = groups(problem).unwrap_or_default().into();
        }
        if proved.groups.is_empty() {
            proved.next_turn = u64::MAX;
            return;
        }
        let orders = (1..=proved.groups.len() as u64).fold(1, u64::saturating_mul);
        let order = Ordered::new(&proved.groups, problem.domain);
        let search = search.get_or_insert_with(|| Apart::new(problem.domain, &order.cases(problem.domain)));
        let ordered = &|| -> Box<dyn Step<A>> {
            let steps: Steps<A> = vec![Box::new(order.clone()), steps(problem, skipped), Box::new(order.clone())];
            Box::new(steps)
        };
        // Between turns the whole search doubles, which hands the bound on to its boxes.
        let boxes = orders.min(4 * (batches / PATIENCE).pow(2)).saturating_mul(BOXES_PER_BATCH * batches);
        let limits = Limits { boxes, memory: self.shared.memory / 2 };
        search.take_turn(problem, (ordered, *rules), (limits, self.shared.ordered.search.threads()), context);
        (proved.lower, proved.boxes) = (search.lower, search.boxes.take().map(Arc::from));
        let copies = proved.boxes.as_ref().map(|boxes| orders.saturating_mul(boxes.len() as u64));
        proved.next_turn = if copies.is_some() { u64::MAX } else { 2 * batches };
        proved.bounds_from = batches + BATCHES_PER_COPY * copies.filter(|&copies| copies <= FEW_COPIES).unwrap_or(0);
    }

    /// Shrinks the boxes to the points in which each group lies in some group of one of the boxes `found`, and each
    /// group of that box is used.
    #[inline(always)]
    fn narrow(&self, found: &[Vec<Interval>], batch: &mut Batch<A>) {
        let (nothing, groups) = (A::constant(Enclosure::UNDEFINED), &*self.proved.groups);
        let (mut hulls, mut own) = (vec![nothing; batch.x.len()], batch.x.clone());
        for target in found {
            for (side, &other) in own.iter_mut().zip(target) {
                *side = A::constant(other.into());
            }
            groups.iter().flatten().for_each(|&variable| own[variable] = nothing);
            let mut apart = Mask::NONE;
            for other in groups {
                let mut unused = Mask::ALL;
                for group in groups {
                    let mut misses = Mask::NONE;
                    for (&i, &j) in group.iter().zip(other) {
                        misses |= batch.x[i].intersect(A::constant(target[j].into())).empty();
                    }
                    for (&i, &j) in group.iter().zip(other) {
                        own[i] = own[i].hull(A::constant(target[j].into()).emptied(misses));
                    }
                    unused &= misses;
                }
                apart |= unused;
            }
            for (side, &x) in own.iter().zip(&batch.x) {
                apart |= side.intersect(x).empty();
            }
            for (hull, side) in hulls.iter_mut().zip(&own) {
                *hull = hull.hull(side.emptied(apart));
            }
        }
        for (variable, hull) in hulls.into_iter().enumerate() {
            batch.restrict(variable, Mask::ALL, hull);
        }
    }
}

impl<A: Lanes> Step<A> for Interchange<A> {
    fn apply(&mut self, batch: &mut Batch<A>, context: &mut Context<'_, A>) {
        self.own_batches += 1;
        if self.own_batches.is_multiple_of(REPORTED) {
            self.shared.ordered.batches.fetch_add(REPORTED, Relaxed);
        }
        let batches = self.shared.ordered.batches.load(Relaxed);
        if batches >= self.proved.next_turn {
            self.catch_up(batches, context);
        }
        if !self.proved.groups.is_empty() {
            vectorized!(A, {
                let lower = A::Floats::splat(self.proved.lower);
                batch.bound(Mask::splat(batches >= self.proved.bounds_from), lower, context.best());
                if let Some(boxes) = &self.proved.boxes {
                    self.narrow(boxes, batch);
                }
            });
        }
        if batch.alive.any() {
            self.steps.apply(batch, context);
        }
    }
}
