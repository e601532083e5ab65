//! Choosing the weights of the distance: a scan, then a compass search on their logarithms. This proves nothing.

use super::halton_point;
use super::system::{Fit, Samples};
use gopt_core::interval::Interval;

/// The base-2 logarithms of the weights that are tried, in units of one over the width of the samples.
const RANGE: Interval = Interval::new(-4.0, 8.0);

/// The fit with the least `cost` that is found; `None` if all are singular.
pub fn choose(samples: &Samples<'_>, cost: fn(&Fit) -> f64) -> Option<Fit> {
    let (n, widths) = (samples.variables(), samples.extent().1);
    let mut best: Option<(Vec<f64>, f64, Fit)> = None;
    // Returns the best logarithms so far. A gain within rounding error is none: the splines ignore a common factor.
    let mut attempt = |logarithms: Vec<f64>| {
        let weights: Vec<f64> = logarithms.iter().zip(&widths).map(|(power, width)| power.exp2() / width).collect();
        if let Some(fit) =
            logarithms.iter().all(|&power| RANGE.contains(power)).then(|| samples.fit(&weights)).flatten()
        {
            let cost = cost(&fit).min(f64::MAX);
            if best.as_ref().is_none_or(|best| cost + 1e-6 < best.1) {
                best = Some((logarithms, cost, fit));
            }
        }
        best.as_ref().map(|best| best.0.clone())
    };
    let common = [2, 1, 3, 0, 4, -1, 5, -2, 6, -3, 7, 8].map(|power| vec![f64::from(power); n]);
    let scattered = (1..=4 * n).map(|index| halton_point(&vec![Interval::new(-2.0, 5.0); n], index));
    let mut centre = common.into_iter().chain(scattered).fold(None, |_, logarithms| attempt(logarithms))?;
    let mut step = 1.0;
    for _ in 0..40 {
        let before = centre.clone();
        // Along each variable, and along all at once.
        for (direction, sign) in (0..=n).flat_map(|direction| [(direction, step), (direction, -step)]) {
            let moved = (0..n).map(|i| centre[i] + if direction == i || direction == n { sign } else { 0.0 });
            centre = attempt(moved.collect())?;
        }
        step *= if centre == before { 0.5 } else { 1.0 };
        if step < 0.05 {
            break;
        }
    }
    best.map(|best| best.2)
}
