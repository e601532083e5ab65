//! Projected BFGS on a box, in floating point.

use crate::interval::Interval;

/// The value at a point, with the gradient written to the second argument; `None` where there is none.
pub(super) type Evaluate<'a> = dyn FnMut(&[f64], &mut [f64]) -> Option<f64> + 'a;

/// The memory of the method, kept between runs.
pub struct Descent {
    /// The starting point, and after a run the best one. Invariant: finite, and within the domain.
    pub x: Vec<f64>,
    /// Six vectors, then the estimate of the inverse Hessian.
    work: Vec<f64>,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

impl Descent {
    /// For `n` variables.
    pub fn new(n: usize) -> Self {
        Self { x: Vec::with_capacity(n), work: Vec::new() }
    }

    /// Descends from `self.x` until steps gain less than `negligible(value)`. Returns the last value.
    pub fn run(
        &mut self,
        evaluate: &mut Evaluate<'_>,
        domain: &[Interval],
        negligible: impl Fn(f64) -> f64,
    ) -> Option<f64> {
        let (x, n) = (&mut self.x, domain.len());
        self.work.resize(n * (n + 6), 0.0);
        let (vectors, inverse) = self.work.split_at_mut(6 * n);
        let mut vectors = vectors.chunks_exact_mut(n.max(1));
        let [gradient, free, direction, trial, next, product] =
            std::array::from_fn(|_| vectors.next().unwrap_or_default());

        let mut value = evaluate(x, gradient)?;
        let (mut fresh, mut small_steps) = (true, 0);
        for _ in 0..40 + 10 * n.min(20) {
            let held = |i: usize, slope: f64| x[i] == if slope > 0.0 { domain[i].inf() } else { domain[i].sup() };
            for i in 0..n {
                free[i] = if gradient[i].is_finite() && !held(i, gradient[i]) { gradient[i] } else { 0.0 };
            }
            if fresh {
                start_estimate(inverse, free, x, domain);
            }
            for i in 0..n {
                direction[i] = if held(i, gradient[i]) { 0.0 } else { -dot(&inverse[i * n..][..n], free) };
            }
            let slope = dot(direction, free);
            let found = (slope < 0.0).then(|| line_search(evaluate, domain, x, (value, slope), direction, trial, next));
            let Some(lower) = found.flatten() else {
                if std::mem::replace(&mut fresh, true) {
                    break;
                }
                continue;
            };

            for i in 0..n {
                direction[i] = trial[i] - x[i];
                free[i] = if direction[i] == 0.0 { 0.0 } else { next[i] - gradient[i] };
            }
            update_estimate(inverse, direction, free, product, std::mem::take(&mut fresh));
            x.copy_from_slice(trial);
            gradient.copy_from_slice(next);
            small_steps = if value - lower <= negligible(lower) { small_steps + 1 } else { 0 };
            value = lower;
            if small_steps == 2 {
                break;
            }
        }
        Some(value)
    }
}

/// A diagonal estimate, in the units of the domain, whose first step crosses a small part of it.
fn start_estimate(inverse: &mut [f64], gradient: &[f64], x: &[f64], domain: &[Interval]) {
    let unit = |i: usize| Some(domain[i].sup() - domain[i].inf()).filter(|w| w.is_finite()).unwrap_or(1.0 + x[i].abs());
    let steepest = (0..x.len()).map(|i| (gradient[i] * unit(i)).abs()).fold(f64::MIN_POSITIVE, f64::max);
    inverse.fill(0.0);
    for i in 0..x.len() {
        inverse[i * (x.len() + 1)] = 0.02 * unit(i) / steepest * unit(i);
    }
}

/// The BFGS update for a `step` that changed the gradient by `change`. Without curvature, steps just grow.
fn update_estimate(inverse: &mut [f64], step: &[f64], change: &[f64], product: &mut [f64], rescale: bool) {
    let (n, curvature) = (step.len(), dot(step, change));
    if !(curvature > 0.0 && curvature.is_finite()) {
        return inverse.iter_mut().for_each(|entry| *entry *= 3.0);
    }
    for (i, entry) in product.iter_mut().enumerate() {
        *entry = dot(&inverse[i * n..][..n], change);
    }
    if rescale {
        let factor = curvature / dot(product, change);
        inverse.iter_mut().chain(product.iter_mut()).for_each(|entry| *entry *= factor);
    }
    let (scale, weight) = (curvature.recip(), 1.0 + dot(product, change) / curvature);
    for (i, row) in inverse.chunks_exact_mut(n).enumerate() {
        let (along, across) = (scale * (weight * step[i] - product[i]), scale * step[i]);
        for ((entry, step), product) in row.iter_mut().zip(step).zip(&*product) {
            *entry += along * step - across * product;
        }
    }
}

/// Backtracks along the projected direction to a lower point, which is left in `trial` with its gradient.
fn line_search(
    evaluate: &mut Evaluate<'_>,
    domain: &[Interval],
    x: &[f64],
    (value, slope): (f64, f64),
    direction: &[f64],
    trial: &mut [f64],
    gradient: &mut [f64],
) -> Option<f64> {
    let mut length = 1.0;
    for _ in 0..12 {
        for i in 0..x.len() {
            let moved = (x[i] + length * direction[i]).clamp(domain[i].inf(), domain[i].sup());
            trial[i] = if moved.is_finite() { moved } else { x[i] };
        }
        if trial == x || -slope * length < f64::EPSILON * value.abs() {
            return None;
        }
        match evaluate(trial, gradient) {
            Some(lower) if lower < value => return Some(lower),
            // The least point of the parabola through what is known.
            Some(higher) => length *= (0.5 / (1.0 - (higher - value) / (slope * length))).max(0.05),
            None => length *= 0.3,
        }
    }
    None
}
