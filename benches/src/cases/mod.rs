//! Eight functions, each annotated and also bounded by hand.
//!
//! The hand-written natural inclusion is the annotated expression with squares as squares and constants computed
//! beforehand. The derivatives are simplified on paper, and share what they can.

mod data;
mod polynomials;
mod waves;

pub use data::{Hartman, Saturation, Shekel, saturation};
pub use polynomials::{Camel, GoldsteinPrice, Rosenbrock};
pub use waves::{Branin, Siam};

use crate::Number;
use gopt::{Hessian, Objective};
use std::ops::RangeInclusive;

/// A function of `N` variables in all the forms that are compared.
pub trait Case<const N: usize> {
    /// Its name in the tables.
    const NAME: &str;
    /// Where the boxes are drawn from.
    const DOMAIN: [RangeInclusive<f64>; N];

    /// The generated kernels.
    fn objective(&self) -> impl Objective<N>;

    /// The annotated function itself.
    fn plain(&self, x: &[f64; N]) -> f64;

    /// The natural inclusion.
    fn natural<T: Number>(&self, x: &[T; N]) -> T;

    /// The value and the gradient, and the Hessian if one is given.
    fn derivatives<T: Number>(&self, x: &[T; N], gradient: &mut [T; N], hessian: Option<&mut Hessian<T>>) -> T;

    /// The range and, for each component, the centre value and the slope of a [`gopt::SlopeTuple`].
    fn slopes<T: Number>(&self, x: &[T; N], centre: &[T; N], tuples: &mut [[T; 2]; N]) -> T;
}

/// Something to do with each case.
pub trait Visitor {
    /// Does it with one.
    fn visit<const N: usize>(&mut self, case: impl Case<N>);
}

/// Visits every case.
pub fn visit_all(visitor: &mut impl Visitor) {
    visitor.visit(Camel);
    visitor.visit(GoldsteinPrice);
    visitor.visit(Rosenbrock);
    visitor.visit(Branin::default());
    visitor.visit(Siam);
    visitor.visit(Shekel::default());
    visitor.visit(Hartman::default());
    visitor.visit(Saturation::with_points(20));
}

/// Writes the lower triangle of a Hessian of two variables.
#[inline(always)]
fn write_three<T>(hessian: &mut Hessian<T>, [xx, xy, yy]: [T; 3]) {
    (hessian[(0, 0)], hessian[(1, 0)], hessian[(1, 1)]) = (xx, xy, yy);
}
