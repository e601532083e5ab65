//! The command `skips`: what each part of the default method buys.

use crate::timing::{Timed, geometric_mean};
use crate::{Options, Outcome};
use gopt_suite::{SKIPS, Settings};

/// Prints, for each part, how the boxes and the time grow without it; returns whether every answer was true.
pub fn table(options: &Options) -> Outcome<bool> {
    let mut all_true = true;
    let mut measure = |problem, settings: &Settings| -> Outcome<Timed> {
        let timed = options.timer.measure(problem, &|| problem.solve(settings))?;
        all_true &= timed.is_true;
        Ok(timed)
    };
    let mut closed = Vec::new();
    for &problem in &options.problems {
        let timed = measure(problem, &options.settings)?;
        if timed.answer.is_closed() {
            closed.push((problem, timed));
        }
    }
    println!("Factors without each part, as geometric means over the {} problems that close with all.", closed.len());
    println!("A search that no longer closes counts with the work it did.\n");
    println!("{:16} {:>7} {:>7} {:>5}  {:32} gains most", "without", "boxes", "time", "open", "loses most");
    for &part in SKIPS {
        let mut settings = options.settings.clone();
        settings.skipped.push(part);
        let (mut boxes, mut times, mut open) = (Vec::new(), Vec::new(), 0);
        for (problem, with) in &closed {
            let without = measure(problem, &settings)?;
            boxes.push(without.answer.stats.boxes.max(1) as f64 / with.answer.stats.boxes.max(1) as f64);
            times.push((without.seconds / with.seconds, &problem.name));
            open += usize::from(!without.answer.is_closed());
        }
        times.sort_by(|a, b| a.0.total_cmp(&b.0));
        let named =
            |end: Option<&(f64, &String)>| end.map_or(String::new(), |(time, name)| format!("{name} {time:.2}"));
        println!(
            "{:16} {:7.2} {:7.2} {open:5}  {:32} {}",
            format!("{part:?}"),
            geometric_mean(boxes),
            geometric_mean(times.iter().map(|(time, _)| *time)),
            named(times.last()),
            named(times.first()),
        );
    }
    Ok(all_true)
}
