//! Large functions: true answers on a small stack. `--profile unoptimised` runs this as a user's debug build would.

use crate::check::agrees;
use gopt::{Interval, Objective, objective};

#[objective(domain = [-2.0..=3.0; 200])]
fn chain(x: [f64; 200]) -> f64 {
    let coupling: f64 = x.windows(2).map(|w| (w[0] - w[1]).powi(2)).sum();
    x.iter().map(|x| (x - 1.0).powi(2) + (x - 1.0).powi(4)).sum::<f64>() + 0.1 * coupling
}

/// Declares `written_out`, which has a term for each pair of a row and a column.
macro_rules! written_out {
    ([$($row:literal)*] $columns:tt) => { written_out!(@ $($row $columns)*); };
    (@ $($row:literal [$($column:literal)*])*) => {
        #[objective]
        fn written_out(x: [f64; 200]) -> f64 {
            let sum = 0.0 $($(+ $column as f64 * x[20 * $row + $column] * x[$column + 1].cos())*)*;
            sum + (0.01 * sum).sin()
        }
    };
}
written_out!([0 1 2 3 4 5 6 7 8 9] [0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19]);

#[test]
fn two_hundred_variables_fit_the_stack_of_a_thread() {
    let work = || {
        agrees(chain::objective(), chain);
        agrees(written_out::objective(), written_out);
        let solution = gopt::minimize(chain::objective(), chain::DOMAIN).box_limit(50).solve().unwrap();
        assert!(solution.value().contains(0.0));
    };
    // The default of Rust's threads, whatever `RUST_MIN_STACK` says.
    std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap();
}

#[test]
fn a_long_recurrence_needs_no_recursion() {
    #[objective]
    fn iterated(x: f64, #[data] steps: usize) -> f64 {
        (0..steps).fold(0.0, |y: f64, _| 0.5 * y.sin() + x)
    }
    let value = iterated::objective(100_000).natural_on([Interval::point(1.0)]).range();
    assert!((value.mid() - iterated(1.0, 100_000)).abs() < 1e-12 && value.wid() < 1e-12);
}
