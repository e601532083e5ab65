//! Every limit, rule and method ends with a true answer.

use super::{assert_closed, assert_true};
use gopt::{Choice, InstructionSet, Method, Solver, Split, Status, minimize, objective};
use std::time::Duration;

#[objective(domain = [-2.0..=2.0, -2.0..=2.0])]
fn goldstein_price(x: f64, y: f64) -> f64 {
    (1.0 + (x + y + 1.0).powi(2) * (19.0 - 14.0 * x + 3.0 * x * x - 14.0 * y + 6.0 * x * y + 3.0 * y * y))
        * (30.0
            + (2.0 * x - 3.0 * y).powi(2) * (18.0 - 32.0 * x + 12.0 * x * x + 48.0 * y - 36.0 * x * y + 27.0 * y * y))
}

const OPTIMISERS: &[[f64; 2]] = &[[0.0, -1.0]];

fn solver() -> Solver<'static, 2> {
    minimize(goldstein_price::objective(), goldstein_price::DOMAIN).threads(1)
}

#[test]
fn the_box_limit_is_kept() {
    for limit in [0, 1, 2, 3, 7, 8, 9, 100, 501] {
        let solution = solver().box_limit(limit).solve().unwrap();
        assert_eq!(solution.status(), Status::BoxLimit);
        assert!(solution.stats().boxes <= limit);
        assert_true(&solution, 3.0, OPTIMISERS);
    }
}

#[test]
fn no_time_or_memory_still_gives_a_true_answer() {
    for (solver, status) in
        [(solver().time_limit(Duration::ZERO), Status::TimeLimit), (solver().memory_limit(0), Status::MemoryLimit)]
    {
        let solution = solver.solve().unwrap();
        assert_eq!(solution.status(), status);
        assert_true(&solution, 3.0, OPTIMISERS);
    }
}

#[test]
fn a_box_that_cannot_be_cut_is_stopped_by_limits_and_bounded_on_resuming() {
    let point = || minimize(goldstein_price::objective(), [0.0..=0.0, -1.0..=-1.0]);
    let solver = || point().subject_to(goldstein_price::objective(), ..=4.0);
    for (stopped, status) in
        [(solver().box_limit(0), Status::BoxLimit), (solver().time_limit(Duration::ZERO), Status::TimeLimit)]
    {
        let (solution, checkpoint) = stopped.solve_resumable().unwrap();
        assert_eq!(solution.status(), status);
        assert_closed(&solver().resume(checkpoint).solve().unwrap(), 3.0, OPTIMISERS);
    }
}

#[test]
fn every_rule_closes() {
    for method in [Method::Automatic, Method::Hansen] {
        for choice in [Choice::BestFirst, Choice::OldestFirst, Choice::Hybrid] {
            for split in [Split::Bisect, Split::Trisect] {
                assert_closed(&solver().method(method).choice(choice).split(split).solve().unwrap(), 3.0, OPTIMISERS);
            }
        }
    }
}

#[test]
fn the_native_instruction_sets_do_the_same_search() {
    let answer = |set| {
        let solution = solver().instruction_set(set).solve().unwrap();
        (solution.value(), solution.regions().to_vec(), solution.stats().boxes)
    };
    for set in InstructionSet::available().filter(|&set| set != InstructionSet::Inari) {
        assert_eq!(answer(set), answer(InstructionSet::Portable), "{set:?}");
    }
}
