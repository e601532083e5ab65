//! Times `.nl` models on one thread and on two, and prints the speed-ups by the length of the search.
//!
//! `cargo run --release --package gopt-cli --example two_threads -- ../shared/models/*/*.nl`
//!
//! Virtual cores may share their time with others. So it also prints the ceiling: the speed-up of two searches at once,
//! each on one thread, over one after the other.

use gopt::Status;
use gopt_cli::Model;
use std::error::Error;
use std::path::Path;
use std::time::{Duration, Instant};

/// The seconds on one thread at which the classes of searches meet.
const CLASSES: [f64; 3] = [0.15, 0.6, 3.0];
/// The runs take turns so often, and the fastest of each kind counts.
const TURNS: usize = 3;

/// The seconds of a search; infinite unless it closes in time.
fn seconds(model: &Model, threads: usize) -> f64 {
    let (clock, solver) = (Instant::now(), model.solver(model.objectives.first()).tolerance(1e-6));
    let solution = solver.threads(threads).time_limit(Duration::from_secs_f64(2.0 * CLASSES[2])).solve();
    let is_closed = solution.is_ok_and(|solution| solution.status() == Status::Optimal);
    if is_closed { clock.elapsed().as_secs_f64() } else { f64::INFINITY }
}

/// The seconds for each search, when two run at once.
fn in_pairs(model: &Model) -> f64 {
    std::thread::scope(|scope| {
        let other = scope.spawn(|| seconds(model, 1));
        let own = seconds(model, 1);
        (own.recip() + other.join().expect("a search does not panic").recip()).recip()
    })
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut runs = Vec::new();
    println!("model\tseconds\tspeed-up\tceiling");
    for file in std::env::args_os().skip(1) {
        let model = gopt_cli::load(file.as_ref())?;
        if (CLASSES[0]..CLASSES[2]).contains(&seconds(&model, 1)) {
            let turns = [(); TURNS].map(|()| [seconds(&model, 1), seconds(&model, 2), in_pairs(&model)]);
            let [alone, two, pairs] =
                [0, 1, 2].map(|kind| turns.iter().map(|turn| turn[kind]).fold(f64::MAX, f64::min));
            println!("{}\t{alone:.3}\t{:.2}\t{:.2}", Path::new(&file).display(), alone / two, alone / pairs);
            runs.push((alone, [alone / two, alone / pairs]));
        }
    }
    for class in CLASSES.windows(2) {
        let own = Vec::from_iter(runs.iter().filter(|(alone, _)| (class[0]..class[1]).contains(alone)));
        let mean = |kind: usize| (own.iter().map(|run| run.1[kind].ln()).sum::<f64>() / own.len() as f64).exp();
        if !own.is_empty() {
            println!("{} searches of {} to {} s\t\t{:.2}\t{:.2}", own.len(), class[0], class[1], mean(0), mean(1));
        }
    }
    Ok(())
}
