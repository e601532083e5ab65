//! From a problem to its answer. Nothing here is generic over the objective, so it is compiled once.

use super::Error;
use super::constraints::{Stated, on_lanes};
use super::settings::Settings;
use crate::interval::{InstructionSet, Interval, Lanes, dispatch};
use crate::objective::bases::Tightened;
use crate::objective::plan::Structure;
use crate::objective::{AnyFunction, Function, Negated};
use crate::search::{Engine, LaneEngine, Outcome, Search};
use crate::steps::constraints::Constraints;
use crate::steps::{Problem, Stop};

/// A batch that costs fewer interval additions than this ends too soon for its steps to look at the clock.
const BRIEF_BATCH: f64 = 20_000.0;

pub(super) fn solve(
    objective: &dyn AnyFunction,
    constraints: &[Stated<'_>],
    domain: &[Interval],
    settings: &Settings,
) -> Result<Outcome, Error> {
    if let Some(error) = &settings.error {
        return Err(error.clone());
    }
    let set = settings.instruction_set.unwrap_or_else(InstructionSet::fastest);
    dispatch!(set, A => solve_on::<A>(objective, &on_lanes(constraints, |function| function), domain, settings))
        .ok_or(Error::Unavailable(set))?
}

fn solve_on<A: Lanes>(
    objective: &dyn Function<A>,
    constraints: &Constraints<'_, A>,
    domain: &[Interval],
    settings: &Settings,
) -> Result<Outcome, Error> {
    let mut stop = Stop::new(settings.time, settings.cancel.clone());
    let bases = super::bases::prepare(objective.plan(), domain, settings)?;
    let tightened = bases.as_ref().map(|bases| Tightened { function: objective, bases });
    let objective = tightened.as_ref().map_or(objective, |tightened| tightened);
    let negated = Negated(objective);
    let structure =
        objective.plan().map_or_else(|| Structure::unknown(domain.len()), |plan| Structure::of(plan, settings.maximum));
    let cost = structure.cost[2] + (domain.len() as f64).powi(3);
    stop.within_batches = cost > BRIEF_BATCH || objective.plan().is_none() || !constraints.is_empty();
    let problem = Problem {
        objective: if settings.maximum { &negated } else { objective },
        constraints,
        domain,
        structure: &structure,
        stop: &stop,
    };
    let steps = settings.method.steps(&problem, &settings.skipped);
    search(&mut LaneEngine::new(&problem, steps, settings.rules().smear), domain, settings, &stop)
}

fn search(engine: &mut dyn Engine, domain: &[Interval], settings: &Settings, stop: &Stop) -> Result<Outcome, Error> {
    let rules = settings.rules();
    let mut search = Search::new(domain, rules, settings.tolerance, settings.limits, stop);
    settings.starts.iter().for_each(|point| engine.offer(point, &mut search.incumbent, &mut search.stats));
    search.start(engine, &[domain]);
    let limit = search.run(engine);
    if limit.is_none() && rules.eager {
        search.sharpen(engine);
    }
    search.outcome(engine, limit).ok_or(Error::FalseBounds)
}
