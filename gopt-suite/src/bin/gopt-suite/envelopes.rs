//! The command `envelopes`: Tables 1 to 3 of Breiman and Cutler, beside the published counts.

use crate::{Options, Outcome};
use gopt::covering::{Answer, Assumed};
use gopt::envelope::{self, Curvature, Envelope, Form};
use gopt::{Objective, Status};
use gopt_suite::Problem;
use gopt_suite::functions::{fits::*, polynomials::*, waves::*, wells::*};
use std::f64::consts::PI;
use std::time::Duration;

/// Where a search of Table 3 gives up. The paper does so at 10,000.
const MOST_EVALUATIONS: u64 = 40_000;

/// The vertices after 1, 100, 200, 300 and 400 evaluations, in 1 to 6 dimensions.
const TABLE_1: [[usize; 5]; 6] = [
    [2, 101, 201, 301, 401],
    [4, 202, 402, 602, 802],
    [8, 522, 1103, 1675, 2265],
    [16, 1576, 3454, 5388, 7446],
    [32, 4787, 11_121, 17_691, 25_773],
    [64, 14_796, 39_766, 67_304, 97_766],
];

/// The paper's stopping rule.
fn stopping<const N: usize, G>(search: Envelope<'_, N, G>, spread: f64, time: Duration) -> Envelope<'_, N, G> {
    search.relative_tolerance(0.0).absolute_tolerance(1e-2).spread_tolerance(spread).time_limit(time)
}

fn cosines<const N: usize>(k: f64) -> Envelope<'static, N, Assumed> {
    let value = |x: [f64; N]| x.iter().map(|x| 0.1 * (5.0 * PI * x).cos() - x * x).sum();
    let function = move |x: [f64; N]| (value(x), x.map(|x| -0.5 * PI * (5.0 * PI * x).sin() - 2.0 * x));
    envelope::maximize_with(function, [const { -1.0..=1.0 }; N], Curvature::Constant(k)).start_from([0.5; N])
}

fn vertices<const N: usize>(time: Duration) -> Outcome<()> {
    print!("{N:9}");
    let mut elapsed = Duration::ZERO;
    for (evaluations, published) in [1, 100, 200, 300, 400].into_iter().zip(TABLE_1[N - 1]) {
        let work = *stopping(cosines::<N>(1e4), 1e-6, time).evaluation_limit(evaluations).solve()?.work();
        let mark = if work.evaluations < evaluations { "*" } else { "" };
        print!("{:>17}", format!("{}{mark} ({published})", work.vertices));
        elapsed = work.elapsed;
    }
    println!("{:10.1}", 1e3 * elapsed.as_secs_f64());
    Ok(())
}

/// The number of evaluations, starred if the search did not converge.
fn count<const N: usize, G>(answer: &Answer<N, G>) -> String {
    format!("{}{}", answer.work().evaluations, if answer.status() == Status::Optimal { "" } else { "*" })
}

fn convergence<const N: usize>(published: u64, time: Duration) -> Outcome<()> {
    let answer = stopping(cosines::<N>(11.34), 1e-4, time).solve()?;
    println!("{N:9} {published:7} {:>7} {:9.1}", count(&answer), 1e3 * answer.work().elapsed.as_secs_f64());
    Ok(())
}

struct Table3<'a> {
    options: &'a Options,
    time: Duration,
    /// The absolute part of the stopping rule.
    gap: f64,
    all_true: bool,
}

impl Table3<'_> {
    /// `paper` has its name for the function, its `K` and its count. Without a `start`, the middle of the box serves.
    fn row<const N: usize, F: Objective<N>>(
        &mut self,
        name: &str,
        objective: fn(&Problem) -> F,
        (label, k, published): (&str, f64, u64),
        start: Option<[f64; N]>,
    ) -> Outcome<()> {
        let Some(problem) = self.options.problems.iter().find(|problem| problem.name == name) else { return Ok(()) };
        let mut problem = Problem::clone(problem);
        if label == "CAM" {
            // The paper states no box, and this one gives its count.
            problem.bounds.fill(-5.0..=5.0);
        }
        let (objective, problem) = (objective(&problem), &problem);
        let function = |x| objective.gradient_at(&x).unwrap_or((f64::NAN, x));
        let given = if problem.maximum { envelope::maximize_with } else { envelope::minimize_with };
        let given = self.prepare(given(function, problem.domain(), Curvature::Constant(k)), problem, start).solve();
        let converged = given.as_ref().ok().filter(|answer| answer.status() == Status::Optimal);
        let ratio =
            converged.map_or("-".into(), |done| format!("{:.2}", done.work().evaluations as f64 / published as f64));
        let given =
            given.inspect_err(|error| eprintln!("{label}: {error}")).map_or("error".into(), |answer| count(&answer));

        let derived = if problem.maximum { envelope::maximize } else { envelope::minimize };
        let derived = || self.prepare(derived(&objective, problem.domain()), problem, start);
        let Curvature::Constant(our_k) = derived().curvature()? else { return Err("expected a constant".into()) };
        let form = if problem.maximum { Form::UpperHessian } else { Form::LowerHessian };
        let answers = [derived().solve()?, derived().local_search(true).solve()?, derived().form(form).solve()?];
        let holds = |answer: &Answer<N, _>| problem.optimum.as_ref().is_some_and(|x| x.is_near(answer.value(), 11));
        let is_true = answers.iter().all(holds);
        self.all_true &= is_true;
        let [constant, local, matrix] = answers.each_ref().map(count);
        let (value, truth) = (answers[0].value(), if is_true { "" } else { " FALSE" });
        println!(
            "{label:7} {k:9} {published:6} {given:>7} {ratio:>6} {our_k:12.4} {constant:>7} {local:>7} {matrix:>7}  \
             {value:.4}{truth}"
        );
        Ok(())
    }

    fn prepare<'a, const N: usize, G>(
        &self,
        mut search: Envelope<'a, N, G>,
        problem: &Problem,
        start: Option<[f64; N]>,
    ) -> Envelope<'a, N, G> {
        if problem.constrained {
            // The one constraint of the table orders the last two variables.
            search = search.subject_to(std::array::from_fn(|i| [0.0, -1.0, 1.0][i % 3]), 0.0);
        }
        let start = start.unwrap_or_else(|| problem.domain().map(|side| 0.5 * (side.start() + side.end())));
        let most = self.options.settings.box_limit.unwrap_or(MOST_EVALUATIONS);
        stopping(search, 1e-4, self.time).absolute_tolerance(self.gap).start_from(start).evaluation_limit(most)
    }
}

pub fn tables(options: &Options) -> Outcome<bool> {
    let time = options.settings.time_limit.unwrap_or(Duration::MAX);
    println!("A star marks a search that stopped at a limit.");
    if options.problems.iter().any(|problem| problem.name.starts_with("cosine-mixture")) {
        println!("\nTable 1: vertices on the cosine mixture with K = 10000 (published), by evaluations");
        println!("dimension{:>17}{:>17}{:>17}{:>17}{:>17}        ms", 1, 100, 200, 300, 400);
        let rows = [vertices::<1>, vertices::<2>, vertices::<3>, vertices::<4>, vertices::<5>, vertices::<6>];
        rows.into_iter().try_for_each(|row| row(time))?;
        println!("\nTable 2: evaluations to converge on the cosine mixture\ndimension   paper    ours        ms");
        let rows = [convergence::<1>, convergence::<2>, convergence::<3>, convergence::<4>];
        rows.into_iter().zip([19, 77, 327, 1392]).try_for_each(|(row, published)| row(published, time))?;
    }

    println!("\nTable 3: evaluations with the paper's K, a derived K, that and a local search, and a derived Hessian");
    println!("                K  paper    ours  ratio    derived K    ours   local Hessian  proved optimum");
    let mut table = Table3 { options, time, gap: 1e-2, all_true: true };
    let cauchy = |p: &Problem| wingo::objective(p.data("y"));
    table.row("wingo-a", cauchy, ("WingoA", 0.5, 16), Some([9.5]))?;
    table.row("wingo-b", cauchy, ("WingoB", 1.25, 21), Some([13.0]))?;
    table.row("wingo-c", cauchy, ("WingoC", 3.125, 391), Some([242.5]))?;
    table.row("exponential-2", |_| exponential::<2>::objective(), ("EXP2", 0.223, 24), Some([0.2; 2]))?;
    table.row("exponential-4", |_| exponential::<4>::objective(), ("EXP4", 0.223, 117), Some([0.2; 4]))?;
    table.row("cosine-mixture-2", |_| cosine_mixture::<2>::objective(), ("COS2", 11.34, 77), Some([0.5; 2]))?;
    table.row("cosine-mixture-4", |_| cosine_mixture::<4>::objective(), ("COS4", 11.34, 1392), Some([0.5; 4]))?;
    table.row("pulse-train", |p| pulse_train::objective(p.data("n")), ("S&H", 45.35, 667), Some([11.0, 4.5]))?;
    table.row("griewank-2", |_| griewank_2::objective(), ("GW", 0.495, 939), None)?;
    table.row("goldstein-price", |_| goldstein_price::objective(), ("G&P", 1.7e6, 10_000), None)?;
    table.row("branin", |_| branin::objective(), ("RCOS", 8.56, 269), None)?;
    table.row("camel-6", |_| camel_6::objective(), ("CAM", 4.5, 112), None)?;
    let binomial = |p: &Problem| binomial_likelihood::objective(p.data("t"), p.data("d"), p.data("n"), p.data("v"));
    table.row("binomial-likelihood", binomial, ("F&N", 13.11, 8657), Some([120.0, 4.0, 2.0]))?;
    let wells = |p: &Problem| hartman::<3>::objective(p.data("c"), p.rows("a"), p.rows("p"));
    table.row("hartman-3", wells, ("H3", 197.1, 2575), None)?;
    println!("With the spread tolerance alone:");
    table.gap = f64::INFINITY;
    table.row("binomial-likelihood", binomial, ("F&N", 13.11, 8657), Some([120.0, 4.0, 2.0]))?;
    Ok(table.all_true)
}
