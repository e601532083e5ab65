//! The default method.

use super::found_bases::FoundBases;
use super::payoff::WhilePaying;
use super::separable::Separable;
use crate::interval::{Lanes, Regularity};
use crate::steps::{
    Batch, Centre, Context, Differentiate, LeastSquares, LocalSearch, MeanValue, Monotonicity, Narrow, Newton,
    NonConvexity, Order, Problem, Quadratic, Step, Steps, TightenGradient,
};

/// A part of the default method that a benchmark can switch off, to see what it buys. Not a stable interface.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Skip {
    BackwardPass,
    Monotonicity,
    MeanValue,
    NonConvexity,
    Quadratic,
    Newton,
    LocalSearch,
    LeastSquares,
    Separable,
    Bases,
}

pub(super) struct Automatic<A: Lanes> {
    separable: Option<Separable>,
    narrow: Steps<A>,
    first_order: Steps<A>,
    least_squares: Option<WhilePaying<A>>,
    second_order: WhilePaying<A>,
    local_search: Steps<A>,
    bases: Option<FoundBases<A>>,
}

impl<A: Lanes> Automatic<A> {
    pub fn new(problem: &Problem<'_, A>, skipped: &[Skip]) -> Self {
        let n = problem.domain.len();
        let size = n as f64;
        let [value, gradient, hessian] = problem.structure.cost;
        let base = 100.0 + 60.0 * size + 4.0 * value + gradient;
        let (quadratic, newton) = (200.0 + size * size * (30.0 + size), 60.0 + size * size * (10.0 + 4.0 * size));
        let second_cost = hessian + gradient + quadratic;

        let list = |steps: Vec<(Option<Skip>, Box<dyn Step<A>>)>| -> Steps<A> {
            let kept = steps.into_iter().filter(|(skip, _)| !skip.is_some_and(|skip| skipped.contains(&skip)));
            kept.map(|(_, step)| step).collect()
        };
        let second_order = list(vec![
            (None, Box::new(Differentiate(Order::Second))),
            (Some(Skip::NonConvexity), Box::new(NonConvexity)),
            (None, Box::new(Centre::MiddleWithGradient)),
            (None, Box::new(TightenGradient)),
            (Some(Skip::Monotonicity), Box::new(Monotonicity)),
            (Some(Skip::Quadratic), Box::new(Quadratic::new(n))),
            (Some(Skip::Newton), Box::new(WhilePaying::new(Newton::new(n), newton / (base + second_cost)))),
        ]);
        Self {
            separable: Separable::new(problem, skipped),
            narrow: if skipped.contains(&Skip::BackwardPass) {
                vec![Box::new(crate::steps::Natural)]
            } else {
                vec![Box::new(Narrow::new())]
            },
            first_order: list(vec![
                (None, Box::new(Differentiate(Order::First))),
                (Some(Skip::Monotonicity), Box::new(Monotonicity)),
                (None, Box::new(Centre::Baumann)),
                (Some(Skip::MeanValue), Box::new(MeanValue)),
            ]),
            least_squares: problem.structure.squares.filter(|_| !skipped.contains(&Skip::LeastSquares)).map(
                |(constant, count)| {
                    let cost = 2.0 * gradient + count as f64 * (size + 2.0) * (size + 6.0) + quadratic;
                    WhilePaying::new(LeastSquares::new(problem, constant), cost / base)
                },
            ),
            second_order: WhilePaying::new(second_order, second_cost / base),
            bases: (!skipped.contains(&Skip::Bases)).then(|| FoundBases::new(base)),
            local_search: list(vec![(Some(Skip::LocalSearch), Box::new(LocalSearch::new(n)))]),
        }
    }
}

impl<A: Lanes> Step<A> for Automatic<A> {
    fn apply(&mut self, batch: &mut Batch<A>, context: &mut Context<'_, A>) {
        if let Some(separable) = &mut self.separable {
            separable.apply(batch, context);
        }
        self.narrow.apply(batch, context);
        self.first_order.apply(batch, context);
        self.local_search.apply(batch, context);
        if let Some(bases) = &mut self.bases {
            bases.apply(batch, context);
        }
        if let Some(least_squares) = &mut self.least_squares {
            least_squares.apply(batch, context);
        }
        if batch.is(Regularity::Smooth).any() {
            self.second_order.apply(batch, context);
        }
    }
}
