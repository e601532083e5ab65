//! Problems with known answers, and what every answer to them must satisfy.

use gopt::{Lanes, Objective, Solution, Solver, Status, objective};
use std::ops::RangeInclusive;

pub const DOMAIN: [RangeInclusive<f64>; 2] = [-2.0..=2.1, -2.0..=2.2];
pub const MINIMISERS: [[f64; 2]; 2] = [[-1.0, 0.25], [1.0, 0.25]];

/// Two wells of value 1, whose bounds are useless on boxes wider than `1 / fineness`. The search has to cut the whole
/// domain that finely, so its length can be chosen, and no later improvement of the solver shortens it.
#[derive(Clone, Copy)]
pub struct Wells {
    pub fineness: f64,
}

impl Objective<2> for Wells {
    #[allow(clippy::eq_op)]
    fn natural<A: Lanes>(&self, &[x, y]: &[A; 2]) -> A {
        let slack = |x: A| ((x - x) * self.fineness).sqr().sqr().sqr();
        (x.sqr() - 1.0).sqr() + (y - 0.25).sqr() + 1.0 - slack(x) - slack(y)
    }
}

/// About `40 * fineness^2` boxes.
pub fn wells(fineness: f64) -> Solver<'static, 2> {
    gopt::minimize(Wells { fineness }, DOMAIN)
}

/// A search that only a limit ends.
pub fn endless() -> Solver<'static, 2> {
    wells(1e9)
}

/// The bounds of [`Wells`], with a call of `before` ahead of each.
pub struct Spied<F>(pub Wells, pub F);

impl<F: Fn() + Send + Sync> Objective<2> for Spied<F> {
    fn natural<A: Lanes>(&self, x: &[A; 2]) -> A {
        self.1();
        self.0.natural(x)
    }
}

/// With `centre = [1.0, 0.25]`, the same function as [`Wells`]. The fixtures hold the checksum of its source.
#[objective]
pub fn compiled(x: f64, y: f64, #[data] centre: &[f64]) -> f64 {
    (x * x - centre[0]).powi(2) + (y - centre[1]).powi(2) + 1.0
}

/// The fixtures hold the checksum of its source.
#[objective]
pub fn radius(x: f64, y: f64) -> f64 {
    x * x + y * y
}

#[track_caller]
pub fn assert_true(solution: &Solution<2>, status: Status) {
    assert_eq!(solution.status(), status, "{solution}");
    assert!(solution.value().contains(1.0), "{solution}");
    for minimiser in MINIMISERS {
        assert!(solution.regions().iter().any(|region| region.contains(minimiser)), "{solution}");
    }
}

#[track_caller]
pub fn assert_closed(solution: &Solution<2>) {
    assert_true(solution, Status::Optimal);
    assert!(solution.value().wid() <= 1.01e-8 && solution.regions().len() == 2, "{solution}");
}

/// While no box can be discarded, the boxes must tile the domain: a lost or doubled one changes their area.
#[track_caller]
pub fn assert_tiled(checkpoint: &gopt::Checkpoint<2>) {
    let area = |[x, y]: [gopt::Interval; 2]| x.wid() * y.wid();
    let total: f64 = checkpoint.boxes().map(area).sum();
    assert!((total / area(checkpoint.domain()) - 1.0).abs() < 1e-9, "{checkpoint:?} has the area {total}");
}
