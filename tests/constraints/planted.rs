//! Random problems whose only minimiser is known.
//!
//! With `d = x - planted`, each active constraint `g(d) <= 0` has `g(0) = 0`. The objective is a function that is
//! positive but at 0, less each `g` times a positive wave, so it is positive at every other admissible point. Just
//! outside it is negative, and a point that is wrongly accepted shows in the upper bound.

use crate::shapes::is_true;
use fastrand::Rng;
use gopt::__private::Skip;
use gopt::{InstructionSet, Method, Solver, Status, minimize, objective};
use std::array::from_fn;

/// The planted point, then the coefficients of a function that is 0 there.
type Surface = [f64; 13];

#[objective]
fn surface(x: [f64; 3], #[data] p: &[f64; 13]) -> f64 {
    let [a, b, c] = [x[0] - p[0], x[1] - p[1], x[2] - p[2]];
    let kink = if p[12] > 0.0 { p[12] * (a - b).abs() } else { 0.0 };
    p[3] * a + p[4] * b + p[5] * c + p[6] * (p[7] * a + p[8] * c).sin() + p[9] * a * b + p[10] * c * c + kink
}

#[objective]
fn two_surfaces(x: [f64; 3], #[data] p: &[f64; 13], #[data] q: &[f64; 13]) -> [f64; 2] {
    [surface(x, p), surface(x, q)]
}

/// `pressure` is positive for a variable that is planted on its lower bound.
#[objective]
fn landscape(x: [f64; 3], #[data] bowl: &[f64; 13], #[data] pressure: &[f64; 3], #[data] active: &[[f64; 13]]) -> f64 {
    let mut total = surface(x, bowl).sin().powi(2);
    for i in 0..3 {
        total += (0.1 * (x[i] - bowl[i]) + pressure[i]) * (x[i] - bowl[i]);
    }
    for p in active {
        total -= p[11] * (1.0 + 0.8 * (x[0] + p[3] * x[1]).sin()) * surface(x, p);
    }
    total
}

fn between(rng: &mut Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * rng.f64()
}

fn random_surface(rng: &mut Rng, planted: [f64; 3]) -> Surface {
    from_fn(|i| match i {
        0..3 => planted[i],
        11 if rng.usize(..8) == 0 => 0.0,
        11 => between(rng, 0.1, 2.0),
        12 if rng.usize(..12) > 0 => 0.0,
        _ => between(rng, -1.5, 1.5),
    })
}

/// A problem with this many active constraints, of which the first `equalities` are equalities.
///
/// With more than three, the planted point may be the only admissible one. Also says whether all those are smooth.
fn problem(seed: u64, active: usize, equalities: usize) -> (Solver<'static, 3>, [f64; 3], bool) {
    let rng = &mut Rng::with_seed(seed);
    let planted = from_fn(|_| between(rng, -1.0, 1.0));
    let on_bound: [bool; 3] = from_fn(|i| i + equalities < 2 && rng.usize(..4) == 0 && (i + active < 3 || active > 3));
    let pressure = on_bound.map(|on_bound| if on_bound { rng.f64() } else { 0.0 });
    let size = 10_f64.powf(between(rng, -1.5, 0.3));
    let domain = from_fn(|i| {
        planted[i] - if on_bound[i] { 0.0 } else { size * rng.f64() }..=planted[i] + size * between(rng, 0.1, 1.0)
    });
    let surfaces: Vec<Surface> = (0..active).map(|_| random_surface(rng, planted)).collect();
    let mut solver = minimize(landscape::objective(&random_surface(rng, planted), &pressure, &surfaces), domain);
    for (index, p) in surfaces.iter().enumerate() {
        let negated = from_fn(|i| if matches!(i, 3..=6 | 9 | 10) { -p[i] } else { p[i] });
        solver = match rng.usize(..4) {
            _ if index < equalities => solver.subject_to(surface::objective(p), 0.0..=0.0),
            0 if p[12] <= 0.0 => solver.subject_to(surface::objective(&negated), 0.0..),
            1 => solver.subject_to(surface::objective(p), -size..=0.0),
            2 => {
                let pair = two_surfaces::objective(&random_surface(rng, planted), p);
                solver.subject_to_each(pair, [f64::NEG_INFINITY..=size * rng.f64(), f64::NEG_INFINITY..=0.0])
            }
            _ => solver.subject_to(surface::objective(p), ..=0.0),
        };
    }
    let smooth = surfaces.iter().all(|p| p[12] <= 0.0);
    let slack = size * between(rng, 0.001, 1.0);
    (solver.subject_to(surface::objective(&random_surface(rng, planted)), ..slack).threads(1), planted, smooth)
}

const KINDS: [(usize, usize); 7] = [(0, 0), (1, 0), (2, 0), (3, 0), (1, 1), (2, 1), (2, 2)];

#[test]
fn the_default_method_closes_on_the_planted_optimum() {
    let mut open = Vec::new();
    for seed in 0..700 {
        let (active, equalities) = KINDS[seed as usize % KINDS.len()];
        let (solver, planted, smooth) = problem(seed, active, equalities);
        // Along a kink that the objective and a constraint share, the bounds are only of first order.
        let solution = solver.box_limit(if smooth { 30_000 } else { 500 }).solve().unwrap();
        is_true(&solution, 0.0, planted);
        if smooth && solution.status() != Status::Optimal {
            open.push((seed, solution.to_string()));
        }
    }
    assert!(open.is_empty(), "{open:#?}");
}

/// Without a good point, the tests that discard by derivatives do the work that the best value would.
#[test]
fn no_setting_loses_the_planted_optimum() {
    let sets: Vec<_> = InstructionSet::available().filter(|&set| set != InstructionSet::Inari).collect();
    for seed in 1000..1900 {
        let rng = &mut Rng::with_seed(!seed);
        let (active, equalities) =
            rng.choice([(4, 0), (5, 1), (3, 3)].into_iter().chain(KINDS).collect::<Vec<_>>()).unwrap();
        let (solver, planted, _) = problem(seed, active, equalities);
        let solver = match seed % 6 {
            0 => solver.method(rng.choice([Method::MooreSkelboe, Method::IchidaFujii, Method::Hansen]).unwrap()),
            1 => solver.tolerance(0.0),
            2 => solver.skip(Skip::LocalSearch).skip(Skip::Quadratic),
            3 => solver.x_tolerance(1e-10),
            _ => solver.skip(Skip::LocalSearch),
        };
        let solver = solver.instruction_set(*rng.choice(&sets).unwrap()).box_limit(rng.u64(1..600));
        is_true(&solver.solve().unwrap(), 0.0, planted);
    }
}
