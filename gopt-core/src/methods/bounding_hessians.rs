//! The four rule sets of Stephens' thesis.

use super::Method;
use crate::interval::Lanes;
use crate::steps::{
    BoundingHessian, Centre, ConvexityTest, Differentiate, FirstOrderTaylor, ModifiedTaylor, Monotonicity, Natural,
    NonConvexity, Order, Steps,
};

/// The steps in the order of the thesis, less those that `method` leaves out. Each derivative waits until it is needed.
pub(super) fn steps<A: Lanes>(method: Method, variables: usize) -> Steps<A> {
    let taylor = matches!(method, Method::ModifiedTaylor | Method::Stephens);
    let bounding = matches!(method, Method::BoundingHessian | Method::Stephens);
    let mut steps: Steps<A> = vec![Box::new(Natural), Box::new(Differentiate(Order::First)), Box::new(Monotonicity)];
    if taylor || bounding {
        steps.push(Box::new(Differentiate(Order::Second)));
    }
    steps.push(Box::new(if bounding { Centre::MiddleWithGradient } else { Centre::Middle }));
    steps.push(Box::new(FirstOrderTaylor));
    if taylor {
        steps.push(Box::new(NonConvexity));
        steps.push(Box::new(ModifiedTaylor::new()));
    }
    if bounding {
        steps.push(Box::new(ConvexityTest::new(variables)));
        steps.push(Box::new(BoundingHessian::new(variables)));
    }
    steps
}
