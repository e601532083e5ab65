//! The linear system of an interpolation, and the two measures of how good its weights are.

use super::kernels::Expansion;
use super::{Basis, Tail};
use crate::numbers::dot;
use gopt_core::interval::Interval;
use nalgebra::DMatrix;

/// Above this condition number, the solution has hardly a correct digit.
const SINGULAR: f64 = 1e14;
/// The fit must meet the values to this share of the largest.
const MISFIT: f64 = 1e-7;

/// Finite samples at distinct points.
pub struct Samples<'a> {
    /// The coordinates of one point after another.
    pub points: &'a [f64],
    pub values: &'a [f64],
    pub basis: Basis,
    pub tail: Tail,
}

pub struct Fit {
    pub expansion: Expansion,
    /// The root mean square of the errors at each sample when it is left out, by Rippa's formula.
    pub leave_one_out: f64,
    /// Up to a constant: the logarithm of the likelihood of the part of the values that the tail does not explain.
    /// Without a tail that is the plain likelihood; with one, it also suits the bases that are not positive definite.
    pub likelihood: f64,
}

impl Samples<'_> {
    pub fn variables(&self) -> usize {
        self.points.len() / self.values.len()
    }

    fn point(&self, sample: usize) -> &[f64] {
        &self.points[sample * self.variables()..][..self.variables()]
    }

    /// The middle and the width of the points in each variable. A width of 0 counts as 1.
    pub fn extent(&self) -> (Vec<f64>, Vec<f64>) {
        let side =
            |i: usize| (0..self.values.len()).fold(Interval::EMPTY, |hull, j| hull.hull(self.point(j)[i].into()));
        (0..self.variables())
            .map(side)
            .map(|side| (side.mid(), if side.wid() > 0.0 { side.wid() } else { 1.0 }))
            .unzip()
    }

    /// Solves equation 6.3, with both blocks scaled to entries of about 1; `None` if it is singular.
    pub fn fit(&self, weights: &[f64]) -> Option<Fit> {
        let (count, terms) = (self.values.len(), self.tail.terms(weights.len()));
        let (size, (origin, widths)) = (count + terms, self.extent());
        let mut matrix = DMatrix::from_fn(size, size, |j, k| {
            if j.max(k) >= count {
                return 0.0;
            }
            let steps = self.point(j).iter().zip(self.point(k)).zip(weights);
            self.basis.at(steps.map(|((a, b), weight)| (weight * (a - b)).powi(2)).sum()).0
        });
        let scale = matrix.iter().fold(f64::MIN_POSITIVE, |most, entry| entry.abs().max(most));
        matrix.iter_mut().for_each(|entry| *entry /= scale);
        for j in 0..count {
            for term in 0..terms {
                let entry = term.checked_sub(1).map_or(1.0, |i| (self.point(j)[i] - origin[i]) / widths[i]);
                (matrix[(j, count + term)], matrix[(count + term, j)]) = (entry, entry);
            }
        }

        let factors = matrix.iter().all(|entry| entry.is_finite()).then(|| matrix.clone().lu())?;
        let inverse = factors.try_inverse()?;
        let right = DMatrix::from_fn(size, 1, |j, _| self.values.get(j).copied().unwrap_or(0.0));
        let solution = factors.solve(&right)?;
        let solution = solution.as_slice();
        let allowed = MISFIT * self.values.iter().fold(0.0, |most, value| value.abs().max(most));
        // The matrix is symmetric, so its columns are its rows.
        let meets =
            matrix.as_slice().chunks(size).zip(self.values).all(|(row, y)| (dot(row, solution) - y).abs() <= allowed);
        let norm = |matrix: &DMatrix<f64>| dot(matrix.as_slice(), matrix.as_slice()).sqrt();
        let coefficients: Vec<f64> = solution[..count].iter().map(|coefficient| coefficient / scale).collect();
        let slope = |i: usize| solution.get(count + 1 + i).map_or(0.0, |slope| slope / widths[i]);
        let slopes: Vec<f64> = (0..weights.len()).map(slope).collect();
        if !(meets
            && norm(&matrix) * norm(&inverse) < SINGULAR
            && coefficients.iter().chain(&slopes).all(|x| x.is_finite()))
        {
            return None;
        }

        let squares: f64 = (0..count).map(|j| (solution[j] / inverse[(j, j)]).powi(2)).sum();
        let (upper, freedom) = (factors.u(), (count - terms) as f64);
        let determinant: f64 = (0..size).map(|j| upper[(j, j)].abs().ln()).sum();
        let variance = dot(self.values, solution).abs() / freedom;
        let expansion = Expansion {
            basis: self.basis,
            centres: self.points.to_vec(),
            weights: weights.to_vec(),
            constant: solution.get(count).copied().unwrap_or(0.0),
            coefficients,
            origin,
            slopes,
        };
        let likelihood = -0.5 * (freedom * variance.ln() + determinant);
        Some(Fit { expansion, leave_one_out: (squares / count as f64).sqrt(), likelihood })
    }
}
