//! The commands `run` and `show`.

use crate::timing::{Timed, geometric_mean};
use crate::{Options, Outcome, peers};
use gopt_suite::{Expect, Problem};

/// What the summary needs of one search.
struct Row {
    problem: &'static Problem,
    closed: bool,
    is_true: bool,
    boxes: u64,
    seconds: f64,
    peer: Option<f64>,
}

impl Row {
    /// How many times as fast as the fastest peer. A search that stayed open counts with the time it was given.
    fn ratio(&self) -> Option<f64> {
        self.peer.map(|peer| peer / self.seconds)
    }
}

const HEADER: &str = "problem                status     truth     boxes    values gradients  Hessians   points \
                      regions       gap         ms   peer ms    ratio";

fn print_row(row: &Row, Timed { answer, .. }: &Timed, tsv: bool) {
    let (name, stats) = (&row.problem.name, &answer.stats);
    let status = format!("{:?}", answer.status);
    let truth = if row.is_true { "true" } else { "FALSE" };
    if tsv {
        return println!("{name}\t{status}\t{truth}\t{}\t{:e}", row.boxes, row.seconds);
    }
    let unique = answer.regions.iter().filter(|region| region.unique).count();
    let figure = |value: Option<f64>| value.map_or("-".into(), |value| format!("{value:.1}"));
    println!(
        "{name:22} {status:10.10} {truth:5} {:9} {:9} {:9} {:9} {:8} {:>7} {:9.1e} {:10.4} {:>9} {:>8}",
        row.boxes,
        stats.value_evaluations,
        stats.gradient_evaluations,
        stats.hessian_evaluations,
        stats.point_evaluations,
        format!("{unique}/{}", answer.regions.len()),
        answer.value.wid(),
        1e3 * row.seconds,
        figure(row.peer.map(|peer| 1e3 * peer)),
        figure(row.ratio()),
    );
}

fn print_means(title: &str, rows: Vec<&Row>) {
    if rows.is_empty() {
        return;
    }
    let closed = rows.iter().filter(|row| row.closed).count();
    let boxes = geometric_mean(rows.iter().map(|row| row.boxes.max(1) as f64));
    let time = 1e3 * geometric_mean(rows.iter().map(|row| row.seconds));
    print!("{title:14} {closed:3} of {:3} closed; geometric means: {boxes:.1} boxes, {time:.4} ms", rows.len());
    let ratios: Vec<_> = rows.iter().filter_map(|row| row.ratio()).collect();
    match ratios.len() {
        0 => println!(),
        count => println!(", {:.1} times the fastest peer on the {count} that one closes", geometric_mean(ratios)),
    }
}

fn print_summary(rows: &[Row]) {
    println!("\nregions: proved unique / all");
    print_means("all", rows.iter().collect());
    print_means("unconstrained", rows.iter().filter(|row| !row.problem.constrained).collect());
    print_means("constrained", rows.iter().filter(|row| row.problem.constrained).collect());
    let list = |title: &str, keep: fn(&Row) -> bool| {
        let names: Vec<_> = rows.iter().filter(|row| keep(row)).map(|row| row.problem.name.as_str()).collect();
        println!("{title}: {}", if names.is_empty() { "none".into() } else { names.join(" ") });
    };
    list("open", |row| !row.closed && row.problem.expect != Expect::Valid);
    if rows.iter().any(|row| row.peer.is_some()) {
        list("slower than a peer", |row| row.ratio().is_some_and(|ratio| ratio < 1.0 || !row.closed));
    }
    list("false", |row| !row.is_true);
}

/// Prints a row for each problem and a summary; returns whether every answer was true.
pub fn table(options: &Options) -> Outcome<bool> {
    let peers = peers::fastest();
    if !options.tsv {
        println!("{HEADER}");
    }
    let mut rows = Vec::new();
    for &problem in &options.problems {
        let timed = options.timer.measure(problem, &|| problem.solve(&options.settings))?;
        let row = Row {
            problem,
            closed: timed.answer.is_closed(),
            is_true: timed.is_true,
            boxes: timed.answer.stats.boxes,
            seconds: timed.seconds,
            peer: peers.get(&problem.name).copied(),
        };
        print_row(&row, &timed, options.tsv);
        rows.push(row);
    }
    if !options.tsv {
        print_summary(&rows);
    }
    Ok(rows.iter().all(|row| row.is_true))
}

/// Prints each answer with its first regions; returns whether every one was true.
pub fn show(options: &Options) -> Outcome<bool> {
    let mut all_true = true;
    for problem in &options.problems {
        let answer = problem.solve(&options.settings)?;
        let truth = problem.check(&answer);
        all_true &= truth.is_ok();
        let truth = truth.map_or_else(|fault| format!("FALSE: {fault}"), |()| "true".into());
        println!("{}: {}, {truth}\n  value {}\n  point {:?}", problem.name, answer.status, answer.value, answer.point);
        println!("  {:?}\n  {} regions", answer.stats, answer.regions.len());
        for region in answer.regions.iter().take(20) {
            let sides: Vec<_> = region.bounds.iter().map(ToString::to_string).collect();
            println!("    {}{}", sides.join(" x "), if region.unique { " (unique)" } else { "" });
        }
    }
    Ok(all_true)
}
