//! The three algorithms of Leclerc's sections 3.8 to 4.3.

use crate::interval::Lanes;
use crate::steps::{
    Centre, Differentiate, MeanValue, Monotonicity, Natural, Newton, NonConvexity, Order, RangeBound, Steps,
};

/// The original keeps the boxes that are worse than the upper bound. It never splits them, so they are dropped here.
pub(super) fn moore_skelboe<A: Lanes>() -> Steps<A> {
    vec![Box::new(RangeBound)]
}

pub(super) fn ichida_fujii<A: Lanes>() -> Steps<A> {
    vec![Box::new(Natural), Box::new(Centre::Middle)]
}

pub(super) fn hansen<A: Lanes>(variables: usize) -> Steps<A> {
    vec![
        Box::new(Natural),
        Box::new(Differentiate(Order::First)),
        Box::new(Monotonicity),
        Box::new(Differentiate(Order::Second)),
        Box::new(NonConvexity),
        Box::new(Centre::MiddleWithGradient),
        Box::new(MeanValue),
        Box::new(Newton::new(variables)),
    ]
}
