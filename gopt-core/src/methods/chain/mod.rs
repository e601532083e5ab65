//! Bounds passed along a chain or tree of terms, at a cost that grows with its length and not exponentially.
//!
//! This is nonserial dynamic programming (Bertelè and Brioschi), from coarse to fine (Raphael). The terms are put into
//! small *bags* of variables that form a tree, and each variable's side is cut into *cells*. A bag has a table with a
//! row for each combination of cells that may still hold a minimiser.
//!
//! A row has a number for each corner of its box, and the multilinear function through those lies under the bag's
//! terms. That function at `x` is the mean of the numbers if each `x_i` is rounded to an end of its cell at random,
//! without bias and independently. One such rounding serves all bags, so **every point has a rounding at which the
//! numbers sum to at most its value.** The least sum over all choices of cells and ends is thus a lower bound, and
//! dynamic programming finds it. The slopes of neighbouring bags cancel in it, so its error is of the second order in
//! the width of the cells.
//!
//! Needs: no constraints, and an objective that is such a sum or a function of one.
//! It compares values only, so it holds on the boundary, for integers and at jumps.

mod corners;
mod cuts;
mod messages;
mod table;
#[cfg(test)]
mod tests;
mod tree;

use super::joint::Joint;
use super::regions::Regions;
use super::{Method, Skip};
use crate::interval::{Floats, Lanes, Mask};
use crate::steps::{Batch, Context, Problem, Step, vectorized};
use std::sync::Arc;
use tree::Tree;

/// Setting up costs about this many batches, so only a search that has run as long does it.
const PATIENCE: u64 = 128;
/// The tables get at most so many times the work of the search on boxes.
const GREATEST_SHARE: f64 = 32.0;
/// The tables may take one part in so many of the memory limit.
const MEMORY_PARTS: usize = 8;

/// What the tables have proved.
#[derive(Clone)]
struct Proved {
    lower: f64,
    /// At the end: those of each bag, children first.
    regions: Option<Arc<[Regions]>>,
}

enum Stage {
    Waiting,
    Refining(Box<Tree>),
    Finished,
}

/// What the threads of a search share.
struct Shared {
    stage: Stage,
    memory: usize,
    /// The work that may be done, in interval additions.
    credit: f64,
    proved: Proved,
}

/// Refines the tables between batches, and bounds and shrinks boxes by them. Clones share the tables.
#[derive(Clone)]
pub(crate) struct Chain {
    shared: Arc<Joint<Shared>>,
    /// About those of all threads.
    batches: u64,
    is_finished: bool,
    proved: Proved,
}

impl Chain {
    /// For a search with this limit on its memory, unless the step cannot apply. It serves no other problem.
    pub fn new<A: Lanes>(problem: &Problem<'_, A>, method: Method, skipped: &[Skip], memory: usize) -> Option<Self> {
        let is_wanted = method == Method::Automatic && !skipped.contains(&Skip::Chain);
        (is_wanted && problem.domain.len() > 2 && problem.constraints.is_empty()).then(|| {
            let (memory, proved) = (memory / MEMORY_PARTS, Proved { lower: f64::NEG_INFINITY, regions: None });
            let shared = Shared { stage: Stage::Waiting, memory, credit: 0.0, proved: proved.clone() };
            Self { shared: Arc::new(Joint::new(shared)), batches: 0, is_finished: false, proved }
        })
    }

    /// For one thread: the step, if there is one, and then the `others`.
    pub fn before<A: Lanes>(chain: Option<Self>, others: Box<dyn Step<A>>) -> Box<dyn Step<A>> {
        match chain {
            Some(chain) => {
                chain.shared.join();
                Box::new(vec![Box::new(chain), others])
            }
            None => others,
        }
    }

    /// Does the work that is due.
    fn catch_up<A: Lanes>(&mut self, context: &mut Context<'_, A>) {
        if let Some(mut shared) = self.shared.enter(context.problem.stop) {
            shared.work(self.batches, self.shared.threads(), context);
            self.is_finished = matches!(shared.stage, Stage::Finished);
            self.proved.clone_from(&shared.proved);
        }
    }
}

impl Shared {
    fn work<A: Lanes>(&mut self, batches: u64, threads: usize, context: &mut Context<'_, A>) {
        if matches!(self.stage, Stage::Waiting) {
            self.stage = Tree::new(context.problem, context.incumbent.point.as_deref())
                .map_or(Stage::Finished, |tree| Stage::Refining(tree.into()));
        }
        let Stage::Refining(tree) = &mut self.stage else { return };
        // The longer the chain and the search, the less likely it is that boxes alone will close it.
        let (n, [value, gradient, _]) = (context.problem.domain.len() as f64, context.problem.structure.cost);
        let share = (n - tree.width() as f64) * batches as f64 / (2 * PATIENCE) as f64;
        self.credit += share.min(GREATEST_SHARE) * (100.0 + 60.0 * n + 2.0 * value + gradient);
        let (mut lower, mut goes_on) = (self.proved.lower, Some(true));
        while goes_on == Some(true) && self.credit > 0.0 {
            goes_on = tree.bound(context).and_then(|bound| {
                lower = lower.max(bound);
                if lower < context.incumbent.threshold {
                    tree.refine(self.memory, threads, context)
                } else {
                    Some(false)
                }
            });
            self.credit -= std::mem::take(&mut tree.work);
        }
        self.proved.lower = lower;
        if goes_on != Some(true) {
            self.proved.regions = goes_on.map(|_| tree.regions().into());
            self.stage = Stage::Finished;
        }
    }
}

impl<A: Lanes> Step<A> for Chain {
    fn apply(&mut self, batch: &mut Batch<A>, context: &mut Context<'_, A>) {
        self.batches += self.shared.threads() as u64;
        if self.batches >= PATIENCE && !self.is_finished {
            self.catch_up(context);
        }
        if self.proved.lower == f64::NEG_INFINITY && self.proved.regions.is_none() {
            return;
        }
        let regions = self.proved.regions.as_deref().unwrap_or_default();
        vectorized!(A, {
            batch.bound(Mask::ALL, A::Floats::splat(self.proved.lower), context.best());
            for regions in regions.iter().chain(regions.iter().rev()) {
                regions.restrict(batch);
            }
        });
    }
}
