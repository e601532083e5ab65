//! Searching a part of the domain by itself, where a symmetry shows that this is enough.

use super::Skip;
use crate::interval::{Interval, Lanes};
use crate::search::{Engine, LaneEngine, Limits, Page, Pool, Rules, Search};
use crate::steps::{Context, Problem, Step, Tolerance};

/// More boxes than this are described by their hull.
const MOST_BOXES: usize = 256;

/// Makes the steps of a method.
pub(super) type NewSteps<A> = fn(&Problem<'_, A>, &[Skip]) -> Box<dyn Step<A>>;

/// A search that goes on in turns, and what it has proved of the points that are no worse than the best one known.
pub(super) struct Apart {
    /// Their values are at least this.
    pub lower: f64,
    /// Once the search has come to its end: boxes that hold the least of them.
    pub boxes: Option<Vec<Vec<Interval>>>,
    /// The boxes for the next turn.
    waiting: Vec<Page>,
}

impl Apart {
    /// The search of these boxes of `domain`.
    pub fn new(domain: &[Interval], boxes: &[Vec<Interval>]) -> Self {
        let first = Page::afresh(domain, boxes.iter().map(|sides| (f64::NEG_INFINITY, &sides[..])));
        Self { lower: f64::NEG_INFINITY, boxes: None, waiting: vec![first] }
    }

    /// Searches `problem`, whose admissible points are admissible in that of `context`, and shares the best point with
    /// that. Every turn must be given the same problem.
    pub fn take_turn<A: Lanes>(
        &mut self,
        problem: &Problem<'_, A>,
        (steps, rules): (&(dyn Fn() -> Box<dyn Step<A>> + Sync), Rules),
        (limits, threads): (Limits, usize),
        context: &mut Context<'_, A>,
    ) {
        let new_engine = &|| -> Box<dyn Engine + '_> { Box::new(LaneEngine::new(problem, steps(), rules.smear)) };
        let (engine, tolerance) = (&mut *new_engine(), context.incumbent.tolerance);
        let wide = Tolerance { x: f64::INFINITY, ..tolerance };
        let mut search = Search::new((problem.domain, problem.integers), rules, wide, limits, problem.stop);
        search.incumbent.clone_from(context.incumbent);
        search.incumbent.tolerance = wide;
        self.waiting.drain(..).for_each(|page| search.take_in(page.renewed()));
        if Pool::new(new_engine, threads, limits.memory).finish(&mut search, engine).is_none() {
            search.limits.boxes = u64::MAX;
            search.sharpen(engine);
            search.queue.purge(search.incumbent.value);
            let mut boxes: Vec<Vec<Interval>> = search.groups(true).into_iter().map(|group| group.sides).collect();
            if boxes.len() > MOST_BOXES {
                let hull = |a: Vec<Interval>, b: Vec<Interval>| a.iter().zip(b).map(|(a, b)| a.hull(b)).collect();
                boxes = boxes.into_iter().reduce(hull).into_iter().collect();
            }
            (self.lower, self.boxes) = (search.queue.lower(), Some(boxes));
        } else {
            self.lower = search.queue.lower();
            self.waiting = search.queue.take_pages().into_iter().map(|(page, _)| page).collect();
        }
        context.incumbent.clone_from(&search.incumbent);
        context.incumbent.tolerance = tolerance;
        context.stats.value_evaluations += search.stats.value_evaluations;
        context.stats.gradient_evaluations += search.stats.gradient_evaluations;
        context.stats.hessian_evaluations += search.stats.hessian_evaluations;
        context.stats.point_evaluations += search.stats.point_evaluations;
    }
}
