//! The arithmetic of Taylor models (Berz and Makino), of degree 1 or 2.

use crate::interval::{Floats, Lanes, Mask, Sets};
use crate::steps::vectorized;

/// Covers all that underflow can lose in one operation on models.
const UNDERFLOW: f64 = 1e-290;

/// Which monomials the models have: the variables, perhaps their products in pairs, and then symbols.
#[derive(Clone, Copy)]
pub(super) struct Basis {
    pub variables: usize,
    pub is_quadratic: bool,
}

impl Basis {
    /// The place of the first symbol.
    #[inline(always)]
    pub fn symbols(self) -> usize {
        self.variables + usize::from(self.is_quadratic) * self.variables * (self.variables + 1) / 2
    }
}

/// Invariant: where the quantity is defined, it lies in `range`, and in `offset` plus the polynomial.
///
/// The variables of the polynomial are those of the box scaled to `[-1, 1]`, and symbols that lie there too.
#[derive(Clone)]
pub(super) struct Model<A: Lanes> {
    /// With the regularity of the quantity.
    pub range: A,
    pub offset: A,
    /// Finite. Those that are left off at the end are 0.
    pub terms: Vec<A::Floats>,
    /// Bounds the magnitude of the part that is linear in the variables.
    pub linear: A::Floats,
    /// Encloses the quadratic part.
    pub curved: A,
    /// Bounds the magnitude of the part with the symbols.
    pub symbolic: A::Floats,
}

impl<A: Lanes> Model<A> {
    pub fn new() -> Self {
        let (all, zero) = (A::entire(), A::Floats::splat(0.0));
        Self { range: all, offset: all, terms: Vec::new(), linear: zero, curved: A::exact(0.0), symbolic: zero }
    }

    /// Bounds the sum of the magnitudes of the terms.
    #[inline(always)]
    pub fn size(&self) -> A::Floats {
        self.linear.add_up(self.curved.wid()).add_up(self.symbolic)
    }

    /// Encloses the polynomial.
    #[inline(always)]
    pub fn polynomial(&self) -> A {
        self.curved + around::<A>(self.linear.add_up(self.symbolic))
    }

    #[inline(always)]
    pub fn term(&self, place: usize) -> A::Floats {
        if place < self.terms.len() { self.terms[place] } else { A::Floats::splat(0.0) }
    }

    /// Begins a sum with a constant. [`Self::finish`] must follow.
    #[inline(always)]
    pub fn start(&mut self, constant: A) {
        self.terms.clear();
        (self.offset, self.linear) = (constant, A::Floats::splat(0.0));
    }

    /// Begins a sum with the model that it is.
    #[inline(always)]
    pub fn resume(&mut self) {
        self.linear = self.size();
    }

    /// Adds finite multiples of a model. A factor of 0 adds nothing, even where the other quantity is undefined.
    #[inline(always)]
    pub fn add(&mut self, factors: A::Floats, other: &Self) {
        self.offset = self.offset + other.offset.times(factors);
        self.add_polynomial(factors, other);
    }

    /// Adds a multiple of the polynomial alone.
    ///
    /// Until the end, `linear` sums the sizes of what was added. Twice the unit roundoff times that covers the rounding
    /// of the products and sums of one call, and the growth of the sizes by earlier roundings.
    #[inline(always)]
    pub fn add_polynomial(&mut self, factors: A::Floats, other: &Self) {
        let shared = self.terms.len().min(other.terms.len());
        for (term, &more) in self.terms.iter_mut().zip(&other.terms) {
            *term = more * factors + *term;
        }
        self.terms.reserve(other.terms.len() - shared);
        for &more in &other.terms[shared..] {
            self.terms.push(more * factors);
        }
        self.round(factors.abs().mul_up(other.size()));
    }

    #[inline(always)]
    fn round(&mut self, added: A::Floats) {
        let zero = A::Floats::splat(0.0);
        self.linear = self.linear.add_up(added);
        let error = self.linear.mul_up(A::Floats::splat(2.0 * f64::EPSILON)).add_up(A::Floats::splat(UNDERFLOW));
        self.offset = self.offset + around::<A>(A::Floats::select(added.equals(zero), zero, error));
    }

    /// Adds a variable or a symbol which spans `range` in `lanes`, and has no term yet. Returns its middle and radius.
    #[inline(always)]
    pub fn add_span(&mut self, place: usize, lanes: Mask, range: A) -> [A::Floats; 2] {
        let ([middle, radius], zero) = (span(range), A::Floats::splat(0.0));
        self.terms.resize(self.terms.len().max(place + 1), zero);
        self.terms[place] = A::Floats::select(lanes, radius, zero);
        self.linear = self.linear.add_up(self.terms[place]);
        self.offset = self.offset + A::at(A::Floats::select(lanes, middle, zero));
        [middle, radius]
    }

    /// Becomes `a b`. Products of degree above the basis', and those with a symbol, go into the offset.
    #[inline(never)]
    pub fn multiply(&mut self, a: &Self, b: &Self, basis: Basis) {
        vectorized!(A, {
            // With `a = m + e + p` and `b = n + f + q`, it is `m n + m q + n p + p q + e b + (m + p) f`.
            let (m, n, is_square) = (A::at(a.offset.mid()), A::at(b.offset.mid()), std::ptr::eq(a, b));
            let (e, f) = (a.offset - m, b.offset - n);
            let rest = e * b.range.bare() + (m + a.polynomial()).intersect(a.range - e).bare() * f;
            let (p, q) = (a.curved + around::<A>(a.symbolic), b.curved + around::<A>(b.symbolic));
            let linear = a.linear.mul_up(b.linear);
            let mut higher = around::<A>(a.linear.mul_up(q.mag()).add_up(b.linear.mul_up(p.mag())));
            higher = higher + if is_square { p.sqr() } else { p * q };
            if !basis.is_quadratic {
                higher = higher + if is_square { around::<A>(a.linear).sqr() } else { around::<A>(linear) };
            }
            if is_square && !basis.is_quadratic {
                higher = higher.intersect(A::starting_at(A::Floats::splat(0.0)));
            }
            self.start(m * n + rest + higher);
            if is_square {
                // Doubling is exact, or else overflows, which `finish` sees.
                self.add_polynomial(m.inf() + m.inf(), a);
            } else {
                self.add_polynomial(m.inf(), b);
                self.add_polynomial(n.inf(), a);
            }
            let (p, q) =
                (&a.terms[..a.terms.len().min(basis.variables)], &b.terms[..b.terms.len().min(basis.variables)]);
            if basis.is_quadratic && !p.is_empty() && !q.is_empty() {
                self.terms.resize(self.terms.len().max(basis.symbols()), A::Floats::splat(0.0));
                let mut place = basis.variables;
                for i in 0..p.len().max(q.len()) {
                    let (p_i, q_i) = (a.term(i), b.term(i));
                    for (j, term) in self.terms[place..place + i].iter_mut().enumerate() {
                        *term = (p_i * b.term(j) + q_i * a.term(j)) + *term;
                    }
                    self.terms[place + i] = p_i * q_i + self.terms[place + i];
                    place += i + 1;
                }
                self.round(linear);
            }
            let range = if is_square { a.range.sqr() } else { a.range * b.range };
            self.finish(range, basis);
        });
    }

    /// Ends a sum, given another enclosure of it. Where that is no wider than the offset, it replaces the model.
    #[inline(never)]
    pub fn finish(&mut self, range: A, basis: Basis) {
        vectorized!(A, {
            self.measure(basis);
            let is_finite = self.size().finite();
            self.range = A::choose(is_finite, range.intersect(self.offset.bare() + self.polynomial()), range);
            let is_useful = is_finite & self.offset.wid().below(self.range.wid());
            self.offset = A::choose(is_useful, self.offset, self.range).bare();
            if !is_useful.all() {
                let zero = A::Floats::splat(0.0);
                self.terms.truncate(if is_useful.any() { usize::MAX } else { 0 });
                for term in &mut self.terms {
                    *term = A::Floats::select(is_useful, *term, zero);
                }
                self.curved = A::choose(is_useful, self.curved, A::exact(0.0));
                self.linear = A::Floats::select(is_useful, self.linear, zero);
                self.symbolic = A::Floats::select(is_useful, self.symbolic, zero);
            }
        });
    }

    /// Bounds the parts of the polynomial. A NaN among the terms makes `linear` one.
    #[inline(always)]
    fn measure(&mut self, basis: Basis) {
        let zero = A::Floats::splat(0.0);
        let (variables, rest) = self.terms.split_at(self.terms.len().min(basis.variables));
        let (mut pairs, symbols) = rest.split_at(rest.len().min(basis.symbols() - basis.variables));
        let (mut mixed, mut falls, mut rises) = (zero, zero, zero);
        for length in 1..=basis.variables {
            let Some((row, later)) = pairs.split_at_checked(length) else { break };
            let square = row[length - 1];
            (mixed, pairs) = (mixed + magnitude(&row[..length - 1]), later);
            (falls, rises) = (falls + zero.greater(-square), rises + zero.greater(square));
        }
        // These sums of numbers of one sign were rounded to nearest.
        let up = A::Floats::splat(1.0 + (self.terms.len() + 4) as f64 * f64::EPSILON);
        let (falls, rises) = ((falls + mixed).mul_up(up), (rises + mixed).mul_up(up));
        let (linear, symbolic) = (magnitude(variables).mul_up(up), magnitude(symbols).mul_up(up));
        let is_finite = (falls + rises + linear + symbolic).finite();
        self.curved = A::choose(is_finite, A::between(-falls, rises), A::exact(0.0));
        self.linear = A::Floats::select(is_finite, linear, A::Floats::splat(f64::INFINITY));
        self.symbolic = A::Floats::select(is_finite, symbolic, zero);
    }

    #[inline(always)]
    pub fn copy(&mut self, other: &Self) {
        self.terms.clone_from(&other.terms);
        (self.range, self.offset, self.curved) = (other.range, other.offset, other.curved);
        (self.linear, self.symbolic) = (other.linear, other.symbolic);
    }
}

#[inline(always)]
fn magnitude<F: Floats>(terms: &[F]) -> F {
    let mut sum = F::splat(0.0);
    for term in terms {
        sum = sum + term.abs();
    }
    sum
}

/// `[-radius, radius]`; the whole line for NaN.
#[inline(always)]
pub(super) fn around<A: Lanes>(radius: A::Floats) -> A {
    let radius = radius.lesser(A::Floats::splat(f64::INFINITY));
    A::between(-radius, radius)
}

/// A middle, and a radius from it that reaches both ends.
#[inline(always)]
pub(crate) fn span<A: Lanes>(range: A) -> [A::Floats; 2] {
    let middle = range.mid();
    [middle, (range - A::at(middle)).mag()]
}

/// Numbers that floating point proposed, in `lanes`; 0 elsewhere, and where they are not finite.
#[inline(always)]
pub(crate) fn only<F: Floats>(lanes: Mask, numbers: F) -> F {
    F::select(lanes & numbers.finite(), numbers, F::splat(0.0))
}
