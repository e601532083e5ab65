//! Holding an answer against the reference.

use crate::{Answer, AnyRegion, Decimal, Problem};
use gopt::Status;

/// The relative error, in digits, that rounding data and bounds to `f64` may cause.
const ROUNDED_DIGITS: i64 = 12;
/// An optimiser with 17 significant digits has a relative error below `10^-16`.
const OPTIMISER_DIGITS: i64 = 16;

impl Problem {
    /// Checks what holds whatever the status: the value holds the optimum, the regions hold every listed optimiser,
    /// and the point lies in the box.
    ///
    /// # Errors
    /// What is false.
    pub fn check(&self, answer: &Answer) -> Result<(), String> {
        let Some(optimum) = &self.optimum else {
            let admits = answer.point.is_some() || answer.status == Status::Optimal;
            return if admits { Err("it admits a point of an infeasible problem".into()) } else { Ok(()) };
        };
        if answer.status == Status::Infeasible {
            return Err("it calls a feasible problem infeasible".into());
        }
        if !(optimum.is_in(answer.value) || self.rounded && optimum.is_near(answer.value, ROUNDED_DIGITS)) {
            return Err(format!("the value {:?} misses the optimum {optimum}", answer.value));
        }
        for optimiser in &self.optimisers {
            if !answer.regions.iter().any(|region| self.covers(region, optimiser)) {
                let optimiser: Vec<_> = optimiser.iter().map(Decimal::nearest).collect();
                return Err(format!("none of the {} regions holds {optimiser:?}", answer.regions.len()));
            }
        }
        let crowded = |region: &&AnyRegion| {
            region.unique && self.optimisers.iter().filter(|optimiser| self.covers(region, optimiser)).count() > 1
        };
        if let Some(region) = answer.regions.iter().find(crowded) {
            return Err(format!("the unique region {:?} holds several optimisers", region.bounds));
        }
        match &answer.point {
            Some(point) if !point.iter().zip(&self.bounds).all(|(x, side)| side.contains(x)) => {
                Err(format!("the point {point:?} is outside the box"))
            }
            _ => Ok(()),
        }
    }

    /// Whether the region holds a listed optimiser, as far as its digits tell.
    pub fn covers(&self, region: &AnyRegion, optimiser: &[Decimal]) -> bool {
        let digits = if self.rounded { ROUNDED_DIGITS } else { OPTIMISER_DIGITS };
        optimiser.iter().zip(&region.bounds).all(|(x, &side)| x.is_near(side, digits))
    }
}
