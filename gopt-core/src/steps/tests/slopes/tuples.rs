//! The defining relations (5) to (9), and the tight forms.

use super::exact::{Real, real};
use super::expression::{Expression, UNARY};
use super::{N, Point, Sides, random_member, random_side};
use crate::interval::{Enclosure, InstructionSet, Interval, LANES, Lanes, Regularity, dispatch};
use crate::objective::slopes::{Binary, Memory, Operation, Request, Unary};
use crate::objective::{Objective, SlopeTuple};
use fastrand::Rng;
use std::array::from_fn;

/// The tuple of each lane, as `memory` gives it after whatever it was asked before.
fn tuples<A: Lanes>(
    function: &Expression,
    memory: &mut Memory<A>,
    boxes: &[Sides; LANES],
    request: Request<[f64; LANES]>,
) -> [SlopeTuple<Enclosure>; LANES] {
    let Request { components, centre, second, advance } = request;
    let x = from_fn(|i| A::from_fn(|lane| boxes[lane][i].into()));
    let request = Request { components, centre: A::from_fn(|lane| Enclosure::point(centre[lane])), second, advance };
    let tuple = function.slope_tuple(&x, &request, memory).unwrap();
    from_fn(|lane| tuple.map(|part| part.lane(lane)))
}

/// Checks a tuple along the line through `point`, and returns how many bounded second-order relations that tested.
///
/// Two of the points are far nearer to the centre than any `f64`. There, (9) with a bounded second-order slope holds the
/// difference quotient to the limiting slope, which is (7).
fn check(
    function: &Expression,
    tuple: SlopeTuple<Enclosure>,
    side: Interval,
    (i, centre): (usize, f64),
    point: Point,
) -> usize {
    let parts = tuple.map(Enclosure::range);
    let value_at = |h: &Real, enclosure: Enclosure| {
        let value =
            function.oracle(&from_fn::<_, N, _>(|j| if i == j { &real(centre) + h } else { real(point[j]) }))?;
        let agrees = match &value {
            Some(value) => value.is_in(&[(enclosure.range(), &real(1.0))]),
            None => enclosure.regularity() < Regularity::Defined,
        };
        assert!(agrees, "{enclosure:?} misses {value:?} at {point:?}, {i} from {centre} for {function:?}");
        value
    };
    let Some(base) = value_at(&real(0.0), tuple.centre_value) else { return 0 };
    let mut offsets = vec![&real(point[i]) - &real(centre)];
    offsets.extend((centre < side.sup()).then(|| real(1e-22)));
    offsets.extend((centre > side.inf()).then(|| real(-1e-22)));
    let tested = offsets.iter().filter_map(|h| {
        let change = &value_at(h, tuple.range)? - &base;
        let holds = change.is_in(&[(parts.slope, h)])
            && change.is_in(&[(parts.limiting_slope, h), (parts.second_order_slope, &(h * h))]);
        assert!(holds, "{parts:?} on {side} fails at {point:?}, {i} from {centre} by {h:?} for {function:?}");
        (parts.limiting_slope.wid().is_finite() && parts.second_order_slope != 0.0.into()).then_some(())
    });
    tested.count()
}

/// Asks for a run of tuples through one memory, with the boxes shrinking in between as they do in the steps.
fn relations_hold<A: Lanes>(rng: &mut Rng, function: &Expression, variables: usize, rounds: usize) -> usize {
    let (mut memory, mut tested) = (Memory::<A>::new(), 0);
    let mut boxes: [Sides; LANES] = from_fn(|_| from_fn(|_| random_side(rng)));
    for _ in 0..rounds {
        let (shared, mixed) = (rng.usize(..variables), rng.bool());
        let components = from_fn(|_| if mixed { rng.usize(..variables) } else { shared });
        let centre = from_fn(|lane| random_member(rng, boxes[lane][components[lane]]));
        let request = Request { components, centre, second: rng.usize(..4) > 0, advance: rng.usize(..3) == 0 };
        for (lane, tuple) in tuples(function, &mut memory, &boxes, request).into_iter().enumerate() {
            let (sides, i) = (&mut boxes[lane], components[lane]);
            let point = sides.map(|side| random_member(rng, side));
            tested += check(function, tuple, sides[i], (i, centre[lane]), point);
            if request.advance && sides[i].wid() > 0.0 {
                sides[i] = centre[lane].into();
            } else if shared == 0 {
                sides[i] = random_side(rng);
            }
        }
    }
    tested
}

fn random_set(rng: &mut Rng) -> InstructionSet {
    rng.choice(InstructionSet::available().collect::<Vec<_>>()).unwrap()
}

#[test]
fn tuples_of_random_expressions_meet_their_definition() {
    let (mut rng, mut tested) = (Rng::with_seed(4), 0);
    for _ in 0..1200 {
        let function = Expression::random(&mut rng);
        tested += dispatch!(random_set(&mut rng), A => relations_hold::<A>(&mut rng, &function, N, 3)).unwrap();
    }
    assert!(tested > 5000, "only {tested} relations were bounded");
}

/// Alone, an operation has no other's overestimate to hide behind. The operand is a variable, or a sum of two, whose
/// centre value is wide.
#[test]
fn tuples_of_single_operations_meet_their_definition() {
    let mut rng = Rng::with_seed(5);
    let sum = Operation::Binary(Binary::Add, 0, 1);
    for operand in [0, 2] {
        let binary = [Binary::Div, Binary::Powf, Binary::Hypot, Binary::Atan2, Binary::Min, Binary::Max];
        let operations = (UNARY.into_iter().map(|function| Operation::Unary(function, operand)))
            .chain((-3..7).map(|exponent| Operation::Powi(operand, exponent)))
            .chain(binary.map(|function| Operation::Binary(function, operand, 1)));
        for operation in operations {
            let function = Expression::of(&[sum, operation]);
            for _ in 0..12 {
                dispatch!(random_set(&mut rng), A => relations_hold::<A>(&mut rng, &function, 2, 2)).unwrap();
            }
        }
    }
}

/// An operation, its function, and the derivative of that at 1.
type Case = (Operation, fn(f64) -> f64, f64);

#[test]
fn convex_and_concave_functions_get_their_exact_slopes() {
    let unary = |function| Operation::Unary(function, 0);
    let cases: [Case; 8] = [
        (unary(Unary::Sqr), |x| x * x, 2.0),
        (unary(Unary::Recip), f64::recip, -1.0),
        (unary(Unary::Sqrt), f64::sqrt, 0.5),
        (unary(Unary::Exp), f64::exp, 1_f64.exp()),
        (unary(Unary::Ln), f64::ln, 1.0),
        (unary(Unary::Cosh), f64::cosh, 1_f64.sinh()),
        (Operation::Powi(0, 3), |x| x.powi(3), 3.0),
        (Operation::Powi(0, -4), |x| x.powi(-4), -4.0),
    ];
    let tuple_of = |operation, side: Interval| {
        let request = Request { components: [0; LANES], centre: [1.0; LANES], second: true, advance: false };
        let function = Expression::of(&[operation]);
        let found = dispatch!(InstructionSet::fastest(), A => {
            tuples(&function, &mut Memory::<A>::new(), &[[side; N]; LANES], request)
        });
        found.unwrap()[0].map(Enclosure::range)
    };
    let is_near =
        |found: Interval, [a, b]: [f64; 2]| (found.inf() - a.min(b)).abs() + (found.sup() - a.max(b)).abs() < 1e-12;
    for (operation, function, derivative) in cases {
        let tuple = tuple_of(operation, Interval::new(0.5, 3.0));
        let slope = |x: f64| (function(x) - function(1.0)) / (x - 1.0);
        assert!(is_near(tuple.slope, [0.5, 3.0].map(slope)), "{operation:?}: {tuple:?}");
        assert!(is_near(tuple.limiting_slope, [derivative; 2]), "{operation:?}: {tuple:?}");
        let second = [0.5, 3.0].map(|x| (slope(x) - derivative) / (x - 1.0));
        assert!(is_near(tuple.second_order_slope, second), "{operation:?}: {tuple:?}");
    }
    let tuple = tuple_of(unary(Unary::Abs), Interval::new(-3.0, 2.0));
    assert!(is_near(tuple.slope, [-0.5, 1.0]) && is_near(tuple.second_order_slope, [0.0, 0.5]), "{tuple:?}");
}
