//! Compares the generated bounds of a function with bounds written by hand, and gives each to the solver.
//!
//! Run it with `--release`. To try your own function, replace `ridge` and `ByHand`.

use gopt::{Enclosure, InstructionSet, Interval, LANES, LaneTask, Lanes, Objective, objective};
use std::hint::black_box;
use std::time::Instant;

#[objective(domain = [-4.0..=4.0, -4.0..=4.0])]
fn ridge(x: f64, y: f64) -> f64 {
    x * x - 2.0 * x * y + y * y + (3.0 * x).sin() + 0.25 * y * y
}

/// The same function. You know that the first three terms are a square, which the macro does not look for.
struct ByHand;

impl Objective<2> for ByHand {
    // Code is compiled for the instruction set only where it is inlined into a `LaneTask`.
    #[inline(always)]
    fn natural<A: Lanes>(&self, &[x, y]: &[A; 2]) -> A {
        (x - y).sqr() + (x * 3.0).sin() + y.sqr() * 0.25
    }

    #[inline(always)]
    fn gradient<A: Lanes>(&self, &[x, y]: &[A; 2], gradient: &mut [A; 2]) -> Option<A> {
        let (sin, cos) = (x * 3.0).sin_cos();
        *gradient = [(x - y) * 2.0 + cos * 3.0, y * 2.5 - x * 2.0];
        Some((x - y).sqr() + sin + y.sqr() * 0.25)
    }
}

/// Times the natural inclusion of an objective on some boxes, [`LANES`] at once as the solver does.
struct Stopwatch<'a, F>(&'a F, &'a [[Interval; 2]]);

impl<F: Objective<2>> LaneTask for Stopwatch<'_, F> {
    /// Nanoseconds per box.
    type Output = f64;

    #[inline(always)]
    fn run<A: Lanes>(self) -> f64 {
        const ROUNDS: usize = 1000;
        let Self(objective, boxes) = self;
        let pack = |boxes: &[[Interval; 2]]| [0, 1].map(|i| A::from_fn(|lane| Enclosure::from(boxes[lane][i])));
        let batches: Vec<_> = boxes.chunks_exact(LANES).map(pack).collect();
        let start = Instant::now();
        for _ in 0..ROUNDS {
            for batch in &batches {
                black_box(objective.natural(black_box(batch)));
            }
        }
        1e9 * start.elapsed().as_secs_f64() / (ROUNDS * LANES * batches.len()) as f64
    }
}

fn report(title: &str, objective: impl Objective<2>, boxes: &[[Interval; 2]]) -> Result<(), gopt::Error> {
    // The solver trusts your bounds, so hold them against the function at least at some points.
    for sides in boxes {
        let [x, y] = sides.map(Interval::mid);
        assert!(objective.natural_on(*sides).range().contains(ridge(x, y)), "{title} misses the value at {x}, {y}");
    }
    let width = boxes.iter().map(|&sides| objective.natural_on(sides).range().wid()).sum::<f64>() / boxes.len() as f64;
    let time = InstructionSet::fastest().run(Stopwatch(&objective, boxes)).expect("the fastest set is available");
    let solution = gopt::minimize(objective, ridge::DOMAIN).solve()?;
    println!("{title:10} {time:10.1} {width:11.3} {:7}  {:.9}", solution.stats().boxes, solution.value());
    Ok(())
}

fn main() -> Result<(), gopt::Error> {
    let side = |cell: u8| Interval::new(f64::from(cell) / 2.0 - 4.0, f64::from(cell) / 2.0 - 3.5);
    let grid: Vec<_> = (0..16).flat_map(|row| (0..16).map(move |column| [side(row), side(column)])).collect();
    println!("{:10} {:>10} {:>11} {:>7}  minimum", "bounds", "ns per box", "mean width", "boxes");
    report("generated", ridge::objective(), &grid)?;
    report("by hand", ByHand, &grid)
}
