//! Hands the solver bounds that are written by hand, with no macro.
//!
//! The function is `(x^2 - 2x) + (y^2 - y)`. Completing the squares lets each variable occur once, so the enclosure
//! is the exact range up to rounding.

use gopt::{Lanes, Objective};

struct Bowl;

impl Objective<2> for Bowl {
    fn natural<A: Lanes>(&self, &[x, y]: &[A; 2]) -> A {
        (x - 1.0).sqr() + (y - 0.5).sqr() - 1.25
    }

    /// Optional, as are all kernels but `natural`. With it the solver can use monotonicity and the mean-value form.
    fn gradient<A: Lanes>(&self, x: &[A; 2], gradient: &mut [A; 2]) -> Option<A> {
        *gradient = [x[0] * 2.0 - 2.0, x[1] * 2.0 - 1.0];
        Some(self.natural(x))
    }
}

fn main() -> Result<(), gopt::Error> {
    let solution = gopt::minimize(Bowl, [-10.0..=10.0, -10.0..=10.0]).solve()?;
    println!("{solution}");
    Ok(())
}
