//! Choosing independent equations, and a variable to solve each for. It works in floating point and only proposes.

use super::implied::Equation;
use crate::steps::Stop;

/// What is left of a gradient of length 1 is taken for rounding error below this.
const DEPENDENT: f64 = 1e-9;

/// An equation, by its place among those given, with its variable.
#[derive(Clone, Copy)]
pub(super) struct Pivot {
    pub place: usize,
    pub variable: usize,
}

/// Gauss-Jordan elimination with complete pivoting.
#[derive(Default)]
pub(super) struct Pivots {
    pub equations: Vec<Equation>,
    pub chosen: Vec<Pivot>,
    /// For each equation in turn, its gradient and then a row of the identity, which becomes one of the inverse.
    matrix: Vec<f64>,
    /// The length that each gradient had.
    lengths: Vec<f64>,
    units: Vec<f64>,
}

impl Pivots {
    /// Takes from the gradients of all rows those of `self.equations`, none of which is chosen yet.
    pub fn load(&mut self, jacobian: &[f64], units: &[f64]) {
        units.clone_into(&mut self.units);
        self.matrix.clear();
        self.lengths.clear();
        self.chosen.clear();
        for (place, equation) in self.equations.iter().enumerate() {
            let slopes = jacobian[equation.row * units.len()..].iter().zip(units).map(|(slope, unit)| slope * unit);
            let length: f64 = slopes.clone().map(f64::abs).sum();
            let scale = Some(length.recip()).filter(|scale| scale.is_finite()).unwrap_or(0.0);
            self.matrix.extend(slopes.map(|slope| slope * scale));
            self.matrix.extend((0..self.equations.len()).map(|other| if other == place { scale } else { 0.0 }));
            self.lengths.push(length);
        }
    }

    /// Chooses as many more as it can of the equations of the `wanted` rows, with `movable` variables.
    pub fn choose(&mut self, wanted: &dyn Fn(usize) -> bool, movable: &dyn Fn(usize) -> bool, stop: &Stop<'_>) {
        let (n, count) = (self.units.len(), self.equations.len());
        let is_open = |&place: &usize| wanted(self.equations[place].row) && !self.solves(self.equations[place].row);
        let mut waiting: Vec<usize> = (0..count).filter(is_open).collect();
        let variables: Vec<usize> = (0..n).filter(|&variable| !waiting.is_empty() && movable(variable)).collect();
        while !stop.interrupts_matrix(n) {
            let (mut largest, mut best) = (DEPENDENT, None);
            for &place in &waiting {
                for &variable in &variables {
                    let size = self.matrix[place * (n + count) + variable].abs();
                    if size > largest {
                        (largest, best) = (size, Some(Pivot { place, variable }));
                    }
                }
            }
            let Some(pivot) = best else { break };
            waiting.retain(|&place| place != pivot.place);
            self.eliminate(pivot, n + count);
        }
    }

    fn eliminate(&mut self, pivot: Pivot, width: usize) {
        self.chosen.push(pivot);
        let (before, rest) = self.matrix.split_at_mut(pivot.place * width);
        let (own, after) = rest.split_at_mut(width);
        let entry = own[pivot.variable];
        own.iter_mut().for_each(|own| *own /= entry);
        for other in before.chunks_exact_mut(width).chain(after.chunks_exact_mut(width)) {
            let factor = other[pivot.variable];
            if factor != 0.0 {
                other.iter_mut().zip(&*own).for_each(|(other, own)| *other -= factor * own);
            }
        }
    }

    /// How much of the equation at `other` has gone into the one at `place`.
    #[inline(always)]
    fn share(&self, place: usize, other: usize) -> f64 {
        self.matrix[place * (self.units.len() + self.equations.len()) + self.units.len() + other]
    }

    /// The entry of the inverse Jacobian for the variable of one pivot and the equation of another. Finite.
    #[inline(always)]
    pub fn inverse(&self, pivot: Pivot, other: Pivot) -> f64 {
        Some(self.share(pivot.place, other.place) * self.units[pivot.variable])
            .filter(|it| it.is_finite())
            .unwrap_or(0.0)
    }

    pub fn solves(&self, row: usize) -> bool {
        self.chosen.iter().any(|pivot| self.equations[pivot.place].row == row)
    }

    /// Whether the gradient of a row that is not solved seems to need that of the pivot's equation.
    pub fn depends_on(&self, row: usize, pivot: Pivot) -> bool {
        let place = self.equations.iter().position(|equation| equation.row == row);
        place.is_some_and(|place| (self.share(place, pivot.place) * self.lengths[pivot.place]).abs() > DEPENDENT)
    }
}
