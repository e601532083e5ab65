//! The steps of Stephens' rule that hold only at minimisers, and the order of convergence of each bounding rule.

use super::*;

/// A local minimiser stays, and lies above the bound of its box.
pub fn bounds_minimisers<A: Lanes>(mut steps: Steps<A>) {
    let mut rng = Rng::with_seed(4);
    for _ in 0..2000 {
        let point = random_point(&mut rng, &DOMAIN);
        let function = Landscape::with_minimiser(&mut rng, point, &DOMAIN);
        let boxes: [Sides; LANES] = from_fn(|_| box_around(&mut rng, point));
        with_batch::<A, _>(&function, &boxes, f64::INFINITY, |batch, context| {
            steps.apply(batch, context);
            let value = function.oracle(&point);
            assert!(batch.lower.to_array().iter().all(|&lower| lower <= value + SLACK), "false bound for {function:?}");
            // The minimiser is only local, and a centre may have beaten it.
            assert!(batch.alive.all() || context.incumbent.value < value + SLACK, "lost {point:?} of {function:?}");
        });
    }
}

pub fn discards_a_saddle<A: Lanes>(mut steps: Steps<A>) {
    let point = [0.5; N];
    let sides = point.map(|x| Interval::new(x - 0.1, x + 0.1));
    with_batch::<A, _>(&Landscape::saddle(point), &[sides; LANES], f64::INFINITY, |batch, context| {
        steps.apply(batch, context);
        assert_eq!(batch.alive, Mask::NONE);
    });
}

/// The mean exponent with which the gap falls, on boxes around interior minimisers as they shrink tenfold.
fn order<A: Lanes>(mut steps: Steps<A>) -> f64 {
    let (mut rng, mut orders) = (Rng::with_seed(5), Vec::new());
    while orders.len() < 20 {
        let point: Point = from_fn(|_| between(&mut rng, 0.2, 0.8));
        let function = Landscape::with_minimiser(&mut rng, point, &DOMAIN);
        if function.has_kink() {
            continue;
        }
        let [wide, narrow] = [1e-2, 1e-3].map(|width| {
            let sides = point.map(|x| Interval::new(x - 0.3 * width, x + 0.7 * width));
            with_batch::<A, _>(&function, &[sides; LANES], f64::INFINITY, |batch, context| {
                steps.apply(batch, context);
                context.incumbent.value - batch.lower.to_array()[0]
            })
        });
        orders.push((wide / narrow).log10());
    }
    orders.iter().sum::<f64>() / orders.len() as f64
}

#[test]
fn the_bounding_rules_converge_with_orders_one_two_two_and_three() {
    let orders = dispatch!(InstructionSet::fastest(), A => [
        order::<A>(vec![Box::new(Natural), Box::new(Centre::Middle)]),
        order::<A>(second_order(FirstOrderTaylor)),
        order::<A>(second_order(ModifiedTaylor::new())),
        order::<A>(second_order(BoundingHessian::new(N))),
    ]);
    println!("orders of convergence: {orders:.2?}");
    assert!(orders.unwrap().iter().zip([1.0, 2.0, 2.0, 3.0]).all(|(found, order)| (found - order).abs() < 0.1));
}
