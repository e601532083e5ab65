//! Generated kernels against hand-written ones: time per box and width of the enclosure.

use criterion::Criterion;
use gopt::{InstructionSet, Interval};
use gopt_benches::cases::{Visitor, visit_all};
use gopt_benches::{BOXES, Case, Contender, Entry, Kernel, entries, least_time, sample_boxes};
use std::hint::black_box;

const COLUMNS: [&str; 7] =
    ["ns per box", "over hand", "inari over", "overloading over", "over f64", "width: hand", "overloading"];

/// The figures of [`COLUMNS`] for one generated kernel.
struct Row {
    case: &'static str,
    kernel: Kernel,
    figures: [Option<f64>; 7],
}

struct Bench {
    criterion: Criterion,
    rows: Vec<Row>,
}

fn geometric_mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let logarithms: Vec<_> = values.map(f64::ln).collect();
    (!logarithms.is_empty()).then(|| (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp())
}

/// The geometric mean over the boxes of the ratio of the summed widths.
fn width_ratio(ours: &Entry, theirs: &Entry) -> Option<f64> {
    let width = |parts: &[Interval]| parts.iter().map(|part| part.wid()).sum::<f64>();
    geometric_mean(ours.samples.iter().zip(&theirs.samples).map(|(a, b)| width(&a.main) / width(&b.main)))
}

impl Bench {
    fn plain_time<const N: usize, C: Case<N>>(&mut self, case: &C, boxes: &[[Interval; N]]) -> Option<f64> {
        let points: Vec<_> = boxes.iter().map(|sides| sides.map(Interval::mid)).collect();
        least_time(&mut self.criterion, &format!("{}/Natural/f64", C::NAME), &mut |times| {
            for _ in 0..times {
                for point in &points {
                    black_box(case.plain(black_box(point)));
                }
            }
        })
    }

    fn compare<const N: usize, C: Case<N>>(&mut self, case: &C) {
        let (objective, boxes) = (case.objective(), sample_boxes(&C::DOMAIN));
        let plain = self.plain_time(case, &boxes);
        let mut all = entries(case, &objective, &boxes);
        for kernel in Kernel::ALL {
            let mut timed = Vec::new();
            for entry in all.iter_mut().filter(|entry| entry.kernel == kernel) {
                let name = format!("{}/{kernel:?}/{:?}", C::NAME, entry.contender);
                timed.push((least_time(&mut self.criterion, &name, &mut entry.repeat), &*entry));
            }
            let of = |contender| timed.iter().find(|(_, entry)| entry.contender == contender);
            let Some(&(Some(ours), generated)) = of(Contender::Generated) else { continue };
            let time = |contender| of(contender)?.0;
            let width = |contender| width_ratio(generated, of(contender)?.1);
            let figures = [
                Some(1e9 * ours / BOXES as f64),
                time(Contender::Hand).map(|hand| ours / hand),
                time(Contender::Inari).map(|inari| inari / ours),
                time(Contender::Overloading).map(|overloading| overloading / ours),
                plain.filter(|_| kernel == Kernel::Natural).map(|plain| ours / plain),
                width(Contender::Hand),
                width(Contender::Overloading),
            ];
            self.rows.push(Row { case: C::NAME, kernel, figures });
        }
    }
}

impl Visitor for Bench {
    fn visit<const N: usize>(&mut self, case: impl Case<N>) {
        self.compare(&case);
    }
}

fn print_line(title: &str, cells: [String; 7]) {
    let cells = cells.iter().zip(COLUMNS).map(|(cell, column)| format!("  {cell:>0$}", column.len()));
    println!("{title:18}{}", cells.collect::<String>());
}

fn print_summary(rows: &[Row]) {
    let text = |figure: Option<f64>| figure.map_or("-".into(), |figure| format!("{figure:.2}"));
    println!(
        "\nGenerated code on {:?}: its time over a rival's, a rival's time over its own,",
        InstructionSet::fastest()
    );
    println!("and its width over a rival's. Hand-written code is equally wide on inari, up to rounding.\n");
    print_line("", COLUMNS.map(String::from));
    print_line("target", ["", "<= 1.1", ">= 20", "", "<= 4", "<= 1", ""].map(String::from));
    for kernel in Kernel::ALL {
        let rows: Vec<_> = rows.iter().filter(|row| row.kernel == kernel).collect();
        println!("{kernel:?}");
        for row in &rows {
            print_line(&format!("  {}", row.case), row.figures.map(text));
        }
        let mean = |column: usize| text(geometric_mean(rows.iter().filter_map(|row| row.figures[column])));
        print_line("  geometric mean", std::array::from_fn(mean));
    }
    if !cfg!(feature = "inari") {
        println!("\nFor the inari column, add `--features inari` and RUSTFLAGS=-Ctarget-cpu=native.");
    }
}

fn main() {
    let mut bench = Bench { criterion: gopt_benches::criterion(), rows: Vec::new() };
    visit_all(&mut bench);
    if !bench.rows.is_empty() {
        print_summary(&bench.rows);
    }
}
