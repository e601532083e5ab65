//! Small dense matrices of intervals, stored row by row.

use super::super::implied::Equation;
use super::super::pivots::Pivots;
use super::super::sample::{add_multiple, dot};
use crate::interval::Interval;
use crate::steps::Stop;

pub(super) const ZERO: Interval = Interval::point(0.0);

pub(super) fn magnitude(value: Interval) -> f64 {
    value.inf().abs().max(value.sup().abs())
}

/// Krawczyk's operator `K(X) = -C r + (I - C M) X` for the systems `r + M x = 0`, with `C` near the inverse of `M`.
///
/// If `K(X)` lies inside `X`, then every matrix in `M` is regular, and every system has its solution in `K(X)`.
pub(super) struct Krawczyk {
    step: Vec<Interval>,
    /// At least the magnitudes of `I - C M`.
    error: Vec<f64>,
}

/// More than all that underflow can lose in a sum of products.
const TINY: f64 = 1e-150;

/// A sum of so many products in `f64` errs by less than this part of the sum of their magnitudes, apart from underflow
/// (Higham, section 3.1). It is over twice what is needed, which covers the few roundings in applying it.
fn rounding(terms: usize) -> f64 {
    (terms + 8) as f64 * f64::EPSILON
}

impl Krawczyk {
    /// The `units` of the unknowns are above 0. `None` if the matrix seems singular.
    pub fn new(matrix: &[Interval], residuals: &[Interval], units: &[f64], stop: &Stop<'_>) -> Option<Self> {
        matrix.iter().all(|&entry| !entry.is_empty() && magnitude(entry).is_finite()).then_some(())?;
        let (size, middles) = (units.len(), Vec::from_iter(matrix.iter().map(|entry| entry.mid())));
        let mut pivots = Pivots::default();
        pivots.equations.extend((0..size).map(|row| Equation { row, value: 0.0 }));
        pivots.load(&middles, units);
        pivots.choose(&|_| true, &|_| true, stop);
        (pivots.chosen.len() == size).then_some(())?;

        // The product is formed from the middles. Each entry's radius also takes its share of the rounding errors.
        let part = rounding(size);
        let radius = |(&entry, &middle): (&Interval, &f64)| {
            let radius = (entry.sup() - middle).max(middle - entry.inf()) + part * middle.abs();
            if entry == ZERO { 0.0 } else { radius + TINY }
        };
        let radii: Vec<f64> = matrix.iter().zip(&middles).map(radius).collect();
        let (mut step, mut error, mut product) = (vec![ZERO; size], vec![0.0; size * size], vec![0.0; size]);
        for &pivot in &pivots.chosen {
            (!stop.interrupts_matrix(size)).then_some(())?;
            let row = &mut error[pivot.variable * size..][..size];
            product.fill(0.0);
            (product[pivot.variable], row[pivot.variable]) = (1.0, part);
            for &other in &pivots.chosen {
                let (weight, start) = (pivots.inverse(pivot, other), other.place * size);
                if weight != 0.0 {
                    step[pivot.variable] = step[pivot.variable] - residuals[other.place] * weight;
                    add_multiple(&mut product, -weight, &middles[start..]);
                    add_multiple(row, weight.abs(), &radii[start..]);
                }
            }
            row.iter_mut().zip(&product).for_each(|(entry, rest)| *entry = (*entry + rest.abs()) * (1.0 + part) + TINY);
        }
        Some(Self { step, error })
    }

    fn image(&self, sides: &[Interval]) -> Vec<Interval> {
        let sizes: Vec<f64> = sides.iter().map(|&side| magnitude(side)).collect();
        let spreads = self.error.chunks_exact(sizes.len().max(1)).map(|row| dot(row, &sizes));
        let spreads = spreads.map(|spread| spread * (1.0 + rounding(sizes.len())) + TINY);
        self.step.iter().zip(spreads).map(|(&step, spread)| step + Interval::new(-spread, spread)).collect()
    }

    /// `K(X)` for an `X` that it lies inside, if one is found. `X` begins with `given`; the rest is found by inflation.
    pub fn contract(&self, given: &[Interval], units: &[f64]) -> Option<Vec<Interval>> {
        let mut image = self.step.clone();
        for _ in 0..4 {
            let inflated = image.iter().zip(units).skip(given.len()).map(|(&side, unit)| {
                let margin = side.wid() + 1e-14 * (magnitude(side) + unit);
                Interval::new(side.inf() - margin, side.sup() + margin)
            });
            let sides: Vec<Interval> = given.iter().copied().chain(inflated).collect();
            image = self.image(&sides);
            let is_inside = |(new, old): (&Interval, &Interval)| {
                !new.is_empty() && old.wid().is_finite() && old.inf() < new.inf() && new.sup() < old.sup()
            };
            if image.iter().zip(&sides).all(is_inside) {
                return Some(image);
            }
        }
        None
    }
}

/// Whether `v^T H v > 0` for all `v` other than 0 with `J v = 0`, where the symmetric `H` and `J` have `size` columns.
///
/// Each row of `J` is solved for the variable in `pivots` and substituted. The rest of `H` is then eliminated.
pub(super) fn curves_upward(
    mut hessian: Vec<Interval>,
    mut jacobian: Vec<Interval>,
    pivots: &[usize],
    size: usize,
    stop: &Stop<'_>,
) -> bool {
    let mut left: Vec<usize> = (0..size).collect();
    for (row, &pivot) in pivots.iter().enumerate() {
        let lead = jacobian[row * size + pivot];
        if lead.is_empty() || lead.contains(0.0) || stop.interrupts_matrix(size) {
            return false;
        }
        left.retain(|&variable| variable != pivot);
        for &j in &left {
            if jacobian[row * size + j] == ZERO {
                continue;
            }
            let ratio = jacobian[row * size + j] / lead;
            for other in jacobian.chunks_exact_mut(size).skip(row + 1).chain(hessian.chunks_exact_mut(size)) {
                if other[pivot] != ZERO {
                    other[j] = other[j] - other[pivot] * ratio;
                }
            }
            for k in 0..size {
                if hessian[pivot * size + k] != ZERO {
                    hessian[j * size + k] = hessian[j * size + k] - hessian[pivot * size + k] * ratio;
                }
            }
        }
    }
    while let Some(pivot) = left.pop() {
        let lead = hessian[pivot * size + pivot];
        if lead.is_empty() || lead.inf() <= 0.0 || stop.interrupts_matrix(size) {
            return false;
        }
        for (place, &j) in left.iter().enumerate() {
            let ratio = hessian[pivot * size + j] / lead;
            for &k in left[..=place].iter().filter(|_| ratio != ZERO) {
                hessian[j * size + k] = hessian[j * size + k] - hessian[pivot * size + k] * ratio;
            }
        }
    }
    true
}

#[cfg(test)]
mod tests {
    use super::*;
    use fastrand::Rng;

    /// With `y = T x`, the form is `sum d y^2` and the constraints set the first `y` to 0, so the other `d` decide.
    #[test]
    fn curvature_along_constraints_is_that_of_a_planted_diagonal() {
        let (mut rng, stop, size) = (Rng::with_seed(5), Stop::new(None, None), 5);
        for _ in 0..2000 {
            let mut change: Vec<f64> = (0..size * size).map(|_| f64::from(rng.i8(-2..=2))).collect();
            (0..size).for_each(|i| change[i * size + i] = 9.0);
            let (rows, diagonal) = (rng.usize(..=size), [(); 5].map(|()| f64::from(rng.i8(-1..=4))));
            let entry =
                |i: usize, j: usize| (0..size).map(|k| diagonal[k] * change[k * size + i] * change[k * size + j]).sum();
            let hessian = (0..size * size).map(|place| Interval::point(entry(place / size, place % size))).collect();
            let jacobian = change[..rows * size].iter().map(|&entry| Interval::point(entry)).collect();
            let proved = curves_upward(hessian, jacobian, &Vec::from_iter(0..rows), size, &stop);
            assert_eq!(proved, diagonal[rows..].iter().all(|&entry| entry > 0.0), "{change:?} {diagonal:?} {rows}");
        }
    }

    #[test]
    fn a_matrix_with_a_singular_member_is_not_contracted() {
        let solve = |corner: Interval| {
            let (matrix, stop) = ([2.0.into(), 1.0.into(), 2.0.into(), corner], Stop::new(None, None));
            Krawczyk::new(&matrix, &[(-3.0).into(), (-5.0).into()], &[1.0; 2], &stop)?.contract(&[], &[1.0; 2])
        };
        let sides = solve(Interval::new(2.875, 3.125)).unwrap();
        assert!([2.875, 3.125].iter().all(|corner| sides[1].contains(2.0 / (corner - 1.0))), "{sides:?}");
        assert_eq!(solve(Interval::new(1.0, 5.0)), None);
    }
}
