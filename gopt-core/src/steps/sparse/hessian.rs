//! The sparse Hessian of the objective, and what it says about the curvature.

use super::factor::Pattern;
use crate::interval::{Floats, Lanes, Mask, Sets};
use crate::kernels::{Entries, Plan};
use crate::steps::{Problem, Stop};
use crate::structure::eliminate;

/// A column of the factor may have one in so many of the variables, up to a limit.
const SPARSENESS: usize = 4;
const LONGEST_COLUMN: usize = 128;
/// How many rounds of inverse iteration estimate the least eigenvalue.
const ROUNDS: usize = 3;

pub(super) struct SparseHessian<A: Lanes> {
    plan: Plan,
    negated: bool,
    pub pattern: Pattern,
    pub entries: Vec<A>,
    /// Working memory: a floating-point matrix.
    pub factor: Vec<A::Floats>,
    scales: Vec<A::Floats>,
    vector: Vec<A::Floats>,
}

struct Sums<'a, A>(&'a Pattern, &'a mut [A]);

impl<A: Lanes> Entries<A> for Sums<'_, A> {
    #[inline(always)]
    fn all(&mut self) -> &mut [A] {
        self.1
    }

    #[inline(always)]
    fn at(&mut self, i: usize, j: usize) -> &mut A {
        &mut self.1[self.0.entry(i, j)]
    }
}

impl<A: Lanes> SparseHessian<A> {
    /// `None` unless the objective has a Hessian with a sparse factor.
    pub fn new(problem: &Problem<'_, A>) -> Option<Self> {
        let n = problem.domain.len();
        let ((plan, negated), most) = (problem.objective.signed_plan()?, LONGEST_COLUMN.min(n / SPARSENESS));
        let layout = plan.layout();
        let supports = || layout.pairs.iter().map(|&(a, b)| [a, b].map(|cell| layout.variables_of(cell as usize)));
        supports().flatten().all(|support| support.len() <= most).then_some(())?;
        let cliques =
            &mut supports().map(|[a, b]| Vec::from_iter(a.iter().chain(b).map(|&variable| variable as usize)));
        let pattern = Pattern::new(&eliminate(n, cliques, most, &|| problem.stop.is_due())?);
        let (size, zero) = (pattern.rows.len(), A::Floats::splat(0.0));
        let (entries, factor) = (vec![A::exact(0.0); size], vec![zero; size]);
        let (scales, vector) = (vec![zero; n], vec![zero; n]);
        Some(Self { plan: plan.with_own_slots(), negated, pattern, entries, factor, scales, vector })
    }

    /// Encloses the value, the gradient and the Hessian on a box.
    #[inline(never)]
    pub fn evaluate(&mut self, x: &[A], gradient: &mut [A]) -> A {
        let value = self.plan.sparse_hessian(x, gradient, &mut Sums(&self.pattern, &mut self.entries));
        if !self.negated {
            return value;
        }
        A::vectorize(
            #[inline(always)]
            || {
                for entry in gradient.iter_mut().chain(&mut self.entries) {
                    *entry = -*entry;
                }
                -value
            },
        )
    }

    /// Finds `m` with `d H d >= sum m_i d_i^2` for every `H` in the entries and every `d` between two points of `x`.
    /// Returns the lanes where all are finite; elsewhere they mean nothing. The entries are used up.
    ///
    /// With `d = s z` and any `L`, `d H d = |L^T z|^2 + z E z` for `E = s H s - L L^T`, and Gershgorin's rule bounds
    /// the last term. Floating point proposes for `L` a factor of the lower Hessian less a multiple of the identity.
    #[inline(always)]
    pub fn curvatures(&mut self, x: &[A], m: &mut [A::Floats], stop: &Stop<'_>) -> Option<Mask> {
        let (zero, one) = (A::Floats::splat(0.0), A::Floats::splat(1.0));
        for (i, scale) in self.scales.iter_mut().enumerate() {
            let unit = one / self.entries[self.pattern.diagonal(i)].mag().sqrt();
            let unit = A::Floats::select(unit.finite() & zero.below(unit), unit, one);
            *scale = A::Floats::select(x[i].is_point(), zero, unit);
        }
        for j in 0..x.len() {
            for entry in self.pattern.diagonal(j)..self.pattern.below(j).end {
                let row = self.pattern.rows[entry];
                self.entries[entry] = self.entries[entry].times(self.scales[j]).times(self.scales[row]);
            }
        }
        self.factor_lower(zero, stop)?;
        let shift = self.least_eigenvalue() * A::Floats::splat(0.25);
        self.factor_lower(shift, stop)?;

        let pattern = &self.pattern;
        pattern.subtract_gram(&self.factor, &mut self.entries, stop)?;
        for (i, m) in m.iter_mut().enumerate() {
            *m = self.entries[pattern.diagonal(i)].inf();
        }
        for j in 0..x.len() {
            for entry in pattern.below(j) {
                let (i, size) = (pattern.rows[entry], self.entries[entry].mag());
                (m[i], m[j]) = (m[i].add_down(-size), m[j].add_down(-size));
            }
        }
        let mut finite = Mask::ALL;
        for (m, &scale) in m.iter_mut().zip(&self.scales) {
            // On a side that is a point `z_i` and `d_i` are 0, and `m_i` is taken as 0.
            let unscaled = A::Floats::select(scale.equals(zero), zero, m.div_down(scale).div_down(scale));
            finite &= unscaled.finite();
            *m = A::Floats::select(unscaled.finite(), unscaled, zero);
        }
        Some(finite)
    }

    /// Factors the lower Hessian less `shift` times the identity. A side that is a point gets a row of the identity.
    #[inline(always)]
    fn factor_lower(&mut self, shift: A::Floats, stop: &Stop<'_>) -> Option<()> {
        let (pattern, zero, one) = (&self.pattern, A::Floats::splat(0.0), A::Floats::splat(1.0));
        for (j, scale) in self.scales.iter().enumerate() {
            let diagonal = pattern.diagonal(j);
            self.factor[diagonal] = A::Floats::select(scale.equals(zero), one, self.entries[diagonal].inf() - shift);
        }
        for j in 0..self.scales.len() {
            for entry in pattern.below(j) {
                self.factor[entry] = self.entries[entry].mid();
                for diagonal in [pattern.diagonal(j), pattern.diagonal(pattern.rows[entry])] {
                    self.factor[diagonal] = self.factor[diagonal] - self.entries[entry].wid() * A::Floats::splat(0.5);
                }
            }
        }
        pattern.factor(&mut self.factor, stop)
    }

    /// Estimates that of `L L^T`, from above.
    #[inline(always)]
    fn least_eigenvalue(&mut self) -> A::Floats {
        let (zero, one) = (A::Floats::splat(0.0), A::Floats::splat(1.0));
        for (i, entry) in self.vector.iter_mut().enumerate() {
            // Irregular, so that it misses no eigenvector.
            *entry = A::Floats::splat((0.618_034 * (i * i % 8191) as f64).fract() - 0.3);
        }
        let mut least = zero;
        for _ in 0..ROUNDS {
            self.pattern.solve(&self.factor, &mut self.vector);
            let mut size = zero;
            for entry in &self.vector {
                size = entry.abs().greater(size);
            }
            least = one / size;
            for entry in &mut self.vector {
                *entry = *entry * least;
            }
        }
        A::Floats::select(least.finite(), least, zero)
    }
}
