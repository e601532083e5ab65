//! A bound on the third derivatives of a plan: its Hessian formulas, differentiated by each variable in turn.

use super::Table;
use super::derivatives::hessian;
use crate::interval::{Arithmetic, Dual, Floats, Lanes, Mask, Regularity, Sets};
use crate::objective::{Hessian, Plan};

/// Plus or minus the Frobenius norm of the third derivatives by `x[i] / scales[i]`, which bounds the one along any
/// unit vector (Fowkes, Gould and Farmer, Lemma 6.1). The whole line where a Hessian formula may jump or blow up.
pub fn third<A: Lanes>(plan: &Plan, table: Table<Dual<A>>, x: &[A], scales: &[f64]) -> A {
    A::vectorize(
        #[inline(always)]
        || {
            let (n, zero) = (x.len(), Dual::<A>::exact(0.0));
            let mut seeds: Vec<_> = x.iter().map(|&value| Dual { value, ..zero }).collect();
            let (mut gradient, mut second) = (vec![zero; n], Hessian::filled(n, zero));
            let (mut squares, mut lipschitz) = (A::exact(0.0), Mask::ALL);
            for k in (0..n).filter(|&k| scales[k] != 0.0) {
                seeds[k].slope = A::exact(scales[k]);
                hessian(plan, table, &seeds, None, &mut [zero], &mut gradient, &mut second);
                seeds[k].slope = zero.slope;
                for i in 0..n {
                    for j in 0..=i {
                        let square = (second[(i, j)].slope * scales[i] * scales[j]).sqr();
                        squares = squares + if i == j { square } else { square + square };
                        lipschitz &= second[(i, j)].is_lipschitz();
                    }
                }
            }
            let norm = squares.sup().sqrt_up();
            A::choose(lipschitz & squares.is(Regularity::Defined), A::between(-norm, norm), A::entire())
        },
    )
}
