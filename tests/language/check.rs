//! Holding the kernels of an objective against the plain function.

use gopt::{Interval, Objective, Regularity};
use std::array::from_fn;

fn is_near(enclosure: Interval, value: f64, tolerance: f64) -> bool {
    let slack = tolerance * (1.0 + value.abs());
    enclosure.inf() - slack <= value && value <= enclosure.sup() + slack
}

/// Checks every kernel at random points of `[-2, 2]^N` and on boxes around them, with differences as derivatives.
#[track_caller]
pub fn agrees<const N: usize>(objective: impl Objective<N>, function: impl Fn([f64; N]) -> f64) {
    objective.check().unwrap();
    let (mut random, mut defined) = (fastrand::Rng::with_seed(N as u64), 0);
    for _ in 0..if N < 100 { 60 } else { 6 } {
        let x: [f64; N] = from_fn(|_| 4.0 * random.f64() - 2.0);
        let (value, at_point) = (function(x), objective.natural_on(x.map(Interval::point)));
        if value.is_nan() {
            assert_eq!(at_point.regularity(), Regularity::Undefined, "at {x:?}");
            continue;
        }
        defined += 1;
        assert!(is_near(at_point.range(), value, 1e-11), "{at_point:?} misses {value} at {x:?}");
        assert!(at_point.range().wid() <= 1e-9 * (1.0 + value.abs()), "{at_point:?} is wide at {x:?}");
        assert_eq!(at_point.regularity(), Regularity::Smooth, "at {x:?}");
        assert!(is_near(objective.value_at(&x).into(), value, 1e-11), "point value at {x:?}");

        let bounds = x.map(|x| Interval::new(x - random.f64(), x + random.f64()));
        assert!(is_near(objective.natural_on(bounds).range(), value, 1e-11), "natural on {bounds:?}");
        let narrowed = objective.narrow_on(bounds, at_point.range()).expect("the point is left");
        assert!((0..N).all(|i| narrowed[i].contains(x[i])), "narrowing lost {x:?}");

        let centre = bounds.map(Interval::mid);
        for (_, tuples) in
            [objective.first_order_slopes_on(bounds, centre), objective.second_order_slopes_on(bounds, centre)]
                .map(Option::unwrap)
        {
            for (i, tuple) in tuples.into_iter().enumerate() {
                let (base, h) = (function(from_fn(|j| if i == j { centre[j] } else { x[j] })), x[i] - centre[i]);
                let parabola = tuple.limiting_slope * h + tuple.second_order_slope * (h * h);
                let holds = is_near(tuple.range, value, 1e-11)
                    && is_near(tuple.centre_value, base, 1e-11)
                    && is_near((tuple.slope * h).intersect(parabola + Interval::new(-1e-9, 1e-9)) + base, value, 1e-9);
                assert!(holds || base.is_nan(), "{tuple:?} of component {i} on {bounds:?} at {x:?}");
            }
        }

        let (_, gradient) = objective.gradient_on(x.map(Interval::point)).unwrap();
        let (_, _, hessian) = objective.hessian_on(x.map(Interval::point)).unwrap();
        let i = random.usize(..N);
        let [below, above] = [-1e-6, 1e-6].map(|step| from_fn(|j| if i == j { x[j] + step } else { x[j] }));
        let tolerance = 1e-5 * (1.0 + value.abs());
        assert!(is_near(gradient[i], (function(above) - function(below)) / 2e-6, tolerance), "slope {i} at {x:?}");
        let [below, above] = [below, above].map(|x| objective.gradient_at(&x).unwrap().1);
        for j in 0..N {
            assert!(is_near(hessian[(i, j)], (above[j] - below[j]) / 2e-6, tolerance), "curvature {i}, {j} at {x:?}");
        }
    }
    assert!(defined > 5, "the function is hardly ever defined");
}
