//! What the note of an edge case demands beyond a true answer and its expected status.

use crate::{limited, solved};
use gopt::{InstructionSet, Interval, Objective, Status, objective};
use gopt_suite::functions::edge_cases::{decimal_literals, printed_bounds, squared_length};
use gopt_suite::{Answer, Decimal, Settings, problem};

const BOXES: u64 = 100_000;

fn answer(name: &str) -> Answer {
    solved(name, &limited(BOXES))
}

fn decimal(text: &str) -> Decimal {
    text.parse().unwrap_or_else(|_| panic!("`{text}` is no decimal"))
}

#[test]
fn the_best_point_of_a_linear_or_concave_function_is_the_corner() {
    for (name, corner) in [("linear-corner", vec![-2.0, 1.0]), ("concave-corner", vec![2.0, -3.0, 0.0])] {
        let point = answer(name).point.expect("a point");
        assert!(point.iter().zip(&corner).all(|(x, corner)| (x - corner).abs() < 1e-6), "{name}: {point:?}");
    }
}

#[test]
fn decimal_literals_are_not_folded() {
    assert_eq!(decimal_literals(0.0), 2.0);
    assert!(answer("decimal-literals").value.contains(0.0));
}

#[test]
fn the_best_point_is_on_the_low_side_of_a_jump() {
    assert!(answer("jump-attained").point.expect("a point")[0] >= 1.0);
    assert!(answer("jump-not-attained").point.expect("a point")[0] > 1.0);
}

#[test]
fn an_infimum_that_is_not_attained_has_no_unique_region() {
    for x_tolerance in [None, Some(1e-6), Some(0.0)] {
        let answer = solved("jump-not-attained", &Settings { x_tolerance, ..limited(BOXES) });
        assert!(answer.regions.iter().all(|region| !region.unique), "{answer:?}");
    }
}

#[test]
fn the_best_point_is_where_the_function_is_defined() {
    assert!(answer("zero-times-undefined").point.expect("a point")[0] >= 1.0);
    assert!((1.0..=3.0).contains(&answer("domain-edge").point.expect("a point")[0]));
}

#[test]
fn no_float_point_is_claimed_on_a_hidden_equality() {
    assert_eq!(answer("hidden-equality").point, None);
}

#[test]
fn a_hidden_equality_closes_when_it_is_stated() {
    #[objective]
    fn line(x: f64, y: f64) -> f64 {
        3.0 * x + 3.0 * y
    }
    let problem = problem("hidden-equality");
    let solver = problem.solver_for(squared_length::objective()).subject_to(line::objective(), 1.0..=1.0);
    let answer = Answer::from(solver.box_limit(BOXES).solve().unwrap());
    assert_eq!((answer.status, problem.check(&answer)), (Status::Optimal, Ok(())));
}

#[test]
fn an_infeasible_problem_has_no_value_and_no_region() {
    let answer = answer("disjoint-discs");
    assert!(answer.value.is_empty() && answer.regions.is_empty(), "{answer:?}");
}

#[test]
fn the_region_of_a_constant_is_the_whole_box() {
    let regions = answer("constant").regions;
    assert_eq!(regions.len(), 1);
    assert_eq!(regions[0].bounds, [Interval::new(-1.0, 1.0), Interval::point(2.0)]);
    assert!(!regions[0].unique);
}

#[test]
fn minimisers_on_bisection_planes_get_one_region_each() {
    for x_tolerance in [None, Some(1e-6)] {
        assert_eq!(solved("on-bisection-planes", &Settings { x_tolerance, ..limited(BOXES) }).regions.len(), 2);
    }
}

#[test]
fn a_gap_below_the_spacing_of_floats_is_reported() {
    let settings = Settings { absolute_tolerance: Some(1e-9), relative_tolerance: Some(0.0), ..limited(BOXES) };
    assert_eq!(solved("large-offset", &settings).status, Status::ToleranceUnreachable);
}

#[test]
fn the_answer_is_the_same_on_every_instruction_set_and_on_several_threads() {
    for set in InstructionSet::available() {
        for threads in [1, 4] {
            let settings = Settings { instruction_set: Some(set), threads: Some(threads), ..limited(BOXES) };
            let answer = solved("irrational-pair", &Settings { x_tolerance: Some(1e-9), ..settings });
            assert_eq!((answer.status, answer.value.inf(), answer.regions.len()), (Status::Optimal, 0.0, 2), "{set:?}");
            for region in answer.regions {
                assert!(region.unique && region.bounds[0].wid() <= 1e-9, "{set:?}: {region:?}");
            }
        }
    }
}

/// Whether the first `[low, high]` in the text holds the number.
fn text_holds(text: &str, number: &Decimal) -> bool {
    let (low, high) = text.split(['[', ']']).nth(1).and_then(|inside| inside.split_once(", ")).expect("an interval");
    decimal(low) <= *number && *number <= decimal(high)
}

#[test]
fn printed_bounds_hold_the_value_at_every_precision() {
    let problem = problem("printed-bounds");
    let (optimum, optimiser) = (problem.optimum.as_ref().unwrap(), &problem.optimisers[0][0]);
    let solution = problem.solver_for(printed_bounds::objective()).tolerance(1e-14).solve().unwrap();
    let (value, region) = (solution.value(), solution.regions()[0]);
    let mut texts = vec![format!("{solution}"), format!("{value}"), format!("{value:?}"), format!("{value:e}")];
    for digits in 0..=30 {
        texts.extend([format!("{solution:.digits$}"), format!("{value:.digits$}"), format!("{value:.digits$e}")]);
        assert!(text_holds(&format!("{region:.digits$}"), optimiser), "{region:.digits$}");
    }
    for text in texts {
        assert!(text_holds(&text, optimum), "{text}");
    }
}

/// Rump's expression, as equation 3.1 of Leclerc's thesis has it.
#[objective]
fn rump(x: f64, y: f64) -> f64 {
    333.75 * y.powi(6)
        + x.powi(2) * (11.0 * x.powi(2) * y.powi(2) - y.powi(6) - 121.0 * y.powi(4) - 2.0)
        + 5.5 * y.powi(8)
        + x / (2.0 * y)
}

#[test]
fn rumps_expression_is_enclosed_where_floats_have_no_correct_digit() {
    // All but the last term add up to -2, so the value is -54767/66192.
    let (point, exact) = ([77617.0, 33096.0], decimal("-0.827396059946821368141165095479816292"));
    assert!((rump(point[0], point[1]) - exact.nearest()).abs() > 1.0);
    assert!(exact.is_in(rump::objective().natural_on(point.map(Interval::point)).range()));
    for set in InstructionSet::available() {
        let solution = gopt::minimize(rump::objective(), point.map(|x| x..=x)).instruction_set(set).solve().unwrap();
        assert!(exact.is_in(solution.value()), "{set:?}: {solution}");
        assert_eq!(solution.status(), Status::ToleranceUnreachable, "{set:?}");
    }
}
