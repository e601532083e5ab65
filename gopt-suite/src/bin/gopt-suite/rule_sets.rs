//! The command `rule-sets`: the comparison of Table 6.1 in Stephens' thesis.

use crate::timing::geometric_mean;
use crate::{Options, Outcome};
use gopt::Method;
use gopt_suite::Settings;

const RULE_SETS: [Method; 4] =
    [Method::FirstOrderTaylor, Method::ModifiedTaylor, Method::BoundingHessian, Method::Stephens];
/// The gap of the thesis.
const TOLERANCE: f64 = 1e-10;

fn print_row(title: &str, cells: impl IntoIterator<Item = Option<(f64, f64)>>) {
    print!("{title:22}");
    for cell in cells {
        match cell {
            Some((iterations, seconds)) => print!(" {iterations:10.0} {:10.3}", 1e3 * seconds),
            None => print!(" {:>10} {:>10}", "-", "-"),
        }
    }
    println!();
}

/// Prints the iterations and the time of each rule set on each problem without constraints; returns whether every
/// answer was true.
pub fn table(options: &Options) -> Outcome<bool> {
    println!("{:22}{}", "", RULE_SETS.map(|method| format!(" {:>21}", format!("{method:?}"))).concat());
    println!("{:22}{}", "problem", " iterations         ms".repeat(RULE_SETS.len()));
    let (mut all_true, mut closed) = (true, Vec::new());
    for &problem in options.problems.iter().filter(|problem| !problem.constrained) {
        let mut row = Vec::new();
        for method in RULE_SETS {
            let tolerance = options.settings.tolerance.or(Some(TOLERANCE));
            let settings = Settings { method: Some(method), tolerance, ..options.settings.clone() };
            let timed = options.timer.measure(problem, &|| problem.solve(&settings))?;
            all_true &= timed.is_true;
            row.push(timed.answer.is_closed().then_some((timed.answer.stats.iterations as f64, timed.seconds)));
        }
        print_row(&problem.name, row.iter().copied());
        closed.extend(row.into_iter().collect::<Option<Vec<_>>>());
    }
    let mean = |set: usize| {
        let cells = || closed.iter().map(|row| row[set]);
        let iterations = geometric_mean(cells().map(|(iterations, _)| iterations.max(1.0)));
        (!closed.is_empty()).then(|| (iterations, geometric_mean(cells().map(|(_, seconds)| seconds))))
    };
    print_row("geometric mean", (0..RULE_SETS.len()).map(mean));
    println!(
        "\nA dash is a search that stayed open. The means are over the {} problems that all four close.",
        closed.len()
    );
    Ok(all_true)
}
