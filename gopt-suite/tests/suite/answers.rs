//! The default method on every problem.

use crate::{GENEROUS, for_each, limited, solved, true_answer};
use gopt::Status;
use gopt_suite::{Expect, Problem, Settings, Source, problem};

fn closes(problem: &Problem, boxes: u64) -> Result<(), String> {
    let answer = true_answer(problem, &limited(boxes))?;
    let expected = if problem.expect == Expect::Infeasible { Status::Infeasible } else { Status::Optimal };
    if answer.status != expected {
        return Err(format!("{:?} with {} after {} boxes", answer.status, answer.value, answer.stats.boxes));
    }
    let size = problem.optimum.as_ref().map_or(0.0, |optimum| optimum.nearest().abs());
    if expected == Status::Optimal && answer.value.wid() > problem.tolerance * size.max(1.0) {
        return Err(format!("optimal, but {:?} is wider than the tolerance", answer.value));
    }
    Ok(())
}

fn ibex_closes(problem: &Problem) -> bool {
    problem.closed_by.iter().any(|peer| peer == "ibex")
}

#[test]
fn every_answer_is_true_wherever_the_search_stops() {
    for boxes in [0, 1, 10, 100, 1000, 20_000] {
        for_each(|_| true, |problem| true_answer(problem, &limited(boxes)).map(drop));
    }
}

#[test]
fn what_ibex_closes_closes() {
    for_each(ibex_closes, |problem| closes(problem, GENEROUS));
}

#[test]
fn what_only_other_peers_close_closes() {
    for_each(|problem| !problem.closed_by.is_empty() && !ibex_closes(problem), |problem| closes(problem, GENEROUS));
}

#[test]
fn what_no_peer_closes_closes() {
    let open = |problem: &Problem| problem.closed_by.is_empty() && problem.source != Source::EdgeCases;
    for_each(open, |problem| closes(problem, 10 * GENEROUS));
}

#[test]
fn the_edge_cases_close_or_are_infeasible_as_expected() {
    let decided = |problem: &Problem| problem.source == Source::EdgeCases && problem.expect != Expect::Valid;
    for_each(decided, |problem| closes(problem, 100_000));
}

#[test]
fn narrowed_regions_keep_every_optimiser() {
    let settings = Settings { x_tolerance: Some(1e-9), ..limited(10_000) };
    for_each(|_| true, |problem| true_answer(problem, &settings).map(drop));
}

#[test]
fn a_gap_of_zero_loses_nothing() {
    let settings = Settings { tolerance: Some(0.0), ..limited(10_000) };
    for_each(|_| true, |problem| true_answer(problem, &settings).map(drop));
}

#[test]
fn each_optimiser_gets_one_unique_region() {
    for (name, count) in [("levy3", 100), ("shubert", 18), ("branin", 3)] {
        let answer = solved(name, &Settings { x_tolerance: Some(1e-6), ..limited(GENEROUS) });
        assert_eq!((answer.status, answer.regions.len()), (Status::Optimal, count), "{name}");
        assert_eq!(problem(name).optimisers.len(), count);
        for region in &answer.regions {
            assert!(region.unique && region.bounds.iter().all(|side| side.wid() <= 1e-6), "{name}: {region:?}");
        }
    }
}

#[test]
fn the_smiley_has_two_eyes_and_a_mouth() {
    let answer = solved("smiley", &Settings { x_tolerance: Some(0.0125), ..limited(GENEROUS) });
    assert_eq!((answer.status, answer.regions.len()), (Status::Optimal, 3));
    for region in &answer.regions {
        let farthest: f64 = region.bounds.iter().map(|side| side.inf().abs().max(side.sup().abs()).powi(2)).sum();
        assert!(farthest < 1.0, "{region:?} reaches the unit circle");
    }
}
