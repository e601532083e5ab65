//! The catalogue as tests. Searches are limited by boxes and never by time, so the results do not depend on the machine.

mod answers;
mod edge_cases;
mod references;
mod slopes;
mod variants;

use gopt_suite::{Answer, Problem, Settings, problems};
use std::io::Write;
use std::sync::Once;

/// A search that is meant to close fails its test after this many boxes.
const GENEROUS: u64 = 3_000_000;

fn limited(boxes: u64) -> Settings {
    Settings { box_limit: Some(boxes), ..Settings::default() }
}

/// The problems whose data are at hand.
fn available() -> impl Iterator<Item = &'static Problem> {
    static NOTICE: Once = Once::new();
    NOTICE.call_once(|| {
        for problem in problems() {
            if let Some(cause) = &problem.missing {
                // Unlike `eprintln!`, this is shown when the tests pass.
                writeln!(std::io::stderr(), "skipping {}: {cause}", problem.name).expect("stderr is open");
            }
        }
    });
    problems().iter().filter(|problem| problem.missing.is_none())
}

/// The answer, if it is true.
fn true_answer(problem: &Problem, settings: &Settings) -> Result<Answer, String> {
    let answer = problem.solve(settings).map_err(|error| error.to_string())?;
    problem.check(&answer).map_err(|fault| format!("FALSE ({:?}): {fault}", answer.status))?;
    Ok(answer)
}

/// The true answer to the problem of this name.
fn solved(name: &str, settings: &Settings) -> Answer {
    true_answer(gopt_suite::problem(name), settings).unwrap_or_else(|fault| panic!("{name}: {fault}"))
}

/// Runs `test` on each available problem that `keep` accepts, and reports every failure.
fn for_each(keep: impl Fn(&Problem) -> bool, test: impl Fn(&Problem) -> Result<(), String>) {
    let chosen: Vec<_> = available().filter(|problem| keep(problem)).collect();
    assert!(!chosen.is_empty(), "no problem was chosen");
    let failure = |problem: &&Problem| test(problem).err().map(|fault| format!("{}: {fault}", problem.name));
    let failures: Vec<_> = chosen.iter().filter_map(failure).collect();
    assert!(failures.is_empty(), "{} of {} failed:\n{}", failures.len(), chosen.len(), failures.join("\n"));
}
