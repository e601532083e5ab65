//! Timing a search.

use crate::Outcome;
use cpu_time::ThreadTime;
use gopt_suite::{Answer, Problem};
use std::time::Instant;

/// A problem is not run again once it has taken this many seconds in all.
const ENOUGH: f64 = 0.2;

pub struct Timer {
    pub repeat: u32,
    pub cpu_time: bool,
}

/// An answer, whether it is true, and its least time.
pub struct Timed {
    pub answer: Answer,
    pub is_true: bool,
    pub seconds: f64,
}

impl Timer {
    /// Times `solve`, which includes building the objective, and says at once what is false about its answer.
    pub fn measure(&self, problem: &Problem, solve: &dyn Fn() -> Result<Answer, gopt::Error>) -> Outcome<Timed> {
        let (mut runs, mut total, mut seconds) = (0, 0.0, f64::INFINITY);
        let answer = loop {
            let (thread, clock) = (ThreadTime::now(), Instant::now());
            let answer = solve().map_err(|error| format!("{}: {error}", problem.name))?;
            let spent = if self.cpu_time { thread.elapsed() } else { clock.elapsed() }.as_secs_f64();
            (runs, total, seconds) = (runs + 1, total + spent, seconds.min(spent));
            if runs >= self.repeat || total >= ENOUGH {
                break answer;
            }
        };
        let truth = problem.check(&answer).inspect_err(|fault| eprintln!("FALSE answer to {}: {fault}", problem.name));
        Ok(Timed { answer, is_true: truth.is_ok(), seconds })
    }
}

/// NaN if there are no values.
pub fn geometric_mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (count, sum) = values.into_iter().fold((0.0, 0.0), |(count, sum), value| (count + 1.0, sum + value.ln()));
    (sum / count).exp()
}
