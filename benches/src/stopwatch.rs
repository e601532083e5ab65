//! Running criterion, and keeping a figure for a summary.

use criterion::Criterion;
use std::time::{Duration, Instant};

/// Criterion with short runs, since there are many, unless the command line says otherwise.
pub fn criterion() -> Criterion {
    let short = Criterion::default().warm_up_time(Duration::from_millis(50)).sample_size(50).nresamples(2000);
    short.measurement_time(Duration::from_millis(250)).configure_from_args()
}

/// Benchmarks `repeat`, which does some work a given number of times, and returns the seconds for once in the fastest
/// sample, which other programs have disturbed least. `None` if criterion's filter leaves it out.
pub fn least_time(criterion: &mut Criterion, name: &str, repeat: &mut dyn FnMut(u64)) -> Option<f64> {
    let mut least = None;
    criterion.bench_function(name, |bencher| {
        bencher.iter_custom(|times| {
            let start = Instant::now();
            repeat(times);
            let spent = start.elapsed();
            let once = spent.as_secs_f64() / times as f64;
            least = Some(least.map_or(once, |least| once.min(least)));
            spent
        });
    });
    least
}
