//! Times `.nl` models on one thread and on two, and prints the speed-ups by the length of the search.
//!
//! `cargo run --release --package gopt-cli --example two_threads -- ../shared/models/*/*.nl`

use gopt::Status;
use gopt_cli::Model;
use std::error::Error;
use std::path::Path;
use std::time::{Duration, Instant};

/// The seconds on one thread at which the classes of searches meet.
const CLASSES: [f64; 3] = [0.15, 0.6, 3.0];
/// The runs take turns so often, and the fastest of each kind counts.
const TURNS: usize = 3;

/// The seconds of a search; `None` unless it closes in time.
fn seconds(model: &Model, threads: usize) -> Result<Option<f64>, gopt::Error> {
    let (clock, solver) = (Instant::now(), model.solver(model.objectives.first()).tolerance(1e-6));
    let solution = solver.threads(threads).time_limit(Duration::from_secs_f64(CLASSES[2])).solve()?;
    Ok((solution.status() == Status::Optimal).then(|| clock.elapsed().as_secs_f64()))
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut runs = Vec::new();
    for file in std::env::args_os().skip(1) {
        let (name, model) = (Path::new(&file).display(), gopt_cli::load(file.as_ref())?);
        if seconds(&model, 1)?.is_some_and(|alone| alone >= CLASSES[0]) {
            let mut least = [CLASSES[2]; 2];
            for threads in [1, 2].repeat(TURNS) {
                least[threads - 1] = least[threads - 1].min(seconds(&model, threads)?.unwrap_or(f64::INFINITY));
            }
            println!("{name}\t{:.3}\t{:.3}\t{:.2}", least[0], least[1], least[0] / least[1]);
            runs.push(least);
        }
    }
    for class in CLASSES.windows(2) {
        let own = runs.iter().filter(|[alone, _]| (class[0]..class[1]).contains(alone));
        let logarithms: Vec<f64> = own.map(|[alone, together]| (alone / together).ln()).collect();
        let mean = (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp();
        println!("{} searches of {} to {} s: {mean:.2} times as fast", logarithms.len(), class[0], class[1]);
    }
    Ok(())
}
