//! The command `balls`: Tables 2, 3 and 5 of Fowkes, Gould and Farmer, on cubic splines through `10 n` Halton points.

use crate::{Options, Outcome};
use gopt::balls::{self, Bound};
use gopt::surrogate::{Weights, halton, interpolate};
use gopt::{Interval, Objective, Status};
use gopt_suite::Problem;
use gopt_suite::functions::{constrained::ellipse, polynomials::*, waves::*, wells::*};
use std::time::Duration;

/// The paper's absolute gap.
const GAP: f64 = 1e-2;

struct Tables<'a> {
    options: &'a Options,
    all_true: bool,
}

/// The time and the balls or boxes, or the gap that was left at a limit.
fn cell(status: Status, value: Interval, count: u64, elapsed: Duration) -> String {
    match status {
        Status::Optimal => format!("{:.3} s ({count})", elapsed.as_secs_f64()),
        _ => format!("gap {:.1e} ({count})", value.wid()),
    }
}

impl Tables<'_> {
    fn heading(title: &str) {
        println!("\n{title}");
        let columns = ["default method", "cubic", "gradient-Lipschitz", "Lipschitz", "lattice"];
        println!("{:16}{}  lattice's miss  minimum", "", columns.map(|column| format!("{column:>25}")).concat());
    }

    fn row<const N: usize>(
        &mut self,
        name: &str,
        function: impl Fn(&Problem, [f64; N]) -> f64,
        in_ellipse: bool,
    ) -> Outcome<()> {
        let Some(problem) = self.options.problems.iter().find(|problem| problem.name == name) else { return Ok(()) };
        let points = halton(problem.domain(), 10 * N);
        let values: Vec<f64> = points.iter().map(|&point| function(problem, point)).collect();
        self.compare(problem, &points, &values, in_ellipse)
    }

    fn compare<const N: usize>(
        &mut self,
        problem: &Problem,
        points: &[[f64; N]],
        values: &[f64],
        in_ellipse: bool,
    ) -> Outcome<()> {
        let surrogate = interpolate(points, values).weights(Weights::Given([1.0; N])).fit()?;
        let settings = &self.options.settings;
        let gap = settings.tolerance.unwrap_or(GAP);
        let solver = settings.apply(gopt::minimize(&surrogate, problem.domain()).threads(1));
        let solver = solver.absolute_tolerance(gap).relative_tolerance(0.0);
        let default = if in_ellipse { solver.subject_to(ellipse::<N>::objective(), ..=0.0) } else { solver }.solve()?;
        let search = || {
            let search = balls::minimize(&surrogate, problem.domain()).absolute_tolerance(gap).relative_tolerance(0.0);
            let search = search.time_limit(settings.time_limit.unwrap_or(Duration::MAX));
            let search = search.evaluation_limit(settings.box_limit.unwrap_or(u64::MAX));
            if in_ellipse { search.subject_to(ellipse::<N>::objective(), ..=0.0) } else { search }
        };

        let (mut minimum, stats) = (default.value(), default.stats());
        print!("{:16}{:>25}", problem.name, cell(default.status(), minimum, stats.boxes, stats.elapsed));
        for bound in [Bound::Cubic, Bound::GradientLipschitz, Bound::Lipschitz] {
            let answer = search().bound(bound).solve()?;
            minimum = minimum.intersect(answer.value());
            print!("{:>25}", cell(answer.status(), answer.value(), answer.work().evaluations, answer.work().elapsed));
        }
        let guess = search().guess()?;
        let (value, work) = (guess.value().unwrap_or(f64::INFINITY), guess.work());
        let time = if guess.is_finished() { format!("{:.3} s", work.elapsed.as_secs_f64()) } else { "stopped".into() };
        let is_true = minimum.inf() <= value && !minimum.is_empty();
        self.all_true &= is_true;
        let (lattice, miss) = (format!("{time} ({})", work.evaluations), (value - minimum.sup()).max(0.0));
        println!("{lattice:>25}  {miss:14.1e}  {minimum:.4}{}", if is_true { "" } else { " FALSE" });
        Ok(())
    }

    fn sines<const N: usize>(&mut self, in_ellipse: bool) -> Outcome<()> {
        self.row::<N>(&format!("rbf-sines-{N}"), |_, x| x.iter().map(|x| x.sin()).sum(), in_ellipse)
    }
}

pub fn tables(options: &Options) -> Outcome<bool> {
    let mut tables = Tables { options, all_true: true };
    println!("The time to close the gap or the gap left, with the boxes or balls. The lattice proves nothing.");
    for (title, in_ellipse) in [("Table 2: the sum of sines", false), ("Table 3: the same in an ellipsoid", true)] {
        Tables::heading(title);
        for row in [Tables::sines::<2>, Tables::sines::<3>, Tables::sines::<4>, Tables::sines::<5>] {
            row(&mut tables, in_ellipse)?;
        }
    }
    Tables::heading("Table 5: the functions of Dixon and Szegö");
    tables.row("branin", |_, x| branin::objective().value_at(&x), false)?;
    tables.row("camel-6", |_, x| camel_6::objective().value_at(&x), false)?;
    tables.row("goldstein-price", |_, x| goldstein_price::objective().value_at(&x), false)?;
    tables.row("shubert", |_, x| shubert::objective().value_at(&x), false)?;
    tables.row("hartman-3", |p, x| hartman::<3>(x, p.data("c"), p.rows("a"), p.rows("p")), false)?;
    for name in ["shekel-5", "shekel-7", "shekel-10"] {
        tables.row(name, |p, x| shekel(x, p.rows("a"), p.data("c")), false)?;
    }
    tables.row("hartman-6", |p, x| hartman::<6>(x, p.data("c"), p.rows("a"), p.rows("p")), false)?;
    Ok(tables.all_true)
}
