//! Simple functions that several tests share, and what all tests assert.

use gopt::{Solution, Solver, Status, objective};

#[objective]
pub fn linear<const N: usize>(x: [f64; N], #[data] weights: &[f64]) -> f64 {
    x.iter().zip(weights).map(|(x, weight)| x * weight).sum()
}

#[objective]
pub fn squared_distance<const N: usize>(x: [f64; N], #[data] centre: &[f64]) -> f64 {
    x.iter().zip(centre).map(|(x, centre)| (x - centre).powi(2)).sum()
}

/// Solves within `boxes`. The optimum and the optimiser are given as the nearest `f64` values.
#[track_caller]
pub fn closes<const N: usize>(solver: Solver<'_, N>, boxes: u64, optimum: f64, optimiser: [f64; N]) -> Solution<N> {
    let solution = solver.threads(1).box_limit(boxes).solve().unwrap();
    assert_eq!(solution.status(), Status::Optimal, "{solution}");
    is_true(&solution, optimum, optimiser);
    solution
}

#[track_caller]
pub fn is_true<const N: usize>(solution: &Solution<N>, optimum: f64, optimiser: [f64; N]) {
    // Rounding to nearest keeps a number between any two `f64` values that enclose it.
    assert!(solution.value().contains(optimum), "{optimum} is not in\n{solution}");
    assert!(solution.regions().iter().any(|region| region.contains(optimiser)), "lost {optimiser:?} in\n{solution}");
}
