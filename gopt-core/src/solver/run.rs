//! From a problem to its answer. Nothing here is generic over the objective, so it is compiled once.

use super::Error;
use super::constraints::{Stated, on_lanes};
use super::settings::Settings;
use crate::interval::{InstructionSet, Interval, Lanes, dispatch};
use crate::objective::plan::Structure;
use crate::objective::{AnyFunction, Function, Negated};
use crate::search::{Engine, LaneEngine, Outcome, Search};
use crate::steps::Problem;
use crate::steps::constraints::Constraints;
use std::time::Instant;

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
    let started = Instant::now();
    let negated = Negated(objective);
    let structure = objective.plan().map_or_else(|| Structure::unknown(domain.len()), Structure::of);
    let problem = Problem {
        objective: if settings.maximum { &negated } else { objective },
        constraints,
        domain,
        structure: &structure,
    };
    let steps = settings.method.steps(&problem, &settings.skipped);
    search(&mut LaneEngine::new(&problem, steps, settings.rules().smear), domain, settings, started)
}

fn search(
    engine: &mut dyn Engine,
    domain: &[Interval],
    settings: &Settings,
    started: Instant,
) -> Result<Outcome, Error> {
    let rules = settings.rules();
    let mut search = Search::new(domain, rules, settings.tolerance, settings.limits, started);
    search.start(engine, &[domain]);
    let limit = search.run(engine);
    if limit.is_none() && rules.eager {
        search.sharpen(engine);
    }
    search.outcome(engine, limit).ok_or(Error::FalseBounds)
}
