//! The command `unrolled`: what loops, iterators, helpers and data cost.

use crate::{Options, Outcome};
use gopt_suite::functions::unrolled::FORMS;

/// Prints the work and the time of both forms of each problem; returns whether every answer was true.
pub fn table(options: &Options) -> Outcome<bool> {
    let mut all_true = true;
    println!(
        "{:14} {:>15} {:>10} {:>15} {:>10} {:>7}",
        "problem", "idiomatic boxes", "ms", "unrolled boxes", "ms", "ratio"
    );
    for problem in &options.problems {
        let Some((name, solve)) = FORMS.iter().find(|(name, _)| *name == problem.name) else { continue };
        let idiomatic = options.timer.measure(problem, &|| problem.solve(&options.settings))?;
        let unrolled = options.timer.measure(problem, &|| solve(problem, &options.settings))?;
        all_true &= idiomatic.is_true && unrolled.is_true;
        let ratio = idiomatic.seconds / unrolled.seconds;
        let [idiomatic, unrolled] =
            [idiomatic, unrolled].map(|timed| format!("{:15} {:10.4}", timed.answer.stats.boxes, 1e3 * timed.seconds));
        println!("{name:14} {idiomatic} {unrolled} {ratio:7.2}");
    }
    Ok(all_true)
}
